//! Counts the transitions that the runs made, and estimates rates and jump probabilities from them.

use super::distribution::add_weighted;
use super::joint::{JointTraces, Path, Transition};
use super::stochastic::{Entry, Generator, StochasticMatrix};
use crate::math::arg_min;

/// What the runs did in one interval between slices, or at one instant.
#[derive(Clone)]
pub(super) struct Counts {
    /// For each joint state: the time that runs spent in it, or how many were in it just before the instant.
    pub exposure: Vec<f64>,
    /// How often each transition was made.
    pub transitions: Vec<f64>,
}

/// The sufficient statistics of the Markov chain.
pub(super) struct TransitionCounts {
    pub intervals: Vec<Counts>,
    pub instants: Vec<Counts>,
}

impl TransitionCounts {
    /// A transition at one of `instants`, which ascend, counts towards that instant and not its interval.
    pub fn new(joint: &JointTraces, slices: &[f64], instants: &[f64]) -> Self {
        let none = Counts::none(joint);
        let mut counts =
            Self { intervals: vec![none.clone(); slices.len() - 1], instants: vec![none; instants.len()] };
        for path in &joint.paths {
            counts.add(joint, path, slices, instants);
        }
        counts
    }

    fn add(&mut self, joint: &JointTraces, path: &Path, slices: &[f64], instants: &[f64]) {
        let mut events = joint.events(path).iter();
        let mut state = path.start;
        let mut now = slices[0];
        let mut interval = 0;
        let mut instants_passed = 0;
        loop {
            // The run stays in `state` until its next event, or until its end.
            let event = events.next();
            let until = event.map_or(path.end, |event| event.time);
            while slices[interval + 1] < until {
                self.intervals[interval].exposure[state] += slices[interval + 1] - now;
                interval += 1;
                now = slices[interval];
            }
            self.intervals[interval].exposure[state] += until - now;
            while instants.get(instants_passed).is_some_and(|&instant| instant <= until) {
                self.instants[instants_passed].exposure[state] += 1.0;
                instants_passed += 1;
            }
            let Some(event) = event else { return };
            let transition = event.transition as usize;
            if instants_passed > 0 && instants[instants_passed - 1] == until {
                self.instants[instants_passed - 1].transitions[transition] += 1.0;
            } else {
                self.intervals[interval].transitions[transition] += 1.0;
            }
            now = until;
            state = joint.transitions[transition].to;
        }
    }
}

impl Counts {
    pub fn none(joint: &JointTraces) -> Self {
        Self { exposure: vec![0.0; joint.states.len()], transitions: vec![0.0; joint.transitions.len()] }
    }

    pub fn add(&mut self, other: &Self) {
        add_weighted(&mut self.exposure, 1.0, &other.exposure);
        add_weighted(&mut self.transitions, 1.0, &other.transitions);
    }

    /// Each transition that was made, with its count.
    fn made(&self, joint: &JointTraces) -> Vec<(Transition, f64)> {
        let all = joint.transitions.iter().zip(&self.transitions);
        all.filter(|&(_, &count)| count > 0.0).map(|(&transition, &count)| (transition, count)).collect()
    }

    /// The maximum-likelihood rates in an interval of this length: each transition's count, over the time
    /// spent in the state that it leaves. A state that no run was in during the interval is never left.
    pub fn generator(&self, joint: &JointTraces, length: f64) -> Generator {
        let made = self.made(joint);
        let mut exits = vec![0.0; self.exposure.len()];
        for &(transition, count) in &made {
            exits[transition.from] += count;
        }
        // A very short-lived state would make the exponential slow. Its time is raised to 1/200 of the
        // interval for each visit, but to no more than 1/2000 of all the runs' time.
        let runs = joint.paths.len() as f64;
        let mut times = self.exposure.clone();
        let mut rate: f64 = 0.0;
        for (time, &exits) in times.iter_mut().zip(&exits) {
            if exits > 0.0 {
                *time = time.max(length * (exits / 200.0).min(runs / 2000.0));
                rate = rate.max(exits / *time);
            }
        }
        let mut entries = Vec::new();
        for (Transition { from, to }, count) in made {
            entries.push(Entry { from, to, probability: count / times[from] / rate });
        }
        Generator { rate, step: StochasticMatrix::new(entries, &self.exposure) }
    }

    /// The transition probabilities at an instant: each transition's count, over the runs that could have
    /// made it. A state that no run was in just before the instant changes as the nearest one did.
    pub fn jump(&self, joint: &JointTraces) -> StochasticMatrix {
        let mut observed = Vec::new();
        for (Transition { from, to }, count) in self.made(joint) {
            observed.push(Entry { from, to, probability: count / self.exposure[from] });
        }
        let states = &joint.states;
        let (seen, unseen): (Vec<usize>, Vec<usize>) =
            (0..states.len()).partition(|&state| self.exposure[state] > 0.0);
        let mut entries = observed.clone();
        for state in unseen {
            let distances = seen.iter().map(|&other| manhattan_distance(&states[state], &states[other]));
            let nearest = seen[arg_min(distances).unwrap_or(0)];
            for entry in observed.iter().filter(|entry| entry.from == nearest) {
                let target = changed_alike(&states[state], &states[nearest], &states[entry.to]);
                let to = joint.index_of(&target).unwrap_or(entry.to);
                entries.push(Entry { from: state, to, probability: entry.probability });
            }
        }
        StochasticMatrix::new(entries, &self.exposure)
    }
}

fn manhattan_distance(a: &[u16], b: &[u16]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum()
}

/// `state`, but each variable that changes from `before` to `after` takes its new value.
fn changed_alike(state: &[u16], before: &[u16], after: &[u16]) -> Vec<u16> {
    (0..state.len()).map(|k| if before[k] == after[k] { state[k] } else { after[k] }).collect()
}
