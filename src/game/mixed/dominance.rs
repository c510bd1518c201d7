//! Iterated elimination of strictly dominated strategies. No equilibrium uses one, so none is lost.

use crate::game::Table;

/// The most comparisons of two costs. A game that needs more keeps some dominated strategies.
const MAX_COMPARISONS: usize = 20_000_000;

/// For each player, the strategies that survive, in rising order.
pub(super) fn undominated(game: &Table) -> Vec<Vec<usize>> {
    let shape = game.shape();
    let mut kept: Vec<Vec<usize>> = shape.sizes().iter().map(|&size| (0..size).collect()).collect();
    let mut comparisons = 0;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for player in 0..shape.players() {
            let mut others = kept.clone();
            others[player] = vec![0];
            let lines = shape.profiles_of(&others);
            let (costs, stride) = (game.costs(player), shape.stride(player));
            let mut dominates = |better: usize, worse: usize| {
                let exception = lines
                    .iter()
                    .position(|first| costs[first + better * stride] >= costs[first + worse * stride]);
                comparisons += exception.unwrap_or(lines.len()) + 1;
                (comparisons <= MAX_COMPARISONS).then_some(exception.is_none())
            };
            let own = kept[player].clone();
            for &worse in &own {
                for &better in &own {
                    match dominates(better, worse) {
                        None => return kept,
                        Some(false) => continue,
                        Some(true) => kept[player].retain(|&strategy| strategy != worse),
                    }
                    has_changed = true;
                    break;
                }
            }
        }
    }
    kept
}
