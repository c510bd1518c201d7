//! A model of where runs fail. Points are in the unit box.
//!
//! The objective's model learns nothing from a failed run, so without this a search would keep proposing the same
//! unknown place.

use super::SearchSpace;
use crate::gp::{self, Family, Kernel, Model, Observations, Trend};
use crate::math::{Bounds, Points};
use crate::problem::Evaluation;

/// Every point where most runs are expected to fail, and the close surroundings of each site where all did.
///
/// The failure rate is a Gaussian process, fitted to 1 for each failed run and 0 for each other. It tells a region that
/// always fails from crashes that happen anywhere, which it takes for noise. One failure cannot show which kind it is,
/// so its surroundings are avoided too, and they shrink as runs nearby succeed.
#[derive(Clone, Debug)]
pub(crate) struct InfeasibleRegion {
    bounds: Bounds,
    successful_sites: Points,
    failed_sites: Points,
    /// `None` unless some runs have failed and some have succeeded.
    failure_model: Option<Model>,
}

impl InfeasibleRegion {
    pub(super) fn new(space: &SearchSpace, runs: &[Evaluation]) -> Self {
        let mut successful_sites = Points::new(space.dimension());
        let mut failed_sites = Points::new(space.dimension());
        let mut failure_model = None;
        if runs.iter().any(Evaluation::failed) {
            let mut failures = Observations::new(space.dimension());
            for run in runs {
                failures.add(&run.x, f64::from(u8::from(run.failed())));
            }
            for (site, x) in failures.sites().rows().enumerate() {
                let has_always_failed = failures.outputs(site).all(|failure| failure == 1.0);
                let sites = if has_always_failed { &mut failed_sites } else { &mut successful_sites };
                sites.push(&space.to_unit(x));
            }
            // A zero trend expects runs to succeed where none has been tried, and a rough kernel suits an edge.
            let kernel = Kernel { family: Family::Matern32, product: false };
            let settings =
                gp::Settings { kernel, trend: Trend::Zero, restarts: 1, ..gp::Settings::default() };
            // If the fit is refused, as for too many sites, the surroundings of the failed sites are still avoided.
            failure_model = (!successful_sites.is_empty())
                .then(|| Model::fit(&settings, space.bounds(), &failures, None).ok())
                .flatten();
        }
        Self { bounds: space.bounds().clone(), successful_sites, failed_sites, failure_model }
    }

    /// Whether no run has failed.
    pub fn is_empty(&self) -> bool {
        self.failed_sites.is_empty() && self.failure_model.is_none()
    }

    /// Whether it is the whole box, because runs have failed and none has succeeded.
    pub fn is_everything(&self) -> bool {
        !self.is_empty() && self.successful_sites.is_empty()
    }

    /// Whether a point lies in it.
    pub fn contains(&self, unit: &[f64]) -> bool {
        !self.is_empty() && self.success_rates(&Points::single(unit))[0] == 0.0
    }

    /// The share of the runs at each point that are expected to succeed, or 0 for a point in the region.
    pub fn success_rates(&self, points: &Points) -> Vec<f64> {
        let mut rates = match &self.failure_model {
            Some(model) => {
                model.posterior().mean(points).iter().map(|&mean| 1.0 - model.output(mean).max(0.0)).collect()
            }
            None => vec![1.0; points.len()],
        };
        for (rate, point) in rates.iter_mut().zip(points.rows()) {
            if *rate < 0.5 || self.distance_ratio(point) < 0.5 {
                *rate = 0.0;
            }
        }
        rates
    }

    /// Whether a point can be recommended: it is outside the region, and far nearer to a success than to a failure.
    pub fn is_safe(&self, unit: &[f64]) -> bool {
        !self.contains(unit) && self.distance_ratio(unit) > 4.0
    }

    /// The distance to the nearest failed site, over that to the nearest successful one.
    fn distance_ratio(&self, unit: &[f64]) -> f64 {
        if self.failed_sites.is_empty() {
            return f64::INFINITY;
        }
        let to_failure = self.bounds.unit_squared_gap(&self.failed_sites, unit);
        let to_success = self.bounds.unit_squared_gap(&self.successful_sites, unit);
        (to_failure / to_success.max(f64::MIN_POSITIVE)).sqrt()
    }

    /// The sites at which every run failed.
    pub fn failed_sites(&self) -> &Points {
        &self.failed_sites
    }
}
