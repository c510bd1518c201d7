//! Learn from noisy simulators in few runs.
//!
//! There are two ways in. [`labs::run`] takes the same JSON spec as the browser lab and returns the same
//! report. [`methods`] and [`gp`] have typed interfaces, for use with your own simulator: see
//! [`methods::optimize`] for a search in a few lines.
//!
//! Each module uses only those before it in this order: [`math`], [`statistics`], [`spec`], [`gp`], [`game`],
//! [`problem`], [`methods`], [`testbeds`], [`formats`], [`figure`], [`labs`].

#![warn(missing_docs)]

mod error;
pub mod figure;
pub mod formats;
pub mod game;
pub mod gp;
pub mod labs;
pub mod math;
pub mod methods;
pub mod problem;
pub mod spec;
pub mod statistics;
pub mod testbeds;
#[cfg(feature = "browser")]
mod wasm;

pub use error::{Code, Error, Result};

/// Compiles the example lab in the docs.
#[cfg(doctest)]
#[doc = include_str!("../docs/architecture.md")]
struct Architecture;
