//! The result of the paper's Algorithm 1, were the search to end now: the profile with the greatest probability of
//! equilibrium. The algorithm's last line prints arg min for arg max.
//!
//! A large game is *screened* first, which the paper does not do: only the profiles that are nearest to being
//! equilibria of the posterior mean get a probability. In a small game every profile passes.

use super::probability::{self, EquilibriumProbability};
use super::{Settings, Surrogate};
use crate::math::cholesky::Cholesky;
use crate::math::{Stream, sorted_by};
use crate::problem::SearchSpace;

/// In a game with more profiles than `simulated`, only this many get a probability.
const SCREENED_PROFILES: usize = 256;
/// Each of those is compared with this many alternatives on each line.
const SCREENED_ALTERNATIVES: usize = 48;
/// The number of alternatives on each line for the estimate's own probability in a large game, and for its expected
/// gains. In a small game, the probabilities use whole lines.
const MAX_ALTERNATIVES: usize = 256;
/// Any profile that is at least this probable is reported as an equilibrium.
pub(crate) const REPORTED_PROBABILITY: f64 = 0.5;
/// The game is said to have no equilibrium only if the probabilities add up to less than this.
const NO_EQUILIBRIUM_PROBABILITY: f64 = 0.1;
/// A profile is ruled out if the logarithm of the upper bound on its probability is below this.
const RULED_OUT_LOG_BOUND: f64 = -10.0;

/// A profile that may be an equilibrium, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Equilibrium {
    /// The profile's index.
    pub profile: usize,
    /// The value of each variable.
    pub x: Vec<f64>,
    /// The posterior mean of each player's output.
    pub costs: Vec<f64>,
    /// The posterior probability that the profile is an equilibrium.
    pub probability: f64,
}

/// What the posterior says about the game's equilibria.
#[derive(Clone, Debug)]
pub struct EquilibriumEstimate {
    /// The probability of equilibrium of each profile that passed the screening, most probable first.
    pub odds: Vec<EquilibriumProbability>,
    /// The most probable profile, and every other with a probability of at least ½. It is empty if the game seems to
    /// have no pure equilibrium.
    pub equilibria: Vec<Equilibrium>,
    /// Each player's expected gain from its best deviation from the most probable profile, in the user's units.
    pub gains: Vec<f64>,
}

impl EquilibriumEstimate {
    pub(super) fn new(
        surrogate: &Surrogate,
        space: &SearchSpace,
        settings: &Settings,
        stream: &Stream,
    ) -> Self {
        let shape = surrogate.shape();
        let is_large = shape.profiles() > settings.simulated;
        let count = if is_large { SCREENED_PROFILES } else { settings.simulated };
        let alternatives = if is_large { SCREENED_ALTERNATIVES } else { MAX_ALTERNATIVES };
        let probabilities_of = |profiles: &[usize], alternatives: usize, is_cautious: bool| {
            probability::of_profiles(
                surrogate,
                profiles,
                alternatives,
                is_cautious,
                settings.samples,
                &mut stream.at(0),
            )
        };

        let screening = surrogate.nearest_to_equilibrium(count);
        let mut probabilities = probabilities_of(&screening.profiles, alternatives, false);
        let most_probable = probabilities[0].profile;
        // Leaving out alternatives overstates a probability, so those that are reported are computed against more.
        let is_overstated = is_large && shape.sizes().iter().any(|&size| size > alternatives);
        if is_overstated {
            probabilities[0] = probabilities_of(&[most_probable], MAX_ALTERNATIVES, false)[0];
        }
        let mut estimate = Self { odds: probabilities, equilibria: Vec::new(), gains: Vec::new() };

        // Decide whether the game has no equilibrium. The profiles that failed the screening have no probability. By
        // their means they are further from equilibrium than the last that passed, so they are ruled out if it is.
        let last = estimate.odds.iter().find(|entry| Some(&entry.profile) == screening.profiles.last());
        let rest_is_ruled_out = screening.profiles.len() == surrogate.feasible_count()
            || last.is_some_and(|last| last.log_bound < RULED_OUT_LOG_BOUND);
        let is_cautious = surrogate.caution != 1.0;
        if !screening.mean_has_equilibrium
            && rest_is_ruled_out
            && estimate.total_probability() < NO_EQUILIBRIUM_PROBABILITY
        {
            if is_cautious {
                estimate.odds = probabilities_of(&screening.profiles, alternatives, true);
            }
            if estimate.total_probability() < NO_EQUILIBRIUM_PROBABILITY {
                return estimate;
            }
        }

        // The plain probabilities guide the search best. Those that are reported must also hold, so they have the caution.
        let is_reported = |entry: &EquilibriumProbability| entry.probability >= REPORTED_PROBABILITY;
        let mut reported = Vec::new();
        for (rank, entry) in
            estimate.odds.iter().enumerate().take_while(|(rank, entry)| *rank == 0 || is_reported(entry))
        {
            let is_final = !is_cautious && (rank == 0 || !is_overstated);
            let entry =
                if is_final { *entry } else { probabilities_of(&[entry.profile], MAX_ALTERNATIVES, true)[0] };
            reported.extend(Some(entry).filter(|entry| rank == 0 || is_reported(entry)));
        }
        let mut reported = sorted_by(reported, |entry| -entry.probability);
        let most_probable = reported[0].profile;
        reported.retain(|entry| entry.profile == most_probable || is_reported(entry));
        for entry in reported {
            let mean_output =
                |player: usize| surrogate.output(player, surrogate.means[player][entry.profile]);
            estimate.equilibria.push(Equilibrium {
                profile: entry.profile,
                x: space.profile_inputs(&surrogate.strategies, entry.profile),
                costs: (0..shape.players()).map(mean_output).collect(),
                probability: entry.probability,
            });
        }
        for player in 0..shape.players() {
            estimate.gains.push(expected_gain(surrogate, player, most_probable, &mut stream.at(1)));
        }
        estimate
    }

    /// The sum of the probabilities in `odds`. It is an upper bound on the probability that any of those profiles is
    /// an equilibrium.
    pub fn total_probability(&self) -> f64 {
        self.odds.iter().map(|entry| entry.probability).sum()
    }

    /// The profile that was ranked first by probability, however small that is.
    pub(super) fn most_probable(&self) -> usize {
        self.odds[0].profile
    }
}

/// E[cost at the profile − least cost on the player's line], in the user's units, by antithetic Monte Carlo.
fn expected_gain(surrogate: &Surrogate, player: usize, profile: usize, stream: &mut Stream) -> f64 {
    const PAIRS: usize = 128;
    let mut line = surrogate.best_of_line(player, profile, MAX_ALTERNATIVES);
    // The profile itself goes first, so index 0 below is its cost.
    line.retain(|&other| other != profile);
    line.insert(0, profile);
    let (mean, covariance) = surrogate.cautious_joint(player, &line);
    let jitter = surrogate.posterior(player).resolution();
    let factor = Cholesky::of_covariance_above(&covariance, jitter)
        .unwrap_or_else(|| Cholesky::diagonal(line.len(), jitter));

    let mut total = 0.0;
    for _ in 0..PAIRS {
        let residuals = factor.correlate(&stream.normals(line.len()));
        let best_gain = |sign: f64| {
            let gain = |other: usize| mean[0] - mean[other] + sign * (residuals[0] - residuals[other]);
            (0..line.len()).map(gain).fold(0.0, f64::max)
        };
        total += 0.5 * (best_gain(1.0) + best_gain(-1.0));
    }
    total / PAIRS as f64 * surrogate.models[player].slope(surrogate.sign * mean[0])
}
