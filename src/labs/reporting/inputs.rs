//! A point as its user thinks of it: by the variables' names, with categories as text.

use crate::math::text::{self, rounded};
use crate::problem::{Domain, SearchSpace, ValueType};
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
        words.push(format!("{} = {}", domain.variable.name, value_in_words(domain, value)));
    }
    words.join(", ")
}

/// One variable's value for a sentence or a label.
pub fn value_in_words(domain: &Domain, value: f64) -> String {
    match domain.category(value) {
        Some(name) => name.into(),
        None if domain.value_type == ValueType::Real => rounded(value, 3),
        None => value.to_string(),
    }
}
