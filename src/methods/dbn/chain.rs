//! A continuous-time Markov chain on the joint state. Its rates are constant between slices, and it jumps at
//! the instants at which many runs change together.

use super::change_points::pool;
use super::joint::JointTraces;
use super::knots::distinct;
use super::stochastic::{Direction, Generator, StochasticMatrix};
use super::transition_counts::TransitionCounts;

/// What becomes of the probability of a joint state that no run was in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unseen {
    /// It follows the fallback.
    Kept,
    /// It is lost, so that what remains rests on data alone.
    Dropped,
}

#[derive(Clone)]
pub(super) struct Chain {
    /// The distribution at the start of the horizon.
    pub initial: Vec<f64>,
    pub slices: Vec<f64>,
    /// One for each interval between slices.
    generators: Vec<Generator>,
    instants: Vec<f64>,
    /// One for each instant.
    jumps: Vec<StochasticMatrix>,
    /// In order of time. There are none unless it is calibrated.
    tilts: Vec<Tilt>,
}

/// What calibration does at one slice.
#[derive(Clone)]
pub(super) struct Tilt {
    pub time: f64,
    /// For each joint state, the weight of the paths that are in it then.
    pub factors: Vec<f64>,
    /// For each joint state, the mean weight that those paths will get later.
    pub tail: Vec<f64>,
}

/// A stretch of time with constant rates, which may end in a jump.
struct Segment<'a> {
    duration: f64,
    generator: &'a Generator,
    jump: Option<&'a StochasticMatrix>,
    /// The weights at its end.
    factors: &'a [f64],
}

impl Chain {
    /// With `is_pooled`, a state keeps its rates across the slices at which they show no change.
    pub fn estimate(joint: &JointTraces, slices: &[f64], instants: &[f64], is_pooled: bool) -> Self {
        let mut initial = vec![0.0; joint.states.len()];
        for path in &joint.paths {
            initial[path.start] += 1.0;
        }
        for count in &mut initial {
            *count /= joint.paths.len() as f64;
        }
        let instants = distinct(instants.iter().copied());
        let mut counts = TransitionCounts::new(joint, slices, &instants);
        if is_pooled {
            pool(&mut counts.intervals, joint);
        }
        let mut generators = Vec::new();
        for (interval, ends) in counts.intervals.iter().zip(slices.windows(2)) {
            generators.push(interval.generator(joint, ends[1] - ends[0]));
        }
        let jumps = counts.instants.iter().map(|instant| instant.jump(joint)).collect();
        Self { initial, slices: slices.into(), generators, instants, jumps, tilts: Vec::new() }
    }

    /// Weights its paths. The first tilt is at the start of the horizon, and the last at its end.
    pub fn tilt(&mut self, tilts: Vec<Tilt>) {
        multiply(&mut self.initial, &tilts[0].factors);
        self.tilts = tilts;
    }

    /// For each joint state at a time: the mean weight that its paths will get later. A forward pass must be multiplied by
    /// this, to give probabilities.
    pub fn tail(&self, time: f64) -> Vec<f64> {
        let Some(next) = self.tilts.iter().find(|tilt| tilt.time >= time) else {
            return vec![1.0; self.initial.len()];
        };
        let mut tail = next.tail.clone();
        self.backward(&mut tail, time, next.time);
        tail
    }

    /// About how many multiplications it takes to cross the horizon.
    pub fn cost(&self) -> f64 {
        let mut cost = 0.0;
        for (generator, ends) in self.generators.iter().zip(self.slices.windows(2)) {
            cost += generator.rate * (ends[1] - ends[0]) * generator.step.cost() as f64;
        }
        cost
    }

    /// Turns the distribution at time `from` into that at the later time `to`.
    pub fn forward(&self, distribution: &mut Vec<f64>, from: f64, to: f64, unseen: Unseen) {
        let scratch = &mut Vec::new();
        for Segment { duration, generator, jump, factors } in self.segments(from, to) {
            if generator.rate > 0.0 {
                if unseen == Unseen::Dropped {
                    generator.step.clear_unseen(distribution);
                }
                generator.apply_exponential(duration, Direction::Forward, distribution, scratch);
            }
            if let Some(jump) = jump {
                if unseen == Unseen::Dropped {
                    jump.clear_unseen(distribution);
                }
                jump.apply(Direction::Forward, distribution, scratch);
            }
            multiply(distribution, factors);
        }
    }

    /// Turns P(later evidence | state at `to`) into P(later evidence | state at the earlier time `from`).
    pub fn backward(&self, likelihood: &mut Vec<f64>, from: f64, to: f64) {
        let scratch = &mut Vec::new();
        for Segment { duration, generator, jump, factors } in self.segments(from, to).into_iter().rev() {
            multiply(likelihood, factors);
            if let Some(jump) = jump {
                jump.apply(Direction::Backward, likelihood, scratch);
            }
            if generator.rate > 0.0 {
                generator.apply_exponential(duration, Direction::Backward, likelihood, scratch);
            }
        }
    }

    /// Cuts the time after `from` and up to `to` at every slice, instant and tilt.
    fn segments(&self, from: f64, to: f64) -> Vec<Segment<'_>> {
        let count_up_to = |times: &[f64], limit: f64| times.partition_point(|&time| time <= limit);
        let slices = &self.slices[count_up_to(&self.slices, from)..count_up_to(&self.slices, to)];
        let instants = &self.instants[count_up_to(&self.instants, from)..count_up_to(&self.instants, to)];
        let tilts = self.tilts.iter().map(|tilt| tilt.time).filter(|&time| from < time && time < to);
        let cuts = distinct(slices.iter().chain(instants).copied().chain(tilts).chain([from, to]));
        let mut segments = Vec::with_capacity(cuts.len());
        for ends in cuts.windows(2) {
            let instant = self.instants.binary_search_by(|instant| instant.total_cmp(&ends[1])).ok();
            segments.push(Segment {
                duration: ends[1] - ends[0],
                generator: &self.generators[count_up_to(&self.slices, ends[0]) - 1],
                jump: instant.map(|index| &self.jumps[index]),
                factors: self
                    .tilts
                    .iter()
                    .find(|tilt| tilt.time == ends[1])
                    .map_or(&[], |tilt| &tilt.factors),
            });
        }
        segments
    }
}

/// No factors leave the vector as it is.
pub(super) fn multiply(vector: &mut [f64], factors: &[f64]) {
    for (value, factor) in vector.iter_mut().zip(factors) {
        *value *= factor;
    }
}
