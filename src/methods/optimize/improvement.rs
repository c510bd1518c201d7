//! What one more point adds to the joint expected improvement of a batch (q-EI).
//!
//! With B the chosen points, q-EI(B ∪ {x}) − q-EI(B) = E[max(min(incumbent, min f(B)) − f(x), 0)].
//! Given f(B), that is a plain expected improvement, σ·(Z·Φ(Z) + φ(Z)) as in the paper's eqs. 11 and 12. So only f(B) is
//! sampled, and the result is smooth in x. With no chosen points nothing is sampled, and it is eq. 11 itself.

use super::pending::Pending;
use crate::gp::Posterior;
use crate::math::elementary::ln;
use crate::math::{Points, Stream, design, dot, normal};

/// How many quasi-random draws of f(B) are averaged.
const SAMPLES: usize = 128;

pub(super) struct Improvement<'a> {
    pending: Pending<'a>,
    sign: f64,
    samples: Vec<Sample>,
    /// Smaller standard deviations are rounding error.
    least_sd: f64,
}

/// One draw of the function at the chosen points.
struct Sample {
    /// The standard normals that it was made from.
    normals: Vec<f64>,
    /// The cost that a new point has to beat: the least of the incumbent's and the chosen points'.
    target: f64,
}

impl<'a> Improvement<'a> {
    /// A cost is `sign` times a value of the posterior, and `incumbent` is a cost.
    pub fn new(
        posterior: &'a Posterior,
        chosen: &Points,
        sign: f64,
        incumbent: f64,
        stream: &mut Stream,
    ) -> Self {
        let pending = Pending::new(posterior, chosen, |_| 0.0);
        let sample = |uniforms: &[f64]| {
            let normals: Vec<f64> = uniforms.iter().map(|&u| normal::quantile(u)).collect();
            let target = pending.draw(&normals).iter().map(|value| sign * value).fold(incumbent, f64::min);
            Sample { normals, target }
        };
        let samples = match chosen.len() {
            0 => vec![sample(&[])],
            count => design::quasi_random(SAMPLES, count, stream).rows().map(sample).collect(),
        };
        Self { pending, sign, samples, least_sd: 0.1 * posterior.resolution().sqrt() }
    }

    /// The logarithm of the expected improvement, which keeps a slope where the value itself would round to zero.
    pub fn log_expected(&self, points: &Points) -> Vec<f64> {
        let mut z_scores = vec![0.0; self.samples.len()];
        self.pending.map(points, |at| {
            let sd = at.remaining_sd.max(self.least_sd);
            for (z, sample) in z_scores.iter_mut().zip(&self.samples) {
                let mean_given_sample = at.mean + dot(at.loadings, &sample.normals);
                *z = (sample.target - self.sign * mean_given_sample) / sd;
            }
            ln(sd / z_scores.len() as f64) + log_total_improvement(&z_scores)
        })
    }
}

/// ln Σ (Z·Φ(Z) + φ(Z)), without the terms that are too small to matter.
fn log_total_improvement(z_scores: &[f64]) -> f64 {
    let greatest = z_scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if greatest < -30.0 {
        return normal::log_improvement(greatest);
    }
    // A term below this adds less than e⁻¹⁸ of what the greatest does.
    let least = -(greatest.min(0.0) * greatest.min(0.0) + 36.0).sqrt();
    ln(z_scores.iter().filter(|&&z| z > least).map(|&z| normal::improvement(z)).sum())
}
