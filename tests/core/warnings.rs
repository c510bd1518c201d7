//! Every report says what is in doubt, and a healthy problem has nothing to say.

use crate::{codes_of, run};
use blackbox_lab::labs;
use serde_json::{Value, json};

fn codes(spec: Value) -> Vec<String> {
    codes_of(&run(spec))
}

#[test]
fn no_lab_warns_about_its_default_problem() {
    for kind in labs::ALL {
        for version in [1, 2] {
            assert_eq!(
                codes(json!({"lab": kind.name, "version": version, "steps": 2})),
                [""; 0],
                "{}",
                kind.name
            );
        }
    }
}

#[test]
fn runs_that_differ_refute_a_noise_of_zero() {
    for lab in ["gp", "optimize"] {
        let spec = |y| json!({"lab": lab, "problem": {"kind": "points", "x": [0, 0, 1], "y": y}, "model": {"noise_variance": 0}});
        assert_eq!(codes(spec([1, 2, 3])), ["noise-not-zero"]);
        assert_eq!(codes(spec([2, 2, 3])), [""; 0]);
    }
}

#[test]
fn an_answer_without_a_successful_run_is_in_doubt() {
    for lab in ["gp", "optimize"] {
        let spec = json!({"lab": lab, "problem": {"kind": "formula", "outputs": "sqrt(-1 - x)"}, "steps": 1});
        assert_eq!(codes(spec), ["no-successful-run"]);
    }
}
