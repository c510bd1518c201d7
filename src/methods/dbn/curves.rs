//! The probability curves of §2.1: at every time, the share of the observed runs in each state.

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

    /// Adds a step to a new share, unless it is within `tolerance` of the last one.
    fn step_to(&mut self, time: f64, share: f64, tolerance: f64) {
        if self.shares.last().is_some_and(|last| (last - share).abs() > tolerance) {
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
}

/// Stands for the curve of a run that is no longer observed.
const CENSORED: u16 = u16::MAX;
/// When a run is censored, every share moves. Steps smaller than this are held back, or there would be one
/// on each curve for each run.
const MIN_CENSORING_STEP: f64 = 1e-4;

/// One run leaves a curve and joins another. Both are indices into [`Curves::curves`].
struct Event {
    time: f64,
    from: u16,
    to: u16,
    /// Whether it is its run's first change at this time.
    is_first: bool,
}

impl Curves {
    /// Counts the runs' states, in one sweep over all their changes.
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
        let mut observed = traces.len().max(1) as f64;
        for (curve, &count) in curves.iter_mut().zip(&counts) {
            curve.shares.push(f64::from(count) / observed);
        }

        let events = sorted_events(traces, &first_curves);
        for simultaneous in events.chunk_by(|a, b| a.time == b.time) {
            let time = simultaneous[0].time;
            let mut censored = 0;
            for event in simultaneous {
                counts[usize::from(event.from)] -= 1;
                if event.to == CENSORED {
                    censored += 1;
                } else {
                    counts[usize::from(event.to)] += 1;
                }
            }
            // A censored run has an event for each variable.
            observed = (observed - f64::from(censored) / first_curves.len() as f64).max(1.0);
            for event in simultaneous {
                for index in [event.from, event.to] {
                    if index != CENSORED {
                        let index = usize::from(index);
                        curves[index].step_to(time, f64::from(counts[index]) / observed, 0.0);
                    }
                }
            }
            if censored > 0 {
                for (curve, &count) in curves.iter_mut().zip(&counts) {
                    curve.step_to(time, f64::from(count) / observed, MIN_CENSORING_STEP);
                }
            }
        }
        let quantile = |part: usize| events.get(part * events.len().saturating_sub(1) / QUANTILES);
        Self {
            curves,
            horizon: traces.horizon(),
            instants: busiest_instants(&events, traces.len()),
            quantiles: (0..=QUANTILES).filter_map(quantile).map(|event| event.time).collect(),
        }
    }

    /// M(T) of eq. 2: the greatest distance, at any time, between a curve and the straight lines through its
    /// values at `slices`. These must ascend from the start of the horizon to its end. The error is infinite
    /// if they end before the last change.
    pub fn error(&self, slices: &[f64]) -> f64 {
        self.curves.iter().map(|curve| curve.error(slices)).fold(0.0, f64::max)
    }
}

/// The events of all the runs, in order of time. `first_curves` has the index of each variable's first curve.
fn sorted_events(traces: &Traces, first_curves: &[u16]) -> Vec<Event> {
    let (_, end) = traces.horizon();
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
        if run.end < end {
            for &from in &current {
                events.push(Event { time: run.end.next_up(), from, to: CENSORED, is_first: false });
            }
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
