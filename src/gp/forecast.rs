//! Turns the latent function of a model into expected outputs and intervals, in the user's units.

use super::warp::Warp;
use super::{Model, Prediction};
use crate::math::Points;
use crate::math::elementary::exp;
use crate::math::normal::{self, Z_95};

/// What a model says about one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forecast {
    /// The estimate of the expected output. Under a logarithm or a power it is the posterior median.
    pub mean: f64,

    /// A 95% interval for the expected output.
    pub interval: [f64; 2],
    /// A 95% interval for a new run.
    pub run_interval: [f64; 2],
}

impl Model {
    fn latent(&self, standardised: f64) -> f64 {
        self.mode().training.centre + self.output_scale() * standardised
    }

    /// Under a probit, the output at a probability. Otherwise the value itself.
    fn between_ends(&self, share: f64) -> f64 {
        let (low, high) = self.adaptation().map_or((0.0, 1.0), |adaptation| adaptation.ends);
        if (low, high) == (0.0, 1.0) { share } else { low + (high - low) * share }
    }

    /// A standardised value of the [`Posterior`](super::Posterior), as an expected output in the user's units.
    pub fn output(&self, standardised: f64) -> f64 {
        let warp = self.features().warp;
        let law = self.adaptation().map_or(&[][..], |adaptation| &adaptation.noise_law);
        if law.is_empty() || self.posterior().noise() == 0.0 {
            return self.between_ends(warp.output(self.latent(standardised)));
        }
        let noise_sd = self.posterior().noise().sqrt();
        law.iter().map(|(z, share)| share * warp.output(self.latent(standardised + noise_sd * z))).sum()
    }

    /// An expected output in the user's units, as a standardised value. It undoes [`Self::output`].
    pub(crate) fn standardise(&self, output: f64) -> f64 {
        let warp = self.features().warp;
        if warp == Warp::None {
            return (output - self.mode().training.centre) / self.output_scale();
        }
        let (mut low, mut high) = (-1e3, 1e3);
        for _ in 0..64 {
            let middle = 0.5 * (low + high);
            if self.output(middle) < output { low = middle } else { high = middle }
        }
        0.5 * (low + high)
    }

    /// The output of one run, as a standardised value.
    pub(crate) fn standardised_run(&self, y: f64) -> f64 {
        (self.features().warp.latent(y) - self.mode().training.centre) / self.output_scale()
    }

    /// The user's units in one standardised unit, near a standardised value.
    pub(crate) fn slope(&self, standardised: f64) -> f64 {
        match self.features().warp {
            Warp::None => self.output_scale(),
            Warp::Probit => {
                (self.between_ends(1.0) - self.between_ends(0.0))
                    * self.output_scale()
                    * normal::pdf(self.latent(standardised))
            }
            warp => self.output_scale() * exp(-warp.log_slope(self.output(standardised))),
        }
    }

    /// The mean and variance of the expected output. Under a logarithm or a power they are its median, and the square of
    /// half the width of its central 68%.
    pub fn predict(&self, points: &Points) -> Prediction {
        let mut prediction = self.latent_prediction(&self.bounds().points_to_unit(points));
        let unit = self.output_scale() * self.output_scale();
        for (mean, variance) in prediction.mean.iter_mut().zip(&mut prediction.variance) {
            if self.features().warp == Warp::None {
                (*mean, *variance) = (self.output(*mean), *variance * unit);
            } else {
                let (estimate, sd) = self.estimate_and_sd(*mean, *variance);
                (*mean, *variance) = (estimate, sd * sd);
            }
        }
        prediction
    }

    /// The standardised posterior at points of the unit box. Under a transformation the expected output depends on the
    /// noise variance too, and the doubt about that is added.
    pub(crate) fn latent_prediction(&self, unit: &Points) -> Prediction {
        let mut prediction = self.posterior().predict(unit);
        if let Some(adaptation) = self.adaptation().filter(|adaptation| !adaptation.noise_law.is_empty()) {
            let noise = self.posterior().noises(unit);
            // A model of the noise learns each place's variance from a part of the runs.
            let runs = adaptation.latent.count() as f64 / if adaptation.noise.is_some() { 4.0 } else { 1.0 };
            for ((mean, variance), noise) in prediction.mean.iter().zip(&mut prediction.variance).zip(noise) {
                let shift = 0.5
                    * noise
                    * self.output_scale()
                    * adaptation.features.warp.curvature(self.latent(*mean));
                *variance += 2.0 * shift * shift / runs;
            }
        }
        prediction
    }

    fn estimate_and_sd(&self, mean: f64, variance: f64) -> (f64, f64) {
        let sd = variance.sqrt();
        match self.features().warp {
            Warp::None => (self.output(mean), sd * self.output_scale()),
            warp => {
                let centre = if warp == Warp::Probit { mean / (1.0 + variance).sqrt() } else { mean };
                (self.output(centre), 0.5 * (self.output(mean + sd) - self.output(mean - sd)))
            }
        }
    }

    /// The expected output and a new run at each point, in the user's units.
    pub(crate) fn forecast(&self, points: &Points) -> Vec<Forecast> {
        let unit = self.bounds().points_to_unit(points);
        let prediction = self.latent_prediction(&unit);
        let noises = self.posterior().noises(&unit);
        let warp = self.features().warp;
        let mut forecasts = Vec::new();
        for ((&latent, &variance), noise) in prediction.mean.iter().zip(&prediction.variance).zip(noises) {
            let (mean, _) = self.estimate_and_sd(latent, variance);
            let run_interval = if warp == Warp::Probit {
                [mean > self.between_ends(0.975), mean >= self.between_ends(0.025)]
                    .map(|is_high| self.between_ends(f64::from(is_high)))
            } else {
                let centre = latent - self.posterior().noise_shift(latent, noise);
                [-Z_95, Z_95].map(|z| warp.output(self.latent(centre + z * (variance + noise).sqrt())))
            };
            let interval = [-Z_95, Z_95].map(|z| self.output(latent + z * variance.sqrt()));
            forecasts.push(Forecast { mean, interval, run_interval });
        }
        forecasts
    }
}
