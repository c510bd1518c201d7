//! The report of the lab `concept`.

use serde::Serialize;
use serde_json::{Map, Value};

/// The fields that the lab `concept` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ConceptReport {
    /// The steps of the concept's calculation, by name. A value that is not defined is `null`.
    #[cfg_attr(test, ts(type = "Record<string, number | string | null>"))]
    values: Map<String, Value>,
}

impl ConceptReport {
    pub(super) fn of(numbers: &[(&str, f64)]) -> Self {
        Self { values: numbers.iter().map(|&(name, number)| (name.into(), number.into())).collect() }
    }

    /// Adds a value that is a word, such as the name of a strategy.
    pub(super) fn with_word(mut self, name: &str, word: &str) -> Self {
        self.values.insert(name.into(), word.into());
        self
    }
}
