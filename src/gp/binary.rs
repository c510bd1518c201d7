//! Outputs of two values, such as 0 and 1: Gaussian-process classification with a probit link, by expectation propagation.
//!
//! Each site's runs are replaced by one normal observation of the latent function. It is the one that gives the site
//! the same posterior mean and variance as its runs do, given the other sites.

use super::adaptation::Adaptation;
use super::model::Start;
use super::options::{Features, Options, Switch};
use super::warp::Warp;
use super::{Estimate, MeanPrior, Model, Observations, Prior, Priors, Settings};
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::math::progress::Task;
use crate::math::{Bounds, extent, linspace, normal};

const SWEEPS: usize = 10;
/// The share of each update that is taken. All sites move at once, and would overshoot.
const DAMPING: f64 = 0.7;
const LEAST_PRECISION: f64 = 1e-3;

/// With fewer runs than this, two values other than 0 and 1 may be chance.
const LEAST_RUNS: usize = 6;

/// The least and the greatest output, which stand for 0 and 1.
fn ends(data: &Observations) -> (f64, f64) {
    extent(data.all().map(|(_, y)| y)).unwrap_or_default()
}

/// Whether the outputs are 0 and 1, or under noise any two values.
pub(super) fn is_binary(data: &Observations, settings: &Settings) -> bool {
    let (low, high) = ends(data);
    let may_be_coded = data.count() >= LEAST_RUNS && settings.noise_variance.is_none();
    low < high
        && (may_be_coded || (low, high) == (0.0, 1.0))
        && data.all().all(|(_, y)| y == low || y == high)
}

/// The user's priors, with those that suit a probit's scale.
pub(super) fn priors(priors: Priors) -> Priors {
    let signal_variance = Some(Prior::Normal { median: 0.8, log_sd: 1.0 });
    Priors { signal_variance, mean: Some(MeanPrior { mean: 0.0, sd: 1.5 }), ..priors }
}

/// The numbers of ones and of zeros at each site.
fn counts(data: &Observations) -> Vec<(f64, f64)> {
    let (_, one) = ends(data);
    let count =
        |site: usize, is_one: bool| data.outputs(site).filter(|&y| (y == one) == is_one).count() as f64;
    (0..data.sites().len()).map(|site| (count(site, true), count(site, false))).collect()
}

fn log_likelihood((ones, zeros): (f64, f64), z: f64) -> f64 {
    ones * normal::log_cdf(z) + zeros * normal::log_cdf(-z)
}

/// A normal observation in natural parameters: its precision, and that times its value.
#[derive(Clone, Copy)]
struct Site {
    precision: f64,
    shift: f64,
}

/// It is kept apart, so that only such outputs download it.
#[inline(never)]
pub(super) fn fit(
    settings: &Settings,
    bounds: &Bounds,
    data: &Observations,
    options: Options,
    previous: Option<&Estimate>,
) -> Result<Model> {
    let (task, is_sparse) = (Task::begin("Fitting the model"), options.sparse == Switch::On);
    task.item(0, SWEEPS + 1);
    let features = Features { warp: Warp::Probit, is_sparse, ..Features::default() };
    let quick = settings.quick();
    let counts = counts(data);
    let mut sites = Vec::new();
    for &(ones, zeros) in &counts {
        let share = (ones + 0.5) / (ones + zeros + 1.0);
        let z = normal::quantile(share);
        let precision = (ones + zeros) * normal::pdf(z) * normal::pdf(z) / (share * (1.0 - share));
        sites.push(Site { precision, shift: precision * z });
    }
    let latent = |sites: &[Site]| {
        let mut latent = Observations::new(bounds.dimension()).in_units(0.0, 1.0);
        for (x, site) in data.sites().rows().zip(sites) {
            latent.add_with_variance(x, site.shift / site.precision, 1.0 / site.precision);
        }
        latent
    };
    let mut model = Model::fit_latent(
        &quick,
        bounds,
        &latent(&sites),
        features,
        previous.map_or(Start::Typical, Start::Held),
        options.is_staged,
    )?;
    for sweep in 1..=SWEEPS {
        task.item(sweep, SWEEPS + 1);
        for ((site, cavity), &counts) in sites.iter_mut().zip(model.cavities()).zip(&counts) {
            *site = updated(*site, cavity, counts);
        }
        let start = if sweep % 3 == 1 && sweep > 1 { Start::Warm } else { Start::Held }(model.estimate());
        let settings = if sweep == SWEEPS { settings } else { &quick };
        model = Model::fit_latent(settings, bounds, &latent(&sites), features, start, options.is_staged)?;
    }
    let at_sites = model.posterior().mean(model.posterior().sites());
    let of_runs: f64 = counts.iter().zip(at_sites).map(|(&counts, z)| log_likelihood(counts, z)).sum();
    let adaptation = Adaptation {
        features,
        latent: latent(&sites),
        ends: ends(data),
        likelihood_offset: of_runs - model.log_likelihood(),
        ..Adaptation::default()
    };
    Ok(model.adapted(adaptation, None))
}

/// Matches the moments of the cavity distribution times the site's likelihood, by quadrature around their last values.
fn updated(site: Site, (cavity_mean, cavity_variance): (f64, f64), counts: (f64, f64)) -> Site {
    let last_variance = 1.0 / (1.0 / cavity_variance + site.precision);
    let last_mean = last_variance * (cavity_mean / cavity_variance + site.shift);
    let steps = linspace(-6.0 * last_variance.sqrt(), 6.0 * last_variance.sqrt(), 25);
    let log_weight = |step: &f64| {
        let gap = last_mean + step - cavity_mean;
        log_likelihood(counts, last_mean + step) - 0.5 * gap * gap / cavity_variance
    };
    let log_weights: Vec<f64> = steps.iter().map(log_weight).collect();
    let peak = log_weights.iter().copied().fold(f64::MIN, f64::max);
    let [mut total, mut first, mut second] = [0.0; 3];
    for (step, log_weight) in steps.iter().zip(log_weights) {
        let weight = exp(log_weight - peak);
        total += weight;
        first += weight * step;
        second += weight * step * step;
    }
    let variance = (second / total - first * first / (total * total)).max(0.1 * last_variance);
    let precision = (1.0 / variance - 1.0 / cavity_variance).max(LEAST_PRECISION);
    let shift =
        (last_mean + first / total) * (precision + 1.0 / cavity_variance) - cavity_mean / cavity_variance;
    Site {
        precision: site.precision + DAMPING * (precision - site.precision),
        shift: site.shift + DAMPING * (shift - site.shift),
    }
}

/// How much better than their overall rate a probit model predicts held-out runs, in log-probability.
pub(super) fn gain_over_constant(model: &Model, data: &Observations) -> f64 {
    let counts = counts(data);
    let all_ones: f64 = counts.iter().map(|(ones, _)| ones).sum();
    let all_zeros = data.count() as f64 - all_ones;
    let mut gain = 0.0;
    for (site, (mean, variance)) in model.cavities().into_iter().enumerate() {
        let (ones, zeros) = counts[site];
        let z = mean / (1.0 + variance).sqrt();
        // The other sites count as this many runs, beside the other runs of this site.
        let weight = 1.0 + 1.5 / variance;
        for (count, same, probability) in
            [(ones, all_ones, normal::cdf(z)), (zeros, all_zeros, normal::cdf(-z))]
        {
            if count > 0.0 {
                let predicted = (weight * probability + count - 1.0) / (weight + ones + zeros - 1.0);
                gain += count * ln(predicted.max(1e-9) * data.count() as f64 / (same - 0.5));
            }
        }
    }
    gain
}
