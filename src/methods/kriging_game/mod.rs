//! Best-response sets from stochastic kriging (Pousi, Poropudas and Virtanen, 2010).
//!
//! Each player's payoff gets a kriging model. A strategy is in a player's set unless it is significantly worse
//! than the estimated best response, and the profiles that are in every set are the potential equilibria.
//!
//! Read `analysis.rs` first: it follows the paper's eqs. 5 to 11. `payoff.rs` fits one model, `sets.rs` applies the
//! test, and `study.rs` asks for the runs. Four files go past the paper: `null_distribution.rs` simulates the
//! threshold, `bootstrap.rs` corrects the variance, `refine.rs` chooses further sites, and `off_grid.rs` looks between
//! the grid's points.
//!
//! The paper maximises payoffs. Here every player minimises a cost, which is its output times [`Payoff::sign`].
//! A *profile* is one strategy for each player, given by its index in the grid. A player's *line* is the profiles
//! that differ in that player's strategy alone.
//!
//! | In the paper | Here |
//! |---|---|
//! | k design sites, with nᵢ evaluations each | [`Settings::sites`], [`Settings::repeats`] |
//! | f(x)ᵀβ and R (eqs. 1 to 3, 12 and 13) | The trend and the kernel of [`Settings::model`] |
//! | Ŷ (eq. 5) and its MSE (eq. 6) | [`Payoff::predict`]; on the grid, [`Comparison::costs`] |
//! | Ŷ(x₁\*, x₂) − Ŷ(x₁′, x₂), the numerator of eq. 10 | [`Comparison::gaps`] |
//! | The standard error S (eq. 11) | [`Comparison::errors`] |
//! | Z (eq. 10) | [`Comparison::statistic`] |
//! | The critical value of Z at level α | [`Analysis::threshold`] |
//! | The best response sets, and the potential Nash equilibria | [`Sets::accepted`], [`Sets::potential`] |

mod analysis;
mod bootstrap;
mod deprecated;
mod null_distribution;
mod off_grid;
mod payoff;
mod refine;
mod sets;
mod settings;
mod study;

pub use analysis::{Analysis, Comparison};
pub(crate) use off_grid::WholeCells;
pub use payoff::Payoff;
pub use sets::Sets;
pub use settings::{Settings, Test};
pub use study::Study;

#[cfg(test)]
mod tests;
