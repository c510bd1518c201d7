//! What-if questions at any time, from the traces of a simulator (Poropudas and Virtanen, 2010).
//!
//! [`Curves`] are the shares of runs in each state. A [`Slicer`] picks the times at which to cut them,
//! and a [`Network`] or [`Rates`] on those slices answers a [`Query`]. [`screen`] puts the same query to
//! the runs themselves.
//!
//! ```
//! use blackbox_lab::methods::dbn::{Inference, Moment, Network, Query, Structure};
//! use blackbox_lab::problem::{Change, StateVariable, Traces};
//!
//! let mut traces = Traces::new(vec![StateVariable::new("lamp", &["on", "off"])], (0.0, 4.0))?;
//! for time in [0.5, 1.5, 2.5, 3.5] {
//!     traces.push(&[0], &[Change { time, variable: 0, state: 1 }])?;
//! }
//! let network = Network::learn(&traces, &[0.0, 2.0, 4.0], &Structure::usual(1))?;
//! let at = |time| Moment { variable: 0, time };
//! let query = Query { ask: vec![at(3.0)], given: vec![(at(2.0), 0)] };
//! assert_eq!(network.answer(&query)?.unwrap().probabilities, [0.5, 0.5]);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod chain;
mod curves;
mod dependence;
mod deprecated;
mod elimination;
mod interpolation;
mod joint;
mod network;
mod query;
mod rates;
mod screening;
mod slicer;
mod structure;

pub use curves::{Curve, Curves};
pub use deprecated::*;
pub use joint::{Joint, MAX_JOINT_STATES};
pub use network::{MAX_TABLE_CELLS, Network, Node};
pub use query::{
    Answer, Course, Evidence, Inference, MAX_MOMENTS, MAX_OUTCOMES, Moment, Query, distinct, outcomes,
};
pub use rates::Rates;
pub use screening::{Tally, screen, screen_all, screen_course};
pub use slicer::{MAX_SLICES, Slicer};
pub use structure::{Arc, Structure};

#[cfg(test)]
mod tests;
