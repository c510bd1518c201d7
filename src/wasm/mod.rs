//! The JavaScript bindings. Specs come in as JSON text, because only serde_json checks them strictly.

mod allocator;
mod canvas;
mod convert;
mod plot;
mod session;

use crate::{labs, spec};
use convert::{Outcome, to_js};
use wasm_bindgen::prelude::*;

/// A panic leaves the instance unusable. Throwing its message lets the shell say why it restarts.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// Every lab, with its presets and actions.
#[wasm_bindgen]
pub fn catalogue() -> Outcome {
    to_js(&labs::ALL)
}

/// The same for the lab `concept`, which the catalogue leaves out.
#[wasm_bindgen]
pub fn concepts() -> Outcome {
    to_js(&labs::CONCEPTS)
}

/// The settings of a spec.
#[wasm_bindgen]
pub fn describe(spec: &str) -> Outcome {
    to_js(&labs::describe(&spec::parse(spec)?)?.settings)
}

/// Has `listener` called with the name of each long task, and the share of it that is done.
#[wasm_bindgen(js_name = listenToProgress)]
pub fn listen_to_progress(listener: js_sys::Function) {
    let tell =
        move |name: &str, share: f64| drop(listener.call2(&JsValue::NULL, &name.into(), &share.into()));
    crate::math::progress::listen(Some(Box::new(tell)));
}

/// A fresh seed, short enough to read out.
#[wasm_bindgen(js_name = newSeed)]
pub fn new_seed() -> Outcome<u32> {
    Ok(getrandom::u32().map_err(convert::internal)? % 1_000_000)
}
