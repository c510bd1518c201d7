//! What is inferred from a table of results, and how the user overrules it.

use crate::{numbers, public, run_with};
use blackbox_lab::labs::Session;
use blackbox_lab::spec::Files;
use serde_json::{Value, json};

pub fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/results/{name}.csv", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

pub fn spec(mut problem: Value) -> Value {
    problem["kind"] = json!("table");
    problem["file"] = json!("t.csv");
    json!({"version": 2, "lab": "optimize", "problem": problem})
}

#[track_caller]
pub fn report_of(spec: Value, text: &str) -> Value {
    run_with(spec, &[("t.csv", text.as_bytes())]).unwrap_or_else(|error| panic!("{error}\nin {text}"))
}

/// The report of `optimize`, after a check that its filled-in spec gives the same report again.
#[track_caller]
pub fn optimize(text: &str, problem: Value) -> Value {
    let report = report_of(spec(problem), text);
    assert_eq!(report_of(report["spec"].clone(), text), report);
    report
}

pub fn codes(report: &Value) -> Vec<&str> {
    report["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// A table with this header, and a line for each number below `count`.
pub fn table(header: &str, count: u32, line: impl Fn(u32) -> String) -> String {
    (0..count).fold(format!("{header}\n"), |text, row| text + &line(row) + "\n")
}

/// A number between 0 and 1 with four decimals, which jumps about from row to row.
pub fn scatter(row: u32, column: u32) -> f64 {
    f64::from((row + 3) * (row + 7 + 13 * column) * (2711 + 1009 * column) % 9973 + 1) / 1e4
}

fn open(spec: &Value, text: &str) -> Session {
    let mut files = Files::default();
    files.add("t.csv", text.into());
    Session::open_with(spec, files).unwrap()
}

#[track_caller]
fn assert_best(report: &Value, ranges: &[(f64, f64)]) {
    let best = numbers(&report["best"]["x"]);
    let is_inside = best.iter().zip(ranges).all(|(x, (low, high))| low <= x && x <= high);
    assert!(best.len() == ranges.len() && is_inside, "{best:?} is outside {ranges:?}");
}

fn variables(report: &Value) -> &Value {
    &report["spec"]["problem"]["variables"]
}

/// Blends of three ingredients in thirds and sixths, rounded to two decimals, at two temperatures.
fn blends() -> String {
    let mut text = String::from("oil,heat,soap (g),water,foam\n");
    for oil in 0..=6 {
        for soap in 0..=6 - oil {
            let [a, b, c] = [oil, soap, 6 - oil - soap].map(|sixths| f64::from(sixths) / 6.0);
            text += &format!("{a:.2},{},{b:.2},{c:.2},{:.3}\n", 20 + 20 * (soap % 2), a * b + c / 7.0);
        }
    }
    text
}

#[test]
fn a_lab_sheet_gives_a_category_an_integer_and_a_log_scale() {
    let report = optimize(&case("catalyst"), json!({"goal": "max"}));
    let expected = json!([
        {"name": "Catalyst", "values": ["Pd", "Ni", "Cu"]},
        {"name": "Cycles", "min": 2.0, "max": 8.0, "type": "integer"},
        {"name": "Concentration (mM)", "min": 0.01, "max": 30.0, "scale": "log"},
    ]);
    assert_eq!(variables(&report), &expected);
    assert_best(&report, &[(0.0, 0.0), (4.0, 6.0), (0.1, 1.0)]);
    assert_eq!(report["warnings"], json!([]));
    let notes = report["notes"].to_string();
    assert!(
        ["categories", "a whole number", "log scale"].iter().all(|words| notes.contains(words)),
        "{notes}"
    );
}

#[test]
fn each_healthy_case_has_its_optimum_and_no_warning() {
    let peak = [(165.0, 175.0), (32.0, 38.0)];
    for (name, goal, ranges) in [
        ("learning-rate", "min", &[(1e-4, 1e-3)][..]),
        ("standard-errors", "min", &[(2.7, 3.3)]),
        ("pass-fail", "max", &[(4.5, 7.5)]),
        ("design-sheet", "max", &peak),
        ("repeats-side-by-side", "max", &peak),
        ("total-row", "max", &peak),
        ("percent", "max", &peak),
        ("currency", "max", &peak),
        ("trial-log", "min", &[(0.15, 0.25), (0.75, 0.85)]),
    ] {
        let report = optimize(&case(name), json!({ "goal": goal }));
        assert_eq!(report["warnings"], json!([]), "{name}");
        assert_best(&report, ranges);
    }
}

#[test]
fn round_values_of_a_measured_quantity_stay_continuous() {
    for (name, values, is_integer, is_log) in [
        ("Temp", [150.0, 165.0, 180.0], false, false),
        ("dose", [1.0, 2.0, 3.0], false, false),
        ("A", [-1.0, 0.0, 1.0], false, false),
        ("gap (mm)", [1.0, 2.0, 3.0], false, false),
        ("cycle time", [1.0, 2.0, 3.0], false, false),
        ("number_of_nurses", [2.0, 4.0, 8.0], true, false),
        ("depth", [3.0, 4.0, 6.0], true, false),
        ("n_estimators", [10.0, 100.0, 1000.0], true, true),
        ("share", [0.001, 0.5, 1.0], false, false),
        ("alpha", [0.01, 0.1, 1.0], false, true),
    ] {
        let text =
            table(&format!("{name},y"), 3, |row| format!("{},{}", values[row as usize], scatter(row, 0)));
        let report = report_of(spec(json!({})), &text);
        let variable = &variables(&report)[0];
        assert_eq!(
            (variable["type"] == "integer", variable["scale"] == "log"),
            (is_integer, is_log),
            "{name}"
        );
    }
}

#[test]
fn an_entry_overrules_only_the_fields_that_it_gives() {
    let text = case("catalyst");
    let given = json!([
        {"name": "Concentration (mM)", "scale": "linear", "max": 50},
        {"name": "cycles", "type": "real"},
    ]);
    let report = optimize(&text, json!({"goal": "max", "variables": given}));
    assert_eq!(variables(&report)[1], json!({"name": "Cycles", "min": 2.0, "max": 8.0, "type": "real"}));
    assert_eq!(
        variables(&report)[2],
        json!({"name": "Concentration (mM)", "min": 0.01, "max": 50.0, "scale": "linear"})
    );

    let given =
        json!([{"name": "Catalyst", "values": ["Cu", "Pd", "Pt"]}, {"name": "Cycles", "min": 3, "max": 3}]);
    let report = optimize(&text, json!({"goal": "max", "variables": given}));
    assert_eq!(report["best"]["inputs"]["Catalyst"], "Pd");
    assert_eq!([&report["best"]["x"][1], &report["next"][0][1]], [3.0, 3.0]);
    assert!(report["notes"].to_string().contains("Skipped 8 rows with a category"));
}

#[test]
fn an_entry_that_does_not_fit_the_table_is_refused() {
    for (given, words) in [
        (json!([{"name": "Heat", "min": 0}]), "\"Temp\", \"Time\""),
        (json!([{"name": "Temp", "mni": 0}]), "Did you mean \"min\""),
        (json!([{"name": "Temp", "min": 500}]), "variables[0].max"),
        (json!([{"name": "Time", "min": 1, "scale": "log"}]), "0 on line 2"),
        (json!([3]), "an object"),
    ] {
        let text = b"Temp,Time,Yield\n20,0,1\n30,5,2\n";
        let error = run_with(spec(json!({ "variables": given })), &[("t.csv", text)]).unwrap_err();
        assert!(
            error.field.as_deref() == Some("problem.variables") && error.message.contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_constant_input_is_held_until_it_is_given_a_range() {
    let mut problem = json!({"inputs": ["dose", "additive"], "goal": "max"});
    let report = optimize(&case("constant-input"), problem.clone());
    assert_eq!([&report["best"]["x"][1], &report["next"][0][1]], [0.0, 0.0]);
    problem["variables"] = json!([{"name": "additive", "max": 2}]);
    let report = optimize(&case("constant-input"), problem);
    assert_eq!(variables(&report)[1], json!({"name": "additive", "min": 0.0, "max": 2.0}));
}

#[test]
fn columns_that_sum_to_a_constant_are_a_mixture_until_the_list_is_emptied() {
    let formula = json!(["oil + `soap (g)` + water == 1"]);
    let report = optimize(&blends(), json!({"goal": "max"}));
    assert_eq!((&report["spec"]["problem"]["constraints"], codes(&report)), (&formula, vec![]));
    let next = numbers(&report["next"][0]);
    assert!((next[0] + next[2] + next[3] - 1.0).abs() < 1e-9, "{next:?}");

    let settings = open(&spec(json!({})), &blends()).view().unwrap().settings;
    let editor = |path: &str| {
        &settings.iter().find(|setting| setting.is_editor && setting.path == path).unwrap().value
    };
    assert_eq!((editor("problem.constraints"), editor("problem.variables")), (&formula, variables(&report)));

    let free = spec(json!({"goal": "min", "constraints": []}));
    assert_eq!(Value::from(open(&free, &blends()).spec()), free);
    assert_eq!(report_of(free, &blends())["spec"]["problem"]["constraints"], json!([]));
    let replaced = optimize(&blends(), json!({"goal": "max", "constraints": ["oil <= 0.5"]}));
    assert_eq!(codes(&replaced), ["not-inferred"]);
}

#[test]
fn a_game_gets_no_mixture() {
    let text =
        table("a,b,p,q", 6, |row| format!("{row},{},{},{}", 5 - row, scatter(row, 0), scatter(row, 1)));
    let mut game = spec(json!({}));
    game["lab"] = json!("nash");
    assert_eq!(report_of(game, &text)["spec"]["problem"]["constraints"], json!([]));
}

#[test]
fn version_1_infers_nothing_but_says_what_it_missed() {
    let old = |problem: Value| {
        let mut spec = spec(problem);
        spec["version"] = json!(1);
        report_of(spec, &case("catalyst"))
    };
    let report = old(json!({}));
    assert_eq!((variables(&report), codes(&report)), (&Value::Null, vec!["not-inferred"; 3]));
    let report = old(json!({"inputs": ["Catalyst", "Cycles"], "outputs": ["Yield (%)"], "goal": "max"}));
    assert_eq!(report["best"]["inputs"]["Catalyst"], "Pd");
}

#[test]
fn an_unstated_goal_and_an_unused_output_are_warnings() {
    assert_eq!(codes(&optimize(&case("design-sheet"), json!({}))), ["goal-not-stated"]);
    let text = table("x,gain,cost", 8, |row| format!("{row},{},{}", scatter(row, 0), scatter(row, 1)));
    let mut problem = json!({"outputs": ["gain", "cost"], "goal": "max"});
    assert_eq!(codes(&optimize(&text, problem.clone())), ["output-not-used"]);
    problem["constraints"] = json!(["cost <= 5"]);
    assert_eq!(optimize(&text, problem)["warnings"], json!([]));
}

#[test]
fn no_run_is_proposed_among_failed_rows() {
    let mut spec = spec(json!({"goal": "min"}));
    spec["points"] = json!(4);
    let report = report_of(spec, &case("failed-rows"));
    let sites = numbers(&json!([report["next"], report["best"]["x"]]));
    assert!(sites.len() == 5 && sites.iter().all(|x| !(4.3..=5.7).contains(x)), "{sites:?}");
}

#[test]
fn a_diverged_run_is_named_and_a_steep_output_is_not() {
    let report = optimize(&case("one-diverged"), json!({"goal": "min"}));
    assert_eq!(codes(&report), ["diverged-run"]);
    assert!(report["warnings"][0]["message"].as_str().unwrap().contains("line 10 gave 9000"));
    assert_best(&report, &[(2.6, 3.4)]);
    assert!(!codes(&optimize(&case("one-diverged"), json!({"goal": "max"}))).contains(&"diverged-run"));
    let steep = table("x,y", 10, |row| format!("{row},1e{}", 3 * row));
    let pole = table("x,y", 10, |row| format!("{row},{}", 1.0 / (f64::from(row) + 0.001)));
    for text in [steep, pole] {
        assert!(!codes(&report_of(spec(json!({})), &text)).contains(&"diverged-run"), "{text}");
    }
}

#[test]
#[ignore = "needs ../shared/public"]
fn the_public_mixture_and_the_public_catalysts_give_their_answers() {
    let text = |name: &str| String::from_utf8(public(&format!("results/{name}.csv"))).unwrap();
    let report = optimize(&text("perovskite"), json!({"goal": "min"}));
    assert_eq!(report["spec"]["problem"]["constraints"], json!(["CsPbI + FAPbI + MAPbI == 1"]));
    assert_eq!((&report["evaluations"], codes(&report)), (&json!(139), vec![]));
    assert_best(&report, &[(0.05, 0.3), (0.65, 0.95), (0.0, 0.15)]);

    let report = optimize(&text("suzuki_case_1"), json!({"goal": "max"}));
    assert_eq!(
        report["spec"]["problem"]["inputs"],
        json!(["catalyst", "t_res", "temperature", "catalyst_loading"])
    );
    assert_eq!(variables(&report)[0]["values"].as_array().unwrap().len(), 8);
    assert_eq!((&report["evaluations"], codes(&report)), (&json!(96), vec!["output-not-used"]));
    assert_eq!(report["best"]["inputs"]["catalyst"], "P1-L4");
}
