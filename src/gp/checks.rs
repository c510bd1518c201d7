//! Tests a fitted model against its own runs, each predicted from the others.

use super::held_out::HeldOut;
use super::warp::Warp;
use super::{Model, Observations, agreement, binary};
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
/// Neighbours' errors are compared from this many sites on.
const SITES_FOR_NEIGHBOURS: usize = 100;
/// With more runs than this, the loud ones' errors may add up to this many standard errors. Held-out errors partly cancel,
/// so under the right model that is over three times their usual sum.
const RUNS_FOR_BIAS: usize = 60;
const MAX_BIAS: f64 = 2.0;

/// What the held-out runs say about a model.
pub(crate) struct Check {
    /// Every run, site by site. A model of zeros and ones has none.
    pub runs: Vec<HeldOut>,
    /// Whether it predicts no better than a constant does.
    pub sees_no_signal: bool,
    /// How many runs lie outside their 95% intervals, and how many were tested, if the intervals are too narrow.
    pub too_many_misses: Option<(usize, usize)>,
    /// Whether it has uneven noise, and takes a part of the function for that.
    pub is_biased_where_loud: bool,
}

impl Model {
    /// `data` are the runs that it was fitted to.
    pub(crate) fn check_against(&self, data: &Observations) -> Check {
        let has_enough = data.count() >= LEAST_RUNS && data.sites().len() > 1;
        if self.features().warp == Warp::Probit {
            let sees_no_signal = has_enough && binary::gain_over_constant(self, data) < 0.5 * CHANCE_GAIN;
            return Check {
                runs: Vec::new(),
                sees_no_signal,
                too_many_misses: None,
                is_biased_where_loud: false,
            };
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
            is_biased_where_loud: self.features().is_by_input && is_biased_where_loud(&runs),
            runs,
        }
    }

    /// Whether it errs in the same direction at neighbouring sites.
    pub(crate) fn misses_detail(&self) -> bool {
        let sites = self.posterior().sites();
        if sites.len() < SITES_FOR_NEIGHBOURS || self.features().warp == Warp::Probit {
            return false;
        }
        let mut errors = vec![0.0; sites.len()];
        for own in self.leave_one_out() {
            errors[own.site] = own.residual / own.sd;
        }
        agreement::in_space(self.bounds(), sites, &errors)
            || agreement::along_an_input(sites, &errors).is_some()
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

/// Whether the loud runs lie to one side of their predictions. A model of uneven noise learns from its quiet runs how much the
/// function varies, so it can flatten a peak that lies among the loud ones.
pub(super) fn is_biased_where_loud(runs: &[HeldOut]) -> bool {
    let mean_noise = runs.iter().map(|run| run.noise).sum::<f64>() / runs.len() as f64;
    let (mut sum, mut variance) = (0.0, 0.0);
    for run in runs.iter().filter(|run| !run.is_wild && run.noise > mean_noise) {
        (sum, variance) = (sum + run.noise.sqrt() * run.z(), variance + run.noise);
    }
    runs.len() > RUNS_FOR_BIAS && sum.abs() > MAX_BIAS * variance.sqrt()
}
