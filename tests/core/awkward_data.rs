//! Data that has broken other tools.

use crate::{assert_near, numbers, run};
use blackbox_lab::labs::Session;
use blackbox_lab::math::Stream;
use blackbox_lab::math::elementary::sin;
use serde_json::{Value, json};

const KERNELS: [&str; 5] = ["matern12", "matern32", "matern52", "squared-exponential", "exponential"];
const FITS: [&str; 5] = ["fixed", "mle", "reml", "map", "laplace"];
const TRENDS: [&str; 4] = ["zero", "constant", "linear", "quadratic"];

/// Checks every kind of model on the points, in both labs, and returns the default model's report.
fn survives(x: Value, y: Value, noise: Value) -> Value {
    let problem = json!({"kind": "points", "x": x, "y": y, "variables": [{"name": "x", "min": 0, "max": 1}]});
    for (index, (kernel, fit)) in KERNELS.iter().flat_map(|kernel| FITS.map(|fit| (kernel, fit))).enumerate()
    {
        let model =
            json!({"kernel": kernel, "fit": fit, "trend": TRENDS[index % 4], "noise_variance": noise});
        let spec = json!({"problem": problem, "model": model, "at": [[0.0], [0.5], [3.0]]});
        let report = run(spec.clone());
        assert_eq!(
            numbers(&json!([report["mean"], report["sd"], report["model"]["log_likelihood"]])).len(),
            7
        );
        let figures = serde_json::to_value(Session::open(&spec).unwrap().figures().unwrap()).unwrap();
        assert!(
            figures
                .as_array()
                .unwrap()
                .iter()
                .all(|figure| numbers(&figure["y"]["min"]) < numbers(&figure["y"]["max"]))
        );

        let acquisition = ["ei", "ucb", "thompson"][index % 3];
        let search = run(
            json!({"lab": "optimize", "problem": problem, "model": model, "acquisition": acquisition, "points": 2}),
        );
        let next = numbers(&search["next"]);
        assert!(
            next.len() >= 2 && next[0] != next[1] && next.iter().all(|x| (0.0..=1.0).contains(x)),
            "{search}"
        );
    }
    run(json!({"problem": problem, "model": {"noise_variance": noise}, "at": [[0.5]]}))
}

/// The jitter that the notes own up to.
fn jitter(report: &Value) -> Option<f64> {
    let note = report["notes"]
        .as_array()?
        .iter()
        .find_map(|note| note.as_str()?.split("jitter of up to ").nth(1))?;
    note.split(' ').next()?.replace('−', "-").parse().ok()
}

#[test]
fn no_points_give_the_prior() {
    let report = survives(json!([]), json!([]), Value::Null);
    assert_near(&numbers(&json!([report["mean"], report["sd"]])), &[0.0, 1.0], 1e-12);
}

#[test]
fn one_point_gives_its_own_value() {
    assert_near(&numbers(&survives(json!([[0.5]]), json!([7]), Value::Null)["mean"]), &[7.0], 1e-9);
}

#[test]
fn constant_outputs_give_that_constant() {
    for noise in [Value::Null, json!(0)] {
        let report = survives(json!([[0.1], [0.4], [0.6], [0.9]]), json!([3, 3, 3, 3]), noise);
        assert_near(&numbers(&report["mean"]), &[3.0], 1e-9);
    }
}

#[test]
fn the_same_point_twice_with_noise_is_one_site() {
    let report = survives(json!([[0.5], [0.5]]), json!([1, 3]), Value::Null);
    assert_eq!((&report["sites"], &report["observations"]), (&json!(1), &json!(2)));
    assert_near(&numbers(&report["mean"]), &[2.0], 1e-9);
}

#[test]
fn the_same_point_twice_without_noise_gives_its_mean_and_a_note_if_the_runs_differ() {
    for (second, differs) in [(1, false), (3, true)] {
        let report = survives(json!([[0.5], [0.5], [0.9]]), json!([1, second, 0]), json!(0));
        assert_near(&numbers(&report["mean"]), &[f64::from(1 + second) / 2.0], 1e-6);
        assert_eq!(report["notes"].to_string().contains("differ"), differs);
    }
}

#[test]
fn points_a_trillionth_apart_get_a_bounded_jitter_that_is_listed() {
    let x = json!([[0.1], [0.5], [0.5 + 1e-12], [0.9]]);
    survives(x.clone(), json!([0, 1, 2, 0]), Value::Null);
    survives(x.clone(), json!([0, 1, 2, 0]), json!(0));
    let report = survives(x, json!([0, 1, 1, 0]), json!(0));
    assert_near(&numbers(&report["mean"]), &[1.0], 1e-6);
    assert!(jitter(&report).is_some_and(|jitter| jitter <= 1e-6), "{report}");
}

#[test]
fn a_long_noise_free_run_that_crowds_the_optimum_stays_finite_and_repeats_no_point() {
    let cases = [
        ("branin", "squared-exponential", "ei"),
        ("forrester", "matern52", "ucb"),
        ("forrester", "squared-exponential", "thompson"),
    ];
    for (kind, kernel, acquisition) in cases {
        let problem = json!({"kind": kind, "noise_sd": 0});
        let report = run(
            json!({"lab": "optimize", "problem": problem, "model": {"kernel": kernel}, "acquisition": acquisition, "budget": 110}),
        );
        let mut sites: Vec<String> =
            report["history"].as_array().unwrap().iter().map(|entry| entry["x"].to_string()).collect();
        sites.sort();
        sites.dedup();
        assert_eq!(sites.len(), 110);
        assert!(numbers(&report["best"]["regret"])[0] < 1e-5, "{}", report["best"]);
        assert!(jitter(&report).is_some_and(|jitter| jitter <= 1e-6));
    }
}

#[test]
fn scaling_or_shifting_changes_a_default_fit_in_its_units_alone() {
    for seed in 0..6 {
        // Multiples of 2⁻²⁰ survive a shift by 1e9 exactly, so any change is the fit's own.
        let mut stream = Stream::new(seed, "test");
        let exact = |value: f64| (value * 1_048_576.0).round() / 1_048_576.0;
        let x: Vec<Vec<f64>> =
            (0..25).map(|_| stream.point(1 + seed as usize % 3).into_iter().map(exact).collect()).collect();
        let y: Vec<f64> =
            x.iter().map(|x| exact(sin(7.0 * x[0]) + x[x.len() - 1] + 0.1 * stream.normal())).collect();
        let fit = |(a, b): (f64, f64), (c, d): (f64, f64)| {
            let rows: Vec<Vec<f64>> = x.iter().map(|row| row.iter().map(|x| a * x + b).collect()).collect();
            let y: Vec<f64> = y[3..].iter().map(|y| c * y + d).collect();
            let report = run(json!({"problem": {"kind": "points", "x": rows[3..], "y": y}, "at": rows[..3]}));
            let back = |value: &Value, scale: f64, shift: f64| {
                numbers(value).iter().map(|value| (value - shift) / scale).collect::<Vec<_>>()
            };
            let model = &report["model"];
            [
                back(&report["mean"], c, d),
                back(&report["sd"], c, 0.0),
                back(&model["length_scales"], a, 0.0),
                back(&model["noise_variance"], c * c, 0.0),
            ]
            .concat()
        };
        let plain = fit((1.0, 0.0), (1.0, 0.0));
        for change in [(1e-6, 0.0), (1e9, 0.0), (1.0, 1e9), (1.0, 1e-6)] {
            assert_near(&fit(change, (1.0, 0.0)), &plain, 1e-6);
            assert_near(&fit((1.0, 0.0), change), &plain, 1e-6);
        }
    }
}
