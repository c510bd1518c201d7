//! What the user chooses about fictitious play.

use crate::spec::Limits;
use crate::{Code, Error, Result};
use std::ops::Bound::{Excluded, Unbounded};

/// The most samples in one iteration. They are all held in memory at once.
const MAX_SAMPLES: usize = 100_000_000;

/// A quantity that changes with the iteration t, as c · t^power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    /// The value at t = 1. For a sample size, it is the paper's C.
    pub c: f64,
    /// The exponent: the paper's β for a sample size, and −α for an error.
    pub power: f64,
}

impl Schedule {
    /// A sample size that grows fast enough for Theorem 5.
    pub(crate) const DEFAULT_SAMPLES: Self = Self { c: 1.0, power: 0.6 };
    /// One sample in every iteration, as in the paper's applications (§5.2).
    pub(crate) const ONE_SAMPLE: Self = Self { c: 1.0, power: 0.0 };
    /// An error that shrinks, as Theorem 4 requires.
    pub(crate) const DEFAULT_ERRORS: Self = Self { c: 0.5, power: -0.5 };

    /// Its value at iteration `t`.
    pub fn at(self, t: usize) -> f64 {
        self.c * libm::pow(t as f64, self.power)
    }

    /// Its value at iteration `t` as a sample size: ⌈c · t^power⌉, and at least 1.
    pub fn count(self, t: usize) -> usize {
        // Without the allowance, a rounding error could turn 32^0.6 = 8 into 9.
        ((self.at(t) - 1e-9).ceil() as usize).max(1)
    }
}

/// How exactly the best replies are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Best replies to the beliefs (eq. 9).
    Exact,
    /// A random reply among those within εₜ of the best (eq. 8). The schedule gives εₜ as a share of the range
    /// of the player's costs.
    Approximate(Schedule),
    /// Best replies to kₜ profiles drawn from the beliefs (eq. 17). The schedule gives kₜ.
    Sampled(Schedule),
}

impl Method {
    pub(crate) const SAMPLES_C: Limits<f64> =
        Limits::between("samples.c", 1e-6, 1e6).valid(Excluded(0.0), Unbounded);
    pub(crate) const BETA: Limits<f64> =
        Limits::between("samples.beta", 0.0, 3.0).valid(Unbounded, Unbounded);
    pub(crate) const ERRORS_C: Limits<f64> = Limits::at_least("errors.c", 0.0, 1e6);
    pub(crate) const ALPHA: Limits<f64> =
        Limits::between("errors.alpha", 0.0, 10.0).valid(Unbounded, Unbounded);

    /// Approximate play, with its default errors.
    pub(crate) const APPROXIMATE: Self = Self::Approximate(Schedule::DEFAULT_ERRORS);
    /// Sampled play, with its default sample sizes.
    pub(crate) const SAMPLED: Self = Self::Sampled(Schedule::DEFAULT_SAMPLES);

    /// How many profiles iteration `t` draws. Only sampled play draws any.
    pub(crate) fn sample_size(self, t: usize) -> usize {
        match self {
            Self::Sampled(size) => size.count(t),
            Self::Exact | Self::Approximate(_) => 0,
        }
    }

    /// Refuses an iteration whose samples would not fit in memory.
    pub(super) fn check_sample_size(self, t: usize) -> Result<()> {
        if self.sample_size(t) <= MAX_SAMPLES {
            return Ok(());
        }
        let complaint = format!("iteration {t} would take more than {MAX_SAMPLES}. Lower C or β");
        Err(Error::in_field(Code::TooLarge, "samples", complaint))
    }
}

/// The settings of one experiment.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How exactly the best replies are found.
    pub method: Method,
    /// How many times every player replies.
    pub iterations: usize,
    /// Whether the players then take turns to improve the best solution, until none can.
    pub polish: bool,
    /// The seed of every random choice.
    pub seed: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { method: Method::SAMPLED, iterations: 200, polish: false, seed: 1 }
    }
}

impl Settings {
    pub(crate) const ITERATIONS: Limits<usize> = Limits::at_least("iterations", 0, 100_000);

    /// Refuses any value that has no meaning.
    pub(super) fn check(&self) -> Result<()> {
        Self::ITERATIONS.check(self.iterations)?;
        match self.method {
            Method::Exact => Ok(()),
            Method::Approximate(error) => {
                Method::ERRORS_C.check(error.c)?;
                Method::ALPHA.check(-error.power)
            }
            Method::Sampled(size) => {
                Method::SAMPLES_C.check(size.c)?;
                Method::BETA.check(size.power)?;
                self.method.check_sample_size(1)
            }
        }
    }
}
