//! The point to recommend, were the search to end now.

use super::evaluated::EvaluatedSites;
use crate::gp::{Model, Observations};
use crate::math::search::{self, Thoroughness};
use crate::math::{Points, arg_min};
use crate::problem::Problem;

const EFFORT: Thoroughness = Thoroughness { samples: 60, refinements: 3 };

/// The recommended point, with the posterior of the noise-free function there, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Best {
    /// The recommended input.
    pub x: Vec<f64>,
    /// The posterior mean there.
    pub mean: f64,
    /// The posterior standard deviation there.
    pub sd: f64,
}

/// Without noise, the best site. Under noise the luckiest run misleads, so it is the optimum of the posterior mean,
/// outside the infeasible region. `None` until a run has succeeded.
pub(super) fn recommend(
    problem: &Problem,
    model: &Model,
    data: &Observations,
    evaluated: &EvaluatedSites,
) -> Option<Best> {
    let sites = data.sites();
    if sites.is_empty() {
        return None;
    }
    let sign = problem.goal.sign();
    // Told results may lie outside the space. They teach the model, but cannot be recommended.
    let inside: Vec<usize> =
        (0..sites.len()).filter(|&site| problem.space().contains(sites.row(site))).collect();

    if evaluated.is_noise_free
        && let Some(best) = arg_min(inside.iter().map(|&site| sign * data.mean(site)))
    {
        let x = sites.row(inside[best]);
        let sd = if model.noise_variance() > 0.0 { model.predict(&Points::single(x)).sd()[0] } else { 0.0 };
        return Some(Best { x: x.to_vec(), mean: data.mean(inside[best]), sd });
    }

    let cost = |points: &Points| model.posterior().mean(points).iter().map(|mean| sign * mean).collect();
    let starts =
        Points::from_rows(sites.dimension(), inside.iter().map(|&site| evaluated.successful.row(site)));
    let (optimum, _) = search::minimize(&evaluated.restrict(&cost), &starts, EFFORT);
    let x = problem.space().from_unit(&optimum);
    let prediction = model.predict(&Points::single(&x));
    Some(Best { x, mean: prediction.mean[0], sd: prediction.sd()[0] })
}
