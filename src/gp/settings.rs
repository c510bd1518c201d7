//! What the user chooses about a model. Every value is in the user's units.

use super::{Family, Kernel, Trend};
use crate::spec::{Limits, POSITIVE, VARIANCE};
use crate::{Error, Result};
use std::ops::Bound::{Excluded, Unbounded};

/// How the hyperparameters that are not given get their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// Defaults that are scaled to the data.
    Fixed,
    /// Maximum likelihood, with the trend at its best estimate.
    Mle,
    /// Restricted maximum likelihood: the trend is integrated out.
    Reml,
    /// The mode of the restricted likelihood times the hyperpriors.
    Map,
    /// An average over a normal approximation around that mode.
    Laplace,
}

impl Fit {
    /// Whether the priors affect its result.
    pub fn uses_priors(self) -> bool {
        matches!(self, Self::Map | Self::Laplace)
    }
}

/// A prior on the logarithm of a hyperparameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prior {
    /// Normal on the log scale.
    Normal {
        /// The hyperparameter's median.
        median: f64,
        /// The standard deviation of the logarithm.
        log_sd: f64,
    },
    /// Flat between two bounds.
    Uniform {
        /// The lower bound.
        min: f64,
        /// The upper bound.
        max: f64,
    },
}

/// The prior on each length-scale when none is given: normal on the log scale, and scaled to the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaledPrior {
    /// The median, as a share of the input's range times √inputs, which is how distances in a box grow.
    pub share: f64,
    /// The standard deviation of the logarithm.
    pub log_sd: f64,
}

impl ScaledPrior {
    /// A wide prior, which lets the data say that an input hardly matters.
    pub const WEAK: Self = Self { share: 0.3, log_sd: 1.0 };
    /// Long length-scales, for a game, whose best responses are judged along whole lines from very few runs.
    pub const LONG: Self = Self { share: 0.45, log_sd: 0.6 };
    /// Short length-scales, for a search for an optimum. One that comes out long by chance makes the posterior sure of the
    /// whole box, and then the search never makes the runs that would correct it.
    pub const SHORT: Self = Self { share: 0.2, log_sd: 0.5 };
}

/// A normal prior on the constant term of the trend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeanPrior {
    /// What the constant trend is expected to be.
    pub mean: f64,
    /// The standard deviation about that.
    pub sd: f64,
}

/// Priors on the hyperparameters. `None` means a prior that is scaled to the data; for the mean, a flat one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Priors {
    /// The prior on each length-scale.
    pub length_scales: Option<Prior>,
    /// The prior on the signal variance.
    pub signal_variance: Option<Prior>,
    /// The prior on the noise variance.
    pub noise_variance: Option<Prior>,
    /// The prior on the trend's constant term.
    pub mean: Option<MeanPrior>,
}

/// A hyperparameter that is `Some` is held, and one that is `None` is fitted.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The form of the correlation.
    pub kernel: Kernel,
    /// What the function varies about.
    pub trend: Trend,
    /// How hyperparameters are chosen.
    pub fit: Fit,
    /// One for each input, or one that they share. Empty means one for each, all fitted.
    pub length_scales: Vec<Option<f64>>,
    /// The variance of the function about its trend.
    pub signal_variance: Option<f64>,
    /// The variance of one run. Ignored if the observations bring their own.
    pub noise_variance: Option<f64>,
    /// The user's own priors.
    pub priors: Priors,
    /// The prior on length-scales where the user gives none.
    pub scaled_prior: ScaledPrior,
    /// How many further starting points the fit tries after its first.
    pub restarts: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kernel: Kernel { family: Family::Matern52, product: false },
            trend: Trend::Constant,
            fit: Fit::Map,
            length_scales: Vec::new(),
            signal_variance: None,
            noise_variance: None,
            priors: Priors::default(),
            scaled_prior: ScaledPrior::WEAK,
            restarts: 3,
        }
    }
}

/// A setting that may be any number above zero.
const fn positive(field: &'static str) -> Limits<f64> {
    Limits::between(field, *POSITIVE.start(), *POSITIVE.end()).valid(Excluded(0.0), Unbounded)
}

impl Settings {
    pub(crate) const LENGTH_SCALES: Limits<f64> = positive("model.length_scales");
    pub(crate) const SIGNAL_VARIANCE: Limits<f64> = positive("model.signal_variance");
    pub(crate) const NOISE_VARIANCE: Limits<f64> =
        Limits::at_least("model.noise_variance", 0.0, *VARIANCE.end());
    pub(crate) const RESTARTS: Limits<usize> = Limits::at_least("model.restarts", 0, 100);

    /// The same, for a fit from one start to one value of the hyperparameters.
    pub(crate) fn quick(&self) -> Self {
        Self { restarts: 0, fit: if self.fit == Fit::Laplace { Fit::Map } else { self.fit }, ..self.clone() }
    }

    /// Refuses any value that has no meaning.
    pub(crate) fn check(&self) -> Result<()> {
        self.length_scales.iter().flatten().try_for_each(|&scale| Self::LENGTH_SCALES.check(scale))?;
        self.signal_variance.into_iter().try_for_each(|variance| Self::SIGNAL_VARIANCE.check(variance))?;
        self.noise_variance.into_iter().try_for_each(|variance| Self::NOISE_VARIANCE.check(variance))?;
        positive("model.scaled_prior.share").check(self.scaled_prior.share)?;
        positive("model.scaled_prior.log_sd").check(self.scaled_prior.log_sd)?;
        let Priors { length_scales, signal_variance, noise_variance, mean } = self.priors;
        [length_scales, signal_variance, noise_variance].into_iter().flatten().try_for_each(Prior::check)?;
        mean.into_iter().try_for_each(MeanPrior::check)
    }
}

impl Prior {
    /// For a median, or a bound of a uniform prior.
    pub(crate) const VALUE: Limits<f64> = positive("model.priors");
    pub(crate) const LOG_SD: Limits<f64> =
        Limits::between("model.priors", 1e-3, 10.0).valid(Excluded(0.0), Unbounded);

    fn check(self) -> Result<()> {
        match self {
            Self::Normal { median, log_sd } => Self::VALUE.check(median).and(Self::LOG_SD.check(log_sd)),
            Self::Uniform { min, max } if min > max => {
                Err(Error::bad_spec("model.priors", "min is above max"))
            }
            Self::Uniform { min, max } => Self::VALUE.check(min).and(Self::VALUE.check(max)),
        }
    }
}

impl MeanPrior {
    pub(crate) const MEAN: Limits<f64> =
        Limits::between("model.priors.mean.mean", -1e50, 1e50).valid(Unbounded, Unbounded);
    pub(crate) const SD: Limits<f64> =
        Limits::between("model.priors.mean.sd", 1e-50, 1e50).valid(Excluded(0.0), Unbounded);

    fn check(self) -> Result<()> {
        Self::MEAN.check(self.mean).and(Self::SD.check(self.sd))
    }
}
