//! Turns the names in `queries` and `arcs` into indices, and back. Without runs, only the shape is checked.

use crate::math::text::rounded;
use crate::methods::dbn::{Arc, Evidence, Moment, Query};
use crate::problem::Traces;
use crate::spec::{ANY, Form, Node};
use crate::{Error, Result};
use serde_json::{Value, json};

const MAX_QUERIES: usize = 10_000;
const MAX_ARCS: usize = 2000;

fn index_of<'a>(node: &Node, name: &str, known: impl Iterator<Item = &'a String>) -> Result<usize> {
    let known: Vec<&str> = known.map(String::as_str).collect();
    known
        .iter()
        .position(|other| *other == name)
        .ok_or_else(|| node.expected(format!("one of {}", known.join(", "))))
}

pub(super) fn variable(node: &Node, traces: Option<&Traces>) -> Result<usize> {
    let name = node.text()?;
    traces.map_or(Ok(0), |traces| index_of(node, name, traces.variables().iter().map(|known| &known.name)))
}

/// A number stands for its text.
pub(super) fn state(node: &Node, variable: usize, traces: Option<&Traces>) -> Result<usize> {
    let name =
        node.value.as_f64().map_or_else(|| node.text().map(String::from), |number| Ok(number.to_string()))?;
    let Some(states) = traces.map(|traces| &traces.variables()[variable].states) else { return Ok(0) };
    let by_value = |error| {
        name.parse().map_or(Err(error), |number: f64| index_of(node, &number.to_string(), states.iter()))
    };
    index_of(node, &name, states.iter()).or_else(by_value)
}

pub(super) fn time(node: &Node, traces: Option<&Traces>) -> Result<f64> {
    node.number(&traces.map_or(ANY, |traces| traces.horizon().0..=traces.horizon().1))
}

fn moment(form: &mut Form, traces: Option<&Traces>) -> Result<Moment> {
    let (name, when) = (form.take("variable"), form.take("time"));
    form.check_fields()?;
    Ok(Moment { variable: variable(&name, traces)?, time: time(&when, traces)? })
}

pub(super) fn queries(node: &Node, traces: Option<&Traces>) -> Result<Vec<Query>> {
    let evidence = |form: &mut Form| {
        let name = form.take("state");
        let moment = moment(form, traces)?;
        Ok((moment, state(&name, moment.variable, traces)?))
    };
    let query = |form: &mut Form| {
        let (ask, given) = (form.take("ask"), form.take("given"));
        form.check_fields()?;
        let given = given.optional(|given| given.list(|entry| entry.object(evidence)))?.unwrap_or_default();
        match ask.list(|entry| entry.object(|form| moment(form, traces)))? {
            none if none.is_empty() => Err(ask.expected("at least one variable with its time")),
            ask => Ok(Query { ask, given }),
        }
    };
    let checked = |entry: &Node| {
        let query = entry.object(query)?;
        let named = |error: Error| Error {
            code: error.code,
            ..entry.error(error.message.trim_start_matches("queries: "))
        };
        traces.map_or(Ok(()), |traces| query.check(traces)).map_err(named).map(|()| query)
    };
    match node.list(checked)? {
        queries if queries.len() > MAX_QUERIES => {
            Err(node.too_large(format!("the limit is {MAX_QUERIES} queries")))
        }
        queries => Ok(queries),
    }
}

pub(super) fn arcs(node: &Node, traces: Option<&Traces>) -> Result<Vec<Arc>> {
    let arc = |form: &mut Form| {
        let (from, to, lag) = (form.take("from"), form.take("to"), form.take("lag"));
        form.check_fields()?;
        let lag = lag.optional(|lag| lag.integer(&(0..=100)))?.unwrap_or(1);
        Ok(Arc { from: variable(&from, traces)?, to: variable(&to, traces)?, lag })
    };
    match node.list(|entry| entry.object(arc))? {
        arcs if arcs.len() > MAX_ARCS => Err(node.too_large(format!("the limit is {MAX_ARCS} arcs"))),
        arcs => Ok(arcs),
    }
}

/// Says indices in the runs' own names.
#[derive(Clone, Copy)]
pub(super) struct Names<'a>(pub &'a Traces);

impl<'a> Names<'a> {
    pub fn variable(self, variable: usize) -> &'a str {
        &self.0.variables()[variable].name
    }

    pub fn state(self, variable: usize, state: usize) -> &'a str {
        &self.0.variables()[variable].states[state]
    }

    /// With enough digits to tell a thousandth of the horizon.
    pub fn time(self, time: f64) -> String {
        let (start, end) = self.0.horizon();
        rounded(time, 4 + libm::log10(time.abs() / (end - start)).max(0.0) as usize)
    }

    /// As `blue and red at 5, red at 7`.
    pub fn moments(self, moments: &[Moment]) -> String {
        let group = |group: &[Moment]| {
            let names: Vec<&str> = group.iter().map(|moment| self.variable(moment.variable)).collect();
            format!("{} at {}", names.join(" and "), self.time(group[0].time))
        };
        moments.chunk_by(|a, b| a.time == b.time).map(group).collect::<Vec<_>>().join(", ")
    }

    pub fn evidence(self, given: &[Evidence]) -> String {
        let piece = |&(Moment { variable, time }, state): &Evidence| {
            format!("{} = {} at {}", self.variable(variable), self.state(variable, state), self.time(time))
        };
        given.iter().map(piece).collect::<Vec<_>>().join(" and ")
    }

    /// A state for each of `variables`.
    pub fn outcome(self, variables: impl IntoIterator<Item = usize>, states: &[usize]) -> Vec<&'a str> {
        variables.into_iter().zip(states).map(|(variable, &state)| self.state(variable, state)).collect()
    }

    pub fn query_json(self, query: &Query) -> Value {
        let moment = |at: &Moment| json!({"variable": self.variable(at.variable), "time": at.time});
        let evidence = |(at, state): &Evidence| {
            let mut entry = moment(at);
            entry["state"] = self.state(at.variable, *state).into();
            entry
        };
        let (ask, given): (Value, Value) =
            (query.ask.iter().map(moment).collect(), query.given.iter().map(evidence).collect());
        json!({"ask": ask, "given": given})
    }
}
