//! The report of the lab `optimize`.

use super::OptimizeLab;
use crate::Result;
use crate::labs::reading::told::{self, SiteRuns};
use crate::labs::reporting::model::ModelReport;
use crate::methods::optimize::{Best, Round};
use serde::Serialize;

/// The fields that the lab `optimize` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OptimizeReport {
    /// How many runs were made or told.
    evaluations: usize,
    /// `null` until a run has succeeded.
    best: Option<Recommendation>,
    model: ModelReport,
    /// The recommendation after the starting design, and after each step.
    estimates: Vec<OptimizeEstimate>,
    history: Vec<SiteRuns>,
    /// A row for each run that is wanted from outside.
    next: Vec<Vec<f64>>,
}

/// The recommended inputs.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Recommendation {
    x: Vec<f64>,
    /// The posterior mean of the expected output there.
    mean: f64,
    /// The posterior standard deviation of the expected output there.
    sd: f64,
    /// The true expected output there, if the problem knows it.
    true_value: Option<f64>,
    /// How much worse that is than the true optimum, if the problem knows it.
    regret: Option<f64>,
}

/// The recommendation after one batch.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct OptimizeEstimate {
    evaluations: usize,
    x: Option<Vec<f64>>,
    regret: Option<f64>,
}

impl OptimizeReport {
    pub(super) fn of(lab: &OptimizeLab) -> Result<Self> {
        let runs = lab.cursor.runs();
        Ok(Self {
            evaluations: runs.len(),
            best: lab.best().map(|best| Recommendation::of(lab, best)),
            model: ModelReport::of(&*lab.model()?),
            estimates: lab.rounds().into_iter().map(|round| OptimizeEstimate::of(lab, round)).collect(),
            history: told::by_site(&runs, lab.spec.source.problem.outputs.len()),
            next: lab.cursor.next()?,
        })
    }
}

impl Recommendation {
    fn of(lab: &OptimizeLab, best: Best) -> Self {
        Self {
            true_value: lab.true_value(&best),
            regret: lab.regret(&best),
            mean: best.mean,
            sd: best.sd,
            x: best.x,
        }
    }
}

impl OptimizeEstimate {
    fn of(lab: &OptimizeLab, round: Round) -> Self {
        let regret = round.best.as_ref().and_then(|best| lab.regret(best));
        Self { evaluations: round.evaluations, x: round.best.map(|best| best.x), regret }
    }
}
