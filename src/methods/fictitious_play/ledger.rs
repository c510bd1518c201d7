//! The runs of a simulator on a grid, kept so that no deterministic one is made twice.

use super::{Profile, Solution};
use crate::{Code, Error, Result};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// The most different profiles that a ledger holds.
pub const MAX_PROFILES: usize = 500_000;

/// Makes the run with this index at a profile. It gives a cost for each output, or nothing if it failed.
pub type Runner = Rc<dyn Fn(usize, &[u32]) -> Vec<f64>>;

struct Entry {
    /// Over the runs that succeeded.
    means: Vec<f64>,
    successes: u32,
}

impl Entry {
    fn cost(&self) -> f64 {
        self.means.iter().sum::<f64>() / self.means.len() as f64
    }
}

/// The account of a simulator's runs.
pub struct Ledger {
    sizes: Vec<usize>,
    /// The output that each player cares about.
    owners: Vec<usize>,
    /// How many runs make a visit, if the simulator is noisy.
    repeats: Option<usize>,
    runner: Option<Runner>,
    entries: BTreeMap<Profile, Entry>,
    /// Results that were made elsewhere. They are used when their profile is next wanted.
    supplied: BTreeMap<Profile, VecDeque<Vec<f64>>>,
    evaluations: usize,
    failures: usize,
    /// The greatest cost so far, and the least without noise.
    worst: f64,
    best: Option<Solution>,
    /// Squared deviations of repeated runs from their means, and their degrees of freedom.
    scatter: (f64, f64),
}

impl Ledger {
    /// Without a runner, every result must be supplied.
    pub fn new(
        sizes: Vec<usize>,
        owners: Vec<usize>,
        repeats: Option<usize>,
        runner: Option<Runner>,
    ) -> Self {
        let (entries, supplied, scatter) = Default::default();
        Self {
            sizes,
            owners,
            repeats,
            runner,
            entries,
            supplied,
            evaluations: 0,
            failures: 0,
            worst: f64::MIN,
            best: None,
            scatter,
        }
    }

    pub(super) fn blank(&self) -> Self {
        Self::new(self.sizes.clone(), self.owners.clone(), self.repeats, self.runner.clone())
    }

    pub(super) fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The runs so far.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// How many of those failed.
    pub fn failures(&self) -> usize {
        self.failures
    }

    /// Takes the result of a run that was made elsewhere.
    pub fn supply(&mut self, profile: Profile, costs: Vec<f64>) {
        self.supplied.entry(profile).or_default().push_back(costs);
    }

    /// How many supplied results have not been wanted yet.
    pub fn unused(&self) -> usize {
        self.supplied.values().map(VecDeque::len).sum()
    }

    pub(super) fn run(&self, index: usize, profile: &[u32]) -> Vec<f64> {
        self.runner.as_ref().map_or(Vec::new(), |runner| runner(index, profile))
    }

    /// The profiles that need a visit, each once. One that has only ever failed is not tried again.
    fn wanted<'a>(&self, profiles: &'a [Profile], again: bool) -> Vec<&'a Profile> {
        let is_wanted = |profile: &&Profile| {
            self.entries
                .get(*profile)
                .is_none_or(|entry| again && self.repeats.is_some() && entry.successes > 0)
        };
        let mut listed = BTreeSet::new();
        profiles.iter().filter(is_wanted).filter(|profile| listed.insert(*profile)).collect()
    }

    /// The runs that [`Self::evaluate`] would have to make, with their indices.
    pub(super) fn missing(&self, profiles: &[Profile], again: bool) -> Vec<(usize, Profile)> {
        let (repeats, mut runs) = (self.repeats.unwrap_or(1), Vec::new());
        for (visit, profile) in self.wanted(profiles, again).into_iter().enumerate() {
            let (first, ready) =
                (self.evaluations + visit * repeats, self.supplied.get(profile).map_or(0, VecDeque::len));
            runs.extend((ready..repeats).map(|repeat| (first + repeat, profile.clone())));
        }
        runs
    }

    pub(super) fn evaluate(&mut self, profiles: &[Profile], again: bool) -> Result<()> {
        let wanted = self.wanted(profiles, again);
        if self.entries.len() + wanted.len() > MAX_PROFILES {
            let complaint = format!(
                "the limit of {MAX_PROFILES} different profiles is reached. Use fewer iterations, samples or levels"
            );
            return Err(Error::in_field(Code::TooLarge, "iterations", complaint));
        }
        for profile in wanted {
            for _ in 0..self.repeats.unwrap_or(1) {
                let supplied = self.supplied.get_mut(profile).and_then(VecDeque::pop_front);
                let costs = supplied.unwrap_or_else(|| self.run(self.evaluations, profile));
                self.enter(profile, &costs);
            }
            if self.supplied.get(profile).is_some_and(VecDeque::is_empty) {
                self.supplied.remove(profile);
            }
        }
        Ok(())
    }

    fn enter(&mut self, profile: &Profile, costs: &[f64]) {
        let entry = self.entries.entry(profile.clone()).or_insert(Entry { means: Vec::new(), successes: 0 });
        self.evaluations += 1;
        if costs.is_empty() {
            self.failures += 1;
            return;
        }
        entry.means.resize(costs.len(), 0.0);
        let (before, count) = (entry.cost(), f64::from(entry.successes) + 1.0);
        entry.means.iter_mut().zip(costs).for_each(|(mean, cost)| *mean += (cost - *mean) / count);
        entry.successes += 1;
        let cost = entry.cost();
        if count > 1.0 {
            self.scatter.0 += (cost - before) * (cost - before) * count * (count - 1.0);
            self.scatter.1 += 1.0;
        }
        self.worst = costs.iter().copied().fold(self.worst, f64::max);
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Solution { profile: Rc::new(profile.clone()), cost });
        }
    }

    /// The mean of a profile's runs. One that failed is worse than any that did not.
    pub(super) fn cost(&self, profile: &Profile, player: Option<usize>) -> f64 {
        match self.entries.get(profile).filter(|entry| entry.successes > 0) {
            Some(entry) => player.map_or_else(|| entry.cost(), |player| entry.means[self.owners[player]]),
            None if self.best.is_none() => 0.0,
            None => self.worst + self.worst.abs() + 1.0,
        }
    }

    /// Under noise the luckiest single run would win. So each mean is judged by an upper bound that should
    /// hold for all the profiles at once: √(2 ln profiles) standard errors above it.
    pub(super) fn best(&self) -> Option<Solution> {
        if self.repeats.is_none() {
            return self.best.clone();
        }
        let spread = 2.0 * libm::log(self.entries.len() as f64) * self.scatter.0 / self.scatter.1.max(1.0);
        let bound = |entry: &Entry| entry.cost() + (spread / f64::from(entry.successes)).sqrt();
        let bounds =
            self.entries.iter().filter(|(_, entry)| entry.successes > 0).map(|found| (bound(found.1), found));
        let (_, (profile, entry)) = bounds.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Solution { profile: Rc::new(profile.clone()), cost: entry.cost() })
    }
}
