//! The posterior, given that some points of a batch are chosen but not yet run.
//!
//! Write the values at the chosen points as their means + L·z, with z standard normal and L the Cholesky factor of
//! their covariance. The value at any other point is then its own mean + loadings·z + an independent remainder.

use crate::gp::{Anchored, Posterior};
use crate::math::cholesky::Cholesky;
use crate::math::{Points, dot};

pub(super) struct Pending<'a> {
    anchored: Anchored<'a>,
    /// The posterior mean at the chosen points.
    mean: Vec<f64>,
    /// L.
    factor: Cholesky,
}

/// The prediction at one point, split into what the chosen points will explain and what they will not.
pub(super) struct ConditionalPrediction<'a> {
    /// The posterior mean, as it is now.
    pub mean: f64,
    /// The posterior variance, as it is now.
    pub variance: f64,
    /// The standard deviation that will be left once the chosen points are run.
    pub remaining_sd: f64,
    /// How far the mean will move for each unit of z.
    pub loadings: &'a [f64],
}

impl<'a> Pending<'a> {
    /// `noise` gives the variance with which a chosen point will be observed.
    pub fn new(posterior: &'a Posterior, chosen: &Points, noise: impl Fn(&[f64]) -> f64) -> Self {
        let anchored = posterior.anchored(chosen);
        let (prediction, mut covariance) = anchored.predict(chosen);
        for (index, x) in chosen.rows().enumerate() {
            covariance[(index, index)] += noise(x);
        }
        let factor = Cholesky::of_covariance(&covariance, posterior.signal())
            .unwrap_or_else(|| Cholesky::diagonal(chosen.len(), posterior.signal()));
        Self { anchored, mean: prediction.mean, factor }
    }

    /// The values at the chosen points for one z.
    pub fn draw(&self, normals: &[f64]) -> Vec<f64> {
        self.factor
            .correlate(normals)
            .iter()
            .zip(&self.mean)
            .map(|(deviation, mean)| mean + deviation)
            .collect()
    }

    /// Applies `score` to the prediction at each point.
    pub fn map(&self, points: &Points, mut score: impl FnMut(ConditionalPrediction) -> f64) -> Vec<f64> {
        let (prediction, mut covariances) = self.anchored.predict(points);
        let chosen = self.mean.len();
        let mut scores = Vec::with_capacity(points.len());
        for (index, (&mean, &variance)) in prediction.mean.iter().zip(&prediction.variance).enumerate() {
            // The point's column of covariances with the chosen points becomes L⁻¹ times it.
            let loadings = &mut covariances.as_mut_slice()[index * chosen..][..chosen];
            self.factor.forward(loadings);
            let remaining_sd = (variance - dot(loadings, loadings)).max(0.0).sqrt();
            scores.push(score(ConditionalPrediction { mean, variance, remaining_sd, loadings }));
        }
        scores
    }
}
