//! Finds the best hyperparameters: bounded L-BFGS from several starting points.

use super::parameters::Objective;
use crate::math::lbfgs::{self, Effort};
use crate::math::{Stream, ascending, design, squared_distance};

/// Each restart is the best of this many places, judged by one likelihood each.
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
    let bounds: Vec<(f64, f64)> = objective.free().map(|slot| slot.bounds).collect();
    let mut cost = |position: &[f64], gradient: &mut [f64]| objective.cost(position, Some(gradient));
    let mut best = lbfgs::minimize(&mut cost, &previous.unwrap_or(typical), &bounds, EFFORT);
    for start in promising_starts(objective, restarts) {
        // A restart that is coming down into the best basin so far can end there, as if on a flat.
        let mut cost_until_known = |position: &[f64], gradient: &mut [f64]| {
            let is_known = squared_distance(position, &best.x) < SAME_BASIN * SAME_BASIN;
            if is_known {
                gradient.fill(0.0);
            }
            if is_known { best.value } else { cost(position, gradient) }
        };
        let found = lbfgs::minimize(&mut cost_until_known, &start, &bounds, EFFORT);
        // The margin keeps rounding from choosing between two arrivals at one optimum.
        if found.value < best.value - 1e-4 {
            best = found;
        }
    }
    best.x
}

pub(super) fn typical_position(objective: &Objective) -> Vec<f64> {
    objective.free().map(|slot| slot.typical).collect()
}

/// The starts depend on the data alone, and change as sites are added.
fn promising_starts(objective: &Objective, count: usize) -> Vec<Vec<f64>> {
    let mut stream = Stream::new(0, "restarts").at(objective.training.sites.len());
    let spots = design::latin_hypercube(SCREENED * count, objective.free().count(), &mut stream);
    let place = |spot: &[f64]| -> Vec<f64> {
        let slots = objective.free().zip(spot);
        slots
            .map(|(slot, u)| {
                (slot.typical + (5.0 * u - 2.5) * slot.spread).clamp(slot.bounds.0, slot.bounds.1)
            })
            .collect()
    };
    let costs: Vec<f64> = spots.rows().map(|spot| objective.cost(&place(spot), None)).collect();
    ascending(&costs).into_iter().take(count).map(|index| place(spots.row(index))).collect()
}
