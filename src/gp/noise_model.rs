//! A second Gaussian process, for the logarithm of the noise variance.
//!
//! It is fitted by Fisher scoring. The slope and the information of the likelihood at each site's log variance give a
//! noisy observation of it. A site with repeats says much, and a single run a little, so no repeats are needed.

use super::held_out::HeldOut;
use super::model::Start;
use super::options::Features;
use super::warp::Warp;
use super::{Block, Estimate, Model, Observations, Prior, Priors, ScaledPrior, Settings};
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::math::{Bounds, Points};

/// No site's variance is further from the typical one than this, in logarithms.
const MAX_LOG_RATIO: f64 = 8.0;
/// If many runs have one output, no variance is further below than this. Some equal runs do not show that there is no noise.
const MAX_LOG_DIP_AT_ATOM: f64 = 1.5;
/// A squared error counts as at most this many times its variance, so that one run does not make a peak.
const MAX_SQUARED_ERROR: f64 = 9.0;

/// All that is needed to rebuild a model of the noise.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NoiseFit {
    data: Observations,
    estimate: Estimate,
    max_log_dip: f64,
}

/// How the noise variance varies, relative to its geometric mean over the sites.
#[derive(Clone, Debug)]
pub(super) struct NoiseModel {
    model: Model,
    centre: f64,
    max_log_dip: f64,
}

fn settings() -> Settings {
    let signal_variance = Some(Prior::Normal { median: 1.5, log_sd: 1.2 });
    Settings {
        scaled_prior: ScaledPrior { share: 0.5, log_sd: 0.7 },
        priors: Priors { signal_variance, ..Priors::default() },
        restarts: 0,
        ..Settings::default()
    }
}

impl NoiseFit {
    /// One step of Fisher scoring from the held-out runs of a model. `sites` are in the user's units.
    pub fn step(
        bounds: &Bounds,
        sites: &Points,
        held_out: &[HeldOut],
        previous: Option<&Self>,
        refits: bool,
        has_atom: bool,
    ) -> Result<(Self, NoiseModel)> {
        let mut data = Observations::new(sites.dimension()).in_units(0.0, 1.0);
        for runs in held_out.chunk_by(|a, b| a.site == b.site) {
            let mut slope = 0.0;
            let mut shares = 0.0;
            let mut count = 0.0;
            for run in runs.iter().filter(|run| !run.is_wild) {
                let share = run.noise / (run.noise + run.uncertainty);
                slope += 0.5 * share * ((run.z() * run.z()).min(MAX_SQUARED_ERROR) - 1.0);
                shares += share;
                count += 1.0;
            }
            // The scatter of m runs has m − 1 degrees of freedom, and the rest of the shares belongs to their mean.
            let scatter: f64 = f64::max(count - 1.0, 0.0);
            let of_mean = shares - scatter;
            let information = (0.5 * (scatter + of_mean * of_mean)).max(0.05 * shares).max(1e-6);
            data.add_with_variance(
                sites.row(runs[0].site),
                ln(runs[0].noise) + slope / information,
                1.0 / information,
            );
        }
        let start = match previous {
            Some(previous) if refits => Start::Warm(&previous.estimate),
            Some(previous) => Start::Held(&previous.estimate),
            None => Start::Cold,
        };
        let model = Model::fit_latent(&settings(), bounds, &data, Features::default(), start)?;
        let max_log_dip = if has_atom { MAX_LOG_DIP_AT_ATOM } else { MAX_LOG_RATIO };
        Ok((
            Self { data, estimate: model.estimate().clone(), max_log_dip },
            NoiseModel::new(model, max_log_dip),
        ))
    }

    pub fn rebuild(&self, bounds: &Bounds) -> Result<NoiseModel> {
        Model::rebuild(&settings(), bounds, &self.data, &self.estimate)
            .map(|model| NoiseModel::new(model, self.max_log_dip))
    }
}

impl NoiseModel {
    fn new(model: Model, max_log_dip: f64) -> Self {
        let at_sites = model.posterior().mean(model.posterior().sites());
        Self { centre: at_sites.iter().sum::<f64>() / at_sites.len() as f64, model, max_log_dip }
    }

    fn ratio(&self, log_variance: f64) -> f64 {
        exp((log_variance - self.centre).clamp(-self.max_log_dip, MAX_LOG_RATIO))
    }

    /// The relative variance at each point of the unit box.
    pub fn ratios(&self, points: &Points) -> Vec<f64> {
        self.model.posterior().mean(points).into_iter().map(|value| self.ratio(value)).collect()
    }

    /// The same at every combination of a row from each block.
    pub fn ratios_on_product(&self, blocks: &[Block]) -> Vec<f64> {
        self.model.posterior().mean_on_product(blocks).into_iter().map(|value| self.ratio(value)).collect()
    }

    /// The variance at each site, as the other sites predict it.
    pub fn held_out_variances(&self) -> Vec<f64> {
        self.model.cavities().into_iter().map(|(value, _)| exp(self.centre) * self.ratio(value)).collect()
    }
}

/// Under a transformation, louder noise moves the expected output. This adds that to the latent function, so that it
/// ranks points as the expected output does.
#[derive(Clone, Debug)]
pub(super) struct NoiseShift {
    pub warp: Warp,
    /// The units of the standardised latent values, and the typical noise variance in them.
    pub centre: f64,
    pub scale: f64,
    pub noise: f64,
}

impl NoiseShift {
    /// The shift of a standardised value, where the noise variance is `ratio` times the typical one.
    pub fn at(&self, value: f64, ratio: f64) -> f64 {
        0.5 * self.noise * (ratio - 1.0) * self.scale * self.warp.curvature(self.centre + self.scale * value)
    }
}
