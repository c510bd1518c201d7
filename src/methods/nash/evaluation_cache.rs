//! The baseline's memory of the points that have been run, and its list of those that it still needs.

use crate::math::{arg_min, squared_distance};
use crate::problem::{Evaluation, SearchSpace};
use std::collections::BTreeMap;

/// A run answers a request only if their squared distance in the unit box is below this. A run that is further from
/// every request, such as earlier data of the user's, is not cached.
const MAX_SQUARED_DISTANCE: f64 = 1e-6;

/// All points here are in the unit box.
#[derive(Default)]
pub(super) struct EvaluationCache {
    /// The mean outputs at each point that has been run, by the bits of its coordinates. They are empty where every
    /// run failed.
    outputs: BTreeMap<Vec<u64>, Vec<f64>>,
    requests: Vec<Vec<f64>>,
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|x| x.to_bits()).collect()
}

impl EvaluationCache {
    /// The mean outputs at a point. They are `None` if it has not been run, and empty if every run there failed.
    pub fn outputs(&self, point: &[f64]) -> Option<&[f64]> {
        self.outputs.get(&key(point)).map(Vec::as_slice)
    }

    /// The points that are waiting to be run.
    pub fn requests(&self) -> &[Vec<f64>] {
        &self.requests
    }

    /// Asks for a point to be run, unless it has been run or asked for already.
    pub fn request(&mut self, point: Vec<f64>) {
        if self.outputs(&point).is_none() && !self.requests.contains(&point) {
            self.requests.push(point);
        }
    }

    /// Counts each run for the nearest request, and then clears the requests.
    pub fn record(&mut self, space: &SearchSpace, runs: &[Evaluation]) {
        let requests = std::mem::take(&mut self.requests);
        let mut answers = vec![Vec::new(); requests.len()];
        for run in runs {
            let site = space.to_unit(&run.x);
            let nearest = arg_min(requests.iter().map(|point| squared_distance(point, &site)));
            let is_near = |&index: &usize| squared_distance(&requests[index], &site) < MAX_SQUARED_DISTANCE;
            if let Some(index) = nearest.filter(is_near) {
                answers[index].push(run);
            }
        }
        for (point, runs) in requests.iter().zip(answers) {
            if !runs.is_empty() {
                self.outputs.insert(key(point), mean_outputs(runs));
            }
        }
    }
}

/// The mean of each output over the runs that succeeded. It is empty if none did.
fn mean_outputs(mut runs: Vec<&Evaluation>) -> Vec<f64> {
    runs.retain(|run| !run.failed());
    let outputs = runs.first().map_or(0, |run| run.y.len());
    let mean = |output: usize| runs.iter().map(|run| run.y[output]).sum::<f64>() / runs.len() as f64;
    (0..outputs).map(mean).collect()
}
