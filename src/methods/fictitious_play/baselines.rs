//! Other searches of the same game, to compare with on the same count of evaluations.

use super::best_reply::best_reply;
use super::cache::Revisit;
use super::enumerated::Enumerated;
use super::oracle::PayoffOracle;
use super::profile::{Profile, check_profile, deviations};
use crate::math::Stream;
use crate::math::elementary::exp;
use crate::math::progress::Task;
use crate::{Error, Result};

/// Annealing's temperature falls geometrically from the first of these to the second. Both are shares of the mean
/// size of a proposed move's change in cost.
const INITIAL_TEMPERATURE: f64 = 0.5;
const FINAL_TEMPERATURE: f64 = 0.005;

/// A search that play is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Independent random profiles.
    Random,
    /// Simulated annealing.
    Annealing,
    /// One player at a time moves to its best strategy. At a local optimum it restarts from a random profile.
    Coordinate,
}

/// A baseline search in progress.
struct Search<'a> {
    oracle: PayoffOracle,
    stream: Stream,
    /// The counts of evaluations at which the best cost is recorded. The last is the budget.
    checkpoints: &'a [usize],
    /// The best cost at each checkpoint that has been passed.
    best_costs: Vec<Option<f64>>,
    /// Looking up a known profile may cost no evaluation, so lookups need a limit of their own.
    lookups_left: usize,
    task: Task,
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.best_costs.len() == self.checkpoints.len() || self.lookups_left == 0
    }

    /// The objective at a profile. Once the search is over, it makes no more evaluations.
    fn evaluate(&mut self, profile: &Profile) -> Result<f64> {
        if !self.is_over() {
            self.task.item(self.best_costs.len(), self.checkpoints.len());
            self.oracle.evaluate(std::slice::from_ref(profile), Revisit::RerunIfNoisy)?;
            self.lookups_left -= 1;
            self.record_checkpoints();
        }
        Ok(self.oracle.objective(profile))
    }

    fn record_checkpoints(&mut self) {
        let evaluations = self.oracle.evaluations();
        while self.checkpoints.get(self.best_costs.len()).is_some_and(|&next| next <= evaluations) {
            self.best_costs.push(self.oracle.best().map(|best| best.cost));
        }
    }

    fn random_profile(&mut self) -> Profile {
        self.oracle.sizes().iter().map(|&size| self.stream.below(size) as u32).collect()
    }

    /// One player changes its strategy: half the time to the next one up or down, and otherwise to any.
    fn neighbour(&mut self, mut profile: Profile) -> Profile {
        let player = self.stream.below(profile.len());
        let size = self.oracle.sizes()[player];
        profile[player] = match self.stream.below(4) {
            0 => profile[player].saturating_sub(1),
            1 => (profile[player] + 1).min(size as u32 - 1),
            _ => self.stream.below(size) as u32,
        };
        profile
    }

    /// Simulated annealing with the Metropolis rule. It returns early if it has long proposed only known profiles.
    fn anneal(&mut self, mut profile: Profile) -> Result<()> {
        let budget = self.checkpoints[self.checkpoints.len() - 1];
        let patience = 10 * self.oracle.sizes().iter().sum::<usize>();
        let mut cost = self.evaluate(&profile)?;
        let mut total_change = 0.0;
        let mut proposals = 0.0;
        let mut known_in_a_row = 0;
        while !self.is_over() && known_in_a_row < patience {
            let proposal = self.neighbour(profile.clone());
            let spent = self.oracle.evaluations();
            let increase = self.evaluate(&proposal)? - cost;
            total_change += increase.abs();
            proposals += 1.0;
            let cooling = libm::pow(FINAL_TEMPERATURE / INITIAL_TEMPERATURE, spent as f64 / budget as f64);
            let temperature = total_change / proposals * INITIAL_TEMPERATURE * cooling;
            if increase <= 0.0 || self.stream.uniform() < exp(-increase / temperature) {
                profile = proposal;
                cost += increase;
            }
            known_in_a_row = if self.oracle.evaluations() > spent { 0 } else { known_in_a_row + 1 };
        }
        Ok(())
    }

    /// Coordinate descent. It returns at a local optimum.
    fn descend(&mut self, mut profile: Profile) -> Result<()> {
        let players = profile.len();
        // How many players in a row are known to be at their best strategy.
        let mut settled = 0;
        for player in (0..players).cycle() {
            let mut costs = Vec::new();
            for deviation in deviations(&profile, player, self.oracle.sizes()) {
                costs.push(self.evaluate(&deviation)?);
            }
            let best = best_reply(&costs);
            settled = if costs[best] < costs[profile[player] as usize] { 1 } else { settled + 1 };
            profile[player] = best as u32;
            if settled >= players || self.is_over() {
                break;
            }
        }
        Ok(())
    }
}

impl Baseline {
    /// Every baseline.
    pub const ALL: [Self; 3] = [Self::Random, Self::Annealing, Self::Coordinate];

    /// Its name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Annealing => "annealing",
            Self::Coordinate => "coordinate",
        }
    }

    /// Searches from the profile `first`. Returns the best cost after each count of evaluations in `checkpoints`,
    /// which must ascend. A cost is `None` while no evaluation has succeeded.
    pub fn run(
        self,
        game: &Enumerated,
        first: &Profile,
        checkpoints: &[usize],
        seed: u32,
    ) -> Result<Vec<Option<f64>>> {
        check_profile(first, game.oracle.sizes())?;
        if !checkpoints.is_sorted() {
            return Err(Error::bad_spec("checkpoints", "the counts of evaluations must ascend"));
        }
        let mut search = Search {
            oracle: game.oracle.restarted(),
            stream: Stream::new(seed, self.name()),
            checkpoints,
            best_costs: Vec::new(),
            task: Task::begin("Running the baselines"),
            lookups_left: checkpoints
                .last()
                .map_or(0, |budget| budget.saturating_mul(30).saturating_add(1000)),
        };
        search.record_checkpoints();
        let mut start = first.clone();
        while !search.is_over() {
            match self {
                Self::Random => search.evaluate(&start).map(drop)?,
                Self::Annealing => search.anneal(start)?,
                Self::Coordinate => search.descend(start)?,
            }
            start = search.random_profile();
        }
        search.best_costs.resize(checkpoints.len(), search.oracle.best().map(|best| best.cost));
        Ok(search.best_costs)
    }
}
