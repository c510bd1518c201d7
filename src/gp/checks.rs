//! Tests a fitted model against its own runs, each predicted from the others.

use super::held_out::HeldOut;
use super::warp::Warp;
use super::{Model, Observations, binary};
use crate::math::arg_min;
use crate::math::elementary::ln;
use crate::math::normal::{self, Z_95};

/// With fewer runs than this, no model can be told from a constant.
const LEAST_RUNS: usize = 10;
/// This many equal runs leave the model no scale, so its intervals mean nothing.
const LEAST_EQUAL_RUNS: usize = 4;
/// A fit to pure noise seldom gains more log-density over a constant than this.
const CHANCE_GAIN: f64 = 2.0;
/// The probability with which a test of the intervals fails a model that is right.
const LEVEL: f64 = 0.002;
/// Neighbours' errors are compared from this many sites on. They agree if their mean product is this large, and is this many
/// standard errors.
const SITES_FOR_NEIGHBOURS: usize = 100;
const AGREEMENT: (f64, f64) = (0.12, 4.0);

/// What the held-out runs say about a model.
pub(crate) struct Check {
    /// Every run, site by site. A model of zeros and ones has none.
    pub runs: Vec<HeldOut>,
    /// Whether it predicts no better than a constant does.
    pub sees_no_signal: bool,
    /// How many runs lie outside their 95% intervals, and how many were tested, if the intervals are too narrow.
    pub too_many_misses: Option<(usize, usize)>,
}

impl Model {
    /// `data` are the runs that it was fitted to.
    pub(crate) fn check_against(&self, data: &Observations) -> Check {
        let has_enough = data.count() >= LEAST_RUNS && data.sites().len() > 1;
        if self.features().warp == Warp::Probit {
            let sees_no_signal = has_enough && binary::gain_over_constant(self, data) < 0.5 * CHANCE_GAIN;
            return Check { runs: Vec::new(), sees_no_signal, too_many_misses: None };
        }
        let runs = self.held_out(data);
        let kept: Vec<HeldOut> = runs.iter().copied().filter(|run| !run.is_wild).collect();
        let is_constant = runs.len() >= LEAST_EQUAL_RUNS
            && self.noise_variance() > 0.0
            && self.hyperparameters().noise_variance.is_some()
            && runs.iter().all(|run| run.y == runs[0].y);
        Check {
            sees_no_signal: is_constant || has_enough && self.gain_over_constant(&kept) < CHANCE_GAIN,
            too_many_misses: too_many_misses(&kept),
            runs,
        }
    }

    /// Whether it errs in the same direction at neighbouring sites. Under the right model, a site that pulls the prediction
    /// its way makes its neighbour's error go the other way.
    pub(crate) fn misses_detail(&self) -> bool {
        let sites = self.posterior().sites();
        if sites.len() < SITES_FOR_NEIGHBOURS || self.features().warp == Warp::Probit {
            return false;
        }
        let mut errors = vec![0.0; sites.len()];
        for own in self.leave_one_out() {
            errors[own.site] = (own.residual / own.sd).clamp(-2.5, 2.5);
        }
        let nearest = |site: usize| {
            let mut distances = self.bounds().unit_squared_distances(sites, sites.row(site));
            distances[site] = f64::INFINITY;
            arg_min(distances).unwrap_or(site)
        };
        let neighbours: Vec<usize> = (0..sites.len()).map(nearest).collect();
        let (mut sum, mut squares, mut pairs) = (0.0, 0.0, 0.0);
        for (site, &other) in neighbours.iter().enumerate() {
            if other > site || neighbours[other] != site {
                let product = errors[site] * errors[other];
                (sum, squares, pairs) = (sum + product, squares + product * product, pairs + 1.0);
            }
        }
        sum > AGREEMENT.0 * pairs && sum > AGREEMENT.1 * squares.sqrt()
    }

    /// The held-out log-density of the runs, less that under a constant with noise of the same shape.
    fn gain_over_constant(&self, runs: &[HeldOut]) -> f64 {
        let warp = self.features().warp;
        // Runs without noise are weighted equally.
        let least_noise = 1e-6 * self.output_scale() * self.output_scale();
        let weight = |run: &HeldOut| 1.0 / (run.noise + least_noise);
        let total: f64 = runs.iter().map(weight).sum();
        let mean = runs.iter().map(|run| weight(run) * warp.latent(run.y)).sum::<f64>() / total;
        let error = |run: &HeldOut| warp.latent(run.y) - mean;
        let squares: f64 = runs.iter().map(|run| weight(run) * error(run) * error(run)).sum();
        if squares <= 1e-12 * runs.len() as f64 {
            return 0.0;
        }
        let mut gain = 0.0;
        for run in runs {
            let others = (1.0 - weight(run) / total).max(1e-9);
            let noise = squares / (runs.len() as f64 - 1.0) / weight(run) / others;
            let constant = HeldOut { error: error(run) / others, uncertainty: 0.0, noise, ..*run };
            gain += run.log_density(None) - constant.log_density(None);
        }
        gain
    }
}

/// Tests the number of runs outside their 95% intervals, by Chernoff's bound on a binomial tail.
fn too_many_misses(runs: &[HeldOut]) -> Option<(usize, usize)> {
    let misses = runs.iter().filter(|run| run.z().abs() > Z_95).count();
    let count = runs.len() as f64;
    let share = misses as f64 / count;
    let inside = if share < 1.0 { (1.0 - share) * ln((1.0 - share) / 0.95) } else { 0.0 };
    let is_too_many = share > 0.1 && count * (share * ln(share / 0.05) + inside) > -ln(LEVEL);
    // Under noise, one error can be enough. Without it, a smooth function has a few large ones where it bends most.
    let limit = 1.0 - normal::quantile(0.5 * LEVEL / count);
    let is_gross = |run: &HeldOut| run.noise > run.uncertainty && run.z().abs() > limit;
    (is_too_many || runs.iter().any(is_gross)).then_some((misses, runs.len()))
}
