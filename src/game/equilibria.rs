//! Best replies, the gains from deviating to them, and pure Nash equilibria.

use super::Shape;
use crate::math::arg_min;

/// The profile that results when one player deviates from `profile` to its best reply. `costs` has the player's cost
/// at each profile.
pub(crate) fn best_reply(shape: &Shape, player: usize, costs: &[f64], profile: usize) -> usize {
    let mut line = shape.line(profile, player);
    let strategy = arg_min(line.clone().map(|other| costs[other]));
    strategy.and_then(|strategy| line.nth(strategy)).unwrap_or(profile)
}

/// For each profile, how much the player would save by its best reply. `costs` has its cost at each profile.
pub fn gains(shape: &Shape, player: usize, costs: &[f64]) -> Vec<f64> {
    let stride = shape.stride(player);
    let mut gains = costs.to_vec();
    let mut least = vec![0.0; stride];
    // A block holds `stride` lines side by side, so this reads memory in order.
    for block in gains.chunks_exact_mut(stride * shape.sizes()[player]) {
        least.fill(f64::INFINITY);
        for row in block.chunks_exact(stride) {
            for (least, &cost) in least.iter_mut().zip(row) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        for row in block.chunks_exact_mut(stride) {
            for (cost, least) in row.iter_mut().zip(&least) {
                *cost -= least;
            }
        }
    }
    gains
}

/// Every profile at which no player gains by deviating alone, in rising order. A tie is no gain.
/// `costs` has, for each player, its cost at each profile.
pub fn pure_equilibria(shape: &Shape, costs: &[impl AsRef<[f64]>]) -> Vec<usize> {
    let mut equilibria: Vec<usize> = (0..shape.profiles()).collect();
    for (player, costs) in costs.iter().enumerate() {
        let gains = gains(shape, player, costs.as_ref());
        equilibria.retain(|&profile| gains[profile] <= 0.0);
    }
    equilibria
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Stream;

    /// Finds the equilibria from their definition, with profiles as lists of strategies.
    fn brute_force(sizes: &[usize], costs: &[Vec<f64>]) -> Vec<usize> {
        let extend = |all: Vec<Vec<usize>>, &size: &usize| {
            all.iter()
                .flat_map(|start| (0..size).map(move |last| [start.as_slice(), &[last]].concat()))
                .collect()
        };
        let all: Vec<Vec<usize>> = sizes.iter().fold(vec![Vec::new()], extend);
        let is_better = |from: usize, to: usize, player: usize| {
            let others_stay =
                (0..sizes.len()).all(|other| other == player || all[from][other] == all[to][other]);
            others_stay && costs[player][to] < costs[player][from]
        };
        let is_equilibrium = |&from: &usize| {
            !(0..all.len()).any(|to| (0..sizes.len()).any(|player| is_better(from, to, player)))
        };
        (0..all.len()).filter(is_equilibrium).collect()
    }

    #[test]
    fn equilibria_agree_with_brute_force_through_ties_lone_strategies_and_zero_costs() {
        let mut stream = Stream::new(1, "test");
        for trial in 0..400 {
            let sizes: Vec<usize> = (0..=stream.below(4)).map(|_| 1 + stream.below(4)).collect();
            let shape = Shape::new(sizes.clone()).unwrap();
            let values = [1, 2, 4, 1000][trial % 4];
            let mut costs = || (0..shape.profiles()).map(|_| stream.below(values) as f64).collect();
            let costs: Vec<Vec<f64>> = sizes.iter().map(|_| costs()).collect();
            assert_eq!(pure_equilibria(&shape, &costs), brute_force(&sizes, &costs));
        }
    }

    #[test]
    fn matching_pennies_has_no_pure_equilibrium() {
        let costs = [[-1.0, 1.0, 1.0, -1.0], [1.0, -1.0, -1.0, 1.0]];
        assert!(pure_equilibria(&Shape::new(vec![2, 2]).unwrap(), &costs).is_empty());
    }
}
