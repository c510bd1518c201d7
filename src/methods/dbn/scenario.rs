//! Scenarios: values of the parameters, which are fixed within a run. The paper leaves them as future work.

use super::knots::{distinct, index_of};
use crate::math::elementary::ln;
use crate::problem::{Parameter, Traces};

/// A parameter with more values than this is taken to be continuous, and is cut into levels.
const MAX_LEVELS: usize = 12;
/// About how many runs each combination of such levels should have.
const RUNS_PER_CELL: f64 = 100.0;

/// Some parameters, each by its index, with their values. The others vary as they do among the runs.
pub(crate) type Scenario = Vec<(usize, f64)>;

/// Whether a run was made in a scenario.
pub(super) fn includes(traces: &Traces, scenario: &Scenario, run: usize) -> bool {
    scenario.iter().all(|&(parameter, value)| traces.parameters()[parameter].values[run] == value)
}

/// The few values by which a model knows a parameter.
pub(super) struct Levels {
    /// In ascending order.
    values: Vec<f64>,
    /// The level of each run.
    pub of_run: Vec<u16>,
    /// Whether all its values are positive, as rates and durations are. It is then interpolated on a log scale.
    pub is_positive: bool,
}

impl Levels {
    pub fn of_all(traces: &Traces) -> Vec<Self> {
        let parameters = traces.parameters();
        let per_parameter = libm::pow(traces.len() as f64 / RUNS_PER_CELL, 1.0 / parameters.len() as f64);
        parameters.iter().map(|parameter| Self::of(parameter, (per_parameter as usize).clamp(2, 8))).collect()
    }

    /// A continuous parameter gets `count` equally full levels, each at its median.
    fn of(parameter: &Parameter, count: usize) -> Self {
        let mut values = distinct(parameter.values.iter().copied());
        let is_positive = values[0] > 0.0;
        let mut tops = values.clone();
        if values.len() > MAX_LEVELS && parameter.categories.is_empty() {
            let quantile = |halves: usize| values[halves * (values.len() - 1) / (2 * count)];
            tops = (1..=count).map(|level| quantile(2 * level)).collect();
            values = (1..=count).map(|level| quantile(2 * level - 1)).collect();
        }
        let of_run = parameter.values.iter().map(|&value| index_of(&tops, value) as u16).collect();
        Self { values, of_run, is_positive }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The two levels nearest to a value, and how far it is from the first to the second. Beyond the outer levels that
    /// share is under 0 or over 1.
    pub fn around(&self, value: f64) -> ([usize; 2], f64) {
        if self.len() == 1 {
            return ([0, 0], 0.0);
        }
        let upper = index_of(&self.values, value).clamp(1, self.len() - 1);
        let scaled = |value: f64| if self.is_positive { ln(value) } else { value };
        let [low, high] = [self.values[upper - 1], self.values[upper]].map(scaled);
        ([upper - 1, upper], ((scaled(value) - low) / (high - low)).clamp(-2.0, 3.0))
    }

    /// How far a value is from one level to another, on a linear scale.
    pub fn linear_share(&self, [lower, upper]: [usize; 2], value: f64) -> f64 {
        if lower == upper {
            0.0
        } else {
            (value - self.values[lower]) / (self.values[upper] - self.values[lower])
        }
    }

    /// How well a run stands for a value. It is never 0, so that the nearest runs serve if none is near.
    pub fn weight(&self, run: usize, ([lower, _], share): ([usize; 2], f64)) -> f64 {
        let distance = (f64::from(self.of_run[run]) - lower as f64 - share.clamp(0.0, 1.0)).abs();
        (1.0 - distance).max(0.0) + 1e-9 / (1.0 + distance * distance)
    }
}
