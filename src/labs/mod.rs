//! The labs: each turns a spec into steps, a report and figures.
//!
//! Each lab has a folder. What they share is in five more, each of which uses only those before it: `reading` (a
//! spec), `driving` (a search), `reporting`, `drawing` and `prose`.
//!
//! ```
//! use blackbox_lab::labs;
//! use serde_json::json;
//!
//! let report = labs::run(&json!({"lab": "optimize", "problem": "forrester", "budget": 12}))?;
//! assert_eq!(report["evaluations"], 12);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod adopt;
mod batch;
mod cache;
mod concept;
mod dbn;
mod drawing;
mod driving;
mod export;
mod fictitious_play;
mod gp;
mod kriging_game;
mod lab;
mod nash;
mod optimize;
mod prose;
mod reading;
mod report;
mod reporting;
mod session;
mod versions;

#[cfg(test)]
mod typescript;

pub use batch::{Batch, BatchInput, BatchRow};
pub use cache::Cache;
pub use lab::{Action, Download, Edit, Exchange, Kind, Lab, Patch, Preset, Progress, Starter};
pub use report::Warning;
pub use session::{Session, View, describe, outline, run, run_with};
pub use versions::VERSION;

/// Every lab, in the order of the home page.
pub const ALL: &[Kind] =
    &[gp::KIND, optimize::KIND, kriging_game::KIND, nash::KIND, dbn::KIND, fictitious_play::KIND];

/// The small illustrations that the chapters use. A spec opens them as it does a lab, but they implement no method.
pub const CONCEPTS: Kind = concept::KIND;
