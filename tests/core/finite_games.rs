//! Mixed equilibria, and tables of payoffs as finite games, in the three game labs.

use crate::{codes_of, fixture, numbers, public, run, run_with};
use blackbox_lab::math::Stream;
use serde_json::{Value, json};

const LABS: [&str; 3] = ["nash", "kriging-game", "fictitious-play"];

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/games/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn try_table(lab: &str, name: &str, bytes: &[u8], problem: Value) -> blackbox_lab::Result<Value> {
    let mut spec = json!({"version": 2, "lab": lab, "problem": problem});
    (spec["problem"]["kind"], spec["problem"]["file"]) = ("table".into(), name.into());
    run_with(spec, &[(name, bytes)])
}

fn of_table(lab: &str, text: &str) -> Value {
    try_table(lab, "game.csv", text.as_bytes(), json!({"goal": "max"})).unwrap()
}

fn of_case(lab: &str, name: &str) -> Value {
    try_table(lab, name, &case(name), json!({"goal": "max"})).unwrap()
}

/// Each listed equilibrium, as all its probabilities in a row.
fn listed(report: &Value) -> Vec<Vec<f64>> {
    report["mixed_equilibria"].as_array().unwrap().iter().map(|one| numbers(&one["strategies"])).collect()
}

#[track_caller]
fn assert_lists(report: &Value, expected: &Value, tolerance: f64) {
    let found = listed(report);
    assert_eq!(found.len(), expected.as_array().unwrap().len(), "{found:?}");
    for one in expected.as_array().unwrap().iter().map(numbers) {
        let is_near = |other: &Vec<f64>| other.iter().zip(&one).all(|(a, b)| (a - b).abs() <= tolerance);
        assert!(found.iter().any(is_near), "{one:?} is not in {found:?}");
    }
    assert_eq!(report["has_all_equilibria"], true);
    assert!(
        report["mixed_equilibria"].as_array().unwrap().iter().all(|one| one["gap"].as_f64().unwrap() < 1e-8)
    );
}

/// A table with `repeats` rows for each profile. The strategies are 10, 20, 30 and so on.
fn as_table(payoffs: &Value, repeats: usize, noise_sd: f64, stream: &mut Stream) -> String {
    let mut text = String::from("row,col,pay_row,pay_col\n");
    for (row, cells) in payoffs[0].as_array().unwrap().iter().enumerate() {
        for column in (0..cells.as_array().unwrap().len()).flat_map(|column| vec![column; repeats]) {
            let [first, second] = [0, 1]
                .map(|player| payoffs[player][row][column].as_f64().unwrap() + noise_sd * stream.normal());
            text += &format!("{},{},{first},{second}\n", 10 * row + 10, 10 * column + 10);
        }
    }
    text
}

#[test]
fn random_games_have_the_extreme_equilibria_that_gambit_finds_as_matrices_and_as_tables() {
    for case in fixture("mixed")["random"].as_array().unwrap() {
        let matrix =
            json!({"lab": "fictitious-play", "problem": {"payoffs": case["payoffs"]}, "iterations": 1});
        assert_lists(&run(matrix), &case["equilibria"], 1e-9);
        let table = as_table(&case["payoffs"], 1, 0.0, &mut Stream::new(1, "test"));
        let problem = json!({"goal": "max", "inputs": ["row", "col"], "outputs": ["pay_row", "pay_col"]});
        for lab in LABS {
            let report = try_table(lab, "game.csv", table.as_bytes(), problem.clone()).unwrap();
            assert_lists(&report, &case["equilibria"], 1e-9);
            assert!(codes_of(&report).is_empty(), "{lab}: {}", report["warnings"]);
            let pure = listed(&report)
                .iter()
                .filter(|one| one.iter().all(|&share| share == 0.0 || share == 1.0))
                .count();
            let field = if lab == "fictitious-play" { "pure_equilibria" } else { "equilibria" };
            assert_eq!(report[field].as_array().unwrap().len(), pure, "{lab}: {table}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/public"]
fn gambits_own_files_have_its_equilibria() {
    let read = |name: &str| {
        let spec =
            json!({"lab": "fictitious-play", "problem": {"kind": "nfg", "file": name}, "iterations": 1});
        run_with(spec, &[(name, &public(&format!("nfg/{name}")))]).unwrap()
    };
    for (name, expected) in fixture("mixed")["public"].as_object().unwrap() {
        assert_lists(&read(name), expected, 1e-9);
    }
    for name in ["3x3x3.nfg", "g3.nfg"] {
        let report = read(name);
        let all = report["mixed_equilibria"].as_array().unwrap();
        assert!(!all.is_empty() && all.iter().all(|one| one["gap"].as_f64().unwrap() < 1e-8));
        assert_eq!(report["has_all_equilibria"], false);
    }
}

#[test]
fn the_noisy_cases_have_their_equilibria_in_every_lab() {
    let middle = json!([[0, 1, 0, 0, 1, 0]]);
    let hawk_dove = json!([[1, 0, 0, 1], [0, 1, 1, 0], [0.667, 0.333, 0.667, 0.333]]);
    for lab in LABS {
        for (name, expected) in [
            ("coded.csv", &middle),
            ("named.csv", &middle),
            ("pennies.csv", &json!([[0.5, 0.5, 0.5, 0.5]])),
            ("hawk-dove.csv", &hawk_dove),
        ] {
            let report = of_case(lab, name);
            assert_lists(&report, expected, 0.03);
            assert!(codes_of(&report).is_empty(), "{lab}, {name}: {}", report["warnings"]);
            assert!(report["mixed_equilibria"][0]["probability"].as_f64().unwrap() > 0.95);
        }
    }
    assert_eq!(numbers(&of_case("nash", "coded.csv")["equilibrium"]["x"]), [2.0, 2.0]);
    assert_eq!(of_case("nash", "pennies.csv")["equilibrium"], Value::Null);
}

#[cfg(feature = "xlsx")]
#[test]
fn merged_cells_fill_their_rows_and_formulas_that_were_never_calculated_are_refused() {
    for lab in LABS {
        let report = of_case(lab, "merged-cells.xlsx");
        let values = numbers(&report["strategy_values"]);
        assert_eq!(values.len(), 14);
        let at_30: Vec<f64> = values.iter().map(|&value| f64::from(value == 30.0)).collect();
        assert!(listed(&report).contains(&at_30), "{lab}");
        let name = "uncalculated-formulas.xlsx";
        assert!(try_table(lab, name, &case(name), json!({})).unwrap_err().message.contains("calculated"));
    }
}

#[test]
fn the_probability_of_an_equilibrium_is_how_often_it_is_one() {
    let mut stream = Stream::new(3, "test");
    for lab in LABS {
        let (mut stated, mut right, mut count) = (0.0, 0.0, 0.0);
        for _ in 0..40 {
            let mut matrix = || json!((0..3).map(|_| stream.normals(3)).collect::<Vec<_>>());
            let payoffs = json!([matrix(), matrix()]);
            let supports = |report: &Value| -> Vec<Vec<bool>> {
                listed(report).iter().map(|one| one.iter().map(|&share| share > 0.0).collect()).collect()
            };
            let truth = supports(&run(
                json!({"lab": "fictitious-play", "problem": {"payoffs": payoffs}, "iterations": 1}),
            ));
            let report = of_table(lab, &as_table(&payoffs, 5, 0.7, &mut stream));
            for (index, support) in supports(&report).iter().enumerate() {
                stated += report["mixed_equilibria"][index]["probability"].as_f64().unwrap();
                right += f64::from(truth.contains(support));
                count += 1.0;
            }
        }
        assert!(
            (stated - right).abs() / count < 0.17 && stated < 0.9 * count,
            "{lab}: {stated} and {right} of {count}"
        );
    }
}

#[test]
fn a_missing_profile_is_modelled_or_else_named() {
    let text = "row,col,pay_row,pay_col\nkeep,keep,3,3\nkeep,cheat,0,5\ncheat,keep,5,0\n";
    let searched = of_table("nash", text);
    let names = searched["spec"]["problem"]["variables"][0]["values"].as_array().unwrap();
    let cheat = names.iter().position(|name| name == "cheat").unwrap() as f64;
    assert_eq!(numbers(&searched["next"]), [cheat, cheat]);
    assert!(searched["equilibrium"]["probability"].as_f64() < Some(0.99));
    assert!(of_table("kriging-game", text)["mixed_equilibria"][0]["probability"].as_f64().unwrap() < 0.99);
    let error = try_table("fictitious-play", "game.csv", text.as_bytes(), json!({})).unwrap_err();
    assert!(error.message.contains("none for 1 of 4, such as (cheat, cheat)"), "{error}");
}

#[test]
fn a_range_frees_an_input_from_the_values_that_were_tried() {
    let text = as_table(
        &json!([[[1, 2, 3], [2, 3, 1], [0, 1, 5]], [[1, 2, 3], [2, 3, 1], [0, 1, 5]]]),
        2,
        0.1,
        &mut Stream::new(1, "test"),
    );
    assert_eq!(
        of_table("nash", &text)["spec"]["problem"]["variables"][0]["values"],
        json!([10.0, 20.0, 30.0])
    );
    let ranges = json!({"goal": "max", "variables": [{"name": "row", "min": 0, "max": 40}, {"name": "col", "min": 0, "max": 40}]});
    assert_eq!(
        try_table("nash", "game.csv", text.as_bytes(), ranges).unwrap()["spec"]["design"],
        "continuous"
    );
    let older = json!({"lab": "nash", "problem": {"kind": "table", "file": "game.csv", "goal": "max"}});
    assert!(
        codes_of(&run_with(older, &[("game.csv", text.as_bytes())]).unwrap())
            .contains(&"not-inferred".into())
    );
}

#[test]
fn a_game_with_no_stated_goal_says_that_it_took_the_outputs_for_costs() {
    for lab in LABS {
        for version in [1, 2] {
            let table =
                json!({"version": version, "lab": lab, "problem": {"kind": "table", "file": "coded.csv"}});
            let report = run_with(table, &[("coded.csv", &case("coded.csv"))]).unwrap();
            assert!(codes_of(&report).contains(&"goal-not-stated".into()), "{lab}");

            let says_so = |report: &Value| report["notes"].to_string().contains("taken for costs");
            let mut formula = json!({"version": version, "lab": lab, "steps": 0, "problem": {"kind": "formula", "outputs": ["x * (x + y - 9)", "y * (x + y - 9)"]}});
            formula["problem"]["variables"] =
                json!([{"name": "x", "min": 0, "max": 9}, {"name": "y", "min": 0, "max": 9}]);
            let report = run(formula.clone());
            assert!(says_so(&report) && says_so(&run(report["spec"].clone())), "{lab}");
            formula["problem"]["goal"] = "min".into();
            assert!(!says_so(&run(formula)));
        }
    }
}

#[test]
fn a_payoff_goes_to_the_player_that_its_name_says_and_a_strategy_may_be_named_total() {
    for lab in LABS {
        // Read by position, this would be a prisoner's dilemma with its equilibrium at (2, 2).
        let crossed =
            of_table(lab, "price_A,price_B,profit_B,profit_A\n1,1,3,3\n1,2,0,5\n2,1,5,0\n2,2,1,1\n");
        assert_lists(&crossed, &json!([[1, 0, 1, 0]]), 0.0);
        let total = of_table(
            lab,
            "a,b,u1,u2\nPartial,Partial,3,3\nPartial,Total,0,5\nTotal,Partial,5,0\nTotal,Total,1,1\n",
        );
        assert_lists(&total, &json!([[0, 1, 0, 1]]), 0.0);
    }
}
