//! The beta, binomial and Student distributions, which all follow from the incomplete beta function.

use libm::{exp, lgamma, log, log1p};

/// The continued fraction needs about √max(a, b) terms.
const MAX_TERMS: usize = 20_000;

/// The probability that a Beta(a, b) variable is below `x`: the regularised incomplete beta function.
pub(super) fn beta_cdf(x: f64, a: f64, b: f64) -> f64 {
    if x <= 0.0 || x >= 1.0 {
        return x.clamp(0.0, 1.0);
    }
    let front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log1p(-x));
    // The fraction converges quickly only below the mode, and symmetry gives the rest.
    if x < (a + 1.0) / (a + b + 2.0) {
        front / (a * continued_fraction(x, a, b))
    } else {
        1.0 - front / (b * continued_fraction(1.0 - x, b, a))
    }
}

/// 1 + d₁/(1 + d₂/(1 + …)) of Abramowitz and Stegun's formula 26.5.8, by Lentz's method.
fn continued_fraction(x: f64, a: f64, b: f64) -> f64 {
    let nonzero = |value: f64| if value == 0.0 { 1e-300 } else { value };
    let (mut value, mut numerators, mut denominators) = (1.0, 1.0, 0.0);
    for index in 1..MAX_TERMS {
        let m = (index / 2) as f64;
        let factor = if index % 2 == 0 { m * (b - m) } else { -(a + m) * (a + b + m) };
        let term = factor * x / ((a + index as f64 - 1.0) * (a + index as f64));
        numerators = nonzero(1.0 + term / numerators);
        denominators = 1.0 / nonzero(1.0 + term * denominators);
        value *= numerators * denominators;
        if (numerators * denominators - 1.0).abs() < 1e-15 {
            break;
        }
    }
    value
}

/// The inverse of [`beta_cdf`], by bisection.
pub(super) fn beta_quantile(probability: f64, a: f64, b: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    while high - low > 1e-14 * high && high > 1e-300 {
        let middle = 0.5 * (low + high);
        if beta_cdf(middle, a, b) < probability { low = middle } else { high = middle }
    }
    0.5 * (low + high)
}

/// The probability of at most `heads` in so many tosses of a fair coin.
pub(super) fn fair_binomial_cdf(heads: usize, tosses: usize) -> f64 {
    if heads >= tosses { 1.0 } else { beta_cdf(0.5, (tosses - heads) as f64, heads as f64 + 1.0) }
}

/// The value that Student's t exceeds in size with probability `alpha`.
pub(super) fn student_critical_value(alpha: f64, degrees: f64) -> f64 {
    let x = beta_quantile(alpha, 0.5 * degrees, 0.5);
    (degrees * (1.0 - x) / x).sqrt()
}
