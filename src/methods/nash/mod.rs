//! Bayesian search for Nash equilibria (Picheny, Binois and Habbal, 2019), and its baseline.
//!
//! Read `search.rs` first: it is the loop of the paper's Algorithm 1. Then:
//!
//! | File | In the paper |
//! |---|---|
//! | `plan.rs` | Lines 5 to 13 of Algorithm 1, which choose the next profile |
//! | `probability.rs` | The probability of equilibrium (§3.1, eqs. 11 to 14) |
//! | `ensemble.rs`, `paths.rs` | Stepwise uncertainty reduction, or SUR (§3.2, eqs. 15 to 17), and the update of a path (eq. 25) |
//! | `simulated.rs`, `covariance.rs` | The paths' equilibria, and the determinant Γ̂ of their covariance (§3.2.2) |
//! | `intervals.rs` | Not in the paper: a faster way to solve the K updates of a path than Algorithm 3 on each |
//! | `scores.rs`, `subgame.rs` | The subset that is simulated in a large game (§3.2.3, eqs. 26 and 27) |
//! | `surrogate.rs` | The posterior of the costs (eq. 8) |
//! | `estimate.rs` | The result of Algorithm 1 |
//! | `fixed_point.rs`, `best_reply.rs`, `evaluation_cache.rs` | The baseline (Algorithm 2) |
//! | `check.rs` | Not in the paper: the runs that confirm an estimate before the search stops |
//! | `continuous/`, `modelled.rs`, `deviations.rs` | The paper's future work: a search that is not kept to a grid |
//!
//! | Symbol | Here |
//! |---|---|
//! | x ∈ 𝕏 | A `profile`: one strategy for each player, as an index into a [`Shape`](crate::game::Shape) |
//! | (·, x₋ᵢ) | Player i's `line` through x: the profiles that it can reach by changing only its own strategy |
//! | Y | [`Surrogate`]: a Gaussian process for the cost of each of the p players |
//! | P_E | [`EquilibriumProbability`]. The field `odds` lists these probabilities, which are not odds ratios |
//! | x* | The first of an [`EquilibriumEstimate`]'s `equilibria`. A round holds that estimate in its field `verdict` |
//! | 𝒴₁, …, 𝒴_M | The M `paths` of an `Ensemble` |
//! | ℱ¹, …, ℱᴷ | The K `outcomes` of running a candidate |
//! | Ψ(𝒴₁), …, Ψ(𝒴_M) | [`SimulatedEquilibria`], which a plan holds in its field `cloud` |
//! | Γ̂, Ĵ | `Ensemble::uncertainty`, `Ensemble::expected_uncertainty_after` |
//! | 𝕏_sim, 𝕏_cand | A `Subgame`, and the `candidates` in it |
//! | n₀, n_max, N_sim, N_cand | `initial`, `budget`, `simulated` and `candidates` in [`Settings`] |
//! | α | [`Relaxation::factor`] |
//!
//! A *run* is one evaluation of the black box, and a *site* is a point that has been run. A player's *gain* at a
//! profile is its regret: how much its best reply would lower its cost. A [`Stream`](crate::math::Stream) is a seeded
//! random generator, and `stream.at(i)` is its independent branch number i.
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

mod best_reply;
mod check;
mod continuous;
mod covariance;
mod deprecated;
mod deviations;
mod ensemble;
mod estimate;
mod evaluation_cache;
mod fixed_point;
mod intervals;
mod modelled;
mod paths;
mod plan;
mod probability;
mod scores;
mod search;
mod settings;
mod simulated;
mod subgame;
mod surrogate;

pub use continuous::{ContinuousEquilibrium, ContinuousSearch, ContinuousSettings};
pub(crate) use continuous::{ContinuousRound, Purpose};
pub use deprecated::*;
pub(crate) use estimate::REPORTED_PROBABILITY;
pub use estimate::{Equilibrium, EquilibriumEstimate};
pub use fixed_point::FixedPoint;
pub use modelled::Gains;
pub(crate) use modelled::ModelledGame;
pub use plan::Plan;
pub use probability::EquilibriumProbability;
pub use search::{Round, Search};
pub use settings::{Criterion, Relaxation, Score, Settings};
pub use simulated::SimulatedEquilibria;
pub use surrogate::Surrogate;

#[cfg(test)]
mod tests;
