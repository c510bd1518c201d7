//! Who would gain by moving, and the profiles at which nobody would.

use super::Shape;

/// For each profile, how much the player would save by its best reply. `costs` has one for each profile.
pub fn gains(shape: &Shape, player: usize, costs: &[f64]) -> Vec<f64> {
    let stride = shape.stride(player);
    let (mut gains, mut least) = (costs.to_vec(), vec![0.0; stride]);
    // A block holds `stride` lines side by side, so this reads memory in order.
    for block in gains.chunks_exact_mut(stride * shape.sizes()[player]) {
        least.fill(f64::INFINITY);
        for row in block.chunks_exact(stride) {
            least
                .iter_mut()
                .zip(row)
                .for_each(|(least, &cost)| *least = if cost < *least { cost } else { *least });
        }
        for row in block.chunks_exact_mut(stride) {
            row.iter_mut().zip(&least).for_each(|(cost, least)| *cost -= least);
        }
    }
    gains
}

/// Every profile at which no player gains by moving alone, in order. A tie is no gain.
/// `costs` has a list for each player.
pub fn pure_equilibria(shape: &Shape, costs: &[impl AsRef<[f64]>]) -> Vec<usize> {
    let mut stable: Vec<usize> = (0..shape.profiles()).collect();
    for (player, costs) in costs.iter().enumerate() {
        let gains = gains(shape, player, costs.as_ref());
        stable.retain(|&profile| gains[profile] <= 0.0);
    }
    stable
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Stream;

    /// From the definition, with profiles as lists of strategies.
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
        let is_stable = |&from: &usize| {
            !(0..all.len()).any(|to| (0..sizes.len()).any(|player| is_better(from, to, player)))
        };
        (0..all.len()).filter(is_stable).collect()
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
