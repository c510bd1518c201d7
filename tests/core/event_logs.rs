//! Event logs and survival data, as people save them.

use crate::{assert_near, codes_of, public, run_with};
use serde_json::{Value, json};

fn read(bytes: &[u8], mut problem: Value, queries: Value) -> blackbox_lab::Result<Value> {
    problem["kind"] = json!("table");
    problem["file"] = json!("log.csv");
    run_with(
        json!({"version": 2, "lab": "dbn", "problem": problem, "queries": queries}),
        &[("log.csv", bytes)],
    )
}

fn guessed(text: &str) -> Value {
    read(text.as_bytes(), json!({}), Value::Null).unwrap_or_else(|error| panic!("{error}"))
}

fn case(name: &str) -> Vec<u8> {
    public(&format!("../cases/traces/{name}"))
}

fn end(report: &Value) -> f64 {
    report["slices"].as_array().unwrap().last().unwrap().as_f64().unwrap()
}

/// A field's probability of a state at a time.
#[track_caller]
fn chance(bytes: &[u8], problem: Value, (variable, state, time): (&str, &str, f64), field: &str) -> f64 {
    let report = read(bytes, problem, json!([{"ask": [{"variable": variable, "time": time}]}])).unwrap();
    let answer = &report["answers"][0];
    let place = answer["states"].as_array().unwrap().iter().position(|own| own[0] == state);
    answer[field][place.unwrap_or_else(|| panic!("{}", answer["states"]))].as_f64().unwrap()
}

#[test]
#[ignore = "needs ../shared/cases"]
fn every_case_gives_its_right_probability() {
    for (name, asked, right) in [
        ("long-tail.csv", ("state", "open", 0.5), 0.55),
        ("long-tail.csv", ("state", "open", 5.0), 0.1),
        ("even-finish.csv", ("state", "busy", 0.5), 0.5),
        ("even-finish.csv", ("state", "busy", 5.0), 0.0),
        ("only-the-changed-column.csv", ("server", "down", 6.0), 1.0),
        ("only-the-changed-column.csv", ("queue", "2", 6.0), 1.0),
        ("plus-minus.csv", ("test", "-", 6.0), 0.5),
        ("quoted-na.csv", ("region", "NA", 6.0), 0.5),
        ("agents.csv", ("state", "I", 3.0), 0.25),
        ("date-and-time.csv", ("state", "up", 3600.0), 1.0),
        ("date-and-time.csv", ("state", "down", 6.0 * 3600.0), 1.0),
        ("date-and-time.csv", ("state", "repaired", 34.0 * 3600.0), 1.0),
        ("nanoseconds.csv", ("state", "b", 1.0), 1.0),
        ("pandas-timedelta.csv", ("state", "down", 5400.0), 1.0),
        ("minutes-seconds.csv", ("state", "b", 760.0), 1.0),
    ] {
        let found = chance(&case(name), json!({}), asked, "probabilities");
        assert!((found - right).abs() < 0.015, "{name}: {found} for {asked:?}");
    }
    for field in ["probabilities", "by_rates", "by_interpolation", "from_runs"] {
        assert_near(
            &[chance(
                &case("drop-outs.csv"),
                json!({"early_end": "observed"}),
                ("state", "dead", 1.0),
                field,
            )],
            &[0.63],
            0.03,
        );
    }
}

#[test]
#[ignore = "needs ../shared/cases"]
fn every_case_has_its_runs_and_states() {
    let report = |name: &str| {
        read(&case(name), json!({}), Value::Null).unwrap_or_else(|error| panic!("{name}: {error}"))
    };
    for (name, runs) in [
        ("case-id.csv", 10),
        ("r-write-table.txt", 2),
        ("two-key-runs.csv", 20),
        ("agents.csv", 40),
        ("hidden-sheet.xlsx", 2),
        ("calc.ods", 10),
    ] {
        assert_eq!(report(name)["runs"], runs, "{name}");
    }
    assert_eq!(report("two-key-runs.csv")["parameters"], json!([{"name": "scenario", "values": ["A", "B"]}]));
    assert_eq!(report("codes.csv")["variables"][0]["states"], json!(["038", "38", "250.1", "250.10"]));
    assert_eq!(codes_of(&report("spelling.csv")), ["similar-states"]);
    assert_eq!(end(&report("yyyymmdd.csv")), 2.0);
    assert!(end(&report("hours-past-24.xlsx")) > 86_400.0);
    assert_eq!(read(&case("stray-quote.csv"), json!({}), Value::Null).unwrap_err().line, Some(3));
    let [point, comma] = ["point", "comma"]
        .map(|mark| read(&case("three-decimals.xlsx"), json!({"decimal": mark}), Value::Null).unwrap());
    assert_eq!((&point["slices"], &point["variables"]), (&comma["slices"], &comma["variables"]));
}

#[test]
#[ignore = "needs ../shared/public"]
fn a_public_event_log_has_its_roles_guessed() {
    let report = read(&public("traces/vidigi_simmer_log.csv"), json!({}), Value::Null).unwrap();
    assert!(
        report["notes"].to_string().contains(r#"run \"entity_id\"; time \"time\"; states \"event\"."#),
        "{}",
        report["notes"]
    );
    assert!(codes_of(&report).contains(&"runs-start-late".into()));
}

#[test]
fn every_layout_of_survival_data_gives_kaplan_and_meiers_estimate() {
    // Of six subjects, one dies at 2 and one at 5. One is censored at 3, so 5/6 × 3/4 are alive at 6.
    let subjects = [(5, 1), (3, 0), (8, 0), (2, 1), (9, 0), (7, 0)];
    let layout = |header: &str, rows: &dyn Fn(usize, i32, i32) -> String| {
        let rows = subjects.iter().enumerate().map(|(id, &(time, died))| rows(id, time, died));
        format!("{header}\n{}\n", rows.collect::<Vec<_>>().join("\n"))
    };
    let word = |died: i32, censored: &'static str| if died == 1 { "dead" } else { censored };
    for (text, variable, dead) in [
        (layout("id,time,status", &|id, time, died| format!("{id},{time},{}", died + 1)), "status", "2"),
        (layout("id,time,status", &|id, time, died| format!("{id},{time},{died}")), "status", "1"),
        (
            layout("futime,outcome", &|_, time, died| format!("{time},{}", word(died, "alive"))),
            "outcome",
            "dead",
        ),
        (
            layout("id,tstart,tstop,death", &|id, time, died| format!("{id},0,1,0\n{id},1,{time},{died}")),
            "death",
            "1",
        ),
        (
            layout("id,start,stop,event", &|id, time, died| {
                format!("{id},1,{time},{}\n{id},0,1,censor", word(died, "censor"))
            }),
            "event",
            "dead",
        ),
        (
            layout("id,from,to,time", &|id, time, died| format!("{id},alive,{},{time}", word(died, "cens"))),
            "state",
            "dead",
        ),
        (
            layout("id,from,to,Tstart,Tstop,status", &|id, time, died| {
                format!("{id},1,2,0,{time},{died}\n{id},1,3,0,{time},0")
            }),
            "state",
            "2",
        ),
        (
            layout("id,from,to,state", &|id, time, died| {
                format!("{id},0,{time},alive{}", format!("\n{id},{time},{time},dead").repeat(died as usize))
            }),
            "state",
            "dead",
        ),
    ] {
        let found = chance(text.as_bytes(), json!({}), (variable, dead, 6.0), "from_runs");
        assert!((found - 0.375).abs() < 1e-12, "{found} in\n{text}");
    }
}

#[test]
fn the_usual_names_of_an_event_log_are_known() {
    for header in [
        "case:concept:name,concept:name,time:timestamp,org:resource",
        "Case ID,Activity,Complete Timestamp,Resource",
        "order_id,task,created_at,clerk",
    ] {
        let rows = "7,apply,2024-03-01 09:00:00+01:00,ann\n7,grant,2024-03-01 10:00:00+00:00,bo\n8,apply,2024-03-01 09:00:00 CET,bo\n8,deny,2024-03-01T08:30:00Z,ann\n";
        let report = guessed(&format!("{header}\n{rows}"));
        assert_eq!((&report["runs"], end(&report)), (&json!(2), 7200.0), "{header}");
        assert_eq!(
            report["variables"],
            json!([{"name": header.split(',').nth(1), "states": ["apply", "deny", "grant"]}])
        );
    }
}

#[test]
fn runs_with_no_usual_name_are_found_or_doubted() {
    let rows = |start: &dyn Fn(usize) -> usize| {
        (0..30)
            .map(|lot| format!("L{lot},{},raw\nL{lot},{},done\n", start(lot), start(lot) + 1 + lot % 3))
            .collect::<String>()
    };
    assert_eq!(guessed(&format!("lot,time,state\n{}", rows(&|_| 0)))["runs"], 30);
    let report = guessed(&format!("lot,time,state\n{}", rows(&|lot| 10 * lot)));
    assert!(
        report["warnings"].to_string().contains(r#"Column \"lot\" may name many"#),
        "{}",
        report["warnings"]
    );
}

#[test]
fn a_parameter_tells_runs_apart_and_must_be_fixed_within_them() {
    let text = "run,load,time,state\n1,2,0,up\n1,2,4,down\n1,5,0,up\n1,5,1,down\n2,2,0,up\n2,2,6,down\n2,5,0,up\n2,5,2,down\n";
    for problem in [
        json!({}),
        json!({"run": ["load", "run"]}),
        json!({"run": ["load", "run"], "parameters": "load"}),
        json!({"run": "run", "parameters": ["load"]}),
    ] {
        let queries = json!([{"ask": [{"variable": "state", "time": 3}], "given": [{"parameter": "load", "value": 5}]}]);
        let report = read(text.as_bytes(), problem, queries).unwrap();
        assert_eq!((&report["runs"], &report["answers"][0]["from_runs"]), (&json!(4), &json!([1.0, 0.0])));
    }
    let error = read(
        b"run,load,time,state\n1,2,0,up\n1,3,4,down\n1,3,5,up\n",
        json!({"parameters": "load"}),
        Value::Null,
    )
    .unwrap_err();
    assert!(error.line == Some(3) && error.message.contains("fixed within a run"), "{error}");
}

#[test]
fn a_fixed_column_that_a_query_treats_as_a_variable_stays_one() {
    let text = b"run,time,state,kind\n1,0,up,a\n1,4,down,a\n2,0,up,b\n2,6,down,b\n";
    assert_eq!(chance(text, json!({}), ("kind", "a", 1.0), "from_runs"), 0.5);
}

#[test]
fn a_state_with_a_stray_full_stop_is_doubted() {
    assert_eq!(codes_of(&guessed("run,time,state\n1,0,open\n1,1,shut\n1,2,open.\n")), ["similar-states"]);
}

#[test]
fn accents_that_are_encoded_in_two_ways_are_doubted() {
    assert_eq!(
        codes_of(&guessed("run,time,state\n1,0,ferm\u{e9}\n1,1,ouvert\n1,2,ferme\u{301}\n")),
        ["similar-states"]
    );
    assert_eq!(codes_of(&guessed("run,time,state\n1,0,ferm\u{e9}\n1,1,ouvert\n1,2,ferme\n")), [""; 0]);
}

#[test]
fn a_complete_log_is_not_censored() {
    let activities = "case,activity,start,end\n1,ask,0,1\n1,pay,1,2\n2,ask,0,1\n2,pay,1,2\n2,refund,5,6\n";
    let moves = "run,time,from_state,to_state\n1,1,ask,pay\n2,1,ask,pay\n2,5,pay,refund\n";
    for (text, variable) in [(activities, "activity"), (moves, "state")] {
        assert_eq!(chance(text.as_bytes(), json!({}), (variable, "pay", 5.0), "from_runs"), 0.5, "{text}");
    }
}

#[test]
fn a_history_of_statuses_starts_each_ticket_at_its_first_row() {
    let text = b"ticket_id,changed_at,old_status,new_status\n1,2024-01-01 00:00,,open\n1,2024-01-01 02:00,open,shut\n\
        2,2024-03-01 00:00,,open\n2,2024-03-01 06:00,open,shut\n";
    assert_eq!(
        chance(text, json!({"align": true, "time_unit": "hours"}), ("state", "shut", 3.0), "from_runs"),
        0.5
    );
}

#[test]
fn the_customers_of_a_replication_are_runs_of_their_own() {
    let rows = (0..12).map(|run| {
        format!("{0},{1},{2},arrive\n{0},{3},{2},leave\n", run / 6, run % 6, run % 6, run % 6 + 2)
    });
    assert_eq!(
        guessed(&format!("rep,time,customer,event\n{}Total,9,,\n", rows.collect::<String>()))["runs"],
        12
    );
}

#[test]
fn subjects_with_an_unknown_code_are_not_one_run_in_silence() {
    let rows: String = (1..30).map(|id| format!("{id},{},{}\n", 1 + id * 7 % 13, 1 + id % 3)).collect();
    assert!(
        guessed(&format!("id,time,status\n{rows}"))["warnings"]
            .to_string()
            .contains("If each row is a subject")
    );
}
