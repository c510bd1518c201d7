//! Bayesian optimisation with repeat and multi-point sampling (Israelsen and others, 2018).
//!
//! Read `optimizer.rs` first: it is the paper's Algorithm 1. `acquisition.rs` has the acquisition functions (eqs. 11 to
//! 13), `batch.rs` maximises them for several points at once (§IV.A), and `recommend.rs` gives the answer.
//!
//! | The paper | Here |
//! |---|---|
//! | The surrogate, with mean μ and standard deviation σ (eqs. 8 and 9) | [`Model`](crate::gp::Model) |
//! | The acquisition function a(x) | [`Criterion`] |
//! | The incumbent x⁺ | [`Best`] |
//! | RS and MS | [`Settings::repeats`] and [`Settings::points`] |
//!
//! ```
//! use blackbox_lab::methods::optimize::{Optimizer, Settings};
//! use blackbox_lab::problem::{Problem, Variable};
//!
//! let problem = Problem::new(vec![Variable::new("dose", 0.0, 10.0)])?.with_noise(false);
//! let mut optimizer = Optimizer::new(problem, Settings { budget: 15, ..Settings::default() })?;
//! let best = optimizer.run(|x| (x[0] - 3.0) * (x[0] - 3.0))?.expect("a run succeeded");
//! assert!((best.x[0] - 3.0).abs() < 0.01);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod acquisition;
mod batch;
mod evaluated;
mod feasibility;
mod improvement;
mod interval;
mod optimizer;
mod pending;
mod recommend;
mod round;
mod settings;
mod shortlist;
mod split;
mod step;

pub use acquisition::Criterion;
pub use optimizer::Optimizer;
pub use recommend::Best;
pub(crate) use recommend::LIKELY_FEASIBLE;
pub use round::Round;
pub(crate) use settings::Options;
pub use settings::{Acquisition, BatchRule, Convergence, Settings};

#[cfg(test)]
mod tests;
