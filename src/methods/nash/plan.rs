//! Chooses the profiles of one step (lines 5 to 13 of the paper's Algorithm 1).

use super::ensemble::Ensemble;
use super::subgame::Subgame;
use super::{Cloud, Criterion, Odds, Settings, Surrogate, Verdict, cloud, probability};
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, ascending};
use std::collections::BTreeSet;

/// What a search would run next, and why.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The profiles to run.
    pub batch: Vec<usize>,
    /// For SUR: the radius that the cloud should have after each candidate.
    pub radii: Vec<(usize, f64)>,
    /// For SUR: the equilibria of simulated games.
    pub cloud: Option<Cloud>,
}

pub(super) struct Planner<'a> {
    pub surrogate: &'a Surrogate,
    pub verdict: &'a Verdict,
    pub settings: &'a Settings,
    /// Profiles that there is no point in running: those that failed, and without noise all that were run.
    pub spent: BTreeSet<usize>,
    pub last_cloud: Option<&'a Cloud>,
    pub stream: Stream,
}

impl Planner<'_> {
    pub fn plan(&self, count: usize) -> Result<Plan> {
        let mut plan = if self.settings.criterion == Criterion::Sur {
            self.reduce_uncertainty(count)?
        } else {
            Plan::default()
        };
        // SUR falls back on the probability when the paths have too few equilibria to form a cloud.
        self.fill(&mut plan.batch, count, self.likeliest(&self.verdict.odds));
        if plan.batch.len() < count {
            self.fill(
                &mut plan.batch,
                count,
                self.surrogate.nearest_to_equilibrium(self.spent.len() + count).0,
            );
        }
        Ok(plan)
    }

    /// The cloud alone, for a search that has no use for it but to show it.
    pub fn cloud(&self) -> Result<Cloud> {
        Ok(Ensemble::draw(self.surrogate, &self.subgame(), Vec::new(), self.settings, &self.stream.at(2))?
            .cloud(self.surrogate))
    }

    fn subgame(&self) -> Subgame {
        Subgame::promising(
            self.surrogate,
            self.verdict,
            self.last_cloud,
            self.settings,
            &mut self.stream.at(0),
        )
    }

    /// Picks the candidates whose evaluation should leave the least doubt about the equilibrium.
    fn reduce_uncertainty(&self, count: usize) -> Result<Plan> {
        let subgame = self.subgame();
        let mut ensemble = Ensemble::draw(
            self.surrogate,
            &subgame,
            self.candidates(&subgame),
            self.settings,
            &self.stream.at(2),
        )?;
        let mut plan = Plan { cloud: Some(ensemble.cloud(self.surrogate)), ..Plan::default() };
        let profiles: Vec<usize> = ensemble.candidates.iter().map(|&own| subgame.profiles[own]).collect();
        while let Some(now) = ensemble.spread().filter(|_| plan.batch.len() < count.min(profiles.len())) {
            let spread_after = |index| {
                if plan.batch.contains(&profiles[index]) {
                    f64::INFINITY
                } else {
                    ensemble.expected_spread_after(index, now)
                }
            };
            let spreads: Vec<f64> = (0..profiles.len()).map(spread_after).collect();
            if plan.batch.is_empty() {
                plan.radii = profiles
                    .iter()
                    .zip(&spreads)
                    .map(|(&profile, &spread)| (profile, cloud::radius(spread, subgame.shape.players())))
                    .collect();
            }
            // M paths give a determinant only to a relative error of √(2p/M), so the very least score is mostly luck.
            // Of the candidates within two such errors of the best, take the likeliest equilibrium.
            let blur = exp(2.0 * (2.0 * subgame.shape.players() as f64 / self.settings.paths as f64).sqrt());
            let least = spreads.iter().copied().fold(f64::INFINITY, f64::min);
            let best = spreads.iter().position(|&spread| spread <= blur * least).unwrap_or(0);
            plan.batch.push(profiles[best]);
            if plan.batch.len() < count {
                ensemble.believe(best);
            }
        }
        Ok(plan)
    }

    /// The subgame's own numbers for its likeliest equilibria, likeliest first.
    fn candidates(&self, subgame: &Subgame) -> Vec<usize> {
        let is_whole = subgame.profiles.len() == self.surrogate.shape().profiles();
        let weighed = (!is_whole).then(|| {
            probability::odds_within(
                self.surrogate,
                subgame,
                self.settings.samples / 4,
                &mut self.stream.at(1),
            )
        });
        let odds = weighed.as_ref().unwrap_or(&self.verdict.odds).iter().map(|odds| odds.profile);
        odds.filter(|&own| !self.spent.contains(&subgame.profiles[own]))
            .take(self.settings.candidates)
            .collect()
    }

    /// By probability, discounted by the share of a run's variance that is only noise. Without that, a
    /// noisy search would run its favourite for ever.
    fn likeliest(&self, odds: &[Odds]) -> Vec<usize> {
        let profiles: Vec<usize> = odds.iter().map(|odds| odds.profile).collect();
        let (points, mut shares) =
            (self.surrogate.strategies.points(profiles.iter().copied()), vec![0.0; odds.len()]);
        for posterior in (0..self.surrogate.shape().players()).map(|player| self.surrogate.posterior(player))
        {
            for ((share, variance), point) in
                shares.iter_mut().zip(posterior.predict(&points).variance).zip(points.rows())
            {
                let variance = variance.max(posterior.resolution());
                *share += variance / (variance + posterior.noise_near(point) / self.settings.repeats as f64);
            }
        }
        let costs: Vec<f64> = odds.iter().zip(shares).map(|(odds, share)| -odds.rank() - ln(share)).collect();
        ascending(&costs).into_iter().map(|index| profiles[index]).collect()
    }

    fn fill(&self, batch: &mut Vec<usize>, count: usize, in_order: Vec<usize>) {
        for profile in in_order.into_iter().filter(|profile| !self.spent.contains(profile)) {
            if batch.len() < count && !batch.contains(&profile) {
                batch.push(profile);
            }
        }
    }
}
