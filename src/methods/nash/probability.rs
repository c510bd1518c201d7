//! The probability of equilibrium P_E (the paper's §3.1).
//!
//! The players' models are independent, so P_E(x) = Π Pᵢ(x) (eq. 12). Pᵢ(x) is the probability that x has the least
//! cost on player i's line (eq. 13). It needs the posterior on that line alone, never on the whole game.

use super::Surrogate;
use super::subgame::Subgame;
use crate::game::Shape;
use crate::math::elementary::ln;
use crate::math::orthant::{self, NEGLIGIBLE_Z, Orthant};
use crate::math::{Stream, normal, sorted_by};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// For up to this many strategies Pᵢ comes from the multivariate normal distribution function (eq. 14). For more,
/// Monte Carlo is cheaper.
const MAX_INTEGRATED: usize = 20;
/// A probability below this is too small to estimate, and its upper bound ranks the profile instead.
const MIN_PROBABILITY: f64 = 1e-4;

/// The posterior probability P_E that one profile is an equilibrium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EquilibriumProbability {
    /// The profile's index.
    pub profile: usize,
    /// P_E, from 0 to 1.
    pub probability: f64,
    /// The logarithm of an upper bound on P_E, which compares the profile with only the strongest alternative of each
    /// player. It still tells profiles apart when their probabilities round to zero.
    pub(super) log_bound: f64,
}

impl EquilibriumProbability {
    /// The key by which profiles are ranked: ln P_E. Those whose P_E is too small to estimate come after all others,
    /// in the order of their upper bounds.
    pub(super) fn log_score(&self) -> f64 {
        if self.probability >= MIN_PROBABILITY {
            ln(self.probability)
        } else {
            ln(MIN_PROBABILITY) + self.log_bound
        }
    }
}

/// The profiles of one line that are compared with each other.
struct Line {
    /// Their indices in the game or subgame at hand, in rising order.
    profiles: Vec<usize>,
    /// Their indices in the whole game, which the surrogate uses.
    in_whole_game: Vec<usize>,
    /// Whether their posterior is taken with caution.
    is_cautious: bool,
}

/// P_E of some profiles of the whole game, most probable first. On each line they are compared with each other, and
/// with the `alternatives` profiles that have the lowest posterior means.
pub(super) fn of_profiles(
    surrogate: &Surrogate,
    profiles: &[usize],
    alternatives: usize,
    is_cautious: bool,
    samples: usize,
    stream: &mut Stream,
) -> Vec<EquilibriumProbability> {
    let line_through = |player: usize, members: &[usize]| {
        let mut line = surrogate.best_of_line(player, members[0], alternatives);
        line.extend(members);
        let mut line = sorted_by(line, |&profile| profile as f64);
        line.dedup();
        Line { profiles: line.clone(), in_whole_game: line, is_cautious }
    };
    let orthant = orthant_for(surrogate.shape(), alternatives + profiles.len(), samples, stream);
    product_over_players(surrogate, surrogate.shape(), profiles, &orthant, &line_through)
}

/// The probability that each profile of a subgame is an equilibrium of that subgame, most probable first. The
/// profiles have the subgame's indices.
pub(super) fn within_subgame(
    surrogate: &Surrogate,
    subgame: &Subgame,
    samples: usize,
    stream: &mut Stream,
) -> Vec<EquilibriumProbability> {
    let shape = &subgame.shape;
    let line_through = |player: usize, members: &[usize]| {
        let profiles: Vec<usize> = shape.line(members[0], player).collect();
        let in_whole_game = profiles.iter().map(|&profile| subgame.profiles[profile]).collect();
        Line { profiles, in_whole_game, is_cautious: false }
    };
    let profiles: Vec<usize> = (0..shape.profiles()).collect();
    let orthant = orthant_for(shape, usize::MAX, samples, stream);
    product_over_players(surrogate, shape, &profiles, &orthant, &line_through)
}

/// Draws the random numbers that all the lines share. Pᵢ is an orthant probability, P(Z ≤ 0) in eq. 14. No line that
/// is compared has more than `longest_line` profiles.
fn orthant_for(shape: &Shape, longest_line: usize, samples: usize, stream: &mut Stream) -> Orthant {
    let longest_sampled =
        shape.sizes().iter().copied().filter(|&size| size > MAX_INTEGRATED).max().unwrap_or(0);
    Orthant::new(samples, MAX_INTEGRATED, longest_sampled.min(longest_line), stream)
}

/// Eq. 12 for each of `profiles`, most probable first.
///
/// For each player, the profiles are grouped by line, so that a line's posterior is computed once. Given the `members`
/// of one group, `line_through(player, members)` returns them together with the alternatives to compare them with.
fn product_over_players(
    surrogate: &Surrogate,
    shape: &Shape,
    profiles: &[usize],
    orthant: &Orthant,
    line_through: &dyn Fn(usize, &[usize]) -> Line,
) -> Vec<EquilibriumProbability> {
    let empty_product =
        |&profile: &usize| EquilibriumProbability { profile, probability: 1.0, log_bound: 0.0 };
    let mut products: Vec<EquilibriumProbability> = profiles.iter().map(empty_product).collect();
    for player in 0..shape.players() {
        let mut by_line: BTreeMap<usize, Vec<&mut EquilibriumProbability>> = BTreeMap::new();
        for product in &mut products {
            by_line.entry(shape.line_index(product.profile, player)).or_default().push(product);
        }
        let is_sampled = shape.sizes()[player] > MAX_INTEGRATED;
        for on_line in by_line.into_values() {
            let members: Vec<usize> = on_line.iter().map(|product| product.profile).collect();
            multiply_by_player(
                surrogate,
                player,
                &line_through(player, &members),
                orthant,
                is_sampled,
                on_line,
            );
        }
    }
    sorted_by(products, |product| -product.log_score())
}

/// Multiplies the running product of some profiles on one line by Pᵢ (eqs. 13 and 14).
fn multiply_by_player(
    surrogate: &Surrogate,
    player: usize,
    line: &Line,
    orthant: &Orthant,
    is_sampled: bool,
    products: Vec<&mut EquilibriumProbability>,
) {
    let joint = if line.is_cautious { Surrogate::cautious_joint } else { Surrogate::joint };
    let (mean, covariance) = joint(surrogate, player, &line.in_whole_game);
    let jitter = surrogate.posterior(player).resolution();
    // One Monte Carlo count gives Pᵢ for the whole line. It is made when the first profile needs it.
    let mut sampled = None;
    for product in products {
        let position = line.profiles.partition_point(|&profile| profile < product.profile);
        // A known tie is no gain, so such an alternative is put out of the way.
        let own = line.in_whole_game[position];
        let is_tied =
            |&other: &usize| other != position && surrogate.are_tied(player, own, line.in_whole_game[other]);
        let mut mean = Cow::from(&mean);
        if surrogate.exact.contains_key(&own) {
            (0..line.profiles.len()).filter(is_tied).for_each(|other| mean.to_mut()[other] += 1e3);
        }
        // How far the strongest alternative's mean is above this profile's, in standard deviations of the difference.
        // Beating that one alternative has probability Φ(least_z), which is an upper bound on Pᵢ.
        let z_scores = orthant::z_scores(&mean, &covariance, position, jitter);
        let least_z = z_scores.into_iter().fold(f64::INFINITY, f64::min);
        product.log_bound += normal::log_cdf(least_z);
        product.probability *= if least_z >= NEGLIGIBLE_Z {
            1.0
        } else if product.probability * normal::cdf(least_z) < MIN_PROBABILITY {
            0.0
        } else if is_sampled && matches!(mean, Cow::Owned(_)) {
            orthant.by_sampling(&mean, &covariance, jitter)[position]
        } else if is_sampled {
            // The Monte Carlo estimate P̂ᵢ of §3.1.
            sampled.get_or_insert_with(|| orthant.by_sampling(&mean, &covariance, jitter))[position]
        } else {
            // Eq. 14.
            orthant.by_distribution(&mean, &covariance, position, jitter)
        };
    }
}
