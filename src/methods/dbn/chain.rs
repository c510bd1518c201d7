//! A Markov chain on the joint state, with constant rates between slices and jumps at shared instants.

use super::{Joint, distinct};
use crate::math::arg_min;
use crate::math::elementary::exp;

/// A stochastic matrix.
struct Step {
    stay: Vec<f64>,
    /// From, to and probability.
    moves: Vec<(usize, usize, f64)>,
    /// The states that no run was in, whose rows are a fallback.
    unseen: Vec<usize>,
}

/// What is carried through time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cargo {
    /// A distribution, forwards.
    Mass,
    /// The same, losing whatever meets a fallback.
    SeenMass,
    /// The likelihood of later evidence, backwards.
    Likelihood,
}

impl Step {
    fn new(moves: Vec<(usize, usize, f64)>, presence: &[f64]) -> Self {
        let mut stay = vec![1.0_f64; presence.len()];
        moves.iter().for_each(|&(from, _, probability)| stay[from] -= probability);
        // Where every run leaves, rounding must not leave a trace behind.
        stay.iter_mut().filter(|share| **share < 1e-12).for_each(|share| *share = 0.0);
        Self { stay, moves, unseen: (0..presence.len()).filter(|&state| presence[state] == 0.0).collect() }
    }

    fn apply(&self, cargo: Cargo, vector: &mut Vec<f64>, spare: &mut Vec<f64>) {
        spare.clear();
        spare.extend(vector.iter().zip(&self.stay).map(|(value, stay)| value * stay));
        for &(from, to, probability) in &self.moves {
            let (source, target) = if cargo == Cargo::Likelihood { (to, from) } else { (from, to) };
            spare[target] += probability * vector[source];
        }
        std::mem::swap(vector, spare);
    }
}

pub(super) struct Chain {
    slices: Vec<f64>,
    pub start: Vec<f64>,
    /// For each interval: a rate, and the step that is made at the events of a Poisson process with it.
    flows: Vec<(f64, Step)>,
    instants: Vec<f64>,
    jumps: Vec<Step>,
}

impl Chain {
    /// A rate is the moves that were counted over the time that was spent. A move at one of `instants`
    /// counts towards that instant's jump instead.
    pub fn estimate(joint: &Joint, slices: &[f64], instants: &[f64]) -> Self {
        let (size, instants) = (joint.states.len(), distinct(instants.iter().copied()));
        let mut spent = vec![vec![0.0; size]; slices.len() - 1];
        let mut counts = vec![vec![0_u32; joint.moves.len()]; slices.len() - 1];
        let (mut present, mut leaps) =
            (vec![vec![0.0; size]; instants.len()], vec![Vec::new(); instants.len()]);
        let (mut start, mut runs) = (vec![0.0; size], 0.0);
        for (mut state, steps, end) in joint.paths() {
            (start[state], runs) = (start[state] + 1.0, runs + 1.0);
            let (mut now, mut interval, mut instant) = (slices[0], 0, 0);
            let exits = steps.iter().map(|&(time, exit)| (time, Some(exit as usize)));
            for (time, exit) in exits.chain([(end, None)]) {
                while slices[interval + 1] < time {
                    spent[interval][state] += slices[interval + 1] - now;
                    (now, interval) = (slices[interval + 1], interval + 1);
                }
                spent[interval][state] += time - now;
                while instants.get(instant).is_some_and(|&at| at <= time) {
                    present[instant][state] += 1.0;
                    instant += 1;
                }
                let Some(exit) = exit else { break };
                if instant > 0 && instants[instant - 1] == time {
                    leaps[instant - 1].push(exit);
                } else {
                    counts[interval][exit] += 1;
                }
                (now, state) = (time, joint.moves[exit].1);
            }
        }
        start.iter_mut().for_each(|share| *share /= runs);
        let lengths = slices.windows(2).map(|pair| pair[1] - pair[0]);
        let flow = |((counts, spent), length): ((&Vec<u32>, &Vec<f64>), f64)| {
            flow(joint, counts, spent, length, runs)
        };
        let flows = counts.iter().zip(&spent).zip(lengths).map(flow).collect();
        let jumps = leaps.iter().zip(&present).map(|(leaps, present)| jump(joint, leaps, present)).collect();
        Self { slices: slices.into(), start, flows, instants, jumps }
    }

    /// About how many multiplications it takes to cross the horizon.
    pub fn work(&self) -> f64 {
        let intervals = self.flows.iter().zip(self.slices.windows(2));
        let work = |(rate, step): &(f64, Step), length: f64| {
            rate * length * (step.moves.len() + step.stay.len()) as f64
        };
        intervals.map(|(flow, pair)| work(flow, pair[1] - pair[0])).sum()
    }

    /// Carries `vector` across the time after `from` and up to `to`.
    pub fn carry(&self, cargo: Cargo, vector: &mut Vec<f64>, from: f64, to: f64) {
        let within =
            |times: &'_ [f64]| times.partition_point(|&at| at <= from)..times.partition_point(|&at| at <= to);
        let stops = self.slices[within(&self.slices)].iter().chain(&self.instants[within(&self.instants)]);
        let stops = distinct(stops.copied().chain([from, to]));
        let mut legs: Vec<&[f64]> = stops.windows(2).collect();
        if cargo == Cargo::Likelihood {
            legs.reverse();
        }
        let spare = &mut Vec::new();
        for leg in legs {
            let (rate, step) = &self.flows[self.slices.partition_point(|&slice| slice <= leg[0]) - 1];
            let jump =
                self.instants.binary_search_by(|at| at.total_cmp(&leg[1])).ok().map(|at| &self.jumps[at]);
            let drop_unseen = |step: &Step, vector: &mut Vec<f64>| {
                step.unseen
                    .iter()
                    .filter(|_| cargo == Cargo::SeenMass)
                    .for_each(|&state| vector[state] = 0.0);
            };
            if let (Some(jump), Cargo::Likelihood) = (jump, cargo) {
                jump.apply(cargo, vector, spare);
            }
            if *rate > 0.0 {
                drop_unseen(step, vector);
                uniformise(step, rate * (leg[1] - leg[0]), cargo, vector, spare);
            }
            if let (Some(jump), Cargo::Mass | Cargo::SeenMass) = (jump, cargo) {
                drop_unseen(jump, vector);
                jump.apply(cargo, vector, spare);
            }
        }
    }
}

/// Applies the matrix exponential, as a Poisson mixture of powers of `step` with this mean. Every term is
/// positive, so no probability turns negative and an impossible state stays at exactly 0.
fn uniformise(step: &Step, mean: f64, cargo: Cargo, vector: &mut Vec<f64>, spare: &mut Vec<f64>) {
    let parts = (mean / 200.0).ceil().max(1.0);
    let (mean, mut power) = (mean / parts, Vec::new());
    for _ in 0..parts as usize {
        power.clone_from(vector);
        let (mut weight, mut count) = (exp(-mean), 0.0);
        vector.iter_mut().for_each(|value| *value *= weight);
        while count < mean || weight > 1e-22 {
            count += 1.0;
            weight *= mean / count;
            step.apply(cargo, &mut power, spare);
            vector.iter_mut().zip(&power).for_each(|(value, power)| *value += weight * power);
        }
    }
}

/// A state that no run was in during the interval is never left.
fn flow(joint: &Joint, counts: &[u32], spent: &[f64], length: f64, runs: f64) -> (f64, Step) {
    let made = || joint.moves.iter().zip(counts).filter(|(_, count)| **count > 0);
    let mut exits = vec![0.0; spent.len()];
    made().for_each(|(&(from, _), &count)| exits[from] += f64::from(count));
    // A fleeting state would make the exponential slow. It is stretched, by at most 1/2000 of all the
    // time, or to 1/200 of the interval for each visit.
    let stretched = |(spent, exits): (&f64, &f64)| spent.max(length * (exits / 200.0).min(runs / 2000.0));
    let times: Vec<f64> = spent.iter().zip(&exits).map(stretched).collect();
    let rate = made().map(|(&(from, _), _)| exits[from] / times[from]).fold(0.0, f64::max);
    let moves = made().map(|(&(from, to), &count)| (from, to, f64::from(count) / times[from] / rate));
    (rate, Step::new(moves.collect(), spent))
}

/// A state that no run was in just before the instant changes as the nearest one did.
fn jump(joint: &Joint, leaps: &[usize], present: &[f64]) -> Step {
    let mut counts = vec![0.0; joint.moves.len()];
    leaps.iter().for_each(|&exit| counts[exit] += 1.0);
    let made = joint.moves.iter().zip(counts).filter(|(_, count)| *count > 0.0);
    let made: Vec<_> = made.map(|(&(from, to), count)| (from, to, count / present[from])).collect();
    let (seen, unseen): (Vec<usize>, Vec<usize>) =
        (0..present.len()).partition(|&state| present[state] > 0.0);
    let (mut moves, states) = (made.clone(), &joint.states);
    for state in unseen {
        let distance = |&other: &usize| -> f64 {
            states[state].iter().zip(&states[other]).map(|(a, b)| f64::from(a.abs_diff(*b))).sum()
        };
        let nearest = seen[arg_min(seen.iter().map(distance)).unwrap_or(0)];
        for &(_, to, probability) in made.iter().filter(|exit| exit.0 == nearest) {
            let changes = states[nearest].iter().zip(&states[to]).zip(&states[state]);
            let target: Vec<u16> =
                changes.map(|((old, new), own)| if old == new { *own } else { *new }).collect();
            moves.push((state, joint.number(&target).unwrap_or(to), probability));
        }
    }
    Step::new(moves, present)
}
