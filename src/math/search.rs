//! Global minimisation of a cheap function in the unit box: DIRECT, then local refinement.

pub use super::deprecated::search::*;
use super::lbfgs::{self, Effort};
use super::{Points, ascending, direct};

/// A function that scores many points at once. +∞ rules a point out.
pub type Objective<'a> = dyn Fn(&Points) -> Vec<f64> + 'a;

/// How much work a search may do.
#[derive(Clone, Copy, Debug)]
pub struct Thoroughness {
    /// DIRECT's samples, for each input.
    pub samples: usize,
    /// How many separate low points to refine.
    pub refinements: usize,
}

/// Local searches start at least this far apart, so that they tend to be in different basins.
const SEPARATION: f64 = 0.08;
const DIFFERENCE_STEP: f64 = 1e-5;

/// The lowest point found, with its value. `extra_starts` compete with DIRECT's samples to be refined:
/// DIRECT never samples the boundary, and is slow to notice a narrow dip.
pub fn minimize(objective: &Objective, extra_starts: &Points, effort: Thoroughness) -> (Vec<f64>, f64) {
    let dimension = extra_starts.dimension();
    let (mut points, mut values) = direct::explore(objective, dimension, effort.samples * dimension);
    extra_starts.rows().for_each(|start| points.push(start));
    values.extend(objective(extra_starts));

    let order = ascending(&values);
    let mut best = (points.row(order[0]).to_vec(), values[order[0]]);
    let mut starts = Points::new(dimension);
    for start in order.into_iter().map(|index| points.row(index)) {
        if starts.len() == effort.refinements {
            break;
        }
        if starts.squared_gap(start) > SEPARATION * SEPARATION {
            starts.push(start);
            let refined = refine(objective, start);
            if refined.1 < best.1 {
                best = refined;
            }
        }
    }
    best
}

/// The local minimum below `start`. Gradients are central differences, which cost little here:
/// the points around one iterate are scored together, as one or two panels.
pub fn refine(objective: &Objective, start: &[f64]) -> (Vec<f64>, f64) {
    let dimension = start.len();
    let mut with_gradient = |x: &[f64], gradient: &mut [f64]| {
        let mut stencil = Points::from_rows(dimension, std::iter::repeat_n(x, 2 * dimension + 1));
        for axis in 0..dimension {
            stencil.row_mut(2 * axis)[axis] += DIFFERENCE_STEP;
            stencil.row_mut(2 * axis + 1)[axis] -= DIFFERENCE_STEP;
        }
        let values = objective(&stencil);
        for (slope, pair) in gradient.iter_mut().zip(values.chunks(2)) {
            *slope = (pair[0] - pair[1]) / (2.0 * DIFFERENCE_STEP);
        }
        values[2 * dimension]
    };
    let effort = Effort { iterations: 20 + 5 * dimension, tolerance: 1e-11, first_step: 0.01 };
    let found = lbfgs::minimize(&mut with_gradient, start, &vec![(0.0, 1.0); dimension], effort);
    (found.x, found.value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{elementary::exp, squared_distance};

    const EFFORT: Thoroughness = Thoroughness { samples: 100, refinements: 3 };

    #[test]
    fn it_reaches_a_minimum_on_the_boundary() {
        let bowl = |points: &Points| points.rows().map(|x| squared_distance(x, &[1.4, 0.3, -2.0])).collect();
        let (x, _) = minimize(&bowl, &Points::new(3), EFFORT);
        assert!(squared_distance(&x, &[1.0, 0.3, 0.0]) < 1e-10);
    }

    #[test]
    fn an_extra_start_leads_it_into_a_dip_too_narrow_for_direct() {
        let needle = [0.9123, 0.0871];
        let height =
            |x: &[f64]| squared_distance(x, &[0.3, 0.6]) - 2.0 * exp(-1e6 * squared_distance(x, &needle));
        let objective = |points: &Points| points.rows().map(height).collect();
        let (x, _) = minimize(&objective, &Points::single(&[0.912, 0.087]), EFFORT);
        assert!(squared_distance(&x, &needle) < 1e-10);
    }
}
