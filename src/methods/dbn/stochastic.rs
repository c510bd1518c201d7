//! Sparse stochastic matrices, and the matrix exponential by uniformisation.

use super::distribution::add_weighted;
use crate::math::elementary::exp;

/// Uniformisation splits a longer time into parts with at most this Poisson mean, so that e^−mean is not 0.
const MAX_POISSON_MEAN: f64 = 200.0;
/// Past the mean, the Poisson series ends at a weight below this.
const NEGLIGIBLE_WEIGHT: f64 = 1e-22;

/// Which side of a matrix a vector multiplies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// A distribution p becomes pP.
    Forward,
    /// A likelihood of later evidence, β, becomes Pβ.
    Backward,
}

/// The probability of a transition between two joint states.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub from: usize,
    pub to: usize,
    pub probability: f64,
}

/// A sparse matrix whose rows add up to 1.
#[derive(Clone)]
pub(super) struct StochasticMatrix {
    diagonal: Vec<f64>,
    entries: Vec<Entry>,
    /// The states that no run was in, whose rows are a fallback.
    unseen: Vec<usize>,
}

impl StochasticMatrix {
    /// The diagonal takes what `entries` leave of each row. `exposure` is 0 for a state that no run was in.
    pub fn new(entries: Vec<Entry>, exposure: &[f64]) -> Self {
        let mut diagonal = vec![1.0_f64; exposure.len()];
        for entry in &entries {
            diagonal[entry.from] -= entry.probability;
        }
        for probability in &mut diagonal {
            // Where every run leaves, rounding must not leave any probability behind.
            if *probability < 1e-12 {
                *probability = 0.0;
            }
        }
        let unseen = (0..exposure.len()).filter(|&state| exposure[state] == 0.0).collect();
        Self { diagonal, entries, unseen }
    }

    /// How many multiplications a product with a vector takes.
    pub fn cost(&self) -> usize {
        self.entries.len() + self.diagonal.len()
    }

    /// Removes the probability of the states whose rows are a fallback.
    pub fn clear_unseen(&self, distribution: &mut [f64]) {
        for &state in &self.unseen {
            distribution[state] = 0.0;
        }
    }

    /// Multiplies `vector` by the matrix. `scratch` only saves an allocation.
    pub fn apply(&self, direction: Direction, vector: &mut Vec<f64>, scratch: &mut Vec<f64>) {
        scratch.clear();
        scratch.extend(vector.iter().zip(&self.diagonal).map(|(value, stay)| value * stay));
        for entry in &self.entries {
            match direction {
                Direction::Forward => scratch[entry.to] += entry.probability * vector[entry.from],
                Direction::Backward => scratch[entry.from] += entry.probability * vector[entry.to],
            }
        }
        std::mem::swap(vector, scratch);
    }
}

/// A generator in uniformised form, Q = λ(P − I): the chain takes a step of P at each event of a Poisson
/// process with rate λ.
#[derive(Clone)]
pub(super) struct Generator {
    /// λ, the greatest rate at which any state is left.
    pub rate: f64,
    /// P.
    pub step: StochasticMatrix,
}

impl Generator {
    /// Multiplies `vector` by exp(Qt) = Σₖ Poisson(k; λt) Pᵏ, where t is `duration`. Every term is positive,
    /// so no probability turns negative and an impossible state stays at exactly 0.
    pub fn apply_exponential(
        &self,
        duration: f64,
        direction: Direction,
        vector: &mut Vec<f64>,
        scratch: &mut Vec<f64>,
    ) {
        let parts = (self.rate * duration / MAX_POISSON_MEAN).ceil().max(1.0);
        let mean = self.rate * duration / parts;
        let mut power = Vec::new();
        for _ in 0..parts as usize {
            power.clone_from(vector);
            let mut weight = exp(-mean);
            for value in vector.iter_mut() {
                *value *= weight;
            }
            let mut steps = 0.0;
            while steps < mean || weight > NEGLIGIBLE_WEIGHT {
                steps += 1.0;
                weight *= mean / steps;
                self.step.apply(direction, &mut power, scratch);
                add_weighted(vector, weight, &power);
            }
        }
    }
}
