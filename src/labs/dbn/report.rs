//! The report of the lab `dbn`.

use super::names::Names;
use super::spec::Method;
use super::{DbnLab, Validation};
use crate::Result;
use crate::methods::dbn::{self, Query, outcomes};
use serde::Serialize;

/// The fields that the lab `dbn` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DbnReport {
    /// How many runs the network was built from.
    runs: usize,
    variables: Vec<DbnVariable>,
    /// The times of the slices, in ascending order.
    slices: Vec<f64>,
    /// The greatest distance between a probability curve and the straight lines through its slices.
    max_error: f64,
    arcs: Vec<DbnArc>,
    /// The method that gave each answer's `probabilities`.
    inference: Method,
    /// One for each query.
    answers: Vec<Answer>,
}

/// A state variable, with the names of its states.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnVariable {
    name: String,
    states: Vec<String>,
}

/// An arc from a parent node to its child.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnArc {
    from: DbnNode,
    to: DbnNode,
    /// Whether it was learned from the data, and not given in `arcs`.
    added: bool,
}

/// A variable at a time slice.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnNode {
    variable: String,
    /// An index into `slices`.
    slice: usize,
}

/// A conditional distribution. Each list has an entry for each combination of the states in `query.ask`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Answer {
    query: DbnQuery,
    /// The combinations, with the last variable changing fastest.
    states: Vec<Vec<String>>,
    /// By the inference method in use.
    probabilities: Vec<f64>,
    /// The probability of `query.given`, by the same method.
    evidence_probability: f64,
    /// The probabilities by transition rates. `null` if that method has no answer.
    by_rates: Option<Vec<f64>>,
    /// The probabilities by interpolation. `null` if that method has no answer.
    by_interpolation: Option<Vec<f64>>,
    /// The relative frequencies among the matching runs. Each is `null` if no run matches.
    from_runs: Vec<Option<f64>>,
    /// Wilson's 95% interval around each of those.
    intervals: Vec<Option<(f64, f64)>>,
    /// How many runs match the evidence and were observed at all the query's times.
    matching_runs: usize,
    /// The share of the answer that passes through a row of a table, or a joint state, that no run showed.
    fallback_share: f64,
    /// Whether that share is at least 0.1%.
    uses_fallback: bool,
}

/// A query, in the form that a spec gives it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct DbnQuery {
    ask: Vec<DbnMoment>,
    given: Vec<DbnEvidence>,
}

/// A variable at a query time.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnMoment {
    variable: String,
    time: f64,
}

/// The state that a variable is known to have at a time.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnEvidence {
    variable: String,
    time: f64,
    state: String,
}

impl DbnReport {
    pub(super) fn of(lab: &DbnLab) -> Result<Self> {
        let network = &lab.model.network;
        let mut variables = Vec::new();
        for variable in &network.variables {
            variables.push(DbnVariable { name: variable.name.clone(), states: variable.states.clone() });
        }
        let named = |node: &dbn::Node| DbnNode {
            variable: lab.names().variable(node.variable).into(),
            slice: node.slice,
        };
        let mut arcs = Vec::new();
        for child in &network.nodes {
            for (rank, &parent) in child.parents.iter().enumerate() {
                arcs.push(DbnArc {
                    from: named(&network.nodes[parent]),
                    to: named(child),
                    added: rank >= child.given,
                });
            }
        }
        let mut answers = Vec::new();
        for (index, validation) in lab.validations()?.iter().enumerate() {
            answers.push(Answer::of(lab, &lab.queries[index], &lab.answers[index], validation));
        }
        Ok(Self {
            runs: lab.traces().len(),
            variables,
            slices: network.slices.clone(),
            max_error: lab.model.slicing.error,
            arcs,
            inference: lab.method,
            answers,
        })
    }
}

impl Answer {
    fn of(lab: &DbnLab, query: &Query, answer: &dbn::Answer, validation: &Validation) -> Self {
        let mut states = Vec::new();
        for outcome in outcomes(&query.sizes(lab.traces().variables())) {
            let names = lab.names().outcome(query.ask.iter().map(|moment| moment.variable), &outcome);
            states.push(names.into_iter().map(String::from).collect());
        }
        let by = |method: Method| {
            if method == lab.method {
                Some(answer.probabilities.clone())
            } else {
                lab.model.probabilities(method, query)
            }
        };
        let tally = &validation.tally;
        Self {
            query: DbnQuery::of(lab.names(), query),
            probabilities: answer.probabilities.clone(),
            evidence_probability: answer.evidence,
            by_rates: by(Method::Rates),
            by_interpolation: by(Method::Interpolation),
            from_runs: (0..states.len()).map(|outcome| tally.share(outcome)).collect(),
            intervals: (0..states.len()).map(|outcome| tally.interval(outcome)).collect(),
            matching_runs: tally.matching,
            fallback_share: validation.fallback_share,
            uses_fallback: validation.uses_fallback(),
            states,
        }
    }
}

impl DbnQuery {
    pub(super) fn of(names: Names, query: &Query) -> Self {
        let mut named = Self { ask: Vec::new(), given: Vec::new() };
        for moment in &query.ask {
            named.ask.push(DbnMoment { variable: names.variable(moment.variable).into(), time: moment.time });
        }
        for &(moment, state) in &query.given {
            named.given.push(DbnEvidence {
                variable: names.variable(moment.variable).into(),
                time: moment.time,
                state: names.state(moment.variable, state).into(),
            });
        }
        named
    }
}
