//! Fits the hyperparameters of many sites in stages: on subsets first, and then by a few Newton steps on all of them.
//!
//! One likelihood of n sites costs n³, and a search from several starts takes about a hundred. So that search is made on
//! a small subset, and each later stage has three times the sites and starts near its own optimum.

use super::component::Component;
use super::parameters::{Objective, Parameter, SearchVariable};
use super::{fit, newton};
use crate::math::elementary::ln;
use crate::math::progress::Task;
use crate::math::{Stream, lowest};

/// Up to this many sites, the plain search is quick enough.
pub(super) const MAX_PLAIN_SITES: usize = 320;
/// The size of the subsets on which the search is made: this many for each input, within these limits. With fewer, the
/// search switches a weak input off, and no later step finds a slope that leads back.
const SITES_PER_INPUT: usize = 40;
const FIRST_SITES: (usize, usize) = (160, 480);
/// The search for fine detail starts from length-scales of this many times the usual gap between sites.
const FINE_GAPS: f64 = 6.0;
const GROWTH: usize = 3;
/// A subset's optimum is only a start, so it is found to this much in the log-likelihood.
const SUBSET_TOLERANCE: f64 = 0.02;
/// The close sites propose a start of their own if it suits them better by this much, and by one more for each
/// hyperparameter. Chance gives about a half for each.
const CLEAR_GAIN: f64 = 8.0;

/// The best position, and the posterior there unless its covariance cannot be factored. `previous` is an earlier
/// optimum, with the number of sites that gave it. It is kept apart, so that only a large problem downloads it.
#[inline(never)]
pub(super) fn best_position(
    objective: &Objective,
    restarts: usize,
    previous: Option<(Vec<f64>, usize)>,
) -> (Vec<f64>, Option<Component>) {
    let count = objective.training.sites.len();
    let first = (SITES_PER_INPUT * objective.training.sites.dimension())
        .clamp(FIRST_SITES.0, FIRST_SITES.1)
        .min(count);
    let previous = match previous {
        Some((position, sites)) if 2 * sites >= count => return newton::climb(objective, position),
        other => other.map(|(position, _)| position),
    };
    let task = Task::begin("Fitting the model");
    let on_subsets = 0.5 * (1000.0 / count as f64).min(1.0);
    task.part(0.0, 0.4 * on_subsets);
    let order = Stream::new(0, "stages").permutation(count);
    let spread = |sites: usize| objective.on_sites(&order[..sites]);
    let mut position = fit::search(&spread(first), restarts, previous, SUBSET_TOLERANCE);
    task.part(0.4 * on_subsets, 0.7 * on_subsets);
    for sites in [count / GROWTH / GROWTH, count / GROWTH].into_iter().filter(|&sites| sites > first) {
        position = newton::climb(&spread(sites), position).0;
    }

    // Sites that are far apart take detail on a short scale for noise. Those of one neighbourhood can see it.
    task.part(0.7 * on_subsets, on_subsets);
    let close = objective.on_sites(&nearest_sites(objective, order[0]));
    let rivals = [(restarts, None), (0, Some(fine_start(&close, &position)))]
        .map(|(restarts, start)| fit::search(&close, restarts, start, SUBSET_TOLERANCE));
    let costs = rivals.each_ref().map(|rival| close.cost(rival, None));
    let best = usize::from(costs[1] < costs[0]);
    let (rival, gain) = (&rivals[best], close.cost(&position, None) - costs[best]);
    task.part(on_subsets, 1.0);
    if gain > CLEAR_GAIN + position.len() as f64
        && objective.cost(rival, None) < objective.cost(&position, None)
    {
        position = rival.clone();
    }
    newton::climb(objective, position)
}

/// A start that takes most of the noise at `position` for a function that varies from one site to the next.
fn fine_start(close: &Objective, position: &[f64]) -> Vec<f64> {
    let (sites, bounds) = (&close.training.sites, &close.training.bounds);
    let gap = |site: &[f64]| {
        let distances = sites.rows().map(|other| bounds.unit_squared_distance(site, other));
        distances.filter(|&distance| distance > 0.0).fold(1.0, f64::min).sqrt()
    };
    let usual_gap = sites.rows().map(gap).sum::<f64>() / sites.len() as f64;
    let start = |(variable, &now): (&SearchVariable, &f64)| {
        let start = match variable.parameter {
            Parameter::LengthScale(_) => now.min(ln(FINE_GAPS * usual_gap)),
            Parameter::SignalVariance => variable.typical - 1.0,
            Parameter::NoiseVariance => now - 1.5,
        };
        start.clamp(variable.bounds.0, variable.bounds.1)
    };
    close.free().zip(position).map(start).collect()
}

/// The least number of sites for a subset, as near as they come to one of them.
fn nearest_sites(objective: &Objective, centre: usize) -> Vec<usize> {
    let (sites, bounds) = (&objective.training.sites, &objective.training.bounds);
    let distances: Vec<f64> =
        sites.rows().map(|site| bounds.unit_squared_distance(site, sites.row(centre))).collect();
    lowest(&distances, FIRST_SITES.0)
}
