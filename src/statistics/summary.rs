//! The descriptive statistics of one list of numbers.

use serde::Serialize;

/// The five-number summary of some values, with their mean and standard deviation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Summary {
    /// How many values there are.
    pub count: usize,
    /// The least value.
    pub min: f64,
    /// The quantile at ¼.
    pub lower_quartile: f64,
    /// The quantile at ½.
    pub median: f64,
    /// The quantile at ¾.
    pub upper_quartile: f64,
    /// The greatest value.
    pub max: f64,
    /// The arithmetic mean.
    pub mean: f64,
    /// The sample standard deviation. It is 0 for a single value.
    pub sd: f64,
}

impl Summary {
    /// Summarises the finite values. `None` if there are none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let sorted = ascending(values);
        let (&min, &max, count) = (sorted.first()?, sorted.last()?, sorted.len());
        let mean = if min == max { min } else { sorted.iter().sum::<f64>() / count as f64 };
        let squares: f64 = sorted.iter().map(|value| (value - mean) * (value - mean)).sum();
        let [lower_quartile, median, upper_quartile] =
            [0.25, 0.5, 0.75].map(|share| quantile(&sorted, share));
        let sd = (squares / (count - 1).max(1) as f64).sqrt();
        Some(Self { count, min, lower_quartile, median, upper_quartile, max, mean, sd })
    }
}

/// The third moment of some values about their mean, over the second to the power 3/2. It is 0 if they are equal.
pub(super) fn skewness(values: &[f64]) -> f64 {
    let Some(Summary { mean, sd, .. }) = Summary::of(values.iter().copied()).filter(|own| own.sd > 0.0)
    else {
        return 0.0;
    };
    let moment = |power: f64| {
        values.iter().map(|value| libm::pow((value - mean) / sd, power)).sum::<f64>() / values.len() as f64
    };
    moment(3.0) / libm::pow(moment(2.0), 1.5)
}

/// The finite values, from the least to the greatest.
pub(super) fn ascending(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// Between two values it interpolates, as R and NumPy do.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    low + position.fract() * (high - low)
}
