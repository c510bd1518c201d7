//! The controls for the inside of `queries`, `slices`, `pinned` and `arcs`.

use super::DbnLab;
use crate::math::extent;
use crate::methods::dbn::{Arc, MAX_MOMENTS, Slicer};
use crate::spec::{Control, Listed, Setting, Slider};
use serde_json::{Value, json};

/// With more variables than this, the arcs are too many for check boxes.
const FEW_VARIABLES: usize = 3;

/// The controls that stand for the setting `whole`.
pub(super) fn controls(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    match whole.path.as_str() {
        "queries" => query_controls(lab, whole),
        "slices" => vec![slice_count(lab, whole)],
        "pinned" => pin_controls(lab, whole),
        "arcs" if lab.traces().variables().len() <= FEW_VARIABLES => vec![arc_boxes(lab, whole)],
        _ => Vec::new(),
    }
}

fn slice_count(lab: &DbnLab, whole: &Setting) -> Setting {
    let help = "They go where straight lines fit the probability curves best.";
    let (min, max) = Slicer::COUNT.in_spec().into_inner();
    let count =
        whole.part("count", "Slices", help, Control::Integer { min, max }, json!(lab.network().slices.len()));
    Setting { slider: Some(Slider { min: min as f64, max: 40.0, log: false }), ..count }
}

fn pin_controls(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    let mut parts = Vec::new();
    for (index, &time) in lab.spec.pinned.iter().enumerate() {
        parts.push(time_control(
            lab,
            whole,
            &index.to_string(),
            "Pinned time",
            "It is always a slice.",
            time,
        ));
    }
    parts.push(button(
        whole,
        "add",
        "Pin the query's times",
        "Makes them slices, where no interpolation is needed.",
    ));
    if !lab.spec.pinned.is_empty() {
        parts.push(button(whole, "clear", "Unpin all", "Frees every slice."));
    }
    parts
}

fn arc_boxes(lab: &DbnLab, whole: &Setting) -> Setting {
    let names = lab.names();
    let mut options = Vec::new();
    let mut chosen = Vec::new();
    for (index, arc) in offered_arcs(lab).iter().enumerate() {
        let next = if arc.lag == 1 { "next " } else { "" };
        let label = format!("{} → {next}{}", names.variable(arc.from), names.variable(arc.to));
        options.push(Listed::new(&index.to_string(), &label));
        if lab.model().models.structure.arcs.contains(arc) {
            chosen.push(index.to_string());
        }
    }
    whole.part(
        "chosen",
        "Your arcs",
        "These are in every slice.",
        Control::Several { options },
        json!(chosen),
    )
}

/// The arcs that have a check box: those from the previous slice, and then those within a slice.
pub(super) fn offered_arcs(lab: &DbnLab) -> Vec<Arc> {
    let count = lab.traces().variables().len();
    let mut arcs = Vec::new();
    for lag in [1, 0] {
        for from in 0..count {
            arcs.extend((0..count).filter(|&to| lag > 0 || to != from).map(|to| Arc { from, to, lag }));
        }
    }
    arcs
}

fn time_control(lab: &DbnLab, whole: &Setting, key: &str, label: &str, help: &str, time: f64) -> Setting {
    let (min, max) = lab.traces().horizon();
    let control = whole.part(key, label, help, Control::Number { min, max, list: false }, json!(time));
    let slider = lab.curves().early_scale().map(|min| Slider { min, max, log: true }).or(control.slider);
    Setting { slider, ..control }
}

/// For each parameter: a menu of its categories, or a switch and a slider.
fn scenario_controls(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    let mut parts = Vec::new();
    for (index, parameter) in lab.traces().parameters().iter().enumerate() {
        let value = lab.shown().scenario.iter().find(|(set, _)| *set == index).map(|&(_, value)| value);
        let key = |field: &str| format!("parameter.{index}.{field}");
        let help = "Otherwise it varies as it does among the runs.";
        parts.push(whole.part(
            &key("set"),
            &format!("Set {}", parameter.name),
            help,
            Control::Toggle,
            json!(value.is_some()),
        ));
        let Some(value) = value else { continue };
        let (min, max) = extent(parameter.values.iter().copied()).unwrap_or_default();
        parts.push(match parameter.categories.get(value as usize) {
            Some(category) => {
                let options = parameter.categories.iter().map(|name| Listed::new(name, name)).collect();
                whole.part(&key("value"), &parameter.name, "", Control::Choice { options }, json!(category))
            }
            None => {
                let help = "It may lie between the values that were simulated.";
                whole.part(
                    &key("value"),
                    &parameter.name,
                    help,
                    Control::Number { min, max, list: false },
                    json!(value),
                )
            }
        });
    }
    parts
}

fn button(whole: &Setting, key: &str, label: &str, help: &str) -> Setting {
    whole.part(key, label, help, Control::Button, Value::Null)
}

fn query_controls(lab: &DbnLab, whole: &Setting) -> Vec<Setting> {
    let query = lab.shown_query();
    let variables = lab.traces().variables();
    let names = lab.names();
    let listed = || variables.iter().map(|variable| Listed::new(&variable.name, &variable.name)).collect();
    let mut parts = Vec::new();
    if variables.len() > 1 {
        let asked = lab.query_variables().into_iter().map(|variable| names.variable(variable)).collect();
        let control = Control::Several { options: listed() };
        parts.push(whole.part(
            "ask.variables",
            "Ask about",
            "Several give their joint distribution.",
            control,
            asked,
        ));
    }
    parts.push(time_control(
        lab,
        whole,
        "ask.time",
        "Query time",
        "It may be before or after the evidence.",
        query.ask[0].time,
    ));
    for (index, moment) in query.ask.iter().enumerate().filter(|(_, moment)| moment.time != query.ask[0].time)
    {
        let label = format!("And {} at", names.variable(moment.variable));
        parts.push(time_control(
            lab,
            whole,
            &format!("ask.{index}"),
            &label,
            "A further time of the joint query.",
            moment.time,
        ));
    }
    for (index, &(moment, state)) in query.given.iter().enumerate() {
        let key = |field: &str| format!("given.{index}.{field}");
        let variable = &variables[moment.variable];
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
        parts.push(time_control(lab, whole, &key("time"), "Time of the evidence", "", moment.time));
    }
    parts.extend(scenario_controls(lab, whole));
    if query.ask.len() + query.given.len() < MAX_MOMENTS {
        parts.push(button(whole, "given.add", "Add evidence", "Condition on one more observation."));
    }
    if !query.given.is_empty() {
        parts.push(button(whole, "given.remove", "Remove evidence", "Drops the last observation."));
    }
    parts
}
