//! Finds the best hyperparameters: bounded L-BFGS from several starting points.

use super::parameters::Objective;
use crate::math::lbfgs::{self, Effort, Iterate};
use crate::math::progress::Task;
use crate::math::{Stream, ascending, design, squared_distance};

/// Each restart is the best of this many points, judged by one likelihood each.
const SCREENED: usize = 4;
/// Two optima are hardly ever nearer than this, in logarithms.
const SAME_BASIN: f64 = 0.4;
/// A descent stops when a step promises less than this in the log-likelihood.
pub(super) const TOLERANCE: f64 = 1e-9;
/// About half as many likelihoods as a descent takes.
const USUAL_EVALUATIONS: usize = 8;

/// The position with the best score. `previous`, the answer for slightly less data, stands in for all
/// but one of the restarts.
pub(super) fn search(
    objective: &Objective,
    restarts: usize,
    previous: Option<Vec<f64>>,
    tolerance: f64,
) -> Vec<f64> {
    let typical = typical_position(objective);
    let restarts = if previous.is_some() { restarts.min(1) } else { restarts };
    let bounds: Vec<(f64, f64)> = objective.free().map(|variable| variable.bounds).collect();
    let effort = Effort { iterations: 100, tolerance, first_step: 0.7 };
    let task = Task::begin("Fitting the model");
    let descend = |index: usize, start: &[f64], best: Option<&Iterate>| {
        task.item(index, restarts + 1);
        let (descent, mut evaluations) = (Task::begin("Fitting the model"), 0..);
        let mut cost = |position: &[f64], gradient: &mut [f64]| {
            // A restart that is coming down into the best basin so far can end there, so it is shown a zero gradient.
            if let Some(best) =
                best.filter(|best| squared_distance(position, &best.x) < SAME_BASIN * SAME_BASIN)
            {
                gradient.fill(0.0);
                return best.value;
            }
            descent.round(evaluations.next().unwrap_or_default(), USUAL_EVALUATIONS);
            objective.cost(position, Some(gradient))
        };
        lbfgs::minimize(&mut cost, start, &bounds, effort)
    };
    let mut best = descend(0, &previous.unwrap_or(typical), None);
    for (index, start) in (1..).zip(promising_starts(objective, restarts)) {
        let found = descend(index, &start, Some(&best));
        // The margin keeps rounding from choosing between two arrivals at one optimum.
        if found.value < best.value - 1e-4 {
            best = found;
        }
    }
    best.x
}

/// The centre of each prior: where a fit starts, and what `Fit::Fixed` keeps.
pub(super) fn typical_position(objective: &Objective) -> Vec<f64> {
    objective.free().map(|variable| variable.typical).collect()
}

/// The starts depend on the data alone, and change as sites are added.
fn promising_starts(objective: &Objective, count: usize) -> Vec<Vec<f64>> {
    let mut stream = Stream::new(0, "restarts").at(objective.training.sites.len());
    let design_points = design::latin_hypercube(SCREENED * count, objective.free().count(), &mut stream);
    let position_of = |point: &[f64]| -> Vec<f64> {
        let variables = objective.free().zip(point);
        variables
            .map(|(variable, u)| {
                (variable.typical + (5.0 * u - 2.5) * variable.spread)
                    .clamp(variable.bounds.0, variable.bounds.1)
            })
            .collect()
    };
    let costs: Vec<f64> =
        design_points.rows().map(|point| objective.cost(&position_of(point), None)).collect();
    ascending(&costs).into_iter().take(count).map(|index| position_of(design_points.row(index))).collect()
}
