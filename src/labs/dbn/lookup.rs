//! Turns the names in `queries` and `arcs` into indices. Without runs, only the shape is checked.

use crate::math::extent;
use crate::methods::dbn::{Arc, Moment, Query, Scenario};
use crate::problem::Traces;
use crate::spec::{ANY, Form, Node};
use crate::{Error, Result};

const MAX_QUERIES: usize = 10_000;
const MAX_ARCS: usize = 2000;

/// A query, in a scenario.
#[derive(Clone)]
pub(super) struct Question {
    pub query: Query,
    pub scenario: Scenario,
}

fn index_of<'a>(node: &Node, name: &str, known: impl Iterator<Item = &'a String>) -> Result<usize> {
    let known: Vec<&str> = known.map(String::as_str).collect();
    known
        .iter()
        .position(|other| *other == name)
        .ok_or_else(|| node.expected(format!("one of {}", known.join(", "))))
}

/// The index of the variable that `node` names.
pub(super) fn variable(node: &Node, traces: Option<&Traces>) -> Result<usize> {
    let name = node.text()?;
    traces.map_or(Ok(0), |traces| index_of(node, name, traces.variables().iter().map(|known| &known.name)))
}

/// A number stands for its text.
pub(super) fn state_name(node: &Node) -> Result<String> {
    node.value.as_f64().map_or_else(|| node.text().map(String::from), |number| Ok(number.to_string()))
}

/// A parameter's value: the index of a category, or a number within the range of the runs.
pub(super) fn parameter_value(node: &Node, parameter: usize, traces: &Traces) -> Result<f64> {
    let parameter = &traces.parameters()[parameter];
    if parameter.categories.is_empty() {
        let (least, greatest) = extent(parameter.values.iter().copied()).unwrap_or_default();
        let written = node
            .value
            .as_str()
            .and_then(|text| text.parse().ok())
            .filter(|value| (least..=greatest).contains(value));
        return written.map_or_else(|| node.number(&(least..=greatest)), Ok);
    }
    index_of(node, &state_name(node)?, parameter.categories.iter()).map(|index| index as f64)
}

/// Adds an entry `{parameter, value}` to a scenario.
fn setting(form: &mut Form, traces: Option<&Traces>, scenario: &mut Scenario) -> Result<()> {
    let [name, value] = ["parameter", "value"].map(|key| form.take(key));
    form.check_fields()?;
    let text = name.text()?;
    let Some(traces) = traces else { return state_name(&value).map(drop) };
    if traces.parameters().is_empty() {
        return Err(name
            .error("these runs have no parameters. For a table, name their columns in problem.parameters"));
    }
    let parameter = index_of(&name, text, traces.parameters().iter().map(|known| &known.name))?;
    let place = scenario.partition_point(|&(other, _)| other < parameter);
    if scenario.get(place).is_some_and(|&(other, _)| other == parameter) {
        return Err(name.error("a query may set a parameter only once"));
    }
    scenario.insert(place, (parameter, parameter_value(&value, parameter, traces)?));
    Ok(())
}

/// The index of the state that `node` names. A number stands for its text, so 1, "1" and "1.0" are one state.
pub(super) fn state(node: &Node, variable: usize, traces: Option<&Traces>) -> Result<usize> {
    let name = state_name(node)?;
    let Some(states) = traces.map(|traces| &traces.variables()[variable].states) else { return Ok(0) };
    let by_value = |error| {
        name.parse().map_or(Err(error), |number: f64| index_of(node, &number.to_string(), states.iter()))
    };
    index_of(node, &name, states.iter()).or_else(by_value)
}

/// A time within the horizon.
pub(super) fn time(node: &Node, traces: Option<&Traces>) -> Result<f64> {
    node.number(&traces.map(Traces::horizon).map_or(ANY, |(start, end)| start..=end))
}

fn moment(form: &mut Form, traces: Option<&Traces>) -> Result<Moment> {
    let name = form.take("variable");
    let when = form.take("time");
    form.check_fields()?;
    Ok(Moment { variable: variable(&name, traces)?, time: time(&when, traces)? })
}

pub(super) fn queries(node: &Node, traces: Option<&Traces>) -> Result<Vec<Question>> {
    let evidence = |form: &mut Form| {
        let name = form.take("state");
        let moment = moment(form, traces)?;
        Ok((moment, state(&name, moment.variable, traces)?))
    };
    let query = |form: &mut Form| {
        let ask = form.take("ask");
        let given = form.take("given");
        form.check_fields()?;
        let mut scenario = Scenario::new();
        let mut entry = |entry: &Node| match entry.value.get("parameter") {
            Some(_) => entry.object(|form| setting(form, traces, &mut scenario)).map(|()| None),
            None => entry.object(evidence).map(Some),
        };
        let given = given.optional(|given| given.list(&mut entry))?.into_iter().flatten().flatten().collect();
        match ask.list(|entry| entry.object(|form| moment(form, traces)))? {
            none if none.is_empty() => Err(ask.expected("at least one variable with its time")),
            ask => Ok(Question { query: Query { ask, given }, scenario }),
        }
    };
    let checked = |entry: &Node| {
        let question = entry.object(query)?;
        let named = |error: Error| Error {
            code: error.code,
            ..entry.error(error.message.trim_start_matches("queries: "))
        };
        if let Some(traces) = traces {
            question.query.check(traces).map_err(named)?;
        }
        Ok(question)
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
        let [from, to, lag] = ["from", "to", "lag"].map(|key| form.take(key));
        form.check_fields()?;
        let lag = lag.optional(|lag| lag.integer(&Arc::LAG.in_spec()))?.unwrap_or(Arc::DEFAULT_LAG);
        Ok(Arc { from: variable(&from, traces)?, to: variable(&to, traces)?, lag })
    };
    match node.list(|entry| entry.object(arc))? {
        arcs if arcs.len() > MAX_ARCS => Err(node.too_large(format!("the limit is {MAX_ARCS} arcs"))),
        arcs => Ok(arcs),
    }
}
