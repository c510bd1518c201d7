//! Climbs to the nearest optimum of the hyperparameters by Newton's method, with one factorisation for each step.
//!
//! The exact gradient needs the inverse of C, which costs twice what its factor does. Here the gradient's trace comes
//! from random probes, and the curvature is the average information of Gilmour, Thompson and Cullis (1995). Both cost
//! n². That curvature can be several times too small if the kernel does not quite suit the data, so the changes in the
//! gradient correct it. A step is kept only if it raises the exact score.

use super::component::Component;
use super::parameters::Objective;
use crate::Result;
use crate::math::cholesky::Cholesky;
use crate::math::dot;
use crate::math::progress::{self, Task};
use nalgebra::DMatrix;

const TASK: &str = "Fitting the model";
const MAX_STEPS: usize = 30;
/// It stops when a step promises less than this in the log-likelihood, and this much more for each site over a thousand. The
/// probes' error alone promises up to 0.25.
const TOLERANCE: (f64, f64) = (0.3, 0.0006);
/// Once, it goes on without the correction if a step then promises this many times as much.
const DOUBT: f64 = 5.0;
/// The most that the first step, and any step, may change a logarithm.
const FIRST_STEP: f64 = 0.8;
const MAX_STEP: f64 = 2.0;
/// The least curvature in any direction, which keeps a flat one from taking all of a step.
const LEAST_RIDGE: f64 = 0.02;
/// One step adds at most this many times the curvature that there is in any direction.
const MAX_CORRECTION: f64 = 3.0;

/// A position, with its score and each block's posterior. It has none if a covariance cannot be factored.
pub(super) struct Fitted {
    pub position: Vec<f64>,
    pub score: f64,
    pub components: Vec<Component>,
}

impl Fitted {
    /// The score is the sum of those of some blocks of sites, which are taken to be independent.
    pub fn at(blocks: &[Objective], position: Vec<f64>) -> Self {
        let component = |block: &Objective| block.component(&block.values(&position));
        let Ok(components) = progress::over(TASK, blocks.iter()).map(component).collect::<Result<Vec<_>>>()
        else {
            return Self { position, score: f64::NEG_INFINITY, components: Vec::new() };
        };
        let score = blocks.iter().zip(&components).map(|(block, own)| block.score(own, &position)).sum();
        Self { position, score, components }
    }
}

/// What the steps so far have shown the average information to lack. It serves the next climb on the same sites too.
pub(super) struct Climber {
    correction: DMatrix<f64>,
}

impl Climber {
    pub fn new(variables: usize) -> Self {
        Self { correction: DMatrix::zeros(variables, variables) }
    }

    /// It does not leave a start whose score is below `hopeless`.
    pub fn climb(&mut self, blocks: &[Objective], start: Vec<f64>, hopeless: f64) -> Fitted {
        let task = Task::begin(TASK);
        task.round(0, 2);
        let mut best = Fitted::at(blocks, start);
        if best.score <= hopeless {
            return best;
        }
        let mut here = Derivatives::at(blocks, &best);
        let sites: usize = blocks.iter().map(|block| block.training.sites.len()).sum();
        let tolerance = TOLERANCE.0 + TOLERANCE.1 * sites.saturating_sub(1000) as f64;
        let (mut radius, mut has_doubted) = (FIRST_STEP, false);
        for round in 1..=MAX_STEPS {
            let plan = |model: Derivatives, radius: f64, least: f64| {
                model
                    .within_bounds(&blocks[0], &best.position)
                    .step(radius)
                    .filter(|(_, promise)| *promise > least)
            };
            let mut planned = plan(here.plus(&self.correction), radius, tolerance);
            if planned.is_none() && !has_doubted {
                // A kink or a long step may have made the correction far too large.
                planned = plan(here.clone(), FIRST_STEP, DOUBT * tolerance);
                if planned.is_some() {
                    (*self, radius, has_doubted) = (Self::new(best.position.len()), FIRST_STEP, true);
                }
            }
            let Some((step, promise)) = planned else { break };
            let moved = best.position.iter().zip(&step).zip(blocks[0].free());
            let next = moved.map(|((x, step), own)| (x + step).clamp(own.bounds.0, own.bounds.1));
            task.round(round, 2);
            let trial = Fitted::at(blocks, next.collect());
            let gain = trial.score - best.score;
            radius = match gain / promise {
                kept if kept > 0.6 => MAX_STEP.min(2.0 * radius),
                kept if kept > 0.0 => radius,
                _ => 0.5 * longest(&step),
            };
            if trial.components.is_empty() {
                continue;
            }
            let there = Derivatives::at(blocks, &trial);
            let taken: Vec<f64> =
                trial.position.iter().zip(&best.position).map(|(to, from)| to - from).collect();
            self.learn(&taken, &here, &there);
            if gain > 0.0 {
                (best, here) = (trial, there);
            }
        }
        best
    }

    /// Adds the symmetric term of rank one that explains the change in the gradient over a step.
    fn learn(&mut self, step: &[f64], before: &Derivatives, after: &Derivatives) {
        let [early, late] = [before, after].map(|own| own.plus(&self.correction).curvature);
        let unexplained = |index: usize| {
            let explained =
                dot(early.column(index).as_slice(), step) + dot(late.column(index).as_slice(), step);
            before.slopes[index] - after.slopes[index] - 0.5 * explained
        };
        let residual: Vec<f64> = (0..step.len()).map(unexplained).collect();
        let (along, mut relative) = (dot(&residual, step), residual.clone());
        match Cholesky::new(&late, LEAST_RIDGE).filter(|_| along > 0.0) {
            Some(factor) => {
                factor.forward(&mut relative);
                let divisor = along.max(dot(&relative, &relative) / MAX_CORRECTION);
                for (index, entry) in self.correction.as_mut_slice().iter_mut().enumerate() {
                    *entry += residual[index / step.len()] * residual[index % step.len()] / divisor;
                }
            }
            None => self.correction.as_mut_slice().iter_mut().for_each(|entry| *entry *= 0.4),
        }
    }
}

fn longest(step: &[f64]) -> f64 {
    step.iter().fold(0.0, |most, change| change.abs().max(most))
}

fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// The score near one position, to second order.
#[derive(Clone)]
struct Derivatives {
    slopes: Vec<f64>,
    /// Minus the Hessian.
    curvature: DMatrix<f64>,
}

impl Derivatives {
    fn at(blocks: &[Objective], Fitted { position, components, .. }: &Fitted) -> Self {
        let size = position.len();
        let mut sum = Self { slopes: vec![0.0; size], curvature: DMatrix::zeros(size, size) };
        for (block, component) in blocks.iter().zip(components) {
            let (slopes, curvature) = block.estimated_derivatives(component, position);
            add(&mut sum.slopes, &slopes);
            add(sum.curvature.as_mut_slice(), curvature.as_slice());
        }
        sum
    }

    fn plus(&self, curvature: &DMatrix<f64>) -> Self {
        let mut sum = self.clone();
        add(sum.curvature.as_mut_slice(), curvature.as_slice());
        sum
    }

    /// A variable that is pressed against its bound stays there.
    fn within_bounds(mut self, objective: &Objective, position: &[f64]) -> Self {
        for (index, variable) in objective.free().enumerate() {
            let (low, high) = variable.bounds;
            if if self.slopes[index] > 0.0 { position[index] >= high } else { position[index] <= low } {
                self.slopes[index] = 0.0;
                self.curvature.row_mut(index).fill(0.0);
                self.curvature.column_mut(index).fill(0.0);
            }
        }
        self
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
