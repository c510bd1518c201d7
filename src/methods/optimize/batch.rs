//! Maximises the acquisition function for the sites of one step: line 3 of the paper's Algorithm 1, with its
//! multi-point sampling (§IV.A). Points are in the unit box.

use super::Criterion;
use super::evaluated::EvaluatedSites;
use crate::math::search::{self, Objective, Thoroughness};
use crate::math::{Points, ascending};

const EFFORT: Thoroughness = Thoroughness { samples: 150, refinements: 3 };
/// How often each point of a jointly judged batch is moved, given the others.
const SWEEPS: usize = 2;
/// How many of the best sites get starting points around them, and at which standard deviations.
const BEST_SITES: usize = 6;
const START_SPREADS: [f64; 5] = [1e-4, 1e-3, 1e-2, 0.04, 0.15];

/// Picks `count` sites, one after another, each the best given those before it.
pub(super) fn choose(criterion: &Criterion, evaluated: &EvaluatedSites, count: usize) -> Points {
    let starts = starting_points(criterion);
    let mut batch = Points::new(starts.dimension());
    while batch.len() < count {
        let new_minimum_of = |cost: &Objective| {
            let (x, value) = search::minimize(&evaluated.restrict(cost), &starts, EFFORT);
            (value.is_finite() && evaluated.is_new(&x, &batch)).then_some(x)
        };
        // An acquisition that wants a site we have has nothing left to exploit, so explore instead.
        let site = new_minimum_of(&criterion.cost(&batch))
            .or_else(|| new_minimum_of(&criterion.exploration_cost(&batch)))
            .unwrap_or_else(|| maximin_point(evaluated, &batch, &starts));
        batch.push(&site);
    }
    if criterion.is_joint() && count > 1 {
        for _ in 0..SWEEPS {
            for index in 0..count {
                improve(criterion, evaluated, &mut batch, index);
            }
        }
    }
    batch
}

/// Moves one point to where it adds most to the others, which raises the value of the whole batch.
fn improve(criterion: &Criterion, evaluated: &EvaluatedSites, batch: &mut Points, index: usize) {
    let others = (0..batch.len()).filter(|&other| other != index).map(|other| batch.row(other));
    let others = Points::from_rows(batch.dimension(), others);
    let (moved, _) = search::refine(&evaluated.restrict(&criterion.cost(&others)), batch.row(index));
    if evaluated.is_new(&moved, &others) {
        batch.row_mut(index).copy_from_slice(&moved);
    }
}

/// The point whose nearest site, evaluated or in the batch, is farthest away.
fn maximin_point(evaluated: &EvaluatedSites, batch: &Points, starts: &Points) -> Vec<f64> {
    // The cap keeps the cost finite before there is any site.
    let cost = |x: &[f64]| -evaluated.squared_gap(x).min(batch.squared_gap(x)).min(1e3);
    let (x, _) = search::minimize(&|points| points.rows().map(cost).collect(), starts, EFFORT);
    x
}

/// Random points where DIRECT is weak: close to the best sites, and on the boundary.
fn starting_points(criterion: &Criterion) -> Points {
    let sites = criterion.posterior().sites();
    let dimension = sites.dimension();
    let mut stream = criterion.stream.at(1000);
    let mut starts = Points::new(dimension);

    let costs: Vec<f64> =
        criterion.posterior().mean(sites).iter().map(|mean| criterion.sign * mean).collect();
    let best_sites = ascending(&costs).into_iter().take(BEST_SITES).map(|site| sites.row(site));
    for centre in criterion.incumbent.as_deref().into_iter().chain(best_sites) {
        for _ in 0..dimension.min(3) {
            for spread in START_SPREADS {
                let nearby: Vec<f64> =
                    centre.iter().map(|x| (x + spread * stream.normal()).clamp(0.0, 1.0)).collect();
                starts.push(&nearby);
            }
        }
    }
    for _ in 0..16 * dimension {
        // Each coordinate is drawn from −0.5 to 1.5, so half of them land on a face of the box.
        let point: Vec<f64> =
            stream.point(dimension).iter().map(|u| (2.0 * u - 0.5).clamp(0.0, 1.0)).collect();
        starts.push(&point);
    }
    starts
}
