//! The report of the lab `gp`.

use super::GpLab;
use crate::labs::reading::told::{self, SiteRuns};
use crate::labs::reporting::model::ModelReport;
use crate::math::Points;
use serde::Serialize;

/// The fields that the lab `gp` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GpReport {
    /// For each row of `at`: the posterior mean of the expected output. Under a logarithm or a power, its median.
    mean: Vec<f64>,
    /// For each row of `at`: the posterior standard deviation of the expected output.
    sd: Vec<f64>,
    /// For each row of `at`: a 95% interval for the expected output.
    interval: Vec<[f64; 2]>,
    /// For each row of `at`: a 95% interval for a new run.
    run_interval: Vec<[f64; 2]>,
    /// For each row of `at`: the true expected output, if the problem is a testbed that knows it.
    true_mean: Option<Vec<f64>>,
    model: ModelReport,
    /// How many runs succeeded.
    observations: usize,
    /// How many distinct inputs those runs have.
    sites: usize,
    /// The runs that the model was given, in order. Consecutive runs at one site share an entry.
    history: Vec<SiteRuns>,
}

impl GpReport {
    pub(super) fn of(lab: &GpLab) -> Self {
        let at = Points::from_rows(lab.source().problem.dimension(), &lab.spec.at);
        let prediction = lab.model.predict(&at);
        let forecasts = lab.model.forecast(&at);
        Self {
            interval: forecasts.iter().map(|forecast| forecast.interval).collect(),
            run_interval: forecasts.iter().map(|forecast| forecast.run_interval).collect(),
            sd: prediction.sd(),
            mean: prediction.mean,
            true_mean: lab.source().truth(&at, lab.spec.output),
            model: ModelReport::of(&lab.model, &lab.source().problem),
            observations: lab.data().count(),
            sites: lab.site_count(),
            history: told::by_site(&lab.runs, lab.source().problem.outputs.len()),
        }
    }
}
