//! The part of the unit box in which runs are expected to fail.

use crate::math::Points;

/// Every point that is nearer to a site where all runs failed than to a site where one succeeded.
///
/// A model learns nothing from a failed run, so without this it would keep proposing the same unknown place.
#[derive(Clone, Debug)]
pub(crate) struct InfeasibleRegion {
    successful_sites: Points,
    failed_sites: Points,
}

impl InfeasibleRegion {
    /// `runs` gives each run's site in the unit box, and whether it failed.
    pub(super) fn new(dimension: usize, runs: impl Iterator<Item = (Vec<f64>, bool)>) -> Self {
        let mut successful_sites = Points::new(dimension);
        let mut failures = Points::new(dimension);
        for (site, has_failed) in runs {
            let sites = if has_failed { &mut failures } else { &mut successful_sites };
            // Repeats mostly follow one another, and one copy is enough.
            if sites.rows().next_back() != Some(&site) {
                sites.push(&site);
            }
        }
        let always_failed = failures.rows().filter(|site| successful_sites.squared_gap(site) > 0.0);
        Self { failed_sites: Points::from_rows(dimension, always_failed), successful_sites }
    }

    /// Whether no site has only failed.
    pub fn is_empty(&self) -> bool {
        self.failed_sites.is_empty()
    }

    /// Whether it is the whole box, because runs have failed and none has succeeded.
    pub fn is_everything(&self) -> bool {
        !self.is_empty() && self.successful_sites.is_empty()
    }

    /// Whether a point of the unit box lies in it.
    pub fn contains(&self, unit: &[f64]) -> bool {
        !self.is_empty() && self.failed_sites.squared_gap(unit) < self.successful_sites.squared_gap(unit)
    }

    /// The sites at which every run failed.
    pub fn failed_sites(&self) -> &Points {
        &self.failed_sites
    }
}
