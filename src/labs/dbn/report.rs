//! The report of the lab `dbn`.

use super::lookup::Question;
use super::names::Names;
use super::{DbnLab, FALLBACK_SHARE, comparison};
use crate::Result;
use crate::methods::dbn::{self, Method, distinct, outcomes};
use serde::Serialize;
use serde_json::{Value, json};

/// The fields that the lab `dbn` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DbnReport {
    /// How many runs the network was built from.
    runs: usize,
    variables: Vec<DbnVariable>,
    /// The columns that are fixed within each run.
    parameters: Vec<DbnParameter>,
    /// The states in which a run that ends is not censored.
    absorbing: Vec<String>,
    /// The times of the slices, in ascending order.
    slices: Vec<f64>,
    /// The ends of the intervals in which the rates are constant. `null` if there are no rates.
    rate_slices: Option<Vec<f64>>,
    /// The greatest distance between a probability curve and the straight lines through its slices.
    max_error: f64,
    arcs: Vec<DbnArc>,
    /// The method that gave each answer's `probabilities`.
    inference: Method,
    /// Each model's error on held-out runs: of these traces if the method was chosen by that, and with `compare` of each
    /// bundled simulator too.
    comparison: Vec<comparison::Contest>,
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

/// A parameter, with its distinct values.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnParameter {
    name: String,
    #[cfg_attr(test, ts(type = "number[] | string[]"))]
    values: Value,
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
    /// The relative frequencies among the matching runs, or Aalen and Johansen's estimate if runs are censored. Each is `null` if no run matches.
    from_runs: Vec<Option<f64>>,
    /// Wilson's 95% interval around each of those.
    intervals: Vec<Option<(f64, f64)>>,
    /// How many runs match the evidence and were observed at all the query's times.
    matching_runs: usize,
    /// False if the matching runs refute `probabilities`, and `null` if too few match to tell.
    agrees_with_runs: Option<bool>,
    /// The share of the answer that passes through a row of a table, or a joint state, that no run showed.
    fallback_share: f64,
    /// Whether that share is at least 0.1%.
    uses_fallback: bool,
}

/// A query, in the form that a spec gives it. Its parameters follow its evidence, and have only `parameter` and `value`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct DbnQuery {
    ask: Vec<DbnMoment>,
    #[cfg_attr(
        test,
        ts(
            type = "{ variable: string; time: number; state: string; parameter?: string; value?: number | string }[]"
        )
    )]
    given: Vec<Value>,
}

/// A variable at a query time.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DbnMoment {
    variable: String,
    time: f64,
}

impl DbnReport {
    pub(super) fn of(lab: &DbnLab) -> Result<Self> {
        let network = lab.network();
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
        for (index, &fallback_share) in lab.fallback_shares()?.iter().enumerate() {
            answers.push(Answer::of(lab, index, fallback_share));
        }
        let mut parameters = Vec::new();
        for parameter in lab.traces().parameters() {
            let numbers =
                parameter.categories.is_empty().then(|| json!(distinct(parameter.values.iter().copied())));
            parameters.push(DbnParameter {
                name: parameter.name.clone(),
                values: numbers.unwrap_or(json!(parameter.categories)),
            });
        }
        Ok(Self {
            runs: lab.traces().len(),
            variables,
            parameters,
            absorbing: lab
                .traces()
                .absorbing()
                .iter()
                .map(|&(variable, state)| lab.names().state(variable, state).into())
                .collect(),
            rate_slices: lab.model().models.rates().map(|rates| rates.slices().into()),
            comparison: comparison::all(lab)?,
            slices: network.slices.clone(),
            max_error: lab.model().error,
            arcs,
            inference: lab.method(),
            answers,
        })
    }
}

impl Answer {
    fn of(lab: &DbnLab, index: usize, fallback_share: f64) -> Self {
        let (question, answer, observed) =
            (&lab.questions[index], &lab.attempt.answers[index], &lab.observed[index]);
        let query = &question.query;
        let mut states = Vec::new();
        for outcome in outcomes(&query.sizes(lab.traces().variables())) {
            let names = lab.names().outcome(query.ask.iter().map(|moment| moment.variable), &outcome);
            states.push(names.into_iter().map(String::from).collect());
        }
        let by = |method: Method| {
            if method == lab.method() {
                Some(answer.probabilities.clone())
            } else {
                lab.model().probabilities(method, question)
            }
        };
        Self {
            query: DbnQuery::of(lab.names(), question),
            probabilities: answer.probabilities.clone(),
            evidence_probability: answer.evidence,
            by_rates: by(Method::Rates),
            by_interpolation: by(Method::Interpolation),
            from_runs: (0..states.len()).map(|outcome| observed.share(outcome)).collect(),
            intervals: (0..states.len()).map(|outcome| observed.interval(outcome)).collect(),
            matching_runs: observed.matching,
            agrees_with_runs: observed.agrees_with(&answer.probabilities),
            fallback_share,
            uses_fallback: fallback_share >= FALLBACK_SHARE,
            states,
        }
    }
}

impl DbnQuery {
    pub(super) fn of(names: Names, Question { query, scenario }: &Question) -> Self {
        let mut named = Self { ask: Vec::new(), given: Vec::new() };
        for moment in &query.ask {
            named.ask.push(DbnMoment { variable: names.variable(moment.variable).into(), time: moment.time });
        }
        for &(moment, state) in &query.given {
            let variable = moment.variable;
            named.given.push(json!({"variable": names.variable(variable), "time": moment.time, "state": names.state(variable, state)}));
        }
        for &(index, value) in scenario {
            let parameter = &names.traces.parameters()[index];
            let value =
                parameter.categories.get(value as usize).map_or(json!(value), |category| json!(category));
            named.given.push(json!({"parameter": parameter.name, "value": value}));
        }
        named
    }
}
