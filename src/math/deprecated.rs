//! Released names that have been replaced. Programs that use them keep working.

use super::{Bounds, Points};

impl Bounds {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `to_unit`")]
    pub fn locate(&self, point: &[f64]) -> Vec<f64> {
        self.to_unit(point)
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `points_to_unit`")]
    pub fn locate_all(&self, points: &Points) -> Points {
        self.points_to_unit(points)
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `from_unit`")]
    pub fn place(&self, unit: &[f64]) -> Vec<f64> {
        self.from_unit(unit)
    }
}

pub(super) mod orthant {
    use crate::math::orthant::{NEGLIGIBLE_Z, z_scores};

    #[doc(hidden)]
    #[deprecated(note = "renamed to `NEGLIGIBLE_Z`")]
    pub const HOPELESS: f64 = NEGLIGIBLE_Z;

    #[doc(hidden)]
    #[deprecated(note = "renamed to `z_scores`")]
    pub fn leads(mean: &[f64], covariance: &nalgebra::DMatrix<f64>, own: usize, jitter: f64) -> Vec<f64> {
        z_scores(mean, covariance, own, jitter)
    }
}

pub(super) mod search {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `Objective`")]
    pub type Surface<'a> = crate::math::search::Objective<'a>;
}
