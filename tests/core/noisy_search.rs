//! The search under real noise, on problems whose optimum is known.

use crate::{codes_of, numbers, run};
use blackbox_lab::math::linspace;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// Least at (0.3, 0.7), where it is 0.
const BOWL: &str = "((a - 0.3)^2 + (b - 0.7)^2)";

fn bowl(x: &Value) -> f64 {
    let x = numbers(x);
    (x[0] - 0.3) * (x[0] - 0.3) + (x[1] - 0.7) * (x[1] - 0.7)
}

/// `F` in the formula stands for the bowl.
fn spec(formula: &str, budget: usize, seed: usize) -> Value {
    let variables = ["a", "b"].map(|name| json!({"name": name, "min": 0, "max": 1}));
    let problem = json!({"kind": "formula", "variables": variables, "outputs": formula.replace('F', BOWL)});
    json!({"version": 2, "lab": "optimize", "problem": problem, "budget": budget, "seed": seed})
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn the_floor_of_a_bowl_is_found_under_each_kind_of_noise() {
    for (formula, budget, limit) in [
        ("10^(6 * F) * (1 + 0.1 * normal())", 30, 0.002),
        ("F + 0.01 * normal() + bernoulli(0.08) * 3 * normal()", 35, 0.002),
        ("if(a + b > 1.25, 1e4, F + 0.01 * normal())", 30, 0.002),
        ("F + (0.005 + 0.3 * a^2) * normal()", 40, 0.006),
        ("bernoulli(0.95 - 0.9 * exp(-5 * F))", 50, 0.02),
    ] {
        let miss = median((0..5).map(|seed| bowl(&run(spec(formula, budget, seed))["best"]["x"])));
        assert!(miss < limit, "{formula}: {miss}");
    }
}

#[test]
fn the_interval_holds_the_value_at_the_selected_point() {
    let holds = |seed: &usize| {
        let best = &run(spec("sqrt(F) + 0.05 * normal()", 25, *seed))["best"];
        let ends = numbers(&best["interval"]);
        (ends[0]..=ends[1]).contains(&bowl(&best["x"]).sqrt())
    };
    let held = (0..30).filter(holds).count();
    assert!(held >= 26, "{held} of 30");
}

#[test]
fn a_negative_minimum_of_a_positive_output_is_doubted_in_version_1() {
    for seed in 0..5 {
        let mut spec = spec("10^(6 * F) * (1 + 0.1 * normal())", 30, seed);
        assert!(run(spec.clone())["best"]["interval"][0].as_f64().unwrap() > 0.0);
        spec["version"] = json!(1);
        assert!(run(spec)["warnings"].to_string().contains("model.transform"));
    }
}

#[test]
fn a_lone_excellent_run_is_run_again_and_then_believed_or_dismissed() {
    let x = linspace(0.0, 1.0, 21);
    let mut y: Vec<f64> = x.iter().map(|x| (x - 0.2) * (x - 0.2) + 0.01 * libm::sin(997.0 * x)).collect();
    y[15] = -2.0;
    let variables = [json!({"name": "x", "min": 0, "max": 1})];
    let report = |again: &[f64]| {
        let x = [x.clone(), vec![0.75; again.len()]].concat();
        let problem = json!({"kind": "points", "x": x, "y": ([&y, again].concat()), "variables": variables});
        run(json!({"version": 2, "lab": "optimize", "problem": problem}))
    };
    let first = report(&[]);
    assert_eq!(first["next"], json!([[0.75]]));
    assert!(codes_of(&first).contains(&"unconfirmed-run".into()));
    for (again, optimum) in [(-2.01, 0.75), (0.3, 0.2)] {
        let report = report(&[again]);
        assert!((numbers(&report["best"]["x"])[0] - optimum).abs() < 0.05, "{}", report["best"]);
        assert!(!codes_of(&report).contains(&"unconfirmed-run".into()));
    }
}

#[test]
fn without_a_signal_it_explores_and_says_so() {
    let is_warned =
        |seed: &usize| run(spec("normal()", 25, *seed))["warnings"].to_string().contains("is exploring");
    assert!((0..10).filter(is_warned).count() >= 7);
}

#[test]
fn the_choice_of_model_does_not_flicker_and_a_step_is_shown_again_as_it_was() {
    let formula = "10^(4 * F) * (1 + 0.1 * normal())";
    for seed in 0..2 {
        let whole = run(spec(formula, 30, seed));
        let mut choices = Vec::new();
        for steps in 0..=21 {
            let mut spec = spec(formula, 30, seed);
            spec["steps"] = json!(steps);
            let report = run(spec);
            assert_eq!(report["best"]["x"], whole["estimates"][steps]["x"]);
            choices.push(json!([report["model"]["transform"], report["model"]["noise"]]));
        }
        choices.dedup();
        assert!(choices.len() <= 3, "{choices:?}");
    }
}

#[test]
fn automatic_repeats_spend_each_batch_and_repeat_only_under_noise() {
    let repeats = |formula: &str, seed| {
        let mut spec = spec(formula, 48, seed);
        spec["initial"] = json!(12);
        spec["repeats"] = json!("auto");
        spec["batch"] = json!(12);
        let report = run(spec);
        let mut repeats = 0.0;
        assert_eq!(report["splits"].as_array().unwrap().len(), 3);
        for split in report["splits"].as_array().unwrap() {
            let parts = numbers(&json!([split["new_sites"], split["new_repeats"], split["old_repeats"]]));
            assert_eq!(parts.iter().sum::<f64>(), 12.0);
            repeats += parts[1] + parts[2];
        }
        let sites: BTreeSet<String> =
            report["history"].as_array().unwrap().iter().map(|site| site["x"].to_string()).collect();
        assert_eq!(sites.len() as f64, 48.0 - repeats);
        repeats
    };
    assert_eq!(repeats("F", 0), 0.0);
    let under_noise = median((0..3).map(|seed| repeats("F + 0.03 * normal()", seed)));
    assert!((3.0..30.0).contains(&under_noise), "{under_noise} of 36");
}

#[test]
fn a_batch_beside_fixed_repeats_is_not_ignored_in_silence() {
    let mut spec = spec("F", 12, 1);
    spec["batch"] = json!(4);
    assert!(codes_of(&run(spec)).contains(&"unused-setting".into()));
}

#[test]
fn a_recommendation_that_is_likely_feasible_is_so_under_noise() {
    let is_feasible = |seed: &usize| {
        let mut spec = spec("F", 25, *seed);
        spec["problem"]["outputs"] = json!([format!("{BOWL} + 0.01 * normal()"), "a - b + 0.05 * normal()"]);
        spec["problem"]["constraints"] = json!(["f2 >= 0"]);
        let x = numbers(&run(spec)["best"]["x"]);
        x[0] >= x[1]
    };
    assert!((0..20).filter(is_feasible).count() >= 18);
}

#[test]
fn a_limit_on_a_failure_rate_is_met_or_doubted() {
    for seed in 20..32 {
        let outputs = ["x + 0.05 * normal()", "bernoulli(0.02 + 0.3 * x)"];
        let problem =
            json!({"kind": "formula", "goal": "max", "outputs": outputs, "constraints": ["f2 <= 0.1"]});
        let report =
            run(json!({"version": 2, "lab": "optimize", "problem": problem, "budget": 20, "seed": seed}));
        let is_doubted = codes_of(&report).contains(&"not-known-feasible".into());
        assert!(is_doubted || numbers(&report["best"]["x"])[0] < 0.4, "{seed}: {}", report["best"]);
    }
}
