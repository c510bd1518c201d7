//! The sites that a search has evaluated, and what they rule out. Points are in the unit box.

use crate::math::Points;
use crate::math::search::Objective;
use crate::problem::InfeasibleRegion;

/// Sites that are closer than this count as one.
const SAME_SITE: f64 = 1e-6;

pub(super) struct EvaluatedSites<'a> {
    /// The sites at which a run has succeeded.
    pub successful: &'a Points,
    pub infeasible: InfeasibleRegion,
    /// Whether a second run at a site would tell nothing new.
    pub is_noise_free: bool,
}

impl EvaluatedSites<'_> {
    /// Whether `x` is worth adding to `batch`: it is not in it yet, and without noise it has never been run.
    pub fn is_new(&self, x: &[f64], batch: &Points) -> bool {
        let is_apart_from = |sites: &Points| sites.squared_gap(x) > SAME_SITE * SAME_SITE;
        is_apart_from(batch) && (!self.is_noise_free || is_apart_from(self.successful))
    }

    /// `cost`, but infinite in the infeasible region.
    pub fn restrict<'s>(&'s self, cost: &'s Objective) -> impl Fn(&Points) -> Vec<f64> + 's {
        move |points| {
            let mut costs = cost(points);
            for (cost, x) in costs.iter_mut().zip(points.rows()) {
                if self.infeasible.contains(x) {
                    *cost = f64::INFINITY;
                }
            }
            costs
        }
    }

    /// The squared distance from `x` to the nearest site, failed or not. It is infinite if there is none.
    pub fn squared_gap(&self, x: &[f64]) -> f64 {
        self.successful.squared_gap(x).min(self.infeasible.failed_sites().squared_gap(x))
    }
}
