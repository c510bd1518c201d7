//! The point to recommend, were the search to end now.

use super::batch::Ground;
use crate::gp::{Model, Observations};
use crate::math::search::{self, Thoroughness};
use crate::math::{Points, arg_min};
use crate::problem::{Goal, InfeasibleRegion};

const EFFORT: Thoroughness = Thoroughness { samples: 60, refinements: 3 };

/// A point with the surrogate's view of the noise-free function there, in the user's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Best {
    /// The recommended input.
    pub x: Vec<f64>,
    /// The posterior mean there.
    pub mean: f64,
    /// The posterior standard deviation there.
    pub sd: f64,
}

/// Under noise the luckiest run misleads, so this is the optimum of the posterior mean over the whole
/// box, apart from where runs fail. Without noise it is the best site.
pub(super) fn recommend(
    model: &Model,
    data: &Observations,
    runs: InfeasibleRegion,
    goal: Goal,
    noisy: bool,
) -> Option<Best> {
    let (bounds, sites) = (model.bounds(), data.sites());
    if sites.is_empty() {
        return None;
    }
    let inside: Vec<usize> = (0..sites.len()).filter(|&site| bounds.contains(sites.row(site))).collect();
    if let Some(least) = arg_min(inside.iter().map(|&site| goal.sign() * data.mean(site))).filter(|_| !noisy)
    {
        let x = sites.row(inside[least]);
        let sd = if model.noise_variance() > 0.0 { model.predict(&Points::single(x)).sd()[0] } else { 0.0 };
        return Some(Best { x: x.to_vec(), mean: data.mean(inside[least]), sd });
    }
    let posterior = model.posterior();
    let cost = |points: &Points| posterior.mean(points).iter().map(|mean| goal.sign() * mean).collect();
    let hints = Points::from_rows(sites.dimension(), inside.iter().map(|&site| posterior.sites().row(site)));
    let x =
        bounds.from_unit(&search::minimize(&Ground::new(model, runs, false).fence(&cost), &hints, EFFORT).0);
    let prediction = model.predict(&Points::single(&x));
    Some(Best { x, mean: prediction.mean[0], sd: prediction.sd()[0] })
}
