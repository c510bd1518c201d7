//! The probability curves: at every time, the share of the observed runs in each state.

use crate::problem::Traces;

/// The most instants that are kept, the busiest first.
const MAX_INSTANTS: usize = 2000;
const QUANTILES: usize = 60;

/// A step function. Each share holds from its time up to the next.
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
    pub(super) fn corners(&self) -> impl Iterator<Item = (f64, f64)> {
        let steps = self.times[1..].iter().zip(self.shares.windows(2));
        steps.flat_map(|(&time, shares)| [(time.next_down(), shares[0]), (time, shares[1])])
    }

    fn error(&self, slices: &[f64]) -> f64 {
        let knots: Vec<f64> = slices.iter().map(|&time| self.at(time)).collect();
        let mut above = 1;
        let gap = |(time, share): (f64, f64)| {
            while slices[above] < time {
                above += 1;
            }
            let along = (time - slices[above - 1]) / (slices[above] - slices[above - 1]);
            (knots[above - 1] + along * (knots[above] - knots[above - 1]) - share).abs()
        };
        self.corners().map(gap).fold(0.0, f64::max)
    }
}

/// The probability of each state over time, as the runs show it.
#[derive(Clone, Debug)]
pub struct Curves {
    /// By variable, then by state.
    pub curves: Vec<Curve>,
    /// The first and last time.
    pub horizon: (f64, f64),
    /// The times at which many runs change together, the busiest first: all of them, or at least two and
    /// a hundredth.
    pub instants: Vec<f64>,
    /// Times that split the changes into equal parts.
    pub(super) quantiles: Vec<f64>,
}

/// Where a run goes when it is no longer observed.
const GONE: u16 = u16::MAX;
/// When a run leaves, every share moves. Steps smaller than this are held back, or there would be one
/// on each curve for each run.
const LEAST_DRIFT: f64 = 1e-4;

/// One run leaves a curve and joins another.
struct Event {
    time: f64,
    from: u16,
    to: u16,
    /// Whether it is its run's first at this time.
    is_first: bool,
}

impl Curves {
    /// Counts the runs' states.
    pub fn new(traces: &Traces) -> Self {
        let (mut curves, mut firsts) = (Vec::new(), Vec::new());
        for (variable, known) in traces.variables().iter().enumerate() {
            firsts.push(curves.len() as u16);
            let empty =
                |state| Curve { variable, state, times: vec![traces.horizon().0], shares: Vec::new() };
            curves.extend((0..known.states.len()).map(empty));
        }
        let (mut counts, mut now) = (vec![0_u32; curves.len()], Vec::new());
        let mut events = Vec::with_capacity(traces.runs().map(|run| run.changes.len()).sum());
        for run in traces.runs() {
            now.clear();
            now.extend(run.start.iter().zip(&firsts).map(|(state, first)| first + state));
            now.iter().for_each(|&curve| counts[usize::from(curve)] += 1);
            let mut previous = f64::NEG_INFINITY;
            for change in run.changes {
                let (variable, time) = (usize::from(change.variable), change.time);
                let to = firsts[variable] + change.state;
                events.push(Event { time, from: now[variable], to, is_first: time != previous });
                (now[variable], previous) = (to, time);
            }
            let leaving = now.iter().filter(|_| run.end < traces.horizon().1);
            events.extend(leaving.map(|&from| Event {
                time: run.end.next_up(),
                from,
                to: GONE,
                is_first: false,
            }));
        }
        events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));

        let (width, mut observed) = (firsts.len() as f64, traces.len().max(1) as f64);
        curves
            .iter_mut()
            .zip(&counts)
            .for_each(|(curve, &count)| curve.shares.push(f64::from(count) / observed));
        let crowd = (traces.len() / 100).max(2).min(traces.len());
        let (mut instants, mut crowds) = (Vec::new(), Vec::new());
        for tied in events.chunk_by(|a, b| a.time == b.time) {
            let gone = tied.iter().filter(|event| event.to == GONE).count();
            observed = (observed - gone as f64 / width).max(1.0);
            for event in tied {
                counts[usize::from(event.from)] -= 1;
                counts.get_mut(usize::from(event.to)).into_iter().for_each(|count| *count += 1);
            }
            let touched = tied.iter().flat_map(|event| [event.from, event.to]).filter(|&index| index != GONE);
            let drifting = (0..if gone > 0 { curves.len() } else { 0 }).map(|index| (index, LEAST_DRIFT));
            for (index, least) in touched.map(|index| (usize::from(index), 0.0)).chain(drifting) {
                let (curve, share) = (&mut curves[index], f64::from(counts[index]) / observed);
                if curve.shares.last().is_some_and(|last| (last - share).abs() > least) {
                    curve.times.push(tied[0].time);
                    curve.shares.push(share);
                }
            }
            let runs = tied.iter().filter(|event| event.is_first).count();
            if runs >= crowd {
                instants.push(tied[0].time);
                crowds.push(-(runs as f64));
            }
        }
        let quantile = |part: usize| events.get(part * events.len().saturating_sub(1) / QUANTILES);
        Self {
            curves,
            horizon: traces.horizon(),
            instants: crate::math::lowest(&crowds, MAX_INSTANTS).into_iter().map(|at| instants[at]).collect(),
            quantiles: (0..=QUANTILES).filter_map(quantile).map(|event| event.time).collect(),
        }
    }

    /// The greatest distance, at any time, between a curve and the straight lines through its values at
    /// `slices` (the paper's eq. 2). The slices must ascend from the start of the horizon to its end.
    pub fn error(&self, slices: &[f64]) -> f64 {
        self.curves.iter().map(|curve| curve.error(slices)).fold(0.0, f64::max)
    }
}
