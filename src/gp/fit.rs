//! Finds the best hyperparameters: bounded L-BFGS from several starting points.

use super::parameters::Objective;
use crate::math::lbfgs::{self, Effort};
use crate::math::{Stream, ascending, design, squared_distance};

/// Each restart is the best of this many points, judged by one likelihood each.
const SCREENED: usize = 4;
/// Two optima are hardly ever nearer than this, in logarithms.
const SAME_BASIN: f64 = 0.4;
const EFFORT: Effort = Effort { iterations: 100, tolerance: 1e-9, first_step: 0.7 };

/// The position with the best score. `previous`, the answer for slightly less data, stands in for all
/// but one of the restarts.
pub(super) fn best_position(objective: &Objective, restarts: usize, previous: Option<Vec<f64>>) -> Vec<f64> {
    let typical = typical_position(objective);
    if typical.is_empty() {
        return typical;
    }
    let restarts = if previous.is_some() { restarts.min(1) } else { restarts };
    let bounds: Vec<(f64, f64)> = objective.free().map(|variable| variable.bounds).collect();
    let mut cost = |position: &[f64], gradient: &mut [f64]| objective.cost(position, Some(gradient));
    let mut best = lbfgs::minimize(&mut cost, &previous.unwrap_or(typical), &bounds, EFFORT);
    for start in promising_starts(objective, restarts) {
        // A restart that is coming down into the best basin so far can end there, so it is shown a zero gradient.
        let mut cost_until_known = |position: &[f64], gradient: &mut [f64]| {
            if squared_distance(position, &best.x) < SAME_BASIN * SAME_BASIN {
                gradient.fill(0.0);
                return best.value;
            }
            cost(position, gradient)
        };
        let found = lbfgs::minimize(&mut cost_until_known, &start, &bounds, EFFORT);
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
