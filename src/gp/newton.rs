//! Climbs to the nearest optimum of the hyperparameters by Newton's method, with one factorisation for each step.
//!
//! The exact gradient needs the inverse of C, which costs twice what its factor does. Here the gradient's trace comes
//! from random probes, and the curvature is the average information of Gilmour, Thompson and Cullis (1995). Both cost
//! n². A step is kept only if it raises the exact score.

use super::component::Component;
use super::parameters::Objective;
use crate::math::cholesky::Cholesky;
use crate::math::dot;
use crate::math::progress::Task;
use nalgebra::DMatrix;

const MAX_STEPS: usize = 30;
/// It stops when a step promises less than this in the log-likelihood. The probes' error alone promises up to 0.25.
/// Above a thousand sites it is this much for each thousand, which is the same loss in the prediction of a run.
const TOLERANCE: f64 = 0.6;
/// The most that a step may change any logarithm.
const MAX_STEP: f64 = 2.0;
/// The least curvature in any direction, which keeps a flat one from taking all of a step.
const LEAST_RIDGE: f64 = 0.02;

/// The position that it reaches, and the posterior there unless the start's covariance cannot be factored.
pub(super) fn climb(objective: &Objective, mut position: Vec<f64>) -> (Vec<f64>, Option<Component>) {
    let task = Task::begin("Fitting the model");
    let at = |position: &[f64], round: usize| {
        task.round(round, 1);
        objective.component(&objective.values(position)).ok()
    };
    let Some(mut component) = at(&position, 0) else { return (position, None) };
    let mut model = Quadratic::at(objective, &component, &position);
    let mut radius = MAX_STEP;
    let tolerance = TOLERANCE * (objective.training.sites.len() as f64 / 1000.0).max(1.0);
    for round in 1..=MAX_STEPS {
        let Some((step, promise)) = model.step(radius).filter(|(_, promise)| *promise > tolerance) else {
            break;
        };
        let moved = position.iter().zip(&step).zip(objective.free());
        let next: Vec<f64> =
            moved.map(|((x, step), own)| (x + step).clamp(own.bounds.0, own.bounds.1)).collect();
        let gain = |trial: &Component| objective.score(trial, &next) - objective.score(&component, &position);
        match at(&next, round).map(|trial| (gain(&trial), trial)) {
            Some((gain, trial)) if gain > 0.0 => {
                radius = if gain > 0.5 * promise { MAX_STEP.min(2.0 * radius) } else { radius };
                (position, component) = (next, trial);
                model = Quadratic::at(objective, &component, &position);
            }
            _ => radius = 0.3 * longest(&step),
        }
    }
    (position, Some(component))
}

fn longest(step: &[f64]) -> f64 {
    step.iter().fold(0.0, |most, change| change.abs().max(most))
}

/// The score near one position, to second order.
struct Quadratic {
    slopes: Vec<f64>,
    /// Minus the Hessian.
    curvature: DMatrix<f64>,
}

impl Quadratic {
    fn at(objective: &Objective, component: &Component, position: &[f64]) -> Self {
        let (mut slopes, mut curvature) = objective.estimated_derivatives(component, position);
        // A variable that is pressed against its bound stays there.
        for (index, variable) in objective.free().enumerate() {
            let (low, high) = variable.bounds;
            if if slopes[index] > 0.0 { position[index] >= high } else { position[index] <= low } {
                slopes[index] = 0.0;
                curvature.row_mut(index).fill(0.0);
                curvature.column_mut(index).fill(0.0);
            }
        }
        Self { slopes, curvature }
    }

    /// The best step that changes no logarithm by more than `radius`, by Levenberg's ridge, and the gain that it promises.
    fn step(&self, radius: f64) -> Option<(Vec<f64>, f64)> {
        let ridges = std::iter::successors(Some(LEAST_RIDGE), |ridge| Some(1.5 * ridge));
        ridges.take(100).find_map(|ridge| {
            let mut step = self.slopes.clone();
            Cholesky::new(&self.curvature, ridge)?.solve(&mut step);
            let promise = 0.5 * (dot(&self.slopes, &step) + ridge * dot(&step, &step));
            (longest(&step) <= radius).then_some((step, promise))
        })
    }
}
