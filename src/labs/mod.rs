//! The labs: each turns a spec into steps, a report and figures.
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
mod cache;
mod dbn;
mod export;
mod fictitious_play;
mod gp;
mod kriging_game;
mod lab;
mod nash;
mod optimize;
mod session;
mod shared;

pub use cache::Cache;
pub use lab::{Action, Download, Edit, Exchange, Kind, Lab, Patch, Preset, Progress, Starter};
pub use session::{Session, VERSION, View, describe, outline, run, run_with};

/// Every lab, in the order of the home page.
pub const ALL: &[Kind] =
    &[gp::KIND, optimize::KIND, kriging_game::KIND, nash::KIND, dbn::KIND, fictitious_play::KIND];
