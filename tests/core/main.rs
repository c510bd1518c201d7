//! Tests of the crate from outside, through specs. They are one program, which links once.

mod awkward_data;
mod cells;
mod continuous_games;
mod dbn;
mod dbn_models;
mod dropping;
mod event_logs;
mod fictitious_play;
mod figures;
mod finite_games;
mod formulas;
mod kriging_game;
mod mixed_games;
mod mixed_spaces;
mod mutations;
mod nash;
mod next_batch;
mod noisy_search;
mod presets;
mod race;
mod real_noise;
mod reference;
mod released;
mod reopening;
mod specs;
mod stepping;
mod table_inference;
mod table_roles;
mod tables;
mod tolls;
mod warnings;

use serde_json::Value;

pub fn run(spec: Value) -> Value {
    blackbox_lab::labs::run(&spec).unwrap_or_else(|error| panic!("{error}\nin {spec}"))
}

/// The codes of a report's warnings, each of which must be in whole sentences.
pub fn codes_of(report: &Value) -> Vec<String> {
    let warnings = report["warnings"].as_array().unwrap();
    assert!(warnings.iter().all(|warning| warning["message"].as_str().unwrap().ends_with('.')));
    warnings.iter().map(|warning| warning["code"].as_str().unwrap().into()).collect()
}

pub fn run_with(spec: Value, contents: &[(&str, &[u8])]) -> blackbox_lab::Result<Value> {
    let mut files = blackbox_lab::spec::Files::default();
    contents.iter().for_each(|(name, bytes)| files.add(name, bytes.to_vec()));
    blackbox_lab::labs::run_with(&spec, files)
}

/// One of other people's files, which the project holds no copy of. Mark a test that calls this with
/// `#[ignore = "needs ../shared/public"]`. `npm test` runs the ignored tests if that folder exists.
pub fn public(name: &str) -> Vec<u8> {
    let path = format!("{}/../shared/public/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(&path).unwrap_or_else(|error| panic!("{path} cannot be read: {error}"))
}

pub fn fixture(name: &str) -> Value {
    let path = format!("{}/tests/fixtures/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// Every number in a value, in order. A `null`, which is how NaN is written, fails.
#[track_caller]
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(entries) => entries.iter().flat_map(numbers).collect(),
        other => vec![other.as_f64().unwrap_or_else(|| panic!("{other} is not a number"))],
    }
}

#[track_caller]
pub fn assert_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(is_near),
        "{actual:?} is not within {tolerance} of {expected:?}"
    );
}
