//! Moves values across the boundary.

use crate::figure::Figure;
use crate::{Code, Error};
use js_sys::{Array, Float64Array, Object, Reflect};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;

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

/// A grid crosses in one copy, as a typed array, instead of number by number.
pub fn figures_to_js(figures: Vec<Figure>) -> Outcome {
    let one = |mut figure: Figure| {
        let grids: Vec<_> = figure.layers.iter_mut().map(|layer| std::mem::take(&mut layer.values)).collect();
        let object = to_js(&figure)?;
        for (layer, grid) in layers_of(&object)?.iter().zip(grids).filter(|(_, grid)| !grid.is_empty()) {
            Reflect::set(&layer, &"values".into(), &Float64Array::from(grid.as_slice()))?;
        }
        Ok(object)
    };
    Ok(figures.into_iter().map(one).collect::<Outcome<Array>>()?.into())
}

pub fn figure_from_js(object: &JsValue) -> Outcome<Figure> {
    let with = |original: &JsValue, key: &str, value: &JsValue| -> Outcome {
        let copy = Object::assign(&Object::new(), original.unchecked_ref::<Object>());
        Reflect::set(&copy, &key.into(), value)?;
        Ok(copy.into())
    };
    let layers = layers_of(object)?;
    let bare =
        layers.iter().map(|layer| with(&layer, "values", &Array::new())).collect::<Outcome<Array>>()?;
    let mut figure: Figure =
        serde_wasm_bindgen::from_value(with(object, "layers", &bare)?).map_err(internal)?;
    for (layer, original) in figure.layers.iter_mut().zip(layers.iter()) {
        layer.values = Float64Array::new(&Reflect::get(&original, &"values".into())?).to_vec();
    }
    Ok(figure)
}
