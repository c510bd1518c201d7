//! What the models say about the game's equilibria, were the search to end now.

use super::probability::{self, Odds};
use super::{Settings, Surrogate};
use crate::math::cholesky::Cholesky;
use crate::math::{Bounds, Stream};

/// In a game too large to weigh whole: how many profiles are weighed, and against how many rivals on a line.
const WEIGHED: usize = 256;
const RIVALS: usize = 48;
/// The rivals that a reported equilibrium is held against.
const CLOSER_RIVALS: usize = 256;
/// A profile at least this likely is reported.
const LIKELY: f64 = 0.5;
/// If the chance of any equilibrium is below this, the game is said to have none.
const UNLIKELY: f64 = 0.1;

/// A profile that may be an equilibrium, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Equilibrium {
    /// Its index.
    pub profile: usize,
    /// Its variables, in the user's units.
    pub x: Vec<f64>,
    /// The posterior mean of each player's output.
    pub costs: Vec<f64>,
    /// That it is an equilibrium.
    pub probability: f64,
}

/// What a search believes about the equilibria.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The profiles that were weighed, likeliest first.
    pub odds: Vec<Odds>,
    /// The likeliest, and every other that is more likely than not. Empty if the game seems to have none.
    pub equilibria: Vec<Equilibrium>,
    /// What each player expects to gain by deviating from the likeliest.
    pub gains: Vec<f64>,
}

impl Verdict {
    pub(super) fn new(surrogate: &Surrogate, bounds: &Bounds, settings: &Settings, stream: &Stream) -> Self {
        let is_whole = surrogate.shape().profiles() <= settings.simulated;
        let (count, rivals) = if is_whole { (settings.simulated, CLOSER_RIVALS) } else { (WEIGHED, RIVALS) };
        let (profiles, mean_has_equilibrium) = surrogate.nearest_to_equilibrium(count);
        let mut odds = probability::odds(surrogate, &profiles, rivals, settings.samples, &mut stream.at(0));
        if surrogate.shape().sizes().iter().any(|&size| size > rivals) && rivals < CLOSER_RIVALS {
            odds[0] = probability::odds(
                surrogate,
                &[odds[0].profile],
                CLOSER_RIVALS,
                settings.samples,
                &mut stream.at(0),
            )[0];
        }
        // Profiles that were screened out are further from equilibrium than the last one that was not.
        let last = profiles.last().and_then(|&last| odds.iter().find(|odds| odds.profile == last));
        let rest_is_ruled_out =
            profiles.len() == surrogate.shape().profiles() || last.is_some_and(|last| last.log_bound < -10.0);
        let total: f64 = odds.iter().map(|odds| odds.probability).sum();
        if !mean_has_equilibrium && rest_is_ruled_out && total < UNLIKELY {
            return Self { odds, equilibria: Vec::new(), gains: Vec::new() };
        }

        let players = 0..surrogate.shape().players();
        let described = |&Odds { profile, probability, .. }: &Odds| Equilibrium {
            x: bounds.from_unit(&surrogate.strategies.point(profile)),
            costs: players
                .clone()
                .map(|player| surrogate.output(player, surrogate.means[player][profile]))
                .collect(),
            profile,
            probability,
        };
        let likely = odds.iter().skip(1).take_while(|odds| odds.probability >= LIKELY);
        let gain = |player| expected_gain(surrogate, player, odds[0].profile, &mut stream.at(1));
        Self {
            equilibria: odds[..1].iter().chain(likely).map(described).collect(),
            gains: players.clone().map(gain).collect(),
            odds,
        }
    }

    /// An upper bound on the chance that any of the weighed profiles is an equilibrium.
    pub fn total_probability(&self) -> f64 {
        self.odds.iter().map(|odds| odds.probability).sum()
    }
}

/// E[cost here − least cost of the line], in the user's units.
fn expected_gain(surrogate: &Surrogate, player: usize, profile: usize, stream: &mut Stream) -> f64 {
    const DRAWS: usize = 128;
    let mut line = surrogate.best_of_line(player, profile, CLOSER_RIVALS);
    line.retain(|&other| other != profile);
    line.insert(0, profile);
    let (mean, covariance) = surrogate.joint(player, &line);
    let floor = surrogate.posterior(player).resolution();
    let factor = Cholesky::of_covariance_above(&covariance, floor)
        .unwrap_or_else(|| Cholesky::diagonal(line.len(), floor));
    let pair = |_| {
        let gaps = factor.correlate(&stream.normals(line.len()));
        let gain = |sign: f64| {
            (0..line.len())
                .map(|other| mean[0] - mean[other] + sign * (gaps[0] - gaps[other]))
                .fold(0.0, f64::max)
        };
        0.5 * (gain(1.0) + gain(-1.0))
    };
    (0..DRAWS).map(pair).sum::<f64>() / DRAWS as f64 * surrogate.models[player].output_scale()
}
