//! One player's best reply, by L-BFGS on finite differences (line 3 of the paper's Algorithm 2).
//!
//! The minimiser wants each cost at once, but runs arrive in batches. So it is replayed from its start on the cached
//! results. At the first gradient that lacks some, it requests them and gives up, and the next replay gets further.

use super::evaluation_cache::EvaluationCache;
use crate::math::lbfgs::{self, Effort};
use crate::problem::Problem;

/// The step of a finite difference in the unit box, without noise and with it. Noise would drown a small difference.
const EXACT_STEP: f64 = 1e-6;
const NOISY_STEP: f64 = 0.02;

/// Minimises a player's cost over its own `axes`, while the others stay at `x`. It returns a value for each of those
/// axes, in the unit box. They are the best reply only if no request was added to the cache.
pub(super) fn best_reply(
    problem: &Problem,
    player: usize,
    axes: &[usize],
    x: &[f64],
    tolerance: f64,
    cache: &mut EvaluationCache,
) -> Vec<f64> {
    let step = if problem.noisy { NOISY_STEP } else { EXACT_STEP };
    let mut is_waiting = false;
    let mut cost_scale = None;
    let mut objective = |strategy: &[f64], gradient: &mut [f64]| {
        if is_waiting {
            return f64::INFINITY;
        }
        // A difference goes backwards where a forward one would leave the box.
        let steps: Vec<f64> =
            strategy.iter().map(|value| if value + step > 1.0 { -step } else { step }).collect();
        let stencil = stencil(x, axes, strategy, &steps);
        let Some(costs) = cached_costs(problem, player, &stencil, cache) else {
            for point in stencil {
                cache.request(point);
            }
            is_waiting = true;
            return f64::INFINITY;
        };
        for (index, slope) in gradient.iter_mut().enumerate() {
            *slope = (costs[index + 1] - costs[0]) / steps[index];
        }
        // Costs are divided by the steepest slope at the start, so that the search does not depend on their units.
        let steepest = gradient.iter().map(|slope| slope.abs()).fold(1e-300, f64::max);
        let scale = *cost_scale.get_or_insert(steepest);
        for slope in gradient {
            *slope /= scale;
        }
        costs[0] / scale
    };
    let start: Vec<f64> = axes.iter().map(|&axis| x[axis]).collect();
    let effort = Effort { iterations: 10 + 2 * axes.len(), tolerance, first_step: 0.1 };
    lbfgs::minimize(&mut objective, &start, &vec![(0.0, 1.0); axes.len()], effort).x
}

/// The points of one gradient: `x` with the player's strategy put in, and then one step from there along each axis.
fn stencil(x: &[f64], axes: &[usize], strategy: &[f64], steps: &[f64]) -> Vec<Vec<f64>> {
    let mut centre = x.to_vec();
    for (&axis, &value) in axes.iter().zip(strategy) {
        centre[axis] = value;
    }
    let mut points = vec![centre; axes.len() + 1];
    for (index, &axis) in axes.iter().enumerate() {
        points[index + 1][axis] += steps[index];
    }
    points
}

/// The player's cost at each point, with NaN where the runs failed. `None` if some point has not been run.
fn cached_costs(
    problem: &Problem,
    player: usize,
    points: &[Vec<f64>],
    cache: &EvaluationCache,
) -> Option<Vec<f64>> {
    let mut costs = Vec::new();
    for point in points {
        let output = cache.outputs(point)?.get(player).copied().unwrap_or(f64::NAN);
        costs.push(problem.goal.sign() * output);
    }
    Some(costs)
}
