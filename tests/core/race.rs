//! Racing the algorithm, and the line that each step says.

use crate::{numbers, run};
use blackbox_lab::figure::Role;
use blackbox_lab::labs::{Edit, Session};
use blackbox_lab::math::text::{point, rounded};
use serde_json::{Value, json};

fn shown(spec: &Value) -> Session {
    let mut session = Session::open(spec).unwrap();
    while session.step().unwrap().stop.is_none() {}
    session
}

fn click(spec: &mut Value, x: &[f64]) {
    let edit = Edit::Add { x: x[0], y: x[x.len() - 1] };
    shown(spec).edit("", edit).unwrap().into_iter().for_each(|(key, value)| spec[key] = value);
}

fn shows(spec: &Value, role: Role) -> bool {
    let figures = shown(spec).figures().unwrap();
    figures.iter().flat_map(|figure| &figure.layers).any(|layer| layer.role == role && !layer.x.is_empty())
}

#[test]
fn copying_the_algorithm_is_a_draw_and_hiding_in_a_corner_loses() {
    for (lab, initial, corner) in [("optimize", 3, vec![0.0]), ("nash", 6, vec![10.0, 0.0])] {
        let alone = json!({"lab": lab, "initial": initial, "budget": 12});
        let mut copy = alone.clone();
        copy["race"] = json!(true);
        let mut idle = copy.clone();
        for entry in &run(alone)["history"].as_array().unwrap()[initial..] {
            assert_eq!(run(copy.clone())["stop"], "waiting");
            assert!(!shows(&copy, Role::Truth) && !shows(&copy, Role::Next));
            click(&mut copy, &numbers(&entry["x"]));
            click(&mut idle, &corner);
        }
        assert!(shows(&copy, Role::Truth));
        assert!(shown(&copy).view().unwrap().summary.starts_with("It is a draw."), "{lab}");
        assert!(shown(&idle).view().unwrap().summary.starts_with("The algorithm wins."), "{lab}");
    }
}

#[test]
fn a_choice_after_rewinding_replaces_the_later_ones() {
    let mut spec = json!({"lab": "optimize", "race": true, "repeats": 2});
    [0.1, 0.2, 0.3].iter().for_each(|&x| click(&mut spec, &[x]));
    spec["steps"] = json!(1);
    click(&mut spec, &[0.9]);
    let told: Vec<_> = spec["told"].as_array().unwrap().iter().map(|entry| numbers(&entry["x"])[0]).collect();
    assert_eq!(told, [0.1, 0.9]);
    assert!(shown(&spec).view().unwrap().story.starts_with("You ran x = 0.9 twice."));
}

#[test]
fn a_step_tells_its_own_run_and_what_the_model_before_it_foresaw() {
    let report = run(json!({"lab": "optimize", "steps": 3}));
    let history = report["history"].as_array().unwrap();
    let (last, before) = history.split_last().unwrap();
    let mut model = run(json!({"lab": "optimize", "steps": 2}))["model"].clone();
    model.as_object_mut().unwrap().retain(|key, _| key.ends_with("variance") || key == "length_scales");
    let foreseen = run(json!({"sites": 0, "told": before, "model": model, "at": [last["x"]]}));
    let story = shown(&report["spec"]).view().unwrap().story;
    let first = |value: &Value, digits| rounded(numbers(value)[0], digits);
    for part in [
        format!("It ran x = {},", point(&numbers(&last["x"]))),
        format!("predicted {} ± {},", first(&foreseen["mean"], 3), first(&foreseen["sd"], 2)),
        format!("gave {}.", first(&last["y"], 3)),
    ] {
        assert!(story.contains(&part), "{story} lacks {part}");
    }
}
