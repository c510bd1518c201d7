//! Times the kernels and one run of each lab. `npm run bench -- --builds` builds it three ways, and compares them.

mod kernels;

use blackbox_lab::labs;
use serde_json::json;

#[cfg(not(target_arch = "wasm32"))]
mod host {
    pub fn now() -> f64 {
        static START: std::sync::LazyLock<std::time::Instant> =
            std::sync::LazyLock::new(std::time::Instant::now);
        START.elapsed().as_secs_f64()
    }

    pub fn print(line: &str) {
        println!("{line}");
    }
}

/// Bare wasm has no clock and no output, so the program that runs it supplies them.
#[cfg(target_arch = "wasm32")]
#[allow(unsafe_code)]
mod host {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn seconds() -> f64;
        safe fn put(byte: u8);
    }

    pub fn now() -> f64 {
        seconds()
    }

    pub fn print(line: &str) {
        line.bytes().chain([b'\n']).for_each(|byte| put(byte));
    }
}

fn main() {
    for (name, rate, share) in kernels::rates(host::now) {
        host::print(&format!("{name}\t{:.1} GFLOP/s, {:.0}%", rate / 1e9, 100.0 * share));
    }
    for (name, spec) in [
        ("`gp`, 200 sites", json!({"problem": "ackley", "sites": 200})),
        ("`optimize`, Branin", json!({"lab": "optimize", "problem": "branin"})),
        ("`kriging-game`", json!({"lab": "kriging-game"})),
        ("`nash`", json!({"lab": "nash"})),
        ("`dbn`", json!({"lab": "dbn"})),
        ("`fictitious-play`, `radio`", json!({"lab": "fictitious-play", "problem": "radio"})),
    ] {
        let seconds = kernels::timed(host::now, || _ = labs::run(&spec).expect("the spec is good"));
        host::print(&format!("{name}\t{:.0} ms", 1000.0 * seconds));
    }
}
