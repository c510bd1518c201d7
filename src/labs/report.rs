//! What every lab's report has.

use crate::methods::Stop;
use crate::{Code, Error, Result};
use serde::Serialize;
use serde_json::{Map, Value};

/// A reason to doubt an answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Warning {
    /// The kind of doubt, for programs to branch on.
    pub code: &'static str,
    /// What is wrong, and which setting or data would mend it.
    pub message: String,
}

impl Warning {
    /// The spec gives a setting that has no effect. `reason` follows "because", and says what to do.
    pub(crate) fn unused_setting(path: &str, reason: &str) -> Self {
        Self::new("unused-setting", format!("The setting {path} has no effect, because {reason}."))
    }

    /// `code` is a few words in kebab case.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// The fields that come before a lab's own.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct CommonReport {
    /// With every default filled in. It replays the experiment.
    #[cfg_attr(test, ts(type = "Spec"))]
    pub spec: Map<String, Value>,
    /// `null` while there are steps to come.
    pub stop: Option<Stop>,
    /// How many steps were made.
    pub step: usize,
    /// Routine facts, such as rows that were skipped.
    pub notes: Vec<String>,
    /// Reasons to doubt the answer. It is empty when nothing is in doubt.
    pub warnings: Vec<Warning>,
}

/// A report's struct as JSON.
pub(super) fn to_json(report: &impl Serialize) -> Result<Value> {
    serde_json::to_value(report).map_err(|error| Error::new(Code::Internal, error.to_string()))
}
