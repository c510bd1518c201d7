//! A point as its user thinks of it: by the variables' names, with categories as text.

use crate::math::text::{self, rounded};
use crate::problem::{SearchSpace, ValueType};
use serde_json::{Map, Value, json};

/// Each variable's value by its name.
pub fn by_name(space: &SearchSpace, x: &[f64]) -> Map<String, Value> {
    let mut inputs = Map::new();
    for (domain, &value) in space.domains().iter().zip(x) {
        inputs.insert(
            domain.variable.name.clone(),
            domain.category(value).map_or(json!(value), |name| json!(name)),
        );
    }
    inputs
}

/// A point for a sentence. Categories have their names, and whole numbers all their digits.
pub fn in_words(space: &SearchSpace, x: &[f64]) -> String {
    if space.domains().iter().all(|domain| domain.value_type == ValueType::Real) {
        return text::point(x);
    }
    let mut words = Vec::new();
    for (domain, &value) in space.domains().iter().zip(x) {
        let shown = match domain.category(value) {
            Some(name) => name.into(),
            None if domain.value_type == ValueType::Real => rounded(value, 3),
            None => value.to_string(),
        };
        words.push(format!("{} = {shown}", domain.variable.name));
    }
    words.join(", ")
}
