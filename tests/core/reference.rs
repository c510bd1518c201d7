//! Against scikit-learn, and against published optima.

use crate::{assert_near, fixture, numbers, run};
use blackbox_lab::gp::{Family, Kernel, Model, Observations, Settings, Trend};
use blackbox_lab::math::{Bounds, Points, Stream, design};
use blackbox_lab::testbeds;
use serde_json::{Value, json};

fn rows(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

#[test]
fn means_deviations_and_likelihoods_match_scikit_learn() {
    for case in fixture("gp")["cases"].as_array().unwrap() {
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
    for case in fixture("gp")["cases"].as_array().unwrap() {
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
    let forrester = fixture("known-answers")["forrester"]["y"].as_f64();
    let published = [
        ("forrester", forrester),
        ("branin", Some(0.397_887_357_7)),
        ("ackley", Some(0.0)),
        ("hartmann6", Some(-3.322_368_011)),
    ];
    let drawn = (1..=3).map(|inputs| (json!({"kind": "gp-draw", "inputs": inputs}), None));
    for (problem, value) in published.map(|(name, value)| (json!(name), value)).into_iter().chain(drawn) {
        let testbed = testbeds::build(problem, 7).unwrap();
        let best = testbed.expected(&Points::single(&testbed.solution().unwrap()), 0).unwrap()[0];
        assert_near(&[best], &[value.unwrap_or(best)], 1e-8);
        let (bounds, dimension) = (testbed.problem().bounds(), testbed.problem().dimension());
        let sample = design::latin_hypercube(20_000, dimension, &mut Stream::new(1, "test"));
        let values = testbed
            .expected(&Points::from_rows(dimension, sample.rows().map(|x| bounds.from_unit(x))), 0)
            .unwrap();
        assert!(values.iter().all(|&other| other >= best - 1e-9));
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
