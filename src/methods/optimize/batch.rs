//! Chooses the sites of one step.

use super::Criterion;
use crate::gp::Model;
use crate::math::search::{self, Objective, Thoroughness};
use crate::math::{Points, ascending};
use crate::problem::InfeasibleRegion;

const EFFORT: Thoroughness = Thoroughness { samples: 150, refinements: 3 };
/// Sites closer than this, in the unit box, count as one.
const SAME_SITE: f64 = 1e-6;
/// How often each point of a jointly judged batch is moved, given the others.
const SWEEPS: usize = 2;
/// The distances from the best sites at which the search is given hints.
const REACHES: [f64; 5] = [1e-4, 1e-3, 1e-2, 0.04, 0.15];

/// Picks `count` sites, one after another, each the best given those before it.
pub(super) fn choose(criterion: &Criterion, ground: &Ground, count: usize) -> Points {
    let hints = hints(criterion);
    let mut batch = Points::new(hints.dimension());
    while batch.len() < count {
        let best_by = |cost: &Objective| {
            let (x, value) = search::minimize(&ground.fence(cost), &hints, EFFORT);
            (value.is_finite() && ground.is_new(&x, &batch)).then_some(x)
        };
        // An acquisition that wants a site we have has nothing left to exploit, so explore instead.
        let site = best_by(&criterion.cost(&batch))
            .or_else(|| best_by(&criterion.certainty(&batch)))
            .unwrap_or_else(|| ground.loneliest(&batch, &hints));
        batch.push(&site);
    }
    if criterion.is_joint() && count > 1 {
        (0..SWEEPS * count).for_each(|turn| improve(criterion, ground, &mut batch, turn % count));
    }
    batch
}

/// Moves one point to where it adds most to the others, which raises the value of the whole batch.
fn improve(criterion: &Criterion, ground: &Ground, batch: &mut Points, index: usize) {
    let others = batch.rows().enumerate().filter(|&(other, _)| other != index).map(|(_, row)| row);
    let others = Points::from_rows(batch.dimension(), others);
    let (moved, _) = search::refine(&ground.fence(&criterion.cost(&others)), batch.row(index));
    if ground.is_new(&moved, &others) {
        batch.row_mut(index).copy_from_slice(&moved);
    }
}

/// Places where DIRECT is weak: close to the best sites, and on the boundary.
fn hints(criterion: &Criterion) -> Points {
    let (sites, mut stream) = (criterion.posterior().sites(), criterion.stream.at(1000));
    let dimension = sites.dimension();
    let costs: Vec<f64> =
        criterion.posterior().mean(sites).iter().map(|mean| criterion.sign * mean).collect();
    let best_sites = ascending(&costs).into_iter().take(6).map(|site| sites.row(site));
    let mut hints = Points::new(dimension);
    for centre in criterion.leader.as_deref().into_iter().chain(best_sites) {
        for reach in REACHES.iter().cycle().take(REACHES.len() * dimension.min(3)) {
            hints.push(
                &centre.iter().map(|x| (x + reach * stream.normal()).clamp(0.0, 1.0)).collect::<Vec<_>>(),
            );
        }
    }
    for _ in 0..16 * dimension {
        hints.push(
            &stream.point(dimension).iter().map(|u| (2.0 * u - 0.5).clamp(0.0, 1.0)).collect::<Vec<_>>(),
        );
    }
    hints
}

/// Where the search has been, in the unit box.
pub(super) struct Ground<'a> {
    known: &'a Points,
    failed: InfeasibleRegion,
    avoids_known: bool,
}

impl<'a> Ground<'a> {
    pub fn new(model: &'a Model, failed: InfeasibleRegion, avoids_known: bool) -> Self {
        let known = model.posterior().sites();

        Self { known, failed, avoids_known }
    }

    fn is_new(&self, x: &[f64], batch: &Points) -> bool {
        let is_clear = |sites: &Points| sites.squared_gap(x) > SAME_SITE * SAME_SITE;
        is_clear(batch) && (!self.avoids_known || is_clear(self.known))
    }

    /// Rules out every point that is nearer to a failed site than to a good one.
    pub fn fence<'s>(&'s self, cost: &'s Objective) -> impl Fn(&Points) -> Vec<f64> + 's {
        move |points| {
            let mut costs = cost(points);
            if !self.failed.is_empty() {
                let fenced = points.rows().map(|x| self.failed.contains(x));
                costs
                    .iter_mut()
                    .zip(fenced)
                    .filter(|(_, fenced)| *fenced)
                    .for_each(|(cost, _)| *cost = f64::INFINITY);
            }
            costs
        }
    }

    /// The point that is farthest from every site.
    fn loneliest(&self, batch: &Points, hints: &Points) -> Vec<f64> {
        let gap = |x: &[f64]| {
            [self.known, self.failed.failed_sites(), batch]
                .map(|sites| sites.squared_gap(x))
                .into_iter()
                .fold(1e3, f64::min)
        };
        search::minimize(&|points| points.rows().map(|x| -gap(x)).collect(), hints, EFFORT).0
    }
}
