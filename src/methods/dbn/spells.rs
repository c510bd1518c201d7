//! Cuts the runs into spells: stretches of ticks in which a variable may move, and nothing else changes.
//!
//! Within a tick the variables take turns in their order, so a later one already sees the move of an earlier one. That is
//! how variables that change together are learnt.

use super::scenario::Levels;
use super::ticks::Ticks;
use crate::problem::{Change, Trace};

/// All that a hazard may depend on, besides the tick itself.
#[derive(Clone)]
pub(super) struct History {
    /// Each variable's state, then each one's previous state, and then each parameter's level. In a variable's first
    /// stay, its previous state is its present one.
    pub labels: Vec<u16>,
    /// The tick at which each clock read 0. The first clock is the time itself, and the rest are the variables' ages.
    pub origins: Vec<f64>,
}

impl History {
    /// At the start of a run, whose index gives its levels.
    pub fn new(start: &[u16], levels: &[Levels], run: usize) -> Self {
        let labels = start.iter().chain(start).copied().chain(levels.iter().map(|levels| levels.of_run[run]));
        Self { labels: labels.collect(), origins: vec![0.0; start.len() + 1] }
    }

    pub fn variables(&self) -> usize {
        self.origins.len() - 1
    }

    pub fn is_first_stay(&self, variable: usize) -> bool {
        self.labels[variable] == self.labels[self.variables() + variable]
    }

    /// `change` has its time in ticks.
    pub fn record(&mut self, change: &Change) {
        let variable = usize::from(change.variable);
        let previous = self.variables() + variable;
        self.labels[previous] = if change.time > 0.0 { self.labels[variable] } else { change.state };
        self.labels[variable] = change.state;
        self.origins[variable + 1] = change.time;
    }
}

/// The first tick in which a variable may move after a change.
pub(super) fn first_tick_after(change: &Change, variable: usize) -> f64 {
    change.time + f64::from(variable <= usize::from(change.variable) || change.time == 0.0)
}

/// A variable could have moved in each tick from `first` to `last`.
#[derive(Clone, Copy)]
pub(super) struct Spell {
    pub first: f64,
    pub last: f64,
    /// The state that it took in the last tick, if it moved.
    pub to: Option<u16>,
}

impl Spell {
    pub fn ticks(&self) -> f64 {
        self.last + 1.0 - self.first
    }
}

/// Calls `visit` with each spell of a run, its variable and its history. `history` is that at the run's start.
pub(super) fn visit_spells(
    run: Trace,
    ticks: Ticks,
    mut history: History,
    visit: &mut dyn FnMut(usize, &History, Spell),
) {
    let mut changes: Vec<Change> =
        run.changes.iter().map(|change| Change { time: ticks.at(change.time), ..*change }).collect();
    changes.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.variable.cmp(&b.variable)));
    let mut firsts = vec![1.0; history.variables()];
    for tied in changes.chunk_by(|a, b| (a.time, a.variable) == (b.time, b.variable)) {
        let change = &tied[tied.len() - 1];
        let mover = usize::from(change.variable);
        if history.labels[mover] == change.state {
            continue;
        }
        for (variable, first) in firsts.iter_mut().enumerate() {
            let next = first_tick_after(change, variable);
            if next > *first {
                let to = (variable == mover).then_some(change.state);
                visit(variable, &history, Spell { first: *first, last: next - 1.0, to });
                *first = next;
            }
        }
        history.record(change);
    }
    let last = ticks.at(run.end);
    for (variable, &first) in firsts.iter().enumerate().filter(|(_, first)| **first <= last) {
        visit(variable, &history, Spell { first, last, to: None });
    }
}
