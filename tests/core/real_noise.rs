//! The model under noise that is not normal, or not the same everywhere. Each truth is a closed form.

use crate::{codes_of, numbers, run};
use blackbox_lab::math::elementary::exp;
use blackbox_lab::math::{Stream, linspace, normal};
use serde_json::{Value, json};

fn wave(x: f64) -> f64 {
    libm::sin(7.0 * x)
}

/// A spec of `gp` with `repeats` runs at each of so many even sites. `output` gets an input and a normal draw.
fn spec(sites: usize, repeats: usize, seed: u32, output: impl Fn(f64, f64) -> f64) -> Value {
    let mut stream = Stream::new(seed, "test");
    let x: Vec<f64> = linspace(0.0, 1.0, sites).into_iter().flat_map(|x| vec![x; repeats]).collect();
    let y: Vec<f64> = x.iter().map(|&x| output(x, stream.normal())).collect();
    json!({"version": 2, "lab": "gp", "problem": {"kind": "points", "x": x, "y": y}, "at": places()})
}

fn places() -> Vec<f64> {
    linspace(0.05, 0.95, 19)
}

fn in_version_1(mut spec: Value) -> Value {
    spec["version"] = json!(1);
    spec
}

/// The root mean square of `error`, which gets a place and the report's mean there.
fn rms(report: &Value, error: impl Fn(f64, f64) -> f64) -> f64 {
    let errors = places().into_iter().zip(numbers(&report["mean"])).map(|(x, mean)| error(x, mean));
    (errors.map(|error| error * error).sum::<f64>() / places().len() as f64).sqrt()
}

#[track_caller]
fn assert_names(spec: Value, setting: &str) {
    let report = run(in_version_1(spec));
    let warnings = report["warnings"].as_array().unwrap();
    let unsuited = warnings.iter().find(|warning| warning["code"] == "model-unsuited");
    assert!(unsuited.is_some_and(|warning| warning["message"].to_string().contains(setting)), "{warnings:?}");
}

#[test]
fn under_a_logarithm_the_goal_is_still_the_expected_output() {
    for sign in [1.0, -1.0] {
        // The mean of a log-normal run is exp(½ σ²) times its median: here 1.65 times.
        let spec = spec(30, 20, 1, |x, z| sign * exp(7.0 * wave(x) + z));
        let report = run(spec.clone());
        assert_eq!(report["model"]["transform"], "log");
        assert!(rms(&report, |x, mean| mean / (sign * exp(7.0 * wave(x) + 0.5)) - 1.0) < 0.22);
        assert!(numbers(&report["run_interval"]).iter().all(|end| sign * end > 0.0));
        assert_names(spec, "model.transform");
    }
}

#[test]
fn outputs_of_both_signs_can_be_transformed() {
    let truth = |x| libm::sinh(6.0 * wave(x));
    let report = run(spec(60, 1, 2, |x, z| libm::sinh(6.0 * wave(x) + 0.1 * z)));
    assert_ne!(report["model"]["transform"], "none");
    assert!(rms(&report, |x, mean| (mean - truth(x)) / (1.0 + truth(x).abs())) < 0.1);
}

#[test]
fn a_new_run_falls_in_its_interval_at_the_quiet_end_and_at_the_loud_one() {
    let sd = |x: f64| 0.03 + x * x;
    for (sites, repeats) in [(120, 1), (20, 6)] {
        let mut coverage = [0.0; 2];
        for seed in 0..5 {
            let report = run(spec(sites, repeats, seed, |x, z| wave(x) + sd(x) * z));
            assert_eq!(report["model"]["noise"], "by-input");
            for (covered, index) in coverage.iter_mut().zip([1, 17]) {
                let (x, ends) = (places()[index], numbers(&report["run_interval"][index]));
                let below = |end: f64| normal::cdf((end - wave(x)) / sd(x));
                *covered += (below(ends[1]) - below(ends[0])) / 5.0;
                assert!(ends[1] - ends[0] < 2.5 * 3.92 * sd(x), "{ends:?} at {x}");
            }
        }
        assert!(coverage.iter().all(|&share| share > 0.89), "{coverage:?}");
        assert_names(spec(sites, repeats, 0, |x, z| wave(x) + sd(x) * z), "model.noise");
    }
}

#[test]
fn the_wild_runs_are_the_planted_ones_and_do_not_move_the_mean() {
    let mut spec = spec(40, 1, 3, |x, z| wave(x) + 0.05 * z);
    for (index, y) in [(6, -4.0), (19, 5.5), (31, 3.25)] {
        spec["problem"]["y"][index] = json!(y);
    }
    let report = run(spec.clone());
    let wild: Vec<&Value> =
        report["model"]["wild_runs"].as_array().unwrap().iter().map(|run| &run["y"]).collect();
    assert_eq!(json!(wild), json!([-4.0, 5.5, 3.25]));
    assert!(rms(&report, |x, mean| mean - wave(x)) < 0.05);
    assert_eq!(codes_of(&report), ["wild-runs"]);
    assert_names(spec.clone(), "model.robust");

    spec["model"] = json!({"robust": false});
    assert_eq!(run(spec)["model"]["wild_runs"], json!([]));
}

#[test]
fn a_penalty_does_not_flatten_the_rest() {
    for penalty in [1e6, -999.0] {
        let report = run(spec(40, 1, 4, |x, z| if x > 0.96 { penalty } else { wave(x) + 0.05 * z }));
        assert!(rms(&report, |x, mean| mean - wave(x)) < 0.05);
        assert_eq!(codes_of(&report), ["penalty-value"]);
    }
}

#[test]
fn outputs_of_0_and_1_give_a_probability() {
    let report = run(spec(150, 1, 5, |x, z| f64::from(z < 2.5 * wave(x))));
    assert_eq!(report["model"]["transform"], "probit");
    assert!(numbers(&report["interval"]).iter().all(|end| (0.0..=1.0).contains(end)));
    assert!(rms(&report, |x, mean| mean - normal::cdf(2.5 * wave(x))) < 0.1);
}

#[test]
fn the_inputs_are_ranked_by_their_share_of_the_variance() {
    let variables: Vec<Value> =
        (0..12).map(|index| json!({"name": format!("x{index}"), "min": 0, "max": 1})).collect();
    let problem = json!({"kind": "formula", "variables": variables, "outputs": "3 * x7 + 2 * x2 + x9 + 0.05 * normal()"});
    let report = run(json!({"version": 2, "lab": "gp", "problem": problem, "sites": 40}));
    for (rank, (name, slope)) in [("x7", 3.0), ("x2", 2.0), ("x9", 1.0)].into_iter().enumerate() {
        let entry = &report["model"]["importance"][rank];
        assert_eq!(entry["input"], name);
        assert!((entry["share"].as_f64().unwrap() - slope * slope / 14.0).abs() < 0.08, "{entry}");
    }
}

#[test]
fn plain_data_keep_the_plain_model_and_get_no_warning() {
    let is_plain = |seed: &u32| {
        let spec = spec(15 + 2 * *seed as usize, 1, *seed, |x, z| wave(x) + 0.2 * z);
        let [old, new] = [in_version_1(spec.clone()), spec].map(run);
        old["mean"] == new["mean"] && codes_of(&old).is_empty() && codes_of(&new).is_empty()
    };
    let plain = (0..30).filter(is_plain).count();
    assert!(plain >= 27, "{plain} of 30");
}

#[test]
fn noise_alone_is_no_signal() {
    let is_warned = |seed: &u32| codes_of(&run(spec(30, 1, *seed, |_, z| z))).contains(&"no-signal".into());
    assert!((0..20).filter(is_warned).count() >= 17);
}

#[test]
fn a_noise_that_is_held_too_low_gives_intervals_that_are_too_narrow() {
    let mut spec = spec(40, 1, 6, |x, z| wave(x) + 0.3 * z);
    spec["model"] = json!({"noise_variance": 0.003, "length_scales": 0.3});
    assert!(codes_of(&run(spec)).contains(&"intervals-too-narrow".into()));
}

#[test]
fn a_feature_that_is_asked_for_is_used_in_every_lab() {
    let variables = [json!({"name": "a", "min": 0, "max": 1}), json!({"name": "b", "min": 0, "max": 1})];
    let outputs = ["exp((a - b / 2)^2 + 0.05 * normal())", "exp((b - 0.6)^2 + 0.05 * normal())"];
    let model = json!({"transform": "log", "noise": "by-input", "robust": true});
    for lab in ["gp", "optimize", "nash", "kriging-game"] {
        let mut problem = json!({"kind": "formula", "variables": variables, "outputs": outputs[0]});
        if lab == "nash" || lab == "kriging-game" {
            problem["outputs"] = json!(outputs);
        }
        let report = run(json!({"version": 2, "lab": lab, "problem": problem, "model": model, "steps": 1}));
        let used = report.get("models").map_or(&report["model"], |models| &models[0]);
        assert_eq!([&used["transform"], &used["noise"]], ["log", "by-input"], "{lab}");
    }
}

#[test]
fn any_two_values_are_modelled_as_0_and_1_are() {
    let [plain, coded] = [(0.0, 1.0), (-20.0, 100.0)]
        .map(|(low, step)| run(spec(40, 1, 5, |x, z| low + step * f64::from(z < wave(x)))));
    for field in ["mean", "interval", "run_interval"] {
        let scaled: Vec<f64> = numbers(&plain[field]).iter().map(|share| 100.0 * share - 20.0).collect();
        crate::assert_near(&numbers(&coded[field]), &scaled, 1e-9);
    }
}

#[test]
fn waits_that_are_often_zero_keep_their_expected_value_in_the_interval() {
    // A customer waits with probability x, and then for a time with mean 4x.
    let wait = |x: f64, z: f64| {
        let share = normal::cdf(z);
        if share < x { -4.0 * x * libm::log(share / x) } else { 0.0 }
    };
    let mut held = 0;
    for seed in 0..8 {
        let report = run(spec(50, 1, seed, wait));
        for (index, x) in places().into_iter().enumerate() {
            let ends = numbers(&report["interval"][index]);
            held += usize::from((ends[0]..=ends[1]).contains(&(4.0 * x * x)));
        }
    }
    assert!(held >= 8 * 19 * 8 / 10, "{held} of {}", 8 * 19);
}

#[test]
fn a_few_equal_runs_are_no_certainty() {
    assert_eq!(codes_of(&run(spec(8, 1, 0, |_, _| 0.0))), ["no-signal"]);
}

#[test]
fn a_weekly_cycle_in_a_long_table_is_found_or_else_warned_of() {
    let truth = |day: f64| 0.02 * day + libm::sin(day * std::f64::consts::TAU / 7.0);
    for seed in 1..=2 {
        let mut spec = spec(500, 1, seed, |x, z| truth(499.0 * x) + 0.2 * z);
        spec.as_object_mut().unwrap().remove("at");
        spec["lab"] = json!("optimize");
        let found = run(spec.clone());
        // The least value is −0.89, on day 5.2.
        assert!(truth(499.0 * numbers(&found["best"]["x"])[0]) < -0.6, "{}", found["best"]);
        assert!(!codes_of(&found).contains(&"detail-missed".into()));
        spec["model"] = json!({"length_scales": 0.5});
        assert!(codes_of(&run(spec)).contains(&"detail-missed".into()));
    }
}

#[test]
fn a_narrow_well_among_many_sites_is_not_taken_for_loud_noise() {
    for seed in 1..=3 {
        let mut spec = spec(400, 1, seed, |x, z| x - 4.0 * exp(-1e4 * (x - 0.7) * (x - 0.7)) + 0.05 * z);
        spec["at"] = json!([0.7]);
        let report = run(spec);
        assert!((numbers(&report["mean"])[0] + 3.3).abs() < 0.3, "{}", report["model"]);
    }
}

/// A spec of `gp` with a run at each of so many random sites.
fn scattered(sites: usize, inputs: usize, seed: u32, output: impl Fn(&[f64], f64) -> f64) -> Value {
    let mut stream = Stream::new(seed, "test");
    let x: Vec<Vec<f64>> = (0..sites).map(|_| stream.point(inputs)).collect();
    let y: Vec<f64> = x.iter().map(|x| output(x, stream.normal())).collect();
    json!({"version": 2, "lab": "gp", "problem": {"kind": "points", "x": x, "y": y}, "at": [vec![0.5; inputs]]})
}

#[test]
fn a_cycle_in_one_of_several_inputs_is_found_or_else_warned_of() {
    let truth =
        |x: &[f64]| 2.0 * x[0] * x[1] + libm::sin(2.0 * x[2]) + x[3] + 0.3 * libm::cos(75.0 * (x[4] - 0.5));
    for (sites, seed) in [(450, 1), (450, 2), (200, 3)] {
        let report = run(scattered(sites, 5, seed, |x, z| truth(x) + 0.04 * z));
        let is_found = (numbers(&report["mean"])[0] - truth(&[0.5; 5])).abs() < 0.1;
        assert_eq!(is_found, !codes_of(&report).contains(&"detail-missed".into()), "{}", report["model"]);
        assert!(is_found || sites < 320, "{}", report["model"]);
    }
}

/// A hill of height 4 in the middle of the square, with noise that grows towards its top.
fn loud_hill(x: &[f64], z: f64) -> f64 {
    let hill = exp(-25.0 * ((x[0] - 0.5) * (x[0] - 0.5) + (x[1] - 0.5) * (x[1] - 0.5)));
    4.0 * hill + (0.2 + 2.0 * hill) * z
}

#[test]
fn a_hill_where_the_noise_is_loudest_keeps_its_height() {
    for seed in 1..=3 {
        let mut spec = scattered(300, 2, seed, loud_hill);
        // About 20 runs lie near the top, so their mean has a standard error of 0.45.
        let report = run(spec.clone());
        assert!((numbers(&report["mean"])[0] - 4.0).abs() < 1.2, "{} {}", report["mean"], report["model"]);
        spec["model"] = json!({"noise": "by-input", "transform": "none", "robust": false});
        assert!(codes_of(&run(spec)).contains(&"detail-missed".into()));
    }
}

#[test]
fn one_noise_variance_for_a_hill_in_loud_noise_comes_with_a_warning() {
    let mut refusals = 0;
    for seed in 1..=4 {
        let report = run(scattered(120, 2, seed, loud_hill));
        refusals += usize::from(report["warnings"].to_string().contains("cannot tell a peak"));
        // The noise at the top has a standard deviation of 2.2, so 95% of the runs there span 8.6.
        let ends = numbers(&report["run_interval"][0]);
        assert!(ends[1] - ends[0] > 5.0 || !codes_of(&report).is_empty(), "{}", report["model"]);

        let report = run(scattered(120, 2, seed, |x, z| x[0] + x[1] + (0.05 + 0.5 * x[0]) * z));
        assert!(!codes_of(&report).contains(&"detail-missed".into()), "{}", report["warnings"]);
    }
    assert!(refusals > 0);
}
