//! Specs with mistakes in them.

use crate::run;
use blackbox_lab::labs::{self, Session};
use blackbox_lab::math::Stream;
use blackbox_lab::{Code, spec};
use serde_json::{Value, json};

#[test]
fn a_mistake_is_refused_by_name() {
    let points = |fields: Value| {
        let mut problem = json!({"kind": "points", "x": [[0], [1]], "y": [0, 1]});
        problem.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        json!({ "problem": problem })
    };
    for (spec, field, words) in [
        (json!({"lab": "optimise"}), "lab", "Did you mean \"optimize\""),
        (json!({"lab": "optimize", "repeets": 2}), "repeets", "Did you mean \"repeats\""),
        (json!({"model": {"lengthscale": 1}}), "model.lengthscale", "\"length_scales\""),
        (json!({"kernel": "matern32"}), "kernel", "inside \"model\""),
        (json!({"problem": {"kind": "branin", "noise": 1}}), "problem.noise", "\"noise_sd\""),
        (json!({"lab": "optimize", "points": 97}), "points", "from 1 to 96, but found 97"),
        (json!({"lab": "optimize", "repeats": 1.5}), "repeats", "whole number"),
        (json!({"lab": "optimize", "initial": 9, "budget": 8}), "initial", "budget of 8"),
        (json!({"lab": "kriging-game", "budget": 99}), "budget", "need at least 5000"),
        (
            json!({"problem": {"kind": "duel", "free": ["launch"]}}),
            "problem.free",
            "Did you mean \"launch_delay\"",
        ),
        (json!({"seed": -1}), "seed", "from 0 to 4294967295"),
        (json!({"version": 3}), "version", "newer release"),
        (json!({"model": {"length_scales": [0]}}), "model.length_scales", "above 0"),
        (json!({"model": {"length_scales": [1, 2]}}), "model.length_scales", "2 for 1 input"),
        (json!({"model": {"noise_variance": "1"}}), "model.noise_variance", "expected a number"),
        (
            json!({"model": {"priors": {"noise_variance": {"kind": "uniform", "min": 2, "max": 1}}}}),
            "model.priors.noise_variance.max",
            "above min",
        ),
        (json!({"at": [[0.1], [0.1, 0.2]]}), "at", "at[1]: expected 1 number"),
        (json!({"told": [{"x": [0.1]}]}), "told", "told[0].y"),
        (points(json!({"y": [1]})), "problem.y", "1 value, but x has 2 rows"),
        (points(json!({"y": [1, null]})), "problem.y", "problem.y[1]"),
        (points(json!({"noise_variance": [1, -1]})), "problem.noise_variance", "at least 0"),
        (points(json!({"variables": [{"mni": 0, "max": 1}]})), "problem.variables", "Did you mean \"min\""),
        (points(json!({"variables": [{"min": 1, "max": 0}]})), "problem.variables", "above min"),
    ] {
        let error = labs::run(&spec).unwrap_err();
        assert_eq!((error.code, error.field.as_deref()), (Code::BadSpec, Some(field)), "{error}");
        assert!(error.message.starts_with(field) && error.message.contains(words), "{error}");
    }
}

#[test]
fn broken_json_names_its_line() {
    assert_eq!(spec::parse("{\n\"lab\": \"gp\",\n}").unwrap_err().line, Some(3));
}

#[test]
fn too_many_sites_are_refused_with_the_limit() {
    let x: Vec<usize> = (0..3001).collect();
    for spec in
        [json!({"problem": {"kind": "points", "x": x, "y": x}}), json!({"lab": "optimize", "budget": 5000})]
    {
        let error = labs::run(&spec).unwrap_err();
        assert!(error.code == Code::TooLarge && error.message.contains("3000"), "{error}");
    }
}

#[test]
fn a_refused_spec_leaves_the_session_as_it_was() {
    let mut session = Session::open(&json!({"sites": 5})).unwrap();
    assert!(session.update(&json!({"sites": -5})).is_err());
    assert_eq!(session.report().unwrap(), run(json!({"sites": 5})));
}

/// Every place in a value, as a JSON pointer.
fn places(value: &Value, at: String) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(entries) => {
            entries.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect()
        }
        _ => Vec::new(),
    };
    children
        .into_iter()
        .flat_map(|(key, child)| places(child, format!("{at}/{key}")))
        .chain([at.clone()])
        .collect()
}

#[test]
fn a_mutated_spec_gives_figures_or_an_error_and_never_a_panic() {
    let variables = json!([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": -1, "max": 1}]);
    let points = json!({"kind": "points", "x": [[0, 1], [1, 0], [0.5, 0.5]], "y": [1, 2, 0], "noise_variance": [1, 0, 2], "variables": variables});
    let priors = json!({"length_scales": "normal", "signal_variance": "uniform", "mean": "normal"});
    let told = json!([{"x": [0.2, 0.3], "y": [1, null], "step": 1}]);
    let bases = [
        json!({"problem": points, "at": [[0, 0]], "told": told, "model": {"fit": "laplace", "length_scales": [1, null], "priors": priors}}),
        json!({"sites": 4, "model": {"trend": "quadratic", "length_scales": 1, "signal_variance": 1, "noise_variance": 1}}),
        json!({"lab": "optimize", "problem": points, "told": told, "points": 2}),
        json!({"lab": "optimize", "problem": {"kind": "external", "variables": variables}, "told": told, "initial": 1}),
        json!({"lab": "nash", "levels": 4, "criterion": "sur", "simulated": 9, "told": [{"x": [0, 0], "y": [1, 2]}]}),
        json!({"lab": "kriging-game", "sites": 8, "repeats": 2, "budget": 20, "grid": 4, "told": [{"x": [0, 0], "y": [1, 2]}]}),
        json!({"lab": "kriging-game", "problem": points, "test": "paper", "bootstrap": 1, "grid": 3, "model": {"trend": "constant"}}),
        json!({"lab": "optimize", "problem": "duel", "budget": 4, "initial": 3}),
        json!({"lab": "nash", "criterion": "fixed-point", "levels": 5, "budget": 9}),
        json!({"lab": "nash", "levels": 3, "problem": {"kind": "points", "x": [[0, 1], [1, 0]], "y": [[1, 2], [2, 1]], "variables": variables}}),
        json!({"lab": "dbn", "runs": 30, "slices": [0, 5, 10], "pinned": [2], "queries": [{"ask": [{"variable": "arrivals", "time": 9}], "given": [{"variable": "arrivals", "time": 2, "state": 0}]}]}),
        json!({"lab": "dbn", "runs": 20, "problem": "queue", "target_error": 0.3, "arcs": [{"from": "server", "to": "customers", "lag": 0}]}),
        json!({"lab": "fictitious-play", "problem": {"payoffs": [[[1, 0], [0, 2]], [[0, 1], [3, 0]]]}, "method": "approximate", "iterations": 1, "start": [0, 1]}),
        json!({"lab": "fictitious-play", "problem": {"kind": "braess", "selfish": true}, "iterations": 1}),
        json!({"lab": "fictitious-play", "problem": {"kind": "city", "junctions": 12, "vehicles": 20}, "iterations": 0, "polish": true}),
        json!({"lab": "fictitious-play", "problem": {"kind": "external", "variables": variables}, "levels": 1, "told": told}),
        json!({"lab": "fictitious-play", "problem": {"kind": "radio", "units": 2}, "levels": 2, "iterations": 1, "exhaustive": true}),
        json!({"lab": "nash", "problem": {"kind": "formula", "variables": variables, "outputs": ["a / b", "log(b)"]}, "levels": 3, "initial": 3}),
        json!({"lab": "optimize", "problem": {"kind": "table", "inputs": ["dose"], "variables": [{"min": 0, "max": 9}]}}),
        json!({"lab": "dbn", "problem": {"kind": "table", "states": ["hour"], "time": "run", "run": "", "bins": [{"column": "hour", "edges": [1]}]}}),
        json!({"lab": "optimize", "acquisition": "ucb", "budget": 8, "model": {"length_scales": 1, "signal_variance": 1}}),
    ];
    let odd = json!([
        0,
        1,
        2,
        -1,
        0.5,
        1e-300,
        1e-90,
        1e-12,
        1e12,
        1e49,
        -1e49,
        1e99,
        1e300,
        null,
        true,
        "",
        "points",
        [],
        [[]],
        [0],
        {}
    ]);
    let (mut stream, mut accepted) = (Stream::new(1, "test"), 0);
    for base in bases.iter().map(|base| Value::Object(labs::describe(base).unwrap().filled)) {
        for _ in 0..300 {
            let mut spec = base.clone();
            for _ in 0..=stream.below(2) {
                let places = places(&spec, String::new());
                *spec.pointer_mut(&places[stream.below(places.len())]).unwrap() =
                    odd[stream.below(21)].clone();
            }
            let outcome = Session::open(&spec).and_then(|mut session| {
                session.step()?;
                session.view()?;
                Ok((session.figures()?, session.report()?))
            });
            match outcome {
                Ok((figures, _)) => {
                    accepted += 1;
                    for figure in figures {
                        let mut values = figure
                            .layers
                            .iter()
                            .flat_map(|layer| layer.x.iter().chain(&layer.y).chain(&layer.values));
                        let has_axes = [&figure.x, &figure.y]
                            .iter()
                            .all(|axis| axis.min < axis.max && (axis.max - axis.min).is_finite());
                        assert!(has_axes && values.all(|value| value.is_finite()), "{} of {spec}", figure.id);
                    }
                }
                Err(error) => assert_ne!(error.code, Code::Internal, "{error}"),
            }
        }
    }
    assert!(accepted > 200);
}
