//! A fitted model, in the user's units.

use super::component::Component;
use super::likelihood::LeftOutResidual;
use super::parameters::Objective;
use super::precision::Coefficients;
use super::training::Training;
use super::{Fit, Observations, Parameter, Posterior, Prediction, Settings, fit, laplace};
use crate::math::cholesky::Cholesky;
use crate::math::text::{counted, rounded};
use crate::math::{Bounds, Points, Stream};
use crate::{Code, Error, Result};
use nalgebra::DMatrix;
use std::rc::Rc;

/// The most distinct sites that a model takes. Its time grows as their cube, and its memory as their square.
pub const MAX_SITES: usize = 3000;

/// The outcome of a fit, small enough to keep for every step. It rebuilds its model, or starts the next fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// For each component of the posterior, the logarithms of the fitted hyperparameters. The mode comes first.
    positions: Vec<Vec<f64>>,
}

/// The numbers that a fit chooses.
#[derive(Clone, Debug, PartialEq)]
pub struct Hyperparameters {
    /// One for each input, or one that they share.
    pub length_scales: Vec<f64>,
    /// The variance of the function about its trend.
    pub signal_variance: f64,
    /// The variance of one run. `None` if the observations bring their own.
    pub noise_variance: Option<f64>,
}

/// A site's mean, beside what the other sites predict for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LeftOut {
    /// The site's index.
    pub site: usize,
    /// Its mean as the other sites predict it.
    pub predicted: f64,
    /// How far its observed mean is from that.
    pub residual: f64,
    /// The standard deviation of the residual, noise included.
    pub sd: f64,
}

/// A Gaussian process that has been fitted to observations.
#[derive(Clone, Debug)]
pub struct Model {
    objective: Objective,
    estimate: Estimate,
    posterior: Posterior,
}

impl Model {
    /// Fits the hyperparameters that `settings` leaves open. `bounds` sets the scale of the inputs.
    /// `previous`, from the same settings and part of the data, makes the fit quicker.
    pub fn fit(
        settings: &Settings,
        bounds: &Bounds,
        data: &Observations,
        previous: Option<&Estimate>,
    ) -> Result<Self> {
        let objective = objective(settings, bounds, data)?;
        let previous = previous.map(|estimate| estimate.positions[0].clone());
        let mode = match settings.fit {
            Fit::Fixed => fit::typical_position(&objective),
            _ => fit::best_position(
                &objective,
                settings.restarts,
                previous.filter(|p| p.len() == objective.free().count()),
            ),
        };
        let positions =
            if settings.fit == Fit::Laplace { laplace::positions(&objective, mode) } else { vec![mode] };
        Self::assemble(objective, Estimate { positions })
    }

    /// The model that gave `estimate`, from the same arguments, without fitting again.
    pub fn rebuild(
        settings: &Settings,
        bounds: &Bounds,
        data: &Observations,
        estimate: &Estimate,
    ) -> Result<Self> {
        Self::assemble(objective(settings, bounds, data)?, estimate.clone())
    }

    fn assemble(objective: Objective, estimate: Estimate) -> Result<Self> {
        let components =
            estimate.positions.iter().map(|position| objective.component(&objective.values(position)));
        Ok(Self {
            posterior: Posterior { components: components.collect::<Result<_>>()? },
            objective,
            estimate,
        })
    }

    fn mode(&self) -> &Component {
        &self.posterior.components[0]
    }

    /// The result of the fit, from which a later one can start.
    pub fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The posterior, over the unit box.
    pub fn posterior(&self) -> &Posterior {
        &self.posterior
    }

    /// The box of its inputs.
    pub fn bounds(&self) -> &Bounds {
        &self.objective.training.bounds
    }

    /// A standardised value of the [`Posterior`], in the user's units.
    pub fn output(&self, standardised: f64) -> f64 {
        self.objective.training.centre + self.output_scale() * standardised
    }

    /// An output in the user's units, as a standardised value. It undoes [`Self::output`].
    pub(crate) fn standardise(&self, output: f64) -> f64 {
        (output - self.objective.training.centre) / self.output_scale()
    }

    /// The user's units in one standardised unit.
    pub fn output_scale(&self) -> f64 {
        self.objective.training.scale
    }

    /// Every hyperparameter at the mode. One that is held is exactly as given.
    pub fn parameters(&self) -> Vec<(Parameter, f64)> {
        let variables =
            self.objective.variables.iter().zip(self.objective.values(&self.estimate.positions[0]));
        variables
            .map(|(variable, value)| (variable.parameter, variable.held.unwrap_or(value * variable.unit)))
            .collect()
    }

    /// The hyperparameters at the mode, in the user's units.
    pub fn hyperparameters(&self) -> Hyperparameters {
        let mut result =
            Hyperparameters { length_scales: Vec::new(), signal_variance: 0.0, noise_variance: None };
        for (parameter, value) in self.parameters() {
            match parameter {
                Parameter::LengthScale(_) => result.length_scales.push(value),
                Parameter::SignalVariance => result.signal_variance = value,
                Parameter::NoiseVariance => result.noise_variance = Some(value),
            }
        }
        result
    }

    /// The size of a hyperparameter that matches the data: an input's range, or the outputs' variance.
    pub fn natural_size(&self, parameter: Parameter) -> Option<f64> {
        self.objective
            .variables
            .iter()
            .find(|variable| variable.parameter == parameter)
            .map(|variable| variable.unit)
    }

    /// The noise variance of a new run. If each site has its own, the mean of those.
    pub fn noise_variance(&self) -> f64 {
        self.posterior.noise() * self.output_scale() * self.output_scale()
    }

    /// The mean and variance of the noise-free function.
    pub fn predict(&self, points: &Points) -> Prediction {
        let standardised = self.posterior.predict(&self.bounds().points_to_unit(points));
        let unit = self.output_scale() * self.output_scale();
        Prediction {
            mean: standardised.mean.iter().map(|&mean| self.output(mean)).collect(),
            variance: standardised.variance.iter().map(|variance| variance * unit).collect(),
        }
    }

    /// The covariance of the noise-free function between `points`.
    pub fn covariance(&self, points: &Points) -> DMatrix<f64> {
        self.posterior.joint(&self.bounds().points_to_unit(points)).1
            * (self.output_scale() * self.output_scale())
    }

    /// The kernel at the mode: the prior covariance of `point` with each of `others`.
    pub fn prior_covariance(&self, point: &[f64], others: &Points) -> Vec<f64> {
        let standardised = self
            .mode()
            .covariance
            .between(&self.bounds().to_unit(point), &self.bounds().points_to_unit(others));
        standardised.iter().map(|covariance| covariance * self.output_scale() * self.output_scale()).collect()
    }

    /// Joint normal draws of the function at `points`. With the same stream they move smoothly with
    /// the hyperparameters.
    pub fn draws(&self, points: &Points, count: usize, stream: &Stream) -> Result<Vec<Vec<f64>>> {
        let (mean, covariance) = self.posterior.joint(&self.bounds().points_to_unit(points));
        let scale =
            covariance.diagonal().iter().fold(self.posterior.signal(), |most, &variance| most.max(variance));
        let factor = Cholesky::of_covariance(&covariance, 100.0 * scale).ok_or_else(|| {
            Error::in_field(Code::Numerical, "model", "no paths can be drawn from this posterior")
        })?;
        let draw = |index| {
            factor.draw(&mean, &mut stream.at(index)).iter().map(|&value| self.output(value)).collect()
        };
        Ok((0..count).map(draw).collect())
    }

    /// The log-density of all the runs, at the mode and the estimated trend.
    pub fn log_likelihood(&self) -> f64 {
        self.plain_likelihood(self.mode())
    }

    fn plain_likelihood(&self, component: &Component) -> f64 {
        component.log_likelihood(Coefficients::Estimated) + self.objective.training.scatter.constant
    }

    /// With one hyperparameter moved to `value` and the rest at the mode: the log-likelihood, and what
    /// the fit maximises, up to a constant.
    pub fn scores_with(&self, parameter: Parameter, value: f64) -> Option<(f64, f64)> {
        let objective = &self.objective;
        let index = objective.variables.iter().position(|variable| variable.parameter == parameter)?;
        let mut values = objective.values(&self.estimate.positions[0]);
        values[index] = value / objective.variables[index].unit;
        let component = objective.component(&values).ok()?;
        Some((self.plain_likelihood(&component), objective.score(&component, &objective.position(&values))))
    }

    /// Leaves out each site in turn, with all its runs, at the mode.
    pub fn leave_one_out(&self) -> Vec<LeftOut> {
        let means = &self.objective.training.means;
        let mut sites = Vec::new();
        for (site, left_out) in self.mode().leave_one_out().into_iter().enumerate() {
            let Some(LeftOutResidual { residual, variance }) = left_out else { continue };
            sites.push(LeftOut {
                site,
                predicted: self.output(means[site] - residual),
                residual: residual * self.output_scale(),
                sd: variance.sqrt() * self.output_scale(),
            });
        }
        sites
    }

    /// The jitter, as a share of the signal variance; zero if every site has more noise than that.
    pub fn jitter(&self) -> f64 {
        let used = |component: &&Component| {
            (0..component.factor.size()).any(|site| component.site_noise(site) < component.jitter)
        };
        self.posterior
            .components
            .iter()
            .filter(used)
            .map(|component| component.jitter / component.theta.signal)
            .fold(0.0, f64::max)
    }

    /// Whether repeats at some site differ although their noise variance is given as zero.
    pub(crate) fn noise_free_runs_differ(&self) -> bool {
        self.objective.training.scatter.exact_runs_differ
    }

    /// What had to be repaired or left out, other than jitter.
    pub fn notes(&self) -> Vec<String> {
        let (training, mut notes) = (&self.objective.training, Vec::new());
        if training.sites.is_empty() {
            notes.push("There are no observations, so this is the prior.".into());
        } else if training.dropped_terms > 0 {
            let dropped = counted(training.dropped_terms, "term");
            notes.push(format!(
                "The sites cannot determine the whole trend, so {dropped} of it had to be left out."
            ));
        }
        if self.noise_free_runs_differ() {
            notes.push(
                "Runs at one site differ although their noise is given as zero. Their mean is used.".into(),
            );
        }
        notes
    }

    /// The note for a jitter from [`Self::jitter`], if there was any.
    pub fn jitter_note(jitter: f64) -> Option<String> {
        let size = rounded(jitter, 2);
        (jitter > 0.0).then(|| format!("Sites with little or no noise got a jitter of up to {size} times the signal variance, to keep the arithmetic stable."))
    }
}

fn objective(settings: &Settings, bounds: &Bounds, data: &Observations) -> Result<Objective> {
    settings.check()?;
    let (given, inputs) = (settings.length_scales.len(), bounds.dimension());
    if data.sites().dimension() != inputs {
        let theirs = counted(data.sites().dimension(), "input");
        return Err(Error::bad_spec(
            "problem.x",
            format!("the observations have {theirs}, but the box has {inputs}"),
        ));
    }
    if given > 1 && given != inputs {
        let complaint =
            format!("there are {given} for {}. Give one, or one for each input", counted(inputs, "input"));
        return Err(Error::bad_spec("model.length_scales", complaint));
    }
    if data.sites().len() > MAX_SITES {
        let complaint =
            format!("there are {} distinct sites, and the limit is {MAX_SITES}", data.sites().len());
        return Err(Error::in_field(Code::TooLarge, "problem.x", complaint));
    }
    if !data.all().all(|(x, y)| y.is_finite() && x.iter().all(|x| x.is_finite())) {
        return Err(Error::bad_spec("problem.y", "every observation must be a finite number"));
    }
    Ok(Objective::new(settings, Rc::new(Training::new(settings, bounds, data))))
}
