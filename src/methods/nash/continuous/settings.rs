//! What the user chooses about a continuous search.

use crate::Result;
use crate::gp::{self, ScaledPrior};
use crate::methods::nash::Settings;
use crate::spec::Limits;
use std::ops::Bound::{Excluded, Unbounded};

/// How a continuous search is run. The fields that [`Settings`] has too mean the same as there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContinuousSettings {
    /// The Gaussian process that models each player's cost.
    pub model: gp::Settings,
    /// Whether each site's noise is estimated from its own repeats.
    pub site_noise: bool,
    /// The number of runs at each profile.
    pub repeats: usize,
    /// The number of profiles in each step.
    pub points: usize,
    /// The number of profiles in the starting design.
    pub initial: usize,
    /// The most runs that may be made.
    pub budget: usize,
    /// The search stops when the estimate's probability is within this of 1, and a check has confirmed it.
    pub stop_early: Option<f64>,
    /// No point of a continuum is exactly an equilibrium with any probability. So a point counts as one if no player can
    /// gain more than this many standard deviations of its outputs.
    pub gain_tolerance: f64,
    /// What every posterior standard deviation is multiplied by, to allow for error in the fitted hyperparameters.
    pub caution: f64,
    /// How many games are drawn from the posterior for each probability.
    pub samples: usize,
    /// The seed of every random choice.
    pub seed: u32,
}

impl Default for ContinuousSettings {
    fn default() -> Self {
        let Settings { model, site_noise, repeats, points, samples, seed, .. } = Settings::default();
        Self {
            model: gp::Settings { scaled_prior: ScaledPrior::WEAK, ..model },
            initial: 10,
            budget: 50,
            stop_early: None,
            gain_tolerance: Self::EXACT_GAIN_TOLERANCE,
            caution: Self::USUAL_CAUTION,
            site_noise,
            repeats,
            points,
            samples,
            seed,
        }
    }
}

impl ContinuousSettings {
    pub(crate) const GAIN_TOLERANCE: Limits<f64> =
        Limits::between("gain_tolerance", 1e-9, 10.0).valid(Excluded(0.0), Unbounded);
    pub(crate) const CAUTION: Limits<f64> =
        Limits::between("caution", 0.1, 10.0).valid(Excluded(0.0), Unbounded);
    /// A spec's `gain_tolerance` for a problem without noise, and for one with it.
    pub(crate) const EXACT_GAIN_TOLERANCE: f64 = 0.002;
    pub(crate) const NOISY_GAIN_TOLERANCE: f64 = 0.02;
    /// The caution with which the stated probabilities held on random games.
    pub(crate) const USUAL_CAUTION: f64 = 1.5;

    /// Refuses any value that has no meaning.
    pub(super) fn check(&self) -> Result<()> {
        Self::GAIN_TOLERANCE.check(self.gain_tolerance)?;
        Self::CAUTION.check(self.caution)?;
        let Self { repeats, points, stop_early, samples, .. } = *self;
        Settings { model: self.model.clone(), repeats, points, stop_early, samples, ..Settings::default() }
            .check()
    }
}
