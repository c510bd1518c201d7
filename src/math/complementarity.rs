//! Mixed complementarity problems, by the Levenberg–Marquardt method.
//!
//! The problem is to find z within bounds such that each Fₖ(z) is zero, or is positive with zₖ at its lower bound, or is
//! negative with zₖ at its upper one. Without bounds that is a root of F. The first-order conditions of a game have this
//! form.

use super::{dot, linear};

const MAX_ITERATIONS: usize = 40;
/// The damping of the first try at each step, and how many tries multiply it by [`DAMPING_GROWTH`].
const LEAST_DAMPING: f64 = 1e-13;
const DAMPING_GROWTH: f64 = 30.0;
const MAX_TRIES: usize = 11;

/// A function F with as many values as arguments, and the bounds on those.
pub(crate) struct Complementarity<'a> {
    pub function: &'a dyn Fn(&[f64]) -> Vec<f64>,
    pub bounds: &'a [(f64, f64)],
    /// The step of the finite differences that give the Jacobian.
    pub difference_step: f64,
    /// The residual at which to stop.
    pub tolerance: f64,
}

impl Complementarity<'_> {
    /// The best point that is found from `start`, and its residual, which is about its distance from a solution.
    pub fn solve(&self, start: &[f64]) -> (Vec<f64>, f64) {
        let mut z = self.clamped(start.to_vec());
        let mut values = (self.function)(&z);
        let mut size = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            let mut jacobian = self.jacobian(&z, &values);
            // Each equation is measured in its own slope, so that its units play no part.
            let slopes: Vec<f64> = jacobian.iter().map(|row| dot(row, row).sqrt().max(1e-100)).collect();
            let residual = self.residual(&z, &values, &slopes);
            size = dot(&residual, &residual).sqrt();
            if size <= self.tolerance || size.is_nan() {
                break;
            }
            for (index, row) in jacobian.iter_mut().enumerate() {
                let (low, high) = self.bounds[index];
                let is_free = (low..=high).contains(&(z[index] - values[index] / slopes[index]));
                for (column, entry) in row.iter_mut().enumerate() {
                    *entry = if is_free { *entry / slopes[index] } else { f64::from(column == index) };
                }
            }
            let before = size;
            let mut damping = LEAST_DAMPING;
            for _ in 0..MAX_TRIES {
                let step = damped_step(&jacobian, &residual, damping);
                let trial = self.clamped(z.iter().zip(step).map(|(z, step)| z + step).collect());
                let trial_values = (self.function)(&trial);
                let trial_residual = self.residual(&trial, &trial_values, &slopes);
                let trial_size = dot(&trial_residual, &trial_residual).sqrt();
                if trial_size < size {
                    (z, values, size) = (trial, trial_values, trial_size);
                    break;
                }
                damping *= DAMPING_GROWTH;
            }
            if size <= self.tolerance || size > 0.99 * before {
                break;
            }
        }
        (z, if size.is_nan() { f64::INFINITY } else { size })
    }

    fn clamped(&self, mut z: Vec<f64>) -> Vec<f64> {
        for (value, &(low, high)) in z.iter_mut().zip(self.bounds) {
            *value = value.clamp(low, high);
        }
        z
    }

    /// The natural residual: how far each variable is moved by a step against F that stops at the bounds.
    fn residual(&self, z: &[f64], values: &[f64], slopes: &[f64]) -> Vec<f64> {
        let entry =
            |k: usize| (values[k] / slopes[k]).clamp(z[k] - self.bounds[k].1, z[k] - self.bounds[k].0);
        (0..z.len()).map(entry).collect()
    }

    /// A row for each value of F, by differences that go inwards at a bound.
    fn jacobian(&self, z: &[f64], values: &[f64]) -> Vec<Vec<f64>> {
        let mut rows = vec![vec![0.0; z.len()]; z.len()];
        for column in 0..z.len() {
            let fits = z[column] + self.difference_step <= self.bounds[column].1;
            let step = if fits { self.difference_step } else { -self.difference_step };
            let mut moved = z.to_vec();
            moved[column] += step;
            for ((row, after), before) in rows.iter_mut().zip((self.function)(&moved)).zip(values) {
                row[column] = (after - before) / step;
            }
        }
        rows
    }
}

/// The step d that minimises ‖J·d + r‖² + damping·‖d‖². It is zero if rounding makes the system singular.
fn damped_step(jacobian: &[Vec<f64>], residual: &[f64], damping: f64) -> Vec<f64> {
    let size = residual.len();
    let mut normal_equations = vec![0.0; size * (size + 1)];
    for (index, equation) in normal_equations.chunks_exact_mut(size + 1).enumerate() {
        for (row, residual) in jacobian.iter().zip(residual) {
            for (sum, entry) in equation.iter_mut().zip(row) {
                *sum += row[index] * entry;
            }
            equation[size] -= row[index] * residual;
        }
        equation[index] += damping;
    }
    let mut step = vec![0.0; size];
    linear::solve(&mut normal_equations, &mut step);
    step
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    fn solve(function: &dyn Fn(&[f64]) -> Vec<f64>, bounds: &[(f64, f64)], start: &[f64]) -> (Vec<f64>, f64) {
        Complementarity { function, bounds, difference_step: 1e-7, tolerance: 1e-12 }.solve(start)
    }

    #[test]
    fn it_finds_where_a_circle_meets_a_line_whatever_their_units() {
        let function = |z: &[f64]| vec![1e6 * (z[0] * z[0] + z[1] * z[1] - 25.0), 1e-6 * (z[0] - z[1] - 1.0)];
        let (z, residual) = solve(&function, &[(f64::MIN, f64::MAX); 2], &[9.0, 1.0]);
        assert!(residual < 1e-10);
        assert_close(z[0], 4.0, 1e-9);
        assert_close(z[1], 3.0, 1e-9);
    }

    #[test]
    fn a_variable_stops_at_the_bound_that_its_function_pushes_it_to() {
        // These are the slopes of two firms' costs. The first would like to make 4, but can make only 1.
        let function = |z: &[f64]| vec![2.0 * z[0] + z[1] - 12.0, z[0] + 2.0 * z[1] - 12.0];
        let (z, _) = solve(&function, &[(0.0, 1.0), (0.0, 10.0)], &[0.5, 0.5]);
        assert_close(z[0], 1.0, 1e-9);
        assert_close(z[1], 5.5, 1e-9);
    }

    #[test]
    fn a_function_with_no_root_leaves_a_residual() {
        let (_, residual) = solve(&|z| vec![z[0] * z[0] + 1.0], &[(f64::MIN, f64::MAX)], &[3.0]);
        assert!(residual > 0.1);
    }
}
