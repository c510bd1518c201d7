//! Formulas as problems, against answers worked by hand.

use crate::{assert_near, numbers, run};
use serde_json::{Value, json};

fn spec(lab: &str, outputs: Value) -> Value {
    let variables = json!([{"name": "a", "min": 0, "max": 9}, {"name": "b", "min": 0, "max": 9}]);
    json!({"lab": lab, "problem": {"kind": "formula", "variables": variables, "outputs": outputs, "goal": "max"}})
}

#[test]
fn the_optimum_of_a_formula_is_found() {
    for lab in ["optimize", "fictitious-play"] {
        assert_near(
            &numbers(&run(spec(lab, json!("-(a - 2)^2 - (b - 7)**2")))["best"]["x"]),
            &[2.0, 7.0],
            0.05,
        );
    }
}

#[test]
fn cournots_equilibrium_is_found() {
    let game = json!(["a * (9 - a - b)", "b * (9 - a - b)"]);
    assert_near(&numbers(&run(spec("nash", game.clone()))["equilibrium"]["x"]), &[3.0, 3.0], 0.31);
    assert_near(&numbers(&run(spec("kriging-game", game))["equilibria"][0]), &[3.0, 3.0], 0.1);
}

#[test]
fn a_search_leaves_the_region_where_its_formula_fails() {
    for (lab, outputs) in [
        ("optimize", json!("-sqrt(a - 3) - (b - 4)^2")),
        ("optimize", json!("-10 * a + 0 * sqrt(a - 3) + normal()")),
        ("nash", json!(["-sqrt(a - 3)", "-(b - 4)^2"])),
    ] {
        let report = run(spec(lab, outputs));
        let failed: Vec<&Value> = report["history"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|entry| entry["y"][0].is_null())
            .map(|entry| &entry["x"])
            .collect();
        assert!(
            !failed.is_empty() && (1..failed.len()).all(|index| !failed[..index].contains(&failed[index])),
            "{lab}"
        );
        assert!(numbers(&report[if lab == "nash" { "equilibrium" } else { "best" }]["x"])[0] > 2.9, "{lab}");
    }
}

#[test]
fn an_error_points_at_its_character() {
    let error = blackbox_lab::labs::run(&spec("nash", json!(["a", "a + c * 2"]))).unwrap_err();
    assert_eq!((error.field.as_deref(), error.character), (Some("problem.outputs"), Some(5)));
    assert!(
        error.message.starts_with("problem.outputs[1]: at character 5")
            && error.message.contains("a + ▸c * 2")
    );
}

#[test]
fn a_grid_design_runs_every_combination_of_as_many_levels_as_fit() {
    let mut grid = spec("gp", json!("a + b"));
    (grid["design"], grid["sites"]) = (json!("grid"), json!(8));
    let csv = blackbox_lab::labs::Session::open(&grid).unwrap().export("data.csv").unwrap();
    assert_eq!(csv, "\u{feff}a,b,f\n0,0,0\n0,9,9\n9,0,9\n9,9,18\n");
}
