//! Simulates the distribution of Z (eq. 10) at a true best response.
//!
//! The estimated payoff is taken for the truth, and estimation errors are drawn from the posterior. In each draw,
//! the true best response is tested against the strategy that then seems best.

use super::payoff::Payoff;
use crate::game::Strategies;
use crate::math::cholesky::Cholesky;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};
use crate::math::{Stream, lowest};

/// How many of a player's lines are simulated, evenly spread over the grid.
const LINES: usize = 11;
/// How many draws are made on each line.
const DRAWS: usize = 256;
/// A line's draws cover at most this many strategies, those with the lowest Z.
const MAX_STRATEGIES: usize = 101;
/// A strategy with a higher Z would hardly ever seem best, so it is left out.
const MAX_STATISTIC: f64 = 6.0;

/// Simulated values of Z under the null hypothesis (eq. 8).
#[derive(Default)]
pub(super) struct NullDistribution {
    ascending: Vec<f64>,
}

impl NullDistribution {
    /// `gaps` and `errors` are the numerator and the denominator of the player's Z at every profile.
    pub fn simulate(
        payoff: &Payoff,
        gaps: &[f64],
        errors: &[f64],
        scales: &[f64],
        strategies: &Strategies,
        player: usize,
        stream: &mut Stream,
    ) -> Self {
        let shape = strategies.shape();
        let posterior = payoff.model.posterior();
        let firsts: Vec<usize> = shape.lines(player).collect();
        let count = LINES.min(firsts.len());
        let mut statistics = Vec::new();
        for index in 0..count {
            // The middle line of each of `count` equal parts of the grid.
            let first = firsts[(2 * index + 1) * firsts.len() / (2 * count)];
            let line: Vec<usize> = shape.line(first, player).collect();
            let profiles = nearly_best(&line, gaps, errors);
            let (_, covariance) = posterior.joint(&strategies.points(profiles.iter().copied()));
            let Some(factor) = Cholesky::of_covariance_above(&covariance, posterior.resolution()) else {
                continue;
            };
            // Under a transformation each profile has units of its own. All are put in those of the first.
            let scale = profiles.first().map_or(1.0, |&first| scales[first]);
            let rescaled = |values: &[f64]| {
                profiles.iter().map(|&profile| values[profile] * (scale / scales[profile])).collect()
            };
            let simulation = LineSimulation {
                factor,
                scale: scale * payoff.variance_factor.sqrt(),
                gaps: rescaled(gaps),
                errors: rescaled(errors),
            };
            for _ in 0..DRAWS / WIDTH {
                let normals: Vec<Lanes> = profiles.iter().map(|_| lanes(|_| stream.normal())).collect();
                statistics.extend(simulation.statistics(&normals));
            }
        }
        statistics.sort_by(f64::total_cmp);
        Self { ascending: statistics }
    }

    /// The value that this share of the draws lie below. `None` if there are no draws.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let rank = (share * self.ascending.len() as f64) as usize;
        self.ascending.get(rank).or(self.ascending.last()).copied()
    }
}

/// The profiles of a line that could seem best in a draw. The best response is the first.
fn nearly_best(line: &[usize], gaps: &[f64], errors: &[f64]) -> Vec<usize> {
    let statistics: Vec<f64> = line.iter().map(|&profile| gaps[profile] / errors[profile]).collect();
    let mut kept = lowest(&statistics, MAX_STRATEGIES);
    kept.retain(|&strategy| statistics[strategy] < MAX_STATISTIC);
    kept.into_iter().map(|strategy| line[strategy]).collect()
}

/// Some strategies of one line. Strategy 0 is the true best response.
struct LineSimulation {
    /// The Cholesky factor of the covariance of their estimation errors, in the model's standardised units.
    factor: Cholesky,
    /// Turns a standardised error into the units of the gaps.
    scale: f64,
    gaps: Vec<f64>,
    errors: Vec<f64>,
}

impl LineSimulation {
    /// The Z of strategy 0 in eight draws at once, one in each SIMD lane. `normals` has a row for each strategy.
    fn statistics(&self, normals: &[Lanes]) -> Lanes {
        let own_error = panel::combine(self.factor.lower_row(0), normals);
        let mut greatest_gap = ZERO;
        let mut statistics = ZERO;
        for other in 1..self.gaps.len() {
            let other_error = panel::combine(self.factor.lower_row(other), normals);
            for lane in 0..WIDTH {
                // How much worse than the other strategy the true best response seems in this draw.
                let gap = self.scale * (own_error[lane] - other_error[lane]) - self.gaps[other];
                if gap > greatest_gap[lane] {
                    greatest_gap[lane] = gap;
                    statistics[lane] = gap / self.errors[other];
                }
            }
        }
        statistics
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{arg_min, testing::assert_close};
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn eight_draws_at_once_give_the_statistics_of_separate_draws() {
        let mut stream = Stream::new(1, "test");
        let root = DMatrix::from_fn(5, 7, |_, _| stream.normal());
        let covariance = &root * root.transpose();
        let simulation = LineSimulation {
            factor: Cholesky::new(&covariance, 0.0).unwrap(),
            scale: 0.5,
            gaps: vec![0.0, 0.2, 0.5, 0.9, 1.4],
            errors: vec![1e-6, 1.0, 1.5, 0.7, 2.0],
        };
        let lower = covariance.cholesky().unwrap().l();
        for _ in 0..20 {
            let normals: Vec<Lanes> = (0..5).map(|_| lanes(|_| stream.normal())).collect();
            for (lane, statistic) in simulation.statistics(&normals).into_iter().enumerate() {
                let noise = 0.5 * &lower * DVector::from_fn(5, |strategy, _| normals[strategy][lane]);
                let costs = DVector::from_vec(simulation.gaps.clone()) + noise;
                let best = arg_min(costs.iter().copied()).unwrap();
                assert_close(statistic, (costs[0] - costs[best]) / simulation.errors[best], 1e-10);
            }
        }
    }
}
