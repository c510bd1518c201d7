//! The hyperparameters as the optimiser sees them: logarithms on the standardised scale, with bounds and priors.

use super::component::Component;
use super::precision::{Coefficients, Precision};
use super::training::{Scatter, Theta, Training};
use super::{Fit, Prior, Settings};
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::math::{Scale, dot};
use nalgebra::DMatrix;
use std::rc::Rc;

/// The median and log sd of the default prior on the length-scale of categories, any two of which are 1 apart. At the
/// median they share most of their shape, and the prior is wide enough for the data to part them.
const CATEGORY_PRIOR: (f64, f64) = (1.5, 1.0);

/// Under the sparse prior, a length-scale ℓ costs `weight` · ln(1 + (`long` / ℓ)²). So an input is switched off unless the
/// data pay for it, as with the half-Cauchy prior of Eriksson and Jankowiak (2021).
const SPARSE_WEIGHT: f64 = 0.6;
const SPARSE_LONG: f64 = 3.0;
/// Below this length-scale the sparse prior falls as a normal one does, with this log sd.
const SPARSE_SHORT: (f64, f64) = (0.3, 0.6);
/// No input is switched off entirely, so that a search still varies it.
const SPARSE_LONGEST: f64 = 20.0;

/// Names one hyperparameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// The length-scale with this index; the only one, if the inputs share it.
    LengthScale(usize),
    /// The variance of the function about its trend.
    SignalVariance,
    /// The variance of a run about the function.
    NoiseVariance,
}

/// One hyperparameter, as a variable of the fit.
#[derive(Clone, Debug)]
pub(super) struct SearchVariable {
    pub parameter: Parameter,
    /// The value in the user's units is this times the standardised value.
    pub unit: f64,
    /// The given value, in the user's units.
    pub held: Option<f64>,
    /// The least and the greatest logarithm that the fit may choose.
    pub bounds: (f64, f64),
    /// A typical logarithm and its spread: where the fit starts, and how far it looks for restarts.
    pub typical: f64,
    pub spread: f64,
    /// Whether `typical` and `spread` are also a normal prior.
    penalised: bool,
    /// Whether the sparse prior takes the place of that one.
    is_sparse: bool,
}

impl SearchVariable {
    /// `default_prior` is the default prior's median and log sd, and `limits` the default bounds.
    fn new(
        parameter: Parameter,
        unit: f64,
        held: Option<f64>,
        default_prior: (f64, f64),
        limits: (f64, f64),
    ) -> Self {
        let (median, log_sd) = default_prior;
        let (min, max) = limits;
        Self {
            parameter,
            unit,
            held,
            bounds: (ln(min), ln(max)),
            typical: ln(median),
            spread: log_sd,
            penalised: false,
            is_sparse: false,
        }
    }

    /// Minus the log-prior at a logarithm, up to a constant, and its slope.
    fn penalty(&self, x: f64) -> (f64, f64) {
        if self.is_sparse {
            let relevance = SPARSE_LONG * SPARSE_LONG * exp(-2.0 * x);
            let z = (x - ln(SPARSE_SHORT.0)).min(0.0) / SPARSE_SHORT.1;
            let slope = z / SPARSE_SHORT.1 - 2.0 * SPARSE_WEIGHT * relevance / (1.0 + relevance);
            return (SPARSE_WEIGHT * ln(1.0 + relevance) + 0.5 * z * z, slope);
        }
        if !self.penalised {
            return (0.0, 0.0);
        }
        let z = (x - self.typical) / self.spread;
        (0.5 * z * z, (x - self.typical) / (self.spread * self.spread))
    }

    fn drop_prior(&mut self) {
        (self.penalised, self.is_sparse) = (false, false);
    }

    fn with_prior(self, prior: Option<Prior>) -> Self {
        match prior {
            None => Self { penalised: true, ..self },
            Some(Prior::Normal { median, log_sd }) => {
                let typical = ln(median / self.unit);
                let bounds =
                    (self.bounds.0.min(typical - 4.0 * log_sd), self.bounds.1.max(typical + 4.0 * log_sd));
                Self { typical, bounds, spread: log_sd, penalised: true, ..self }
            }
            Some(Prior::Uniform { min, max }) => {
                let (low, high) = (ln(min / self.unit), ln(max / self.unit));
                Self {
                    bounds: (low, high),
                    typical: 0.5 * (low + high),
                    spread: (high - low) / 12f64.sqrt(),
                    ..self
                }
            }
        }
    }
}

/// The function that a fit maximises, and the variables that it may move.
#[derive(Clone, Debug)]
pub(super) struct Objective {
    pub training: Rc<Training>,
    pub variables: Vec<SearchVariable>,
    coefficients: Coefficients,
}

impl Objective {
    pub fn new(settings: &Settings, training: Rc<Training>) -> Self {
        let dimension = training.bounds.dimension();
        let widths: Vec<f64> = (0..dimension).map(|axis| training.bounds.width(axis)).collect();
        let units = match settings.length_scales.len() {
            1 if dimension > 1 => {
                vec![exp(widths.iter().map(|&width| ln(width)).sum::<f64>() / dimension as f64)]
            }
            _ => widths,
        };
        let length_scale_prior =
            (settings.scaled_prior.share * (dimension as f64).sqrt(), settings.scaled_prior.log_sd);
        let mut variables: Vec<SearchVariable> = (units.iter().enumerate())
            .map(|(index, &unit)| {
                let held = settings.length_scales.get(index).copied().flatten();
                let is_categorical = units.len() == dimension
                    && matches!(training.bounds.scales()[index], Scale::Categories(_));
                let prior = if is_categorical { CATEGORY_PRIOR } else { length_scale_prior };
                SearchVariable::new(Parameter::LengthScale(index), unit, held, prior, (1e-3, 1e3))
            })
            .collect();
        let unit = training.scale * training.scale;
        variables.push(SearchVariable::new(
            Parameter::SignalVariance,
            unit,
            settings.signal_variance,
            (1.0, 2.0),
            (1e-8, 1e8),
        ));
        if training.shares_noise() {
            variables.push(SearchVariable::new(
                Parameter::NoiseVariance,
                unit,
                settings.noise_variance,
                (0.02, 3.0),
                (1e-10, 1e2),
            ));
        }
        if settings.fit.uses_priors() {
            let prior = |variable: &SearchVariable| match variable.parameter {
                Parameter::LengthScale(_) => settings.priors.length_scales,
                Parameter::SignalVariance => settings.priors.signal_variance,
                Parameter::NoiseVariance => settings.priors.noise_variance,
            };
            variables =
                variables.iter().map(|variable| variable.clone().with_prior(prior(variable))).collect();
        }
        let plain = matches!(settings.fit, Fit::Fixed | Fit::Mle) && settings.priors.mean.is_none();
        Self {
            training,
            variables,
            coefficients: if plain { Coefficients::Estimated } else { Coefficients::Integrated },
        }
    }

    /// The same, with the sparse prior on every length-scale.
    pub fn sparse(mut self) -> Self {
        let scales = self.scale_count();
        for variable in &mut self.variables[..scales] {
            variable.is_sparse = true;
            variable.typical = ln(1.5);
            variable.spread = 0.8;
            variable.bounds.1 = ln(SPARSE_LONGEST);
        }
        self
    }

    /// The same function of the same variables, for the data at some sites only.
    pub fn on_sites(&self, chosen: &[usize]) -> Self {
        Self { training: Rc::new(self.training.on_sites(chosen)), ..self.clone() }
    }

    /// The same with no prior on the length-scales, which would weigh too much against a few of many sites.
    pub fn with_free_scales(mut self) -> Self {
        let scales = self.scale_count();
        self.variables[..scales].iter_mut().for_each(SearchVariable::drop_prior);
        self
    }

    /// The terms of a composite likelihood, in which these blocks of sites are independent. The priors and the runs' scatter
    /// count once, in the first.
    pub fn in_blocks<'a>(&self, blocks: impl Iterator<Item = &'a [usize]>) -> Vec<Self> {
        let block = |(index, sites): (usize, &[usize])| {
            let (mut training, mut variables) = (self.training.on_sites(sites), self.variables.clone());
            if index > 0 {
                training.scatter = Scatter::default();
                variables.iter_mut().for_each(SearchVariable::drop_prior);
            }
            Self { training: Rc::new(training), variables, coefficients: self.coefficients }
        };
        blocks.enumerate().map(block).collect()
    }

    /// The variables that are fitted. A "position" has a logarithm for each of them.
    pub fn free(&self) -> impl Iterator<Item = &SearchVariable> {
        self.variables.iter().filter(|variable| variable.held.is_none())
    }

    /// The standardised value of every variable at a position.
    pub fn values(&self, position: &[f64]) -> Vec<f64> {
        let mut logarithms = position.iter();
        let value = |variable: &SearchVariable| {
            variable.held.map(|held| held / variable.unit).or_else(|| logarithms.next().map(|&x| exp(x)))
        };
        self.variables.iter().filter_map(value).collect()
    }

    /// The position that has these standardised values, the inverse of [`Self::values`].
    pub fn position(&self, values: &[f64]) -> Vec<f64> {
        self.variables
            .iter()
            .zip(values)
            .filter(|(variable, _)| variable.held.is_none())
            .map(|(_, &value)| ln(value))
            .collect()
    }

    pub fn scale_count(&self) -> usize {
        self.variables
            .iter()
            .filter(|variable| matches!(variable.parameter, Parameter::LengthScale(_)))
            .count()
    }

    /// The posterior with these standardised values of the hyperparameters.
    pub fn component(&self, values: &[f64]) -> Result<Component> {
        let (bounds, scales) = (&self.training.bounds, self.scale_count());
        let scale = |axis: usize| {
            let variable = axis.min(scales - 1);
            values[variable] * (self.variables[variable].unit / bounds.width(axis))
        };
        let length_scales = (0..bounds.dimension()).map(scale).collect();
        let noise = values.get(scales + 1).copied().unwrap_or(0.0);
        Component::new(&self.training, &Theta { length_scales, signal: values[scales], noise })
    }

    /// The log-likelihood that this fit uses, plus the log-prior, up to a constant (eq. 22).
    pub fn score(&self, component: &Component, position: &[f64]) -> f64 {
        let penalty: f64 = self.free().zip(position).map(|(variable, &x)| variable.penalty(x).0).sum();
        component.log_likelihood(self.coefficients) - penalty
    }

    /// Minus the score at a position; +∞ where the covariance cannot be factored.
    pub fn cost(&self, position: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        let Ok(component) = self.component(&self.values(position)) else { return f64::INFINITY };
        if let Some(gradient) = gradient {
            for (entry, slope) in gradient.iter_mut().zip(self.slopes(&component, position, Precision::Exact))
            {
                *entry = -slope;
            }
        }
        -self.score(&component, position)
    }

    /// The gradient of the score.
    pub fn slopes(&self, component: &Component, position: &[f64], source: Precision) -> Vec<f64> {
        let (slopes, shared) = (component.gradient(self.coefficients, source), self.scale_count() == 1);
        let of_likelihood = |variable: &SearchVariable| match variable.parameter {
            Parameter::LengthScale(_) if shared => slopes.length_scales.iter().sum(),
            Parameter::LengthScale(axis) => slopes.length_scales[axis],
            Parameter::SignalVariance => slopes.signal,
            Parameter::NoiseVariance => slopes.noise,
        };
        self.free()
            .zip(position)
            .map(|(variable, &x)| of_likelihood(variable) - variable.penalty(x).1)
            .collect()
    }

    /// Estimates of the score's gradient and of minus its Hessian, which need no inverse.
    pub fn estimated_derivatives(&self, component: &Component, position: &[f64]) -> (Vec<f64>, DMatrix<f64>) {
        let (all, inputs) = (component.sensitivities(), self.training.sites.dimension());
        let sensitivity = |variable: &SearchVariable| match variable.parameter {
            Parameter::LengthScale(_) if self.scale_count() == 1 => {
                (0..all[0].len()).map(|site| all[..inputs].iter().map(|vector| vector[site]).sum()).collect()
            }
            Parameter::LengthScale(axis) => all[axis].clone(),
            Parameter::SignalVariance => all[inputs].clone(),
            Parameter::NoiseVariance => all[inputs + 1].clone(),
        };
        let vectors: Vec<Vec<f64>> = self.free().map(sensitivity).collect();
        let mut curvature = DMatrix::zeros(vectors.len(), vectors.len());
        for (index, (variable, &x)) in self.free().zip(position).enumerate() {
            let solved = component.weights_for(vectors[index].clone(), 0.0).alpha;
            for (other, vector) in vectors.iter().enumerate() {
                curvature[(index, other)] = 0.5 * dot(vector, &solved);
            }
            curvature[(index, index)] += (variable.penalty(x + 0.5).1 - variable.penalty(x - 0.5).1).max(0.0);
            if variable.parameter == Parameter::NoiseVariance {
                let scatter = &self.training.scatter;
                curvature[(index, index)] +=
                    0.25 * (scatter.degrees_of_freedom + scatter.squares / component.theta.noise);
            }
        }
        (self.slopes(component, position, Precision::Probed(12 + 2 * position.len())), curvature)
    }
}
