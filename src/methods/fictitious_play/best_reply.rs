//! Choosing a reply, given the expected cost of each of a player's strategies.

use super::beliefs::Beliefs;
use crate::math::Stream;

/// Costs that differ by less than this share of their size are tied, so that rounding decides nothing.
const TIE_TOLERANCE: f64 = 1e-12;

/// The strategy with the least cost. A tie goes to the lowest strategy.
pub(super) fn best_reply(costs: &[f64]) -> usize {
    // Wasm has no instruction for `f64::min`, which would be a call for each cost.
    let least = costs.iter().fold(f64::INFINITY, |least, &cost| if cost < least { cost } else { least });
    costs.iter().position(|&cost| cost <= least + TIE_TOLERANCE * least.abs()).unwrap_or(0)
}

/// A random strategy among those that cost at most `epsilon` more than the best reply (eq. 8).
pub(super) fn epsilon_best_reply(costs: &[f64], epsilon: f64, stream: &mut Stream) -> usize {
    let best = best_reply(costs);
    let threshold = costs[best] + epsilon;
    let allowed: Vec<usize> = (0..costs.len()).filter(|&strategy| costs[strategy] <= threshold).collect();
    allowed.get(stream.below(allowed.len())).copied().unwrap_or(best)
}

/// The most that any player saves by its best reply, against the mixed strategy that the beliefs give it. That is
/// the greatest term of the sum in eq. 12, and the least ε for which the beliefs are an ε-equilibrium.
///
/// `costs` has the expected cost of each strategy of each player.
pub(super) fn equilibrium_gap(costs: &[Vec<f64>], beliefs: &Beliefs) -> f64 {
    let mut gap = 0.0_f64;
    for (player, costs) in costs.iter().enumerate() {
        let least = costs[best_reply(costs)];
        let mut saving = 0.0;
        for (strategy, share) in beliefs.shares(player) {
            saving += share * (costs[strategy] - least);
        }
        gap = gap.max(saving);
    }
    gap
}
