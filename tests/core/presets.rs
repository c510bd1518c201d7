//! What must hold for every lab, checked on each of its presets.

use blackbox_lab::labs::{self, Session};
use serde_json::{Value, json};

fn presets() -> impl Iterator<Item = Value> {
    labs::ALL.iter().flat_map(|kind| {
        kind.presets.iter().map(|preset| {
            let mut spec: Value = serde_json::from_str(preset.spec).unwrap();
            (spec["lab"], spec["steps"]) = (json!(kind.name), json!(2));
            spec
        })
    })
}

fn finished(mut session: Session) -> Session {
    while session.step().unwrap().stop.is_none() {}
    session
}

#[test]
fn a_preset_holds_no_default_or_the_page_could_not_show_it_as_chosen() {
    for mut spec in presets() {
        spec.as_object_mut().unwrap().remove("steps");
        let kept = labs::describe(&spec).unwrap().changed;
        for key in spec.as_object().unwrap().keys().filter(|key| *key != "lab") {
            assert!(kept.contains_key(key), "{key} in {spec}");
        }
    }
}

#[test]
fn a_session_that_has_shown_other_specs_gives_what_a_fresh_one_does() {
    let mut used = Session::open(&json!({})).unwrap();
    // A preset that starts with "…" is the game before it at the paper's size, which the benchmark covers.
    let labels = labs::ALL.iter().flat_map(|kind| kind.presets).map(|preset| preset.label);
    for (spec, _) in presets().zip(labels).filter(|(_, label)| !label.starts_with('…')) {
        // A longer run first, so that this one is a rewind.
        for steps in [3, 2] {
            let mut longer = spec.clone();
            longer["steps"] = json!(steps);
            used.update(&longer).unwrap();
            used = finished(used);
        }
        let fresh = finished(Session::open(&spec).unwrap());
        assert_eq!(used.report().unwrap(), fresh.report().unwrap(), "{spec}");
        assert!(used.figures().unwrap() == fresh.figures().unwrap(), "{spec}");

        let view = fresh.view().unwrap();
        assert!(view.progress.steps == Some(0) || view.story.ends_with('.'), "{spec}");
        assert_eq!(used.view().unwrap().story, view.story);
        let filled = labs::describe(&spec).unwrap().filled;
        assert_eq!(labs::describe(&view.spec.into()).unwrap().filled.len(), filled.len());
        assert_eq!(labs::describe(&filled.clone().into()).unwrap().filled, filled);
        for setting in &view.settings {
            // Parts may read on as one sentence, with no help between them.
            let is_explained = setting.help.ends_with('.') || setting.is_part && setting.help.is_empty();
            assert!(is_explained && !setting.label.is_empty(), "{}", setting.path);
        }
        assert!(view.figures.iter().all(|figure| !figure.x.label.is_empty() && !figure.y.label.is_empty()));
    }
}

#[test]
fn the_short_spec_of_a_link_means_the_same_as_the_full_one() {
    for spec in presets().chain([
        json!({"lab": "optimize", "budget": 3}),
        json!({"lab": "optimize", "initial": 9, "budget": 30}),
    ]) {
        let reading = labs::describe(&spec).unwrap();
        assert_eq!(labs::describe(&reading.changed.into()).unwrap().filled, reading.filled);
    }
    let defaults =
        json!({"lab": "optimize", "seed": 1, "problem": {"kind": "forrester", "noise_sd": 0.5}, "beta": 2});
    assert_eq!(Value::from(labs::describe(&defaults).unwrap().changed), json!({"lab": "optimize"}));
}
