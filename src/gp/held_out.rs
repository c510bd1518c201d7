//! Predicts each run from all the others, with no new fit. Models are chosen and checked by these predictions.

use super::adaptation::Adaptation;
use super::{Model, Observations};
use crate::math::elementary::{exp, ln};
use crate::math::normal::LN_TAU;
use std::f64::consts::PI;

/// The share of runs that a robust model expects to be wild.
const WILD_SHARE: f64 = 0.04;
/// Beyond this many standard deviations an error's cost grows linearly, so that one run cannot decide a comparison.
const MAX_NORMAL_ERROR: f64 = 3.0;

/// A run beside its prediction from the other runs, on the latent scale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldOut {
    pub site: usize,
    /// The output, in the user's units.
    pub y: f64,
    /// Its latent value less the prediction.
    pub error: f64,
    /// The variance of the prediction.
    pub uncertainty: f64,
    /// The run's noise variance.
    pub noise: f64,
    /// Whether the model gives it no weight.
    pub is_wild: bool,
}

impl HeldOut {
    /// The error in standard deviations.
    pub fn z(&self) -> f64 {
        self.error / (self.uncertainty + self.noise).sqrt()
    }

    /// The log-density of its latent value. A robust model gives the spread of its wild runs, which follow a Cauchy law.
    pub(super) fn log_density(&self, wild_spread: Option<f64>) -> f64 {
        let z = self.z().abs();
        let scale = -0.5 * (LN_TAU + ln(self.uncertainty + self.noise));
        let Some(spread) = wild_spread else {
            let inner = z.min(MAX_NORMAL_ERROR);
            return scale - inner * (z - 0.5 * inner);
        };
        let spread = spread.max(3.0 * (self.uncertainty + self.noise).sqrt());
        let wild = spread / (PI * (spread * spread + self.error * self.error));
        ln((1.0 - WILD_SHARE) * exp(scale - 0.5 * z * z) + WILD_SHARE * wild)
    }
}

impl Model {
    /// The mean and variance of the latent function at each site, given the other sites alone.
    pub(super) fn cavities(&self) -> Vec<(f64, f64)> {
        let mode = self.mode();
        let training = &mode.training;
        let mut cavities = Vec::new();
        for (site, left_out) in mode.leave_one_out().into_iter().enumerate() {
            let (mean, variance) = left_out.map_or((0.0, 1e4), |left_out| {
                (training.means[site] - left_out.residual, left_out.variance - mode.site_noise(site))
            });
            let variance = variance.max(mode.jitter).max(1e-14);
            cavities
                .push((training.centre + training.scale * mean, variance * training.scale * training.scale));
        }
        cavities
    }

    /// Every run of `data`, site by site. The model must have been fitted to it, and not by a probit.
    pub(crate) fn held_out(&self, data: &Observations) -> Vec<HeldOut> {
        let mode = self.mode();
        let training = &mode.training;
        let unit = training.scale * training.scale;
        let plain = Adaptation::default();
        let adaptation = self.adaptation().unwrap_or(&plain);
        let mut runs = Vec::new();
        for (site, (mean, variance)) in self.cavities().into_iter().enumerate() {
            let kept = training.noise[site].runs as f64;
            let site_mean = training.centre + training.scale * training.means[site];
            let noise = match kept > 0.0 {
                true => mode.site_noise(site) * kept,
                false => self.posterior().noise_near(training.sites.row(site)),
            };
            let noise = unit * noise.max(mode.jitter);
            for (repeat, y) in data.outputs(site).enumerate() {
                let is_wild = adaptation
                    .wild
                    .binary_search_by_key(&(site, repeat), |run| (run.site, run.repeat))
                    .is_ok();
                let z = if adaptation.features.warp.accepts(y) {
                    adaptation.features.warp.latent(y)
                } else {
                    mean
                };
                // The site's other runs update what the other sites say.
                let (others, sum) =
                    if is_wild { (kept, kept * site_mean) } else { (kept - 1.0, kept * site_mean - z) };
                let gain = variance / (noise + others * variance);
                let predicted = if others > 0.0 { mean + gain * (sum - others * mean) } else { mean };
                runs.push(HeldOut {
                    site,
                    y,
                    error: z - predicted,
                    uncertainty: gain * noise,
                    noise,
                    is_wild,
                });
            }
        }
        runs
    }
}
