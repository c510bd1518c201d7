//! Two-sided confidence intervals, each of which misses with probability `alpha`.
//!
//! Each takes the count of seeds apart from the data, so that it can also say what more seeds of the same kind would give.

use super::distributions::{beta_quantile, fair_binomial_cdf, student_critical_value};

/// Student's interval for a mean. It needs two seeds.
///
/// A sample from a skewed distribution tends to miss the long tail, and then has both a biased mean and a small standard
/// deviation. So on that side the critical value gains the first term of its Cornish–Fisher expansion (Johnson, 1978).
pub(super) fn mean(mean: f64, sd: f64, skewness: f64, seeds: usize, alpha: f64) -> Option<[f64; 2]> {
    let degrees = seeds.checked_sub(1).filter(|&degrees| degrees > 0)?;
    let (t, root) = (student_critical_value(alpha, degrees as f64), (seeds as f64).sqrt());
    let reach = |skewness: f64| (t + skewness.max(0.0) * (2.0 * t * t + 1.0) / (6.0 * root)) * sd / root;
    Some([mean - reach(-skewness), mean + reach(skewness)])
}

/// The interval for a median between two order statistics, which holds for any distribution. At 95% it needs six seeds.
pub(super) fn median(sorted: &[f64], seeds: usize, alpha: f64) -> Option<[f64; 2]> {
    // The sign test allows this many values to lie outside the interval on each side.
    let outside = least(0, seeds, |count| fair_binomial_cdf(count, seeds) > 0.5 * alpha).checked_sub(1)?;
    let index = ((outside as f64 + 0.5) / seeds as f64 * sorted.len() as f64) as usize;
    Some([*sorted.get(index)?, sorted[sorted.len() - 1 - index]])
}

/// Clopper and Pearson's interval for a proportion. Unlike Wilson's, it keeps its level on each side, for every count.
pub(super) fn proportion(share: f64, seeds: usize, alpha: f64) -> [f64; 2] {
    let lower_end = |share: f64| {
        let successes = share * seeds as f64;
        if share > 0.0 { beta_quantile(0.5 * alpha, successes, seeds as f64 - successes + 1.0) } else { 0.0 }
    };
    [lower_end(share), 1.0 - lower_end(1.0 - share)]
}

/// The interval for one proportion less an independent one, each given as its share and its seeds. The distances to the
/// ends of their own intervals add in squares, as in Newcombe (1998).
pub(super) fn proportion_difference(first: (f64, usize), second: (f64, usize), alpha: f64) -> [f64; 2] {
    let [[first_low, first_high], [second_low, second_high]] =
        [first, second].map(|(share, seeds)| proportion(share, seeds, alpha).map(|end| end - share));
    let difference = first.0 - second.0;
    [difference - libm::hypot(first_low, second_high), difference + libm::hypot(first_high, second_low)]
}

/// The least number from `low` to `high` that passes a test, which `high` and all above the answer pass.
pub(super) fn least(mut low: usize, mut high: usize, passes: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        if passes(middle) { high = middle } else { low = middle + 1 }
    }
    high
}
