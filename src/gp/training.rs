//! Observations made ready for fitting: sites in the unit box, outputs standardised, repeats summarised.

use super::observations::mean_and_squares;
use super::trend::{self, Term};
use super::{Kernel, Observations, Settings, Trend};
use crate::math::elementary::ln;
use crate::math::{Bounds, Points};

/// The hyperparameters on the inner scale.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Theta {
    /// One for each input, as a share of its range.
    pub length_scales: Vec<f64>,
    pub signal: f64,
    pub noise: f64,
}

#[derive(Debug)]
pub(super) struct Training {
    pub kernel: Kernel,
    pub bounds: Bounds,
    /// An output in the user's units is `centre` + `scale` × its inner value.
    pub centre: f64,
    pub scale: f64,
    pub sites: Points,
    pub means: Vec<f64>,
    pub noise: Vec<SiteNoise>,
    pub scatter: Scatter,
    pub terms: Vec<Term>,
    /// The value of each term at each site.
    pub basis: Vec<Vec<f64>>,
    pub dropped_terms: usize,
    /// The mean and the precision of the prior on the constant term. A flat prior has precision zero.
    pub constant_prior: (f64, f64),
}

/// The variance of a site's mean is `known` + `share` × the shared noise variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteNoise {
    pub known: f64,
    pub share: f64,
    pub runs: usize,
}

/// The runs' scatter about their sites' means. With it, the means give the likelihood of all the runs.
#[derive(Debug, Default)]
pub(super) struct Scatter {
    /// Runs less sites, and their sum of squares, where the noise is shared.
    pub freedom: f64,
    pub squares: f64,
    /// The part of the log-likelihood that no hyperparameter changes, in the user's units.
    pub constant: f64,
    /// Whether runs that are declared exact differ.
    pub exact_runs_differ: bool,
}

impl Training {
    pub fn new(settings: &Settings, bounds: &Bounds, data: &Observations) -> Self {
        let (centre, scale) = output_units(settings.trend, data);
        let sites = bounds.points_to_unit(data.sites());
        let (mut means, mut noise, mut scatter) = (Vec::new(), Vec::new(), Scatter::default());
        for summary in (0..sites.len()).map(|site| data.summary(site)) {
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
                noise.push(SiteNoise { known: 0.0, share: 1.0 / runs as f64, runs });
                scatter.freedom += (runs - 1) as f64;
                scatter.squares += summary.squares / (scale * scale);
                scatter.constant -= 0.5 * ln(runs as f64);
            }
        }
        scatter.constant -= (sites.len() as f64 + scatter.freedom) * ln(scale);

        let wanted = settings.trend.terms(bounds.dimension());
        let prior = settings.priors.mean.filter(|_| !wanted.is_empty());
        let mut terms = trend::identifiable(&wanted, &sites);
        if terms.is_empty() && prior.is_some() {
            terms.push(wanted[0]);
        }
        let constant_prior =
            prior.map_or((0.0, 0.0), |p| ((p.mean - centre) / scale, (scale / p.sd) * (scale / p.sd)));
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
