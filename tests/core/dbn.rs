//! The lab `dbn`, against the paper's tables and the closed form of the Poisson process.

use crate::{assert_near, fixture, numbers, run};
use blackbox_lab::Code;
use blackbox_lab::labs::{self, Edit, Session};
use blackbox_lab::methods::dbn::{
    Curves, Inference, JointTraces, Moment, Network, Query, Rates, Slicer, Structure, screen,
};
use blackbox_lab::problem::{Change, StateVariable, Traces};
use serde_json::{Value, json};

const PAPER: [f64; 13] = [0.0, 2.0, 2.53, 3.05, 3.65, 4.07, 4.76, 6.0, 8.0, 8.39, 8.91, 9.51, 10.0];

fn arrivals(time: f64, given: &[(f64, usize)]) -> Value {
    let evidence =
        |&(time, state): &(f64, usize)| json!({"variable": "arrivals", "time": time, "state": state});
    json!({"ask": [{"variable": "arrivals", "time": time}], "given": given.iter().map(evidence).collect::<Value>()})
}

#[test]
fn interpolation_gives_the_papers_tables_and_rates_the_closed_form() {
    let queries = [arrivals(8.5, &[(4.5, 1)]), arrivals(5.0, &[(4.5, 1)])];
    let reports: Vec<Value> = (1..=10)
        .map(|seed| run(json!({"lab": "dbn", "seed": seed, "slices": PAPER, "queries": queries})))
        .collect();
    let mean = |query: usize, field: &str| -> Vec<f64> {
        let sum = |state: usize| {
            reports.iter().map(|report| report["answers"][query][field][state].as_f64().unwrap()).sum::<f64>()
        };
        (0..8).map(|state| sum(state) / 10.0).collect()
    };
    assert_near(
        &mean(0, "by_interpolation"),
        &[0.001, 0.307, 0.350, 0.211, 0.088, 0.028, 0.003, 0.001],
        0.02,
    );
    assert_near(&mean(1, "by_interpolation"), &[0.0, 0.838, 0.127, 0.029, 0.005, 0.001, 0.001, 0.0], 0.02);
    for (query, name) in ["P(x(8.5)=j | x(4.5)=1)", "P(x(5)=j | x(4.5)=1)"].into_iter().enumerate() {
        let exact = numbers(&fixture("known-answers")["poisson"][name]);
        assert_near(&mean(query, "probabilities"), &exact[..8], 0.008);
        assert_near(&mean(query, "from_runs"), &exact[..8], 0.008);
    }
    for report in reports {
        assert_eq!((&report["inference"], &report["notes"]), (&json!("rates"), &json!([])));
        let ours = run(json!({"lab": "dbn", "seed": report["spec"]["seed"]}));
        assert!(ours["max_error"].as_f64() <= report["max_error"].as_f64());
    }
}

#[test]
fn a_target_error_and_pinned_times_are_kept() {
    let report = run(json!({"lab": "dbn", "target_error": 0.02, "pinned": [4.5, 7.123]}));
    let slices = numbers(&report["slices"]);
    assert!(report["max_error"].as_f64() <= Some(0.02) && slices.contains(&4.5) && slices.contains(&7.123));
    let fewer = run(json!({"lab": "dbn", "slices": slices.len() - 1, "pinned": [4.5, 7.123]}));
    assert!(fewer["max_error"].as_f64() > Some(0.02));
    assert_eq!(run(report["spec"].clone()), report);
}

#[test]
fn the_queue_ties_its_variables_and_a_fixed_repair_time_corrects_the_default() {
    for (is_fixed, method) in [(false, "rates"), (true, "durations")] {
        let report = run(json!({"lab": "dbn", "problem": {"kind": "queue", "fixed_repair": is_fixed}}));
        let arcs = report["arcs"].as_array().unwrap();
        assert!(
            arcs.iter().any(|arc| arc["added"] == true && arc["from"]["variable"] != arc["to"]["variable"])
        );
        assert_eq!(
            (
                &report["inference"],
                report["notes"].to_string().contains("refute the answer by interpolation")
            ),
            (&json!(method), is_fixed)
        );
        let answer = &report["answers"][0];
        assert_near(&numbers(&answer["probabilities"]), &numbers(&answer["from_runs"]), 0.05);
    }
}

#[test]
fn a_queue_that_never_breaks_settles_as_the_textbook_says() {
    let problem = json!({"kind": "queue", "breakdown_rate": 0, "arrival_rate": 3, "rush_rate": 3, "service_rate": 6, "capacity": 2});
    let report = run(
        json!({"lab": "dbn", "problem": problem, "queries": [{"ask": [{"variable": "customers", "time": 7}]}]}),
    );
    assert_near(&numbers(&report["answers"][0]["probabilities"]), &[4.0 / 7.0, 2.0 / 7.0, 1.0 / 7.0], 0.02);
}

#[test]
fn bad_queries_are_refused_by_name() {
    let asking = |query: Value| json!({ "queries": [query] });
    let unknown = json!({"ask": [{"variable": "arivals", "time": 1}]});
    let cycle = json!([{"from": "server", "to": "customers", "lag": 0}, {"from": "customers", "to": "server", "lag": 0}]);
    let deep: Value = (1..8).map(|lag| json!({"from": "arrivals", "to": "arrivals", "lag": lag})).collect();
    for (mut spec, code, words) in [
        (
            asking(arrivals(9.0, &[(1.0, 1)])),
            Code::ImpossibleEvidence,
            "given: arrivals = 1 at 1 is impossible",
        ),
        (
            asking(arrivals(9.0, &[(4.0, 2), (3.0, 1), (7.0, 1)])),
            Code::ImpossibleEvidence,
            ": arrivals = 2 at 4 and arrivals = 1 at 7 is",
        ),
        (asking(arrivals(9.0, &[(4.0, 2), (4.0, 1)])), Code::ImpossibleEvidence, "contradicts itself"),
        (asking(arrivals(11.0, &[])), Code::BadSpec, "ask[0].time: expected a number from 0 to 10"),
        (asking(arrivals(9.0, &[(4.0, 99)])), Code::BadSpec, "given[0].state: expected one of 0, 1, 2"),
        (asking(unknown), Code::BadSpec, "expected one of arrivals"),
        (asking(arrivals(9.0, &[(4.0, 1); 12])), Code::TooLarge, "queries[0]: ask and given may have 12"),
        (json!({"slices": [0, 12]}), Code::BadSpec, "slices[1]: expected a number from 0 to 10"),
        (json!({"slices": 3, "pinned": [1, 2]}), Code::BadSpec, "need 4 slices"),
        (json!({"problem": "queue", "arcs": cycle}), Code::BadSpec, "cycle among customers, server"),
        (json!({ "arcs": deep }), Code::TooLarge, "1000000 for one table"),
        (json!({"problem": {"rates": [0, 0, 0, 1e6]}}), Code::TooLarge, "limit of 250 states"),
    ] {
        for method in ["rates", "interpolation"] {
            (spec["lab"], spec["runs"], spec["inference"]) = (json!("dbn"), json!(500), json!(method));
            let error = labs::run(&spec).unwrap_err();
            assert!(error.code == code && error.message.contains(words), "{error}");
        }
    }
}

#[test]
fn one_run_and_runs_in_which_nothing_happens_still_give_an_answer() {
    let still = run(json!({"lab": "dbn", "problem": {"rates": [0, 0, 0, 0]}}));
    assert_eq!((&still["answers"][0]["probabilities"], &still["max_error"]), (&json!([1.0]), &json!(0.0)));
    let lone = &run(json!({"lab": "dbn", "runs": 1, "problem": "queue"}))["answers"][0];
    assert_near(&numbers(&lone["probabilities"]), &numbers(&lone["from_runs"]), 1e-12);
}

#[test]
fn the_controls_and_the_pointer_edit_the_spec() {
    let session = Session::open(&json!({"lab": "dbn", "runs": 500, "slices": [0, 3, 6, 10]})).unwrap();
    let set = |path, value: Value| session.set(path, &value).unwrap().remove(0).1;
    assert_eq!(set("queries.ask.time", json!(2.5))[0]["ask"][0]["time"], 2.5);
    assert_eq!(set("queries.given.0.state", json!(3))[0]["given"][0]["state"], "3");
    assert_eq!(set("queries.given.add", Value::Null)[0]["given"].as_array().unwrap().len(), 2);
    assert_eq!(set("pinned.add", Value::Null), json!([4.5, 8.5]));
    let edit = |edit| session.edit("curves", edit).unwrap().first().map(|change| numbers(&change.1));
    assert_eq!(edit(Edit::Move { index: 1, x: 4.0, y: 0.0 }), Some(vec![0.0, 4.0, 6.0, 10.0]));
    assert_eq!(edit(Edit::Move { index: 1, x: 7.0, y: 0.0 }), None);
    assert_eq!(edit(Edit::Remove { index: 2 }), Some(vec![0.0, 3.0, 10.0]));
}

/// Four runs from time 0 to 4, in each of which a lamp goes out.
fn lamps() -> Traces {
    let mut traces = Traces::new(vec![StateVariable::new("lamp", &["on", "off"])], (0.0, 4.0)).unwrap();
    for time in [0.5, 1.5, 2.5, 3.5] {
        traces.push(&[0], &[Change { time, variable: 0, state: 1 }]).unwrap();
    }
    traces
}

#[test]
fn both_models_refuse_a_variable_state_or_time_that_the_runs_lack() {
    let traces = lamps();
    let slices = [0.0, 2.0, 4.0];
    let network = Network::learn(&traces, &slices, &Structure::usual(1)).unwrap();
    let rates = Rates::estimate(&traces, &JointTraces::new(&traces).unwrap(), &slices, &[]).unwrap().unwrap();
    let at = |variable: usize, time: f64| Moment { variable, time };
    for model in [&network as &dyn Inference, &rates] {
        for evidence in [(at(1, 1.0), 0), (at(0, 1.0), 2), (at(0, 5.0), 0), (at(0, f64::NAN), 0)] {
            let query = Query::at(&[0], 3.0, &[evidence]);
            assert_eq!(model.answer(&query).unwrap_err().field.as_deref(), Some("queries"));
            assert!(model.leaning(&query).is_err());
            assert!(model.course(&[0], &[evidence], &[3.0]).is_err());
        }
        assert!(model.course(&[1], &[], &[3.0]).is_err());
        assert_eq!(model.course(&[0], &[], &[5.0]).unwrap_err().field.as_deref(), Some("times"));
    }
}

#[test]
fn slices_instants_and_outcomes_out_of_range_give_no_result() {
    let traces = lamps();
    let curves = Curves::new(&traces);
    for pin in [-1.0, 5.0, f64::NAN] {
        assert_eq!(Slicer::new(&curves, &[pin]).choose(5), None);
    }
    for count in [0, 1, 101] {
        assert_eq!(Slicer::new(&curves, &[]).choose(count), None);
    }
    assert!(curves.error(&[]).is_infinite() && curves.error(&[0.0, 2.0]).is_infinite());
    let refusal = Rates::estimate(&traces, &JointTraces::new(&traces).unwrap(), &[0.0, 4.0], &[5.0]).err();
    assert_eq!(refusal.unwrap().field.as_deref(), Some("instants"));
    let tally = screen(&traces, &Query::at(&[0], 1.0, &[]));
    assert_eq!((tally.share(1), tally.share(2), tally.interval(2)), (Some(0.25), None, None));
}

#[test]
fn a_program_may_ask_for_more_memory_than_a_spec_can() {
    let structure = Structure { memory: Some(9), ..Structure::usual(1) };
    assert!(Network::learn(&lamps(), &[0.0, 2.0, 4.0], &structure).is_ok());
    assert_eq!(labs::run(&json!({"lab": "dbn", "memory": 9})).unwrap_err().field.as_deref(), Some("memory"));
}
