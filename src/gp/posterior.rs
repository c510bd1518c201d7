//! The posterior of the noise-free function, on the standardised scale.

use super::component::Component;
use super::noise_model::{NoiseModel, NoiseShift};
use super::paths::Path;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};
use crate::math::{Points, Stream, arg_min};
use nalgebra::DMatrix;
use std::rc::Rc;

/// A run of 0 or 1 says about as much of a probit's latent value as one with this noise variance would.
const BINARY_NOISE: f64 = 2.0;

/// A mean and a variance for each of some points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prediction {
    /// The posterior mean at each point.
    pub mean: Vec<f64>,
    /// The posterior variance at each point, without the noise.
    pub variance: Vec<f64>,
}

impl Prediction {
    /// The square roots of the variances.
    pub fn sd(&self) -> Vec<f64> {
        self.variance.iter().map(|variance| variance.sqrt()).collect()
    }
}

/// An equal mixture of posteriors, one for each value of the hyperparameters that the fit keeps:
/// several after `laplace`, otherwise one. Its moments are those of the mixture.
/// Points are in the unit box, and values are standardised.
#[derive(Clone, Debug)]
pub struct Posterior {
    pub(super) components: Vec<Component>,
    /// How the noise varies with the inputs, if it does.
    pub(super) noise_model: Option<Rc<NoiseModel>>,
    pub(super) shift: Option<NoiseShift>,
    /// Whether the runs are zeros and ones.
    pub(super) is_binary: bool,
}

/// A posterior that is ready to give covariances with a fixed set of points, the anchors.
pub struct Anchored<'a> {
    posterior: &'a Posterior,
    anchors: Points,
    /// The anchors' means and corrections, by component and then by anchor.
    means: Vec<Vec<f64>>,
    corrections: Vec<Vec<Vec<f64>>>,
}

impl Posterior {
    pub(super) fn new(components: Vec<Component>) -> Self {
        Self { components, noise_model: None, shift: None, is_binary: false }
    }

    /// The sites that have data.
    pub fn sites(&self) -> &Points {
        &self.components[0].training.sites
    }

    fn average(&self, value: impl Fn(&Component) -> f64) -> f64 {
        self.components.iter().map(value).sum::<f64>() / self.components.len() as f64
    }

    /// The prior variance of the function.
    pub fn signal(&self) -> f64 {
        self.average(|component| component.theta.signal)
    }

    /// The noise variance of a new run. If each site has its own, the mean of those. If it varies smoothly, its geometric
    /// mean over the sites.
    pub fn noise(&self) -> f64 {
        let training = &self.components[0].training;
        if self.is_binary {
            return BINARY_NOISE;
        } else if training.shares_noise() {
            return self.average(|component| component.theta.noise);
        }
        training.noise.iter().map(|noise| noise.known * noise.runs as f64).sum::<f64>()
            / training.noise.iter().filter(|noise| noise.runs > 0).count() as f64
    }

    /// The noise variance of a new run at a point. If each site has its own, that of the nearest.
    pub fn noise_near(&self, point: &[f64]) -> f64 {
        let training = &self.components[0].training;
        if let Some(model) = &self.noise_model {
            return self.noise() * model.ratios(&Points::single(point))[0];
        } else if training.shares_noise() || self.is_binary {
            return self.noise();
        }
        let distances = training.sites.rows().zip(&training.noise).map(|(site, noise)| {
            if noise.runs > 0 { training.bounds.unit_squared_distance(site, point) } else { f64::INFINITY }
        });
        let nearest = arg_min(distances).unwrap_or(0);
        training.noise[nearest].known * training.noise[nearest].runs as f64
    }

    /// [`Self::noise_near`] at each point.
    pub(crate) fn noises(&self, points: &Points) -> Vec<f64> {
        match &self.noise_model {
            Some(model) => model.ratios(points).into_iter().map(|ratio| self.noise() * ratio).collect(),
            None if self.components[0].training.shares_noise() => vec![self.noise(); points.len()],
            None => points.rows().map(|point| self.noise_near(point)).collect(),
        }
    }

    /// Whether a model says how the noise varies with the inputs.
    pub(crate) fn has_noise_model(&self) -> bool {
        self.noise_model.is_some()
    }

    /// The part of a value that is due to the local noise variance. See [`NoiseShift`].
    pub(super) fn noise_shift(&self, value: f64, noise: f64) -> f64 {
        self.shift.as_ref().map_or(0.0, |shift| shift.at(value, noise / shift.noise))
    }

    /// Adds that part to some values. `ratios` gives the relative noise variance at their points.
    pub(super) fn shifted(&self, mut values: Vec<f64>, ratios: impl Fn(&NoiseModel) -> Vec<f64>) -> Vec<f64> {
        if let (Some(shift), Some(model)) = (&self.shift, &self.noise_model) {
            for (value, ratio) in values.iter_mut().zip(ratios(model)) {
                *value += shift.at(*value, ratio);
            }
        }
        values
    }

    /// The jitter. Posterior variances below it cannot be told from zero.
    pub fn resolution(&self) -> f64 {
        self.average(|component| component.jitter)
    }

    /// The mean alone, which needs no triangular solve.
    pub fn mean(&self, points: &Points) -> Vec<f64> {
        let mut rows = self.components[0].buffer();
        let means = panel::map(points, |coordinates| {
            let means = self
                .components
                .iter()
                .map(|component| component.mean(&component.weights, coordinates, &mut rows));
            let sum = means.fold(ZERO, |sum, mean| lanes(|lane| sum[lane] + mean[lane]));
            sum.map(|sum| sum / self.components.len() as f64)
        });
        self.shifted(means, |model| model.ratios(points))
    }

    /// The mean and variance at each point.
    pub fn predict(&self, points: &Points) -> Prediction {
        self.anchored(&Points::new(points.dimension())).predict(points).0
    }

    /// The mean at `points` and the covariance between them.
    pub fn joint(&self, points: &Points) -> (Vec<f64>, DMatrix<f64>) {
        let (prediction, covariance) = self.anchored(points).predict(points);
        (prediction.mean, covariance)
    }

    /// Prepares for many covariances with these same points.
    pub fn anchored(&self, anchors: &Points) -> Anchored<'_> {
        let (means, corrections) =
            self.components.iter().map(|component| component.corrections(anchors)).unzip();
        Anchored { posterior: self, anchors: anchors.clone(), means, corrections }
    }

    /// A random function from the posterior, which can be evaluated anywhere.
    pub fn path(&self, stream: &mut Stream) -> Path<'_> {
        Path::new(self, &self.components[stream.below(self.components.len())], stream)
    }
}

impl Anchored<'_> {
    /// The prediction at `points`, and their covariances with the anchors, one point a column.
    pub fn predict(&self, points: &Points) -> (Prediction, DMatrix<f64>) {
        let components = &self.posterior.components;
        let share = 1.0 / components.len() as f64;
        let mut prediction = Prediction::default();
        let mut cross = DMatrix::zeros(self.anchors.len(), points.len());
        let (mut coordinates, mut rows) = (vec![ZERO; points.dimension()], components[0].buffer());
        let (mut priors, mut sums) = (vec![ZERO; self.anchors.len()], vec![ZERO; self.anchors.len()]);
        let mut means: Vec<Lanes> = vec![ZERO; components.len()];

        for first in (0..points.len()).step_by(WIDTH) {
            let count = panel::load(points, first, &mut coordinates);
            let (mut mean, mut variance) = (ZERO, ZERO);
            sums.fill(ZERO);
            for ((component, corrections), own_mean) in
                components.iter().zip(&self.corrections).zip(&mut means)
            {
                *own_mean = component.mean(&component.weights, &coordinates, &mut rows);
                add(&mut mean, share, *own_mean);
                add(&mut variance, share, component.whiten(&mut rows));
                component.covariance.fill(&self.anchors, &coordinates, &mut priors);
                for ((sum, prior), correction) in sums.iter_mut().zip(&priors).zip(corrections) {
                    let correction = panel::combine(correction, &rows);
                    add(sum, share, lanes(|lane| prior[lane] + correction[lane]));
                }
            }
            // The law of total covariance: the components' differing means add to their own variances.
            for (own_mean, anchor_means) in means.iter().zip(&self.means) {
                let gap = lanes(|lane| own_mean[lane] - mean[lane]);
                add(&mut variance, share, gap.map(|gap| gap * gap));
                sums.iter_mut()
                    .zip(anchor_means)
                    .for_each(|(sum, anchor_mean)| add(sum, share * anchor_mean, gap));
            }
            prediction.mean.extend_from_slice(&mean[..count]);
            prediction.variance.extend_from_slice(&variance[..count]);
            for lane in 0..count {
                cross
                    .column_mut(first + lane)
                    .iter_mut()
                    .zip(&sums)
                    .for_each(|(entry, sum)| *entry = sum[lane]);
            }
        }
        prediction.mean = self.posterior.shifted(prediction.mean, |model| model.ratios(points));
        (prediction, cross)
    }
}

#[inline(always)]
fn add(sum: &mut Lanes, weight: f64, values: Lanes) {
    *sum = lanes(|lane| sum[lane] + weight * values[lane]);
}
