//! What the seeds of an experiment gave, and the quantity that is estimated from it.

use super::summary::{ascending, skewness};
use super::{Summary, intervals};
use serde::{Deserialize, Serialize};

/// An entry for each seed, which is `None` if that seed gave no value. Two lists are paired by their seeds.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "estimate", rename_all = "kebab-case")]
pub enum Sample {
    /// Estimates the median.
    Median {
        /// The measure.
        values: Vec<Option<f64>>,
    },
    /// Estimates the mean of the first less the second.
    Difference {
        /// The measure under each of two settings.
        pair: [Vec<Option<f64>>; 2],
    },
    /// Estimates the geometric mean of the first over the second.
    Ratio {
        /// A positive measure under each of two settings.
        pair: [Vec<Option<f64>>; 2],
    },
    /// Estimates the first's mean absolute deviation from its median, less the second's, as Brown and Forsythe's test does.
    Spread {
        /// The measure under each of two settings.
        pair: [Vec<Option<f64>>; 2],
    },
    /// Estimates the probability of success.
    Share {
        /// Whether each seed succeeded.
        outcomes: Vec<Option<bool>>,
    },
    /// Estimates that probability less the one behind another study's counts.
    ShareDifference {
        /// Whether each seed succeeded.
        outcomes: Vec<Option<bool>>,
        /// The other study's successes.
        successes: usize,
        /// The other study's trials.
        trials: usize,
    },
}

/// A value with its confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Estimate {
    /// `None` if no seed gave a value.
    pub value: Option<f64>,
    /// `None` if the seeds are too few for one.
    pub interval: Option<[f64; 2]>,
    /// How many seeds gave a value.
    pub seeds: usize,
    /// How many seeds gave none.
    pub missing: usize,
}

impl Sample {
    /// The estimate, with the textbook's interval, which misses with probability `alpha`.
    pub fn estimate(&self, alpha: f64) -> Estimate {
        self.estimate_by(alpha, 0, |_| 0.0)
    }

    /// The same, but a mean's interval is widened on the side to which the sample is skewed. If `seeds` is more than the
    /// sample has, the interval is what so many would give, with the estimate and the scatter of the present ones.
    pub(super) fn cautious_estimate(&self, alpha: f64, seeds: usize) -> Estimate {
        self.estimate_by(alpha, seeds, skewness)
    }

    /// Whether its interval is that of a mean, which holds only as far as the mean is normal.
    pub(super) fn is_mean(&self) -> bool {
        matches!(self, Self::Difference { .. } | Self::Ratio { .. } | Self::Spread { .. })
    }

    fn estimate_by(&self, alpha: f64, seeds: usize, skewness: fn(&[f64]) -> f64) -> Estimate {
        let (sorted, missing) = self.reduced();
        let (value, interval) =
            self.statistic(&sorted, skewness(&sorted), seeds.max(sorted.len()), alpha).unzip();
        Estimate { value, interval: interval.flatten(), seeds: sorted.len(), missing }
    }

    /// One number for each seed that has one, in ascending order, and the count of those that have none.
    fn reduced(&self) -> (Vec<f64>, usize) {
        let paired = |[first, second]: &[Vec<Option<f64>>; 2], combine: &dyn Fn(f64, f64) -> f64| {
            first.iter().zip(second).map(|(&a, &b)| Some(combine(a?, b?))).collect()
        };
        let values: Vec<Option<f64>> = match self {
            Self::Median { values } => values.clone(),
            Self::Difference { pair } => paired(pair, &|a, b| a - b),
            Self::Ratio { pair } => paired(pair, &|a, b| libm::log(a) - libm::log(b)),
            Self::Spread { pair } => {
                let median = |side: fn(f64, f64) -> f64| {
                    Summary::of(paired(pair, &side).into_iter().flatten()).map_or(0.0, |own| own.median)
                };
                let (first, second) = (median(|a, _| a), median(|_, b| b));
                paired(pair, &|a, b| (a - first).abs() - (b - second).abs())
            }
            Self::Share { outcomes } | Self::ShareDifference { outcomes, .. } => {
                outcomes.iter().map(|outcome| outcome.map(f64::from)).collect()
            }
        };
        let sorted = ascending(values.iter().flatten().copied());
        let missing = values.len() - sorted.len();
        (sorted, missing)
    }

    fn statistic(
        &self,
        sorted: &[f64],
        skewness: f64,
        seeds: usize,
        alpha: f64,
    ) -> Option<(f64, Option<[f64; 2]>)> {
        let Summary { mean, sd, median, .. } = Summary::of(sorted.iter().copied())?;
        // Equal values would give Student's interval no width. The sign test says how many of them it takes.
        let of_mean = || {
            if sd > 0.0 {
                intervals::mean(mean, sd, skewness, seeds, alpha)
            } else {
                intervals::median(sorted, seeds, alpha)
            }
        };
        Some(match *self {
            Self::Median { .. } => (median, intervals::median(sorted, seeds, alpha)),
            Self::Difference { .. } | Self::Spread { .. } => (mean, of_mean()),
            Self::Ratio { .. } => {
                let ratio = |log: f64| libm::exp(log).min(f64::MAX);
                (ratio(mean), of_mean().map(|ends| ends.map(ratio)))
            }
            Self::Share { .. } => (mean, Some(intervals::proportion(mean, seeds, alpha))),
            Self::ShareDifference { successes, trials, .. } => {
                let other = (trials > 0 && successes <= trials).then(|| successes as f64 / trials as f64)?;
                (mean - other, Some(intervals::proportion_difference((mean, seeds), (other, trials), alpha)))
            }
        })
    }
}
