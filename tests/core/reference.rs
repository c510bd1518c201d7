//! Checks against references from outside the crate: scikit-learn, published optima and closed forms.

use crate::{assert_near, fixture, numbers, run};
use blackbox_lab::gp::{Family, Kernel, Model, Observations, Settings, Trend};
use blackbox_lab::math::{Bounds, Points, Stream, design};
use blackbox_lab::testbeds::{self, Testbed};
use serde_json::{Value, json};

fn rows(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

/// The cases that scikit-learn solved. A loop over none of them would pass without checking anything.
fn scikit_learn_cases() -> Vec<Value> {
    let cases = fixture("gp")["cases"].as_array().unwrap().clone();
    assert!(!cases.is_empty());
    cases
}

/// The noise-free value of a testbed at the solution that it states.
fn value_at_solution(testbed: &dyn Testbed) -> f64 {
    testbed.expected(&Points::single(&testbed.solution().unwrap()), 0).unwrap()[0]
}

/// The least value of a testbed on the unit box, by brute force: a grid with `side` points along each
/// input, and then ever finer grids around the best point of the last.
fn grid_minimum(testbed: &dyn Testbed, side: usize) -> f64 {
    let dimension = testbed.problem().dimension();
    let mut centre = vec![0.5; dimension];
    let mut width = 1.0;
    let mut least = f64::INFINITY;
    for _ in 0..5 {
        let spacing = width / (side - 1) as f64;
        let mut grid = Vec::new();
        for index in 0..side.pow(dimension as u32) {
            let mut point = Vec::new();
            for (axis, middle) in centre.iter().enumerate() {
                let step = index / side.pow(axis as u32) % side;
                point.push((middle - width / 2.0 + step as f64 * spacing).clamp(0.0, 1.0));
            }
            grid.push(point);
        }
        let values = testbed.expected(&Points::from_rows(dimension, grid.clone()), 0).unwrap();
        for (point, value) in grid.into_iter().zip(values) {
            if value < least {
                least = value;
                centre = point;
            }
        }
        width = 4.0 * spacing;
    }
    least
}

#[test]
fn means_deviations_and_likelihoods_match_scikit_learn() {
    for case in scikit_learn_cases() {
        let mut spec = json!({
            "lab": "gp",
            "problem": {"kind": "points", "x": case["x"], "y": case["y"]},
            "model": {"kernel": case["kernel"], "trend": "zero", "length_scales": case["length_scales"], "signal_variance": case["signal_variance"]},
            "at": case["at"],
        });
        spec[if case["noise_variance"].is_array() { "problem" } else { "model" }]["noise_variance"] =
            case["noise_variance"].clone();
        let report = run(spec);
        let sd: Vec<f64> =
            rows(&case["covariance"]).iter().enumerate().map(|(i, row)| row[i].sqrt()).collect();
        assert_near(&numbers(&report["mean"]), &numbers(&case["mean"]), 1e-6);
        assert_near(&numbers(&report["sd"]), &sd, 1e-6);
        assert_near(&numbers(&report["model"]["log_likelihood"]), &numbers(&case["log_likelihood"]), 1e-6);
    }
}

#[test]
fn covariances_match_scikit_learn() {
    for case in scikit_learn_cases() {
        let (x, noise) = (rows(&case["x"]), numbers(&case["noise_variance"]));
        let mut data = Observations::new(x[0].len());
        for (index, y) in numbers(&case["y"]).into_iter().enumerate() {
            data.add_with_variance(&x[index], y, noise[index % noise.len()]);
        }
        let family = Family::NAMES.iter().find(|name| name.0 == case["kernel"]).unwrap().2;
        let settings = Settings {
            kernel: Kernel { family, product: false },
            trend: Trend::Zero,
            length_scales: numbers(&case["length_scales"]).into_iter().map(Some).collect(),
            signal_variance: case["signal_variance"].as_f64(),
            ..Settings::default()
        };
        let model = Model::fit(&settings, &Bounds::unit(x[0].len()), &data, None).unwrap();
        let covariance = model.covariance(&Points::from_rows(x[0].len(), rows(&case["at"])));
        assert_near(covariance.as_slice(), &numbers(&case["covariance"]), 1e-6);
    }
}

#[test]
fn each_testbeds_optimum_has_the_published_value_and_beats_a_dense_sample() {
    let forrester = fixture("known-answers")["forrester"]["y"].as_f64().unwrap();
    let published = [
        ("forrester", forrester),
        ("branin", 0.397_887_357_7),
        ("ackley", 0.0),
        ("hartmann6", -3.322_368_011),
    ];
    for (name, minimum) in published {
        let testbed = testbeds::build(json!(name), 7).unwrap();
        let best = value_at_solution(&*testbed);
        assert_near(&[best], &[minimum], 1e-8);
        let bounds = testbed.problem().bounds();
        let dimension = testbed.problem().dimension();
        let sample = design::latin_hypercube(20_000, dimension, &mut Stream::new(1, "test"));
        let points = Points::from_rows(dimension, sample.rows().map(|x| bounds.from_unit(x)));
        let values = testbed.expected(&points, 0).unwrap();
        assert_eq!(values.len(), 20_000);
        assert!(values.iter().all(|&other| other >= best - 1e-9));
    }
}

#[test]
fn a_drawn_functions_optimum_is_the_one_that_brute_force_finds() {
    for (inputs, side) in [(1, 2001), (2, 151), (3, 41)] {
        let testbed = testbeds::build(json!({"kind": "gp-draw", "inputs": inputs}), 7).unwrap();
        assert_near(&[value_at_solution(&*testbed)], &[grid_minimum(&*testbed, side)], 1e-6);
    }
}

#[test]
fn drawn_functions_have_zero_mean_and_their_kernels_covariance() {
    const DRAWS: u32 = 3000;
    const VARIANCE: f64 = 4.0;
    const LENGTH_SCALE: f64 = 0.2;
    let exp = libm::exp;
    // The textbook correlation at a distance of r length-scales.
    let correlation = |kernel: &str, r: f64| match kernel {
        "matern32" => (1.0 + 3f64.sqrt() * r) * exp(-3f64.sqrt() * r),
        "matern52" => (1.0 + 5f64.sqrt() * r + 5.0 * r * r / 3.0) * exp(-5f64.sqrt() * r),
        _ => exp(-r * r / 2.0),
    };
    // The points lie on a slanted line, so that both inputs count.
    let distances = [0.0, 0.25, 0.5, 1.0, 2.0, 4.0];
    let points = Points::from_rows(
        2,
        distances.map(|r| vec![0.1 + 0.6 * r * LENGTH_SCALE, 0.2 + 0.8 * r * LENGTH_SCALE]),
    );
    for kernel in ["matern32", "matern52", "squared-exponential"] {
        let problem = json!({
            "kind": "gp-draw", "inputs": 2, "kernel": kernel, "length_scale": LENGTH_SCALE, "signal_variance": VARIANCE,
        });
        let mut paths = Vec::new();
        for seed in 0..DRAWS {
            paths.push(testbeds::build(problem.clone(), seed).unwrap().expected(&points, 0).unwrap());
        }
        let draws = f64::from(DRAWS);
        // Each tolerance is four standard errors of a mean over normal draws.
        for (index, r) in distances.into_iter().enumerate() {
            let rho = correlation(kernel, r);
            let mean = paths.iter().map(|f| f[index]).sum::<f64>() / draws;
            assert_near(&[mean], &[0.0], 4.0 * (VARIANCE / draws).sqrt());
            let covariance = paths.iter().map(|f| f[0] * f[index]).sum::<f64>() / draws;
            assert_near(
                &[covariance],
                &[VARIANCE * rho],
                4.0 * VARIANCE * ((1.0 + rho * rho) / draws).sqrt(),
            );
            // At short distances the kernels differ far more in their variograms than in their covariances.
            let variogram = paths.iter().map(|f| (f[0] - f[index]) * (f[0] - f[index])).sum::<f64>() / draws;
            let expected = 2.0 * VARIANCE * (1.0 - rho);
            assert_near(&[variogram], &[expected], 4.0 * expected * (2.0 / draws).sqrt());
        }
    }
}

#[test]
fn a_fit_recovers_the_hyperparameters_of_a_drawn_function() {
    let problem = json!({"kind": "gp-draw", "length_scale": 0.04, "signal_variance": 4, "noise_sd": 0.3});
    let fits: Vec<Value> = (1..=9).map(|seed| run(json!({"problem": problem, "sites": 150, "repeats": 2, "seed": seed, "model": {"fit": "reml"}}))).collect();
    for (field, truth) in [("length_scales", 0.04), ("signal_variance", 4.0), ("noise_variance", 0.09)] {
        let mut found: Vec<f64> = fits.iter().flat_map(|report| numbers(&report["model"][field])).collect();
        found.sort_by(f64::total_cmp);
        assert_near(&[found[4] / truth], &[1.0], 0.3);
    }
}
