//! Where a game with listed strategies looks its costs up.

use super::{Ledger, Profile, Solution};
use crate::Result;
use crate::game::Table;
use std::rc::Rc;

pub(super) enum Book {
    /// Every cost is known. A profile counts as an evaluation when it is first looked at.
    Table {
        table: Rc<Table>,
        seen: Vec<bool>,
        evaluations: usize,
        best: Option<Solution>,
    },
    Ledger(Ledger),
}

fn index(table: &Table, profile: &[u32]) -> usize {
    table.shape().profile(profile.iter().map(|&strategy| strategy as usize))
}

impl Book {
    pub fn of_table(table: Rc<Table>) -> Self {
        Self::Table { seen: vec![false; table.shape().profiles()], table, evaluations: 0, best: None }
    }

    /// The same game, with nothing evaluated.
    pub fn blank(&self) -> Self {
        match self {
            Self::Table { table, .. } => Self::of_table(table.clone()),
            Self::Ledger(ledger) => Self::Ledger(ledger.blank()),
        }
    }

    pub fn sizes(&self) -> &[usize] {
        match self {
            Self::Table { table, .. } => table.shape().sizes(),
            Self::Ledger(ledger) => ledger.sizes(),
        }
    }

    /// Evaluates those that are new. With `again`, a noisy simulator runs the known ones too.
    pub fn evaluate(&mut self, profiles: &[Profile], again: bool) -> Result<()> {
        match self {
            Self::Ledger(ledger) => return ledger.evaluate(profiles, again),
            Self::Table { table, seen, evaluations, best } => {
                for profile in profiles {
                    let index = index(table, profile);
                    *evaluations += usize::from(!std::mem::replace(&mut seen[index], true));
                    let cost = table.mean(index);
                    if best.as_ref().is_none_or(|best| cost < best.cost) {
                        *best = Some(Solution { profile: Rc::new(profile.clone()), cost });
                    }
                }
            }
        }
        Ok(())
    }

    /// A player's cost, or with `None` the solution's. The profile must have been evaluated.
    pub fn cost(&self, profile: &Profile, player: Option<usize>) -> f64 {
        match (self, player) {
            (Self::Table { table, .. }, Some(player)) => table.costs(player)[index(table, profile)],
            (Self::Table { table, .. }, None) => table.mean(index(table, profile)),
            (Self::Ledger(ledger), _) => ledger.cost(profile, player),
        }
    }

    pub fn best(&self) -> Option<Solution> {
        match self {
            Self::Table { best, .. } => best.clone(),
            Self::Ledger(ledger) => ledger.best(),
        }
    }

    pub fn evaluations(&self) -> usize {
        match self {
            Self::Table { evaluations, .. } => *evaluations,
            Self::Ledger(ledger) => ledger.evaluations(),
        }
    }
}
