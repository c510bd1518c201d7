//! What the user chooses about a search for equilibria.

use crate::gp::{self, Family, Kernel};
use crate::problem::Design;

/// What makes a profile worth evaluating next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// Its probability of being an equilibrium.
    Probability,
    /// Stepwise uncertainty reduction: how much it should shrink the cloud of simulated equilibria.
    Sur,
}

/// How the profiles to simulate are chosen, in a game with too many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Score {
    /// The density of a profile's costs at those of the estimate.
    Target,
    /// The chance that they lie in the box around the last step's cloud. The first step uses the target.
    Box,
    /// Its probability of being an equilibrium.
    Probability,
}

/// How a Nash search is run.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The model of each cost.
    pub model: gp::Settings,
    /// Whether each site's noise is estimated from its own repeats.
    pub site_noise: bool,
    /// How each player's strategies are laid out.
    pub design: Design,
    /// How the next profile is chosen.
    pub criterion: Criterion,
    /// Runs at each profile, those of the start included.
    pub repeats: usize,
    /// Profiles in each step.
    pub points: usize,
    /// The profiles of the starting design.
    pub initial: usize,
    /// The most runs.
    pub budget: usize,
    /// Stop when the estimate's probability is within this of 1; for SUR, when the cloud's expected
    /// radius is below this share of the costs' standard deviation.
    pub stop_early: Option<f64>,
    /// The paper's M: how many conditional paths are drawn.
    pub paths: usize,
    /// Its K: how many results SUR imagines for each candidate.
    pub outcomes: usize,
    /// The most profiles that paths are drawn on.
    pub simulated: usize,
    /// The most profiles that SUR weighs.
    pub candidates: usize,
    /// How the profiles to weigh are picked.
    pub score: Score,
    /// Random draws behind each probability.
    pub samples: usize,
    /// For every random choice.
    pub seed: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: gp::Settings {
                kernel: Kernel { family: Family::Matern52, product: true },
                scaled_prior: gp::ScaledPrior::LONG,
                ..gp::Settings::default()
            },
            site_noise: false,
            design: Design::Grid { levels: 31 },
            criterion: Criterion::Probability,
            repeats: 1,
            points: 1,
            initial: 6,
            budget: 20,
            stop_early: None,
            paths: 20,
            outcomes: 20,
            simulated: 1296,
            candidates: 1296,
            score: Score::Box,
            samples: 1024,
            seed: 1,
        }
    }
}
