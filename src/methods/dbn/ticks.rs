//! Counts time in whole ticks, so that one model serves both continuous time and data that come in steps or whole days.

use super::knots::distinct;
use crate::problem::Traces;

/// The ticks in the horizon, if time is continuous. Sums of them must stay exact in an `f64`.
const FINE_TICKS: f64 = 1e10;
/// The most steps of data that come in steps.
const MAX_STEPS: f64 = 1e6;
/// The share of a tick by which rounding may have put a time too early.
const SLACK: f64 = 1e-4;
/// How many changes are examined for the length of a step.
const SAMPLE: usize = 20_000;

#[derive(Clone, Copy)]
pub(super) struct Ticks {
    start: f64,
    length: f64,
}

impl Ticks {
    /// A tick is the data's own step, if all changes are at its multiples and some are simultaneous.
    pub fn of(traces: &Traces) -> Self {
        let (start, end) = traces.horizon();
        let times = || traces.runs().flat_map(|run| run.changes).map(|change| change.time);
        let sample = distinct(times().take(SAMPLE).chain([start]));
        let gap = sample.windows(2).map(|pair| pair[1] - pair[0]).fold(end - start, f64::min);
        // The least gap is rounded, which a long stretch of steps corrects.
        let stretch = sample[sample.len() - 1] - start;
        let step = stretch / (stretch / gap).round();
        let is_on_step = |time: f64| ((time - start) / step + 0.5 * SLACK).fract() < SLACK;
        let has_ties = sample.len() <= times().take(SAMPLE).count();
        let is_stepped = has_ties && end - start <= MAX_STEPS * step && times().all(is_on_step);
        Self { start, length: if is_stepped { step } else { (end - start) / FINE_TICKS } }
    }

    /// The last tick that is not after a time.
    pub fn at(self, time: f64) -> f64 {
        ((time - self.start) / self.length + SLACK).floor()
    }

    pub fn time(self, tick: f64) -> f64 {
        self.start + tick * self.length
    }
}
