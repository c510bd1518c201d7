//! Best-response sets from stochastic kriging (Pousi, Poropudas and Virtanen, 2010).
//!
//! Each player's payoff gets a model. A strategy is in a player's set unless it is significantly worse
//! than the estimated best response, and the profiles that are in every set are the potential equilibria.

mod analysis;
mod bootstrap;
mod payoff;
mod refine;
mod sets;
mod study;

pub use analysis::Analysis;
pub use payoff::Payoff;
pub use sets::Sets;
pub use study::Study;

use crate::gp;

/// How a strategy is compared with the best response.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// With the posterior covariance, against a threshold that allows for selection and for all players.
    Posterior,
    /// With a least-squares trend taken as known and the prior correlation, against the normal quantile.
    Paper,
}

/// How a kriging game is run.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The model of each payoff.
    pub model: gp::Settings,
    /// How a strategy is tested against the best reply.
    pub test: Test,
    /// The level of that test.
    pub alpha: f64,
    /// The values of each variable that has no `levels` of its own.
    pub grid: usize,
    /// For a problem with one output: the input that nature sets to the worst case.
    pub nature: Option<usize>,
    /// The sites of the starting design.
    pub sites: usize,
    /// Runs at each of those sites, and in each later step.
    pub repeats: usize,
    /// The most runs.
    pub budget: usize,
    /// Stop when no step is expected to remove this share of the potential equilibria.
    pub stop_early: Option<f64>,
    /// Refits behind the correction of the variance; 0 for none.
    pub bootstrap: usize,
    /// For every random choice.
    pub seed: u32,
}

#[cfg(test)]
mod tests;
