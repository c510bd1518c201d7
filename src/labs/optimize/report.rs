//! The report of the lab `optimize`.

use super::OptimizeLab;
use super::split::{self, StepSplit};
use crate::Result;
use crate::gp::Model;
use crate::labs::reading::told::{self, SiteRuns};
use crate::labs::reporting::inputs;
use crate::labs::reporting::model::ModelReport;
use crate::math::arg_min;
use crate::methods::optimize::{Best, Round};
use crate::problem::{Evaluation, Problem, observations};
use serde::Serialize;
use serde_json::{Map, Value};

/// A recorded run meets an equality if it is out by no more than this share, as a mixture of 0.33, 0.33 and 0.33 is.
const RECORDED_ROUNDING: f64 = 0.02;

/// The fields that the lab `optimize` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OptimizeReport {
    /// How many runs were made or told.
    evaluations: usize,
    /// `null` until a run has succeeded.
    best: Option<Recommendation>,
    /// The site whose runs have the best mean. Under noise that mean flatters it, so prefer `best`.
    best_observed: Option<BestObserved>,
    model: ModelReport,
    /// The recommendation after the starting design, and after each step.
    estimates: Vec<OptimizeEstimate>,
    /// How each step spent its runs.
    splits: Vec<StepSplit>,
    history: Vec<SiteRuns>,
    /// A row for each run that is wanted from outside.
    next: Vec<Vec<f64>>,
}

/// The recommended inputs.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Recommendation {
    x: Vec<f64>,
    /// The values of `x` by name, with categories as text.
    #[cfg_attr(test, ts(type = "Record<string, number | string>"))]
    inputs: Map<String, Value>,
    /// The posterior mean of the expected output there.
    mean: f64,
    /// The posterior standard deviation of the expected output there.
    sd: f64,
    /// A 95% interval for the expected output there. It allows for its selection, and for doubt about the model.
    interval: [f64; 2],
    /// The probability that the expected outputs there meet the constraints on them. `null` if there are none.
    probability_feasible: Option<f64>,
    /// The true expected output there, if the problem knows it.
    true_value: Option<f64>,
    /// How much worse that is than the true optimum, if the problem knows it.
    regret: Option<f64>,
}

/// The best site that was run, among those that meet the constraints.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct BestObserved {
    x: Vec<f64>,
    /// The values of `x` by name, with categories as text.
    #[cfg_attr(test, ts(type = "Record<string, number | string>"))]
    inputs: Map<String, Value>,
    /// The mean output of its runs.
    mean: f64,
    /// How many runs succeeded there.
    runs: usize,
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
        let model = lab.model()?;
        Ok(Self {
            splits: split::steps(lab),
            evaluations: runs.len(),
            best: lab.best().map(|best| Recommendation::of(lab, best, &model, &runs)),
            best_observed: BestObserved::of(&lab.spec.source.problem, lab.spec.settings.output, &runs),
            model: ModelReport::of(&model, &lab.spec.source.problem),
            estimates: lab.rounds().into_iter().map(|round| OptimizeEstimate::of(lab, round)).collect(),
            history: told::by_site(&runs, lab.spec.source.problem.outputs.len()),
            next: lab.cursor.next()?,
        })
    }
}

impl Recommendation {
    fn of(lab: &OptimizeLab, best: Best, model: &Model, runs: &[Evaluation]) -> Self {
        let fitted = &runs[..lab.round().map_or(0, |round| round.evaluations)];
        Self {
            inputs: inputs::by_name(lab.spec.source.problem.space(), &best.x),
            interval: lab.cursor.method().interval(&best, model, fitted),
            probability_feasible: lab.probability_feasible(),
            true_value: lab.true_value(&best),
            regret: lab.regret(&best),
            mean: best.mean,
            sd: best.sd,
            x: best.x,
        }
    }
}

impl BestObserved {
    fn of(problem: &Problem, output: usize, runs: &[Evaluation]) -> Option<Self> {
        let by_output: Vec<_> = (0..problem.outputs.len())
            .map(|output| observations(problem.dimension(), runs, output))
            .collect();
        let data = &by_output[output];
        let is_feasible = |&site: &usize| {
            let x = data.sites().row(site);
            let means = by_output.iter().map(|data| data.mean(site)).collect();
            let meets_inputs = problem
                .space()
                .constraints()
                .iter()
                .all(|constraint| constraint.holds_within(x, RECORDED_ROUNDING));
            meets_inputs && problem.meets_output_constraints(&Evaluation::new(x.to_vec(), means))
        };
        let feasible: Vec<usize> = (0..data.sites().len()).filter(is_feasible).collect();
        let best = feasible[arg_min(feasible.iter().map(|&site| problem.goal.sign() * data.mean(site)))?];
        let x = data.sites().row(best).to_vec();
        Some(Self {
            inputs: inputs::by_name(problem.space(), &x),
            mean: data.mean(best),
            runs: data.outputs(best).count(),
            x,
        })
    }
}

impl OptimizeEstimate {
    fn of(lab: &OptimizeLab, round: Round) -> Self {
        let regret = round.best.as_ref().and_then(|best| lab.regret(best));
        Self { evaluations: round.evaluations, x: round.best.map(|best| best.x), regret }
    }
}
