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
use crate::math::{Bounds, Points, Stream, arg_min};

/// No site's variance is further from the typical one than this, in logarithms.
const MAX_LOG_RATIO: f64 = 8.0;
/// If many runs have one output, no variance is further below than this. Some equal runs do not show that there is no noise.
const MAX_LOG_DIP_AT_ATOM: f64 = 1.5;
/// A squared error counts as at most this many times its variance, so that one run does not make a peak.
const MAX_SQUARED_ERROR: f64 = 9.0;
/// In a staged fit, more sites than this are pooled at half as many. One run says little of a variance, and a second
/// factor of all the sites would double the time and the memory.
pub(super) const MAX_UNPOOLED: usize = 1000;

/// All that is needed to rebuild a model of the noise.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NoiseFit {
    data: Observations,
    /// For each of the model's sites, the site of `data` that stands for it.
    pools: Vec<usize>,
    estimate: Estimate,
    max_log_dip: f64,
}

/// How the noise variance varies, relative to its geometric mean over the sites.
#[derive(Clone, Debug)]
pub(super) struct NoiseModel {
    model: Model,
    pools: Vec<usize>,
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
        is_staged: bool,
    ) -> Result<(Self, NoiseModel)> {
        let (centres, pools) = pool(bounds, sites, is_staged);
        // For each pool, the mean of its sites' observations by their information, and the sum of that.
        let mut pooled = vec![(0.0, 0.0); centres.len()];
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
            let (mean, total) = &mut pooled[pools[runs[0].site]];
            *total += information;
            *mean += (ln(runs[0].noise) + slope / information - *mean) * (information / *total);
        }
        let mut data = Observations::new(sites.dimension()).in_units(0.0, 1.0);
        for (centre, (mean, information)) in centres.into_iter().zip(pooled) {
            data.add_with_variance(sites.row(centre), mean, 1.0 / information);
        }
        let start = match previous {
            Some(previous) if refits => Start::Warm(&previous.estimate),
            Some(previous) => Start::Held(&previous.estimate),
            None => Start::Cold,
        };
        let model = Model::fit_latent(&settings(), bounds, &data, Features::default(), start, is_staged)?;
        let max_log_dip = if has_atom { MAX_LOG_DIP_AT_ATOM } else { MAX_LOG_RATIO };
        let fit = Self { data, pools, estimate: model.estimate().clone(), max_log_dip };
        let model = NoiseModel::new(model, &fit);
        Ok((fit, model))
    }

    pub fn rebuild(&self, bounds: &Bounds) -> Result<NoiseModel> {
        Model::rebuild(&settings(), bounds, &self.data, &self.estimate)
            .map(|model| NoiseModel::new(model, self))
    }
}

/// The sites at which the others are pooled, and for each site the index of the nearest of them.
fn pool(bounds: &Bounds, sites: &Points, is_staged: bool) -> (Vec<usize>, Vec<usize>) {
    if !is_staged || sites.len() <= MAX_UNPOOLED {
        return ((0..sites.len()).collect(), (0..sites.len()).collect());
    }
    let mut centres = Stream::new(0, "pools").permutation(sites.len());
    centres.truncate(MAX_UNPOOLED / 2);
    let places = Points::from_rows(sites.dimension(), centres.iter().map(|&centre| sites.row(centre)));
    let nearest = |site: usize| {
        let own = centres.iter().position(|&centre| centre == site);
        own.or_else(|| arg_min(bounds.unit_squared_distances(&places, sites.row(site)))).unwrap_or(0)
    };
    let pools = (0..sites.len()).map(nearest).collect();
    (centres, pools)
}

impl NoiseModel {
    fn new(model: Model, fit: &NoiseFit) -> Self {
        let at_sites = model.posterior().mean(model.posterior().sites());
        let centre = fit.pools.iter().map(|&pool| at_sites[pool]).sum::<f64>() / fit.pools.len() as f64;
        Self { centre, model, pools: fit.pools.clone(), max_log_dip: fit.max_log_dip }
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
        let cavities = self.model.cavities();
        self.pools.iter().map(|&pool| exp(self.centre) * self.ratio(cavities[pool].0)).collect()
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
