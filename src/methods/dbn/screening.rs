//! Puts a question to the raw runs, which is how every answer is validated.

use super::query::normalise;
use super::{Course, Evidence, Moment, Query, distinct};
use crate::math::normal::Z_95 as Z;
use crate::problem::{Trace, Traces};

/// The runs that match a query's evidence, and were observed at all its times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    /// How many runs fit the evidence.
    pub matching: usize,
    /// How many of them showed each outcome.
    pub counts: Vec<usize>,
}

impl Tally {
    /// `None` if no run matches.
    pub fn share(&self, outcome: usize) -> Option<f64> {
        (self.matching > 0).then(|| self.counts[outcome] as f64 / self.matching as f64)
    }

    /// Wilson's 95% interval, which stays honest at shares of 0 and 1.
    pub fn interval(&self, outcome: usize) -> Option<(f64, f64)> {
        let (share, weight) = (self.share(outcome)?, Z * Z / self.matching as f64);
        let (centre, reach) =
            (share + 0.5 * weight, (weight * (share * (1.0 - share) + 0.25 * weight)).sqrt());
        let end = |sign: f64| (centre + sign * reach) / (1.0 + weight);
        Some((end(-1.0).clamp(0.0, share), end(1.0).clamp(share, 1.0)))
    }
}

fn matching<'a>(traces: &'a Traces, given: &[Evidence]) -> impl Iterator<Item = Trace<'a>> {
    traces.runs().filter(|run| {
        given.iter().all(|(at, state)| at.time <= run.end && run.state(at.variable, at.time) == *state)
    })
}

/// Puts a query to the runs themselves.
pub fn screen(traces: &Traces, query: &Query) -> Tally {
    let sizes = query.sizes(traces.variables());
    let mut counts = vec![0; sizes.iter().product()];
    for run in matching(traces, &query.given).filter(|run| query.ask.iter().all(|at| at.time <= run.end)) {
        let extend = |sum, (at, size): (&Moment, &usize)| sum * size + run.state(at.variable, at.time);
        counts[query.ask.iter().zip(&sizes).fold(0, extend)] += 1;
    }
    Tally { matching: counts.iter().sum(), counts }
}

/// The most bytes of states that [`screen_all`] holds at once.
const ROOM: usize = 4 << 20;
/// In place of the state of a run that is no longer observed. No variable has that many.
const UNSEEN: u8 = u8::MAX;

/// [`screen`] for each query. They share passes over the runs, which is far quicker for many.
pub fn screen_all(traces: &Traces, queries: &[Query]) -> Vec<Tally> {
    let moments =
        |query: &Query| [query.ask.clone(), query.given.iter().map(|known| known.0).collect()].concat();
    let (mut tallies, mut left) = (Vec::new(), queries);
    while !left.is_empty() {
        let (mut times, mut count) = (vec![Vec::new(); traces.variables().len()], 0);
        while count == 0
            || count < left.len() && times.iter().map(Vec::len).sum::<usize>() * traces.len() < ROOM
        {
            for Moment { variable, time } in moments(&left[count]) {
                times[variable] = distinct(times[variable].iter().copied().chain([time]));
            }
            count += 1;
        }
        let states: Vec<Vec<u8>> = (0..times.len()).map(|own| states_at(traces, own, &times[own])).collect();
        let column = |at: &Moment| {
            let row = times[at.variable].partition_point(|&time| time < at.time);
            &states[at.variable][row * traces.len()..][..traces.len()]
        };
        tallies.extend(left[..count].iter().map(|query| tally(traces, query, column)));
        left = &left[count..];
    }
    tallies
}

/// A row for each of `times`, which ascend, with the variable's state in each run.
fn states_at(traces: &Traces, variable: usize, times: &[f64]) -> Vec<u8> {
    let mut states = vec![UNSEEN; times.len() * traces.len()];
    for (index, run) in traces.runs().enumerate() {
        let mut changes =
            run.changes.iter().filter(|change| usize::from(change.variable) == variable).peekable();
        let mut state = run.start[variable];
        for (row, &time) in times.iter().enumerate().take_while(|(_, time)| **time <= run.end) {
            while let Some(change) = changes.next_if(|change| change.time <= time) {
                state = change.state;
            }
            states[row * traces.len() + index] = state as u8;
        }
    }
    states
}

fn tally<'a>(traces: &Traces, query: &Query, column: impl Fn(&Moment) -> &'a [u8]) -> Tally {
    let (sizes, mut fits) = (query.sizes(traces.variables()), vec![1u8; traces.len()]);
    for (at, known) in &query.given {
        fits.iter_mut().zip(column(at)).for_each(|(fits, &state)| *fits &= u8::from(state == *known as u8));
    }
    let mut outcomes = vec![0u16; traces.len()];
    for (at, &size) in query.ask.iter().zip(&sizes) {
        for ((outcome, fits), &state) in outcomes.iter_mut().zip(&mut fits).zip(column(at)) {
            *fits &= u8::from(state != UNSEEN);
            *outcome = (*outcome * size as u16 + u16::from(state)) * u16::from(*fits);
        }
    }
    let mut counts = vec![0; sizes.iter().product()];
    outcomes.iter().zip(fits).for_each(|(&outcome, fits)| counts[usize::from(outcome)] += usize::from(fits));
    Tally { matching: counts.iter().sum(), counts }
}

/// Like [`super::Inference::course`], in one pass over the runs. The variables must differ.
/// It ends when no matching run is observed any more.
pub fn screen_course(traces: &Traces, variables: &[usize], given: &[Evidence], times: &[f64]) -> Course {
    let (mut strides, mut outcomes) = (vec![0; traces.variables().len()], 1);
    for &variable in variables.iter().rev() {
        (strides[variable], outcomes) = (outcomes, outcomes * traces.variables()[variable].states.len());
    }
    // First the gains and losses since the time before, with a last row for what comes after them all.
    let (mut counts, mut now) = (vec![vec![0.0; outcomes]; times.len() + 1], vec![0; strides.len()]);
    for run in matching(traces, given) {
        now.copy_from_slice(run.start);
        let mut outcome: usize =
            now.iter().zip(&strides).map(|(&state, stride)| usize::from(state) * stride).sum();
        counts[0][outcome] += 1.0;
        for change in run.changes.iter().filter(|change| strides[usize::from(change.variable)] > 0) {
            let (row, variable) =
                (times.partition_point(|&time| time < change.time), usize::from(change.variable));
            counts[row][outcome] -= 1.0;
            outcome += usize::from(change.state) * strides[variable];
            outcome -= usize::from(std::mem::replace(&mut now[variable], change.state)) * strides[variable];
            counts[row][outcome] += 1.0;
        }
        counts[times.partition_point(|&time| time <= run.end)][outcome] -= 1.0;
    }
    counts.pop();
    let mut totals = vec![0.0; outcomes];
    let shares = counts.into_iter().map_while(|mut row| {
        totals.iter_mut().zip(&row).for_each(|(total, change)| *total += change);
        row.copy_from_slice(&totals);
        normalise(&mut row).map(|_| row)
    });
    let probabilities: Vec<Vec<f64>> = shares.collect();
    Course { times: times[..probabilities.len()].into(), probabilities }
}
