//! Formulas as problems, against answers worked by hand.

use crate::{assert_near, numbers, run};
use blackbox_lab::formats::formula::{Formula, ParseError};
use blackbox_lab::math::Stream;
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
        error.message.starts_with("in formula 2, at character 5") && error.message.contains("a + ▸c * 2")
    );
}

#[test]
fn a_grid_design_runs_every_combination_of_as_many_levels_as_fit() {
    let mut grid = spec("gp", json!("a + b"));
    (grid["design"], grid["sites"]) = (json!("grid"), json!(8));
    let csv = blackbox_lab::labs::Session::open(&grid).unwrap().export("data.csv").unwrap();
    assert_eq!(csv, "\u{feff}a,b,f\n0,0,0\n0,9,9\n9,0,9\n9,9,18\n");
}

/// The value of a formula at x = 3.
fn value(text: &str) -> Result<f64, ParseError> {
    Ok(Formula::parse(text, &["x"])?.evaluate(&[3.0], &mut Stream::new(1, "test")))
}

#[test]
fn a_formula_may_be_typed_as_in_a_spreadsheet() {
    for (text, expected) in [
        ("=EXP(-x) * Exp(x)", 1.0),
        ("=LN(EXP(2)) + LOG10(1000) + LOG(8, 2)", 8.0),
        ("=POWER(x; 2) + COS(PI())", 8.0),
        ("=IF(AND(x > 1, x <> 4, NOT(x = 5)), SUM(1, x, 5), 0)", 9.0),
        ("if(or(x = 1, x = 2), 1, average(x, 4))", 3.5),
        ("=not(0) * 3 + NOT(0) * 2", 5.0),
        ("x > 1 AND x < 2 Or TRUE", 1.0),
        ("=ROUND(1.005, 2) + ROUND(-1250, -2) + ROUND(2.5, 0) + INT(-0.5)", -1296.99),
        ("=200 * 5% + x", 13.0),
        ("10% + 20%", 0.3),
        ("=4^50% - x%", 1.97),
        ("=1 - x^2 + (-x)^2 - (x^2)^-1 * 9", 0.0),
        ("=7 % x", 1.0),
        ("y = -x^2", -9.0),
    ] {
        assert_near(&[value(text).unwrap_or_else(|error| panic!("{text}: {error:?}"))], &[expected], 1e-9);
    }
    assert_eq!(value("=RAND()"), value("uniform()"));
}

#[test]
fn what_a_spreadsheet_reads_differently_keeps_its_plain_meaning_and_is_refused_in_that_style() {
    for (text, plain, character, advice) in [
        ("-x^2", -9.0, 4, "-(x^2)"),
        ("2^x^2", 512.0, 5, "(a^b)^c"),
        ("log(e)", 1.0, 2, "LOG10 or LN"),
        ("atan2(0, x)", 0.0, 2, "x first"),
        ("7 % -x", -2.0, 4, "MOD(a, b)"),
    ] {
        assert_eq!(value(text), Ok(plain));
        let error = value(&format!("={text}")).unwrap_err();
        assert!(error.character == character && error.complaint.contains(advice), "{text}: {error:?}");
    }
    for text in ["LOG(x)", "EXP(-x^2)", "=MAX(1,5; x)"] {
        assert!(value(text).is_err(), "{text}");
    }
    assert_eq!([value("not(0) * 3"), value("5% + x")], [Ok(1.0), Ok(2.0)]);
    assert!(run(spec("gp", json!("5% + (a + 1)")))["notes"].to_string().contains("remainder"));
}

fn with_catalyst(outputs: Value, constraints: Value) -> blackbox_lab::Result<Value> {
    let variables =
        json!([{"name": "a", "min": 0, "max": 9}, {"name": "catalyst", "values": ["Ni", "Pd", "Cu"]}]);
    let problem = json!({"kind": "formula", "variables": variables, "outputs": outputs, "constraints": constraints, "goal": "max"});
    blackbox_lab::labs::run(&json!({"version": 2, "lab": "optimize", "problem": problem}))
}

#[test]
fn constraints_use_the_names_of_outputs_and_of_categories() {
    let outputs = json!(["gain = a + 5 * (catalyst == \"Pd\") + IF('cu' = catalyst, 9, 0)", "cost = 10 * a"]);
    let report = with_catalyst(outputs, json!(["=AND(cost <= 50, catalyst <> “Cu”)"])).unwrap();
    assert_near(&numbers(&report["best"]["x"]), &[5.0, 1.0], 0.2);
    let report = with_catalyst(json!("a"), json!(["catalyst = \"Cu\"", "a = 4"])).unwrap();
    assert_near(&numbers(&report["best"]["x"]), &[4.0, 2.0], 1e-6);
}

#[test]
fn errors_speak_of_the_formula_or_the_constraint() {
    for (outputs, constraints, start, words) in [
        (json!(["catalyst == \"Pt\""]), json!([]), "in the formula, at character 13", "It has Ni, Pd, Cu"),
        (json!("2 * catalyst == \"Pd\""), json!([]), "in the formula", "brackets"),
        (json!("a = 2"), json!([]), "in the formula", "another name"),
        (json!(["y = a", "y = 2"]), json!([]), "in formula 2", "earlier formula"),
        (json!("a"), json!(["a < 5", "a == \"Pd\""]), "in constraint 2, at character 6", "is a number"),
        (json!("a"), json!(["a < 5% + 1"]), "in the constraint", "(5%)"),
    ] {
        let error = with_catalyst(outputs, constraints).unwrap_err();
        assert!(error.message.starts_with(start) && error.message.contains(words), "{error}");
        let field = if start.contains("formula") { "problem.outputs" } else { "problem.constraints" };
        assert_eq!(error.field.as_deref(), Some(field));
    }
}
