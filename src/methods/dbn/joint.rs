//! The runs as paths through the joint state of all their variables.

use crate::problem::Traces;
use std::collections::BTreeMap;

/// The most joint states that the runs may visit, for rates to be estimated.
pub const MAX_JOINT_STATES: usize = 500;
/// The most distinct moves between them.
const MAX_MOVES: usize = 20_000;

/// The runs as moves between the states of all the variables together.
pub struct Joint {
    /// The joint states that were visited, each with a state for each variable.
    pub(super) states: Vec<Vec<u16>>,
    /// From which joint state to which.
    pub(super) moves: Vec<(usize, usize)>,
    /// For each run: its first joint state, how many steps it makes, and its end.
    runs: Vec<(usize, usize, f64)>,
    /// The time and the move of each step, run after run.
    steps: Vec<(f64, u32)>,
    numbers: BTreeMap<Vec<u16>, usize>,
}

impl Joint {
    /// `None` if the runs visit too many joint states, or move between them in too many ways.
    pub fn new(traces: &Traces) -> Option<Self> {
        let steps = Vec::with_capacity(traces.runs().map(|run| run.changes.len()).sum());
        let mut joint =
            Self { states: Vec::new(), moves: Vec::new(), runs: Vec::new(), steps, numbers: BTreeMap::new() };
        // The moves out of each joint state. They are few, so searching them beats a map.
        let mut exits: Vec<Vec<usize>> = vec![Vec::new(); MAX_JOINT_STATES];
        let mut now = vec![0; traces.variables().len()];
        for run in traces.runs() {
            now.copy_from_slice(run.start);
            let (start, before) = (joint.admit(&now)?, joint.steps.len());
            let mut from = start;
            for tied in run.changes.chunk_by(|a, b| a.time == b.time) {
                tied.iter().for_each(|change| now[usize::from(change.variable)] = change.state);
                let leads_there = |exit: &&usize| joint.states[joint.moves[**exit].1].iter().eq(&now);
                let exit = match exits[from].iter().find(leads_there) {
                    Some(&exit) => exit,
                    None if joint.moves.len() == MAX_MOVES => return None,
                    None => {
                        let to = joint.admit(&now)?;
                        exits[from].push(joint.moves.len());
                        joint.moves.push((from, to));
                        joint.moves.len() - 1
                    }
                };
                joint.steps.push((tied[0].time, exit as u32));
                from = joint.moves[exit].1;
            }
            joint.runs.push((start, joint.steps.len() - before, run.end));
        }
        Some(joint)
    }

    fn admit(&mut self, state: &[u16]) -> Option<usize> {
        self.number(state).or_else(|| {
            let number = Some(self.states.len()).filter(|&number| number < MAX_JOINT_STATES)?;
            self.numbers.insert(state.into(), number);
            self.states.push(state.into());
            Some(number)
        })
    }

    pub(super) fn number(&self, state: &[u16]) -> Option<usize> {
        self.numbers.get(state).copied()
    }

    /// Each run's first joint state, its steps and its end.
    pub(super) fn paths(&self) -> impl Iterator<Item = (usize, &[(f64, u32)], f64)> {
        self.runs.iter().scan(0, |first, &(start, count, end)| {
            *first += count;
            Some((start, &self.steps[*first - count..*first], end))
        })
    }
}
