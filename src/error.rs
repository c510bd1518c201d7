//! The one error type of the crate.

use serde::Serialize;
use std::fmt;

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of failure, for programs to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    /// A setting or a told result is misspelt, of the wrong type or out of range.
    BadSpec,
    /// A file cannot be read.
    BadFile,
    /// The input is past a stated limit.
    TooLarge,
    /// The evidence of a query contradicts itself, or has no probability.
    ImpossibleEvidence,
    /// The arithmetic broke down, and no bounded repair helped.
    Numerical,
    /// A bug of ours.
    Internal,
}

/// What went wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Error {
    /// The sort of failure, for a program to act on.
    pub code: Code,
    /// A sentence for the user.
    pub message: String,
    /// The dotted path of the setting at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// The line at fault, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// In a formula: the character at fault, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub character: Option<usize>,
    /// A file that the spec names, but that was not given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<String>,
}

impl Error {
    /// An error that blames no field or line.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), field: None, line: None, character: None, missing: None }
    }

    /// An error about one setting. The message starts with the setting's name.
    pub fn in_field(code: Code, field: &str, complaint: impl fmt::Display) -> Self {
        Self { field: Some(field.into()), ..Self::new(code, format!("{field}: {complaint}")) }
    }

    /// An error in a spec, whose message starts with the field at fault.
    pub fn bad_spec(field: &str, complaint: impl fmt::Display) -> Self {
        Self::in_field(Code::BadSpec, field, complaint)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
