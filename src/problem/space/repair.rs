//! Moves a point of the unit box to a nearby one that has allowed values and meets the constraints.

use super::SearchSpace;
use crate::math::cholesky::Cholesky;
use crate::math::dot;
use crate::problem::{Constraint, Relation};
use nalgebra::DMatrix;

const MAX_ITERATIONS: usize = 30;
/// The step of the finite differences, in the unit box.
const DIFFERENCE_STEP: f64 = 1e-7;
/// How far inside an inequality a projection aims, in the unit box, so that rounding does not leave it outside.
const MARGIN: f64 = 1e-10;
/// The longest move of one iteration. A linearisation says little about what lies further away.
const MAX_STEP: f64 = 0.5;

/// A constraint as a plane near a point: `normal`·step = `distance` reaches it.
struct Plane {
    normal: Vec<f64>,
    distance: f64,
}

impl SearchSpace {
    /// A feasible point near `unit`, or `None` if none is found. The axes for which `is_held` is true only move to their
    /// nearest allowed value.
    ///
    /// It projects onto the constraints as if every ordered variable were continuous. Then it rounds one discrete variable
    /// and projects the others again, until all are rounded. That is how whole numbers come to meet an equality.
    pub(crate) fn repair(&self, unit: &[f64], is_held: impl Fn(usize) -> bool) -> Option<Vec<f64>> {
        let snapped = self.snap(unit);
        if self.meets_constraints(&self.from_unit(&snapped)) {
            return Some(snapped);
        }
        let is_free = (0..self.dimension()).map(|axis| self.axes[axis].is_ordered() && !is_held(axis));
        self.onto_constraints(snapped, is_free.collect())
    }

    /// It is kept apart, so that only a problem with constraints downloads it.
    #[inline(never)]
    fn onto_constraints(&self, mut point: Vec<f64>, mut is_free: Vec<bool>) -> Option<Vec<f64>> {
        self.project(&mut point, &is_free);
        for (index, axis) in self.axes.iter().enumerate() {
            if is_free[index] && axis.count().is_some() {
                point[index] = axis.snap(point[index]);
                is_free[index] = false;
                self.project(&mut point, &is_free);
            }
        }
        self.meets_constraints(&self.from_unit(&point)).then_some(point)
    }

    /// The values at a point whose free axes are taken to be continuous.
    fn relaxed_values(&self, point: &[f64], is_free: &[bool]) -> Vec<f64> {
        let value = |index: usize| match is_free[index] {
            true => self.axes[index].relaxed_value(point[index]),
            false => self.axes[index].nearest_value(point[index]),
        };
        (0..point.len()).map(value).collect()
    }

    /// The Gauss–Newton method: each iteration makes the shortest step that would meet the linearised constraints.
    fn project(&self, point: &mut [f64], is_free: &[bool]) {
        let mut was_broken = vec![false; self.constraints.len()];
        for _ in 0..MAX_ITERATIONS {
            let x = self.relaxed_values(point, is_free);
            let is_broken: Vec<bool> =
                self.constraints.iter().map(|constraint| !constraint.holds(&x)).collect();
            if !is_broken.contains(&true) {
                return;
            }
            // An inequality that has just been mended stays active, or two of them would undo each other's steps.
            let mut planes = Vec::new();
            for (index, constraint) in self.constraints.iter().enumerate() {
                if is_broken[index] || was_broken[index] || constraint.relation() == Relation::Equal {
                    planes.extend(self.linearise(constraint, point, &x, is_free));
                }
            }
            let Some(step) = shortest_step(planes, point) else { return };
            let longest = step.iter().fold(0.0, |longest: f64, change| longest.max(change.abs()));
            if longest < 1e-17 {
                return;
            }
            for (coordinate, change) in point.iter_mut().zip(step) {
                *coordinate = (*coordinate + change * (MAX_STEP / longest).min(1.0)).clamp(0.0, 1.0);
            }
            was_broken = is_broken;
        }
    }

    /// `None` where the free axes do not change the constraint, or it is not a number.
    fn linearise(
        &self,
        constraint: &Constraint,
        point: &[f64],
        x: &[f64],
        is_free: &[bool],
    ) -> Option<Plane> {
        let excess = constraint.excess(x);
        let mut gradient = vec![0.0; x.len()];
        let mut moved = x.to_vec();
        for axis in (0..x.len()).filter(|&axis| is_free[axis]) {
            let step = if point[axis] < 0.5 { DIFFERENCE_STEP } else { -DIFFERENCE_STEP };
            moved[axis] = self.axes[axis].relaxed_value(point[axis] + step);
            gradient[axis] = (constraint.excess(&moved) - excess) / step;
            moved[axis] = x[axis];
        }
        let length = dot(&gradient, &gradient).sqrt();
        let margin = if constraint.relation() == Relation::Equal { 0.0 } else { MARGIN };
        (length > 0.0 && length.is_finite()).then(|| Plane {
            normal: gradient.iter().map(|slope| slope / length).collect(),
            distance: -excess / length - margin,
        })
    }
}

/// The shortest step that reaches every plane, Nᵀ(NNᵀ)⁻¹d, without the axes that it would push through a face of the box.
fn shortest_step(mut planes: Vec<Plane>, point: &[f64]) -> Option<Vec<f64>> {
    loop {
        let gram =
            DMatrix::from_fn(planes.len(), planes.len(), |i, j| dot(&planes[i].normal, &planes[j].normal));
        let mut weights: Vec<f64> = planes.iter().map(|plane| plane.distance).collect();
        // The jitter lets constraints repeat one another.
        Cholesky::new(&gram, 1e-12)?.solve(&mut weights);
        let change = |axis: usize| {
            planes.iter().zip(&weights).map(|(plane, weight)| weight * plane.normal[axis]).sum()
        };
        let step: Vec<f64> = (0..point.len()).map(change).collect();

        let is_blocked = |&axis: &usize| {
            (point[axis] <= 0.0 && step[axis] < 0.0) || (point[axis] >= 1.0 && step[axis] > 0.0)
        };
        let blocked: Vec<usize> = (0..point.len()).filter(is_blocked).collect();
        if blocked.is_empty() {
            return step.iter().all(|change| change.is_finite()).then_some(step);
        }
        for plane in &mut planes {
            for &axis in &blocked {
                plane.normal[axis] = 0.0;
            }
        }
    }
}
