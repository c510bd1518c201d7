//! Answers a query by screening the runs for those that match its evidence (§2.2). That validates a model.

use super::query::{Evidence, Query};
use crate::math::normal::Z_95;
use crate::problem::{Trace, Traces};

/// The runs that match a query's evidence, and were observed at all its times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    /// How many such runs there are.
    pub matching: usize,
    /// How many of them showed each outcome.
    pub counts: Vec<usize>,
}

impl Tally {
    /// The relative frequency of an outcome. `None` if no run matches, or if there is no such outcome.
    pub fn share(&self, outcome: usize) -> Option<f64> {
        let count = *self.counts.get(outcome)?;
        (self.matching > 0).then(|| count as f64 / self.matching as f64)
    }

    /// Wilson's 95% interval for the probability of an outcome, which has a width even at shares of 0 and 1.
    pub fn interval(&self, outcome: usize) -> Option<(f64, f64)> {
        Some(wilson(self.share(outcome)?, self.matching as f64))
    }
}

/// Wilson's 95% interval around a share of so many runs.
pub(super) fn wilson(share: f64, runs: f64) -> (f64, f64) {
    let weight = Z_95 * Z_95 / runs;
    let centre = share + 0.5 * weight;
    let half_width = (weight * (share * (1.0 - share) + 0.25 * weight)).sqrt();
    let low = (centre - half_width) / (1.0 + weight);
    let high = (centre + half_width) / (1.0 + weight);
    (low.clamp(0.0, share), high.clamp(share, 1.0))
}

/// Whether a run was observed to be in every state of the evidence.
pub(super) fn matches(run: &Trace, given: &[Evidence]) -> bool {
    given.iter().all(|(at, state)| at.time <= run.end && run.state(at.variable, at.time) == *state)
}

pub(super) fn matching_runs<'a>(traces: &'a Traces, given: &[Evidence]) -> impl Iterator<Item = Trace<'a>> {
    traces.runs().filter(|run| matches(run, given))
}

/// Counts the outcomes of a query among the runs that match its evidence. It must have passed [`Query::check`].
pub fn screen(traces: &Traces, query: &Query) -> Tally {
    let sizes = query.sizes(traces.variables());
    let mut counts = vec![0; sizes.iter().product()];
    for run in matching_runs(traces, &query.given) {
        if query.ask.iter().all(|moment| moment.time <= run.end) {
            let mut outcome = 0;
            for (moment, size) in query.ask.iter().zip(&sizes) {
                outcome = outcome * size + run.state(moment.variable, moment.time);
            }
            counts[outcome] += 1;
        }
    }
    Tally { matching: counts.iter().sum(), counts }
}
