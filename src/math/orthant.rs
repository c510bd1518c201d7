//! The probability that one entry of a normal vector is the lowest.
//!
//! That is an orthant probability: every other entry's difference from it must be positive. Throughout, `jitter` is
//! a variance too small to tell from rounding error. It is added to a covariance's diagonal before that is factored.

use super::cholesky::Cholesky;
pub use super::deprecated::orthant::*;
use super::panel::{self, Lanes, WIDTH, ZERO, lanes};
use super::{Points, Stream, ascending, design, normal};
use nalgebra::DMatrix;

/// An entry whose mean is this many standard deviations above another's is the lower less than once in 100,000 draws.
pub const NEGLIGIBLE_Z: f64 = 4.3;

/// How far each entry's mean is above that of entry `own`, in standard deviations of their difference.
/// No variance counts as less than `jitter`. The score of `own` itself is infinite.
pub fn z_scores(mean: &[f64], covariance: &DMatrix<f64>, own: usize, jitter: f64) -> Vec<f64> {
    let score = |other: usize| {
        if other == own {
            return f64::INFINITY;
        }
        let variance = covariance[(own, own)] + covariance[(other, other)] - 2.0 * covariance[(other, own)];
        (mean[other] - mean[own]) / variance.max(jitter).sqrt()
    };
    (0..mean.len()).map(score).collect()
}

/// Common random numbers for many such probabilities. Sharing them makes the errors alike, so comparisons are fairer.
pub struct Orthant {
    /// Quasi-random points for [`Self::by_distribution`].
    uniforms: Points,
    /// For [`Self::by_sampling`]: panels of eight samples, with a row for each entry.
    normals: Vec<Vec<Lanes>>,
}

impl Orthant {
    /// Draws `samples` normal vectors, and an eighth as many quasi-random points. [`Self::by_distribution`] then
    /// takes vectors of up to `integrated` entries, and [`Self::by_sampling`] of up to `sampled`.
    pub fn new(samples: usize, integrated: usize, sampled: usize, stream: &mut Stream) -> Self {
        let uniforms = design::quasi_random(samples.div_ceil(8), integrated.max(1), stream);
        let mut normals = Vec::new();
        for _ in 0..samples.div_ceil(WIDTH) {
            normals.push((0..sampled).map(|_| antithetic_normals(stream)).collect());
        }
        Self { uniforms, normals }
    }

    /// The probability that entry `own` is the lowest, by Genz's separation of variables (1992). Each difference in
    /// turn is drawn within its limit, given the earlier ones, and the probabilities of those limits are multiplied.
    pub fn by_distribution(&self, mean: &[f64], covariance: &DMatrix<f64>, own: usize, jitter: f64) -> f64 {
        let scores = z_scores(mean, covariance, own, jitter);
        // The tightest limits go first, which makes the integrand nearly flat.
        let others: Vec<usize> =
            ascending(&scores).into_iter().take_while(|&other| scores[other] < NEGLIGIBLE_Z).collect();
        let differences = DMatrix::from_fn(others.len(), others.len(), |a, b| {
            let j = others[a];
            let k = others[b];
            covariance[(own, own)] + covariance[(j, k)] - covariance[(j, own)] - covariance[(k, own)]
        });
        let factor = factor(&differences, jitter);
        let mut drawn = vec![ZERO; others.len()];
        let mut uniforms = vec![ZERO; others.len()];
        // The integrand, summed over the eight points from `first` on. Each has a SIMD lane.
        let sum_of_panel = |first: usize| {
            let count = panel::load(&self.uniforms, first, &mut uniforms);
            let mut products = [1.0; WIDTH];
            for (index, &other) in others.iter().enumerate() {
                let row = factor.lower_row(index);
                let limit = mean[other] - mean[own];
                let conditional_means = panel::combine(&row[..index], &drawn);
                let within = conditional_means.map(|centre| (limit - centre) / row[index]).map(normal::cdf);
                products = lanes(|lane| products[lane] * within[lane]);
                if products.iter().all(|&product| product < 1e-12) || index + 1 == others.len() {
                    break;
                }
                drawn[index] = normal::quantiles(lanes(|lane| uniforms[index][lane] * within[lane]), 1);
            }
            products[..count].iter().sum::<f64>()
        };
        // With one difference nothing is drawn, so all samples are alike and one panel is enough.
        let count = self.uniforms.len().min(if others.len() < 2 { WIDTH } else { usize::MAX });
        (0..count).step_by(WIDTH).map(sum_of_panel).sum::<f64>() / count as f64
    }

    /// The probability of each entry that it is the lowest, by counting in joint draws.
    pub fn by_sampling(&self, mean: &[f64], covariance: &DMatrix<f64>, jitter: f64) -> Vec<f64> {
        let factor = factor(covariance, jitter);
        let mut counts = vec![0.0; mean.len()];
        for normals in &self.normals {
            // Each SIMD lane is one draw. Its index is a float, so that one comparison selects both.
            let mut least = [f64::INFINITY; WIDTH];
            let mut arg_min = ZERO;
            for (index, &mean) in mean.iter().enumerate() {
                let values = panel::combine(factor.lower_row(index), normals).map(|error| mean + error);
                arg_min = lanes(|lane| if values[lane] < least[lane] { index as f64 } else { arg_min[lane] });
                least = lanes(|lane| if values[lane] < least[lane] { values[lane] } else { least[lane] });
            }
            for index in arg_min {
                counts[index as usize] += 1.0;
            }
        }
        counts.iter().map(|count| count / (self.normals.len() * WIDTH) as f64).collect()
    }
}

/// Four standard normals, each beside its negative. Such antithetic pairs cancel the odd part of the sampling error.
fn antithetic_normals(stream: &mut Stream) -> Lanes {
    let normals = stream.normals(WIDTH / 2);
    lanes(|lane| if lane % 2 == 0 { normals[lane / 2] } else { -normals[lane / 2] })
}

/// A covariance that no jitter can repair is replaced by the jitter alone.
fn factor(covariance: &DMatrix<f64>, jitter: f64) -> Cholesky {
    Cholesky::of_covariance_above(covariance, jitter)
        .unwrap_or_else(|| Cholesky::diagonal(covariance.nrows(), jitter))
}
