//! What the user chooses about a kriging game.

use crate::gp::{self, Family, Fit, Kernel, MAX_SITES, Trend};
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, design};
use crate::problem::{Problem, SearchSpace};
use crate::spec::Limits;
use crate::{Error, Result};
use std::ops::Bound::{Excluded, Included, Unbounded};

/// How a strategy is compared with the best response.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// With the posterior covariance, against a threshold that allows for selection and for all players.
    Posterior,
    /// With a least-squares trend taken as known and the prior correlation, against the normal quantile.
    Paper,
}

/// How a kriging game is run. The defaults suit two variables, and have the design of the paper's section 3.1.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The model of each payoff.
    pub model: gp::Settings,
    /// How a strategy is tested against the best response.
    pub test: Test,
    /// The significance level of that test, between 0 and 1.
    pub alpha: f64,
    /// The most values that are tested, of each variable that has no `levels` or listed values of its own.
    pub grid: usize,
    /// For a problem with one output: the index of the input that nature sets to the worst case.
    pub nature: Option<usize>,
    /// How many sites the starting design has.
    pub sites: usize,
    /// How many runs are made at each of those sites, and in each later step.
    pub repeats: usize,
    /// The most runs, the starting design's included.
    pub budget: usize,
    /// Stop when no step is expected to remove this share of the potential equilibria.
    pub stop_early: Option<f64>,
    /// How many bootstrap samples correct the variance. With 0 it is not corrected.
    pub bootstrap: usize,
    /// The seed of every random choice.
    pub seed: u32,
}

impl Default for Settings {
    fn default() -> Self {
        let test = Test::Posterior;
        let sites = Self::default_sites(2);
        let repeats = 100;
        Self {
            model: Self::default_model(test),
            test,
            alpha: 0.05,
            grid: Self::FINEST_DEFAULT_GRID,
            nature: None,
            sites,
            repeats,
            budget: sites * repeats,
            stop_early: None,
            bootstrap: 0,
            seed: 1,
        }
    }
}

impl Settings {
    pub(crate) const ALPHA: Limits<f64> =
        Limits::between("alpha", 1e-6, 0.5).valid(Excluded(0.0), Excluded(1.0));
    pub(crate) const GRID: Limits<usize> =
        Limits::between("grid", 2, 1_000_000_000).valid(Included(1), Unbounded);
    pub(crate) const SITES: Limits<usize> = Limits::at_least("sites", 0, MAX_SITES);
    pub(crate) const REPEATS: Limits<usize> = Limits::at_least("repeats", 1, 10_000);
    pub(crate) const BUDGET: Limits<usize> = Limits::at_least("budget", 0, 500_000);
    pub(crate) const BOOTSTRAP: Limits<usize> = Limits::at_least("bootstrap", 0, 1000);
    /// The share in [`Self::stop_early`].
    pub(crate) const TOLERANCE: Limits<f64> = Limits::at_least("stop_early", 0.0, 1.0);
    pub(crate) const DEFAULT_TOLERANCE: f64 = 0.02;
    const FINEST_DEFAULT_GRID: usize = 101;

    /// The paper's quadratic trend (eq. 12) and exponential kernel (eq. 13), with the fit that suits the test.
    pub(crate) fn default_model(test: Test) -> gp::Settings {
        let fit = match test {
            Test::Posterior => Fit::Reml,
            Test::Paper => Fit::Mle,
        };
        let kernel = Kernel { family: Family::Exponential, product: false };
        gp::Settings { kernel, trend: Trend::Quadratic, fit, ..gp::Settings::default() }
    }

    /// The paper has 50 sites for two variables.
    pub(crate) fn default_sites(dimension: usize) -> usize {
        25 * dimension
    }

    /// With more than two variables, it is the finest grid of at most 15,000 profiles, but has at least 2 values.
    pub(crate) fn default_grid(space: &SearchSpace) -> usize {
        const PROFILES: f64 = 15_000.0;
        if space.dimension() == 2 {
            return Self::FINEST_DEFAULT_GRID;
        }
        let even = (exp(ln(PROFILES) / space.dimension() as f64) as usize).max(2);
        space.finest_level_count(even, Self::FINEST_DEFAULT_GRID, PROFILES)
    }

    /// The indices that [`Self::nature`] may have.
    pub(crate) fn nature_limits(problem: &Problem) -> Limits<usize> {
        Limits::between("nature", 0, problem.dimension() - 1)
    }

    /// Refuses any value that has no meaning, whatever the problem.
    pub(super) fn check(&self) -> Result<()> {
        Self::ALPHA.check(self.alpha)?;
        Self::GRID.check(self.grid)?;
        Self::REPEATS.check(self.repeats)?;
        if let Some(tolerance) = self.stop_early {
            Self::TOLERANCE.check(tolerance)?;
        }
        self.model.check()
    }

    /// A fit needs a site for each term of the trend, and one more for the variance. An error names `field`.
    pub fn check_sites(&self, sites: usize, dimension: usize, field: &str) -> Result<()> {
        require_sites(sites, self.model.trend.term_count(dimension) + 1, field)
    }

    /// [`Self::check_sites`] for a space that may be discrete, and in which every run has failed at `failed` sites.
    ///
    /// Categories and fixed inputs have no terms, and an input with two values has no square. No more sites are needed
    /// than the space has left.
    pub(crate) fn check_sites_in(
        &self,
        space: &SearchSpace,
        sites: usize,
        failed: usize,
        field: &str,
    ) -> Result<()> {
        let ordered = space.axes().iter().filter(|axis| axis.is_ordered());
        let mut terms = self.model.trend.term_count(ordered.clone().count());
        if self.model.trend == Trend::Quadratic {
            terms -= ordered.filter(|axis| axis.count() == Some(2.0)).count();
        }
        let available = (space.site_count() - failed as f64) as usize;
        require_sites(sites, (terms + 1).min(available), field)
    }

    /// The problem with each variable given to its player. Nature, if it plays, is the second player.
    pub fn game(&self, problem: &Problem) -> Result<Problem> {
        let Some(input) = self.nature else { return Ok(problem.clone()) };
        Self::nature_limits(problem).check(input)?;
        problem.against_nature(input)
    }

    /// The size of the starting design. Without noise it holds no site twice, even if the space is small.
    pub(super) fn starting_sites(&self, problem: &Problem) -> usize {
        if problem.is_noise_free(&self.model) {
            self.sites.min(problem.space().site_count() as usize)
        } else {
            self.sites
        }
    }

    /// A row for each run of the starting design: a Latin hypercube, with each site repeated.
    pub fn start(&self, problem: &Problem) -> Vec<Vec<f64>> {
        let sites =
            problem.space().sample(self.starting_sites(problem), &mut Stream::new(self.seed, "start"));
        let mut rows = design::replicated(&sites, self.repeats);
        rows.truncate(self.budget);
        rows
    }
}

fn require_sites(sites: usize, needed: usize, field: &str) -> Result<()> {
    if sites >= needed {
        return Ok(());
    }
    let message = format!(
        "this trend needs at least {needed} sites, and there are {sites}. Add sites, or choose a simpler model.trend"
    );
    Err(Error::bad_spec(field, message))
}
