//! A 95% interval for the expected output at the recommended point.
//!
//! The posterior's own interval there is too narrow, for three reasons, and is stretched for each:
//! - The hyperparameters are not known, so it holds the interval of their Laplace approximation.
//! - The point was selected for looking good, which favours errors on the good side. So the bad side gets a margin.
//! - A smooth kernel rounds off the tip of a sharp optimum. So the good side follows rougher kernels.
//!
//! The constants were chosen on the problems of `benches/noisy/tuning.json`.

use crate::gp::{Family, Fit, Kernel, Model, Observations, Settings};
use crate::math::Points;
use crate::math::normal::Z_95;

/// With more sites than this, the hyperparameters are known well enough, and other models take long to fit.
const MAX_REFITTED_SITES: usize = 300;
/// The margin for selection, in posterior standard deviations.
const SELECTION_MARGIN: f64 = 0.3;
/// Matérn 3/2 goes about a third of the way to a sharp tip. So its step from the estimate is taken this many times, and
/// then this many of its standard deviations.
const TIP: (f64, f64) = (3.0, 1.3);
/// A rough model's standard deviation counts as at most this many times the fitted model's.
const MAX_SD_RATIO: f64 = 3.0;

/// `unit` is the point in the unit box, and `sign` turns an output into a cost.
pub(super) fn selected_interval(
    model: &Model,
    settings: &Settings,
    data: &Observations,
    unit: &[f64],
    sign: f64,
) -> [f64; 2] {
    // Refitted models share the standardised scale, on which this gives the cost and its standard deviation.
    let estimate = |model: &Model| {
        let prediction = model.latent_prediction(&Points::single(unit));
        (sign * prediction.mean[0], prediction.sd()[0])
    };
    let own = estimate(model);
    let (own_cost, own_sd) = own;
    let refit = |settings: Settings, keeps_kernel: bool| {
        (data.sites().len() <= MAX_REFITTED_SITES)
            .then(|| model.refit(&settings, data, keeps_kernel).ok())
            .flatten()
    };
    let rougher =
        |family| refit(Settings { kernel: Kernel { family, product: false }, ..settings.quick() }, false);

    let laplace = (settings.fit == Fit::Map)
        .then(|| refit(Settings { fit: Fit::Laplace, ..settings.quick() }, true))
        .flatten();
    let (mut good, mut bad) = (own_cost, own_cost);
    for (cost, sd) in laplace.iter().map(estimate).chain([own]) {
        good = good.min(cost - Z_95 * sd);
        bad = bad.max(cost + (Z_95 + SELECTION_MARGIN) * sd);
    }
    if let Some((cost, sd)) = rougher(Family::Matern32).as_ref().map(estimate) {
        let step = (cost - own_cost).max(-MAX_SD_RATIO * own_sd);
        good = good.min(own_cost + TIP.0 * step - TIP.1 * sd.min(MAX_SD_RATIO * own_sd));
    }
    // The roughest model's interval is narrowed by how much less likely that model is, as in a profile likelihood.
    if let Some(roughest) = rougher(Family::Matern12) {
        let reach = Z_95 * Z_95 - (model.log_likelihood() - roughest.log_likelihood()).max(0.0);
        let (cost, sd) = estimate(&roughest);
        if reach > 0.0 {
            good = good.min(cost - reach.sqrt() * sd.min(MAX_SD_RATIO * own_sd));
        }
    }
    let [good, bad] = [good, bad].map(|cost| model.output(sign * cost));
    [good.min(bad), good.max(bad)]
}
