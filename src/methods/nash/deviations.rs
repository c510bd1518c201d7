//! The joint posterior of one player's cost at a point and at many of its deviations from there.
//!
//! Points are in the unit box. Costs are standardised, and negated if the goal is a maximum.

use super::modelled::ModelledGame;
use crate::math::cholesky::Cholesky;
use crate::math::panel::{self, Lanes, WIDTH, lanes};
use crate::math::{Points, Stream, arg_min};
use crate::methods::continuous_game::Candidate;
use nalgebra::DMatrix;
use std::ops::Range;

/// A deviation's optimistic gain is its mean gain, plus this many standard deviations.
pub(super) const OPTIMISM: f64 = 2.0;
/// Besides the deviations that are spread over the whole range, there are some of about these lengths along each axis.
const NEARBY: [f64; 4] = [0.1, 0.03, 0.01, 0.003];

pub(super) struct Deviations {
    /// The first is the point itself.
    points: Points,
    mean: Vec<f64>,
    covariance: DMatrix<f64>,
    /// The noise variance of a run at each point.
    noises: Vec<f64>,
    /// The least variance that can be told from zero.
    resolution: f64,
    /// For each of the player's variables, the nearby deviations in it alone. It is empty if those could not be combined.
    along_axes: Vec<Range<usize>>,
    /// Whether the player has a continuous variable.
    is_continuous: bool,
}

impl Deviations {
    pub fn new(game: &ModelledGame, player: usize, candidate: &Candidate, stream: &mut Stream) -> Self {
        let point = &candidate.point;
        let means = &game.means;
        let mut points = Points::single(point);
        let add = |points: &mut Points, deviation: &[f64]| {
            if points.squared_gap(deviation) > 1e-10 && means.can_run(deviation) {
                points.push(deviation);
            }
        };
        let mut along_axes = Vec::new();
        for &axis in &means.sets[player].axes {
            let first = points.len();
            let mut places = means.space.axes()[axis].neighbours(point[axis]);
            if means.space.axes()[axis].count().is_none() {
                // The lengths vary, so that a point which stays the same still gets new deviations.
                let factor = 0.7 + 0.7 * stream.uniform();
                places.extend(
                    NEARBY
                        .iter()
                        .flat_map(|length| [-1.0, 1.0].map(|sign| point[axis] + sign * factor * length)),
                );
            }
            for place in places {
                let mut moved = point.clone();
                moved[axis] = place.clamp(0.0, 1.0);
                means.feasible_move(player, &moved).inspect(|feasible| add(&mut points, feasible));
            }
            if means.space.is_continuous_box() {
                along_axes.push(first..points.len());
            }
        }
        add(&mut points, &candidate.replies[player]);
        add(&mut points, &optimistic_reply(game, player, point));
        means.deviations(player, point).rows().for_each(|deviation| add(&mut points, deviation));

        let posterior = game.models[player].posterior();
        let (mean, covariance) = posterior.joint(&points);
        Self {
            mean: mean.into_iter().map(|mean| game.sign * mean).collect(),
            covariance: covariance * (game.caution * game.caution),
            noises: posterior.noises(&points),
            resolution: posterior.resolution(),
            points,
            along_axes,
            is_continuous: means.sets[player]
                .axes
                .iter()
                .any(|&axis| means.space.axes()[axis].count().is_none()),
        }
    }

    /// The mean cost at the point itself.
    pub fn cost(&self) -> f64 {
        self.mean[0]
    }

    /// The point itself for index 0, and otherwise a deviation.
    pub fn point(&self, index: usize) -> &[f64] {
        self.points.row(index)
    }

    /// The mean and the standard deviation of what a deviation gains.
    fn gain(&self, index: usize) -> (f64, f64) {
        let variance =
            self.covariance[(0, 0)] + self.covariance[(index, index)] - 2.0 * self.covariance[(0, index)];
        (self.mean[0] - self.mean[index], variance.max(self.resolution).sqrt())
    }

    /// Among the deviations that `is_open` accepts, the one with the greatest `score` of its gain's mean and standard
    /// deviation, and that score.
    fn best_by(
        &self,
        is_open: &dyn Fn(&[f64]) -> bool,
        score: impl Fn((f64, f64)) -> f64,
    ) -> Option<(usize, f64)> {
        let open = (1..self.points.len()).filter(|&index| is_open(self.point(index)));
        open.map(|index| (index, score(self.gain(index)))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The deviation whose mean gain plus `optimism` standard deviations is greatest, and that sum.
    pub fn most_promising(&self, optimism: f64, is_open: &dyn Fn(&[f64]) -> bool) -> Option<(usize, f64)> {
        self.best_by(is_open, |(mean, sd)| mean + optimism * sd)
    }

    /// The deviation that is likeliest to gain more than `tolerance`.
    pub fn likeliest_to_gain(&self, tolerance: f64, is_open: &dyn Fn(&[f64]) -> bool) -> Option<usize> {
        Some(self.best_by(is_open, |(mean, sd)| (mean - tolerance) / sd)?.0)
    }

    /// A bound on the gain of a step that is shorter than all the deviations, and which no draw would show.
    pub fn unresolved_gain(&self) -> f64 {
        let least_sd = self.best_by(&|_| true, |(_, sd)| -sd).map_or(0.0, |(_, negated)| -negated);
        if self.is_continuous { (OPTIMISM * least_sd).max(1e-7) } else { 0.0 }
    }

    /// Whether some deviation gains more than `tolerance` even at its most pessimistic.
    pub fn surely_gains(&self, tolerance: f64) -> bool {
        self.best_by(&|_| true, |(mean, sd)| mean - OPTIMISM * sd).is_some_and(|(_, gain)| gain > tolerance)
    }

    /// The point at which `repeats` runs would tell most about what the deviation `target` gains. Without noise that is
    /// usually the deviation itself. With noise, a slope is learnt better from further out.
    pub fn most_informative(
        &self,
        target: usize,
        repeats: usize,
        is_open: &dyn Fn(&[f64]) -> bool,
    ) -> Option<usize> {
        let open: Vec<usize> = (0..self.points.len()).filter(|&index| is_open(self.point(index))).collect();
        let reduction = |&index: &usize| {
            let covariance = self.covariance[(0, index)] - self.covariance[(target, index)];
            -covariance * covariance / self.run_variance(index, repeats)
        };
        Some(open[arg_min(open.iter().map(reduction))?])
    }

    fn run_variance(&self, index: usize, repeats: usize) -> f64 {
        self.covariance[(index, index)].max(0.0)
            + self.noises[index] / repeats as f64
            + 100.0 * self.resolution
    }

    /// Lowers the covariance as `repeats` runs at a point will, whatever their results.
    pub fn expect_runs(&mut self, index: usize, repeats: usize) {
        let variance = self.run_variance(index, repeats);
        let column = self.covariance.column(index).as_slice().to_vec();
        for (other, entries) in self.covariance.as_mut_slice().chunks_exact_mut(column.len()).enumerate() {
            entries.iter_mut().zip(&column).for_each(|(entry, own)| *entry -= own * column[other] / variance);
        }
    }

    /// What the player's best deviation gains in each of `count` draws from the posterior.
    ///
    /// A few points cannot fill several dimensions. So the best small steps along all the axes, taken together, count as one
    /// more deviation, whose gain is the sum of theirs.
    pub fn draw_gains(&self, count: usize, stream: &mut Stream) -> Vec<f64> {
        let size = self.points.len();
        let factor = Cholesky::of_covariance_above(&self.covariance, self.resolution).unwrap_or_else(|| {
            Cholesky::diagonal(size, self.covariance.diagonal().max().max(self.resolution))
        });
        let mut gains = Vec::new();
        while gains.len() < count {
            let normals: Vec<Lanes> = (0..size).map(|_| lanes(|_| stream.normal())).collect();
            let errors: Vec<Lanes> =
                (0..size).map(|index| panel::combine(factor.lower_row(index), &normals)).collect();
            for (lane, sign) in (0..WIDTH).flat_map(|lane| [(lane, 1.0), (lane, -1.0)]) {
                let cost = |index: usize| self.mean[index] + sign * errors[index][lane];
                let best_of =
                    |indices: Range<usize>| indices.map(|index| cost(0) - cost(index)).fold(0.0, f64::max);
                gains.push(best_of(1..size).max(self.along_axes.iter().cloned().map(best_of).sum()));
            }
        }
        gains.truncate(count);
        gains
    }
}

/// The deviation with the greatest optimistic gain, over the player's whole range.
fn optimistic_reply(game: &ModelledGame, player: usize, point: &[f64]) -> Vec<f64> {
    let posterior = game.models[player].posterior();
    let here = Points::single(point);
    let own_variance = posterior.predict(&here).variance[0];
    let anchored = posterior.anchored(&here);
    let optimistic_costs = |points: &Points| {
        let (prediction, covariances) = anchored.predict(points);
        let cost = |index: usize| {
            let variance = own_variance + prediction.variance[index] - 2.0 * covariances[(0, index)];
            game.sign * prediction.mean[index] - OPTIMISM * game.caution * variance.max(0.0).sqrt()
        };
        (0..points.len()).map(cost).collect()
    };
    game.means.minimize_along(player, point, &optimistic_costs).0
}
