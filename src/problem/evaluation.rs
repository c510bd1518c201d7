//! The result of one run.

use crate::gp::Observations;

/// One run of a simulator.
#[derive(Clone, Debug, PartialEq)]
pub struct Evaluation {
    /// Its inputs.
    pub x: Vec<f64>,
    /// A value for each output; empty if the run failed.
    pub y: Vec<f64>,
    /// The noise variance of each output; empty if it is not known.
    pub variance: Vec<f64>,
}

impl Evaluation {
    /// A run counts as failed if any of its outputs is not finite.
    pub fn new(x: Vec<f64>, y: Vec<f64>) -> Self {
        let y = if y.iter().all(|value| value.is_finite()) { y } else { Vec::new() };
        Self { x, y, variance: Vec::new() }
    }

    /// Whether it gave no outputs.
    pub fn failed(&self) -> bool {
        self.y.is_empty()
    }
}

/// One output of the runs that succeeded, ready for a model.
pub fn observations(dimension: usize, evaluations: &[Evaluation], output: usize) -> Observations {
    let mut data = Observations::new(dimension);
    for run in evaluations {
        match (run.y.get(output), run.variance.get(output)) {
            (Some(&y), Some(&variance)) => data.add_with_variance(&run.x, y, variance),
            (Some(&y), None) => data.add(&run.x, y),
            (None, _) => {}
        }
    }
    data
}
