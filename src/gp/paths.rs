//! Random functions that can be evaluated anywhere: random Fourier features for the prior, moved onto
//! the data by Matheron's rule.

use super::component::{Component, Weights};
use super::kernel::AxisMetric;
use super::training::ConstantPrior;
use super::{Covariance, Posterior};
use crate::math::elementary::{cos_turns, exp, ln};
use crate::math::panel::{self, Lanes, ZERO, lanes};
use crate::math::{Points, Stream, dot};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::ops::Range;

/// Near dense data only the highest frequencies are still uncertain, and plain sampling would rarely
/// draw one. So the features are drawn in equal shares at these multiples of the kernel's frequencies,
/// and weighted to undo it.
const FREQUENCY_SCALES: [f64; 6] = [1.0, 1.0, 1.0, 2.5, 8.0, 30.0];
const FEATURES: usize = 64 * FREQUENCY_SCALES.len();

/// A draw from a zero-mean process: a sum of cosines, the random Fourier features.
#[derive(Clone, Debug)]
pub struct PriorPath {
    axes: Vec<AxisMetric>,
    /// In turns for each unit of each coordinate. An input has one coordinate, or one for each of its categories.
    frequencies: Points,
    phases: Vec<f64>,
    amplitudes: Vec<f64>,
}

impl PriorPath {
    /// Draws one function from the prior.
    pub fn new(covariance: &Covariance, stream: &mut Stream) -> Self {
        let sizes: Vec<usize> = covariance.axes.iter().map(|axis| axis.categories.unwrap_or(1)).collect();
        let stretches: Vec<f64> =
            covariance.axes.iter().zip(&sizes).flat_map(|(axis, &size)| vec![axis.stretch; size]).collect();
        let dimension = stretches.len();
        let groups = if covariance.kernel.factorises() { sizes } else { vec![dimension] };
        let spectrum = Spectrum { order: covariance.kernel.family.order(), groups };
        let mut path = Self {
            axes: covariance.axes.clone(),
            frequencies: Points::new(dimension),
            phases: Vec::new(),
            amplitudes: Vec::new(),
        };
        for scale in FREQUENCY_SCALES.into_iter().cycle().take(FEATURES) {
            let frequency: Vec<f64> = spectrum.draw(dimension, stream).iter().map(|w| w * scale).collect();
            let own = spectrum.log_density(&frequency, 1.0);
            let oversampling: f64 = FREQUENCY_SCALES
                .iter()
                .map(|&scale| exp(spectrum.log_density(&frequency, scale) - own))
                .sum();
            let power =
                covariance.variance * FREQUENCY_SCALES.len() as f64 / (oversampling * FEATURES as f64);
            let turns: Vec<f64> =
                frequency.iter().zip(&stretches).map(|(w, stretch)| w * stretch / TAU).collect();
            path.frequencies.push(&turns);
            path.phases.push(stream.uniform());
            // A Rayleigh amplitude with a uniform phase makes the wave's value normal.
            path.amplitudes.push((-2.0 * ln(stream.uniform()) * power).sqrt());
        }
        path
    }

    /// Its value at each point.
    pub fn at(&self, points: &Points) -> Vec<f64> {
        panel::map(points, |coordinates| self.at_panel(coordinates))
    }

    /// Puts category i at the i-th unit vector over √2, so that any two are 1 apart, as they are in the kernel.
    fn embed(&self, inputs: &[Lanes]) -> Vec<Lanes> {
        let mut coordinates = Vec::with_capacity(self.frequencies.dimension());
        for (axis, input) in self.axes.iter().zip(inputs) {
            let Some(count) = axis.categories else {
                coordinates.push(*input);
                continue;
            };
            let index = input.map(|unit| (unit * (count - 1) as f64).round() as usize);
            coordinates.extend(
                (0..count).map(|category| index.map(|own| if own == category { FRAC_1_SQRT_2 } else { 0.0 })),
            );
        }
        coordinates
    }

    fn at_panel(&self, inputs: &[Lanes]) -> Lanes {
        let coordinates = &self.embed(inputs);
        let mut sum = ZERO;
        for ((frequency, phase), amplitude) in self.frequencies.rows().zip(&self.phases).zip(&self.amplitudes)
        {
            for (sum, turns) in sum.iter_mut().zip(panel::combine(frequency, coordinates)) {
                *sum += amplitude * cos_turns(turns + phase);
            }
        }
        sum
    }
}

/// A kernel's spectral density, for stretched distances: normal for the squared exponential, and
/// Student's t for a Matérn, independently in each group of inputs.
struct Spectrum {
    order: Option<usize>,
    /// How many coordinates each group has.
    groups: Vec<usize>,
}

impl Spectrum {
    /// The coordinates of each group.
    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.groups.iter().scan(0, |end, size| {
            *end += size;
            Some(*end - size..*end)
        })
    }

    fn draw(&self, dimension: usize, stream: &mut Stream) -> Vec<f64> {
        let mut frequency = stream.normals(dimension);
        if let Some(order) = self.order {
            for group in self.ranges() {
                let chi = stream.normals(order);
                for w in &mut frequency[group] {
                    *w /= dot(&chi, &chi).sqrt();
                }
            }
        }
        frequency
    }

    /// Up to a constant, for draws that were multiplied by `scale`.
    fn log_density(&self, frequency: &[f64], scale: f64) -> f64 {
        let of_group = |group: &[f64]| {
            let squared = dot(group, group) / (scale * scale);
            self.order.map_or(-0.5 * squared, |order| -0.5 * (order + group.len()) as f64 * ln(1.0 + squared))
        };
        self.ranges().map(|group| of_group(&frequency[group])).sum::<f64>()
            - frequency.len() as f64 * ln(scale)
    }
}

/// A draw from the posterior: a prior draw, plus the prediction of its errors at the sites.
pub struct Path<'a> {
    posterior: &'a Posterior,
    component: &'a Component,
    prior: PriorPath,
    weights: Weights,
}

impl<'a> Path<'a> {
    pub(super) fn new(posterior: &'a Posterior, component: &'a Component, stream: &mut Stream) -> Self {
        let prior = PriorPath::new(&component.covariance, stream);
        let training = &component.training;
        let ConstantPrior { mean: prior_mean, precision } = training.constant_prior;
        let level = if precision > 0.0 { prior_mean + stream.normal() / precision.sqrt() } else { 0.0 };
        let mut errors = Vec::new();
        for (site, value) in prior.at(&training.sites).into_iter().enumerate() {
            errors.push(training.means[site] - value - component.site_noise(site).sqrt() * stream.normal());
        }
        Self { weights: component.weights_for(errors, level), posterior, component, prior }
    }

    /// Its value at each point.
    pub fn at(&self, points: &Points) -> Vec<f64> {
        let mut rows = self.component.buffer();
        let values = panel::map(points, |coordinates| {
            let prior = self.prior.at_panel(coordinates);
            let shift = self.component.mean(&self.weights, coordinates, &mut rows);
            lanes(|lane| prior[lane] + shift[lane])
        });
        self.posterior.shifted(values, |model| model.ratios(points))
    }
}
