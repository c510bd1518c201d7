//! Tolls and distances on road networks, and the looser ways in which TNTP files are written.

use crate::{assert_near, codes_of, run_with};
use serde_json::{Value, json};

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/roads/{name}.tntp", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn drive(network: &str, trips: &str, mut problem: Value) -> blackbox_lab::Result<Value> {
    (problem["kind"], problem["network"], problem["trips"]) = ("tntp".into(), "net".into(), "trips".into());
    let spec = json!({"lab": "fictitious-play", "problem": problem, "iterations": 30, "polish": true});
    run_with(spec, &[("net", network.as_bytes()), ("trips", trips.as_bytes())])
}

fn time_and_cost(report: &Value) -> [f64; 2] {
    ["mean_time", "total_cost"].map(|field| report["traffic"][field].as_f64().unwrap())
}

#[test]
fn every_case_has_its_mean_time_and_total_cost() {
    let cases = [
        ("toll", [20.0, 2000.0]),
        ("distance", [20.0, 2200.0]),
        ("comma", [10.0, 1000.0]),
        ("ids", [10.0, 1000.0]),
        ("zerocap", [10.0, 1000.0]),
    ];
    for (name, expected) in cases {
        let report =
            drive(&case(&format!("{name}_net")), &case(&format!("{name}_trips")), json!({"selfish": true}))
                .unwrap();
        assert_near(&time_and_cost(&report), &expected, 1e-9);
        assert!(codes_of(&report).is_empty());
    }
}

#[test]
fn the_specs_factor_overrules_the_files_and_tolls_with_none_are_a_warning() {
    let (network, trips) = (case("toll_net"), case("toll_trips"));
    assert_near(
        &time_and_cost(&drive(&network, &trips, json!({"toll_factor": 0.1})).unwrap()),
        &[10.0, 1500.0],
        1e-9,
    );
    let unpriced = network.replace("<TOLL FACTOR> 1\n", "");
    assert_eq!(codes_of(&drive(&unpriced, &trips, json!({})).unwrap()), ["tolls-ignored"]);
    assert!(codes_of(&drive(&unpriced, &trips, json!({"toll_factor": 0})).unwrap()).is_empty());
    assert_eq!(drive(&network.replace(" 50 1 ;", " -5 1 ;"), &trips, json!({})).unwrap_err().line, Some(7));
}

#[test]
fn a_toll_moves_the_equilibrium_and_the_optimum_as_the_closed_form_says() {
    // One road takes 10 + v/10 and has a toll of 4, and the other takes 20. Selfish drivers fill the first until
    // 14 + v/10 = 20, and cooperative ones until 14 + v/5 = 20.
    let network = "<NUMBER OF NODES> 2\n<TOLL FACTOR> 2\n1 2 100 0 10 1 1 0 2 1;\n1 2 100 0 20 0 1 0 0 1;\n";
    for (selfish, flow) in [(true, 60.0), (false, 30.0)] {
        let report = drive(network, &case("toll_trips"), json!({"selfish": selfish})).unwrap();
        let time = flow * (10.0 + flow / 10.0) + (100.0 - flow) * 20.0;
        assert_near(&time_and_cost(&report), &[time / 100.0, time + 4.0 * flow], 1e-9);
        if selfish {
            assert_near(&[report["traffic"]["price_of_anarchy"].as_f64().unwrap()], &[2000.0 / 1910.0], 1e-9);
        }
    }
}

#[test]
fn nodes_with_their_own_numbers_keep_their_zones_and_are_named_in_errors() {
    let network = "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 500\n10 20 1 0 1 0 1;\n20 30 1 0 1 0 1;\n10 500 1 0 4 0 1;\n500 30 1 0 4 0 1;\n";
    assert_eq!(time_and_cost(&drive(network, "Origin 10\n30 : 1;", json!({})).unwrap())[0], 8.0);
    let error = drive(network, "Origin 30\n10 : 1;", json!({})).unwrap_err();
    assert!(error.message.contains("destination 10 cannot be reached from origin 30"), "{error}");
}
