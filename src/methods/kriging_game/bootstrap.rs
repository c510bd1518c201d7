//! Corrects the kriging variance for the error in the hyperparameters, by a parametric bootstrap.

use super::{Payoff, Settings};
use crate::Result;
use crate::gp::{Covariance, Observations, PriorPath};
use crate::math::{Points, Stream, design};

const PROBES: usize = 64;

/// Draws functions from the fitted model, runs the design on each and fits again. Returns the real
/// squared error at other points, over the one that the refits claim.
pub(super) fn variance_factor(
    payoff: &Payoff,
    data: &Observations,
    settings: &Settings,
    stream: &Stream,
) -> Result<f64> {
    let (model, bounds, found) = (&payoff.model, payoff.model.bounds(), payoff.model.hyperparameters());
    let scales: Vec<f64> = found.length_scales.iter().copied().cycle().take(bounds.dimension()).collect();
    let covariance = Covariance::new(settings.model.kernel, &scales, found.signal_variance);
    let unit = model.output_scale() * model.output_scale();
    let noise: Vec<f64> = model
        .posterior()
        .sites()
        .rows()
        .map(|site| (unit * model.posterior().noise_near(site)).sqrt())
        .collect();
    let (mut real, mut claimed) = (0.0, 0.0);
    for mut stream in (0..settings.bootstrap).map(|index| stream.at(index)) {
        // A fit is blind to any trend that it estimates, so the draw needs none.
        let path = PriorPath::new(&covariance, &mut stream);
        let probes = design::latin_hypercube(PROBES, bounds.dimension(), &mut stream);
        let probes =
            Points::from_rows(bounds.dimension(), probes.rows().map(|probe| bounds.from_unit(probe)));
        let at_sites = path.at(data.sites());
        let drawn = data.map(|site, _| at_sites[site] + noise[site] * stream.normal());
        let prediction = Payoff::fit(settings, bounds, &drawn, 1.0)?.predict(&probes);
        real += path
            .at(&probes)
            .iter()
            .zip(&prediction.mean)
            .map(|(truth, mean)| (truth - mean) * (truth - mean))
            .sum::<f64>();
        claimed += prediction.variance.iter().sum::<f64>();
    }
    Ok(if claimed > 0.0 { real / claimed } else { 1.0 })
}
