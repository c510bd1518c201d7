//! The probability curves of §2.1: at every time, the share of the runs in each state.

use super::aalen_johansen::{Sweep, Timeline};
use super::knots::distinct;
use crate::math::lowest;
use crate::problem::Traces;

/// The most instants that are kept, the busiest first.
const MAX_INSTANTS: usize = 2000;
/// Into how many equal parts the quantiles split the changes.
const QUANTILES: usize = 60;

/// A point on a curve.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub time: f64,
    pub value: f64,
}

/// The estimate of pᵢᵏ(t) = P(xₖ(t) = i). It is a step function: each share holds from its time up to the next.
#[derive(Clone, Debug)]
pub struct Curve {
    /// The variable's index.
    pub variable: usize,
    /// The state's index.
    pub state: usize,
    times: Vec<f64>,
    shares: Vec<f64>,
}

impl Curve {
    /// The share of the runs that are in that state at a time.
    pub fn at(&self, time: f64) -> f64 {
        self.shares[self.times.partition_point(|&step| step <= time).max(1) - 1]
    }

    /// Both ends of each step. A line is furthest from the curve at one of these.
    pub(super) fn corners(&self) -> impl Iterator<Item = Point> {
        let steps = self.times[1..].iter().zip(self.shares.windows(2));
        steps.flat_map(|(&time, shares)| {
            [Point { time: time.next_down(), value: shares[0] }, Point { time, value: shares[1] }]
        })
    }

    /// The greatest distance between this curve and its piecewise linear interpolation (eq. 1).
    fn error(&self, slices: &[f64]) -> f64 {
        let at_slices: Vec<f64> = slices.iter().map(|&time| self.at(time)).collect();
        let mut error: f64 = 0.0;
        let mut above = 1;
        for corner in self.corners() {
            while above < slices.len() && slices[above] < corner.time {
                above += 1;
            }
            if above >= slices.len() {
                return f64::INFINITY;
            }
            let below = above - 1;
            let fraction = (corner.time - slices[below]) / (slices[above] - slices[below]);
            let interpolated = at_slices[below] + fraction * (at_slices[above] - at_slices[below]);
            error = error.max((interpolated - corner.value).abs());
        }
        error
    }

    /// Adds a step, if the share is a new one.
    fn step_to(&mut self, time: f64, share: f64) {
        if self.shares.last() != Some(&share) {
            self.times.push(time);
            self.shares.push(share);
        }
    }
}

/// The probability of each state over time, as the runs show it.
#[derive(Clone, Debug)]
pub struct Curves {
    /// A curve for each state of the first variable, then for each of the second, and so on.
    pub curves: Vec<Curve>,
    /// The first and last time.
    pub horizon: (f64, f64),
    /// The times at which many runs change together, the busiest first. Many is at least 1% of the runs, and
    /// at least two unless there is only one.
    pub instants: Vec<f64>,
    /// Times that split the changes into equal parts.
    pub(super) quantiles: Vec<f64>,
    runs: usize,
    changes_per_run: f64,
}

/// When runs are censored, the curves step at up to about this many times. A censoring would move them all.
const MAX_CENSORED_STEPS: usize = 4000;

/// One run leaves a curve and joins another. Both are indices into [`Curves::curves`].
struct Event {
    time: f64,
    from: u16,
    to: u16,
    /// Whether it is its run's first change at this time.
    is_first: bool,
}

impl Curves {
    /// Counts the runs' states, in one sweep over all their changes. Censored runs get the Aalen–Johansen estimate.
    pub fn new(traces: &Traces) -> Self {
        let (start, _) = traces.horizon();
        let mut curves = Vec::new();
        let mut first_curves = Vec::new();
        for (variable, known) in traces.variables().iter().enumerate() {
            first_curves.push(curves.len() as u16);
            for state in 0..known.states.len() {
                curves.push(Curve { variable, state, times: vec![start], shares: Vec::new() });
            }
        }
        let mut counts = vec![0_u32; curves.len()];
        for run in traces.runs() {
            for (state, first) in run.start.iter().zip(&first_curves) {
                counts[usize::from(first + state)] += 1;
            }
        }
        let runs = traces.len().max(1) as f64;
        for (curve, &count) in curves.iter_mut().zip(&counts) {
            curve.shares.push(f64::from(count) / runs);
        }

        let events = sorted_events(traces, &first_curves);
        let instants = busiest_instants(&events, traces.len());
        if traces.is_censored() {
            let changes = events.iter().rev().step_by(events.len().div_ceil(MAX_CENSORED_STEPS).max(1));
            let jumps = instants.iter().flat_map(|instant| [instant.next_down(), *instant]);
            follow_censored(&mut curves, traces, &distinct(changes.map(|event| event.time).chain(jumps)));
        } else {
            for simultaneous in events.chunk_by(|a, b| a.time == b.time) {
                for event in simultaneous {
                    counts[usize::from(event.from)] -= 1;
                    counts[usize::from(event.to)] += 1;
                }
                for index in simultaneous.iter().flat_map(|event| [event.from, event.to]).map(usize::from) {
                    curves[index].step_to(simultaneous[0].time, f64::from(counts[index]) / runs);
                }
            }
        }
        let quantile = |part: usize| events.get(part * events.len().saturating_sub(1) / QUANTILES);
        Self {
            curves,
            horizon: traces.horizon(),
            instants,
            runs: traces.len(),
            changes_per_run: events.len() as f64 / runs,
            quantiles: (0..=QUANTILES).filter_map(quantile).map(|event| event.time).collect(),
        }
    }

    /// About how far sampling noise alone can take a curve from the truth, at its worst.
    pub(crate) fn noise(&self) -> f64 {
        1.5 / (self.runs as f64).sqrt()
    }

    /// The time by which about this share of the changes have been made.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        self.quantiles.get((share * QUANTILES as f64).round() as usize).copied().unwrap_or(self.horizon.1)
    }

    /// If time starts at 0, and half of the changes are in the first fiftieth of the horizon: a round time before nearly
    /// all of them, from which a log scale can start.
    pub(crate) fn early_scale(&self) -> Option<f64> {
        let (start, end) = self.horizon;
        (start == 0.0 && self.quantile(0.5) < 0.02 * end)
            .then(|| libm::exp10(libm::log10(self.quantile(0.02)).floor()))
    }

    /// About how many changes a run has made by a time, on average.
    pub(super) fn changes_by(&self, time: f64) -> f64 {
        let passed = self.quantiles.partition_point(|&quantile| quantile <= time);
        let parts = match (passed.checked_sub(1), self.quantiles.get(passed)) {
            (Some(last), Some(next)) => {
                last as f64 + (time - self.quantiles[last]) / (next - self.quantiles[last])
            }
            (last, _) => last.unwrap_or(0) as f64,
        };
        self.changes_per_run * parts / QUANTILES as f64
    }

    /// M(T) of eq. 2: the greatest distance, at any time, between a curve and the straight lines through its
    /// values at `slices`. These must ascend from the start of the horizon to its end. The error is infinite
    /// if they end before the last change.
    pub fn error(&self, slices: &[f64]) -> f64 {
        self.curves.iter().map(|curve| curve.error(slices)).fold(0.0, f64::max)
    }
}

/// Adds the steps of the Aalen–Johansen estimate, at the ascending `times`.
fn follow_censored(curves: &mut [Curve], traces: &Traces, times: &[f64]) {
    let timeline = Timeline::new(traces);
    for own in curves.chunk_by_mut(|a, b| a.variable == b.variable) {
        let mut sweep = Sweep::new(traces, &timeline, &[own[0].variable]);
        for &time in times {
            sweep.advance(time);
            let mut shares = vec![0.0; own.len()];
            sweep.groups.iter().for_each(|group| shares[group.state(0)] += group.probability);
            own.iter_mut().zip(shares).for_each(|(curve, share)| curve.step_to(time, share.min(1.0)));
        }
    }
}

/// The events of all the runs, in order of time. `first_curves` has the index of each variable's first curve.
fn sorted_events(traces: &Traces, first_curves: &[u16]) -> Vec<Event> {
    let mut events = Vec::with_capacity(traces.runs().map(|run| run.changes.len()).sum());
    let mut current = Vec::new();
    for run in traces.runs() {
        current.clear();
        current.extend(run.start.iter().zip(first_curves).map(|(state, first)| first + state));
        let mut previous_time = f64::NEG_INFINITY;
        for change in run.changes {
            let variable = usize::from(change.variable);
            let to = first_curves[variable] + change.state;
            events.push(Event {
                time: change.time,
                from: current[variable],
                to,
                is_first: change.time != previous_time,
            });
            current[variable] = to;
            previous_time = change.time;
        }
    }
    events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
    events
}

/// Finds [`Curves::instants`].
fn busiest_instants(events: &[Event], run_count: usize) -> Vec<f64> {
    let threshold = (run_count / 100).max(2).min(run_count);
    let mut times = Vec::new();
    let mut negated_runs = Vec::new();
    for simultaneous in events.chunk_by(|a, b| a.time == b.time) {
        let runs = simultaneous.iter().filter(|event| event.is_first).count();
        if runs >= threshold {
            times.push(simultaneous[0].time);
            negated_runs.push(-(runs as f64));
        }
    }
    lowest(&negated_runs, MAX_INSTANTS).into_iter().map(|index| times[index]).collect()
}
