//! The payoff oracle: where a game with listed strategies gets the costs of a profile.

use super::cache::{EvaluationCache, Revisit};
use super::profile::{Profile, Solution};
use crate::Result;
use crate::game::Table;
use std::rc::Rc;

/// Gives the paper's uⁱ(y) as a cost, counts the evaluations, and remembers the best profile among them.
pub(super) enum PayoffOracle {
    Table(CountedTable),
    Simulator(EvaluationCache),
}

/// A table of every cost, in which a profile counts as an evaluation when it is first looked up.
pub(super) struct CountedTable {
    table: Rc<Table>,
    is_evaluated: Vec<bool>,
    evaluations: usize,
    best: Option<Solution>,
}

impl CountedTable {
    fn index(&self, profile: &[u32]) -> usize {
        self.table.shape().profile(profile.iter().map(|&strategy| strategy as usize))
    }

    pub fn evaluate(&mut self, profile: &Profile) {
        let index = self.index(profile);
        if self.is_evaluated[index] {
            return;
        }
        self.is_evaluated[index] = true;
        self.evaluations += 1;
        let cost = self.table.mean(index);
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Solution { profile: Rc::new(profile.clone()), cost });
        }
    }
}

impl PayoffOracle {
    pub fn of_table(table: Rc<Table>) -> Self {
        let is_evaluated = vec![false; table.shape().profiles()];
        Self::Table(CountedTable { table, is_evaluated, evaluations: 0, best: None })
    }

    /// An oracle for the same game, with nothing evaluated yet.
    pub fn restarted(&self) -> Self {
        match self {
            Self::Table(counted) => Self::of_table(counted.table.clone()),
            Self::Simulator(cache) => Self::Simulator(cache.restarted()),
        }
    }

    /// How many strategies each player has.
    pub fn sizes(&self) -> &[usize] {
        match self {
            Self::Table(counted) => counted.table.shape().sizes(),
            Self::Simulator(cache) => cache.sizes(),
        }
    }

    /// Evaluates these profiles, after which their costs can be asked for.
    pub fn evaluate(&mut self, profiles: &[Profile], revisit: Revisit) -> Result<()> {
        match self {
            Self::Table(counted) => {
                for profile in profiles {
                    counted.evaluate(profile);
                }
                Ok(())
            }
            Self::Simulator(cache) => cache.evaluate(profiles, revisit),
        }
    }

    /// One player's cost at a profile that has been evaluated.
    pub fn player_cost(&self, profile: &Profile, player: usize) -> f64 {
        match self {
            Self::Table(counted) => counted.table.costs(player)[counted.index(profile)],
            Self::Simulator(cache) => cache.player_cost(profile, player),
        }
    }

    /// The objective at a profile that has been evaluated. Where the players' costs differ, it is their mean.
    pub fn objective(&self, profile: &Profile) -> f64 {
        match self {
            Self::Table(counted) => counted.table.mean(counted.index(profile)),
            Self::Simulator(cache) => cache.objective(profile),
        }
    }

    /// The best profile that has been evaluated.
    pub fn best(&self) -> Option<Solution> {
        match self {
            Self::Table(counted) => counted.best.clone(),
            Self::Simulator(cache) => cache.best(),
        }
    }

    pub fn evaluations(&self) -> usize {
        match self {
            Self::Table(counted) => counted.evaluations,
            Self::Simulator(cache) => cache.evaluations(),
        }
    }
}
