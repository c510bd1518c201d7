//! Equilibria that lie between the points of a grid or on a constraint, and the checks before a search stops.

use crate::{assert_near, codes_of, numbers, run};
use serde_json::{Value, json};

const CENTRE: [f64; 2] = [0.412, 0.587];

fn formulas(outputs: &[&str], goal: &str, side: (f64, f64)) -> Value {
    let variables: Vec<Value> = ["x", "y", "z"][..outputs.len()]
        .iter()
        .map(|name| json!({"name": name, "min": side.0, "max": side.1}))
        .collect();
    json!({"kind": "formula", "outputs": outputs, "variables": variables, "goal": goal})
}

fn saddle([a, b]: [f64; 2]) -> Value {
    let payoff = format!("(y - {b})^2 - (x - {a})^2 - 2 * (x - {a}) * (y - {b})");
    formulas(&[&payoff, &format!("0 - ({payoff})")], "max", (0.0, 1.0))
}

fn firms(constraints: &[&str]) -> Value {
    let mut problem = formulas(&["x * (9 - x - y)", "y * (12 - x - y)"], "max", (0.0, 10.0));
    problem["constraints"] = json!(constraints);
    problem
}

fn nash(problem: Value, settings: Value) -> Value {
    let mut spec = settings;
    spec["lab"] = "nash".into();
    spec["problem"] = problem;
    spec["version"] = spec.get("version").cloned().unwrap_or(2.into());
    run(spec)
}

#[track_caller]
fn assert_finds(report: &Value, expected: &[f64], tolerance: f64) {
    let equilibrium = &report["equilibrium"];
    assert_near(&numbers(&equilibrium["x"]), expected, tolerance);
    assert!(codes_of(report).is_empty(), "{}", report["warnings"]);
    let true_gain = numbers(&equilibrium["true_gains"]).into_iter().fold(0.0, f64::max);
    assert!(true_gain <= equilibrium["gain_bound"].as_f64().unwrap(), "{equilibrium}");
    assert_eq!(report["equilibria"][0]["x"], equilibrium["x"]);
}

#[test]
fn p1_and_a_moved_saddle_are_solved_off_the_grid() {
    for seed in 1..=3 {
        assert_finds(
            &nash("p1".into(), json!({"design": "continuous", "budget": 30, "seed": seed})),
            &[-3.786, 15.0],
            0.02,
        );
    }
    let report = nash(saddle(CENTRE), json!({"budget": 25}));
    assert_eq!(report["spec"]["design"], "continuous");
    assert_finds(&report, &CENTRE, 0.005);
    assert_finds(
        &nash(saddle(CENTRE), json!({"version": 1, "design": "continuous", "budget": 25})),
        &CENTRE,
        0.005,
    );
}

#[test]
fn a_contest_of_three_has_the_efforts_of_the_closed_form() {
    let costs = [1.0, 1.2, 1.5];
    let total = 2.0 / costs.iter().sum::<f64>();
    let problem = formulas(
        &["x / (x + y + z) - x", "y / (x + y + z) - 1.2 * y", "z / (x + y + z) - 1.5 * z"],
        "max",
        (0.01, 1.0),
    );
    assert_finds(
        &nash(problem, json!({"budget": 60})),
        &costs.map(|cost| total * (1.0 - cost * total)),
        0.005,
    );
}

#[test]
fn noisy_firms_come_near_their_equilibrium_and_the_bound_covers_the_rest() {
    let mut problem = firms(&[]);
    problem["noise_sd"] = 0.3.into();
    assert_finds(&nash(problem, json!({"budget": 50})), &[2.0, 5.0], 0.25);
}

#[test]
fn every_run_keeps_to_the_constraints_and_a_shared_one_gives_the_variational_equilibrium() {
    for (constraint, expected, is_shared) in
        [("x + y <= 5", [1.0, 4.0], true), ("y^2 <= 9", [3.0, 3.0], false)]
    {
        let report = nash(firms(&[constraint]), json!({"budget": 25}));
        assert_finds(&report, &expected, 0.01);
        assert_eq!(report["notes"].to_string().contains("variational"), is_shared);
        let on_grid = nash(firms(&[constraint]), json!({"design": "grid", "levels": 11, "budget": 30}));
        assert_eq!(numbers(&on_grid["equilibrium"]["true_gains"]), [0.0, 0.0]);
        for site in [&report, &on_grid].into_iter().flat_map(|report| report["history"].as_array().unwrap()) {
            let x = numbers(&site["x"]);
            assert!(if is_shared { x[0] + x[1] <= 5.0 + 1e-12 } else { x[1] <= 3.0 + 1e-12 }, "{x:?}");
        }
    }
}

#[test]
fn a_pursuit_has_no_pure_equilibrium_and_its_hider_mixes_the_two_ends() {
    let report = nash("no-equilibrium".into(), json!({"design": "continuous", "budget": 30}));
    assert_eq!((&report["equilibrium"], &report["equilibria"]), (&Value::Null, &json!([])));
    assert_near(&numbers(&report["strategy_values"][1]), &[0.0, 1.0], 1e-9);
    let mixed = &report["mixed_equilibria"][0];
    assert_near(&numbers(&mixed["strategies"][1]), &[0.5, 0.5], 0.02);
    assert_near(&numbers(&mixed["payoffs"]), &[0.25, -0.25], 0.01);
    assert!(mixed["gap"].as_f64().unwrap() < 1e-3);
    assert!(codes_of(&nash("no-equilibrium".into(), json!({}))).is_empty());
}

#[test]
fn a_grid_that_misses_the_equilibrium_says_so() {
    for version in [1, 2] {
        let report = nash(saddle(CENTRE), json!({"version": version, "design": "grid"}));
        assert_eq!(report["true_equilibria"], json!([]));
        assert_eq!(codes_of(&report), ["between-strategies"]);
        assert!(
            report["notes"].to_string().contains("on this grid") && !report["mixed_equilibria"][0].is_null()
        );
    }
    let coarse = nash("differential".into(), json!({"strategies": 5, "initial": 70, "budget": 72}));
    assert!(codes_of(&coarse).contains(&"between-strategies".into()));
}

#[test]
fn a_search_stops_only_after_it_has_run_a_deviation_of_each_player() {
    for settings in
        [json!({}), json!({"levels": 11}), json!({"levels": 11, "criterion": "sur", "version": 1})]
    {
        let mut settings = settings;
        settings["stop_early"] = true.into();
        let report = nash(firms(&[]), settings);
        assert_eq!(report["stop"], "converged");
        let x = numbers(&report["equilibrium"]["x"]);
        assert!(numbers(&report["equilibrium"]["true_gains"]).iter().all(|&gain| gain < 0.01));
        let sites: Vec<Vec<f64>> =
            report["history"].as_array().unwrap().iter().map(|site| numbers(&site["x"])).collect();
        for (own, other) in [(0, 1), (1, 0)] {
            assert!(
                sites
                    .iter()
                    .any(|site| (site[other] - x[other]).abs() < 0.2 && (site[own] - x[own]).abs() > 0.2)
            );
        }
    }
}

#[test]
fn the_baseline_leaves_a_wrong_valley_or_says_that_it_did_not_look() {
    let problem = formulas(&["0 - cos(12 * (x - 0.9)) + (x - 0.9)^2", "(y - x / 2)^2"], "min", (0.0, 1.0));
    let mut trapped = 0;
    for seed in 1..=6 {
        let report = nash(problem.clone(), json!({"criterion": "fixed-point", "seed": seed}));
        assert_eq!(report["stop"], "converged");
        assert_near(&numbers(&report["equilibrium"]["x"]), &[0.9, 0.45], 1e-3);
        let older = nash(problem.clone(), json!({"criterion": "fixed-point", "seed": seed, "version": 1}));
        assert_eq!(codes_of(&older), ["equilibrium-in-doubt"]);
        trapped += usize::from(numbers(&older["equilibrium"]["x"])[0] < 0.7);
    }
    assert!(trapped > 0);
}

#[test]
fn equilibria_lists_only_what_is_more_likely_than_not() {
    for design in ["grid", "continuous"] {
        let early = nash("two-equilibria".into(), json!({"design": design, "steps": 0}));
        assert!(early["equilibrium"]["probability"].as_f64().unwrap() < 0.5);
        assert_eq!(early["equilibria"], json!([]));
        let late = nash("two-equilibria".into(), json!({"design": design, "budget": 55}));
        let probabilities: Vec<f64> = late["equilibria"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["probability"].as_f64().unwrap())
            .collect();
        assert!(
            probabilities.len() >= 2
                && probabilities.is_sorted_by(|a, b| a >= b)
                && probabilities.iter().all(|&share| share >= 0.5),
            "{design}: {probabilities:?}"
        );
    }
}

#[test]
fn a_setting_of_another_design_chooses_that_design_or_is_named() {
    for (key, value) in [("levels", json!(11)), ("criterion", json!("sur"))] {
        assert_eq!(nash(firms(&[]), json!({key: value, "steps": 0}))["spec"]["design"], "grid");
    }
    for (key, value) in [("levels", json!(11)), ("criterion", json!("sur")), ("paths", json!(30))] {
        let report = nash(firms(&[]), json!({key: value, "design": "continuous", "steps": 0}));
        assert!(report["warnings"].to_string().contains(&format!("The setting {key} has no effect")));
    }
}

#[test]
fn kriging_finds_and_covers_an_equilibrium_between_the_points_of_its_grid() {
    for version in [1, 2] {
        for grid in [11, 31, 101] {
            let report = run(
                json!({"version": version, "lab": "kriging-game", "problem": saddle(CENTRE), "grid": grid}),
            );
            let cell = CENTRE.map(|value| (value * f64::from(grid - 1)).round() / f64::from(grid - 1));
            let is_cell = |x: &Value| numbers(x).iter().zip(cell).all(|(a, b)| (a - b).abs() < 1e-9);
            assert!(report["potential_equilibria"].as_array().unwrap().iter().any(is_cell));
            assert!(report["potential_equilibria"].as_array().unwrap().len() <= 9);
            assert_near(&numbers(&report["off_grid_equilibria"]), &CENTRE, 1e-4);
            assert_near(&numbers(&report["equilibria"][0]), &CENTRE, 1.0 / f64::from(grid - 1));
        }
    }
    for seed in 1..=8 {
        assert_near(
            &numbers(&run(json!({"lab": "kriging-game", "seed": seed}))["equilibria"][0]),
            &[0.5, 0.5],
            0.1,
        );
    }
    assert_eq!(
        run(json!({"version": 2, "lab": "kriging-game", "problem": "no-equilibrium"}))["equilibria"],
        json!([])
    );
}

#[test]
fn true_equilibria_keep_the_ties_that_rounding_would_break() {
    // 0.35 is as far from 0.3 as from 0.4, but not in floating point.
    let problem = formulas(&["(x - 0.35)^2", "(y - 0.65)^2"], "min", (0.0, 1.0));
    let report = run(json!({"lab": "kriging-game", "problem": problem, "grid": 11}));
    assert_near(&numbers(&report["true_equilibria"]), &[0.3, 0.6, 0.3, 0.7, 0.4, 0.6, 0.4, 0.7], 1e-12);
}

#[test]
fn a_fixed_cost_is_found_by_trying_the_end_of_the_range() {
    let problem = formulas(
        &["x * (90 - x - y) - (x > 0) * 1000", "y * (90 - x - y) - (y > 0) * 1000"],
        "max",
        (0.0, 100.0),
    );
    for seed in [1, 4, 10] {
        let report = nash(problem.clone(), json!({"stop_early": true, "budget": 40, "seed": seed}));
        let equilibrium = &report["equilibrium"];
        let is_right =
            equilibrium.is_object() && numbers(&equilibrium["true_gains"]).iter().all(|&gain| gain < 10.0);
        assert!(is_right || !codes_of(&report).is_empty(), "{equilibrium}");
    }
}

#[test]
fn a_mixture_on_rough_models_and_sets_at_a_sharp_bend_are_in_doubt() {
    let steep = formulas(&["x^3 / (x^3 + y^3) - x", "y^3 / (x^3 + y^3) - y"], "max", (0.01, 1.0));
    let report = nash(steep, json!({"stop_early": true, "budget": 40}));
    assert!(report["stop"] == "budget" && codes_of(&report).contains(&"equilibrium-in-doubt".into()));
    let contest = formulas(&["x / (x + y) - x", "y / (x + y) - y"], "max", (0.01, 3.0));
    let report = run(json!({"version": 2, "lab": "kriging-game", "problem": contest}));
    assert!(report["coverage"] != 0.0 || codes_of(&report).contains(&"equilibrium-in-doubt".into()));
}
