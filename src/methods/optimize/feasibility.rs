//! What the runs have shown about which points are usable: where runs fail, and where the outputs meet their
//! constraints. Points are in the unit box.
//!
//! Each constraint on outputs gets a Gaussian process for its excess, the left side less the right. The models are taken
//! to be independent, as in the constrained expected improvement of Schonlau, Welch and Jones.

use crate::Result;
use crate::gp::{self, Estimate, Model, Observations, Switch};
use crate::math::search::Objective;
use crate::math::{Points, Stream, normal};
use crate::problem::{Constraint, Evaluation, InfeasibleRegion, Problem};

/// What the standard deviation of a noisy constraint is multiplied by at a recommended point.
const SELECTION_FACTOR: f64 = 1.5;

pub(super) struct Feasibility {
    pub failures: InfeasibleRegion,
    /// A model of each output constraint's excess.
    excesses: Vec<Model>,
}

impl Feasibility {
    /// `objective` is the objective's model settings. `previous` are the estimates of the round before, if there is one.
    pub fn fit(
        problem: &Problem,
        objective: &gp::Settings,
        options: gp::Options,
        runs: &[Evaluation],
        previous: &[Estimate],
    ) -> Result<Self> {
        // Under noise, a constraint may use the features that are left to the data. A run that breaks it is never wild.
        let if_open = |switch| {
            if switch == Switch::Auto && problem.held_noise_variance(None).is_none() {
                switch
            } else {
                Switch::Off
            }
        };
        let options = gp::Options {
            transform: if_open(options.transform),
            by_input: if_open(options.by_input),
            smooth: options.smooth,
            is_staged: options.is_staged,
            ..gp::Options::default()
        };
        Self::new(problem, objective, runs, |index, settings, data| {
            Model::fit_with(settings, options, problem.bounds(), data, previous.get(index))
        })
    }

    /// What [`Self::fit`] gave for these runs, from its [`Self::estimates`].
    pub fn rebuild(
        problem: &Problem,
        objective: &gp::Settings,
        runs: &[Evaluation],
        estimates: &[Estimate],
    ) -> Result<Self> {
        Self::new(problem, objective, runs, |index, settings, data| {
            Model::rebuild(settings, problem.bounds(), data, &estimates[index])
        })
    }

    fn new(
        problem: &Problem,
        objective: &gp::Settings,
        runs: &[Evaluation],
        model: impl Fn(usize, &gp::Settings, &Observations) -> Result<Model>,
    ) -> Result<Self> {
        // The objective's variances and priors are in its own units, so they do not carry over.
        let settings = gp::Settings {
            kernel: objective.kernel,
            noise_variance: problem.held_noise_variance(None),
            ..gp::Settings::default()
        };
        let mut excesses = Vec::new();
        for (index, constraint) in problem.output_constraints().iter().enumerate() {
            excesses.push(model(
                index,
                &settings,
                &observed_excesses(constraint, problem.dimension(), runs),
            )?);
        }
        Ok(Self { failures: problem.space().infeasible_region(runs), excesses })
    }

    pub fn estimates(&self) -> Vec<Estimate> {
        self.excesses.iter().map(|model| model.estimate().clone()).collect()
    }

    pub fn has_output_constraints(&self) -> bool {
        !self.excesses.is_empty()
    }

    /// The logarithm of the probability that the expected outputs meet every constraint, at each point.
    pub fn log_probability(&self, points: &Points) -> Vec<f64> {
        self.log_probability_with(points, 1.0)
    }

    /// The same for a point that is selected for being as good as the constraints allow. Under noise, that favours the
    /// places where a constraint's model errs on the lenient side.
    pub fn log_probability_if_selected(&self, points: &Points) -> Vec<f64> {
        self.log_probability_with(points, SELECTION_FACTOR)
    }

    fn log_probability_with(&self, points: &Points, noisy_sd_factor: f64) -> Vec<f64> {
        let mut sums = vec![0.0; points.len()];
        for model in &self.excesses {
            let limit = model.standardise(0.0);
            let factor = if model.noise_variance() > 0.0 { noisy_sd_factor } else { 1.0 };
            let prediction = model.posterior().predict(points);
            for ((sum, mean), variance) in sums.iter_mut().zip(prediction.mean).zip(prediction.variance) {
                *sum += normal::log_cdf(
                    (limit - mean) / (factor * variance.max(model.posterior().resolution()).sqrt()),
                );
            }
        }
        sums
    }

    /// By how much the constraints are broken even at μ − βσ, summed in standardised units. It is 0 where they may hold.
    pub fn optimistic_violation(&self, points: &Points, beta: f64) -> Vec<f64> {
        let mut sums = vec![0.0; points.len()];
        for model in &self.excesses {
            let prediction = model.posterior().predict(points);
            for ((sum, mean), sd) in sums.iter_mut().zip(&prediction.mean).zip(prediction.sd()) {
                *sum += (mean - beta * sd - model.standardise(0.0)).max(0.0);
            }
        }
        sums
    }

    /// By how much the constraints are broken by one function drawn from each posterior, summed in standardised units.
    pub fn drawn_violation(&self, stream: &mut Stream) -> Box<Objective<'_>> {
        let paths: Vec<_> = self
            .excesses
            .iter()
            .map(|model| (model.posterior().path(stream), model.standardise(0.0)))
            .collect();
        Box::new(move |points| {
            let mut sums = vec![0.0; points.len()];
            for (path, limit) in &paths {
                for (sum, excess) in sums.iter_mut().zip(path.at(points)) {
                    *sum += (excess - limit).max(0.0);
                }
            }
            sums
        })
    }
}

/// A constraint's excess in each run that has one. Known variances of the outputs carry over to first order.
fn observed_excesses(constraint: &Constraint, dimension: usize, runs: &[Evaluation]) -> Observations {
    let mut data = Observations::new(dimension);
    for run in runs.iter().filter(|run| !run.failed()) {
        let values = [run.x.as_slice(), &run.y].concat();
        let excess = constraint.excess(&values);
        let mut variance = 0.0;
        for (output, own) in run.variance.iter().enumerate() {
            let mut moved = values.clone();
            moved[dimension + output] += own.sqrt();
            let change = constraint.excess(&moved) - excess;
            variance += change * change;
        }
        if excess.is_finite() && !run.variance.is_empty() && variance.is_finite() {
            data.add_with_variance(&run.x, excess, variance);
        } else if excess.is_finite() {
            data.add(&run.x, excess);
        }
    }
    data
}
