//! Bayesian optimisation with repeat and multi-point sampling (Israelsen and others, 2018).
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
mod improvement;
mod optimizer;
mod pending;
mod recommend;
mod settings;

pub use acquisition::Criterion;
pub use optimizer::{Optimizer, Round};
pub use recommend::Best;
pub use settings::{Acquisition, BatchRule, Convergence, Settings};

#[cfg(test)]
mod tests;
