//! Searches over integers, categories, log scales and constraints.

use crate::{numbers, run};
use blackbox_lab::labs::{self, Session};
use blackbox_lab::math::Stream;
use serde_json::{Value, json};

fn search(variables: Value, outputs: Value, constraints: Value, rest: Value) -> Value {
    let mut spec = rest;
    (spec["version"], spec["lab"]) = (json!(2), json!("optimize"));
    for (key, value) in [
        ("kind", json!("formula")),
        ("variables", variables),
        ("outputs", outputs),
        ("constraints", constraints),
    ] {
        spec["problem"][key] = value;
    }
    spec
}

fn sites(report: &Value) -> Vec<Vec<f64>> {
    report["history"].as_array().unwrap().iter().map(|entry| numbers(&entry["x"])).collect()
}

pub type Check = Box<dyn Fn(f64) -> bool>;

/// A variable of a random type, with a test of its values that owes nothing to the search space.
pub fn random_variable(name: &str, stream: &mut Stream) -> (Value, Check) {
    let min = 1.0 + stream.below(4) as f64;
    let max = min + 1.0 + stream.below(12) as f64;
    let is_inside = move |x: f64| (min..=max).contains(&x);
    match stream.below(8) {
        0 => (json!({"name": name, "min": min, "max": max}), Box::new(is_inside)),
        1 => (
            json!({"name": name, "min": min, "max": max, "type": "integer"}),
            Box::new(move |x| is_inside(x) && x.fract() == 0.0),
        ),
        2 => (
            json!({"name": name, "min": 1e-4, "max": max, "scale": "log"}),
            Box::new(move |x| (1e-4..=max).contains(&x)),
        ),
        3 => (
            json!({"name": name, "min": 1, "max": 1000, "scale": "log", "type": "integer"}),
            Box::new(|x| (1.0..=1000.0).contains(&x) && x.fract() == 0.0),
        ),
        4 => (
            json!({"name": name, "min": min, "max": min + 2.0, "levels": 5}),
            Box::new(move |x| (0..5).any(|level| x == min + 0.5 * f64::from(level))),
        ),
        5 => (
            json!({"name": name, "values": [min, 16, 32.5]}),
            Box::new(move |x| [min, 16.0, 32.5].contains(&x)),
        ),
        6 => {
            (json!({"name": name, "values": ["Pd", "Ni", "Cu"]}), Box::new(|x| [0.0, 1.0, 2.0].contains(&x)))
        }
        _ => (json!({"name": name, "min": min, "max": min}), Box::new(move |x| x == min)),
    }
}

#[test]
fn no_proposal_or_recommendation_leaves_a_random_space() {
    for seed in 0..40 {
        let stream = &mut Stream::new(seed, "spaces");
        let (variables, checks): (Vec<Value>, Vec<Check>) =
            ["a", "b", "c"].into_iter().map(|name| random_variable(name, stream)).unzip();
        // The constraints pass through a point of the space, so they leave at least that one.
        let free = run(search(json!(variables), json!("a"), json!([]), json!({"seed": seed, "budget": 1})));
        let known = &sites(&free)[0];
        let total = known[0] + 2.0 * known[1];
        let product = known[1] * known[2];
        let (has_equality, has_inequality) = (seed % 2 == 1, seed % 4 >= 2);
        let constraints = [
            (has_equality, format!("a + 2 * b == {total:?}")),
            (has_inequality, format!("b * c <= {product:?}")),
        ];
        let constraints: Vec<&String> =
            constraints.iter().filter(|(is_used, _)| *is_used).map(|(_, text)| text).collect();
        let acquisition = ["ei", "ucb", "thompson"][stream.below(3)];
        let rest = json!({"seed": seed, "initial": 4, "budget": 10, "points": 1 + stream.below(3), "acquisition": acquisition, "problem": {"noise_sd": stream.below(2)}});
        let spec = search(json!(variables), json!("sin(a) + log(1 + b) - sqrt(c)"), json!(constraints), rest);
        let report = run(spec.clone());
        let estimates =
            report["estimates"].as_array().unwrap().iter().map(|estimate| numbers(&estimate["x"]));
        for x in sites(&report).into_iter().chain(estimates) {
            assert!(checks.iter().zip(&x).all(|(check, &value)| check(value)), "{x:?} in {spec}");
            assert!(!has_equality || (x[0] + 2.0 * x[1] - total).abs() < 1e-9, "{x:?} in {spec}");
            assert!(!has_inequality || x[1] * x[2] <= product * (1.0 + 1e-12), "{x:?} in {spec}");
        }
    }
}

#[test]
fn a_search_without_noise_runs_each_site_once_and_then_stops() {
    let variables = json!([{"name": "n", "min": 1, "max": 4, "type": "integer"}, {"name": "metal", "values": ["Pd", "Ni", "Cu"]}]);
    for acquisition in ["ei", "ucb", "thompson"] {
        let rest = json!({"budget": 40, "initial": 3, "points": 2, "acquisition": acquisition});
        let report = run(search(
            variables.clone(),
            json!("(n - 3)^2 + abs(metal - 1)"),
            json!("n + metal <= 5"),
            rest,
        ));
        let mut sites = sites(&report);
        sites.sort_by(|a, b| a.partial_cmp(b).unwrap());
        sites.dedup();
        assert_eq!(
            (&report["stop"], &report["evaluations"], sites.len()),
            (&json!("exhausted"), &json!(11), 11)
        );
        assert_eq!(report["best"]["inputs"], json!({"n": 3.0, "metal": "Ni"}));
    }
}

#[test]
fn the_order_of_categories_does_not_change_a_prediction() {
    let predict = |order: [usize; 3], model: &Value| {
        let x: Vec<_> = (0..12).map(|run| json!([run as f64 / 12.0, order[run % 3]])).collect();
        let y: Vec<_> = (0..12).map(|run| [1.0, 5.0, 2.0][run % 3] + libm::sin(run as f64 / 2.0)).collect();
        let variables = json!([{"min": 0, "max": 1}, {"values": ["a", "b", "c"]}]);
        let at = order.map(|category| json!([0.5, category]));
        numbers(
            &run(
                json!({"problem": {"kind": "points", "variables": variables, "x": x, "y": y}, "at": at, "model": model}),
            )["mean"],
        )
    };
    for model in [json!({}), json!({"product": true, "trend": "quadratic"})] {
        crate::assert_near(&predict([0, 1, 2], &model), &predict([2, 0, 1], &model), 1e-9);
    }
}

#[test]
fn a_log_scale_is_the_same_as_taking_the_logarithm_by_hand() {
    let regret = |variable: Value, formula: &str, seed: u32| {
        let rest = json!({"seed": seed, "budget": 30, "problem": {"noise_sd": 0.01}});
        run(search(json!([variable]), json!(formula), json!([]), rest))["best"]["true_value"]
            .as_f64()
            .unwrap()
    };
    for seed in 1..=3 {
        let scaled = regret(
            json!({"name": "rate", "min": 1e-6, "max": 1, "scale": "log"}),
            "(log10(rate) + 3.5)^2 / 10",
            seed,
        );
        let by_hand = regret(json!({"name": "power", "min": -6, "max": 0}), "(power + 3.5)^2 / 10", seed);
        assert!(scaled < 0.01 && (scaled - by_hand).abs() < 0.003, "{scaled} against {by_hand}");
    }
}

#[test]
fn a_constraint_on_an_output_is_learnt() {
    // The least of a + b with a·b ≥ 4 is 4, at (2, 2).
    let variables = json!([{"name": "a", "min": 0, "max": 5}, {"name": "b", "min": 0, "max": 5}]);
    for noise_sd in [0.0, 0.1] {
        let rest = json!({"budget": 35, "problem": {"noise_sd": noise_sd}});
        let report = run(search(variables.clone(), json!(["a * b", "a + b"]), json!("f1 >= 4"), rest));
        let x = numbers(&report["best"]["x"]);
        assert!(x[0] * x[1] >= 3.95 && x[0] + x[1] < 4.25, "{x:?}");
        assert!(noise_sd == 0.0 || report["best"]["probability_feasible"].as_f64().unwrap() >= 0.949);
        assert_eq!(report["warnings"], json!([]));
    }
    let impossible =
        run(search(variables, json!(["a * b", "a + b"]), json!("f1 >= 40"), json!({"budget": 15})));
    assert_eq!(impossible["warnings"][0]["code"], "not-known-feasible");
}

#[test]
fn the_recommendation_runs_even_if_the_model_would_go_on_into_failure() {
    for seed in 1..=6 {
        let rest = json!({"seed": seed, "budget": 25, "problem": {"noise_sd": 0.1}});
        let report = run(search(
            json!([{"name": "x", "min": 0, "max": 10}]),
            json!("x < 6 ? -x : sqrt(-1)"),
            json!([]),
            rest,
        ));
        assert!((5.0..6.0).contains(&report["best"]["x"][0].as_f64().unwrap()), "{}", report["best"]);
    }
}

#[test]
fn a_bad_variable_or_constraint_is_refused_with_its_cause() {
    for (variable, constraint, cause) in [
        (json!({"min": 0, "max": 1, "scale": "log"}), "", "must be above 0"),
        (json!({"min": 0.2, "max": 0.8, "type": "integer"}), "", "no whole number"),
        (json!({"values": ["a", "a"]}), "", "twice"),
        (json!({"values": ["a", 2]}), "", "values[1]: expected text"),
        (json!({"values": []}), "", "at least one value"),
        (json!({"values": [1, 2], "min": 0}), "", "takes no min"),
        (json!({"values": ["a", "b"], "scale": "log"}), "", "cannot have a log scale"),
        (json!({"min": 0, "max": 1}), "x + 1", "expected a comparison"),
        (json!({"min": 0, "max": 1}), "x <= uniform()", "random"),
        (json!({"min": 0, "max": 1}), "2 <= x <= 3", "no point was found that meets \"2 <= x <= 3\""),
        (json!({"min": 0, "max": 1}), "f == 2", "two inequalities"),
    ] {
        let message = labs::run(&search(json!([variable]), json!("x"), json!([constraint]), json!({})))
            .unwrap_err()
            .message;
        assert!(message.contains(cause), "{message}");
    }
}

fn outside(rest: Value) -> Session {
    let mut spec = rest;
    spec["lab"] = json!("optimize");
    spec["problem"] = json!({"kind": "external", "variables": [{"min": 0, "max": 1}, {"min": 0, "max": 9, "type": "integer"}]});
    Session::open(&spec).unwrap()
}

fn tell(session: &mut Session, rows: &[Vec<f64>]) {
    session
        .tell(&rows.iter().map(|x| json!({"x": x, "y": [(x[0] - 0.3).abs() + x[1] / 9.0]})).collect())
        .unwrap();
}

#[test]
fn further_rows_avoid_the_pending_ones_and_survive_saving() {
    let mut session = outside(json!({"initial": 4, "points": 2, "budget": 16}));
    let mut pending = session.ask().unwrap();
    pending.extend(session.ask_more(1).unwrap());
    while !pending.is_empty() {
        assert_eq!(session.ask().unwrap(), pending);
        tell(&mut session, &[pending.remove(0)]);
        let mut reopened = Session::open(&session.report().unwrap()["spec"]).unwrap();
        assert_eq!(reopened.ask().unwrap(), pending);
        let more = session.ask_more(1).unwrap();
        assert_eq!(reopened.ask_more(1).unwrap(), more);
        assert!(more.iter().all(|row| !pending.contains(row)));
        pending.extend(more);
    }
    assert_eq!(session.evaluations(), 16);
}

#[test]
fn a_told_standard_error_weighs_its_run() {
    let mut session = Session::open(&json!({"problem": "external", "sites": 0, "at": [0.5]})).unwrap();
    session
        .tell(&json!([{"x": [0.5], "y": [1, 11], "se": [0.01, 0.03]}, {"x": [0], "y": [0], "se": [0.01]}]))
        .unwrap();
    let report = session.report().unwrap();
    // The precision-weighted mean of 1 and 11 is 2.
    crate::assert_near(&numbers(&report["mean"]), &[2.0], 1e-2);
    assert_eq!(run(report["spec"].clone())["mean"], report["mean"]);
}

#[test]
fn version_2_keeps_most_of_a_small_budget_for_steps() {
    let initial = |version: usize| {
        let spec = json!({"version": version, "lab": "optimize", "problem": "hartmann6", "budget": 30});
        labs::describe(&spec).unwrap().filled["initial"].clone()
    };
    assert_eq!([initial(1), initial(2)], [30, 9]);
}

#[test]
fn any_equality_may_relate_discrete_inputs() {
    let variables = json!([{"name": "width", "min": 8, "max": 64, "type": "integer"},
        {"name": "heads", "min": 3, "max": 8, "type": "integer"}, {"name": "rate", "min": 0, "max": 1}]);
    let problem = json!({"kind": "formula", "variables": variables, "constraints": ["width % heads == 0"],
        "outputs": "(width - 31)^2 + heads + rate"});
    let report = run(json!({"version": 2, "lab": "optimize", "problem": problem, "budget": 12}));
    for site in report["history"].as_array().unwrap() {
        let x = numbers(&site["x"]);
        assert_eq!(x[0] % x[1], 0.0, "{x:?}");
    }
}

#[test]
fn the_answer_uses_a_batch_that_is_told_in_part() {
    let problem = json!({"kind": "external", "variables": [{"name": "x", "min": 0, "max": 1}]});
    let told: Vec<Value> = (0..9)
        .map(|index| f64::from(index) / 8.0)
        .map(|x| json!({"x": [x], "y": (x - 0.3) * (x - 0.3), "step": 0}))
        .collect();
    let report =
        run(json!({"version": 2, "lab": "optimize", "problem": problem, "initial": 10, "told": told}));
    assert_eq!(report["next"].as_array().unwrap().len(), 1);
    crate::assert_near(&numbers(&report["best"]["x"]), &[0.3], 0.06);
}
