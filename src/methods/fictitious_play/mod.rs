//! Fictitious play as an optimiser (Lambert, Epelman and Smith, 2005).
//!
//! To optimise u(y¹, …, yⁿ) (eq. 1), make each variable a player whose payoff is u. An equilibrium of that game is a
//! local optimum, and fictitious play approaches one:
//!
//! 1. Play any profile y(1). The *beliefs* are how often each player has played each strategy (eq. 5).
//! 2. In iteration t, all players at once choose a best reply to the beliefs (eq. 9). Sampled play draws
//!    kₜ = ⌈C·t^β⌉ profiles from the beliefs, and replies to those instead (eqs. 16 and 17).
//! 3. Add the replies to the beliefs (eq. 6), and repeat. Keep the best profile that was evaluated.
//!
//! Read `play.rs` first: it is that loop. It asks a [`Game`] for the replies to samples. [`Enumerated`] finds them by
//! trying every strategy, and [`Traffic`] by shortest paths. The paper maximises payoffs, and this code minimises
//! costs, which are their negatives.
//!
//! | In the paper | Here |
//! |---|---|
//! | y, a strategy for each player | [`Profile`] |
//! | uⁱ(y), a player's payoff | `PayoffOracle`: a table, or a simulator behind an [`EvaluationCache`] |
//! | f_y(t) and t | [`Beliefs`] and [`Beliefs::plays`] |
//! | uⁱ(yⁱ, f_y⁻ⁱ(t)), a strategy's payoff against the beliefs | `ExpectedPayoffs` |
//! | εₜ, the error of a reply (eq. 8, Theorem 4) | The [`Schedule`] of [`Method::Approximate`] |
//! | kₜ, the sample size (Theorem 5) | The [`Schedule`] of [`Method::Sampled`] |
//! | Yⱼ(t), the samples | `Play::draw_samples` |
//! | Ūⁱₖ, a strategy's mean payoff over the samples (eq. 16) | `Enumerated::sample_mean_costs` |
//! | y(t + 1), the best replies | [`Replies`] |
//! | The greatest vⁱ(f_y(t)) − uⁱ(f_y(t)) among the players | The gap, [`Record::gap`] |
//!
//! ```
//! use blackbox_lab::game::{Shape, Table};
//! use blackbox_lab::methods::fictitious_play::{Enumerated, Game, Method, Play, Settings};
//! use std::rc::Rc;
//!
//! let table = Rc::new(Table::common(Shape::new(vec![2, 2]).unwrap(), vec![4.0, 3.0, 2.0, 1.0]));
//! let settings = Settings { method: Method::Exact, iterations: 10, ..Settings::default() };
//! let mut game = Enumerated::of_table(table.clone());
//! let mut play = Play::new(settings, vec![0, 0], Some(table), &mut game)?;
//! while !play.is_done() {
//!     play.step(&mut game)?;
//! }
//! assert_eq!(*game.best().unwrap().profile, [1, 1]);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod baselines;
mod beliefs;
mod best_reply;
mod cache;
mod deprecated;
mod enumerated;
mod expected_payoffs;
mod game;
mod history;
mod jobs;
mod oracle;
mod play;
mod polish;
mod profile;
mod settings;
mod traffic;

pub use baselines::Baseline;
pub use beliefs::Beliefs;
pub use cache::{EvaluationCache, MAX_PROFILES, Runner};
pub use deprecated::*;
pub use enumerated::Enumerated;
pub use game::{Game, Replies, Task};
pub use history::{History, Record};
pub use play::Play;
pub use profile::{Profile, Solution};
pub use settings::{Method, Schedule, Settings};
pub use traffic::{Network, Outcome, Rerouting, Traffic};

#[cfg(test)]
mod tests;
