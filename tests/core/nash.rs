//! The lab `nash`, and its testbeds.

use crate::{assert_near, fixture, numbers, run};
use blackbox_lab::Code;
use blackbox_lab::labs::{self, Session};
use blackbox_lab::math::orthant::Orthant;
use blackbox_lab::math::{Points, Stream};
use blackbox_lab::testbeds;
use nalgebra::DMatrix;
use serde_json::{Value, json};

#[test]
fn both_ways_to_a_probability_match_the_reference() {
    let known = &fixture("known-answers")["orthant"];
    let (mean, covariance) =
        (numbers(&known["mean"]), DMatrix::from_vec(6, 6, numbers(&known["covariance"])));
    let (orthant, expected) = (
        Orthant::new(200_000, 6, 6, &mut Stream::new(1, "test")),
        numbers(&known["probability_of_being_lowest"]),
    );
    let integrated: Vec<f64> =
        (0..6).map(|own| orthant.by_distribution(&mean, &covariance, own, 1e-12)).collect();
    assert_near(&integrated, &expected, 1e-3);
    assert_near(&orthant.by_sampling(&mean, &covariance, 1e-12), &expected, 4e-3);
}

#[test]
fn p1_has_the_reference_equilibrium_and_each_criterion_finds_it() {
    let known = &fixture("known-answers")["p1"];
    for criterion in ["probability", "sur"] {
        let report = run(json!({"lab": "nash", "criterion": criterion}));
        assert_eq!(report["true_equilibria"].as_array().unwrap().len(), 1);
        for (field, tolerance) in [("x", 1e-12), ("costs", 0.5)] {
            assert_near(
                &numbers(&report["true_equilibria"][0][field]),
                &numbers(&known["grid_31x31"][0][field]),
                1e-12,
            );
            assert_near(
                &numbers(&report["equilibrium"][field]),
                &numbers(&known["grid_31x31"][0][field]),
                tolerance,
            );
        }
    }
    let settled = (1..=5).map(|seed| run(json!({"lab": "nash", "criterion": "fixed-point", "seed": seed})));
    let is_right = |report: &Value| {
        numbers(&report["equilibrium"]["x"])
            .iter()
            .zip(numbers(&known["continuous_x"]))
            .all(|(a, b)| (a - b).abs() < 0.02)
    };
    assert!(settled.filter(|report| report["stop"] == "converged" && is_right(report)).count() >= 2);
}

#[test]
fn the_differential_game_matches_its_closed_form() {
    let known = &fixture("known-answers")["differential_game"];
    let (testbed, controls) =
        (testbeds::build(json!("differential"), 1).unwrap(), numbers(&known["controls"]));
    assert_near(&testbed.run(&controls, &mut Stream::new(1, "test")), &numbers(&known["costs"]), 1e-12);
    assert_near(&testbed.solution().unwrap(), &controls, 1e-12);
    let Some(testbeds::Scene::Steering { path, .. }) = testbed.scene(&controls, &mut Stream::new(1, "test"))
    else {
        panic!()
    };
    assert_near(&path[40], &numbers(&known["final_state"]), 1e-12);
}

#[test]
fn a_games_expected_costs_are_the_means_of_its_runs_and_nobody_gains_at_its_solution() {
    let mut stream = Stream::new(1, "test");
    for problem in [
        json!("p1"),
        json!({"kind": "differential", "kappa": 2}),
        json!("heat"),
        json!({"kind": "heat", "noise": 0}),
    ] {
        let testbed = testbeds::build(problem, 1).unwrap();
        let (game, solution) = (testbed.problem(), testbed.solution().unwrap());
        let cost = |x: &[f64], player| testbed.expected(&Points::single(x), player).unwrap()[0];
        for x in [solution.clone(), game.bounds().from_unit(&stream.point(game.dimension()))] {
            let runs: Vec<Vec<f64>> =
                (0..if game.noisy { 2000 } else { 1 }).map(|_| testbed.run(&x, &mut stream)).collect();
            for player in 0..game.outputs.len() {
                let mean = runs.iter().map(|run| run[player]).sum::<f64>() / runs.len() as f64;
                assert_near(&[mean / cost(&x, player)], &[1.0], if game.noisy { 0.06 } else { 1e-6 });
            }
        }
        for (player, axes) in game.players().unwrap().into_iter().enumerate() {
            for (axis, step) in axes.into_iter().flat_map(|axis| [(axis, -0.01), (axis, 0.01)]) {
                let mut moved = solution.clone();
                moved[axis] += step;
                assert!(!game.bounds().contains(&moved) || cost(&moved, player) > cost(&solution, player));
            }
        }
    }
}

#[test]
fn a_game_with_two_equilibria_reports_both_and_one_with_none_says_so() {
    let places = |list: &Value| {
        let mut places: Vec<String> =
            list.as_array().unwrap().iter().map(|one| one["x"].to_string()).collect();
        places.sort();
        places
    };
    for criterion in ["probability", "sur"] {
        let two =
            run(json!({"lab": "nash", "problem": "two-equilibria", "criterion": criterion, "levels": 16}));
        assert_eq!(
            (places(&two["equilibria"]), 2),
            (places(&two["true_equilibria"]), places(&two["equilibria"]).len())
        );
        let none =
            run(json!({"lab": "nash", "problem": "no-equilibrium", "criterion": criterion, "levels": 16}));
        assert_eq!((&none["equilibrium"], &none["true_equilibria"]), (&Value::Null, &json!([])));
        assert!(none["notes"].to_string().contains("no pure equilibrium"));
    }
}

#[test]
fn each_stopping_rule_ends_the_search_once_the_answer_is_known() {
    for (problem, criterion) in [("p1", "probability"), ("p1", "sur"), ("no-equilibrium", "probability")] {
        let report = run(
            json!({"lab": "nash", "problem": problem, "criterion": criterion, "stop_early": true, "budget": 80}),
        );
        assert_eq!(
            (&report["stop"], &report["estimates"].as_array().unwrap().last().unwrap()["is_true"]),
            (&json!("converged"), &json!(true))
        );
    }
}

fn game(variables: Value, outputs: Value) -> Value {
    json!({"lab": "nash", "problem": {"kind": "external", "variables": variables, "outputs": outputs}})
}

#[test]
fn an_outside_game_of_three_with_uneven_noise_is_solved_in_batches_and_replays() {
    let variable = |player, levels| json!({"min": 0, "max": 4, "player": player, "levels": levels});
    for criterion in ["probability", "sur"] {
        let mut spec =
            game(json!([variable(2, 5), variable(0, 5), variable(1, 5), variable(0, 1)]), Value::Null);
        (spec["criterion"], spec["repeats"], spec["points"], spec["budget"]) =
            (json!(criterion), json!(3), json!(3), json!(160));
        let (mut session, mut stream) = (Session::open(&spec).unwrap(), Stream::new(1, "test"));
        while let rows @ [_, ..] = session.ask().unwrap().as_slice() {
            let mut result = |x: &Vec<f64>| {
                let gaps = [x[1] - 1.0 - 0.25 * (x[0] - 3.0), x[2] - 2.0 * x[1].min(1.5), x[0] - 3.0];
                json!({"x": x, "y": gaps.map(|gap| gap * gap + 0.05 * (1.0 + x[0]) * stream.normal())})
            };
            session.tell(&rows.iter().map(&mut result).collect()).unwrap();
        }
        let report = session.report().unwrap();
        assert_eq!(
            (numbers(&report["equilibrium"]["x"]), &report["evaluations"]),
            (vec![3.0, 1.0, 2.0, 2.0], &json!(160))
        );
        assert_eq!(run(report["spec"].clone()), report);
    }
}

#[test]
fn a_player_without_a_variable_or_too_large_a_grid_is_refused() {
    let variable = |player, levels| json!({"min": 0, "max": 1, "player": player, "levels": levels});
    for (spec, code, words) in [
        (
            game(json!([variable(0, 5), variable(0, 5)]), json!(["a", "b"])),
            Code::BadSpec,
            "player 1 has no variable",
        ),
        (
            game(json!([variable(0, 5), variable(2, 5)]), Value::Null),
            Code::BadSpec,
            "player 1 has no variable",
        ),
        (
            game(json!([variable(0, 5), variable(2, 5)]), json!(["a", "b"])),
            Code::BadSpec,
            "only players 0 to 1",
        ),
        (
            game(json!([variable(0, 1_000_000), variable(1, 1_000_000)]), Value::Null),
            Code::TooLarge,
            "limit for 2 players is 4000000",
        ),
        (game(json!([variable(0, 20_000), variable(1, 2)]), Value::Null), Code::TooLarge, "limit is 10000"),
        (
            json!({"lab": "nash", "problem": "heat", "design": "grid", "levels": 1000}),
            Code::TooLarge,
            "limit",
        ),
        (json!({"lab": "nash", "problem": "branin"}), Code::BadSpec, "at least 2 players"),
    ] {
        let error = labs::describe(&spec).unwrap_err();
        assert!(error.code == code && error.message.contains(words), "{error}");
    }
}
