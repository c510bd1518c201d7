//! Specs of format version 1 give the numbers that they gave when it was released.
//!
//! `tests/compat/record-numbers.mjs` made the fixture with the wasm of that release, and describes it.

use crate::fixture;
use blackbox_lab::labs;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Folds every number, truth value and `null` into a 32-bit FNV-1a hash for its field.
fn hash_fields(value: &Value, path: &str, hashes: &mut BTreeMap<String, u32>) {
    let number = match value {
        Value::Array(entries) => return entries.iter().for_each(|entry| hash_fields(entry, path, hashes)),
        Value::Object(fields) => {
            return fields
                .iter()
                .for_each(|(key, field)| hash_fields(field, &format!("{path}.{key}"), hashes));
        }
        Value::String(_) => return,
        Value::Null => f64::INFINITY,
        Value::Bool(truth) => f64::from(u8::from(*truth)),
        // Adding zero turns −0 into 0.
        Value::Number(number) => number.as_f64().unwrap() + 0.0,
    };
    let hash = hashes.entry(path.into()).or_insert(0x811c_9dc5);
    for byte in number.to_le_bytes() {
        *hash = (*hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    }
}

fn check(lab: &str) {
    let cases = fixture("released-numbers");
    let mut faults = Vec::new();
    for case in cases[lab].as_array().unwrap() {
        // The runs refute the released answer here, so the default is corrected. The released method must still give it.
        let mut case = case.clone();
        if case["spec"]["problem"]["fixed_repair"] == true {
            case["spec"]["inference"] = "interpolation".into();
        }
        // The release stopped without checking its answer.
        if lab == "nash" && case["spec"]["stop_early"] == true {
            continue;
        }
        let mut hashes = BTreeMap::new();
        let mut report = labs::run(&case["spec"]).unwrap();
        // The release listed its estimate among the equilibria however improbable it was.
        if lab == "nash" && report["equilibria"] == json!([]) && report["equilibrium"].is_object() {
            report["equilibria"] = json!([report["equilibrium"]]);
        }
        hash_fields(&report, "", &mut hashes);
        for (path, released) in case["hashes"].as_object().unwrap() {
            if hashes.get(path).copied().map(u64::from) != released.as_u64() {
                faults.push(format!("report{path} of {}", case["spec"]));
            }
        }
    }
    assert!(faults.is_empty(), "These differ from the release:\n{}", faults.join("\n"));
}

#[test]
fn gp_gives_the_released_numbers() {
    check("gp");
}

#[test]
fn optimize_gives_the_released_numbers() {
    check("optimize");
}

#[test]
fn kriging_game_gives_the_released_numbers() {
    check("kriging-game");
}

#[test]
fn nash_gives_the_released_numbers() {
    check("nash");
}

#[test]
fn dbn_gives_the_released_numbers() {
    check("dbn");
}

#[test]
fn fictitious_play_gives_the_released_numbers() {
    check("fictitious-play");
}
