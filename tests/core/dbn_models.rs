//! The lab `dbn` off its testbeds: memory, long tails, censoring and scenarios, each against a closed form.

use crate::{assert_near, codes_of, numbers, run, run_with};
use blackbox_lab::labs::Session;
use blackbox_lab::math::elementary::{exp, ln};
use blackbox_lab::math::{Stream, normal};
use serde_json::{Value, json};
use std::fmt::Write;

/// A table with a `run` and a `time`, and then these columns. `rows` gives each run's times, with the rest of each row.
fn table(
    columns: &str,
    runs: usize,
    mut rows: impl FnMut(usize, &mut Stream) -> Vec<(f64, String)>,
) -> String {
    let mut text = format!("run,time,{columns}\n");
    for run in 0..runs {
        for (time, rest) in rows(run, &mut Stream::new(1, "test").at(run)) {
            writeln!(text, "{run},{time},{rest}").unwrap();
        }
    }
    text
}

fn ask(text: &str, problem: Value, mut spec: Value) -> Value {
    spec["lab"] = json!("dbn");
    spec["problem"] = problem;
    spec["problem"]["kind"] = json!("table");
    spec["problem"]["file"] = json!("runs.csv");
    run_with(spec, &[("runs.csv", text.as_bytes())]).unwrap_or_else(|error| panic!("{error}"))
}

fn query(time: f64, given: &[(f64, &str)]) -> Value {
    let given: Vec<Value> = given
        .iter()
        .map(|(time, state)| json!({"variable": "state", "time": time, "state": state}))
        .collect();
    json!({"ask": [{"variable": "state", "time": time}], "given": given})
}

/// Each answer's probability of a state, from one of its fields.
fn chances(report: &Value, field: &str, state: &str) -> Vec<f64> {
    let chance = |answer: &Value| {
        let place = answer["states"].as_array().unwrap().iter().position(|own| own[0] == state).unwrap();
        answer[field][place].as_f64().unwrap()
    };
    report["answers"].as_array().unwrap().iter().map(chance).collect()
}

/// A machine that goes up and down until time 20, and that started long before.
fn machine(stay: impl Fn(&mut Stream) -> f64) -> String {
    table("state", 3000, |_, stream| {
        let mut rows = Vec::new();
        let (mut time, mut is_up) = (-10.0 - 2.0 * stream.uniform(), true);
        while time < 20.0 {
            rows.push((time.max(0.0), if is_up { "up" } else { "down" }.to_string()));
            time += stay(stream);
            is_up = !is_up;
        }
        rows.push((20.0, rows[rows.len() - 1].1.clone()));
        rows
    })
}

/// Stays are uniform from 0.8 to 1.2. The machine is up again after an even number of changes, and the rest of the present
/// stay has the density P(stay > r).
fn still_up(lag: f64) -> f64 {
    let grid = |count: u32| (0..count).map(move |step| (f64::from(step) + 0.5) / f64::from(count));
    let mut sum = 0.0;
    for rest in grid(600).map(|share| 1.2 * share) {
        for second in grid(40).map(|share| rest + 0.8 + 0.4 * share) {
            let third_has_come = ((lag - second - 0.8) / 0.4).clamp(0.0, 1.0);
            let is_up = if lag < rest { 1.0 } else { f64::from(lag >= second) * (1.0 - third_has_come) };
            sum += is_up * ((1.2 - rest) / 0.4).min(1.0) * 1.2 / 600.0 / 40.0;
        }
    }
    sum
}

#[test]
fn a_machine_with_regular_stays_is_answered_by_durations_before_and_after_the_evidence() {
    let text = machine(|stream| 0.8 + 0.4 * stream.uniform());
    let lags = [0.25, 0.5, 1.0, 1.5, 2.0, -0.5, -1.0];
    let queries: Vec<Value> = lags.iter().map(|lag| query(10.0 + lag, &[(10.0, "up")])).collect();
    let truth = lags.map(|lag: f64| still_up(lag.abs()));
    for version in [1, 2] {
        let report = ask(&text, json!({}), json!({"version": version, "queries": queries}));
        assert_eq!((&report["inference"], &report["warnings"]), (&json!("durations"), &json!([])));
        assert_near(&chances(&report, "probabilities", "up"), &truth, 0.03);
        assert!(report["notes"].to_string().contains("The inference is durations, because"));
    }
    for inference in ["rates", "interpolation", "homogeneous"] {
        let report =
            ask(&text, json!({}), json!({"version": 2, "queries": [queries[2]], "inference": inference}));
        assert_eq!(report["answers"][0]["agrees_with_runs"], false, "{inference}");
        assert!(codes_of(&report).contains(&"refuted-by-runs".into()));
    }
}

#[test]
fn a_markov_machine_keeps_its_rates_and_they_meet_the_runs_at_the_slices() {
    let text = machine(Stream::exponential);
    let lags = [0.25, 1.0, 2.0];
    let report = ask(
        &text,
        json!({}),
        json!({"version": 2, "queries": lags.map(|lag| query(7.0 + lag, &[(7.0, "up")]))}),
    );
    assert_eq!(report["rate_slices"], json!([0.0, 20.0]));
    assert!(!report["notes"].to_string().contains("depends on the past"), "{}", report["notes"]);
    assert_near(&chances(&report, "by_rates", "up"), &lags.map(|lag| 0.5 + 0.5 * exp(-2.0 * lag)), 0.025);

    let at_slices: Vec<Value> = numbers(&report["slices"]).into_iter().map(|time| query(time, &[])).collect();
    let report = ask(&text, json!({}), json!({"version": 2, "queries": at_slices}));
    assert_near(&chances(&report, "by_rates", "up"), &chances(&report, "from_runs", "up"), 0.0025);
}

#[test]
fn a_fixed_repair_takes_its_time_however_the_queue_changes() {
    let server = |time: f64, state: &str| json!({"variable": "server", "time": time, "state": state});
    let at = |time: f64| json!({"ask": [{"variable": "server", "time": time}], "given": [server(3.4, "working"), server(3.5, "broken")]});
    let spec = json!({"version": 2, "lab": "dbn", "problem": {"kind": "queue", "fixed_repair": true}, "runs": 3000, "queries": [at(4.35), at(4.45)]});
    let report = run(spec.clone());
    // It broke between 3.4 and 3.5, at an almost even rate, and is mended one hour later.
    assert_near(&chances(&report, "probabilities", "broken"), &[1.0, 0.5], 0.05);
    assert_eq!(run(spec), report);
}

#[test]
fn waits_with_a_long_tail_are_right_over_four_decades() {
    let text = table("state", 3000, |run, _| {
        let wait = exp(3.0 * normal::quantile((run as f64 + 0.5) / 3000.0));
        vec![(0.0, "open".into()), (wait, "shut".into())]
    });
    let times = [0.01, 0.1, 1.0, 10.0, 100.0];
    let open = |time: f64| normal::cdf(-ln(time) / 3.0);
    let queries =
        [times.map(|time| query(time, &[])), times.map(|time| query(4.0 * time, &[(time, "open")]))].concat();
    let truth = [times.map(open), times.map(|time| open(4.0 * time) / open(time))].concat();
    for (version, inference) in [(1, None), (2, None), (2, Some("rates")), (2, Some("durations"))] {
        let report =
            ask(&text, json!({}), json!({"version": version, "inference": inference, "queries": queries}));
        assert_near(
            &chances(&report, "probabilities", "open"),
            &truth,
            if version == 1 { 0.06 } else { 0.03 },
        );
    }
}

#[test]
fn a_duration_in_whole_steps_stays_whole() {
    let text = table("state", 600, |_, stream| {
        let infected = (8.0 * stream.exponential()).ceil();
        let state = |time: f64| {
            if time < infected {
                "S"
            } else if time < infected + 3.0 {
                "I"
            } else {
                "R"
            }
        };
        (0..=20).map(|time| (f64::from(time), state(f64::from(time)).into())).collect()
    });
    let queries = [7.0, 7.9, 8.0].map(|time| query(time, &[(4.0, "S"), (5.0, "I")]));
    let report = ask(&text, json!({}), json!({"version": 2, "inference": "durations", "queries": queries}));
    assert_eq!(chances(&report, "probabilities", "I"), [1.0, 1.0, 0.0]);
}

#[test]
fn variables_that_change_together_do_so_in_durations_too() {
    let text = table("door,light", 500, |_, stream| {
        let time = stream.exponential().min(3.0);
        vec![(0.0, "shut,off".into()), (time, "open,on".into())]
    });
    let both = json!({"ask": [{"variable": "door", "time": 1}, {"variable": "light", "time": 1}]});
    let report = ask(&text, json!({}), json!({"version": 2, "inference": "durations", "queries": [both]}));
    let [open_off, open_on, shut_off, shut_on] = numbers(&report["answers"][0]["probabilities"])[..] else {
        panic!()
    };
    assert_eq!([open_off, shut_on], [0.0; 2]);
    assert_near(&[open_on, shut_off], &[1.0 - exp(-1.0), exp(-1.0)], 0.05);
}

#[test]
fn the_runs_own_estimate_is_aalen_and_johansens() {
    // At 1, one of five falls ill. At 3, one of the three who are still seen well dies. At 4 the ill one dies.
    let text = "run,time,state\n1,0,well\n1,1,ill\n1,4,dead\n2,0,well\n2,2,well\n3,0,well\n3,3,dead\n4,0,well\n4,5,well\n5,0,well\n5,3.5,well\n";
    let report =
        ask(text, json!({"early_end": "observed"}), json!({"queries": [query(3.0, &[]), query(4.5, &[])]}));
    assert_eq!(report["absorbing"], json!(["dead"]));
    assert_near(&chances(&report, "from_runs", "dead"), &[0.8 / 3.0, 0.8 / 3.0 + 0.2], 1e-12);
    assert_near(&chances(&report, "from_runs", "well"), &[1.6 / 3.0; 2], 1e-12);
}

fn deaths(runs: usize, batch: usize) -> String {
    table("state", runs, |_, stream| {
        let stream = &mut stream.at(batch);
        let [death, leaving] = [(); 2].map(|()| stream.exponential());
        vec![
            (0.0, "alive".into()),
            (death.min(leaving), if death < leaving { "dead" } else { "alive" }.into()),
        ]
    })
}

#[test]
fn deaths_with_drop_outs_are_right_by_every_inference() {
    let text = deaths(3000, 0);
    let queries = [query(1.0, &[]), query(1.5, &[(0.5, "alive")])];
    for inference in ["auto", "rates", "durations", "interpolation"] {
        let report = ask(
            &text,
            json!({"early_end": "observed"}),
            json!({"version": 2, "inference": inference, "queries": queries}),
        );
        for field in ["probabilities", "from_runs"] {
            assert_near(&chances(&report, field, "dead"), &[1.0 - exp(-1.0); 2], 0.035);
        }
    }
    assert_eq!(codes_of(&ask(&text, json!({}), json!({"version": 2}))), ["runs-may-be-censored"]);
}

#[test]
fn the_interval_of_censored_runs_holds_as_often_as_it_says() {
    let holds = |batch: &usize| {
        let report = ask(
            &deaths(150, *batch),
            json!({"early_end": "observed"}),
            json!({"inference": "interpolation", "slices": 2, "queries": [query(1.0, &[])]}),
        );
        let ends = numbers(&report["answers"][0]["intervals"][0]);
        (ends[0]..=ends[1]).contains(&exp(-1.0))
    };
    let held = (0..150).filter(holds).count();
    assert!((139..150).contains(&held), "{held} of 150");
}

#[test]
fn a_rate_between_those_simulated_gives_its_poisson_distribution() {
    let text = table("rate,state", 3000, |run, stream| {
        let rate = [0.5, 1.0, 1.5][run % 3];
        let mut rows = vec![(0.0, format!("{rate},0"))];
        let mut time = stream.exponential() / rate;
        while time < 10.0 {
            rows.push((time, format!("{rate},{}", rows.len())));
            time += stream.exponential() / rate;
        }
        rows.push((10.0, rows[rows.len() - 1].1.clone()));
        rows
    });
    let asked = [(1.25, 1.0), (1.25, 10.0), (0.5, 4.0)];
    let queries = asked.map(|(rate, time)| json!({"ask": [{"variable": "state", "time": time}], "given": [{"parameter": "rate", "value": rate}]}));
    let report = ask(&text, json!({}), json!({"version": 2, "queries": queries}));
    assert_eq!(report["parameters"], json!([{"name": "rate", "values": [0.5, 1.0, 1.5]}]));
    for (answer, (rate, time)) in report["answers"].as_array().unwrap().iter().zip(asked) {
        let mut poisson = vec![exp(-rate * time)];
        (1..20).for_each(|count| poisson.push(poisson[count - 1] * rate * time / count as f64));
        for field in ["probabilities", "by_rates"] {
            assert_near(&numbers(&answer[field])[..20], &poisson, 0.03);
        }
        assert_eq!(answer["matching_runs"], if rate == 0.5 { 1000 } else { 0 });
    }
}

#[test]
fn a_fixed_duration_between_those_simulated_stays_fixed() {
    let given = json!([{"variable": "server", "time": 3.45, "state": "working"}, {"variable": "server", "time": 3.5, "state": "broken"},
        {"parameter": "repair_time", "value": 0.7}]);
    let queries =
        [4.05, 4.3].map(|time| json!({"ask": [{"variable": "server", "time": time}], "given": given}));
    let problem = json!({"kind": "queue", "fixed_repair": true, "other_repair_times": [0.5]});
    let spec = json!({"version": 2, "lab": "dbn", "problem": problem, "runs": 3000, "queries": queries});
    assert_near(&chances(&run(spec.clone()), "probabilities", "broken"), &[1.0, 0.03], 0.05);

    let session = Session::open(&spec).unwrap();
    let set =
        |path, value: Value| session.set(path, &value).map(|mut patch| patch.remove(0).1[0]["given"].clone());
    assert_eq!(
        set("queries.parameter.0.value", json!(0.9)).unwrap()[2],
        json!({"parameter": "repair_time", "value": 0.9})
    );
    assert_eq!(set("queries.parameter.0.set", json!(false)).unwrap().as_array().unwrap().len(), 2);
    assert!(set("queries.parameter.0.value", json!(2)).unwrap_err().message.contains("from 0.5 to 1"));
}

#[test]
fn few_slices_are_a_warning() {
    let spec = json!({"version": 2, "lab": "dbn", "slices": 3, "runs": 2000});
    assert!(codes_of(&run(spec)).contains(&"large-max-error".into()));
}

#[test]
fn constant_rates_win_only_where_the_rates_are_constant() {
    let report = run(json!({"version": 2, "lab": "dbn", "compare": true, "runs": 100}));
    let ratio = |row: usize, a: &str, b: &str| {
        report["comparison"][row][a].as_f64().unwrap() / report["comparison"][row][b].as_f64().unwrap()
    };
    assert!(
        ratio(1, "homogeneous", "rates") < 1.1 && ratio(2, "homogeneous", "rates") > 3.0,
        "{}",
        report["comparison"]
    );
    assert!(ratio(4, "rates", "durations") > 1.2, "{}", report["comparison"]);
}

/// The answer at each time, given a value of the parameter `p`, and the report's warnings.
fn in_scenario(
    text: &str,
    problem: Value,
    value: f64,
    times: &[f64],
    state: &str,
) -> (Vec<f64>, Vec<String>) {
    let query = |time| json!({"ask": [{"variable": "state", "time": time}], "given": [{"parameter": "p", "value": value}]});
    let report = ask(text, problem, json!({"queries": times.iter().map(query).collect::<Value>()}));
    (chances(&report, "probabilities", state), codes_of(&report))
}

#[test]
fn a_first_stay_is_stretched_between_the_values_simulated() {
    let text = table("p,state", 300, |run, _| {
        let length = [5.0, 10.0, 20.0][run % 3];
        [(0.0, "a"), (length, "b"), (30.0, "b")]
            .map(|(time, state)| {
                (time + 1e-3 * f64::min(time, 1.0) * (run % 7) as f64, format!("{length},{state}"))
            })
            .into()
    });
    assert_near(&in_scenario(&text, json!({}), 15.0, &[14.5, 15.5], "b").0, &[0.0, 1.0], 0.02);
}

#[test]
fn a_parameter_that_is_a_probability_is_interpolated_linearly() {
    for (values, asked) in [(&[0.1, 0.9][..], 0.5), (&[0.0, 0.5, 1.0], 0.75), (&[0.0, 1.0], 0.3)] {
        let text = table("p,state", 3000, |run, stream| {
            let chance = values[run % values.len()];
            let end = if stream.uniform() < chance { "win" } else { "lose" };
            vec![(0.0, format!("{chance},play")), (stream.exponential(), format!("{chance},{end}"))]
        });
        let right = [1.0, 5.0].map(|time: f64| asked * (1.0 - exp(-time)));
        assert_near(&in_scenario(&text, json!({}), asked, &[1.0, 5.0], "win").0, &right, 0.03);
    }
}

#[test]
fn an_answer_past_a_groups_follow_up_is_in_doubt() {
    let text = table("p,state", 1000, |run, stream| {
        let (death, end) = (5.0 * stream.exponential(), [3.0, 10.0][run % 2]);
        let state = if death < end { "dead" } else { "alive" };
        vec![(0.0, format!("{},alive", run % 2)), (death.min(end), format!("{},{state}", run % 2))]
    });
    let (alive, codes) = in_scenario(&text, json!({"early_end": "observed"}), 0.0, &[8.0], "alive");
    assert_near(&alive, &[exp(-1.6)], 0.06);
    assert_eq!(codes, ["past-follow-up"]);
}
