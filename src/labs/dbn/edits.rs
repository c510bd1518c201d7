//! How the controls of `parts.rs`, and the pointer, change the spec.

use super::report::DbnQuery;
use super::{DbnLab, lookup, parts};
use crate::Result;
use crate::labs::{Edit, Patch};
use crate::math::arg_min;
use crate::methods::dbn::{Evidence, Moment, Query, Scenario, distinct};
use crate::spec::Node;
use serde_json::{Value, json};

/// The changes for a new value of the control at `path`.
pub(super) fn set(lab: &DbnLab, path: &str, value: &Node) -> Result<Patch> {
    let keys: Vec<&str> = path.split('.').collect();
    let mut pinned = lab.spec.pinned.clone();
    match keys[..] {
        ["slices", _] => return Ok(vec![("slices", value.value.clone()), ("target_error", Value::Null)]),
        ["queries", ..] => {
            let mut questions = lab.questions.clone();
            let shown = &mut questions[lab.spec.shown_query];
            match keys[1..] {
                ["parameter", index, field] => set_parameter(lab, &mut shown.scenario, index, field, value)?,
                _ => revise(lab, &mut shown.query, &keys[1..], value)?,
            }
            let named: Vec<DbnQuery> =
                questions.iter().map(|question| DbnQuery::of(lab.names(), question)).collect();
            return Ok(vec![("queries", json!(named))]);
        }
        ["arcs", _] => return Ok(vec![("arcs", chosen_arcs(lab, value)?)]),
        ["pinned", "clear"] => pinned.clear(),
        ["pinned", "add"] => {
            let times = lab.shown_query().moments().map(|moment| moment.time);
            pinned = distinct(pinned.into_iter().chain(times));
        }
        [.., index] => {
            if let Some(pin) = entry(&mut pinned, index) {
                *pin = lookup::time(value, Some(lab.traces()))?;
            }
        }
        [] => {}
    }
    Ok(vec![("pinned", json!(pinned))])
}

/// The arcs whose boxes are checked, and those of the spec that have no box.
fn chosen_arcs(lab: &DbnLab, checked: &Node) -> Result<Value> {
    let offered = parts::offered_arcs(lab);
    let chosen =
        checked.list(|index| Ok(index.text()?.parse().ok().and_then(|index: usize| offered.get(index))))?;
    let kept = lab.model().models.structure.arcs.iter().filter(|arc| !offered.contains(arc));
    let names = lab.names();
    let mut arcs = Vec::new();
    for arc in chosen.into_iter().flatten().chain(kept) {
        arcs.push(json!({"from": names.variable(arc.from), "to": names.variable(arc.to), "lag": arc.lag}));
    }
    Ok(arcs.into())
}

/// The page may be a moment behind the lab, so the entry that a control stands for may have gone.
fn entry<'a, T>(list: &'a mut [T], index: &str) -> Option<&'a mut T> {
    list.get_mut(index.parse::<usize>().ok()?)
}

/// Evidence that `moment` is in its likeliest state, which cannot be impossible.
fn likeliest_evidence(lab: &DbnLab, moment: Moment, given: &[Evidence]) -> Result<Evidence> {
    let answer = lab.inference(lab.method())?.answer(&Query::at(&[moment.variable], moment.time, given))?;
    let state =
        answer.and_then(|answer| arg_min(answer.probabilities.iter().map(|probability| -probability)));
    Ok((moment, state.unwrap_or(0)))
}

/// Gives a parameter a value, or switches it on or off. When it is switched on, it has the first run's value.
fn set_parameter(
    lab: &DbnLab,
    scenario: &mut Scenario,
    index: &str,
    field: &str,
    value: &Node,
) -> Result<()> {
    let parameters = lab.traces().parameters();
    let Some(index) = index.parse().ok().filter(|&index: &usize| index < parameters.len()) else {
        return Ok(());
    };
    scenario.retain(|&(other, _)| other != index);
    if field == "value" {
        scenario.push((index, lookup::parameter_value(value, index, lab.traces())?));
    } else if value.value == true {
        scenario.push((index, parameters[index].values[0]));
    }
    Ok(())
}

/// Sets the part of a query that `keys` name.
fn revise(lab: &DbnLab, query: &mut Query, keys: &[&str], value: &Node) -> Result<()> {
    let traces = Some(lab.traces());
    let query_time = query.ask[0].time;
    match *keys {
        ["ask", "variables"] => {
            let mut ask = value
                .list(|name| Ok(Moment { variable: lookup::variable(name, traces)?, time: query_time }))?;
            if ask.is_empty() {
                return Err(value.expected("at least one variable"));
            }
            ask.extend(query.ask.iter().filter(|moment| moment.time != query_time));
            query.ask = ask;
        }
        ["ask", "time"] => {
            let time = lookup::time(value, traces)?;
            for moment in query.ask.iter_mut().filter(|moment| moment.time == query_time) {
                moment.time = time;
            }
        }
        ["ask", index] => {
            let time = lookup::time(value, traces)?;
            if let Some(moment) = entry(&mut query.ask, index) {
                moment.time = time;
            }
        }
        ["given", "remove"] => drop(query.given.pop()),
        ["given", "add"] => {
            // New evidence goes in the middle of the longest stretch of time that has none.
            let (start, end) = lab.traces().horizon();
            let taken =
                distinct(query.given.iter().map(|(moment, _)| moment.time).chain([start, query_time, end]));
            let widest = arg_min(taken.windows(2).map(|pair| pair[0] - pair[1])).unwrap_or(0);
            let moment =
                Moment { variable: query.ask[0].variable, time: 0.5 * (taken[widest] + taken[widest + 1]) };
            query.given.push(likeliest_evidence(lab, moment, &query.given)?);
        }
        ["given", index, field] => {
            let Some(index) = index.parse().ok().filter(|&index: &usize| index < query.given.len()) else {
                return Ok(());
            };
            let (moment, state) = query.given.remove(index);
            let revised = match field {
                "time" => (Moment { time: lookup::time(value, traces)?, ..moment }, state),
                "state" => (moment, lookup::state(value, moment.variable, traces)?),
                _ => {
                    let variable = lookup::variable(value, traces)?;
                    likeliest_evidence(lab, Moment { variable, ..moment }, &query.given)?
                }
            };
            query.given.insert(index, revised);
        }
        _ => {}
    }
    Ok(())
}

/// The changes for a click or a drag in a figure. A slice stays between its neighbours, so that it keeps its
/// index during a drag. The first and last slices do not move.
pub(super) fn edit(lab: &DbnLab, edit: Edit) -> Patch {
    let mut times = lab.network().slices.clone();
    let mut pinned = lab.spec.pinned.clone();
    let inner = 1..times.len() - 1;
    match edit {
        Edit::Pick { index } => return vec![("view.node", json!(index))],
        Edit::Add { x, .. } => times = distinct(times.into_iter().chain([x])),
        Edit::Move { index, x, .. }
            if inner.contains(&index) && times[index - 1] < x && x < times[index + 1] =>
        {
            for pin in pinned.iter_mut().filter(|pin| **pin == times[index]) {
                *pin = x;
            }
            times[index] = x;
        }
        Edit::Remove { index } if inner.contains(&index) => {
            let time = times.remove(index);
            pinned.retain(|&pin| pin != time);
        }
        _ => return Patch::new(),
    }
    vec![("slices", json!(times)), ("pinned", json!(pinned)), ("target_error", Value::Null)]
}
