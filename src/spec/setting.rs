//! What the shell and the docs know about one setting.

use serde::Serialize;
use serde_json::Value;

/// One field of a spec, with all that a control or a reference page needs.
#[derive(Clone, Debug, Serialize)]
pub struct Setting {
    /// Its dotted path from the top of the spec.
    pub path: String,
    /// Its name for a reader.
    pub label: String,
    /// What it does.
    pub help: String,
    /// The heading that it is folded under. Settings with none have no control in the side panel.
    pub section: &'static str,
    /// Whether its control is shown outside the folded sections.
    pub primary: bool,
    /// False while other settings leave it without effect. It is accepted still, but has no control.
    pub applies: bool,
    /// The sort of value that it takes.
    pub control: Control,
    /// The range of its slider, if it has one.
    pub slider: Option<Slider>,
    /// Whether its slider is a time, which can be played.
    pub plays: bool,
    /// The value in use.
    pub value: Value,
    /// The value when none is given.
    pub default: Value,
    /// How the default is chosen, where it depends on other settings or is no value at all.
    pub default_rule: Option<&'static str>,
    /// What the lab chose for a setting that was left open: one number, or one for each of `items`.
    pub fitted: Vec<f64>,
    /// The names of its entries, if it is a list with a slider for each.
    pub items: Vec<String>,
    /// Settings that lose their meaning when this one changes.
    pub clears: Vec<String>,
    /// Whether it stands for a part of a data setting. Then the lab says how a new value changes the spec.
    pub is_part: bool,
    /// Whether it is only a control, for a data setting that is listed too.
    pub is_editor: bool,
}

impl Setting {
    pub(super) fn new(path: String, label: &str, help: &str, section: &'static str) -> Self {
        Self {
            path,
            label: label.into(),
            help: help.into(),
            section,
            primary: false,
            applies: true,
            control: Control::Toggle,
            slider: None,
            plays: false,
            value: Value::Null,
            default: Value::Null,
            default_rule: None,
            fitted: Vec::new(),
            items: Vec::new(),
            clears: Vec::new(),
            is_part: false,
            is_editor: false,
        }
    }

    /// A control for a part of this data setting, whose path is this one's followed by `key`.
    pub fn part(&self, key: &str, label: &str, help: &str, control: Control, value: Value) -> Self {
        let slider = match control {
            Control::Integer { min, max } => Some(Slider { min: min as f64, max: max as f64, log: false }),
            Control::Number { min, max, .. } => Some(Slider { min, max, log: false }),
            _ => None,
        };
        let blank = Self::new(format!("{}.{key}", self.path), label, help, self.section);
        Self { primary: self.primary, control, slider, value, is_part: true, ..blank }
    }
}

/// The sort of value that a setting takes.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Control {
    /// A whole number.
    Integer {
        /// The least allowed.
        min: usize,
        /// The greatest allowed.
        max: usize,
    },
    /// Any number.
    Number {
        /// The least allowed.
        min: f64,
        /// The greatest allowed.
        max: f64,
        /// Whether it takes a list of numbers too.
        list: bool,
    },
    /// One of a list.
    Choice {
        /// What can be chosen.
        options: Vec<Listed>,
    },
    /// One or more of the options.
    Several {
        /// What can be chosen.
        options: Vec<Listed>,
    },
    /// True or false.
    Toggle,
    /// Only for a part, such as one that adds an entry to a list.
    Button,
    /// Only for a part: rows of cells, each with a number for each of the setting's `items`.
    Grid,
    /// Only for an editor: a list of texts.
    Texts,
    /// Only for an editor: a list of objects, whose keys are the setting's `items`. The first is a name.
    Rows {
        /// Whether the user may add rows.
        can_grow: bool,
    },
    /// Only for an editor: a table's first rows, with the role of each column.
    Columns,
    /// The name of a file, with the usual extensions.
    File {
        /// The extensions, as the `accept` attribute of an HTML file input lists them.
        accept: &'static str,
    },
    /// Structured data, with its TypeScript type.
    Data {
        /// Its TypeScript type.
        shape: &'static str,
    },
}

/// One option of a choice.
#[derive(Clone, Debug, Serialize)]
pub struct Listed {
    /// Its name in a spec.
    pub value: String,
    /// Its name for a reader.
    pub label: String,
    /// False for an option that makes sense only in a written spec.
    pub offered: bool,
}

impl Listed {
    /// An option that a control offers.
    pub fn new(value: &str, label: &str) -> Self {
        Self { value: value.into(), label: label.into(), offered: true }
    }
}

/// The useful part of a range. A number box or a spec may go beyond it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Slider {
    /// Its left end.
    pub min: f64,
    /// Its right end.
    pub max: f64,
    /// Whether its scale is logarithmic.
    pub log: bool,
}
