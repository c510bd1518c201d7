//! A fitted model, as a report gives it.

use crate::gp::{Family, Model};
use crate::math::ascending;
use crate::problem::Problem;
use serde::Serialize;

/// The hyperparameters of a Gaussian process, in the user's units.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ModelReport {
    /// One for each input, even where they share one.
    length_scales: Vec<f64>,
    /// Under a transformation, both variances are on its scale.
    signal_variance: f64,
    /// If it varies with the inputs, its geometric mean over the sites. `null` if each run has a variance of its own.
    noise_variance: Option<f64>,
    /// The log-density of the runs. `null` if it is not finite.
    log_likelihood: Option<f64>,
    /// The name of the kernel in use.
    kernel: &'static str,
    /// The scale on which the outputs are modelled.
    #[cfg_attr(test, ts(type = r#""none" | "log" | "signed-log" | "power" | "probit""#))]
    transform: &'static str,
    /// Whether a second model lets the noise vary with the inputs.
    #[cfg_attr(test, ts(type = r#""shared" | "by-input""#))]
    noise: &'static str,
    /// Whether the prior expects most inputs not to matter.
    sparse: bool,
    /// The runs that have no weight.
    wild_runs: Vec<WildRun>,
    /// The inputs, from the one that matters most to the one that matters least.
    importance: Vec<Importance>,
}

/// A run that the model leaves out.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct WildRun {
    x: Vec<f64>,
    y: f64,
    /// Whether its value is taken to stand for "infeasible".
    penalty: bool,
}

/// How much one input matters to the posterior mean.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Importance {
    input: String,
    /// Its total effect, as a share of those of all the inputs.
    share: f64,
}

impl ModelReport {
    pub fn of(model: &Model, problem: &Problem) -> Self {
        let shares = model.importance();
        let ranked = ascending(&shares.iter().map(|share| -share).collect::<Vec<_>>());
        let importance = |input: usize| Importance {
            input: problem.variables()[input].name.clone(),
            share: shares[input],
        };
        let features = model.features();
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
            kernel: Family::NAMES
                .iter()
                .find(|(.., family)| *family == model.family())
                .map_or("", |(name, ..)| name),
            transform: features.warp.name(),
            noise: if features.is_by_input { "by-input" } else { "shared" },
            sparse: features.is_sparse,
            wild_runs: model
                .wild_runs()
                .iter()
                .map(|run| WildRun { x: run.x.clone(), y: run.y, penalty: run.is_penalty })
                .collect(),
            importance: ranked.into_iter().map(importance).collect(),
        }
    }
}
