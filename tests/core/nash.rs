//! The lab `nash`, and its testbeds.

use crate::{assert_near, fixture, numbers, run};
use blackbox_lab::Code;
use blackbox_lab::labs::{self, Session};
use blackbox_lab::math::orthant::Orthant;
use blackbox_lab::math::{Points, Stream};
use blackbox_lab::methods::Sequential;
use blackbox_lab::methods::nash::{FixedPoint, Relaxation, Search, Settings};
use blackbox_lab::problem::{Evaluation, Problem, Variable};
use blackbox_lab::testbeds;
use nalgebra::DMatrix;
use serde_json::{Value, json};

#[test]
fn both_ways_to_a_probability_match_the_reference() {
    let known = &fixture("known-answers")["orthant"];
    let mean = numbers(&known["mean"]);
    let covariance = DMatrix::from_vec(6, 6, numbers(&known["covariance"]));
    let orthant = Orthant::new(200_000, 6, 6, &mut Stream::new(1, "test"));
    let expected = numbers(&known["probability_of_being_lowest"]);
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
    let testbed = testbeds::build(json!("differential"), 1).unwrap();
    let controls = numbers(&known["controls"]);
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
        let game = testbed.problem();
        let solution = testbed.solution().unwrap();
        let cost = |x: &[f64], player| testbed.expected(&Points::single(x), player).unwrap()[0];
        for x in [solution.clone(), game.space().from_unit(&stream.point(game.dimension()))] {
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
                assert!(!game.space().contains(&moved) || cost(&moved, player) > cost(&solution, player));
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
        spec["criterion"] = json!(criterion);
        spec["repeats"] = json!(3);
        spec["points"] = json!(3);
        spec["budget"] = json!(160);
        let mut session = Session::open(&spec).unwrap();
        let mut stream = Stream::new(1, "test");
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

fn two_players() -> Problem {
    let variables = vec![Variable::new("a", 0.0, 1.0), Variable::new("b", 0.0, 1.0)];
    Problem::new(variables).unwrap().with_outputs(["a", "b"]).with_noise(false)
}

fn run_one_batch(search: &mut Search) {
    let rows = search.ask().unwrap();
    let costs = |x: &[f64]| vec![x[0] * (x[0] - x[1]), x[1] * (x[1] - 1.0)];
    search.tell(rows.iter().map(|x| Evaluation::new(x.clone(), costs(x))).collect()).unwrap();
}

#[test]
fn typed_settings_without_a_meaning_are_refused_by_name() {
    let usual = Settings::default;
    let mut negative_noise = usual();
    negative_noise.model.noise_variance = Some(-1.0);
    for (field, settings) in [
        ("repeats", Settings { repeats: 0, ..usual() }),
        ("points", Settings { points: 0, ..usual() }),
        ("paths", Settings { paths: 0, ..usual() }),
        ("outcomes", Settings { outcomes: 0, ..usual() }),
        ("simulated", Settings { simulated: 0, ..usual() }),
        ("candidates", Settings { candidates: 0, ..usual() }),
        ("samples", Settings { samples: 3, ..usual() }),
        ("stop_early", Settings { stop_early: Some(f64::NAN), ..usual() }),
        ("model.noise_variance", negative_noise),
    ] {
        let error = Search::new(two_players(), settings).err().expect(field);
        assert_eq!(error.field.as_deref(), Some(field));
    }
    let usual = Relaxation::default();
    for (field, settings) in [
        ("factor", Relaxation { factor: 0.0, ..usual }),
        ("factor", Relaxation { factor: 2.0, ..usual }),
        ("tolerance", Relaxation { tolerance: -1.0, ..usual }),
        ("repeats", Relaxation { repeats: 0, ..usual }),
    ] {
        let error = FixedPoint::new(two_players(), settings).err().expect(field);
        assert_eq!(error.field.as_deref(), Some(field));
    }
}

#[test]
fn typed_settings_may_go_beyond_the_ranges_of_a_spec() {
    let settings = Settings { points: 12, paths: 1, samples: 4, simulated: 2, ..Settings::default() };
    let mut search = Search::new(two_players(), settings).unwrap();
    run_one_batch(&mut search);
    assert_eq!(search.ask().unwrap().len(), 12);
}

#[test]
fn a_round_that_has_not_finished_is_an_error() {
    let mut search = Search::new(two_players(), Settings::default()).unwrap();
    for round in 0..2 {
        let errors = [
            search.surrogate(round).err(),
            search.plan(round).err(),
            search.simulated_equilibria(round).err(),
        ];
        for error in errors {
            assert!(error.unwrap().message.contains(&format!("there is no round {round}")));
        }
        run_one_batch(&mut search);
        assert!(search.surrogate(round).is_ok() && search.simulated_equilibria(round).is_ok());
    }
}

/// A game of formulas in x and y, each from 0 to 1 on a grid of 5 levels.
fn formula_game(outputs: [&str; 2], goal: &str) -> Value {
    let variables = ["x", "y"].map(|name| json!({"name": name, "min": 0, "max": 1}));
    let problem = json!({"kind": "formula", "variables": variables, "outputs": outputs, "goal": goal});
    json!({"lab": "nash", "problem": problem, "levels": 5})
}

#[test]
fn the_summary_names_the_player_who_would_gain_most_by_deviating() {
    // The told results make (0.5, 0.5) the estimate. In the true game, player 1 gains 1 by deviating from it, and
    // player 2 gains 13.
    for (goal, sign, words) in [("min", 1.0, "lower its cost"), ("max", -1.0, "raise its payoff")] {
        let mut spec = formula_game(["2 * x", "26 * y"], goal);
        let mut told = Vec::new();
        for cell in 0..25 {
            let x = [f64::from(cell / 5) / 4.0, f64::from(cell % 5) / 4.0];
            told.push(json!({"x": x, "y": x.map(|own| sign * (own - 0.5) * (own - 0.5)), "step": 0}));
        }
        spec["told"] = json!(told);
        spec["steps"] = json!(0);
        let summary = Session::open(&spec).unwrap().view().unwrap().summary;
        assert!(
            summary.ends_with(&format!("It is not an equilibrium: player 2 could {words} by 13.")),
            "{summary}"
        );
    }
}

#[test]
fn failed_runs_and_a_false_noise_of_zero_give_warnings() {
    let codes = |spec: Value| -> Vec<Value> {
        run(spec)["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].clone()).collect()
    };
    for criterion in ["probability", "fixed-point"] {
        let mut spec = formula_game(["sqrt(-1 - x)", "y"], "min");
        spec["criterion"] = json!(criterion);
        spec["steps"] = json!(1);
        assert_eq!(codes(spec), ["no-successful-run"]);
    }
    // Only the second player's runs differ.
    let mut spec = formula_game(["x", "y"], "min");
    spec["told"] = json!([{"x": [0, 0], "y": [0, 1], "step": 0}, {"x": [0, 0], "y": [0, 2], "step": 0}]);
    spec["model"] = json!({"noise_variance": 0});
    spec["steps"] = json!(0);
    assert_eq!(codes(spec), ["noise-not-zero"]);
}
