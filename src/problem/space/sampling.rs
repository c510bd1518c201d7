//! Feasible points of a search space: a pool of them, and space-filling designs.

use super::SearchSpace;
use crate::math::{Points, Stream, arg_min, design};
use std::collections::BTreeSet;

/// A discrete space with at most this many combinations is listed in full.
const MAX_ENUMERATED: f64 = 50_000.0;
/// How many points are drawn from any other. That is more than a model's limit of sites, so a search runs out of them
/// only if the draws repeat themselves, which means that the space has hardly any more.
const POOL_SIZE: usize = 4000;
/// How many draws look for a first feasible point, before the constraints are said to leave none.
const ATTEMPTS: usize = 2000;
/// A design under constraints picks each site from this many of the pool's.
const CANDIDATES_PER_SITE: usize = 20;

impl SearchSpace {
    /// A space-filling design of `count` sites, in the user's units. They all differ, unless the space has too few.
    ///
    /// It is a Latin hypercube, in which the values of a discrete variable come equally often. Under constraints it is a
    /// maximin design of feasible points.
    pub fn sample(&self, count: usize, stream: &mut Stream) -> Points {
        let mut sites = Points::new(self.dimension());
        if self.constraints.is_empty() {
            let mut seen = BTreeSet::new();
            for uniforms in design::space_filling(count, self.dimension(), stream).rows() {
                let site = self.quantiles(uniforms);
                if seen.insert(key(&site)) {
                    sites.push(&site);
                }
            }
        }
        if sites.len() < count {
            self.extend_by_maximin(&mut sites, count, stream);
        }
        self.points_from_unit(&sites)
    }

    /// Adds the candidate that is farthest from the sites so far, until there are `count`.
    fn extend_by_maximin(&self, sites: &mut Points, count: usize, stream: &mut Stream) {
        let candidates = self.draw_from_pool(CANDIDATES_PER_SITE * count, stream);
        let mut gaps: Vec<f64> =
            candidates.rows().map(|candidate| self.bounds.unit_squared_gap(sites, candidate)).collect();
        let mut repeated = 0;
        while sites.len() < count
            && let Some(farthest) = arg_min(gaps.iter().map(|gap| -gap))
        {
            let site = if gaps[farthest] > 0.0 {
                candidates.row(farthest).to_vec()
            } else {
                repeated += 1;
                sites.row(repeated - 1).to_vec()
            };
            for (gap, candidate) in gaps.iter_mut().zip(candidates.rows()) {
                *gap = gap.min(self.bounds.unit_squared_distance(candidate, &site));
            }
            sites.push(&site);
        }
    }

    /// Up to `count` of the pool's points, in random order.
    pub(crate) fn draw_from_pool(&self, count: usize, stream: &mut Stream) -> Points {
        let pool = self.pool();
        let chosen = stream.permutation(pool.len()).into_iter().take(count);
        Points::from_rows(self.dimension(), chosen.map(|index| pool.row(index)))
    }

    /// Distinct feasible points of the unit box: all of them if the space is small, and otherwise a random sample.
    pub(crate) fn pool(&self) -> &Points {
        self.pool.get_or_init(|| self.feasible_points(POOL_SIZE, usize::MAX))
    }

    /// Whether [`Self::pool`] is sure to hold every feasible point.
    pub(super) fn is_enumerated(&self) -> bool {
        self.site_count() <= MAX_ENUMERATED
    }

    /// Whether a feasible point can be found.
    pub(super) fn has_feasible_point(&self) -> bool {
        !self.feasible_points(ATTEMPTS, 1).is_empty()
    }

    /// Up to `wanted` distinct feasible points, by listing the space or else by this many random draws.
    fn feasible_points(&self, draws: usize, wanted: usize) -> Points {
        if self.is_enumerated() {
            let feasible = self.combinations().filter(|x| self.meets_constraints(x));
            return Points::from_rows(self.dimension(), feasible.map(|x| self.to_unit(&x)).take(wanted));
        }
        let mut stream = Stream::new(0, "pool");
        let mut seen = BTreeSet::new();
        let points = (0..draws).filter_map(|_| self.random_point(&mut stream));
        Points::from_rows(self.dimension(), points.filter(|point| seen.insert(key(point))).take(wanted))
    }

    /// A repair puts a point on a constraint's boundary, so a few draws try for the inside first.
    fn random_point(&self, stream: &mut Stream) -> Option<Vec<f64>> {
        let mut point = Vec::new();
        for _ in 0..4 {
            point = self.quantiles(&stream.point(self.dimension()));
            if self.meets_constraints(&self.from_unit(&point)) {
                return Some(point);
            }
        }
        self.repair(&point, |_| false)
    }

    /// Every combination of a discrete space's values, in the user's units.
    fn combinations(&self) -> impl Iterator<Item = Vec<f64>> {
        let counts: Vec<usize> = self.axes.iter().map(|axis| axis.count().unwrap_or(1.0) as usize).collect();
        (0..counts.iter().product()).map(move |mut rest: usize| {
            let mut x = Vec::with_capacity(counts.len());
            for (axis, count) in self.axes.iter().zip(&counts) {
                x.push(axis.value((rest % count) as f64));
                rest /= count;
            }
            x
        })
    }

    fn quantiles(&self, uniforms: &[f64]) -> Vec<f64> {
        self.axes.iter().zip(uniforms).map(|(axis, &uniform)| axis.quantile(uniform)).collect()
    }
}

/// Equal for points of the unit box that differ only by a repair's rounding.
fn key(point: &[f64]) -> Vec<i64> {
    point.iter().map(|coordinate| (coordinate * 1e8).round() as i64).collect()
}
