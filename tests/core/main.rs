//! Tests of the crate from outside, through specs. They are one program, which links once.

mod awkward_data;
mod dbn;
mod kriging_game;
mod nash;
mod presets;
mod reference;
mod specs;
mod stepping;

use serde_json::Value;

pub fn run(spec: Value) -> Value {
    blackbox_lab::labs::run(&spec).unwrap_or_else(|error| panic!("{error}\nin {spec}"))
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
