//! An experiment that is saved at any point, and opened again, carries on as if it had never been closed.

use blackbox_lab::labs::Session;
use blackbox_lab::spec::Files;
use serde_json::{Value, json};

const TABLE: &str = "a,n,first,second\n0,1,1.2,3.1\n0.5,2,0.3,1.2\n1,4,2.5,0.9\n0.2,3,1.1,0.1\n0.8,1,0.9,4.2\n\
    0.4,4,1.9,1.1\n0.9,3,0.7,0.2\n0.1,2,0.6,0.8\n";

fn open(spec: &Value) -> Session {
    let mut files = Files::default();
    files.add("runs.csv", TABLE.into());
    Session::open_with(spec, files).unwrap_or_else(|error| panic!("{error}\nin {spec}"))
}

/// The result of the run with this index. The third fails, and every seventh after it.
fn result(index: usize, x: &[f64], outputs: usize) -> Value {
    let noise = 0.01 * libm::sin(index as f64);
    let y = [x[0] - 0.2 * x[1], x[1] - 2.6 - x[0]].map(|miss| miss * miss + noise);
    json!([{"x": x, "y": if index % 7 == 2 { json!([null]) } else { json!(y[..outputs]) }}])
}

/// Tells one result at a time, from the run with index `first` to the end. Before each, `visit` gets the session, the
/// index and the rows that are wanted. It returns the last report.
fn carry_on(
    session: &mut Session,
    first: usize,
    mut visit: impl FnMut(&Session, usize, &[Vec<f64>]),
) -> Value {
    let outputs = session.outside_outputs().unwrap();
    for index in first.. {
        let rows = session.ask().unwrap();
        visit(session, index, &rows);
        let Some(x) = rows.first() else { break };
        session.tell(&result(index, x, outputs)).unwrap();
    }
    session.report().unwrap()
}

fn check(spec: &Value, least_runs: usize) {
    let mut asked = Vec::new();
    let mut saved = Vec::new();
    let last_report = carry_on(&mut open(spec), 0, |session, _, rows| {
        asked.push(rows.to_vec());
        saved.push([session.report().unwrap()["spec"].clone(), session.spec().into()]);
    });
    assert!(
        asked.len() > least_runs && last_report["stop"] != "waiting",
        "{} runs in {spec}",
        asked.len() - 1
    );

    for (index, [filled, changed]) in saved.iter().enumerate() {
        let same_rows = |_: &Session, at: usize, rows: &[Vec<f64>]| {
            assert_eq!(rows, asked[at], "run {at}, from {index} of {spec}")
        };
        assert_eq!(carry_on(&mut open(filled), index, same_rows), last_report, "from {index} of {spec}");

        // A result may come back before anything has been asked of the reopened session.
        let Some(x) = asked[index].first() else { continue };
        let mut session = open(changed);
        session.tell(&result(index, x, session.outside_outputs().unwrap())).unwrap();
        assert_eq!(session.ask().unwrap(), asked[index + 1], "told first, from {index} of {spec}");
        assert_eq!(
            session.report().unwrap()["spec"],
            saved[index + 1][0],
            "told first, from {index} of {spec}"
        );
    }
}

fn external(outputs: &[&str]) -> Value {
    let variables =
        json!([{"name": "a", "min": 0, "max": 1}, {"name": "n", "min": 1, "max": 4, "type": "integer"}]);
    json!({"kind": "external", "variables": variables, "outputs": outputs})
}

fn table(outputs: &[&str]) -> Value {
    json!({"kind": "table", "file": "runs.csv", "inputs": ["a", "n"], "outputs": outputs})
}

const ONE: &[&str] = &["first"];
const TWO: &[&str] = &["first", "second"];

#[test]
fn gp_carries_on() {
    check(&json!({"lab": "gp", "problem": external(ONE), "sites": 4, "repeats": 2}), 8);
}

#[test]
fn optimize_carries_on() {
    check(
        &json!({"lab": "optimize", "problem": external(ONE), "initial": 3, "points": 2, "repeats": 2, "budget": 13}),
        13,
    );
    check(&json!({"lab": "optimize", "version": 2, "problem": table(ONE), "points": 2, "budget": 14}), 6);
}

#[test]
fn nash_carries_on_with_each_criterion() {
    for criterion in ["probability", "sur"] {
        for (problem, initial, budget) in [(external(TWO), 3, 9), (table(TWO), 0, 14)] {
            let spec = json!({"lab": "nash", "criterion": criterion, "problem": problem, "levels": 5, "simulated": 12, "samples": 32, "points": 2, "initial": initial, "budget": budget});
            check(&spec, 6);
        }
    }
    for problem in [json!("external"), table(TWO)] {
        check(&json!({"lab": "nash", "criterion": "fixed-point", "problem": problem, "budget": 20}), 12);
    }
}

#[test]
fn kriging_game_carries_on() {
    for (problem, sites, budget) in [(external(TWO), 8, 22), (table(TWO), 0, 14)] {
        let spec = json!({"lab": "kriging-game", "problem": problem, "grid": 5, "sites": sites, "repeats": 2, "budget": budget});
        check(&spec, 6);
    }
}

#[test]
fn fictitious_play_carries_on() {
    for noisy in [false, true] {
        let mut problem = external(ONE);
        problem["noisy"] = json!(noisy);
        check(
            &json!({"lab": "fictitious-play", "problem": problem, "levels": 4, "iterations": 4, "polish": true}),
            8,
        );
    }
}

#[test]
fn rows_that_were_added_to_a_batch_are_still_pending_after_reopening() {
    let mut session = open(&json!({"lab": "optimize", "problem": external(ONE), "initial": 3, "budget": 12}));
    for index in 0..12 {
        if [1, 4, 5].contains(&index) {
            session.ask_more(2).unwrap();
        }
        let rows = session.ask().unwrap();
        let mut reopened = open(&session.spec().into());
        assert_eq!(reopened.ask().unwrap(), rows, "run {index}");
        for side in [&mut session, &mut reopened] {
            side.tell(&result(index, rows.last().unwrap(), 1)).unwrap();
        }
        assert_eq!(reopened.report().unwrap(), session.report().unwrap(), "run {index}");
    }
}

#[test]
fn a_result_that_is_told_under_a_limit_on_the_steps_joins_no_finished_batch() {
    let mut session = open(&json!({"lab": "optimize", "problem": external(ONE), "initial": 2, "points": 2}));
    for index in 0..6 {
        let rows = session.ask().unwrap();
        session.tell(&result(index, &rows[0], 1)).unwrap();
    }
    let mut spec = session.spec();
    spec.insert("steps".into(), json!(1));
    let mut rewound = open(&spec.into());
    for side in [&mut session, &mut rewound] {
        side.tell(&result(6, &[0.5, 2.0], 1)).unwrap();
    }
    assert_eq!(rewound.spec()["told"], session.spec()["told"]);
}
