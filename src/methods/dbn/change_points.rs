//! Finds the times at which the rates change, by their likelihood. The times come from the data's own, so they may be on
//! any scale. Rates that are right give right conditional answers too, which a fit to the curves alone cannot promise.

use super::joint::JointTraces;
use super::knots::distinct;
use super::slicer::MAX_SLICES;
use super::transition_counts::{Counts, TransitionCounts};
use crate::math::arg_min;
use crate::math::elementary::ln;
use std::collections::VecDeque;

/// Each side of a change has no transitions, or at least this many.
const MIN_TRANSITIONS: f64 = 4.0;

/// Running totals over some intervals, from which the counts of any stretch of them follow.
struct Totals<'a> {
    /// The counts before each interval, and after the last.
    before: Vec<Counts>,
    /// For each joint state, the indices of the transitions that leave it.
    exits: &'a [Vec<usize>],
}

impl<'a> Totals<'a> {
    fn new(intervals: &[Counts], joint: &'a JointTraces) -> Self {
        let mut before = vec![Counts::none(joint)];
        for interval in intervals {
            let mut sum = before[before.len() - 1].clone();
            sum.add(interval);
            before.push(sum);
        }
        Self { before, exits: &joint.exits }
    }

    fn exposure(&self, state: usize, (from, to): (usize, usize)) -> f64 {
        (self.before[to].exposure[state] - self.before[from].exposure[state]).max(0.0)
    }

    fn count(&self, transition: usize, (from, to): (usize, usize)) -> f64 {
        self.before[to].transitions[transition] - self.before[from].transitions[transition]
    }

    /// How many different transitions left a state in a stretch.
    fn exits_taken(&self, state: usize, stretch: (usize, usize)) -> f64 {
        self.exits[state].iter().filter(|&&exit| self.count(exit, stretch) > 0.0).count() as f64
    }

    /// The log-likelihood of a state's transitions in a stretch, at constant rates and up to a constant.
    fn log_likelihood(&self, state: usize, stretch: (usize, usize)) -> f64 {
        let exposure = self.exposure(state, stretch).max(1e-300);
        let counts = self.exits[state].iter().map(|&exit| self.count(exit, stretch));
        counts.filter(|&count| count > 0.0).map(|count| count * ln(count / exposure)).sum()
    }
}

/// The ends of the horizon, and the times of `grid` at which the rates change. A stretch is split where that is clearly
/// better. Within one that was split, it is also halved for as long as Akaike's criterion falls, to follow a smooth change.
pub(super) fn rate_slices(joint: &JointTraces, grid: &[f64], instants: &[f64]) -> Vec<f64> {
    let totals = Totals::new(
        &TransitionCounts::new(joint, grid, &distinct(instants.iter().copied())).intervals,
        joint,
    );
    let made: Vec<f64> = totals.before.iter().map(|counts| counts.transitions.iter().sum()).collect();
    let mut cuts = vec![0, grid.len() - 1];
    let mut waiting = VecDeque::from([(0, grid.len() - 1)]);
    while let Some((from, to)) = waiting.pop_front().filter(|_| cuts.len() < MAX_SLICES) {
        // Each state that is left, with its log-likelihood and Akaike's penalty for a second set of its rates.
        let mut states = Vec::new();
        for state in (0..joint.states.len()).filter(|&state| totals.exits_taken(state, (from, to)) > 0.0) {
            states.push((
                state,
                totals.log_likelihood(state, (from, to)) + totals.exits_taken(state, (from, to)),
            ));
        }
        let gain = |cut: usize| -> f64 {
            let of_state = |&(state, needed): &(usize, f64)| {
                (totals.log_likelihood(state, (from, cut)) + totals.log_likelihood(state, (cut, to)) - needed)
                    .max(0.0)
            };
            states.iter().map(of_state).sum()
        };
        let is_sound = |count: f64| count == 0.0 || count >= MIN_TRANSITIONS;
        let options: Vec<usize> = (from + 1..to)
            .filter(|&cut| is_sound(made[cut] - made[from]) && is_sound(made[to] - made[cut]))
            .collect();
        let Some(best) = arg_min(options.iter().map(|&cut| -gain(cut))).map(|index| options[index]) else {
            continue;
        };
        let middle =
            options[arg_min(options.iter().map(|&cut| (2.0 * made[cut] - made[from] - made[to]).abs()))
                .unwrap_or(0)];
        // By chance a state gains 0.13 on average, with a standard deviation of 0.5.
        let count = states.len() as f64;
        let cut = if gain(best) > 5.5 + 0.15 * count + 1.2 * count.sqrt() {
            best
        } else if cuts.len() > 2 && gain(middle) > 0.3 * (count - 1.0).max(0.0) {
            middle
        } else {
            continue;
        };
        cuts.push(cut);
        waiting.extend([(from, cut), (cut, to)]);
    }
    distinct(cuts.into_iter().map(|cut| grid[cut]))
}

/// Lets each state keep its rates across the slices at which its own transitions show no change. A rare state so draws on
/// all its visits. The counts become those that the pooled rates predict.
pub(super) fn pool(intervals: &mut [Counts], joint: &JointTraces) {
    let totals = Totals::new(intervals, joint);
    for (state, exits) in joint.exits.iter().enumerate().filter(|(_, exits)| !exits.is_empty()) {
        let penalty = 1.0 + 0.75 * totals.exits_taken(state, (0, intervals.len()));
        // For the intervals before each index: the least cost, and where their last stretch then starts.
        let mut costs = vec![0.0];
        let mut starts = vec![0];
        for to in 1..=intervals.len() {
            let cost = |from: usize| costs[from] + penalty - totals.log_likelihood(state, (from, to));
            let start = arg_min((0..to).map(cost)).unwrap_or(0);
            costs.push(cost(start));
            starts.push(start);
        }
        let mut to = intervals.len();
        while to > 0 {
            let stretch = (starts[to], to);
            let exposure = totals.exposure(state, stretch);
            for interval in intervals[starts[to]..to].iter_mut().filter(|_| exposure > 0.0) {
                interval.exposure[state] = interval.exposure[state].max(1e-12 * exposure);
                for &exit in exits {
                    interval.transitions[exit] =
                        totals.count(exit, stretch) * interval.exposure[state] / exposure;
                }
            }
            to = starts[to];
        }
    }
}
