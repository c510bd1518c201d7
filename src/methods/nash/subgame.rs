//! A smaller game, of the strategies that are likeliest to matter (the paper's §3.2.3 and appendix B).

use super::{Cloud, Score, Settings, Surrogate, Verdict};
use crate::game::Shape;
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, ascending, normal};

/// A product of some of each player's strategies.
pub(super) struct Subgame {
    pub shape: Shape,
    /// What each of its profiles is in the whole game.
    pub profiles: Vec<usize>,
}

impl Subgame {
    /// The whole game if that is small enough. `cloud` is the last step's.
    pub fn promising(
        surrogate: &Surrogate,
        verdict: &Verdict,
        cloud: Option<&Cloud>,
        settings: &Settings,
        stream: &mut Stream,
    ) -> Self {
        let whole = surrogate.shape();
        if whole.profiles() <= settings.simulated {
            return Self { shape: whole.clone(), profiles: (0..whole.profiles()).collect() };
        }
        let (scores, estimate) = (scores(surrogate, verdict, cloud, settings), verdict.odds[0].profile);
        let top = scores.iter().map(|score| score.1).fold(f64::NEG_INFINITY, f64::max);
        let sizes = sizes_within(whole.sizes(), settings.simulated);
        let kept = |player: usize| {
            // A strategy scores the sum of its profiles. Drawing strategies keeps the product form.
            let mut weights = vec![1e-12; whole.sizes()[player]];
            scores
                .iter()
                .for_each(|&(profile, score)| weights[whole.strategy(profile, player)] += exp(score - top));
            weights[whole.strategy(estimate, player)] = f64::INFINITY;
            let arrivals: Vec<f64> = weights.iter().map(|weight| -ln(stream.uniform()) / weight).collect();
            ascending(&arrivals)[..sizes[player]].to_vec()
        };
        let kept: Vec<Vec<usize>> = (0..whole.players()).map(kept).collect();
        let shape = Shape::new(sizes).unwrap_or_else(|| whole.clone());
        let in_whole = |own| {
            whole.profile(kept.iter().enumerate().map(|(player, kept)| kept[shape.strategy(own, player)]))
        };
        Self { profiles: (0..shape.profiles()).map(in_whole).collect(), shape }
    }
}

/// As many strategies for each player, and as evenly, as a limit on their product allows.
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

/// The logarithm of a score, for the profiles that pass a screening by their means.
pub(super) fn scores(
    surrogate: &Surrogate,
    verdict: &Verdict,
    cloud: Option<&Cloud>,
    settings: &Settings,
) -> Vec<(usize, f64)> {
    if settings.score == Score::Probability {
        return verdict.odds.iter().map(|odds| (odds.profile, odds.rank())).collect();
    }
    let (profiles, _) = surrogate.nearest_to_equilibrium(settings.simulated);
    let mut scores = vec![0.0; profiles.len()];
    for player in 0..surrogate.shape().players() {
        let (prediction, floor) =
            (surrogate.predict(player, &profiles), surrogate.posterior(player).resolution());
        let target = surrogate.means[player][verdict.odds[0].profile];
        let range =
            cloud.filter(|_| settings.score == Score::Box).and_then(|cloud| cloud.range(surrogate, player));
        for (score, (mean, variance)) in
            scores.iter_mut().zip(prediction.mean.iter().zip(&prediction.variance))
        {
            let sd = variance.max(floor).sqrt();
            *score += match range {
                Some((low, high)) => {
                    ln((normal::cdf((high - mean) / sd) - normal::cdf((low - mean) / sd)).max(1e-300))
                }
                None => -0.5 * ((target - mean) / sd) * ((target - mean) / sd) - ln(sd),
            };
        }
    }
    profiles.into_iter().zip(scores).collect()
}
