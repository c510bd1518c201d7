//! The standard normal distribution.

use super::elementary::{exp, ln};
use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

/// ln 2π.
pub const LN_TAU: f64 = 1.837_877_066_409_345_6;
/// The interval of this many standard deviations each side holds 95%.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// The density of the standard normal.
pub fn pdf(z: f64) -> f64 {
    0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2 * exp(-0.5 * z * z)
}

/// The probability that a standard normal is below `z`.
pub fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// The logarithm of [`cdf`], also where that would round to zero.
pub fn log_cdf(z: f64) -> f64 {
    if z > -30.0 { ln(cdf(z)) } else { -0.5 * (z * z + LN_TAU) - ln(-z) }
}

/// The inverse of [`cdf`], for `p` strictly between 0 and 1.
pub fn quantile(p: f64) -> f64 {
    let [z] = quantiles([p], 2);
    z
}

/// Several [`quantile`]s at once. The first guess is within 0.003, and each of the `steps` of Halley's method
/// about cubes the error.
/// Each pass goes over them all, so that the processor need not wait for one result to begin the next.
#[inline]
pub fn quantiles<const COUNT: usize>(p: [f64; COUNT], steps: usize) -> [f64; COUNT] {
    // The lower tail is the more precise, so the upper one follows by symmetry.
    let tails = p.map(|p| p.min(1.0 - p).max(1e-300));
    // Abramowitz and Stegun's formula 26.2.22.
    let start = |t: f64| (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)) - t;
    let mut z = tails.map(ln).map(|log| start((-2.0 * log).sqrt()));
    for _ in 0..steps {
        let below = z.map(cdf);
        let densities = z.map(pdf);
        z = from_fn(|at| {
            let newton = (below[at] - tails[at]) / densities[at];
            z[at] - newton / (1.0 + 0.5 * z[at] * newton)
        });
    }
    from_fn(|at| if p[at] > 0.5 { -z[at] } else { z[at] })
}

/// E[max(z − Z, 0)] for a standard normal Z: the expected improvement in units of the standard deviation.
pub fn improvement(z: f64) -> f64 {
    z * cdf(z) + pdf(z)
}

/// The logarithm of [`improvement`]. It keeps its slope where the value itself would round to zero.
pub fn log_improvement(z: f64) -> f64 {
    if z > -30.0 {
        return ln(improvement(z));
    }
    // The asymptotic series φ(z)/z² · (1 − 3/z² + 15/z⁴ − 105/z⁶).
    let w = 1.0 / (z * z);
    -0.5 * (z * z + LN_TAU) + ln(w * (1.0 - w * (3.0 - w * (15.0 - 105.0 * w))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{linspace, testing::assert_close};

    #[test]
    fn quantile_inverts_the_distribution() {
        assert_close(quantile(0.975), Z_95, 1e-12);
        for z in linspace(-20.0, 4.0, 97) {
            assert_close(quantile(cdf(z)), z, 1e-9);
            assert_close(quantiles([0.5, cdf(z)], 1)[1], z, 1e-6);
        }
    }

    #[test]
    fn log_improvement_equals_its_integral() {
        for z in [-60.0, -30.1, -29.9, -5.0, 0.0, 2.0] {
            // With Z = z − t, the density is φ(z)·exp(zt − t²/2).
            let step = 1e-5;
            let terms = (0..1_200_000).map(|i| (i as f64 + 0.5) * step).map(|t| t * exp(z * t - 0.5 * t * t));
            let expected = ln(terms.sum::<f64>() * step) - 0.5 * (z * z + LN_TAU);
            assert_close(log_improvement(z), expected, 1e-6);
        }
    }
}
