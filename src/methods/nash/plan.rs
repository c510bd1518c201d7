//! Chooses the profiles of one step (lines 5 to 13 of the paper's Algorithm 1).

use super::check::CHECK_OPTIMISM;
use super::ensemble::Ensemble;
use super::subgame::Subgame;
use super::{
    Criterion, EquilibriumEstimate, Settings, SimulatedEquilibria, Surrogate, probability, scores, simulated,
};
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::math::progress;
use crate::math::{Stream, arg_min, ascending};
use std::collections::BTreeSet;

// Each purpose has its own branch of the step's random stream.
const SUBGAME_STREAM: usize = 0;
const CANDIDATES_STREAM: usize = 1;
const PATHS_STREAM: usize = 2;

/// What a search would run next, and why.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The profiles to run.
    pub batch: Vec<usize>,
    /// For SUR: each candidate profile, with its criterion Ĵ as a [radius](SimulatedEquilibria::radius).
    pub radii: Vec<(usize, f64)>,
    /// For SUR: the simulated equilibria before the batch is run.
    pub cloud: Option<SimulatedEquilibria>,
}

impl Plan {
    /// SUR's criterion for a profile, as a radius, if the profile was a candidate.
    pub(crate) fn radius_after(&self, profile: usize) -> Option<f64> {
        self.radii.iter().find(|&&(candidate, _)| candidate == profile).map(|&(_, radius)| radius)
    }

    /// The radius of the simulated equilibria before the batch is run, if SUR could measure it.
    pub(crate) fn radius_before(&self) -> Option<f64> {
        self.cloud.as_ref()?.radius
    }
}

/// All that the choice of one step depends on.
pub(super) struct Planner<'a> {
    pub surrogate: &'a Surrogate,
    pub estimate: &'a EquilibriumEstimate,
    pub settings: &'a Settings,
    /// The profiles at which another run would tell nothing.
    pub excluded: BTreeSet<usize>,
    /// The simulated equilibria of the step before, which C_box needs.
    pub previous_equilibria: Option<&'a SimulatedEquilibria>,
    pub stream: Stream,
}

impl Planner<'_> {
    /// Chooses up to `count` different profiles.
    pub fn plan(&self, count: usize) -> Result<Plan> {
        let mut plan = match self.settings.criterion {
            Criterion::Sur => self.reduce_uncertainty(count)?,
            Criterion::Probability => Plan::default(),
        };
        // SUR too falls back on the probability, when its paths have too few equilibria to estimate Γ.
        if plan.batch.len() < count {
            self.fill(&mut plan.batch, count, self.by_probability());
        }
        // In a large game only some profiles have a probability, and all of those may be excluded.
        if plan.batch.len() < count {
            let screening = self.surrogate.nearest_to_equilibrium(self.excluded.len() + count);
            self.fill(&mut plan.batch, count, screening.profiles);
        }
        Ok(plan)
    }

    /// Lines 5 to 11 alone. The probability criterion does not need simulated equilibria, but figures show them.
    pub fn simulated_equilibria(&self) -> Result<SimulatedEquilibria> {
        Ok(self.draw_paths(&self.subgame(), &[])?.simulated_equilibria(self.surrogate))
    }

    /// SUR: picks the candidates whose runs should leave the least uncertainty about the equilibrium.
    fn reduce_uncertainty(&self, count: usize) -> Result<Plan> {
        let subgame = self.subgame(); // lines 5 to 9
        let candidates = self.candidates(&subgame); // line 12
        let mut ensemble = self.draw_paths(&subgame, &candidates)?; // lines 10 and 11
        let mut plan = Plan { cloud: Some(ensemble.simulated_equilibria(self.surrogate)), ..Plan::default() };

        // Line 13, once for each profile of the batch.
        let profiles: Vec<usize> = candidates.iter().map(|&candidate| subgame.profiles[candidate]).collect();
        let batch_size = count.min(profiles.len());
        while plan.batch.len() < batch_size {
            let Some(uncertainty) = ensemble.uncertainty() else { break };
            let mut criteria = vec![f64::INFINITY; profiles.len()];
            for (candidate, profile) in progress::over("Scoring the candidates", profiles.iter().enumerate())
            {
                if !plan.batch.contains(profile) {
                    criteria[candidate] = ensemble.expected_uncertainty_after(candidate, uncertainty);
                }
            }
            // Only the first choice's Ĵ is reported. The later ones assume results that have not been seen.
            if plan.batch.is_empty() {
                for (&profile, &criterion) in profiles.iter().zip(&criteria) {
                    plan.radii.push((profile, simulated::radius(criterion, subgame.shape.players())));
                }
            }
            let best = self.first_near_minimum(&criteria);
            plan.batch.push(profiles[best]);
            if plan.batch.len() < batch_size {
                ensemble = ensemble.conditioned_on_mean(best);
            }
        }
        Ok(plan)
    }

    /// 𝕏_sim: the whole game if it is small enough, and otherwise a subgame that holds the most probable profile.
    fn subgame(&self) -> Subgame {
        let whole = self.surrogate.shape();
        if whole.profiles() <= self.settings.simulated {
            return Subgame::whole(whole);
        }
        let scores =
            scores::of_profiles(self.surrogate, self.estimate, self.previous_equilibria, self.settings);
        let mut stream = self.stream.at(SUBGAME_STREAM);
        Subgame::sample(whole, &scores, self.estimate.most_probable(), self.settings.simulated, &mut stream)
    }

    /// 𝕏_cand: the subgame's most probable equilibria, by their indices in it, most probable first. The paper draws
    /// them at random, in proportion to C_P.
    fn candidates(&self, subgame: &Subgame) -> Vec<usize> {
        let is_whole_game = subgame.profiles.len() == self.surrogate.shape().profiles();
        let probabilities = if is_whole_game {
            &self.estimate.odds
        } else {
            let samples = self.settings.samples / Settings::CANDIDATE_SAMPLES_DIVISOR;
            &probability::within_subgame(
                self.surrogate,
                subgame,
                samples,
                &mut self.stream.at(CANDIDATES_STREAM),
            )
        };
        let is_worth_running = |&profile: &usize| self.is_worth_running(subgame.profiles[profile]);
        let profiles = probabilities.iter().map(|entry| entry.profile);
        profiles.filter(is_worth_running).take(self.settings.candidates).collect()
    }

    fn draw_paths(&self, subgame: &Subgame, candidates: &[usize]) -> Result<Ensemble> {
        Ensemble::draw(self.surrogate, subgame, candidates, self.settings, &self.stream.at(PATHS_STREAM))
    }

    /// The first candidate, and so the most probable equilibrium, whose Ĵ is within two standard errors of the least.
    ///
    /// The paper takes the least itself. But for M normal vectors of p entries, the logarithm of the determinant of
    /// their sample covariance has a standard error of about √(2p/M). So which of the best candidates comes out lowest
    /// is mostly chance.
    fn first_near_minimum(&self, criteria: &[f64]) -> usize {
        let players = self.surrogate.shape().players();
        let log_standard_error = (2.0 * players as f64 / self.settings.paths as f64).sqrt();
        let least = criteria.iter().copied().fold(f64::INFINITY, f64::min);
        let threshold = exp(2.0 * log_standard_error) * least;
        criteria.iter().position(|&criterion| criterion <= threshold).unwrap_or(0)
    }

    /// The probability criterion (§3.1): the profiles by falling P_E.
    ///
    /// P_E is weighted by the share of a run's variance that is not noise, summed over the players. Without that
    /// weight, a noisy search would run the most probable profile for ever.
    fn by_probability(&self) -> Vec<usize> {
        let probabilities = &self.estimate.odds;
        let points = self.surrogate.strategies.points(probabilities.iter().map(|entry| entry.profile));
        let mut weights = vec![0.0; probabilities.len()];
        for player in 0..self.surrogate.shape().players() {
            let posterior = self.surrogate.posterior(player);
            let variances = posterior.predict(&points).variance;
            for (index, point) in points.rows().enumerate() {
                let variance = variances[index].max(posterior.resolution());
                let noise_variance = posterior.noise_near(point) / self.settings.repeats as f64;
                weights[index] += variance / (variance + noise_variance);
            }
        }
        let negated_scores: Vec<f64> = probabilities
            .iter()
            .zip(weights)
            .map(|(entry, weight)| -entry.log_score() - ln(weight))
            .collect();
        ascending(&negated_scores).into_iter().map(|index| probabilities[index].profile).collect()
    }

    fn is_worth_running(&self, profile: usize) -> bool {
        !self.excluded.contains(&profile) && self.surrogate.is_feasible(profile)
    }

    /// The profiles that check whether one is an equilibrium: itself, and for each player the deviation that may gain most,
    /// the one that is likeliest to gain at all, and its first and last strategies, where a cost often jumps.
    pub fn check(&self, profile: usize) -> Vec<usize> {
        let Surrogate { strategies, means, caution, .. } = self.surrogate;
        let mut profiles = Vec::new();
        self.fill(&mut profiles, 1, vec![profile]);
        for (player, means) in means.iter().enumerate() {
            let mut line: Vec<usize> = strategies.shape().line(profile, player).collect();
            let mut feasible = line.iter().copied().filter(|&other| self.surrogate.is_feasible(other));
            self.fill(
                &mut profiles,
                usize::MAX,
                feasible.next().into_iter().chain(feasible.next_back()).collect(),
            );
            line.retain(|&other| other != profile && self.is_worth_running(other));
            let posterior = self.surrogate.posterior(player);
            let points = strategies.points([profile].into_iter().chain(line.iter().copied()));
            let (prediction, covariances) =
                posterior.anchored(&strategies.points([profile])).predict(&points);
            let variances = prediction.variance;
            let losses = line.iter().zip(1..).map(|(&other, index)| {
                let variance = variances[0] + variances[index] - 2.0 * covariances[(0, index)];
                (means[other] - means[profile], caution * variance.max(posterior.resolution()).sqrt())
            });
            let most_promising = arg_min(losses.clone().map(|(mean, sd)| mean - CHECK_OPTIMISM * sd));
            let likeliest = arg_min(losses.map(|(mean, sd)| mean / sd));
            self.fill(
                &mut profiles,
                usize::MAX,
                most_promising.into_iter().chain(likeliest).map(|index| line[index]).collect(),
            );
        }
        profiles
    }

    /// Adds profiles that are worth running to the batch, in the given order, until it has `count`.
    fn fill(&self, batch: &mut Vec<usize>, count: usize, profiles: Vec<usize>) {
        for profile in profiles {
            if batch.len() < count && self.is_worth_running(profile) && !batch.contains(&profile) {
                batch.push(profile);
            }
        }
    }
}
