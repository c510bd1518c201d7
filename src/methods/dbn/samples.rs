//! The runs as the network sees them: only their states at the time slices.

use super::knots::index_of;
use crate::math::ascending;
use crate::problem::{Trace, Traces};
use crate::{Error, Result};

/// For each node, its state in each run that was still observed at its slice. The runs that last longest
/// come first, so a run has the same index at every node.
pub(super) type Samples = Vec<Vec<u16>>;

/// Refuses slices that do not ascend across the whole horizon, and runs that leave the last slice empty.
pub(super) fn check_slices(traces: &Traces, slices: &[f64]) -> Result<()> {
    let (start, end) = traces.horizon();
    if !traces.runs().any(|run| run.end == end) {
        return Err(Error::bad_spec("runs", "at least one must last to the end of the horizon"));
    }
    if slices.first() != Some(&start) || slices.last() != Some(&end) || !slices.is_sorted_by(|a, b| a < b) {
        return Err(Error::bad_spec("slices", format!("the times must ascend from {start} to {end}")));
    }
    Ok(())
}

/// Reads the state of every run at every slice.
pub(super) fn at_slices(traces: &Traces, slices: &[f64]) -> Samples {
    let variable_count = traces.variables().len();
    let runs: Vec<Trace> = traces.runs().collect();
    let negated_ends: Vec<f64> = runs.iter().map(|run| -run.end).collect();
    let mut samples = vec![Vec::new(); slices.len() * variable_count];
    let mut states = vec![0; variable_count];
    for index in ascending(&negated_ends) {
        let run = runs[index];
        states.copy_from_slice(run.start);
        let mut changes = run.changes.iter().peekable();
        for (&time, nodes) in slices.iter().zip(samples.chunks_exact_mut(variable_count)) {
            if time > run.end {
                break;
            }
            while let Some(change) = changes.next_if(|change| change.time <= time) {
                states[usize::from(change.variable)] = change.state;
            }
            for (node, &state) in nodes.iter_mut().zip(&states) {
                node.push(state);
            }
        }
    }
    samples
}

/// For each slice, the weight of each run that is observed there, in the order of [`at_slices`]. There are none if no run is
/// censored.
///
/// A run that is absorbed can no longer be censored, so among the observed runs there are too many such. Each is therefore
/// weighted by the inverse of Kaplan and Meier's estimate of its chance to have been observed.
pub(super) fn weights(traces: &Traces, slices: &[f64]) -> Vec<Vec<f64>> {
    if !traces.is_censored() {
        return vec![Vec::new(); slices.len()];
    }
    // For each run: when it was absorbed or censored.
    let exits: Vec<f64> = traces.runs().map(|run| traces.absorbed_at(&run).unwrap_or(run.end)).collect();
    let order = ascending(&exits);
    let mut times = Vec::new();
    // Before each of those times, and after the last.
    let mut weights = vec![1.0];
    let mut at_risk = traces.len() as f64;
    for tied in order.chunk_by(|&a, &b| exits[a] == exits[b]) {
        let censored = tied.iter().filter(|&&run| traces.run(run).end < traces.horizon().1).count() as f64;
        at_risk -= tied.len() as f64;
        times.push(exits[tied[0]]);
        weights.push(weights[weights.len() - 1] * (1.0 + censored / at_risk.max(1.0)));
    }
    let longest_first = ascending(&traces.runs().map(|run| -run.end).collect::<Vec<_>>());
    let at_slice = |&slice: &f64| {
        longest_first.iter().map(|&run| weights[index_of(&times, exits[run].min(slice))]).collect()
    };
    slices.iter().map(at_slice).collect()
}
