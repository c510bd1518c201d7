//! The runs as paths through the joint state S(t) = (x₁(t), …, xₙ(t)).

use crate::problem::Traces;
use std::collections::BTreeMap;
use std::ops::Range;

/// The most joint states that the runs may visit, for rates to be estimated.
pub const MAX_JOINT_STATES: usize = 500;
/// The most distinct transitions between them.
const MAX_TRANSITIONS: usize = 20_000;

/// A pair of joint states, by their indices.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
}

/// A run makes a transition at a time.
pub(super) struct Event {
    pub time: f64,
    /// An index into [`JointTraces::transitions`].
    pub transition: u32,
}

/// One run.
pub(super) struct Path {
    /// Its first joint state.
    pub start: usize,
    /// Its part of [`JointTraces::events`].
    events: Range<usize>,
    /// The last time at which it was observed.
    pub end: f64,
}

/// The runs as transitions between the states of all the variables together.
pub struct JointTraces {
    /// The joint states that were visited, each with a state for each variable.
    pub(super) states: Vec<Vec<u16>>,
    /// The distinct transitions that were made.
    pub(super) transitions: Vec<Transition>,
    /// For each joint state, the indices of the transitions that leave it.
    pub(super) exits: Vec<Vec<usize>>,
    pub(super) paths: Vec<Path>,
    /// The events of all the runs, run after run.
    events: Vec<Event>,
    indices: BTreeMap<Vec<u16>, usize>,
}

impl JointTraces {
    /// `None` if the runs visit too many joint states, or make too many distinct transitions.
    pub fn new(traces: &Traces) -> Option<Self> {
        let mut joint = Self {
            states: Vec::new(),
            transitions: Vec::new(),
            exits: Vec::new(),
            paths: Vec::new(),
            events: Vec::with_capacity(traces.runs().map(|run| run.changes.len()).sum()),
            indices: BTreeMap::new(),
        };
        let mut state = vec![0; traces.variables().len()];
        for run in traces.runs() {
            state.copy_from_slice(run.start);
            let start = joint.find_or_add(&state)?;
            let first_event = joint.events.len();
            let mut from = start;
            for simultaneous in run.changes.chunk_by(|a, b| a.time == b.time) {
                for change in simultaneous {
                    state[usize::from(change.variable)] = change.state;
                }
                let leads_there =
                    |exit: &&usize| joint.states[joint.transitions[**exit].to].iter().eq(&state);
                // A state has few exits, so searching them beats a map.
                let transition = match joint.exits[from].iter().find(leads_there) {
                    Some(&known) => known,
                    None if joint.transitions.len() == MAX_TRANSITIONS => return None,
                    None => {
                        let to = joint.find_or_add(&state)?;
                        joint.exits[from].push(joint.transitions.len());
                        joint.transitions.push(Transition { from, to });
                        joint.transitions.len() - 1
                    }
                };
                joint.events.push(Event { time: simultaneous[0].time, transition: transition as u32 });
                from = joint.transitions[transition].to;
            }
            joint.paths.push(Path { start, events: first_event..joint.events.len(), end: run.end });
        }
        Some(joint)
    }

    /// The index of a joint state. `None` if it is new and there is no room for it.
    fn find_or_add(&mut self, state: &[u16]) -> Option<usize> {
        if let Some(index) = self.index_of(state) {
            return Some(index);
        }
        let index = self.states.len();
        if index == MAX_JOINT_STATES {
            return None;
        }
        self.indices.insert(state.into(), index);
        self.states.push(state.into());
        self.exits.push(Vec::new());
        Some(index)
    }

    /// The index of a joint state, if some run visited it.
    pub(super) fn index_of(&self, state: &[u16]) -> Option<usize> {
        self.indices.get(state).copied()
    }

    /// The events of one run, in order of time.
    pub(super) fn events(&self, path: &Path) -> &[Event] {
        &self.events[path.events.clone()]
    }
}
