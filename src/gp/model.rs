//! A fitted model, in the user's units.

use super::adaptation::{Adaptation, WildRun};
use super::component::Component;
use super::likelihood::LeftOutResidual;
use super::noise_model::{NoiseModel, NoiseShift};
use super::options::Features;
use super::parameters::Objective;
use super::precision::Coefficients;
use super::selection::Record;
use super::training::Training;
use super::warp::Warp;
use super::{Family, Fit, Observations, Parameter, Posterior, Settings, binary, fit, laplace, stages};
use crate::math::cholesky::Cholesky;
use crate::math::text::counted;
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
    /// How many sites they were fitted to.
    sites: usize,
    /// `None` for the plain model.
    pub(super) adaptation: Option<Box<Adaptation>>,
    pub(super) record: Record,
}

impl Estimate {
    pub(crate) fn is_transformed(&self) -> bool {
        self.features().warp != Warp::None
    }

    pub(super) fn features(&self) -> Features {
        self.adaptation.as_ref().map(|adaptation| adaptation.features).unwrap_or_default()
    }
}

/// Where a fit of the hyperparameters starts.
#[derive(Clone, Copy)]
pub(super) enum Start<'a> {
    /// At the centre of the priors.
    Cold,
    /// At an estimate for similar data.
    Warm(&'a Estimate),
    /// There is no fit: they stay at the centre of the priors, or at an estimate.
    Typical,
    Held(&'a Estimate),
}

impl<'a> Start<'a> {
    pub fn after(previous: Option<&'a Estimate>) -> Self {
        previous.map_or(Self::Cold, Self::Warm)
    }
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
    pub(super) estimate: Estimate,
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
        Self::fit_latent(settings, bounds, data, Features::default(), Start::after(previous), false)
    }

    /// Fits the process to data as they stand. Of the features, it uses the kernel and the priors. `is_staged` lets a fit
    /// of many sites begin on subsets of them.
    pub(super) fn fit_latent(
        settings: &Settings,
        bounds: &Bounds,
        data: &Observations,
        features: Features,
        start: Start,
        is_staged: bool,
    ) -> Result<Self> {
        let objective = objective(settings, bounds, data, features)?;
        let (count, free) = (data.sites().len(), objective.free().count());
        let previous = match start {
            Start::Warm(estimate) | Start::Held(estimate) => {
                Some((estimate.positions[0].clone(), estimate.sites))
            }
            Start::Cold | Start::Typical => None,
        };
        let ((mode, component), sites) =
            match (start, previous.filter(|(position, _)| position.len() == free)) {
                _ if settings.fit == Fit::Fixed || free == 0 => {
                    ((fit::typical_position(&objective), None), 0)
                }
                (Start::Typical, _) => ((fit::typical_position(&objective), None), 0),
                (Start::Held(_), Some((held, sites))) => ((held, None), sites),
                (_, previous) if is_staged && count > stages::MAX_PLAIN_SITES => {
                    let mut fitted = stages::best_position(&objective, settings.restarts, previous);
                    ((fitted.position, fitted.components.pop()), count)
                }
                (_, previous) => {
                    let previous = previous.map(|(position, _)| position);
                    ((fit::search(&objective, settings.restarts, previous, fit::TOLERANCE), None), count)
                }
            };
        let positions =
            if settings.fit == Fit::Laplace { laplace::positions(&objective, mode) } else { vec![mode] };
        Self::assemble(
            objective,
            Estimate { positions, sites, adaptation: None, record: Record::default() },
            component,
        )
    }

    /// Makes a process that was fitted to an adaptation's latent data a model of the outputs.
    pub(super) fn adapted(mut self, adaptation: Adaptation, noise: Option<NoiseModel>) -> Self {
        let Training { centre, scale, .. } = *self.objective.training;
        let warp = adaptation.features.warp;
        self.posterior.is_binary = warp == Warp::Probit;
        self.posterior.shift = (noise.is_some() && warp != Warp::None).then(|| NoiseShift {
            warp,
            centre,
            scale,
            noise: self.posterior.noise(),
        });
        self.posterior.noise_model = noise.map(Rc::new);
        self.estimate.adaptation = Some(Box::new(adaptation));
        self
    }

    /// A model of the same data with the same features, under other settings. `data` are the runs that it was fitted to.
    /// `keeps_kernel` says that a kernel that the data chose takes the place of that in the settings.
    pub(crate) fn refit(&self, settings: &Settings, data: &Observations, keeps_kernel: bool) -> Result<Self> {
        let start = Start::Warm(&self.estimate);
        let Some(mut adaptation) = self.adaptation().cloned() else {
            return Self::fit_latent(settings, self.bounds(), data, Features::default(), start, false);
        };
        adaptation.features.is_smooth &= keeps_kernel;
        let model =
            Self::fit_latent(settings, self.bounds(), &adaptation.latent, adaptation.features, start, false)?;
        Ok(model.adapted(adaptation, self.posterior.noise_model.as_deref().cloned()))
    }

    /// The family of the kernel in use.
    pub(crate) fn family(&self) -> Family {
        self.objective.training.kernel.family
    }

    pub(super) fn adaptation(&self) -> Option<&Adaptation> {
        self.estimate.adaptation.as_deref()
    }

    pub(super) fn adaptation_mut(&mut self) -> Option<&mut Adaptation> {
        self.estimate.adaptation.as_deref_mut()
    }

    /// The ways in which it departs from the plain model.
    pub(crate) fn features(&self) -> Features {
        self.estimate.features()
    }

    /// The runs that it gives no weight.
    pub(crate) fn wild_runs(&self) -> &[WildRun] {
        self.adaptation().map_or(&[], |adaptation| &adaptation.wild)
    }

    /// The model that gave `estimate`, from the same arguments, without fitting again.
    pub fn rebuild(
        settings: &Settings,
        bounds: &Bounds,
        data: &Observations,
        estimate: &Estimate,
    ) -> Result<Self> {
        let Some(adaptation) = &estimate.adaptation else {
            return Self::assemble(
                objective(settings, bounds, data, Features::default())?,
                estimate.clone(),
                None,
            );
        };
        let objective = objective(settings, bounds, &adaptation.latent, adaptation.features)?;
        let noise = adaptation.noise.as_ref().map(|fit| fit.rebuild(bounds)).transpose()?;
        Ok(Self::assemble(objective, estimate.clone(), None)?.adapted(*adaptation.clone(), noise))
    }

    /// `mode` is the first component, if the fit has made it already.
    fn assemble(objective: Objective, estimate: Estimate, mut mode: Option<Component>) -> Result<Self> {
        let component = |position: &Vec<f64>| {
            mode.take().map_or_else(|| objective.component(&objective.values(position)), Ok)
        };
        let components = estimate.positions.iter().map(component);
        Ok(Self { posterior: Posterior::new(components.collect::<Result<_>>()?), objective, estimate })
    }

    pub(super) fn mode(&self) -> &Component {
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

    /// The user's units in one standardised unit. Under a transformation, they are those of the latent scale.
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
        component.log_likelihood(Coefficients::Estimated)
            + self.objective.training.scatter.constant
            + self.adaptation().map_or(0.0, |adaptation| adaptation.likelihood_offset)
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
            let has_runs = self.objective.training.noise[site].runs > 0;
            let Some(LeftOutResidual { residual, variance }) = left_out.filter(|_| has_runs) else {
                continue;
            };
            sites.push(LeftOut {
                site,
                predicted: self.output(means[site] - residual),
                residual: residual * self.output_scale(),
                sd: variance.sqrt() * self.output_scale(),
            });
        }
        sites
    }
}

fn objective(
    settings: &Settings,
    bounds: &Bounds,
    data: &Observations,
    features: Features,
) -> Result<Objective> {
    check(settings, bounds, data)?;
    let mut settings = settings.clone();
    if features.warp == Warp::Probit {
        settings.priors = binary::priors(settings.priors);
    }
    if features.is_smooth {
        settings.kernel.family = Family::SquaredExponential;
    }
    let objective = Objective::new(&settings, Rc::new(Training::new(&settings, bounds, data)));
    Ok(if features.is_sparse { objective.sparse() } else { objective })
}

/// Refuses settings and data that do not go together.
pub(super) fn check(settings: &Settings, bounds: &Bounds, data: &Observations) -> Result<()> {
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
    Ok(())
}
