//! What one more point adds to the joint expected improvement of a batch (q-EI).
//!
//! With B the chosen points, q-EI(B ∪ {x}) − q-EI(B) = E[max(min(incumbent, min f(B)) − f(x), 0)].
//! Given f(B), that is a plain expected improvement in closed form. So only f(B) is sampled, and the
//! result is smooth in x.

use super::pending::Pending;
use crate::gp::Posterior;
use crate::math::elementary::ln;
use crate::math::{Points, Stream, design, dot, normal};

const SAMPLES: usize = 128;

pub(super) struct Improvement<'a> {
    pending: Pending<'a>,
    sign: f64,
    /// For each sample of f(B): its standard normals, and the cost that x has to beat.
    samples: Vec<(Vec<f64>, f64)>,
    /// Smaller standard deviations are rounding.
    least_sd: f64,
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
        let pending = Pending::new(posterior, chosen, 0.0);
        let sample = |uniforms: &[f64]| {
            let normals: Vec<f64> = uniforms.iter().map(|&u| normal::quantile(u)).collect();
            let costs = pending
                .factor
                .correlate(&normals)
                .into_iter()
                .zip(&pending.mean)
                .map(|(gap, mean)| sign * (mean + gap));
            let target = costs.fold(incumbent, f64::min);
            (normals, target)
        };
        let samples = match chosen.len() {
            0 => vec![sample(&[])],
            count => design::quasi_random(SAMPLES, count, stream).rows().map(sample).collect(),
        };
        Self { pending, sign, samples, least_sd: 0.1 * posterior.resolution().sqrt() }
    }

    /// The logarithm of the gain, which keeps a slope where the gain itself would round to zero.
    pub fn log_gain(&self, points: &Points) -> Vec<f64> {
        let mut scores = vec![0.0; self.samples.len()];
        self.pending.map(points, |at| {
            let sd = at.remaining_sd.max(self.least_sd);
            for (score, (normals, target)) in scores.iter_mut().zip(&self.samples) {
                *score = (target - self.sign * (at.mean + dot(at.loadings, normals))) / sd;
            }
            let top = scores.iter().fold(f64::NEG_INFINITY, |top, &score| top.max(score));
            let share = ln(sd / scores.len() as f64);
            if top < -30.0 {
                return share + normal::log_improvement(top);
            }
            // A sample below this adds less than e⁻¹⁸ of what the top one does.
            let least = -(top.min(0.0) * top.min(0.0) + 36.0).sqrt();
            share
                + ln(scores
                    .iter()
                    .filter(|&&score| score > least)
                    .map(|&score| normal::improvement(score))
                    .sum())
        })
    }
}
