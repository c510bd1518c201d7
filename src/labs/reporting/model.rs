//! A fitted model, as a report gives it.

use crate::gp::Model;
use serde::Serialize;

/// The hyperparameters of a Gaussian process, in the user's units.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ModelReport {
    /// One for each input, even where they share one.
    length_scales: Vec<f64>,
    signal_variance: f64,
    /// `null` if each run has a variance of its own.
    noise_variance: Option<f64>,
    /// The log-density of the runs. `null` if it is not finite.
    log_likelihood: Option<f64>,
}

impl ModelReport {
    pub fn of(model: &Model) -> Self {
        let fitted = model.hyperparameters();
        Self {
            length_scales: fitted
                .length_scales
                .iter()
                .copied()
                .cycle()
                .take(model.bounds().dimension())
                .collect(),
            signal_variance: fitted.signal_variance,
            noise_variance: fitted.noise_variance,
            log_likelihood: Some(model.log_likelihood()).filter(|value| value.is_finite()),
        }
    }
}
