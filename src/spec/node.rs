//! One JSON value with its place in the spec, so that every complaint can name it.

use super::{Files, Form};
use crate::math::text::counted;
use crate::{Code, Error, Result};
use serde_json::Value;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The numbers that a spec may hold. The limits keep squares and ratios of them finite.
pub const ANY: RangeInclusive<f64> = -1e50..=1e50;
/// The range of a number that must be above zero.
pub const POSITIVE: RangeInclusive<f64> = 1e-100..=1e100;
/// The range of a variance.
pub const VARIANCE: RangeInclusive<f64> = 0.0..=1e100;

/// Parses JSON text. An error names the line.
pub fn parse(text: &str) -> Result<Value> {
    serde_json::from_str(text).map_err(|error| Error {
        line: Some(error.line()),
        ..Error::new(Code::BadSpec, format!("The spec is not valid JSON: {error}"))
    })
}

/// A value in a spec, with the path that an error names.
#[derive(Clone, Debug)]
pub struct Node<'a> {
    /// The value, as it was given.
    pub value: &'a Value,
    path: String,
}

impl<'a> Node<'a> {
    /// A value at a path.
    pub fn new(value: &'a Value, path: impl Into<String>) -> Self {
        Self { value, path: path.into() }
    }

    /// An error about this value. The message names this very entry, and the error's `field` the setting that holds it.
    pub fn error(&self, complaint: impl Display) -> Error {
        let field = self.path.split('[').next().map(String::from);
        Error { field, ..Error::bad_spec(&self.path, complaint) }
    }

    /// An error that says that it passes a limit.
    pub fn too_large(&self, complaint: impl Display) -> Error {
        Error { code: Code::TooLarge, ..self.error(complaint) }
    }

    /// An error that says what should have been here.
    pub fn expected(&self, what: impl Display) -> Error {
        let found = match self.value {
            Value::Array(entries) => format!("a list of {}", entries.len()),
            Value::Null => "nothing".into(),
            Value::Object(_) => "an object".into(),
            other => shortened(&other.to_string()),
        };
        self.error(format!("expected {what}, but found {found}"))
    }

    /// Reads a number in a range.
    pub fn number(&self, range: &RangeInclusive<f64>) -> Result<f64> {
        let (min, max) = (*range.start(), *range.end());
        match self.value.as_f64() {
            Some(number) if range.contains(&number) => Ok(number),
            Some(number) if number < min && *range == POSITIVE => Err(self.expected("a number above 0")),
            Some(number) if number < min && max >= *ANY.end() => {
                Err(self.expected(format!("a number of at least {}", plain(min))))
            }
            Some(_) => Err(self.expected(format!("a number from {} to {}", plain(min), plain(max)))),
            None => Err(self.expected("a number")),
        }
    }

    /// Reads a whole number in a range.
    pub fn integer(&self, range: &RangeInclusive<usize>) -> Result<usize> {
        let (min, max) = (*range.start(), *range.end());
        let whole = self.value.as_f64().filter(|n| n.fract() == 0.0 && (min as f64..=max as f64).contains(n));
        whole.map(|n| n as usize).ok_or_else(|| self.expected(format!("a whole number from {min} to {max}")))
    }

    /// Reads the value unless it is `null`.
    pub fn optional<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        (!self.value.is_null()).then(|| read(self)).transpose()
    }

    /// Reads a string.
    pub fn text(&self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text"))
    }

    /// Reads each entry of a list.
    pub fn list<T>(&self, mut read: impl FnMut(&Node<'a>) -> Result<T>) -> Result<Vec<T>> {
        let entries = self.value.as_array().ok_or_else(|| self.expected("a list"))?;
        let node = |(index, value)| Node::new(value, format!("{}[{index}]", self.path));
        entries.iter().enumerate().map(|entry| read(&node(entry))).collect()
    }

    /// Like [`Self::list`], but a lone value counts as a list of one.
    pub fn one_or_list<T>(&self, mut read: impl FnMut(&Node<'a>) -> Result<T>) -> Result<Vec<T>> {
        if self.value.is_array() { self.list(read) } else { Ok(vec![read(self)?]) }
    }

    /// A row of numbers, of this length if one is given.
    pub fn row(&self, length: Option<usize>) -> Result<Vec<f64>> {
        let row = self.one_or_list(|entry| entry.number(&ANY))?;
        match length {
            Some(length) if row.len() != length => Err(self.expected(counted(length, "number"))),
            None if row.is_empty() => Err(self.expected("at least one number")),
            _ => Ok(row),
        }
    }

    /// Rows of one length: `length`, or else that of the first.
    pub fn rows(&self, mut length: Option<usize>) -> Result<Vec<Vec<f64>>> {
        self.list(|entry| entry.row(length).inspect(|row| length = Some(row.len())))
    }

    /// Reads an object inside a list. Its fields get no controls.
    pub fn object<T>(&self, read: impl FnOnce(&mut Form) -> Result<T>) -> Result<T> {
        let given = self.value.as_object().ok_or_else(|| self.expected("an object"))?;
        Form::new(given, &self.path, "", Files::default()).finish(read).0
    }
}

fn plain(number: f64) -> String {
    if number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// The text, cut short enough for a message.
pub fn shortened(text: &str) -> String {
    text.char_indices().nth(60).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// The known name that is most like `given`.
pub fn nearest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let given = shortened(given).to_lowercase();
    let likeness = |name| {
        0.5 * (strsim::jaro_winkler(&given, name) + strsim::normalized_damerau_levenshtein(&given, name))
    };
    known.into_iter().map(|name| (name, likeness(name))).reduce(|a, b| if b.1 > a.1 { b } else { a })
}
