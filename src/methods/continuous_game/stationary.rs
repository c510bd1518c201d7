//! The first-order (Karush–Kuhn–Tucker) conditions of all the players at once.
//!
//! Newton's method finds their solution even where taking best replies in turn would spiral away from it, as it does
//! round a saddle. Each constraint has one multiplier, which all the players share. Among the many equilibria that a
//! shared constraint allows, that picks the *variational* one, at which a little more room is worth the same to everybody.

use super::ContinuousGame;
use crate::math::complementarity::Complementarity;
use crate::math::search::Objective;
use crate::math::{Points, dot};
use crate::problem::{Constraint, Relation};

/// The step of the finite differences. A shorter one would magnify the rounding in a posterior mean.
const STEP: f64 = 1e-3;
const TOLERANCE: f64 = 1e-7;
/// A solution that is nearer than this to a bound is put on it.
const AT_BOUND: f64 = 1e-4;

impl ContinuousGame<'_> {
    /// The point near `start` that comes closest to meeting the conditions, and about how far it is from doing so. Discrete
    /// variables stay as they are. The point may break a constraint, and a player may have a maximum there.
    pub(super) fn stationary_point(&self, start: &[f64]) -> (Vec<f64>, f64) {
        let is_continuous = |axis: &usize| self.space.axes()[*axis].count().is_none();
        let own_axes: Vec<Vec<usize>> =
            self.sets.iter().map(|set| set.axes.iter().copied().filter(is_continuous).collect()).collect();
        let axes = own_axes.concat();
        let point_at = |unknowns: &[f64]| {
            let mut point = start.to_vec();
            axes.iter().zip(unknowns).for_each(|(&axis, &value)| point[axis] = value);
            point
        };
        // Each constraint that these variables affect, with the size of its slope.
        let mut constraints = Vec::new();
        for constraint in self.space.constraints() {
            let slopes = self.constraint_slopes(constraint, start, &axes);
            let size = dot(&slopes, &slopes).sqrt();
            if size > 0.0 && size.is_finite() {
                constraints.push((constraint, size));
            }
        }
        // The costs keep their own units, on which the variational equilibrium depends, up to one common factor.
        let unit = self.scales.iter().sum::<f64>() / self.scales.len() as f64;

        let conditions = |unknowns: &[f64]| {
            let point = point_at(unknowns);
            let mut values = Vec::new();
            for (player, own) in own_axes.iter().enumerate() {
                values.extend(self.own_slopes(player, &point, own).into_iter().map(|slope| slope / unit));
            }
            for (&(constraint, size), multiplier) in constraints.iter().zip(&unknowns[axes.len()..]) {
                for (value, slope) in values.iter_mut().zip(self.constraint_slopes(constraint, &point, &axes))
                {
                    *value += multiplier * slope / size;
                }
                values.push(-constraint.excess(&self.space.from_unit(&point)) / size);
            }
            values
        };
        let mut unknowns: Vec<f64> = axes.iter().map(|&axis| start[axis]).collect();
        let mut bounds = vec![(0.0, 1.0); axes.len()];
        for (constraint, _) in &constraints {
            unknowns.push(0.0);
            bounds.push((if constraint.relation() == Relation::Equal { f64::MIN } else { 0.0 }, f64::MAX));
        }
        let problem = Complementarity {
            function: &conditions,
            bounds: &bounds,
            difference_step: STEP,
            tolerance: TOLERANCE,
        };
        let (solution, residual) = problem.solve(&unknowns);
        // A cost may jump at a bound, as a fixed cost does at 0, and a smooth model cannot tell the two sides apart.
        let snapped = solution
            .iter()
            .map(|&value| if (value - value.round()).abs() < AT_BOUND { value.round() } else { value });
        (point_at(&snapped.collect::<Vec<_>>()), residual)
    }

    fn own_slopes(&self, player: usize, point: &[f64], axes: &[usize]) -> Vec<f64> {
        slopes(point, axes, STEP, &|points| (self.costs)(player, points))
    }

    /// A constraint is a formula, which can take a shorter step.
    fn constraint_slopes(&self, constraint: &Constraint, point: &[f64], axes: &[usize]) -> Vec<f64> {
        let excesses = |points: &Points| {
            points.rows().map(|point| constraint.excess(&self.space.from_unit(point))).collect()
        };
        slopes(point, axes, 0.01 * STEP, &excesses)
    }
}

/// A function's slopes along some axes, by central differences that stay in the box.
fn slopes(point: &[f64], axes: &[usize], step: f64, function: &Objective) -> Vec<f64> {
    let ends = |axis: usize| [(point[axis] - step).max(0.0), (point[axis] + step).min(1.0)];
    let mut stencil = Points::from_rows(point.len(), std::iter::repeat_n(point, 2 * axes.len()));
    for (index, &axis) in axes.iter().enumerate() {
        [stencil.row_mut(2 * index)[axis], stencil.row_mut(2 * index + 1)[axis]] = ends(axis);
    }
    let slope = |(pair, &axis): (&[f64], &usize)| (pair[1] - pair[0]) / (ends(axis)[1] - ends(axis)[0]);
    function(&stencil).chunks(2).zip(axes).map(slope).collect()
}
