//! Screens the runs for many queries or many times at once. The results equal those of [`super::screen`].

use super::distribution::normalise;
use super::knots::{distinct, index_of};
use super::query::{Evidence, Evolution, Moment, Query};
use super::screening::{Tally, matching_runs};
use crate::problem::Traces;

/// A batch of queries is closed once its [`StateColumns`] would take this many bytes.
const MAX_BATCH_BYTES: usize = 4 << 20;
/// Stands for the state of a run that is no longer observed. No variable has that many states.
const UNOBSERVED: u8 = u8::MAX;

/// [`super::screen`] for each query. They share passes over the runs, which is far quicker for many.
pub fn screen_all(traces: &Traces, queries: &[Query]) -> Vec<Tally> {
    let mut tallies = Vec::new();
    while tallies.len() < queries.len() {
        let mut batch = Vec::new();
        let mut times = vec![Vec::new(); traces.variables().len()];
        for query in &queries[tallies.len()..] {
            batch.push(query);
            for Moment { variable, time } in query.moments() {
                times[variable] = distinct(times[variable].iter().copied().chain([time]));
            }
            if times.iter().map(Vec::len).sum::<usize>() * traces.len() >= MAX_BATCH_BYTES {
                break;
            }
        }
        let columns = StateColumns::new(traces, times);
        tallies.extend(batch.into_iter().map(|query| columns.tally(query)));
    }
    tallies
}

/// The state of every run at some moments, as a column of bytes for each moment.
struct StateColumns<'a> {
    traces: &'a Traces,
    /// For each variable, its times in ascending order.
    times: Vec<Vec<f64>>,
    /// For each variable, the columns of those times, one after another.
    states: Vec<Vec<u8>>,
}

impl<'a> StateColumns<'a> {
    fn new(traces: &'a Traces, times: Vec<Vec<f64>>) -> Self {
        let states = (0..times.len()).map(|variable| states_at(traces, variable, &times[variable])).collect();
        Self { traces, times, states }
    }

    fn column(&self, moment: &Moment) -> &[u8] {
        let runs = self.traces.len();
        let column = index_of(&self.times[moment.variable], moment.time);
        &self.states[moment.variable][column * runs..][..runs]
    }

    /// The loops over the runs have no branches, so that the compiler can vectorise them.
    fn tally(&self, query: &Query) -> Tally {
        let sizes = query.sizes(self.traces.variables());
        let mut matches = vec![1_u8; self.traces.len()];
        for (moment, observed) in &query.given {
            for (is_match, &state) in matches.iter_mut().zip(self.column(moment)) {
                *is_match &= u8::from(state == *observed as u8);
            }
        }
        let mut outcomes = vec![0_u16; self.traces.len()];
        for (moment, &size) in query.ask.iter().zip(&sizes) {
            for ((outcome, is_match), &state) in
                outcomes.iter_mut().zip(&mut matches).zip(self.column(moment))
            {
                *is_match &= u8::from(state != UNOBSERVED);
                *outcome = (*outcome * size as u16 + u16::from(state)) * u16::from(*is_match);
            }
        }
        let mut counts = vec![0; sizes.iter().product()];
        for (outcome, is_match) in outcomes.into_iter().zip(matches) {
            counts[usize::from(outcome)] += usize::from(is_match);
        }
        Tally { matching: counts.iter().sum(), counts }
    }
}

/// A column for each of `times`, which ascend, with the variable's state in each run.
fn states_at(traces: &Traces, variable: usize, times: &[f64]) -> Vec<u8> {
    let mut states = vec![UNOBSERVED; times.len() * traces.len()];
    for (index, run) in traces.runs().enumerate() {
        let mut changes =
            run.changes.iter().filter(|change| usize::from(change.variable) == variable).peekable();
        let mut state = run.start[variable];
        for (column, &time) in times.iter().enumerate().take_while(|(_, time)| **time <= run.end) {
            while let Some(change) = changes.next_if(|change| change.time <= time) {
                state = change.state;
            }
            states[column * traces.len() + index] = state as u8;
        }
    }
    states
}

/// The joint distribution of `variables`, which must differ, at each of the ascending `times`, among the runs
/// that match the evidence. It takes one pass over the runs, and ends when none of those is observed any more.
pub fn screen_evolution(
    traces: &Traces,
    variables: &[usize],
    given: &[Evidence],
    times: &[f64],
) -> Evolution {
    // A variable that is not asked about has a stride of 0.
    let mut strides = vec![0; traces.variables().len()];
    let mut outcome_count = 1;
    for &variable in variables.iter().rev() {
        strides[variable] = outcome_count;
        outcome_count *= traces.variables()[variable].states.len();
    }
    // How each outcome's count differs from that at the time before. A last row takes what comes after all.
    let mut differences = vec![vec![0.0; outcome_count]; times.len() + 1];
    let mut states = vec![0; strides.len()];
    for run in matching_runs(traces, given) {
        states.copy_from_slice(run.start);
        let mut outcome: usize =
            states.iter().zip(&strides).map(|(&state, stride)| usize::from(state) * stride).sum();
        differences[0][outcome] += 1.0;
        for change in run.changes {
            let variable = usize::from(change.variable);
            if strides[variable] == 0 {
                continue;
            }
            let row = &mut differences[index_of(times, change.time)];
            row[outcome] -= 1.0;
            outcome += usize::from(change.state) * strides[variable];
            outcome -= usize::from(states[variable]) * strides[variable];
            row[outcome] += 1.0;
            states[variable] = change.state;
        }
        differences[times.partition_point(|&time| time <= run.end)][outcome] -= 1.0;
    }
    let mut evolution = Evolution::default();
    let mut counts = vec![0.0; outcome_count];
    for (&time, mut row) in times.iter().zip(differences) {
        for (count, difference) in counts.iter_mut().zip(&row) {
            *count += difference;
        }
        row.copy_from_slice(&counts);
        if normalise(&mut row).is_none() {
            break;
        }
        evolution.times.push(time);
        evolution.probabilities.push(row);
    }
    evolution
}
