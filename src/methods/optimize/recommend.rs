//! The point to recommend, were the search to end now.

use super::feasibility::Feasibility;
use crate::gp::{Model, Observations};
use crate::math::elementary::ln;
use crate::math::search::Thoroughness;
use crate::math::{Points, Stream, arg_min, lowest};
use crate::problem::{Evaluation, Problem};

/// A recommendation meets the constraints on outputs with at least this probability, if any point does.
pub(crate) const LIKELY_FEASIBLE: f64 = 0.95;

const EFFORT: Thoroughness = Thoroughness { samples: 60, refinements: 3 };
const MANY_STARTS: usize = 320;

/// The recommended point, with the posterior of the noise-free function there, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Best {
    /// The recommended input.
    pub x: Vec<f64>,
    /// The posterior mean there.
    pub mean: f64,
    /// The posterior standard deviation there.
    pub sd: f64,
}

/// Finds the point to recommend after one round.
pub(super) struct Recommender<'a> {
    pub problem: &'a Problem,
    pub model: &'a Model,
    pub feasibility: &'a Feasibility,
    pub runs: &'a [Evaluation],
    /// The objective's observations, to which `model` was fitted.
    pub data: &'a Observations,
    pub is_noise_free: bool,
    /// How many posterior standard deviations count against a point.
    pub caution: f64,
}

impl Recommender<'_> {
    /// Without noise, the best feasible site. Under noise the luckiest run misleads, so it is the optimum of the posterior
    /// mean, among the points that are likely to run and to meet the constraints. `None` until a run has succeeded.
    pub fn recommend(&self) -> Option<Best> {
        if self.data.sites().is_empty() {
            return None;
        }
        if self.is_noise_free
            && let Some(best) = self.best_site()
        {
            return Some(best);
        }
        let mut optimum = self.posterior_optimum();
        if !self.feasibility.failures.is_safe(&optimum) {
            // The edge of the region where runs fail is known only roughly, but a site has been seen to work.
            optimum = self.safest_good_site().unwrap_or(optimum);
        }
        let x = self.problem.space().from_unit(&optimum);
        let prediction = self.model.predict(&Points::single(&x));
        Some(Best { x, mean: prediction.mean[0], sd: prediction.sd()[0] })
    }

    /// The indices of the sites that belong to the space. Others teach the model, but cannot be recommended.
    fn sites_inside(&self) -> impl Iterator<Item = usize> {
        (0..self.data.sites().len())
            .filter(|&site| self.problem.space().contains(self.data.sites().row(site)))
    }

    fn best_site(&self) -> Option<Best> {
        let sites = self.data.sites();
        let is_feasible = |&site: &usize| {
            !self.feasibility.has_output_constraints()
                || self
                    .runs
                    .iter()
                    .any(|run| run.x == sites.row(site) && self.problem.meets_output_constraints(run))
        };
        let feasible: Vec<usize> = self.sites_inside().filter(is_feasible).collect();
        let best =
            feasible[arg_min(feasible.iter().map(|&site| self.problem.goal.sign() * self.data.mean(site)))?];
        let x = sites.row(best);
        let sd = if self.model.noise_variance() > 0.0 {
            self.model.predict(&Points::single(x)).sd()[0]
        } else {
            0.0
        };
        Some(Best { x: x.to_vec(), mean: self.data.mean(best), sd })
    }

    /// The posterior mean as a standardised cost, with the margin of caution. It is infinite where runs are expected to fail.
    fn mean_cost(&self, points: &Points) -> Vec<f64> {
        let success_rates = self.feasibility.failures.success_rates(points);
        let cost = |(mean, rate): (&f64, f64)| {
            if rate > 0.0 { self.problem.goal.sign() * mean } else { f64::INFINITY }
        };
        let means = if self.caution > 0.0 {
            let prediction = self.model.posterior().predict(points);
            let margin = self.problem.goal.sign() * self.caution;
            prediction.mean.iter().zip(prediction.sd()).map(|(mean, sd)| mean + margin * sd).collect()
        } else {
            self.model.posterior().mean(points)
        };
        means.iter().zip(success_rates).map(cost).collect()
    }

    /// [`Self::mean_cost`] plus a logarithmic barrier of this weight, which keeps to the points that are likely feasible.
    fn cost_with_barrier(&self, points: &Points, weight: f64) -> Vec<f64> {
        let mut costs = self.mean_cost(points);
        if self.feasibility.has_output_constraints() {
            for (cost, log_probability) in
                costs.iter_mut().zip(self.feasibility.log_probability_if_selected(points))
            {
                let room = 1.0 - log_probability / ln(LIKELY_FEASIBLE);
                *cost = if room > 0.0 { *cost - weight * ln(room) } else { f64::INFINITY };
            }
        }
        costs
    }

    /// In the unit box. If no point is likely to meet the constraints on outputs, it is the likeliest.
    fn posterior_optimum(&self) -> Vec<f64> {
        let space = self.problem.space();
        let sites = self.model.posterior().sites();
        let mut stream = Stream::new(0, "recommend");
        // In a mixed or constrained space, the search first moves each start to a feasible point.
        let starts = match space.is_continuous_box() {
            true => Points::from_rows(sites.dimension(), self.sites_inside().map(|site| sites.row(site))),
            false => sites.clone(),
        };
        if !self.feasibility.has_output_constraints() {
            let starts = if self.caution > 0.0 { self.most_promising(starts) } else { starts };
            return space.minimize(&|points| self.mean_cost(points), &starts, EFFORT, &mut stream).0;
        }
        let improbability =
            |points: &Points| self.feasibility.log_probability(points).iter().map(|value| -value).collect();
        let (likeliest, _) = space.minimize(&improbability, &starts, EFFORT, &mut stream);
        let mut starts = starts;
        starts.push(&likeliest);
        let (mut optimum, cost) =
            space.minimize(&|points| self.cost_with_barrier(points, 1e-2), &starts, EFFORT, &mut stream);
        if !cost.is_finite() {
            return likeliest;
        }
        for weight in [1e-3, 1e-4] {
            (optimum, _) = space.refine(&|points| self.cost_with_barrier(points, weight), &optimum);
        }
        optimum
    }

    /// Of many starts, those with the best means. The margin of caution costs n² at each, and the mean only n.
    fn most_promising(&self, starts: Points) -> Points {
        if starts.len() <= MANY_STARTS || !self.problem.space().is_continuous_box() {
            return starts;
        }
        let costs = Self { caution: 0.0, ..*self }.mean_cost(&starts);
        Points::from_rows(
            starts.dimension(),
            lowest(&costs, MANY_STARTS / 4).into_iter().map(|start| starts.row(start)),
        )
    }

    /// Of the sites where runs have succeeded and are likely feasible, the one with the best posterior mean.
    fn safest_good_site(&self) -> Option<Vec<f64>> {
        let sites = self.model.posterior().sites();
        let feasible = sites.rows().filter_map(|site| self.problem.space().repair(site, |_| false));
        let feasible = Points::from_rows(sites.dimension(), feasible);
        let costs = self.cost_with_barrier(&feasible, 0.0);
        let best = arg_min(costs.iter().copied()).filter(|&best| costs[best].is_finite())?;
        Some(feasible.row(best).to_vec())
    }
}
