//! What the user chooses about a search for equilibria.

use crate::Result;
use crate::gp::{self, Family, Kernel};
use crate::problem::Design;
use crate::spec::Limits;
use std::ops::Bound::{Excluded, Included, Unbounded};

/// What makes a profile worth evaluating next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// The profile's probability of being an equilibrium (the paper's eq. 12).
    Probability,
    /// Stepwise uncertainty reduction: how little the simulated equilibria are expected to vary after the run (eq. 17).
    Sur,
}

/// How the profiles to simulate are chosen, in a game with too many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Score {
    /// C_target (eq. 26): the posterior density of a profile's costs at those of the estimate.
    Target,
    /// C_box (eq. 27): the probability that a profile's costs lie in the box around the last step's simulated
    /// equilibria. The first step uses the target.
    Box,
    /// C_P: the profile's probability of being an equilibrium.
    Probability,
}

/// How a Nash search is run.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The Gaussian process that models each player's cost.
    pub model: gp::Settings,
    /// Whether each site's noise is estimated from its own repeats.
    pub site_noise: bool,
    /// How each player's strategies are laid out.
    pub design: Design,
    /// How the next profile is chosen.
    pub criterion: Criterion,
    /// The number of runs at each profile, those of the starting design included.
    pub repeats: usize,
    /// The number of profiles in each step.
    pub points: usize,
    /// The paper's n₀: the number of profiles in the starting design.
    pub initial: usize,
    /// The paper's n_max, but with every repeat counted: the most runs that may be made, those of the starting design
    /// included.
    pub budget: usize,
    /// The paper's ε. The search stops when the estimate's probability is within it of 1. SUR stops when some
    /// candidate's expected [radius](super::SimulatedEquilibria::radius) is no more than it.
    pub stop_early: Option<f64>,
    /// The paper's M: how many conditional paths are drawn.
    pub paths: usize,
    /// The paper's K: how many outcomes of each candidate's run SUR simulates.
    pub outcomes: usize,
    /// The paper's N_sim: the most profiles that paths are drawn on.
    pub simulated: usize,
    /// The paper's N_cand: the most profiles for which SUR computes its criterion.
    pub candidates: usize,
    /// How the simulated profiles are chosen, in a game with more than `simulated`.
    pub score: Score,
    /// The paper's R: the number of Monte Carlo samples for each probability. Eq. 14 is integrated on an eighth as
    /// many quasi-random points.
    pub samples: usize,
    /// The seed of every random choice.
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

impl Settings {
    pub(crate) const REPEATS: Limits<usize> = Limits::at_least("repeats", 1, 100);
    pub(crate) const POINTS: Limits<usize> = Limits::at_least("points", 1, 10);
    pub(crate) const TOLERANCE: Limits<f64> = Limits::at_least("stop_early", 0.0, 1.0);
    pub(crate) const PATHS: Limits<usize> = Limits::between("paths", 3, 500).valid(Included(1), Unbounded);
    pub(crate) const OUTCOMES: Limits<usize> = Limits::at_least("outcomes", 1, 200);
    pub(crate) const SIMULATED: Limits<usize> =
        Limits::between("simulated", 4, 2000).valid(Included(1), Unbounded);
    pub(crate) const CANDIDATES: Limits<usize> = Limits::at_least("candidates", 1, 2000);
    pub(crate) const SAMPLES: Limits<usize> =
        Limits::between("samples", 32, 20_000).valid(Included(Self::CANDIDATE_SAMPLES_DIVISOR), Unbounded);

    /// The probabilities that only rank SUR's candidates may be rough, so they use `samples` divided by this.
    pub(super) const CANDIDATE_SAMPLES_DIVISOR: usize = 4;
    /// A spec's value of `stop_early`, if it stops early and gives no tolerance.
    pub(crate) const DEFAULT_TOLERANCE: f64 = 0.01;
    /// A spec's `candidates` for a problem of more than two variables.
    pub(crate) const DEFAULT_CANDIDATES_IN_LARGE_GAMES: usize = 256;
    /// A spec turns `site_noise` on from this many repeats.
    pub(crate) const REPEATS_FOR_SITE_NOISE: usize = 3;

    /// Refuses any value that has no meaning.
    pub(super) fn check(&self) -> Result<()> {
        Self::REPEATS.check(self.repeats)?;
        Self::POINTS.check(self.points)?;
        Self::PATHS.check(self.paths)?;
        Self::OUTCOMES.check(self.outcomes)?;
        Self::SIMULATED.check(self.simulated)?;
        Self::CANDIDATES.check(self.candidates)?;
        Self::SAMPLES.check(self.samples)?;
        if let Some(tolerance) = self.stop_early {
            Self::TOLERANCE.check(tolerance)?;
        }
        self.model.check()
    }
}

/// How the fixed-point baseline is run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relaxation {
    /// The relaxation factor α: the share of the way to the best replies that each iteration goes.
    pub factor: f64,
    /// The iteration has converged when it moves no further than this, in the unit box.
    pub tolerance: f64,
    /// The number of runs at each point.
    pub repeats: usize,
    /// The most runs that may be made.
    pub budget: usize,
    /// The seed of the starting point.
    pub seed: u32,
}

impl Default for Relaxation {
    fn default() -> Self {
        Self { factor: 0.5, tolerance: 1e-5, repeats: 1, budget: Self::default_budget(2), seed: 1 }
    }
}

impl Relaxation {
    /// A factor above 1 is over-relaxation. From 2 on, a step lands at least as far beyond the best replies as it
    /// began before them.
    pub(crate) const FACTOR: Limits<f64> =
        Limits::between("factor", 0.05, 1.0).valid(Excluded(0.0), Excluded(2.0));
    const TOLERANCE: Limits<f64> = Limits::at_least("tolerance", 0.0, 1.0);

    /// The usual budget for a problem of this many variables, with one run at each point.
    pub(crate) fn default_budget(variables: usize) -> usize {
        (500 * variables).min(8000)
    }

    /// Refuses any value that has no meaning.
    pub(super) fn check(&self) -> Result<()> {
        Self::FACTOR.check(self.factor)?;
        Self::TOLERANCE.check(self.tolerance)?;
        Settings::REPEATS.check(self.repeats)
    }
}
