//! The evaluation cache: a simulator's results by profile, kept so that no deterministic run is made twice.

use super::profile::{Profile, Solution};
use crate::math::progress;
use crate::spec::Limits;
use crate::{Code, Error, Result};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// The most different profiles that an [`EvaluationCache`] holds.
pub const MAX_PROFILES: usize = 500_000;

/// A simulator. Given a run's index and its profile, it returns a cost for each output, or nothing if the run failed.
pub type Runner = Rc<dyn Fn(usize, &[u32]) -> Vec<f64>>;

/// What to do at a profile that has been evaluated before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Revisit {
    /// Use the costs that are known.
    Reuse,
    /// If the simulator is noisy, add new runs to the profile's means.
    RerunIfNoisy,
}

/// The results at one profile.
#[derive(Default)]
struct Entry {
    /// The mean cost of each output, over the runs that succeeded.
    means: Vec<f64>,
    successes: u32,
}

impl Entry {
    /// The mean of the outputs' costs.
    fn objective(&self) -> f64 {
        self.means.iter().sum::<f64>() / self.means.len() as f64
    }

    /// Whether every run here has failed.
    ///
    /// This is the discrete case of the search space's infeasible region (`problem::InfeasibleRegion`), which is
    /// every point nearer to such a site than to a successful one. Strategies have no distances between them, so
    /// the region is those profiles alone. As there, one success makes a site feasible, and an infeasible one is
    /// neither run again nor preferred to a feasible one.
    fn is_infeasible(&self) -> bool {
        self.successes == 0
    }
}

/// The results of a simulator's runs, by profile.
pub struct EvaluationCache {
    sizes: Vec<usize>,
    player_outputs: Vec<usize>,
    repeats: Option<usize>,
    runner: Option<Runner>,
    entries: BTreeMap<Profile, Entry>,
    /// Results that were made elsewhere. They are used when their profile next needs a run.
    supplied: BTreeMap<Profile, VecDeque<Vec<f64>>>,
    evaluations: usize,
    failures: usize,
    /// The greatest cost that any output has had.
    worst_cost: f64,
    /// The least objective so far. Under noise, [`Self::best`] does not trust it.
    least: Option<Solution>,
    /// The squared deviations of repeated runs from their profiles' means. With their degrees of freedom, they
    /// give the pooled variance of the noise.
    sum_of_squares: f64,
    degrees_of_freedom: f64,
}

impl EvaluationCache {
    pub(crate) const REPEATS: Limits<usize> = Limits::at_least("repeats", 1, 1000);
    pub(crate) const DEFAULT_REPEATS: usize = 1;

    /// An empty cache.
    ///
    /// - `sizes`: how many strategies each player has.
    /// - `player_outputs`: the index of the output that is each player's cost.
    /// - `repeats`: the runs at each visit to a profile if the simulator is noisy, and `None` if it is not.
    /// - `runner`: the simulator. Without one, every result must be given to [`Self::supply`].
    pub fn new(
        sizes: Vec<usize>,
        player_outputs: Vec<usize>,
        repeats: Option<usize>,
        runner: Option<Runner>,
    ) -> Self {
        Self {
            sizes,
            player_outputs,
            repeats,
            runner,
            entries: BTreeMap::new(),
            supplied: BTreeMap::new(),
            evaluations: 0,
            failures: 0,
            worst_cost: f64::MIN,
            least: None,
            sum_of_squares: 0.0,
            degrees_of_freedom: 0.0,
        }
    }

    /// An empty cache for the same simulator.
    pub(super) fn restarted(&self) -> Self {
        Self::new(self.sizes.clone(), self.player_outputs.clone(), self.repeats, self.runner.clone())
    }

    pub(super) fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// How many runs have been used.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// How many of those runs failed.
    pub fn failures(&self) -> usize {
        self.failures
    }

    /// Takes the result of a run that was made elsewhere. `costs` is empty if it failed.
    pub fn supply(&mut self, profile: Profile, costs: Vec<f64>) {
        self.supplied.entry(profile).or_default().push_back(costs);
    }

    /// How many supplied results have not been needed yet.
    pub fn unused(&self) -> usize {
        self.supplied.values().map(VecDeque::len).sum()
    }

    /// Runs the simulator, without keeping the result.
    pub(super) fn run(&self, index: usize, profile: &[u32]) -> Vec<f64> {
        self.runner.as_ref().map_or(Vec::new(), |runner| runner(index, profile))
    }

    /// Those of the profiles that need runs, each listed once.
    fn to_visit<'a>(&self, profiles: &'a [Profile], revisit: Revisit) -> Vec<&'a Profile> {
        let reruns = revisit == Revisit::RerunIfNoisy && self.repeats.is_some();
        let mut listed = BTreeSet::new();
        let mut visits = Vec::new();
        for profile in profiles {
            let needs_runs = self.entries.get(profile).is_none_or(|entry| reruns && !entry.is_infeasible());
            if needs_runs && listed.insert(profile) {
                visits.push(profile);
            }
        }
        visits
    }

    /// The runs that [`Self::evaluate`] would have to make, each with its index.
    pub(super) fn missing(&self, profiles: &[Profile], revisit: Revisit) -> Vec<(usize, Profile)> {
        let repeats = self.repeats.unwrap_or(1);
        let mut runs = Vec::new();
        for (visit, profile) in self.to_visit(profiles, revisit).into_iter().enumerate() {
            let first_index = self.evaluations + visit * repeats;
            let supplied = self.supplied.get(profile).map_or(0, VecDeque::len);
            for repeat in supplied..repeats {
                runs.push((first_index + repeat, profile.clone()));
            }
        }
        runs
    }

    /// Makes the runs that these profiles need, using supplied results first.
    pub(super) fn evaluate(&mut self, profiles: &[Profile], revisit: Revisit) -> Result<()> {
        let repeats = self.repeats.unwrap_or(1);
        Self::REPEATS.check(repeats)?;
        let visits = self.to_visit(profiles, revisit);
        if self.entries.len() + visits.len() > MAX_PROFILES {
            let complaint = format!(
                "the limit of {MAX_PROFILES} different profiles is reached. Use fewer iterations, samples or levels"
            );
            return Err(Error::in_field(Code::TooLarge, "iterations", complaint));
        }
        for profile in progress::over("Running the simulator", visits.into_iter()) {
            for _ in 0..repeats {
                let supplied = self.supplied.get_mut(profile).and_then(VecDeque::pop_front);
                let costs = supplied.unwrap_or_else(|| self.run(self.evaluations, profile));
                self.add_run(profile, &costs);
            }
            if self.supplied.get(profile).is_some_and(VecDeque::is_empty) {
                self.supplied.remove(profile);
            }
        }
        Ok(())
    }

    /// Adds a result to its profile's means and to the pooled variance, by Welford's updates.
    fn add_run(&mut self, profile: &Profile, costs: &[f64]) {
        let entry = self.entries.entry(profile.clone()).or_default();
        self.evaluations += 1;
        if costs.is_empty() {
            self.failures += 1;
            return;
        }
        entry.means.resize(costs.len(), 0.0);
        let objective_before = entry.objective();
        entry.successes += 1;
        let count = f64::from(entry.successes);
        for (mean, &cost) in entry.means.iter_mut().zip(costs) {
            *mean += (cost - *mean) / count;
            self.worst_cost = self.worst_cost.max(cost);
        }
        let objective = entry.objective();
        if entry.successes > 1 {
            let shift = objective - objective_before;
            self.sum_of_squares += shift * shift * count * (count - 1.0);
            self.degrees_of_freedom += 1.0;
        }
        if self.least.as_ref().is_none_or(|least| objective < least.cost) {
            self.least = Some(Solution { profile: Rc::new(profile.clone()), cost: objective });
        }
    }

    fn feasible_entry(&self, profile: &Profile) -> Option<&Entry> {
        self.entries.get(profile).filter(|entry| !entry.is_infeasible())
    }

    /// The cost of an infeasible profile, which is worse than that of any run that has succeeded.
    fn infeasible_cost(&self) -> f64 {
        if self.least.is_none() { 0.0 } else { self.worst_cost + self.worst_cost.abs() + 1.0 }
    }

    /// A player's mean cost over the runs at a profile.
    pub(super) fn player_cost(&self, profile: &Profile, player: usize) -> f64 {
        match self.feasible_entry(profile) {
            Some(entry) => entry.means[self.player_outputs[player]],
            None => self.infeasible_cost(),
        }
    }

    /// The mean objective over the runs at a profile.
    pub(super) fn objective(&self, profile: &Profile) -> f64 {
        self.feasible_entry(profile).map_or_else(|| self.infeasible_cost(), Entry::objective)
    }

    /// The best profile that has been evaluated.
    ///
    /// Under noise the luckiest single run would have the least mean. So each profile is judged by an upper
    /// confidence bound that should hold for all of them at once: its mean plus √(2 ln profiles) standard errors.
    pub(super) fn best(&self) -> Option<Solution> {
        if self.repeats.is_none() {
            return self.least.clone();
        }
        let squared_multiplier = 2.0 * libm::log(self.entries.len() as f64);
        let squared_margin = squared_multiplier * self.sum_of_squares / self.degrees_of_freedom.max(1.0);
        let upper_bound =
            |entry: &Entry| entry.objective() + (squared_margin / f64::from(entry.successes)).sqrt();
        let feasible = self.entries.iter().filter(|(_, entry)| !entry.is_infeasible());
        let bounds = feasible.map(|(profile, entry)| (upper_bound(entry), profile));
        let (_, profile) = bounds.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        Some(Solution { profile: Rc::new(profile.clone()), cost: self.objective(profile) })
    }
}
