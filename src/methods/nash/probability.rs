//! The probability that a profile is an equilibrium (the paper's eq. 12): for each player, the chance
//! that it is the lowest of that player's line. Only one line is ever held at a time.

use super::Surrogate;
use super::subgame::Subgame;
use crate::game::Shape;
use crate::math::elementary::ln;
use crate::math::orthant::{self, HOPELESS, Orthant};
use crate::math::{Stream, normal};
use std::collections::BTreeMap;

/// With more strategies than this, Monte Carlo is cheaper than the normal distribution.
const MAX_INTEGRATED: usize = 20;
/// Below this a probability is too small to estimate, and the rough one stands in for it.
const TINY: f64 = 1e-4;

/// How likely one profile is to be an equilibrium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Odds {
    /// Its index.
    pub profile: usize,
    /// From 0 to 1.
    pub probability: f64,
    /// The logarithm of the probability of beating each player's nearest rival. It is an upper bound,
    /// and still tells profiles apart when their probabilities round to zero.
    pub(super) log_bound: f64,
}

impl Odds {
    /// Rises with the probability, all the way down.
    pub(super) fn rank(&self) -> f64 {
        if self.probability >= TINY { ln(self.probability) } else { ln(TINY) + self.log_bound }
    }
}

/// The odds of each profile, likeliest first. Of a long line, only the `rivals` with the lowest means count.
pub(super) fn odds(
    surrogate: &Surrogate,
    profiles: &[usize],
    rivals: usize,
    samples: usize,
    stream: &mut Stream,
) -> Vec<Odds> {
    let line = |player: usize, asked: &[usize]| {
        let mut line = [surrogate.best_of_line(player, asked[0], rivals), asked.to_vec()].concat();
        line.sort_unstable();
        line.dedup();
        (line.clone(), line)
    };
    let orthant = orthant_for(surrogate.shape(), rivals + profiles.len(), samples, stream);
    weigh(surrogate, surrogate.shape(), profiles, &orthant, &line)
}

/// The same for every profile of a subgame, by its own numbers and against its own strategies.
pub(super) fn odds_within(
    surrogate: &Surrogate,
    subgame: &Subgame,
    samples: usize,
    stream: &mut Stream,
) -> Vec<Odds> {
    let shape = &subgame.shape;
    let line = |player: usize, asked: &[usize]| {
        shape.line(asked[0], player).map(|own| (own, subgame.profiles[own])).unzip()
    };
    let profiles: Vec<usize> = (0..shape.profiles()).collect();
    weigh(surrogate, shape, &profiles, &orthant_for(shape, usize::MAX, samples, stream), &line)
}

fn orthant_for(shape: &Shape, longest_line: usize, samples: usize, stream: &mut Stream) -> Orthant {
    let sampled = shape.sizes().iter().copied().filter(|&size| size > MAX_INTEGRATED).max().unwrap_or(0);
    Orthant::new(samples, MAX_INTEGRATED, sampled.min(longest_line), stream)
}

/// Gives the rivals of some profiles that share a player's line: in rising order by the numbers in use,
/// and by the whole game's.
type Line<'a> = dyn Fn(usize, &[usize]) -> (Vec<usize>, Vec<usize>) + 'a;

fn weigh(
    surrogate: &Surrogate,
    shape: &Shape,
    profiles: &[usize],
    orthant: &Orthant,
    line: &Line,
) -> Vec<Odds> {
    let mut all: Vec<Odds> =
        profiles.iter().map(|&profile| Odds { profile, probability: 1.0, log_bound: 0.0 }).collect();
    for player in 0..shape.players() {
        let mut by_line: BTreeMap<usize, Vec<&mut Odds>> = BTreeMap::new();
        for odds in &mut all {
            by_line
                .entry(odds.profile - shape.strategy(odds.profile, player) * shape.stride(player))
                .or_default()
                .push(odds);
        }
        let (floor, is_long) =
            (surrogate.posterior(player).resolution(), shape.sizes()[player] > MAX_INTEGRATED);
        for asked in by_line.into_values() {
            let (numbers, profiles) =
                line(player, &asked.iter().map(|odds| odds.profile).collect::<Vec<_>>());
            let ((mean, covariance), mut sampled) = (surrogate.joint(player, &profiles), None);
            for odds in asked {
                let own = numbers.partition_point(|&number| number < odds.profile);
                let lead =
                    orthant::leads(&mean, &covariance, own, floor).into_iter().fold(f64::INFINITY, f64::min);
                odds.log_bound += normal::log_cdf(lead);
                odds.probability *= match lead {
                    HOPELESS.. => 1.0,
                    _ if odds.probability * normal::cdf(lead) < TINY => 0.0,
                    _ if is_long => {
                        sampled.get_or_insert_with(|| orthant.by_sampling(&mean, &covariance, floor))[own]
                    }
                    _ => orthant.by_distribution(&mean, &covariance, own, floor),
                };
            }
        }
    }
    all.sort_by(|a, b| b.rank().total_cmp(&a.rank()));
    all
}
