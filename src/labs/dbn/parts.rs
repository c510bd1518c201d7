//! The controls for the inside of `queries`, `slices`, `pinned` and `arcs`, and what they and the pointer
//! do to the spec.

use super::{DbnLab, names};
use crate::Result;
use crate::labs::{Edit, Patch};
use crate::math::arg_min;
use crate::methods::dbn::{Arc, MAX_MOMENTS, MAX_SLICES, Moment, Query, distinct};
use crate::spec::{Control, Listed, Node, Setting, Slider};
use serde_json::{Value, json};

/// With more variables than this, the arcs are too many for check boxes.
const FEW_VARIABLES: usize = 3;

pub(super) fn controls(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    match whole.path.as_str() {
        "queries" => question(lab, whole),
        "slices" => {
            let help = "They go where straight lines fit the curves best.";
            let count = whole.part(
                "count",
                "Slices",
                help,
                Control::Integer { min: 2, max: MAX_SLICES },
                json!(lab.model.cut.times.len()),
            );
            vec![Setting { slider: Some(Slider { min: 2.0, max: 40.0, log: false }), ..count }]
        }
        "pinned" => {
            let pin = |(index, &time): (usize, &f64)| {
                clock(lab, whole, &index.to_string(), "Pinned time", "It is always a slice.", time)
            };
            let mut parts: Vec<Setting> = lab.spec.pinned.iter().enumerate().map(pin).collect();
            parts.push(button(
                whole,
                "add",
                "Pin the question's times",
                "Makes them slices, where no interpolation is needed.",
            ));
            parts
                .extend((parts.len() > 1).then(|| button(whole, "clear", "Unpin all", "Frees every slice.")));
            parts
        }
        "arcs" if lab.traces().variables().len() <= FEW_VARIABLES => {
            let names = lab.names();
            let label = |arc: &Arc| {
                format!("{} → {}{}", names.variable(arc.from), ["", "next "][arc.lag], names.variable(arc.to))
            };
            let offered = offered_arcs(lab);
            let options =
                offered.iter().enumerate().map(|(index, arc)| Listed::new(&index.to_string(), &label(arc)));
            let chosen =
                (0..offered.len()).filter(|&index| lab.model.structure.arcs.contains(&offered[index]));
            let control = Control::Several { options: options.collect() };
            vec![whole.part(
                "chosen",
                "Your arcs",
                "These are in every slice.",
                control,
                chosen.map(|index| index.to_string()).collect(),
            )]
        }
        _ => Vec::new(),
    }
}

fn offered_arcs(lab: &DbnLab) -> Vec<Arc> {
    let count = lab.traces().variables().len();
    let all = (0..2 * count * count).map(|index| Arc {
        lag: 1 - index / (count * count),
        from: index / count % count,
        to: index % count,
    });
    all.filter(|arc| arc.lag > 0 || arc.from != arc.to).collect()
}

fn clock(lab: &DbnLab, whole: &Setting, key: &str, label: &str, help: &str, time: f64) -> Setting {
    let (min, max) = lab.traces().horizon();
    whole.part(key, label, help, Control::Number { min, max, list: false }, json!(time))
}

fn button(whole: &Setting, key: &str, label: &str, help: &str) -> Setting {
    whole.part(key, label, help, Control::Button, Value::Null)
}

fn question(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    let (query, variables, names) = (&lab.shown.0, lab.traces().variables(), lab.names());
    let listed = || variables.iter().map(|variable| Listed::new(&variable.name, &variable.name)).collect();
    let mut parts = Vec::new();
    if variables.len() > 1 {
        let asked = lab.sliding().into_iter().map(|variable| names.variable(variable)).collect();
        let control = Control::Several { options: listed() };
        parts.push(whole.part(
            "ask.variables",
            "Ask about",
            "Several give their joint distribution.",
            control,
            asked,
        ));
    }
    parts.push(clock(
        lab,
        whole,
        "ask.time",
        "Asked time",
        "It may be before or after the evidence.",
        query.ask[0].time,
    ));
    for (index, moment) in query.ask.iter().enumerate().filter(|(_, moment)| moment.time != query.ask[0].time)
    {
        let label = format!("And {} at", names.variable(moment.variable));
        parts.push(clock(
            lab,
            whole,
            &format!("ask.{index}"),
            &label,
            "A further time of the joint question.",
            moment.time,
        ));
    }
    for (index, &(moment, state)) in query.given.iter().enumerate() {
        let (key, variable) = (|field: &str| format!("given.{index}.{field}"), &variables[moment.variable]);
        if variables.len() > 1 {
            parts.push(whole.part(
                &key("variable"),
                "Suppose that",
                "",
                Control::Choice { options: listed() },
                json!(variable.name),
            ));
        }
        let label = format!("{}{} is", if variables.len() > 1 { "" } else { "Suppose " }, variable.name);
        let is_count = variable.states.len() > 2
            && (0..).zip(&variable.states).all(|(number, name)| name.parse() == Ok(number));
        parts.push(if is_count {
            whole.part(
                &key("state"),
                &label,
                "",
                Control::Integer { min: 0, max: variable.states.len() - 1 },
                json!(state),
            )
        } else {
            let options = variable.states.iter().map(|state| Listed::new(state, state)).collect();
            whole.part(&key("state"), &label, "", Control::Choice { options }, json!(variable.states[state]))
        });
        parts.push(clock(lab, whole, &key("time"), "at time", "", moment.time));
    }
    if query.ask.len() + query.given.len() < MAX_MOMENTS {
        parts.push(button(whole, "given.add", "Add evidence", "Suppose one more thing."));
    }
    if !query.given.is_empty() {
        parts.push(button(whole, "given.remove", "Remove evidence", "Drops the last piece."));
    }
    parts
}

pub(super) fn set(lab: &DbnLab, path: &str, value: &Node) -> Result<Patch> {
    let (keys, traces): (Vec<&str>, _) = (path.split('.').collect(), Some(lab.traces()));
    let mut pinned = lab.spec.pinned.clone();
    match keys[..] {
        ["slices", _] => return Ok(vec![("slices", value.value.clone()), ("target_error", Value::Null)]),
        ["queries", ..] => {
            let mut queries = lab.queries.clone();
            queries.resize(queries.len().max(1), lab.shown.0.clone());
            revise(lab, &mut queries[lab.spec.shown_query], &keys[1..], value)?;
            return Ok(vec![(
                "queries",
                queries.iter().map(|query| lab.names().query_json(query)).collect(),
            )]);
        }
        ["arcs", _] => {
            let (offered, names) = (offered_arcs(lab), lab.names());
            let chosen = value
                .list(|index| Ok(index.text()?.parse().ok().and_then(|index: usize| offered.get(index))))?;
            let kept = lab.model.structure.arcs.iter().filter(|arc| !offered.contains(arc));
            let entry = |arc: &Arc| json!({"from": names.variable(arc.from), "to": names.variable(arc.to), "lag": arc.lag});
            return Ok(vec![("arcs", chosen.into_iter().flatten().chain(kept).map(entry).collect())]);
        }
        ["pinned", "clear"] => pinned.clear(),
        ["pinned", "add"] => {
            let moments = lab.shown.0.ask.iter().chain(lab.shown.0.given.iter().map(|given| &given.0));
            pinned = distinct(pinned.into_iter().chain(moments.map(|moment| moment.time)));
        }
        [.., index] => {
            if let Some(pin) = entry(&mut pinned, index) {
                *pin = names::time(value, traces)?;
            }
        }
        [] => {}
    }
    Ok(vec![("pinned", json!(pinned))])
}

/// The page may be a moment behind the lab, so the entry that a control stands for may have gone.
fn entry<'a, T>(list: &'a mut [T], index: &str) -> Option<&'a mut T> {
    list.get_mut(index.parse::<usize>().ok()?)
}

fn revise(lab: &DbnLab, query: &mut Query, keys: &[&str], value: &Node) -> Result<()> {
    let (traces, first) = (Some(lab.traces()), query.ask[0].time);
    // New evidence starts in its likeliest state, which cannot be impossible.
    let likeliest = |moment: Moment, others: &[_]| -> Result<_> {
        let answer = lab.inference().answer(&Query::at(&[moment.variable], moment.time, others))?;
        Ok((
            moment,
            answer.and_then(|answer| arg_min(answer.probabilities.iter().map(|share| -share))).unwrap_or(0),
        ))
    };
    match *keys {
        ["ask", "variables"] => {
            let chosen =
                value.list(|name| Ok(Moment { variable: names::variable(name, traces)?, time: first }))?;
            if chosen.is_empty() {
                return Err(value.expected("at least one variable"));
            }
            query.ask = chosen
                .into_iter()
                .chain(query.ask.iter().copied().filter(|moment| moment.time != first))
                .collect();
        }
        ["ask", "time"] => {
            let time = names::time(value, traces)?;
            query.ask.iter_mut().filter(|moment| moment.time == first).for_each(|moment| moment.time = time);
        }
        ["ask", index] => {
            let time = names::time(value, traces)?;
            entry(&mut query.ask, index).into_iter().for_each(|moment| moment.time = time);
        }
        ["given", "remove"] => drop(query.given.pop()),
        ["given", "add"] => {
            let (start, end) = lab.traces().horizon();
            let taken = distinct(query.given.iter().map(|given| given.0.time).chain([start, first, end]));
            let widest = arg_min(taken.windows(2).map(|pair| pair[0] - pair[1])).unwrap_or(0);
            let moment =
                Moment { variable: query.ask[0].variable, time: 0.5 * (taken[widest] + taken[widest + 1]) };
            query.given.push(likeliest(moment, &query.given)?);
        }
        ["given", index, field] => {
            let Some(index) = index.parse().ok().filter(|&index: &usize| index < query.given.len()) else {
                return Ok(());
            };
            let (moment, state) = query.given.remove(index);
            let revised = match field {
                "time" => (Moment { time: names::time(value, traces)?, ..moment }, state),
                "state" => (moment, names::state(value, moment.variable, traces)?),
                _ => likeliest(Moment { variable: names::variable(value, traces)?, ..moment }, &query.given)?,
            };
            query.given.insert(index, revised);
        }
        _ => {}
    }
    Ok(())
}

/// A slice stays between its neighbours, so that it keeps its index during a drag. Both ends stay put.
pub(super) fn edit(lab: &DbnLab, edit: Edit) -> Patch {
    let (mut times, mut pinned) = (lab.model.cut.times.clone(), lab.spec.pinned.clone());
    let inner = 1..times.len() - 1;
    match edit {
        Edit::Pick { index } => return vec![("view.node", json!(index))],
        Edit::Add { x, .. } => times = distinct(times.into_iter().chain([x])),
        Edit::Move { index, x, .. }
            if inner.contains(&index) && times[index - 1] < x && x < times[index + 1] =>
        {
            pinned.iter_mut().filter(|pin| **pin == times[index]).for_each(|pin| *pin = x);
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
