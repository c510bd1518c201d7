//! Dynamic Bayesian networks as simulation metamodels, queried in continuous time (Poropudas and Virtanen, 2010).
//!
//! Read `network.rs` first, which builds the network, and then `interpolation.rs`, which is the paper's
//! contribution. The whole method is:
//!
//! 1. Estimate the probability [`Curves`] from the runs (§2.1).
//! 2. Choose the time slices with a [`Slicer`] (eq. 2).
//! 3. Learn the arcs and tables of a [`Network`] on those slices (§2.1).
//! 4. Answer a [`Query`] exactly at the slices (§2.2), and by interpolation between them (eqs. 3 to 5).
//! 5. Validate the answer against the runs, with [`screen`] (§2.1).
//!
//! The paper has none of the following. [`Rates`] is a Markov alternative to steps 3 and 4, and `durations.rs` a
//! semi-Markov one. `held_out.rs` chooses among the three, `observed.rs` checks an answer against the runs, also where
//! they are censored, and `scenario.rs` lets a query set a parameter.
//!
//! | The paper | Here |
//! |---|---|
//! | A replication | A run, or [`Trace`](crate::problem::Trace) |
//! | xₖ, with its values Xₖ | A [`StateVariable`](crate::problem::StateVariable), with its `states` |
//! | xₖ(t) | A [`Moment`], or at a slice a [`Node`] |
//! | S(t) | The joint state, in [`JointTraces`] |
//! | From t₀ to t_f | The `horizon` |
//! | pᵢᵏ(t) | [`Curve::at`] |
//! | T | `slices` |
//! | M(T) | [`Curves::error`] |
//! | t, and the condition x(s) = i | The query time in [`Query::ask`], and the evidence in [`Query::given`] |
//! | t₋ and t₊ | The `neighbours` of t |
//! | p(τ \| σ), an exact probability | The answer at one `Corner` |
//! | p̂(t \| s) | [`Inference::answer`]; for every t, its time [`Evolution`] |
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

mod aalen_johansen;
mod arc_search;
mod batch_screening;
mod calibration;
mod chain;
mod change_points;
mod chords;
mod curves;
mod dependence;
mod deprecated;
mod distribution;
mod durations;
mod elimination;
mod factor;
mod hazard_tree;
mod hazards;
mod held_out;
mod interpolation;
mod joint;
mod knots;
mod metamodels;
mod network;
mod observed;
mod query;
mod rates;
mod sample;
mod samples;
mod scaling;
mod scenario;
mod screening;
mod slicer;
mod spells;
mod stochastic;
mod structure;
mod tables;
mod ticks;
mod transition_counts;
mod tree_growth;

pub use batch_screening::{screen_all, screen_evolution};
pub use curves::{Curve, Curves};
pub use deprecated::*;
pub use distribution::outcomes;
pub(crate) use held_out::Comparison;
pub use joint::{JointTraces, MAX_JOINT_STATES};
pub use knots::distinct;
pub(crate) use metamodels::{Metamodels, Method, RateChanges};
pub use network::{Network, Node};
pub(crate) use observed::{FEW_RUNS, Observed};
pub use query::{Answer, Evidence, Evolution, Inference, MAX_MOMENTS, MAX_OUTCOMES, Moment, Query};
pub use rates::Rates;
pub(crate) use sample::Sample;
pub(crate) use scenario::Scenario;
pub use screening::{Tally, screen};
pub use slicer::{MAX_SLICES, Slicer};
pub use structure::{Arc, MAX_TABLE_CELLS, Structure};

#[cfg(test)]
mod tests;
