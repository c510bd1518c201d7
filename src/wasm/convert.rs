//! Converts values between Rust and JavaScript.

use crate::figure::{Figure, Layer};
use crate::{Code, Error};
use js_sys::{Array, Float64Array, Reflect};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;

/// The result of a call from JavaScript, which throws the error.
pub type Outcome<T = JsValue> = Result<T, JsValue>;

/// Our errors are thrown as plain objects. Anything else that is thrown means a crash.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        error.serialize(&Serializer::json_compatible()).unwrap_or_else(Self::from)
    }
}

pub fn internal(error: impl std::fmt::Display) -> Error {
    Error::new(Code::Internal, error.to_string())
}

pub fn to_js(value: &impl Serialize) -> Outcome {
    Ok(value.serialize(&Serializer::json_compatible()).map_err(internal)?)
}

fn layers_of(figure: &JsValue) -> Outcome<Array> {
    Reflect::get(figure, &"layers".into())?.dyn_into()
}

/// A layer's lists of numbers, by name. A grid's values come first.
fn lists(layer: &mut Layer) -> [(&'static str, &mut Vec<f64>); 4] {
    [("values", &mut layer.values), ("x", &mut layer.x), ("y", &mut layer.y), ("upper", &mut layer.upper)]
}

/// Which lists become typed arrays. Those are copied whole, instead of number by number.
#[derive(Clone, Copy, PartialEq)]
pub enum Typed {
    /// Only a grid's values. This is for the API's users, who expect plain arrays where the size allows.
    Grids,
    /// Every list. This is for the page's own drawing.
    All,
}

pub fn figures_to_js(figures: Vec<Figure>, typed: Typed) -> Outcome {
    let array = Array::new();
    for figure in figures {
        array.push(&figure_to_js(figure, typed)?);
    }
    Ok(array.into())
}

/// Takes the typed lists out of the figure, serialises the rest, and puts them back as `Float64Array`s.
fn figure_to_js(mut figure: Figure, typed: Typed) -> Outcome {
    let typed_lists = if typed == Typed::All { 4 } else { 1 };
    let mut taken = Vec::new();
    for (index, layer) in (0..).zip(&mut figure.layers) {
        for (name, list) in lists(layer).into_iter().take(typed_lists) {
            if !list.is_empty() {
                taken.push((index, name, std::mem::take(list)));
            }
        }
    }
    let object = to_js(&figure)?;
    let layers = layers_of(&object)?;
    for (index, name, list) in taken {
        Reflect::set(&layers.get(index), &name.into(), &Float64Array::from(list.as_slice()))?;
    }
    Ok(object)
}

pub fn figure_from_js(object: &JsValue) -> Outcome<Figure> {
    let mut figure: Figure = serde_wasm_bindgen::from_value(object.clone()).map_err(internal)?;
    for (layer, original) in figure.layers.iter_mut().zip(layers_of(object)?.iter()) {
        for (name, list) in lists(layer) {
            *list = Float64Array::new(&Reflect::get(&original, &name.into())?).to_vec();
        }
    }
    Ok(figure)
}
