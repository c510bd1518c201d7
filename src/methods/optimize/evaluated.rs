//! The sites that a search has evaluated, and what they rule out. Points are in the unit box.

use crate::math::Points;
use crate::problem::{InfeasibleRegion, SearchSpace};

/// Sites that are closer than this count as one.
const SAME_SITE: f64 = 1e-6;

pub(super) struct EvaluatedSites<'a> {
    pub space: &'a SearchSpace,
    /// The sites at which a run has succeeded.
    pub successful: &'a Points,
    pub infeasible: &'a InfeasibleRegion,
    /// Whether a second run at a site would tell nothing new.
    pub is_noise_free: bool,
}

impl EvaluatedSites<'_> {
    /// Whether `x` is worth adding to `batch`: it is not in it yet, and without noise it has never been run.
    pub fn is_new(&self, x: &[f64], batch: &Points) -> bool {
        // Neighbours among millions of whole numbers are closer than that, and still differ.
        let is_discrete = self.space.axes().iter().all(|axis| axis.count().is_some());
        let least = if is_discrete { 1e-24 } else { SAME_SITE * SAME_SITE };
        self.space.bounds().unit_squared_gap(batch, x) > least
            && (!self.is_noise_free || self.squared_gap(x) > least)
    }

    /// How many sites a batch could have, up to `wanted`.
    pub fn available(&self, wanted: usize) -> usize {
        if self.space.is_continuous_box() {
            return wanted;
        }
        let no_batch = Points::new(self.space.dimension());
        self.space.pool().rows().filter(|x| self.is_new(x, &no_batch)).take(wanted).count()
    }

    /// The squared distance from `x` to the nearest site, failed or not. It is infinite if there is none.
    pub fn squared_gap(&self, x: &[f64]) -> f64 {
        let gap = |sites: &Points| self.space.bounds().unit_squared_gap(sites, x);
        gap(self.successful).min(gap(self.infeasible.failed_sites()))
    }
}
