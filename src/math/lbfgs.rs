//! Limited-memory BFGS with bounds: quasi-Newton steps on the free variables, projected onto the box.

use super::dot;
use std::collections::VecDeque;

/// How many of the latest steps shape the estimate of the Hessian.
const MEMORY: usize = 10;
/// The most evaluations in one line search.
const MAX_TRIALS: usize = 12;

/// The stopping rules of a minimisation, and the length of its first step.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The greatest number of steps.
    pub iterations: usize,
    /// Stop when a step is expected to lower the objective by less than this.
    pub tolerance: f64,
    /// How far the first step moves the steepest variable.
    pub first_step: f64,
}

/// A point with its value and gradient.
#[derive(Clone, Debug)]
pub struct Iterate {
    /// The values of the variables.
    pub x: Vec<f64>,
    /// The objective there.
    pub value: f64,
    gradient: Vec<f64>,
}

/// A step s, and the change y of the gradient over it. Together they measure the curvature along the step.
struct CurvaturePair {
    step: Vec<f64>,
    change: Vec<f64>,
}

/// Returns the value at a point and writes the gradient there. +∞ rules the point out.
pub type Objective<'a> = dyn FnMut(&[f64], &mut [f64]) -> f64 + 'a;

/// Descends from `start` to a local minimum within `bounds`. The result is never worse than the start.
pub fn minimize(objective: &mut Objective, start: &[f64], bounds: &[(f64, f64)], effort: Effort) -> Iterate {
    let mut evaluate = |x: Vec<f64>| {
        let x: Vec<f64> = x.iter().zip(bounds).map(|(x, &(low, high))| x.clamp(low, high)).collect();
        let mut gradient = vec![0.0; x.len()];
        let value = objective(&x, &mut gradient);
        let usable = value.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        Iterate { x, value: if usable { value } else { f64::INFINITY }, gradient }
    };
    let mut current = evaluate(start.to_vec());
    let mut history: VecDeque<CurvaturePair> = VecDeque::new();
    for _ in 0..effort.iterations {
        if !current.value.is_finite() {
            break;
        }
        let direction = direction(&current, &history, bounds, effort.first_step);
        if -dot(&direction, &current.gradient) <= effort.tolerance {
            break;
        }
        let Some(next) = line_search(&mut evaluate, &current, &direction) else { break };
        if history.len() == MEMORY {
            history.pop_front();
        }
        history.push_back(CurvaturePair {
            step: difference(&next.x, &current.x),
            change: difference(&next.gradient, &current.gradient),
        });
        current = next;
    }
    current
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Adds `factor` times `vector` to `sum`.
fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (entry, term) in sum.iter_mut().zip(vector) {
        *entry += factor * term;
    }
}

/// The quasi-Newton direction, by the two-loop recursion. A variable whose bound is active, because descent would
/// cross it, does not move.
fn direction(
    at: &Iterate,
    history: &VecDeque<CurvaturePair>,
    bounds: &[(f64, f64)],
    first_step: f64,
) -> Vec<f64> {
    let is_active = |i: usize| {
        let (low, high) = bounds[i];
        if at.gradient[i] > 0.0 { at.x[i] <= low } else { at.x[i] >= high }
    };
    let free = |vector: &[f64]| -> Vec<f64> {
        (0..vector.len()).map(|i| if is_active(i) { 0.0 } else { vector[i] }).collect()
    };
    let mut pairs = Vec::new();
    for pair in history {
        let step = free(&pair.step);
        let change = free(&pair.change);
        // A pair without positive curvature would make the implied Hessian indefinite.
        if dot(&step, &change) > 1e-10 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
            pairs.push(CurvaturePair { step, change });
        }
    }

    let mut result: Vec<f64> = free(&at.gradient).iter().map(|slope| -slope).collect();
    let mut weights = Vec::new();
    for CurvaturePair { step, change } in pairs.iter().rev() {
        let weight = dot(step, &result) / dot(step, change);
        add_scaled(&mut result, -weight, change);
        weights.push(weight);
    }
    let scale = match pairs.last() {
        Some(CurvaturePair { step, change }) => dot(step, change) / dot(change, change),
        None => first_step / result.iter().fold(1e-150, |most: f64, slope| most.max(slope.abs())),
    };
    for entry in &mut result {
        *entry *= scale;
    }
    for (CurvaturePair { step, change }, weight) in pairs.iter().zip(weights.iter().rev()) {
        let correction = weight - dot(change, &result) / dot(step, change);
        add_scaled(&mut result, correction, step);
    }
    result
}

/// Shortens the step until the value falls enough (Armijo's condition), or lengthens it while the slope stays
/// steep (Wolfe's curvature condition).
fn line_search(
    evaluate: &mut dyn FnMut(Vec<f64>) -> Iterate,
    from: &Iterate,
    direction: &[f64],
) -> Option<Iterate> {
    let mut length = 1.0;
    let mut shortened = false;
    let mut best: Option<Iterate> = None;
    for _ in 0..MAX_TRIALS {
        let trial = evaluate(from.x.iter().zip(direction).map(|(x, d)| x + length * d).collect());
        let step = difference(&trial.x, &from.x);
        let slope = dot(&from.gradient, &step);
        let rise = trial.value - from.value;
        if rise <= 1e-4 * slope && trial.value < best.as_ref().unwrap_or(from).value {
            if shortened || dot(&trial.gradient, &step) >= 0.9 * slope {
                return Some(trial);
            }
            best = Some(trial);
            length *= 3.0;
        } else if best.is_some() {
            break;
        } else {
            // Aim for the lowest point of the parabola through both values and the first slope.
            let parabola = -0.5 * slope / (rise - slope);
            length *= if parabola > 0.1 { parabola.min(0.5) } else { 0.1 };
            shortened = true;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Stream, testing::assert_close};

    const THOROUGH: Effort = Effort { iterations: 300, tolerance: 1e-16, first_step: 0.5 };

    fn rosenbrock(x: &[f64], gradient: &mut [f64]) -> f64 {
        let bend = x[1] - x[0] * x[0];
        gradient.copy_from_slice(&[-400.0 * x[0] * bend - 2.0 * (1.0 - x[0]), 200.0 * bend]);
        100.0 * bend * bend + (1.0 - x[0]) * (1.0 - x[0])
    }

    #[test]
    fn it_follows_rosenbrocks_valley_to_its_end_or_to_a_bound() {
        for seed in 0..20 {
            let start = Stream::new(seed, "test").normals(2);
            let free = minimize(&mut rosenbrock, &start, &[(-5.0, 5.0); 2], THOROUGH);
            for x in free.x {
                assert_close(x, 1.0, 1e-5);
            }
            let held = minimize(&mut rosenbrock, &start, &[(-5.0, 0.5), (-5.0, 5.0)], THOROUGH);
            assert_eq!(held.x[0], 0.5);
            assert_close(held.x[1], 0.25, 1e-6);
        }
    }

    #[test]
    fn it_stays_out_of_a_forbidden_region() {
        let mut slope = |x: &[f64], gradient: &mut [f64]| {
            gradient[0] = 1.0;
            if x[0] < 0.3 { f64::NAN } else { x[0] }
        };
        let found = minimize(&mut slope, &[1.0], &[(0.0, 1.0)], THOROUGH);
        assert!((0.3..0.31).contains(&found.value));
    }
}
