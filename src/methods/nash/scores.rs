//! The three scores by which a subgame is drawn (the paper's §3.2.3 and appendix B).

use super::subgame::ProfileScore;
use super::{EquilibriumEstimate, Score, Settings, SimulatedEquilibria, Surrogate};
use crate::math::elementary::ln;
use crate::math::normal;

/// Scores the profiles that are nearest to being equilibria of the posterior mean.
///
/// `previous` holds the last step's simulated equilibria. Without them, C_target stands in for C_box, as in lines 5
/// to 9 of Algorithm 1.
pub(super) fn of_profiles(
    surrogate: &Surrogate,
    estimate: &EquilibriumEstimate,
    previous: Option<&SimulatedEquilibria>,
    settings: &Settings,
) -> Vec<ProfileScore> {
    if settings.score == Score::Probability {
        let entries = estimate.odds.iter();
        return entries
            .map(|entry| ProfileScore { profile: entry.profile, log_score: entry.log_score() })
            .collect();
    }
    let profiles = surrogate.nearest_to_equilibrium(settings.simulated).profiles;
    let mut scores: Vec<ProfileScore> =
        profiles.iter().map(|&profile| ProfileScore { profile, log_score: 0.0 }).collect();
    // C_target and C_box are products over the players.
    for player in 0..surrogate.shape().players() {
        let prediction = surrogate.predict(player, &profiles);
        let jitter = surrogate.posterior(player).resolution();
        // T_E. Line 6 takes the equilibrium of the posterior mean, but that may have none, or several.
        let target = surrogate.means[player][estimate.most_probable()];
        let range = match previous {
            Some(equilibria) if settings.score == Score::Box => equilibria.range(surrogate, player),
            _ => None,
        };
        for (index, score) in scores.iter_mut().enumerate() {
            let mean = prediction.mean[index];
            let sd = prediction.variance[index].max(jitter).sqrt();
            score.log_score += match range {
                Some((low, high)) => log_box_score(mean, sd, low, high),
                None => log_target_score(mean, sd, target),
            };
        }
    }
    scores
}

/// One factor of C_target (eq. 26): the log density of a normal cost at the target, up to a constant. The paper
/// leaves out the density's factor 1/σ.
fn log_target_score(mean: f64, sd: f64, target: f64) -> f64 {
    let z = (target - mean) / sd;
    -0.5 * z * z - ln(sd)
}

/// One factor of C_box (eq. 27): the log probability that a normal cost lies between `low` and `high`. The paper
/// misprints the sign of the second argument of Φ.
fn log_box_score(mean: f64, sd: f64, low: f64, high: f64) -> f64 {
    let probability = normal::cdf((high - mean) / sd) - normal::cdf((low - mean) / sd);
    ln(probability.max(1e-300))
}
