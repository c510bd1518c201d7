//! Steps, budgets, and results that are told.

use crate::{assert_near, numbers, run};
use blackbox_lab::labs::{Edit, Session};
use blackbox_lab::math::Stream;
use blackbox_lab::methods::Stop;
use serde_json::{Value, json};

fn external(fields: Value) -> Value {
    let mut spec = json!({"lab": "optimize", "problem": {"kind": "external", "variables": [{"name": "a", "min": -2, "max": 2}]}});
    spec.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    spec
}

fn results(rows: &[Vec<f64>]) -> Value {
    rows.iter().map(|x| json!({"x": x, "y": [(x[0] - 1.0) * (x[0] - 1.0)]})).collect()
}

#[test]
fn any_batch_shape_spends_the_budget_exactly() {
    let mut stream = Stream::new(1, "test");
    for _ in 0..25 {
        let (repeats, points, budget) = (1 + stream.below(10), 1 + stream.below(10), 1 + stream.below(40));
        let acquisition = ["ei", "ucb", "thompson"][stream.below(3)];
        let report = run(
            json!({"lab": "optimize", "repeats": repeats, "points": points, "budget": budget, "acquisition": acquisition}),
        );
        let runs: Vec<usize> =
            report["history"].as_array().unwrap().iter().map(|entry| numbers(&entry["y"]).len()).collect();
        assert_eq!(
            (runs.iter().sum::<usize>(), &report["evaluations"], &report["stop"]),
            (budget, &json!(budget), &json!("budget"))
        );
        assert_eq!(report["step"], budget.saturating_sub(5).div_ceil(repeats * points));
        assert!(runs.iter().take(5).all(|&count| count == 1));
    }
}

#[test]
fn a_run_cut_short_is_the_start_of_the_whole_run() {
    let spec = |steps| json!({"lab": "optimize", "repeats": 2, "points": 3, "steps": steps});
    let (short, whole) = (run(spec(json!(2))), run(spec(Value::Null)));
    assert_eq!((&short["stop"], &short["evaluations"]), (&json!("steps"), &json!(17)));
    assert_eq!(short["history"].as_array().unwrap()[..], whole["history"].as_array().unwrap()[..11]);
}

#[test]
fn told_results_replay_however_they_were_split_up() {
    let mut stream = Stream::new(2, "test");
    for _ in 0..8 {
        let mut session = Session::open(&external(json!({"points": 3, "repeats": 2, "budget": 21}))).unwrap();
        while session.progress().stop == Some(Stop::Waiting) {
            let rows = session.ask().unwrap();
            assert_eq!(session.ask().unwrap(), rows);
            let told = 1 + stream.below(rows.len());
            session.tell(&results(&rows[..told])).unwrap();
            assert!(told == rows.len() || session.ask().unwrap() == rows[told..]);
            let report = session.report().unwrap();
            assert_eq!(run(report["spec"].clone()), report);
        }
        let report = session.report().unwrap();
        assert_eq!((&report["stop"], &report["evaluations"]), (&json!("budget"), &json!(21)));
        assert_near(&numbers(&report["best"]["x"]), &[1.0], 0.05);
    }
}

#[test]
fn a_point_that_a_student_tells_takes_the_place_of_the_methods_own() {
    let mut session = Session::open(&json!({"lab": "optimize", "budget": 9})).unwrap();
    session.step().unwrap();
    session.tell(&json!([{"x": [0.123], "y": [-1]}])).unwrap();
    while session.step().unwrap().stop.is_none() {}
    let report = session.report().unwrap();
    assert_eq!(
        (&report["history"][6], &report["evaluations"]),
        (&json!({"x": [0.123], "y": [-1.0]}), &json!(9))
    );
    assert_eq!(run(report["spec"].clone()), report);
}

#[test]
fn no_told_result_is_lost_to_a_gap_in_the_steps_or_to_the_budget() {
    let told = json!([{"x": [0], "y": [1]}, {"x": [1], "y": [0, 0.1], "step": 700}, {"x": [2], "y": [1, null], "step": 9000}]);
    for budget in [2, 30] {
        let report = run(external(json!({"told": told, "budget": budget})));
        assert_eq!(report["evaluations"], 5);
        assert!(report["notes"].to_string().contains("1 run failed"));
        assert_eq!(report["notes"].to_string().contains("pass the budget by 3"), budget == 2);
    }
}

#[test]
fn points_get_a_next_batch_near_the_goal() {
    let (x, y): (Vec<f64>, Vec<f64>) =
        (0..9).map(|i| f64::from(i) * 10.0).map(|x| (x, -(x - 52.0) * (x - 52.0))).unzip();
    let report = run(
        json!({"lab": "optimize", "problem": {"kind": "points", "x": x, "y": y, "goal": "max"}, "points": 2, "repeats": 3}),
    );
    assert_eq!((&report["stop"], numbers(&report["next"]).len()), (&json!("waiting"), 6));
    assert_near(&numbers(&report["best"]["x"]), &[52.0], 1.0);
    assert_near(&numbers(&report["next"][0]), &[52.0], 8.0);
}

#[test]
fn editing_one_point_keeps_the_others() {
    for mut spec in [
        json!({"sites": 3}),
        json!({"problem": {"kind": "points", "x": [0, 0.4, 1], "y": [1, 2, 3], "noise_variance": 0.1}}),
    ] {
        let shown = |spec: &Value| {
            let figure = Session::open(spec).unwrap().figures().unwrap().remove(0);
            let runs = figure.layers.into_iter().find(|layer| layer.editable).unwrap();
            (runs.x.into_iter().zip(runs.y).collect::<Vec<_>>(), figure.x)
        };
        let (before, axis) = shown(&spec);
        for edit in [
            Edit::Add { x: 0.5, y: 9.0 },
            Edit::Move { index: 1, x: 0.25, y: -1.0 },
            Edit::Remove { index: 0 },
        ] {
            for (path, value) in Session::open(&spec).unwrap().edit("posterior", edit).unwrap() {
                *path.split('.').fold(&mut spec, |inner, key| &mut inner[key]) = value;
            }
        }
        assert_eq!(shown(&spec), (vec![(0.25, -1.0), before[2], (0.5, 9.0)], axis));
    }
}
