//! The Gaussian process of a textbook: one input from 0 to 1, a mean of zero, and known hyperparameters.

use crate::Result;
use crate::figure::{Axis, Layer, Role};
use crate::gp::{Family, Kernel, Model, Observations, Settings, Trend};
use crate::math::normal::Z_95;
use crate::math::{Bounds, Points, linspace};
use crate::spec::Form;

#[derive(Clone, Copy)]
pub struct Process {
    pub family: Family,
    pub length_scale: f64,
    pub signal_variance: f64,
}

impl Process {
    /// A process with a signal variance of 1.
    pub fn standard(family: Family, length_scale: f64) -> Self {
        Self { family, length_scale, signal_variance: 1.0 }
    }

    /// The posterior given runs with this noise variance, each an input and an output. With none, it is the prior.
    pub fn given(self, runs: &[(f64, f64)], noise_variance: f64) -> Result<Model> {
        let settings = Settings {
            kernel: Kernel { family: self.family, product: false },
            trend: Trend::Zero,
            length_scales: vec![Some(self.length_scale)],
            signal_variance: Some(self.signal_variance),
            noise_variance: Some(noise_variance),
            ..Settings::default()
        };
        let mut data = Observations::new(1);
        runs.iter().for_each(|&(x, y)| data.add(&[x], y));
        Model::fit(&settings, &Bounds::unit(1), &data, None)
    }
}

pub fn read_length_scale(form: &mut Form, default: f64) -> Result<f64> {
    let field = form.field("length_scale", "Length-scale ℓ", "The distance over which the function changes.");
    field.primary().log_slider(0.02, 2.0).number(0.001..=100.0, default)
}

pub fn input_axis() -> Axis {
    Axis::new("input x", (0.0, 1.0))
}

pub fn points(inputs: &[f64]) -> Points {
    Points::from_rows(1, inputs.iter().map(|&x| [x]))
}

/// A posterior's mean and standard deviation along the input.
pub struct Curves {
    pub x: Vec<f64>,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
}

impl Curves {
    pub fn of(model: &Model) -> Self {
        Self::at(model, linspace(0.0, 1.0, 201))
    }

    pub fn at(model: &Model, x: Vec<f64>) -> Self {
        let prediction = model.predict(&points(&x));
        Self { sd: prediction.sd(), mean: prediction.mean, x }
    }

    /// Each input with the ends of its 95% interval.
    pub fn intervals(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let interval =
            |i: usize| (self.x[i], self.mean[i] - Z_95 * self.sd[i], self.mean[i] + Z_95 * self.sd[i]);
        (0..self.x.len()).map(interval)
    }

    /// The 95% band, and the mean in front of it.
    pub fn layers(&self) -> [Layer; 2] {
        [
            Layer::band(Role::Uncertainty, "95% band", self.intervals()),
            Layer::curve(Role::Estimate, "mean", &self.x, &self.mean),
        ]
    }
}
