//! A 95% interval for the expected output at the recommended point.
//!
//! The posterior's own interval there is too narrow. The hyperparameters are not known, and neither is the function's
//! smoothness: a smooth kernel rounds off the tip of a sharp optimum. So the interval is stretched to hold those of other
//! models, each narrowed by how much less likely it is, as in a profile likelihood. And the point was selected for
//! looking good, which favours points where the model errs on the good side, so the bad side gets a further margin.

use crate::gp::{Family, Fit, Kernel, Model, Observations, Settings};
use crate::math::Points;
use crate::math::normal::Z_95;

/// With more sites than this, the hyperparameters are known well enough, and other models take long to fit.
const MAX_REFITTED_SITES: usize = 300;
/// The margin for selection, in posterior standard deviations.
const SELECTION_MARGIN: f64 = 0.3;

/// `unit` is the point in the unit box, and `sign` turns an output into a cost.
pub(super) fn selected_interval(
    model: &Model,
    settings: &Settings,
    data: &Observations,
    unit: &[f64],
    sign: f64,
) -> [f64; 2] {
    let mut others = Vec::new();
    if data.sites().len() <= MAX_REFITTED_SITES {
        let quick = settings.quick();
        if crate::knob("LAP", 1.0) > 0.0 && settings.fit == Fit::Map {
            others.extend(model.refit(&Settings { fit: Fit::Laplace, ..quick.clone() }, data, true));
        }
        for family in [Family::Matern32, Family::Matern12] {
            let rougher = Settings { kernel: Kernel { family, product: false }, ..quick.clone() };
            others.extend(model.refit(&rougher, data, false));
        }
    }
    if crate::knob("A", 0.0) > 0.0 {
        println!(
            "{:?}",
            others
                .iter()
                .chain([model])
                .map(|m| {
                    let p = m.latent_prediction(&Points::single(unit));
                    vec![
                        m.log_likelihood() - model.log_likelihood(),
                        m.output(p.mean[0]),
                        p.sd()[0] * m.slope(p.mean[0]),
                    ]
                })
                .collect::<Vec<_>>()
        );
    }
    let mut interval = [f64::INFINITY, f64::NEG_INFINITY];
    for other in others.iter().chain([model]) {
        let handicap = crate::knob("ROUGH", 1.0) * (model.log_likelihood() - other.log_likelihood()).max(0.0);
        if handicap > Z_95 * Z_95 {
            continue;
        }
        let reach = (Z_95 * Z_95 - handicap).sqrt();
        let prediction = other.latent_prediction(&Points::single(unit));
        let (mean, sd) = (prediction.mean[0], prediction.sd()[0]);
        let is_same_kernel = other.family() == model.family();
        for z in [
            -reach - crate::knob("GOOD", 0.0),
            if is_same_kernel {
                reach + crate::knob("BAD", SELECTION_MARGIN)
            } else {
                crate::knob("RB", 1.0) * reach
            },
        ] {
            let end = other.output(mean + sign * z * sd);
            interval = [interval[0].min(end), interval[1].max(end)];
        }
    }
    interval
}
