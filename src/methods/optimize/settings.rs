//! What the user chooses about a search.

use super::improvement::MAX_DRAWS;
use crate::spec::Limits;
use crate::{Result, gp};
use std::ops::RangeInclusive;

/// What makes a site worth running next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Acquisition {
    /// Expected improvement; for several points, their joint expected improvement (q-EI).
    ///
    /// Under noise, plain EI keeps running the best guess itself, which says little about where the optimum
    /// is. So an improvement counts only beyond `margin` standard errors of a new site. Zero gives the plain rule.
    Ei {
        /// How much better than the incumbent a value must be to count.
        margin: f64,
    },
    /// The mean, less `beta` standard deviations (for a maximum: plus).
    Ucb {
        /// The weight of the posterior standard deviation. More favours exploration.
        beta: f64,
        /// How a batch's later points are chosen.
        rule: BatchRule,
    },
    /// The optimum of a random draw from the posterior; for several points, a draw for each.
    Thompson,
}

impl Acquisition {
    pub(crate) const MARGIN: Limits<f64> = Limits::at_least("margin", 0.0, 100.0);
    pub(crate) const BETA: Limits<f64> = Limits::at_least("beta", 0.0, 100.0);
    pub(crate) const DEFAULT_MARGIN: f64 = 2.0;
    pub(crate) const DEFAULT_BETA: f64 = 2.0;
    pub(crate) const DEFAULT_RULE: BatchRule = BatchRule::Bucb;

    /// Expected improvement, with its default margin.
    pub(crate) const EI: Self = Self::Ei { margin: Self::DEFAULT_MARGIN };
    /// The confidence bound, with its defaults.
    pub(crate) const UCB: Self = Self::Ucb { beta: Self::DEFAULT_BETA, rule: Self::DEFAULT_RULE };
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

impl Convergence {
    pub(crate) const TOLERANCE: Limits<f64> = Limits::at_least("tolerance", 0.0, 1.0);
    pub(crate) const PATIENCE: Limits<usize> = Limits::at_least("patience", 1, 1000);
}

impl Default for Convergence {
    fn default() -> Self {
        Self { tolerance: 0.005, patience: 6 }
    }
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
            acquisition: Acquisition::EI,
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

impl Settings {
    pub(crate) const REPEATS: Limits<usize> = Limits::at_least("repeats", 1, 10);
    pub(crate) const POINTS: Limits<usize> = Limits::at_least("points", 1, 96);

    /// Refuses any value that has no meaning.
    pub(super) fn check(&self) -> Result<()> {
        Self::REPEATS.check(self.repeats)?;
        Self::POINTS.check(self.points)?;
        match self.acquisition {
            Acquisition::Ei { margin } => Acquisition::MARGIN.check(margin)?,
            Acquisition::Ucb { beta, .. } => Acquisition::BETA.check(beta)?,
            Acquisition::Thompson => {}
        }
        if let Some(rule) = self.stop_early {
            Convergence::TOLERANCE.check(rule.tolerance)?;
            Convergence::PATIENCE.check(rule.patience)?;
        }
        self.model.check()
    }
}

/// The further choices of a lab's search. The default is the paper's method with the plain model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub model: gp::Options,
    /// Under noise, how many posterior standard deviations count against a point that might be recommended.
    pub caution: f64,
    /// Whether it fills the space while the model sees no signal.
    pub explores: bool,
    /// Whether each step divides its [`Settings::points`] runs between new sites and repeats.
    pub chooses_repeats: bool,
    /// How many draws estimate a batch's joint expected improvement.
    pub draws: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: gp::Options::default(),
            caution: 0.0,
            explores: false,
            chooses_repeats: false,
            draws: MAX_DRAWS,
        }
    }
}

impl Options {
    pub const CAUTION: Limits<f64> = Limits::at_least("caution", 0.0, 10.0);
    pub const DRAWS: RangeInclusive<usize> = 4..=MAX_DRAWS;
}
