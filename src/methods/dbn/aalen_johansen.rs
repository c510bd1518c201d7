//! The Aalen–Johansen estimator, for runs that are censored. Each state has a probability, which is shared equally among
//! the runs that are observed in it. A run takes its share along when it moves, and leaves it to the others when it is
//! censored. With one state of life and one of death, this is Kaplan and Meier's estimator.

use crate::problem::Traces;
use std::collections::BTreeMap;

/// The most variables that can be followed at once: a byte for each in a `u128`, beside [`ABSORBED`].
pub(super) const MAX_FOLLOWED: usize = 15;
/// Marks the states of runs that have been absorbed. Those are never censored, so they are kept apart.
const ABSORBED: u128 = 1 << 120;
/// Stands for the group of a run that is censored, or that does not match the evidence.
const GONE: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Happening {
    Change { variable: u16, state: u16 },
    Absorption,
    Censoring,
}

#[derive(Clone, Copy)]
struct Event {
    time: f64,
    run: u32,
    happening: Happening,
}

/// The events of all the runs, in order of time and then of run.
pub(super) struct Timeline(Vec<Event>);

impl Timeline {
    pub fn new(traces: &Traces) -> Self {
        let mut events = Vec::with_capacity(traces.change_count() + traces.len());
        for (run, trace) in (0..).zip(traces.runs()) {
            for change in trace.changes {
                let happening = Happening::Change { variable: change.variable, state: change.state };
                events.push(Event { time: change.time, run, happening });
            }
            if let Some(time) = traces.absorbed_at(&trace) {
                events.push(Event { time, run, happening: Happening::Absorption });
            } else if trace.end < traces.horizon().1 {
                events.push(Event { time: trace.end.next_up(), run, happening: Happening::Censoring });
            }
        }
        events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.run.cmp(&b.run)));
        Self(events)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// The runs that have the same states now, and gave the same answers at the query's earlier times.
pub(super) struct Group {
    states: u128,
    /// What those answers add to the index of the query's outcome.
    pub outcome: usize,
    pub probability: f64,
    /// How many are still observed.
    pub runs: usize,
}

impl Group {
    /// The state of the followed variable with this place.
    pub fn state(&self, place: usize) -> usize {
        usize::from((self.states >> (8 * place)) as u8)
    }
}

/// The estimate as time passes.
pub(super) struct Sweep<'a> {
    rest: &'a [Event],
    /// For each variable, its place among those that are followed.
    places: Vec<Option<usize>>,
    pub groups: Vec<Group>,
    indices: BTreeMap<(usize, u128), usize>,
    group_of_run: Vec<usize>,
}

impl<'a> Sweep<'a> {
    /// Starts before the first event, and follows up to [`MAX_FOLLOWED`] variables.
    pub fn new(traces: &Traces, timeline: &'a Timeline, variables: &[usize]) -> Self {
        let places =
            (0..traces.variables().len()).map(|variable| variables.iter().position(|&own| own == variable));
        let (groups, indices, group_of_run) = Default::default();
        let mut sweep = Self { rest: &timeline.0, places: places.collect(), groups, indices, group_of_run };
        for run in traces.runs() {
            let states = variables
                .iter()
                .rev()
                .fold(0, |states, &variable| states << 8 | u128::from(run.start[variable]));
            let group = sweep.find_or_add(0, states);
            sweep.groups[group].runs += 1;
            sweep.groups[group].probability += 1.0 / traces.len() as f64;
            sweep.group_of_run.push(group);
        }
        sweep
    }

    fn find_or_add(&mut self, outcome: usize, states: u128) -> usize {
        *self.indices.entry((outcome, states)).or_insert_with(|| {
            self.groups.push(Group { states, outcome, probability: 0.0, runs: 0 });
            self.groups.len() - 1
        })
    }

    /// Takes in the events up to a time, that instant included.
    pub fn advance(&mut self, time: f64) {
        let (due, rest) = self.rest.split_at(self.rest.partition_point(|event| event.time <= time));
        self.rest = rest;
        let mut moves = Vec::new();
        for simultaneous in due.chunk_by(|a, b| a.time == b.time) {
            // Every share is taken from the groups as they were just before.
            for own in simultaneous.chunk_by(|a, b| a.run == b.run) {
                let run = own[0].run as usize;
                if let Some(group) = self.groups.get(self.group_of_run[run]) {
                    let share = group.probability / group.runs as f64;
                    moves.push((run, self.destination(self.group_of_run[run], own), share));
                }
            }
            for (run, to, share) in moves.drain(..) {
                let from = std::mem::replace(&mut self.group_of_run[run], to);
                self.groups[from].runs -= 1;
                if to != GONE {
                    self.groups[from].probability = (self.groups[from].probability - share).max(0.0);
                    self.groups[to].probability += share;
                    self.groups[to].runs += 1;
                }
            }
        }
    }

    /// The group that a run joins after its events at one instant.
    fn destination(&mut self, from: usize, events: &[Event]) -> usize {
        let mut states = self.groups[from].states;
        for event in events {
            match event.happening {
                Happening::Censoring => return GONE,
                Happening::Absorption => states |= ABSORBED,
                Happening::Change { variable, state } => {
                    if let Some(place) = self.places[usize::from(variable)] {
                        states = states & !(0xff << (8 * place)) | u128::from(state) << (8 * place);
                    }
                }
            }
        }
        self.find_or_add(self.groups[from].outcome, states)
    }

    /// Gives each group a new outcome, or drops it with its runs where that is `None`.
    pub fn relabel(&mut self, outcome: &dyn Fn(&Group) -> Option<usize>) {
        self.indices.clear();
        let mut places = Vec::new();
        for group in std::mem::take(&mut self.groups) {
            let place = outcome(&group).map_or(GONE, |outcome| self.find_or_add(outcome, group.states));
            if let Some(kept) = self.groups.get_mut(place) {
                kept.probability += group.probability;
                kept.runs += group.runs;
            }
            places.push(place);
        }
        for group in self.group_of_run.iter_mut().filter(|group| **group != GONE) {
            *group = places[*group];
        }
    }
}
