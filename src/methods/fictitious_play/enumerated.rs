//! A game in which a player finds its best reply by trying every strategy.

use super::beliefs::Beliefs;
use super::best_reply::{best_reply, equilibrium_gap};
use super::cache::{EvaluationCache, Revisit};
use super::game::{Game, Replies, Task};
use super::jobs;
use super::oracle::PayoffOracle;
use super::profile::{Profile, Solution, check_profile, deviations};
use crate::Result;
use crate::game::Table;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// A game whose best replies are found by trying every strategy.
pub struct Enumerated {
    pub(super) oracle: PayoffOracle,
}

/// The terms of eq. 16: each player's strategies against each different sample of the other players.
struct SampleTerms {
    groups: Vec<TermGroup>,
    /// The profiles of all the groups, so that they can be evaluated as one batch.
    profiles: Vec<Profile>,
}

/// All the strategies of one player, against one sample of the others.
struct TermGroup {
    player: usize,
    /// The share of the samples in which the others play so.
    weight: f64,
    /// Where its profiles lie in [`SampleTerms::profiles`].
    profiles: Range<usize>,
}

impl SampleTerms {
    fn new(samples: &[Profile], sizes: &[usize]) -> Self {
        let mut groups = Vec::new();
        let mut profiles = Vec::new();
        for player in 0..sizes.len() {
            // Samples that differ only in this player's own strategy give it the same costs.
            let mut counts: BTreeMap<Profile, usize> = BTreeMap::new();
            for mut others in samples.iter().cloned() {
                others[player] = 0;
                *counts.entry(others).or_default() += 1;
            }
            for (others, count) in counts {
                let start = profiles.len();
                profiles.extend(deviations(&others, player, sizes));
                let weight = count as f64 / samples.len() as f64;
                groups.push(TermGroup { player, weight, profiles: start..profiles.len() });
            }
        }
        Self { groups, profiles }
    }
}

impl Enumerated {
    /// A game whose costs are listed.
    pub fn of_table(table: Rc<Table>) -> Self {
        Self { oracle: PayoffOracle::of_table(table) }
    }

    /// A game whose costs come from a simulator, through this cache.
    pub fn of_cache(cache: EvaluationCache) -> Self {
        Self { oracle: PayoffOracle::Simulator(cache) }
    }

    /// Its evaluation cache, if its costs come from a simulator.
    pub fn cache(&mut self) -> Option<&mut EvaluationCache> {
        if let PayoffOracle::Simulator(cache) = &mut self.oracle { Some(cache) } else { None }
    }

    /// The runs that a task needs and that nobody has supplied, each with its index.
    pub fn missing(&self, task: &Task) -> Vec<(usize, Profile)> {
        let PayoffOracle::Simulator(cache) = &self.oracle else { return Vec::new() };
        match task {
            Task::Reply(samples) => {
                cache.missing(&SampleTerms::new(samples, cache.sizes()).profiles, Revisit::RerunIfNoisy)
            }
            Task::Polish(players) => cache.missing(&self.deviations_from_best(players.start), Revisit::Reuse),
        }
    }

    /// Eq. 16: for each player, the mean cost of each of its strategies over the samples.
    fn sample_mean_costs(&mut self, samples: &[Profile]) -> Result<Vec<Vec<f64>>> {
        let terms = SampleTerms::new(samples, self.oracle.sizes());
        self.oracle.evaluate(&terms.profiles, Revisit::RerunIfNoisy)?;
        let mut means: Vec<Vec<f64>> = self.oracle.sizes().iter().map(|&size| vec![0.0; size]).collect();
        for TermGroup { player, weight, profiles } in terms.groups {
            for (mean, profile) in means[player].iter_mut().zip(&terms.profiles[profiles]) {
                *mean += weight * self.oracle.player_cost(profile, player);
            }
        }
        Ok(means)
    }

    fn deviations_from_best(&self, player: usize) -> Vec<Profile> {
        let sizes = self.oracle.sizes();
        match self.best() {
            Some(best) if player < sizes.len() => deviations(&best.profile, player, sizes),
            _ => Vec::new(),
        }
    }
}

impl Game for Enumerated {
    fn reply(&mut self, samples: &[Profile], beliefs: &Beliefs) -> Result<Replies> {
        for sample in samples {
            check_profile(sample, self.oracle.sizes())?;
        }
        let costs = self.sample_mean_costs(samples)?;
        let profile = costs.iter().map(|costs| best_reply(costs) as u32).collect();
        Ok(Replies { profile, gap: equilibrium_gap(&costs, beliefs) })
    }

    fn consider(&mut self, profile: &Profile) {
        // A profile that is not of this game has no cost. `reply` reports it, when it is sampled.
        let is_valid = check_profile(profile, self.oracle.sizes()).is_ok();
        match &mut self.oracle {
            PayoffOracle::Table(table) if is_valid => table.evaluate(profile),
            _ => {}
        }
    }

    fn improve(&mut self, players: Range<usize>) -> Result<bool> {
        let before = self.best().map(|best| best.profile);
        for player in players {
            self.oracle.evaluate(&self.deviations_from_best(player), Revisit::Reuse)?;
        }
        Ok(self.best().map(|best| best.profile) != before)
    }

    fn turns(&self) -> usize {
        1
    }

    fn best(&self) -> Option<Solution> {
        self.oracle.best()
    }

    fn evaluations(&self) -> usize {
        self.oracle.evaluations()
    }

    fn failures(&self) -> usize {
        if let PayoffOracle::Simulator(cache) = &self.oracle { cache.failures() } else { 0 }
    }

    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>> {
        jobs::split(&self.missing(task), parts)
    }

    fn work(&self, job: &[f64]) -> Vec<f64> {
        if let PayoffOracle::Simulator(cache) = &self.oracle { jobs::work(cache, job) } else { Vec::new() }
    }

    fn supply(&mut self, results: &[f64]) {
        if let Some(cache) = self.cache() {
            jobs::supply(cache, results);
        }
    }
}
