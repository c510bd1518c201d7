//! Integrates over the hyperparameters (the paper's eq. 23) by Laplace's approximation.

use super::parameters::Objective;
use nalgebra::DMatrix;

const DIFFERENCE_STEP: f64 = 1e-2;

/// Positions whose plain average has the mean and covariance of the normal approximation at `mode`:
/// the mode itself, then a pair of sigma points along each principal axis.
pub(super) fn positions(objective: &Objective, mode: Vec<f64>) -> Vec<Vec<f64>> {
    let variables: Vec<_> = objective.free().collect();
    let count = variables.len();
    if count == 0 {
        return vec![mode];
    }
    // The Hessian, by differences of the analytic gradient, in units of each prior's spread.
    let slope = |axis: usize, step: f64| {
        let (mut position, mut gradient) = (mode.clone(), vec![0.0; count]);
        position[axis] += step;
        objective.cost(&position, Some(&mut gradient));
        gradient
    };
    let mut hessian = DMatrix::zeros(count, count);
    for j in 0..count {
        let (above, below) = (slope(j, DIFFERENCE_STEP), slope(j, -DIFFERENCE_STEP));
        for i in 0..count {
            hessian[(i, j)] =
                (above[i] - below[i]) / (2.0 * DIFFERENCE_STEP) * variables[i].spread * variables[j].spread;
        }
    }
    let symmetric = (&hessian + hessian.transpose()) * 0.5;
    let finite = symmetric.iter().all(|entry| entry.is_finite());
    let Some(axes) = finite.then(|| symmetric.try_symmetric_eigen(1e-12, 1000)).flatten() else {
        return vec![mode];
    };

    let mut positions = vec![mode.clone()];
    for (axis, curvature) in axes.eigenvectors.column_iter().zip(axes.eigenvalues.iter()) {
        // Where the likelihood is flat or the mode is on a bound, the prior's own spread limits the variance.
        let reach = ((count as f64 + 0.5) / curvature.max(1.0)).sqrt();
        for sign in [-1.0, 1.0] {
            let moved = |i: usize| {
                (mode[i] + sign * reach * axis[i] * variables[i].spread)
                    .clamp(variables[i].bounds.0, variables[i].bounds.1)
            };
            positions.push((0..count).map(moved).collect());
        }
    }
    positions
}
