//! Estimates a node's conditional probability table from relative frequencies.

use super::distribution::{normalise, outcomes};
use super::samples::Samples;
use crate::problem::StateVariable;

/// P(node | parents), with a row for each of the parents' [`outcomes`].
pub(super) struct ConditionalTable {
    /// Row after row, each with a probability for each of the node's states.
    pub probabilities: Vec<f64>,
    /// How many runs showed each row.
    pub runs: Vec<u32>,
}

impl ConditionalTable {
    /// A row that no run showed takes a fallback: the node's distribution given only its own previous
    /// state, if that is a parent and some run showed it, and otherwise its marginal distribution.
    /// `weights` has one for each run, or none if they are equal.
    pub fn estimate(
        variables: &[StateVariable],
        samples: &Samples,
        weights: &[f64],
        node: usize,
        parents: &[usize],
    ) -> Self {
        let mut table = Self::count(variables, samples, weights, node, parents);
        if !table.runs.contains(&0) {
            return table;
        }
        let previous = parents.iter().position(|parent| parent + variables.len() == node);
        let given_previous =
            previous.map(|place| Self::count(variables, samples, weights, node, &[parents[place]]));
        let marginal = Self::count(variables, samples, weights, node, &[]);
        let sizes: Vec<usize> = parents.iter().map(|&parent| state_count(variables, parent)).collect();
        let rows = table.probabilities.chunks_exact_mut(state_count(variables, node));
        for ((row, states), &runs) in rows.zip(outcomes(&sizes)).zip(&table.runs) {
            if runs == 0 {
                let fallback = match (previous, &given_previous) {
                    (Some(place), Some(simpler)) => simpler.seen_row(states[place]),
                    _ => None,
                };
                row.copy_from_slice(fallback.unwrap_or(&marginal.probabilities));
            }
        }
        table
    }

    /// The relative frequencies. A row that no run showed is all zeros.
    fn count(
        variables: &[StateVariable],
        samples: &Samples,
        weights: &[f64],
        node: usize,
        parents: &[usize],
    ) -> Self {
        let mut cell_of_run = vec![0; samples[node].len()];
        let mut cell_count = 1;
        for &member in parents.iter().chain([&node]) {
            let size = state_count(variables, member);
            cell_count *= size;
            for (cell, &state) in cell_of_run.iter_mut().zip(&samples[member]) {
                *cell = *cell * size + usize::from(state);
            }
        }
        let mut probabilities = vec![0.0; cell_count];
        let size = state_count(variables, node);
        let mut runs = vec![0; cell_count / size];
        for (run, cell) in cell_of_run.into_iter().enumerate() {
            probabilities[cell] += weights.get(run).unwrap_or(&1.0);
            runs[cell / size] += 1;
        }
        for row in probabilities.chunks_exact_mut(size) {
            normalise(row);
        }
        Self { probabilities, runs }
    }

    /// A row's probabilities, if some run showed it.
    fn seen_row(&self, row: usize) -> Option<&[f64]> {
        let size = self.probabilities.len() / self.runs.len();
        (self.runs[row] > 0).then(|| &self.probabilities[row * size..][..size])
    }
}

fn state_count(variables: &[StateVariable], node: usize) -> usize {
    variables[node % variables.len()].states.len()
}

/// The number of cells in a node's table. It is a float, because it may be far too large for an integer.
pub(super) fn cell_count(variables: &[StateVariable], node: usize, parents: &[usize]) -> f64 {
    parents.iter().chain([&node]).map(|&member| state_count(variables, member) as f64).product()
}
