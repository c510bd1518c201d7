//! Observations made ready for fitting: sites in the unit box, outputs standardised, repeats summarised.

use super::observations::mean_and_squares;
use super::trend::{self, Term};
use super::{Kernel, Observations, Settings, Trend};
use crate::math::elementary::ln;
use crate::math::normal::LN_TAU;
use crate::math::{Bounds, Points, Scale};

/// The standardised noise variance of a site that has no runs.
const EMPTY_SITE_NOISE: f64 = 1e7;

/// The hyperparameters Θ, on the standardised scale.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Theta {
    /// One for each input, as a share of its range.
    pub length_scales: Vec<f64>,
    /// The signal variance.
    pub signal: f64,
    /// The shared noise variance of one run.
    pub noise: f64,
}

/// The data of a fit. It does not depend on the hyperparameters.
#[derive(Debug)]
pub(super) struct Training {
    pub kernel: Kernel,
    pub bounds: Bounds,
    /// An output in the user's units is `centre` + `scale` × its standardised value.
    pub centre: f64,
    pub scale: f64,
    pub sites: Points,
    /// Each site's mean output.
    pub means: Vec<f64>,
    pub noise: Vec<SiteNoise>,
    pub scatter: Scatter,
    pub terms: Vec<Term>,
    /// The value of each term at each site.
    pub basis: Vec<Vec<f64>>,
    /// How many terms of the trend the sites cannot determine.
    pub dropped_terms: usize,

    pub constant_prior: ConstantPrior,
}

/// A normal prior on the trend's constant term. A flat prior has precision zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ConstantPrior {
    pub mean: f64,
    pub precision: f64,
}

/// The variance of a site's mean is `known` + `share` × the shared noise variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteNoise {
    pub known: f64,
    pub share: f64,
    pub runs: usize,
}

/// The runs' scatter about their sites' means. With it, the means give the likelihood of all the runs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scatter {
    /// The number of runs less the number of sites, over the sites whose noise variance is the shared one.
    pub degrees_of_freedom: f64,
    /// The squared deviations of those sites' runs from their means, summed.
    pub squares: f64,
    /// The part of the log-likelihood that no hyperparameter changes, in the user's units.
    pub constant: f64,
    /// Whether runs that are declared exact differ.
    pub exact_runs_differ: bool,
}

impl Training {
    pub fn new(settings: &Settings, bounds: &Bounds, data: &Observations) -> Self {
        let (centre, scale) = data.units.unwrap_or_else(|| output_units(settings.trend, data));
        let sites = bounds.points_to_unit(data.sites());
        let mut means = Vec::new();
        let mut noise = Vec::new();
        let mut scatter = Scatter::default();
        for site in 0..sites.len() {
            if data.outputs(site).next().is_none() {
                // All its runs were wild. It keeps its place, with so much noise that it has no effect.
                means.push(0.0);
                noise.push(SiteNoise { known: EMPTY_SITE_NOISE, share: 0.0, runs: 0 });
                scatter.constant += 0.5 * (LN_TAU + ln(EMPTY_SITE_NOISE)) + ln(scale);
                continue;
            }
            let summary = data.summary(site);
            let runs = summary.count;
            means.push((summary.mean - centre) / scale);
            if let Some(variance) = summary.known_variance {
                noise.push(SiteNoise { known: variance / (scale * scale), share: 0.0, runs });
                scatter.constant += summary.known_scatter;
                scatter.exact_runs_differ |= summary.squares > 0.0;
            } else if settings.noise_variance == Some(0.0) {
                noise.push(SiteNoise { known: 0.0, share: 1.0 / runs as f64, runs });
                scatter.exact_runs_differ |= summary.squares > 0.0;
            } else {
                let ratio = data.noise_ratio(site);
                noise.push(SiteNoise { known: 0.0, share: ratio / runs as f64, runs });
                scatter.degrees_of_freedom += (runs - 1) as f64;
                scatter.squares += summary.squares / (scale * scale * ratio);
                scatter.constant -= 0.5 * (ln(runs as f64) + (runs - 1) as f64 * ln(ratio));
            }
        }
        scatter.constant -= (sites.len() as f64 + scatter.degrees_of_freedom) * ln(scale);

        let mut wanted = settings.trend.terms(bounds.dimension());
        // A slope over categories would give them an order.
        wanted.retain(|term| term.axes().all(|axis| !matches!(bounds.scales()[axis], Scale::Categories(_))));
        let prior = settings.priors.mean.filter(|_| !wanted.is_empty());
        let mut terms = trend::identifiable(&wanted, &sites);
        if terms.is_empty() && prior.is_some() {
            terms.push(wanted[0]);
        }
        let constant_prior = prior.map_or(ConstantPrior::default(), |prior| ConstantPrior {
            mean: (prior.mean - centre) / scale,
            precision: (scale / prior.sd) * (scale / prior.sd),
        });
        Self {
            kernel: settings.kernel,
            bounds: bounds.clone(),
            basis: terms.iter().map(|term| term.at_all(&sites)).collect(),
            dropped_terms: wanted.len() - terms.len(),
            centre,
            scale,
            sites,
            means,
            noise,
            scatter,
            terms,
            constant_prior,
        }
    }

    /// The same data at some sites only, on the same scale. The runs' scatter costs nothing, so all of it is kept.
    pub fn on_sites(&self, chosen: &[usize]) -> Self {
        let sites =
            Points::from_rows(self.sites.dimension(), chosen.iter().map(|&site| self.sites.row(site)));
        let terms = trend::identifiable(&self.terms, &sites);
        Self {
            bounds: self.bounds.clone(),
            means: chosen.iter().map(|&site| self.means[site]).collect(),
            noise: chosen.iter().map(|&site| self.noise[site]).collect(),
            basis: terms.iter().map(|term| term.at_all(&sites)).collect(),
            sites,
            terms,
            ..*self
        }
    }

    /// Whether the shared noise variance plays a part. It does not if every site has its own.
    pub fn shares_noise(&self) -> bool {
        self.noise.is_empty() || self.noise.iter().any(|noise| noise.share > 0.0)
    }
}

/// The centre and the spread of the outputs. A zero trend fixes the centre at zero.
fn output_units(trend: Trend, data: &Observations) -> (f64, f64) {
    let (mean, squares) = mean_and_squares(data.all().map(|(_, y)| y));
    let centre = if trend == Trend::Zero { 0.0 } else { mean };
    let scale = (squares / data.count().max(1) as f64 + (mean - centre) * (mean - centre)).sqrt();
    (centre, if scale > 1e-100 { scale } else { 1.0 })
}
