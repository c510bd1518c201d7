//! The posterior, given that some points of a batch are chosen but not yet run.

use crate::gp::{Anchored, Posterior};
use crate::math::cholesky::Cholesky;
use crate::math::{Points, dot};
use nalgebra::DMatrix;

/// Write the values at the chosen points as `mean` + L·z, with z standard normal. The value at any other
/// point is then its own mean + `loadings`·z + an independent remainder.
pub(super) struct Pending<'a> {
    anchored: Anchored<'a>,
    pub mean: Vec<f64>,
    pub factor: Cholesky,
}

/// One point's part in that.
pub(super) struct Outlook<'a> {
    pub mean: f64,
    /// The standard deviation now, and what will be left of it.
    pub sd: f64,
    pub remaining_sd: f64,
    pub loadings: &'a [f64],
}

impl<'a> Pending<'a> {
    /// `noise` is the variance with which the chosen points will be seen.
    pub fn new(posterior: &'a Posterior, chosen: &Points, noise: f64) -> Self {
        let anchored = posterior.anchored(chosen);
        let (prediction, covariance) = anchored.predict(chosen);
        let identity = DMatrix::identity(chosen.len(), chosen.len());
        let factor = Cholesky::of_covariance(&(covariance + identity * noise), posterior.signal())
            .unwrap_or_else(|| Cholesky::diagonal(chosen.len(), posterior.signal()));
        Self { anchored, mean: prediction.mean, factor }
    }

    pub fn map(&self, points: &Points, mut score: impl FnMut(Outlook) -> f64) -> Vec<f64> {
        let (prediction, mut covariances) = self.anchored.predict(points);
        let count = self.mean.len();
        let one = |index: usize| {
            let loadings = &mut covariances.as_mut_slice()[index * count..][..count];
            self.factor.forward(loadings);
            let (mean, variance) = (prediction.mean[index], prediction.variance[index]);
            let remaining_sd = (variance - dot(loadings, loadings)).max(0.0).sqrt();
            score(Outlook { mean, sd: variance.sqrt(), remaining_sd, loadings })
        };
        (0..points.len()).map(one).collect()
    }
}
