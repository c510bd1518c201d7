//! Puts a question to the raw runs, which is how every answer is validated.

use super::query::normalise;
use super::{Course, Evidence, Moment, Query};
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
