//! Fits the hyperparameters of many sites in stages: on a subset, on independent blocks, and then on all of them.
//!
//! One likelihood of n sites costs n³, and a search from several starts takes about a hundred. So that search is made on
//! a small subset, and each later stage starts so near its own optimum that a few Newton steps reach it.

use super::newton::{Climber, Fitted};
use super::parameters::{Objective, Parameter, SearchVariable};
use super::{agreement, fit};
use crate::math::elementary::ln;
use crate::math::progress::Task;
use crate::math::{Points, Stream, arg_min, ascending, lowest};
use std::slice::from_ref;

/// Up to this many sites, the plain search is quick enough.
pub(crate) const MAX_PLAIN_SITES: usize = 320;
/// The size of the subsets on which the search is made: this many for each input, within these limits. With fewer, the
/// search switches a weak input off, and no later step finds a slope that leads back.
const SITES_PER_INPUT: usize = 40;
const FIRST_SITES: (usize, usize) = (160, 480);
/// The searches for fine detail start from length-scales of this many times the usual gap between sites.
const FINE_GAPS: [f64; 2] = [6.0, 2.0];
/// The stage before the last has this many blocks, which together cost a ninth of one likelihood.
const BLOCKS: usize = 3;
/// A subset's optimum is only a start, so it is found to this much in the log-likelihood.
const SUBSET_TOLERANCE: f64 = 0.02;
/// The close sites propose a start of their own if it suits them better by this much, and by one more for each
/// hyperparameter. Chance gives about a half for each.
const CLEAR_GAIN: f64 = 8.0;
/// That start is given up if it suits all the sites worse by this much for each.
const HOPELESS_LOSS: f64 = 0.1;
/// Detail is sought in this many inputs, one after another.
const MAX_MISSED_INPUTS: usize = 3;
/// Its length-scale starts at this many times the distance at which the errors cease to agree.
const REACHES: f64 = 3.0;

/// `previous` is an earlier optimum, with the number of sites that gave it. This is kept apart, so that only a large problem
/// downloads it.
#[inline(never)]
pub(super) fn best_position(
    objective: &Objective,
    restarts: usize,
    previous: Option<(Vec<f64>, usize)>,
) -> Fitted {
    let count = objective.training.sites.len();
    let first = (SITES_PER_INPUT * objective.training.sites.dimension())
        .clamp(FIRST_SITES.0, FIRST_SITES.1)
        .min(count);
    let new_climber = || Climber::new(objective.free().count());
    let previous = match previous {
        Some((position, sites)) if 2 * sites >= count => {
            return new_climber().climb(from_ref(objective), position, f64::NEG_INFINITY);
        }
        other => other.map(|(position, _)| position),
    };
    let task = Task::begin("Fitting the model");
    let early = 0.7 * (1000.0 / count as f64).clamp(0.4, 1.0);
    task.part(0.0, 0.3 * early);
    let order = Stream::new(0, "stages").permutation(count);
    let mut position =
        fit::search(&objective.on_sites(&order[..first]), restarts, previous, SUBSET_TOLERANCE);
    if count / (BLOCKS * BLOCKS) > first {
        let ninth = objective.on_sites(&order[..count / (BLOCKS * BLOCKS)]);
        position = new_climber().climb(&[ninth], position, f64::NEG_INFINITY).position;
    }
    task.part(0.3 * early, 0.6 * early);
    let blocks = slabs(objective, &position);
    let mut best = OnBlocks::climb(&blocks, position, f64::NEG_INFINITY);

    // Sites that are far apart take detail on a short scale for noise. Those of one neighbourhood can see it.
    task.part(0.6 * early, 0.8 * early);
    let close = objective.on_sites(&nearest_sites(objective, order[0])).with_free_scales();
    let [wide, narrow] = FINE_GAPS.map(|gaps| Some(fine_start(&close, &best.position, gaps)));
    let rivals = [(restarts, None), (0, wide), (0, narrow)]
        .map(|(restarts, start)| fit::search(&close, restarts, start, SUBSET_TOLERANCE));
    let costs = rivals.each_ref().map(|rival| close.cost(rival, None));
    let rival = arg_min(costs).unwrap_or(0);
    task.part(0.8 * early, early);
    if close.cost(&best.position, None) - costs[rival] > CLEAR_GAIN + best.position.len() as f64 {
        let other =
            OnBlocks::climb(&blocks, rivals[rival].clone(), best.score - HOPELESS_LOSS * count as f64);
        if other.score > best.score {
            best = other;
        }
    }

    // Among several inputs no sites are close, but detail in one input shows in the errors along it.
    for _ in 0..MAX_MISSED_INPUTS {
        let Some(start) = best.start_for_missed_input.take() else { break };
        // The blocks are cut anew, across that input, so both scores are of those.
        let blocks = slabs(objective, &start);
        let other = OnBlocks::climb(&blocks, start, f64::NEG_INFINITY);
        if other.score < Fitted::at(&blocks, best.position.clone()).score + CLEAR_GAIN {
            break;
        }
        best = other;
    }
    task.part(early, 1.0);
    best.climber.climb(from_ref(objective), best.position, f64::NEG_INFINITY)
}

/// An optimum on blocks, without their factors, which would add to the memory of the next climb.
struct OnBlocks {
    climber: Climber,
    position: Vec<f64>,
    score: f64,
    start_for_missed_input: Option<Vec<f64>>,
}

impl OnBlocks {
    fn climb(blocks: &[Objective], start: Vec<f64>, hopeless: f64) -> Self {
        let mut climber = Climber::new(start.len());
        let fitted = climber.climb(blocks, start, hopeless);
        let start_for_missed_input = start_for_missed_input(&blocks[0], &fitted);
        Self { climber, position: fitted.position, score: fitted.score, start_for_missed_input }
    }
}

/// If the errors of a fit agree along an input: the same position, with a length-scale there as short as their pattern.
fn start_for_missed_input(objective: &Objective, fitted: &Fitted) -> Option<Vec<f64>> {
    let mut sites = Points::new(objective.training.sites.dimension());
    let mut errors = Vec::new();
    for component in &fitted.components {
        for (site, (x, alpha)) in component.training.sites.rows().zip(&component.weights.alpha).enumerate() {
            sites.push(x);
            // This is the site's residual in standard deviations of its noise.
            errors.push(alpha * component.site_noise(site).sqrt());
        }
    }
    let axis = agreement::along_an_input(&sites, &errors)?;
    let places = sites.column(axis);
    let order = ascending(&places);
    let pairs = |lag: usize| order.iter().zip(&order[lag..]);
    let is_opposed = |&lag: &usize| pairs(lag).map(|(&a, &b)| errors[a] * errors[b]).sum::<f64>() < 0.0;
    let lag = (1..order.len() / 4).find(is_opposed)?;
    let reach = pairs(lag).map(|(&a, &b)| places[b] - places[a]).sum::<f64>() / (order.len() - lag) as f64;
    let start = |(variable, &now): (&SearchVariable, &f64)| {
        let start = match variable.parameter {
            Parameter::LengthScale(own) if own == axis => now.min(ln(REACHES * reach)),
            Parameter::NoiseVariance => now - 1.5,
            _ => now,
        };
        start.clamp(variable.bounds.0, variable.bounds.1)
    };
    Some(objective.free().zip(&fitted.position).map(start).collect())
}

/// All the sites, cut across the input with the shortest length-scale, which loses the least correlation. Unlike a subset,
/// these are as dense as the whole, and the optimum of a kernel that is not quite right depends on that.
fn slabs(objective: &Objective, position: &[f64]) -> Vec<Objective> {
    let axis = arg_min(objective.values(position).into_iter().take(objective.scale_count())).unwrap_or(0);
    let order = ascending(&objective.training.sites.column(axis));
    objective.in_blocks(order.chunks(order.len().div_ceil(BLOCKS)))
}

/// A start that takes most of the noise at `position` for a function that varies from one site to the next.
fn fine_start(close: &Objective, position: &[f64], gaps: f64) -> Vec<f64> {
    let (sites, bounds) = (&close.training.sites, &close.training.bounds);
    let gap = |site: &[f64]| {
        let distances = bounds.unit_squared_distances(sites, site).into_iter();
        distances.filter(|&distance| distance > 0.0).fold(1.0, f64::min).sqrt()
    };
    let usual_gap = sites.rows().map(gap).sum::<f64>() / sites.len() as f64;
    let start = |(variable, &now): (&SearchVariable, &f64)| {
        let start = match variable.parameter {
            Parameter::LengthScale(_) => now.min(ln(gaps * usual_gap)),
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
    lowest(&bounds.unit_squared_distances(sites, sites.row(centre)), FIRST_SITES.0)
}
