//! What the user chooses about a search.

use crate::gp;

/// What makes a site worth running next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Acquisition {
    /// Expected improvement; for several points, their joint expected improvement (q-EI).
    ///
    /// Under noise, plain EI keeps running the best guess itself, which says little about where the optimum
    /// is. So a gain counts only beyond `margin` standard errors of a new site. Zero gives the plain rule.
    Ei {
        /// How much better than the incumbent a value must be to count.
        margin: f64,
    },
    /// The mean, less `beta` standard deviations (for a maximum: plus).
    Ucb {
        /// How much uncertainty attracts.
        beta: f64,
        /// How a batch's later points are chosen.
        rule: BatchRule,
    },
    /// The optimum of a random draw from the posterior; for several points, a draw for each.
    Thompson,
}

/// How a confidence bound picks the points of a batch after its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BatchRule {
    /// GP-BUCB: the best bound again, with the variance that the earlier points will leave.
    Bucb,
    /// GP-UCB-PE: the greatest such variance, inside the region that may hold the optimum.
    PureExploration,
}

/// Stop once the recommended point has stayed within `tolerance` for `patience` steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Convergence {
    /// A distance in the unit box.
    pub tolerance: f64,
    /// How many steps in a row that must hold.
    pub patience: usize,
}

/// How a search is run.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The surrogate.
    pub model: gp::Settings,
    /// How the next site is chosen.
    pub acquisition: Acquisition,
    /// Runs at each new site (RS).
    pub repeats: usize,
    /// New sites in each step (MS).
    pub points: usize,
    /// Sites of the starting design, with one run each.
    pub initial: usize,
    /// All evaluations, the starting design's included.
    pub budget: usize,
    /// Without it, the whole budget is spent.
    pub stop_early: Option<Convergence>,
    /// Which output to optimise.
    pub output: usize,
    /// For every random choice.
    pub seed: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: gp::Settings { scaled_prior: gp::ScaledPrior::SHORT, ..gp::Settings::default() },
            acquisition: Acquisition::Ei { margin: 2.0 },
            repeats: 1,
            points: 1,
            initial: 5,
            budget: 30,
            stop_early: None,
            output: 0,
            seed: 1,
        }
    }
}
