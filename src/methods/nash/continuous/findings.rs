//! What one round's posterior says about the pure equilibria. Points are in the unit box.

use super::ContinuousSettings;
use crate::math::{Stream, arg_min, sorted_by};
use crate::methods::nash::deviations::Deviations;
use crate::methods::nash::modelled::{Gains, ModelledGame};

/// The most equilibria of the posterior means that get a probability.
const MAX_ASSESSED: usize = 6;
/// The game is said to have no pure equilibrium only if the point with the least gap is less probable than this,
const RULED_OUT_PROBABILITY: f64 = 0.01;
/// and if someone gains at every profile of a coarse game, even with each cost out by this many standard deviations.
const RULED_OUT_ERROR: f64 = 1.5;

/// A point that may be an equilibrium, in the user's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContinuousEquilibrium {
    /// The value of each variable.
    pub x: Vec<f64>,
    /// The posterior mean of each player's output.
    pub costs: Vec<f64>,
    /// What the players could gain by deviating, and the probability that this is within the tolerance.
    pub gains: Gains,
    /// The most that a player gains by deviating in the game of the posterior means.
    pub gap: f64,
    /// Whether that is zero, to the solver's tolerance. If not, that game has no pure equilibrium, and this point comes nearest.
    pub solves_means: bool,
}

/// A point, with each player's deviations from it.
pub(super) struct Assessed {
    pub point: Vec<f64>,
    gap: f64,
    pub deviations: Vec<Deviations>,
    pub gains: Gains,
}

pub(super) struct Findings {
    /// The equilibria of the posterior means, most probable first. If those have none, it has the point with the least gap,
    /// and perhaps one that the models know too little about to rule out.
    pub candidates: Vec<Assessed>,
    pub means_have_equilibrium: bool,
    /// Whether the game seems to have no pure equilibrium.
    pub is_ruled_out: bool,
}

impl Findings {
    /// `known` are the last round's equilibria.
    pub fn new(game: &ModelledGame, known: &[Vec<f64>], settings: &ContinuousSettings, round: usize) -> Self {
        let mut found = game.means.equilibria(known);
        let means_have_equilibrium = found[0].is_equilibrium();
        let hopeful =
            if means_have_equilibrium { None } else { most_hopeful_profile(game, settings.gain_tolerance) };
        let has_hope = hopeful.is_some();
        found.extend(hopeful.map(|point| game.means.candidate(point, false)));

        let mut stream = Stream::new(settings.seed, "deviations").at(round);
        let mut assessed = Vec::new();
        for candidate in found.into_iter().take(MAX_ASSESSED) {
            let deviations = game.deviations(&candidate, &mut stream);
            let gains = game.gains(
                &deviations,
                settings.gain_tolerance,
                settings.samples,
                &Stream::new(settings.seed, "gains"),
            );
            assessed.push(Assessed {
                gap: candidate.gains.iter().copied().fold(0.0, f64::max),
                point: candidate.point,
                deviations,
                gains,
            });
        }
        // The last estimate comes first, and so wins a tie. Probabilities that round to zero are told apart by the bounds.
        let rank = |one: &Assessed| {
            if one.gains.probability > 0.0 { -one.gains.probability } else { one.gains.scaled_bound }
        };
        let candidates = if means_have_equilibrium { sorted_by(assessed, rank) } else { assessed };
        let is_improbable = candidates[0].gains.probability < RULED_OUT_PROBABILITY;
        let is_clear = candidates[0].deviations.iter().any(|own| own.surely_gains(settings.gain_tolerance));
        Self {
            is_ruled_out: !means_have_equilibrium && !has_hope && is_improbable && is_clear,
            means_have_equilibrium,
            candidates,
        }
    }

    /// The estimate, and any other equilibria of the posterior means.
    pub fn equilibria(&self, game: &ModelledGame) -> Vec<ContinuousEquilibrium> {
        let count =
            if self.means_have_equilibrium { self.candidates.len() } else { usize::from(!self.is_ruled_out) };
        let in_units = |one: &Assessed| ContinuousEquilibrium {
            x: game.means.space.from_unit(&one.point),
            costs: game.outputs(&one.point),
            gains: one.gains.clone(),
            gap: one.gap,
            solves_means: self.means_have_equilibrium,
        };
        self.candidates[..count].iter().map(in_units).collect()
    }
}

/// The profile of the coarse game at which the players gain least if the models' errors are all in its favour. `None` if
/// someone gains more than `tolerance` even there.
fn most_hopeful_profile(game: &ModelledGame, tolerance: f64) -> Option<Vec<f64>> {
    let coarse = game.means.coarse_game();
    let shape = coarse.strategies.shape();
    let mut least_gains: Vec<f64> =
        coarse.is_feasible.iter().map(|&is_feasible| if is_feasible { f64::MIN } else { f64::MAX }).collect();
    for (player, model) in game.models.iter().enumerate() {
        let prediction = model.posterior().predict(&coarse.points);
        let sd = prediction.sd();
        let cost = |profile: usize, side: f64| {
            game.sign * prediction.mean[profile] + side * RULED_OUT_ERROR * game.caution * sd[profile]
        };
        for first in shape.lines(player) {
            let line = shape.line(first, player).filter(|&profile| coarse.is_feasible[profile]);
            let best = line.clone().map(|profile| cost(profile, 1.0)).fold(f64::MAX, f64::min);
            line.for_each(|profile| {
                least_gains[profile] = least_gains[profile].max(cost(profile, -1.0) - best)
            });
        }
    }
    let best = arg_min(least_gains.iter().copied()).filter(|&best| least_gains[best] <= tolerance)?;
    Some(coarse.points.row(best).to_vec())
}
