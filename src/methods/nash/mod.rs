//! Bayesian search for pure Nash equilibria (Picheny, Binois and Habbal, 2019), and its baseline.
//!
//! ```
//! use blackbox_lab::methods::Sequential;
//! use blackbox_lab::methods::nash::{Search, Settings};
//! use blackbox_lab::problem::{Design, Evaluation, Problem, Variable};
//!
//! // Two firms choose quantities, and the price falls with their sum. A cost is minus a profit.
//! let firms = vec![Variable::new("a", 0.0, 6.0), Variable::new("b", 0.0, 6.0)];
//! let problem = Problem::new(firms)?.with_outputs(["a", "b"]).with_noise(false);
//! let costs = |x: &[f64]| x.iter().map(|own| own * (x[0] + x[1] - 6.0) + own * own).collect();
//! let settings = Settings { design: Design::Grid { levels: 11 }, ..Settings::default() };
//! let mut search = Search::new(problem, settings)?;
//! while search.stop().is_none() {
//!     let rows = search.ask()?;
//!     search.tell(rows.iter().map(|x| Evaluation::new(x.clone(), costs(x))).collect())?;
//! }
//! let estimate = search.estimate().expect("there is an equilibrium");
//! assert!(estimate.x.iter().all(|x| (x - 1.2).abs() < 1e-9));
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod cloud;
mod ensemble;
mod fixed_point;
mod plan;
mod probability;
mod search;
mod settings;
mod subgame;
mod surrogate;
mod verdict;

pub use cloud::Cloud;
pub use fixed_point::{FixedPoint, Relaxation};
pub use plan::Plan;
pub use probability::Odds;
pub use search::{Round, Search};
pub use settings::{Criterion, Score, Settings};
pub use surrogate::Surrogate;
pub use verdict::{Equilibrium, Verdict};

#[cfg(test)]
mod tests;
