//! The equilibrium conditions on a given support.

use super::{MixedProfile, normalised, support};
use crate::game::Table;
use crate::math::complementarity::Complementarity;

/// The profile with the same supports as `near` in which each player's strategies all cost it the same, or the nearest
/// to that which is found. `None` if it would need a negative probability.
pub(super) fn equalise(game: &Table, near: &MixedProfile) -> Option<MixedProfile> {
    let supports: Vec<Vec<(usize, f64)>> = near.iter().map(|own| support(own)).collect();
    let with_probabilities = |probabilities: &[f64]| {
        let mut profile = supports.clone();
        profile
            .iter_mut()
            .flatten()
            .zip(probabilities)
            .for_each(|(entry, &probability)| entry.1 = probability);
        profile
    };
    // For each player: its probabilities add up to 1, and each further strategy costs the same as its first.
    let conditions = |probabilities: &[f64]| {
        let profile = with_probabilities(probabilities);
        let mut values = Vec::new();
        for (player, own) in profile.iter().enumerate() {
            values.push(own.iter().map(|(_, probability)| probability).sum::<f64>() - 1.0);
            if own.len() > 1 {
                let costs = game.expected(player, &profile);
                values.extend(own[1..].iter().map(|&(strategy, _)| costs[strategy] - costs[own[0].0]));
            }
        }
        values
    };
    let start: Vec<f64> = supports.iter().flatten().map(|&(_, probability)| probability).collect();
    let bounds = vec![(f64::MIN, f64::MAX); start.len()];
    // Each condition is linear in any one probability, so a long step gives its exact slope.
    let problem =
        Complementarity { function: &conditions, bounds: &bounds, difference_step: 0.25, tolerance: 1e-15 };
    let solution = with_probabilities(&problem.solve(&start).0);
    let spread_out = |(own, used): (&Vec<f64>, Vec<(usize, f64)>)| {
        let mut probabilities = vec![0.0; own.len()];
        used.into_iter().for_each(|(strategy, probability)| probabilities[strategy] = probability);
        normalised(probabilities)
    };
    near.iter().zip(solution).map(spread_out).collect()
}
