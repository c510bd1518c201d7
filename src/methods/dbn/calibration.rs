//! Makes a Markov chain reproduce the runs' own distribution at the slices.
//!
//! Each path between two slices is weighted by a factor for its first state and one for its last. Iterative proportional
//! fitting finds them. The result is again a Markov chain, and of all that have these distributions it is the nearest.

use super::aalen_johansen::{MAX_FOLLOWED, Sweep};
use super::chain::{Chain, Tilt, Unseen};
use super::distribution::normalise;
use super::joint::JointTraces;
use super::knots::index_of;
use super::sample::Sample;

/// A state's probability may differ from its share of the runs by this much, or by this many runs. Otherwise a rare state
/// would take on the noise of its few runs.
const TOLERANCE: (f64, f64) = (0.002, 6.0);
/// The most iterations for one interval, and the most multiplications for all of them.
const MAX_ITERATIONS: f64 = 60.0;
const MAX_COST: f64 = 2e8;

pub(super) fn calibrate(chain: &mut Chain, sample: &Sample, joint: &JointTraces, slices: &[f64]) {
    let Some(shares) = joint_shares(sample, joint, slices) else { return };
    let tolerance = TOLERANCE.0.max(TOLERANCE.1 / sample.traces.len() as f64);
    let iterations = (MAX_COST / (20.0 * chain.cost())).clamp(2.0, MAX_ITERATIONS) as usize;
    let ones = vec![1.0; joint.states.len()];
    let mut tilts = vec![Tilt { time: slices[0], factors: ones.clone(), tail: ones.clone() }];
    let mut before = chain.initial.clone();
    for (ends, shares) in slices.windows(2).zip(&shares[1..]) {
        let predict = |tail: &[f64], factors: &[f64]| {
            let mut after: Vec<f64> = before.iter().zip(tail).map(|(before, tail)| before / tail).collect();
            chain.forward(&mut after, ends[0], ends[1], Unseen::Kept);
            after.into_iter().zip(factors).map(|(after, factor)| after * factor).collect::<Vec<f64>>()
        };
        let (mut tail, mut factors) = (ones.clone(), ones.clone());
        let mut after = predict(&tail, &factors);
        let nearest = |(own, share): (&f64, &f64)| {
            if *own > 0.0 { own.clamp(share - tolerance, share + tolerance) } else { 0.0 }
        };
        let mut goal: Vec<f64> = after.iter().zip(shares).map(nearest).collect();
        normalise(&mut goal);
        for _ in 0..iterations {
            if after.iter().zip(&goal).all(|(own, goal)| (own - goal).abs() < 0.1 * TOLERANCE.0) {
                break;
            }
            for ((factor, own), goal) in
                factors.iter_mut().zip(&after).zip(&goal).filter(|((_, own), _)| **own > 0.0)
            {
                *factor = (*factor * goal / own).clamp(1e-12, 1e12);
            }
            tail.clone_from(&factors);
            chain.backward(&mut tail, ends[0], ends[1]);
            after = predict(&tail, &factors);
        }
        if let Some(earlier) = tilts.last_mut() {
            earlier.factors.iter_mut().zip(&tail).for_each(|(factor, tail)| *factor /= tail);
            earlier.tail = tail;
        }
        tilts.push(Tilt { time: ends[1], factors, tail: ones.clone() });
        before = after;
    }
    chain.tilt(tilts);
}

/// For each slice, the share of the runs in each joint state. `None` if censored runs have too many variables.
fn joint_shares(sample: &Sample, joint: &JointTraces, slices: &[f64]) -> Option<Vec<Vec<f64>>> {
    let mut shares = vec![vec![0.0; joint.states.len()]; slices.len()];
    if let Some(timeline) = &sample.screener.timeline {
        let variables = Some(Vec::from_iter(0..sample.traces.variables().len()))
            .filter(|all| all.len() <= MAX_FOLLOWED)?;
        let mut sweep = Sweep::new(&sample.traces, timeline, &variables);
        for (&time, shares) in slices.iter().zip(&mut shares) {
            sweep.advance(time);
            for group in &sweep.groups {
                let state: Vec<u16> =
                    variables.iter().map(|&variable| group.state(variable) as u16).collect();
                shares[joint.index_of(&state)?] += group.probability;
            }
        }
        return Some(shares);
    }
    for path in &joint.paths {
        let mut state = path.start;
        let mut passed = 0;
        for event in joint.events(path).iter().map(Some).chain([None]) {
            let reached =
                event.map_or(slices.len(), |event| passed + index_of(&slices[passed..], event.time));
            shares[passed..reached]
                .iter_mut()
                .for_each(|shares| shares[state] += 1.0 / joint.paths.len() as f64);
            passed = reached;
            state = event.map_or(state, |event| joint.transitions[event.transition as usize].to);
        }
    }
    Some(shares)
}
