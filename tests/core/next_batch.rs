//! The table of the next runs, and carrying on from a saved experiment.

use blackbox_lab::labs::{Batch, Session};
use blackbox_lab::methods::Stop;
use serde_json::{Value, json};

fn first_batch(variables: Value, constraints: Value) -> (Batch, Vec<Vec<f64>>) {
    let problem = json!({"kind": "external", "variables": variables, "constraints": constraints});
    let spec = json!({"lab": "optimize", "version": 2, "problem": problem, "initial": 40, "budget": 50});
    let mut session = Session::open(&spec).unwrap();
    (session.next_batch().unwrap().unwrap(), session.ask().unwrap())
}

fn decimals(text: &str) -> usize {
    text.split_once('.').map_or(0, |(_, decimals)| decimals.len())
}

#[test]
fn each_type_of_input_is_written_with_few_digits() {
    let variables = json!([
        {"name": "heat", "min": -20, "max": 50},
        {"name": "rate", "min": 1e-6, "max": 1, "scale": "log"},
        {"name": "cycles", "min": 2, "max": 8, "type": "integer"},
        {"name": "metal", "values": ["Pd", "Ni"]},
        {"name": "dose", "min": 0, "max": 10, "levels": 4},
        {"name": "held", "min": 1.23456, "max": 1.23456},
    ]);
    let (batch, exact) = first_batch(variables, json!([]));
    assert_eq!((batch.rows.len(), batch.wanted), (40, 40));
    for (row, exact) in batch.rows.iter().zip(exact) {
        assert!(decimals(&row.texts[0]) <= 1 && (row.x[0] - exact[0]).abs() <= 0.05, "{row:?}");
        assert!(
            format!("{:e}", row.x[1]).len() <= "1.23e-6".len() && (row.x[1] / exact[1] - 1.0).abs() < 0.08
        );
        assert_eq!(row.x[2..], exact[2..]);
        assert_eq!(row.texts[3], ["Pd", "Ni"][exact[3] as usize]);
        assert!(["0", "3.33", "6.67", "10"].contains(&row.texts[4].as_str()), "{row:?}");
        for axis in [0, 1, 2, 5] {
            assert_eq!(row.texts[axis].parse(), Ok(row.x[axis]));
        }
    }
}

#[test]
fn a_rounded_mixture_still_sums_to_one() {
    let variables = json!([
        {"name": "a", "min": 0, "max": 1},
        {"name": "b", "min": 0, "max": 1},
        {"name": "c", "min": 0, "max": 1},
        {"name": "trace", "min": 0, "max": 0.01},
    ]);
    let (batch, exact) = first_batch(variables, json!(["a + b + c + trace == 1", "a * b <= 0.1"]));
    for (row, exact) in batch.rows.iter().zip(exact) {
        assert!(row.texts.iter().all(|text| decimals(text) <= 4), "{row:?}");
        let parts = row.texts.iter().map(|text| (text.parse::<f64>().unwrap() * 1e4).round());
        assert_eq!(parts.sum::<f64>(), 1e4, "{row:?}");
        assert!(row.x[0] * row.x[1] <= 0.1 + 1e-15 && row.x.iter().all(|&value| value >= 0.0), "{row:?}");
        assert!((row.x[3] - exact[3]).abs() <= 1e-4 && (row.x[0] - exact[0]).abs() <= 0.03, "{row:?}");
    }
}

#[test]
fn without_noise_rounding_never_repeats_a_site() {
    let problem = json!({"kind": "external", "noisy": false});
    let spec = json!({"lab": "optimize", "problem": problem, "initial": 150, "budget": 160});
    let batch = Session::open(&spec).unwrap().next_batch().unwrap().unwrap();
    let mut sites: Vec<&str> = batch.rows.iter().map(|row| row.texts[0].as_str()).collect();
    sites.sort_unstable();
    sites.dedup();
    assert_eq!(sites.len(), 150);
}

#[test]
fn every_lab_that_asks_comes_to_an_end_on_rounded_rows() {
    let variables = json!([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1}]);
    let game = json!({"kind": "external", "variables": variables, "outputs": ["p", "q"], "noisy": false});
    let single = json!({"kind": "external", "variables": variables});
    for (spec, outputs) in [
        (json!({"lab": "gp", "problem": single, "sites": 6}), 1),
        (json!({"lab": "optimize", "problem": single, "initial": 4, "budget": 8, "points": 2}), 1),
        (json!({"lab": "nash", "problem": game, "levels": 7, "initial": 4, "budget": 7}), 2),
        (json!({"lab": "kriging-game", "problem": game, "sites": 7, "budget": 9, "grid": 11}), 2),
        (json!({"lab": "fictitious-play", "problem": single, "levels": 4, "iterations": 4}), 1),
    ] {
        let mut session = Session::open(&spec).unwrap();
        let mut batches = 0;
        loop {
            while session.step().unwrap().stop.is_none() {}
            let Some(batch) = session.next_batch().unwrap() else { break };
            let costs = |x: &[f64]| [(x[0] - 0.3).abs() + x[1], x[0] - x[1]][..outputs].to_vec();
            let result = |x: &[f64]| json!({"x": x, "y": costs(x)});
            session.tell(&batch.rows.iter().map(|row| result(&row.x)).collect()).unwrap();
            batches += 1;
            assert!(batches < 40, "{spec}");
        }
        assert!(batches > 0 && session.progress().stop != Some(Stop::Waiting), "{spec}");
    }
}

#[test]
fn resuming_goes_to_the_saved_step_and_leaves_only_the_users_limit() {
    for (resume, end) in [(json!(false), 2), (json!(true), 5), (json!(3), 3)] {
        let spec = json!({"lab": "optimize", "initial": 4, "budget": 9, "steps": 2, "resume": resume});
        assert_eq!(crate::run(spec.clone())["step"], 2);
        let mut session = Session::open(&spec).unwrap();
        assert_eq!(session.resume().unwrap().step, if resume == false { 0 } else { 2 });
        while session.step().unwrap().stop.is_none() {}
        let report = session.report().unwrap();
        assert_eq!(report["step"], end);
        assert_eq!(crate::run(report["spec"].clone()), report);
    }
}
