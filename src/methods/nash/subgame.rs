//! 𝕏_sim: the part of a large game on which paths are drawn (the paper's §3.2.3).

use crate::game::Shape;
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, ascending};

/// The game in which each player keeps only some of its strategies.
pub(super) struct Subgame {
    pub shape: Shape,
    /// For each of its profiles, the index of that profile in the whole game.
    pub profiles: Vec<usize>,
}

/// How much a profile of the whole game deserves to be simulated.
pub(super) struct ProfileScore {
    pub profile: usize,
    /// The logarithm of the paper's score C.
    pub log_score: f64,
}

impl Subgame {
    /// The subgame that keeps every strategy.
    pub fn whole(shape: &Shape) -> Self {
        Self { shape: shape.clone(), profiles: (0..shape.profiles()).collect() }
    }

    /// Draws a subgame of at most `limit` profiles, one of which is `required`.
    ///
    /// It draws strategies and not profiles, so that the result is again a game. A strategy's weight is the sum of
    /// the scores of the profiles in which it is played.
    pub fn sample(
        whole: &Shape,
        scores: &[ProfileScore],
        required: usize,
        limit: usize,
        stream: &mut Stream,
    ) -> Self {
        let highest = scores.iter().map(|score| score.log_score).fold(f64::NEG_INFINITY, f64::max);
        let sizes = sizes_within(whole.sizes(), limit);
        let mut kept_strategies = Vec::new();
        for (player, &size) in sizes.iter().enumerate() {
            // The tiny weight lets a strategy with no scored profile be drawn, if the subgame has room for it.
            let mut weights = vec![1e-12; whole.sizes()[player]];
            for score in scores {
                weights[whole.strategy(score.profile, player)] += exp(score.log_score - highest);
            }
            weights[whole.strategy(required, player)] = f64::INFINITY;
            kept_strategies.push(sample_without_replacement(&weights, size, stream));
        }

        let shape = Shape::new(sizes).unwrap_or_else(|| whole.clone());
        Self { shape, profiles: whole.profiles_of(&kept_strategies) }
    }
}

/// Draws `count` different indices in proportion to their weights. Each index gets an exponential waiting time whose
/// rate is its weight, and the earliest are taken.
fn sample_without_replacement(weights: &[f64], count: usize, stream: &mut Stream) -> Vec<usize> {
    let waiting_times: Vec<f64> = weights.iter().map(|weight| -ln(stream.uniform()) / weight).collect();
    ascending(&waiting_times)[..count].to_vec()
}

/// How many strategies each player keeps: as many, and as evenly, as a limit on their product allows.
fn sizes_within(whole: &[usize], limit: usize) -> Vec<usize> {
    let mut sizes = vec![1; whole.len()];
    loop {
        let product: usize = sizes.iter().product();
        let can_grow = |&player: &usize| {
            sizes[player] < whole[player] && product / sizes[player] * (sizes[player] + 1) <= limit
        };
        match (0..whole.len()).filter(can_grow).min_by_key(|&player| sizes[player]) {
            Some(player) => sizes[player] += 1,
            None => return sizes,
        }
    }
}
