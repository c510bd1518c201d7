//! Corrects the kriging variance for the error in the hyperparameters, by a parametric bootstrap.

use super::payoff::Payoff;
use super::settings::Settings;
use crate::Result;
use crate::gp::{Covariance, Kernel, Observations, Options, PriorPath};
use crate::math::progress::Task;
use crate::math::{Points, Scale, Stream, design};
use crate::problem::SearchSpace;

/// How many points measure the error of each refit.
const TEST_POINTS: usize = 64;

/// Draws functions from the fitted model, runs the design on each and fits again. Returns the refits' actual
/// squared error at test points, over the mean square error that they predict there (eq. 6).
pub(super) fn variance_factor(
    payoff: &Payoff,
    space: &SearchSpace,
    data: &Observations,
    settings: &Settings,
    stream: &Stream,
) -> Result<f64> {
    let fitted = payoff.model.hyperparameters();
    let scales: Vec<f64> = fitted.length_scales.iter().copied().cycle().take(space.dimension()).collect();
    let covariance = Covariance::new(
        Kernel { family: payoff.model.family(), ..settings.model.kernel },
        &scales,
        fitted.signal_variance,
    )
    .with_scales(space.bounds().scales().iter().copied());
    let posterior = payoff.model.posterior();
    let variance_scale = payoff.model.output_scale() * payoff.model.output_scale();
    let noise_sd: Vec<f64> =
        posterior.sites().rows().map(|site| (variance_scale * posterior.noise_near(site)).sqrt()).collect();

    let task = Task::begin("Refitting for the bootstrap");
    let mut actual = 0.0;
    let mut predicted = 0.0;
    for sample in 0..settings.bootstrap {
        task.item(sample, settings.bootstrap);
        let mut stream = stream.at(sample);
        // A fit's error does not depend on a trend that it estimates, so the function is drawn without one.
        let function = PriorPath::new(&covariance, &mut stream);
        let uniforms = design::latin_hypercube(TEST_POINTS, space.dimension(), &mut stream);
        let test_points = space.points_from_unit(&space.even_out(uniforms));
        let at_sites = function.at(&in_kernel_units(space, data.sites()));
        let runs = data.map(|site, _| at_sites[site] + noise_sd[site] * stream.normal());
        let prediction = Payoff::fit(settings, Options::default(), space, &runs, 1.0)?.predict(&test_points);
        let truth = function.at(&in_kernel_units(space, &test_points));
        let errors = truth.iter().zip(&prediction.mean).map(|(truth, mean)| truth - mean);
        actual += errors.map(|error| error * error).sum::<f64>();
        predicted += prediction.variance.iter().sum::<f64>();
    }
    // Where every point has been run without noise, both sums are rounding error.
    let negligible =
        100.0 * (settings.bootstrap * TEST_POINTS) as f64 * variance_scale * posterior.resolution();
    Ok(if predicted > negligible { actual / predicted } else { 1.0 })
}

/// Points in the units of the fitted length-scales: decades on a log scale, and the unit interval for categories.
fn in_kernel_units(space: &SearchSpace, points: &Points) -> Points {
    let bounds = space.bounds();
    let mut converted = points.clone();
    for index in 0..points.len() {
        for (input, value) in converted.row_mut(index).iter_mut().enumerate() {
            if bounds.scales()[input] != Scale::Linear {
                *value = bounds.axis_to_unit(input, *value) * bounds.width(input);
            }
        }
    }
    converted
}
