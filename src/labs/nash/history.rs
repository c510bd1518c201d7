//! Figures of the estimate's probability and true regret against the number of runs.

use super::NashLab;
use super::solver::StepEstimate;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::methods::Sequential;
use crate::methods::nash::{FixedPoint, Relaxation};

/// The most runs of the baseline that is made only to compare a search with.
const MAX_COMPARISON_RUNS: usize = 4000;
/// The axis of the gains reaches at least this far, so that rounding is not drawn as if it mattered.
const LEAST_DRAWN_GAIN: f64 = 1e-6;

/// The estimate's probability of equilibrium after each step. The baseline has none.
pub(super) fn probability(lab: &NashLab) -> Option<Figure> {
    if lab.spec.is_baseline {
        return None;
    }
    let estimates = lab.estimates();
    let runs = estimates.last().map_or(0, |last| last.evaluations);
    let x = Axis::counting("evaluations", 0, lab.spec.settings.budget.max(runs));
    let y = Axis::new("probability", (0.0, 1.03));
    let points =
        estimates.iter().map(|estimate| (estimate.evaluations as f64, estimate.probability.unwrap_or(0.0)));
    let figure = Figure::new("confidence", "Probability of the estimate", Size::Half, x, y)
        .caption("The posterior probability that the estimate is an equilibrium. It does not use the truth.")
        .with([Layer::line(Role::Estimate, "this experiment", points).pinnable()]);
    Some(figure)
}

/// The estimate's true regret after each step, beside the baseline's. `None` unless the truth is known and shown.
pub(super) fn convergence(lab: &NashLab) -> Option<Figure> {
    lab.shown_truth()?.outputs(&lab.spec.source.problem.space().centre())?;
    let mut layers = Vec::new();
    if !lab.spec.is_baseline {
        let points = lab.baseline_regrets.get_or_init(|| run_baseline(lab).unwrap_or_default());
        // It cannot play a game of integers, listed values or categories.
        if !points.is_empty() {
            layers.push(Layer::line(Role::Guide, "fixed-point baseline", points.clone()));
        }
    }
    layers.push(Layer::line(Role::Estimate, "this experiment", regrets(lab, &lab.estimates())).pinnable());

    let runs = layers.iter().flat_map(|layer| layer.x.iter().copied());
    let x =
        Axis::named("evaluations").log().holding(runs.chain([2.0, lab.spec.settings.budget as f64 * 0.9]));
    let gains = layers.iter().flat_map(|layer| layer.y.iter().copied());
    let y = Axis::named("largest true gain").holding(gains.chain([0.0, LEAST_DRAWN_GAIN]));
    let figure = Figure::new("convergence", "Convergence", Size::Half, Axis { min: 1.0, ..x }, y)
        .caption(
            "The most that a player would gain by deviating from the estimate. At an equilibrium it is zero.",
        )
        .with(layers);
    Some(figure)
}

/// Points of (runs, regret), at the first and the last step of each stretch in which the estimate stays the same.
fn regrets(lab: &NashLab, estimates: &[StepEstimate]) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    for stretch in estimates.chunk_by(|a, b| a.x == b.x) {
        let first = &stretch[0];
        let last = &stretch[stretch.len() - 1];
        if let Some(regret) = first.x.as_ref().and_then(|_| lab.regret(first)) {
            points.push((first.evaluations as f64, regret));
            points.push((last.evaluations as f64, regret));
        }
    }
    points.dedup();
    points
}

/// Runs the baseline on the testbed to its end, and returns its regrets.
fn run_baseline(lab: &NashLab) -> Result<Vec<(f64, f64)>> {
    let source = &lab.spec.source;
    let Some(testbed) = source.testbed() else { return Ok(Vec::new()) };
    let budget = Relaxation::default_budget(source.problem.dimension()).min(MAX_COMPARISON_RUNS);
    let settings = Relaxation { budget, ..lab.spec.relaxation };
    let mut baseline =
        FixedPoint::new(source.problem.clone(), settings)?.checking_deviations(lab.spec.checks_deviations);
    while baseline.stop().is_none() {
        let rows = (baseline.evaluations().len()..).zip(baseline.ask()?);
        baseline.tell(rows.map(|(index, x)| testbed.evaluate(&x, settings.seed, index)).collect())?;
    }
    let estimates: Vec<StepEstimate> = baseline.rounds().iter().map(StepEstimate::of_baseline).collect();
    Ok(regrets(lab, &estimates))
}
