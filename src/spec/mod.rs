//! Declares settings and reads them from a spec, in one pass.
//!
//! One call gives a setting its name, label, help, range and default, and returns its checked value.
//! The same call records a [`Setting`], from which the controls, the TypeScript types and the reference
//! docs are made.
//!
//! ```
//! use blackbox_lab::spec::Form;
//! use serde_json::json;
//!
//! let read = |form: &mut Form| form.field("repeats", "Repeats", "Runs at each site.").integer(1..=10, 1);
//! assert_eq!(Form::read(&json!({"repeats": 3}), read)?.0, 3);
//! let error = Form::read(&json!({"repeat": 3}), read).unwrap_err();
//! assert_eq!(error.message, "repeat: there is no such field. Did you mean \"repeats\"?");
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod deprecated;
mod field;
mod files;
mod form;
mod limits;
mod node;
mod setting;

pub use deprecated::*;
pub use field::{Choice, Field};
pub use files::{File, Files, MAX_FILE_BYTES};
pub use form::{Form, Reading};
pub(crate) use limits::Limits;
pub use node::{ANY, Node, POSITIVE, VARIANCE, nearest, parse, shortened};
pub use setting::{Control, Listed, Setting, Slider};
