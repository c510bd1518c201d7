//! Maximises the acquisition function for the sites of one step: line 3 of the paper's Algorithm 1, with its
//! multi-point sampling (§IV.A). Points are in the unit box.

use super::Criterion;
use super::evaluated::EvaluatedSites;
use super::shortlist::Scored;
use crate::math::progress::Task;
use crate::math::search::{self, Objective, Thoroughness};
use crate::math::{Points, Stream, arg_min, ascending};
use crate::problem::SearchSpace;

const EFFORT: Thoroughness = Thoroughness { samples: 150, refinements: 3 };
const EFFORT_WITH_SHORTLIST: Thoroughness = Thoroughness { samples: 10, ..EFFORT };
/// How often each point of a jointly judged batch is moved, given the others.
const SWEEPS: usize = 2;
/// A larger batch is not swept. Each of its points matters less, and a sweep takes long.
const MAX_SWEPT: usize = 10;
/// How many random points compete to fill the space.
const FILL_CANDIDATES: usize = 40;
/// How many of the best sites get starting points around them, and at which standard deviations.
const BEST_SITES: usize = 6;
const START_SPREADS: [f64; 5] = [1e-4, 1e-3, 1e-2, 0.04, 0.15];

/// Picks up to `count` sites, one after another, each the best given those before it and the `pending` ones, which are
/// being run already. There are fewer only if the space has no more.
pub(super) fn choose(
    criterion: &Criterion,
    evaluated: &EvaluatedSites,
    pending: &Points,
    count: usize,
) -> Points {
    let starts = starting_points(criterion, evaluated.space);
    let mut batch = pending.clone();
    let mut shortlist = None;
    let task = Task::begin("Choosing the next sites");
    while batch.len() < pending.len() + count {
        task.item(batch.len() - pending.len(), count);
        let new_minimum_of = |cost: &Objective, starts: &Points, effort| {
            let mut stream = criterion.stream.at(2000 + batch.len());
            let (x, value) =
                evaluated.space.minimize(&restricted(cost, evaluated, &batch), starts, effort, &mut stream);
            (value.is_finite() && evaluated.is_new(&x, &batch)).then_some(x)
        };
        let cost = criterion.cost(&batch);
        let site = match &shortlist {
            Some(shortlist) => new_minimum_of(&cost, shortlist, EFFORT_WITH_SHORTLIST),
            None if criterion.is_slow && criterion.is_joint() => {
                let scored = Scored::new(batch.dimension());
                let site = new_minimum_of(&|points| scored.note(points, cost(points)), &starts, EFFORT);
                shortlist = Some(scored.shortlist(evaluated.space));
                site
            }
            None => new_minimum_of(&cost, &starts, EFFORT),
        };
        // An acquisition that wants a site we have has nothing left to exploit, so explore instead.
        let site = site
            .or_else(|| new_minimum_of(&criterion.exploration_cost(&batch), &starts, EFFORT))
            .or_else(|| maximin_point(evaluated, &batch, &starts));
        let Some(site) = site else { break };
        batch.push(&site);
    }
    if criterion.is_joint() && (2..=MAX_SWEPT).contains(&count) {
        for _ in 0..SWEEPS {
            for index in pending.len()..batch.len() {
                improve(criterion, evaluated, &mut batch, index);
            }
        }
    }
    Points::from_rows(batch.dimension(), batch.rows().skip(pending.len()))
}

/// Up to `count` sites that fill the gaps between the evaluated and the `pending` ones.
pub(super) fn spread(evaluated: &EvaluatedSites, pending: &Points, count: usize) -> Points {
    let mut batch = pending.clone();
    for _ in 0..count {
        let Some(site) = maximin_point(evaluated, &batch, &Points::new(pending.dimension())) else { break };
        batch.push(&site);
    }
    Points::from_rows(batch.dimension(), batch.rows().skip(pending.len()))
}

/// Up to `count` sites that carry the starting design on. Each is the one of some random points that has the most room
/// around it. Unlike the point of greatest variance, it is seldom in a corner.
pub(super) fn fill(evaluated: &EvaluatedSites, count: usize, stream: &mut Stream) -> Points {
    let space = evaluated.space;
    let mut batch = Points::new(space.dimension());
    for _ in 0..count {
        let room = |x: &[f64]| {
            // A face counts as a site on its far side would.
            let to_faces = x
                .iter()
                .zip(space.axes())
                .filter(|(_, axis)| axis.count().is_none())
                .map(|(&u, _)| u.min(1.0 - u));
            let to_face = 2.0 * (x.len() as f64).sqrt() * to_faces.fold(f64::INFINITY, f64::min);
            evaluated.squared_gap(x).min(space.bounds().unit_squared_gap(&batch, x)).min(to_face * to_face)
        };
        let points = space.points_to_unit(&space.sample(FILL_CANDIDATES, stream));
        let usable: Vec<&[f64]> = points
            .rows()
            .filter(|x| evaluated.is_new(x, &batch) && !evaluated.infeasible.contains(x))
            .collect();
        if let Some(best) = arg_min(usable.iter().map(|x| -room(x))) {
            batch.push(usable[best]);
        }
    }
    batch
}

/// `cost`, but infinite where runs are expected to fail. A discrete variable can land on a site exactly, so in such a
/// space the sites that are not new are ruled out too.
fn restricted<'a>(
    cost: &'a Objective,
    evaluated: &'a EvaluatedSites,
    batch: &'a Points,
) -> impl Fn(&Points) -> Vec<f64> + 'a {
    let can_repeat = !evaluated.space.is_continuous_box();
    move |points| {
        let mut costs = cost(points);
        for ((cost, x), success_rate) in
            costs.iter_mut().zip(points.rows()).zip(evaluated.infeasible.success_rates(points))
        {
            if success_rate == 0.0 || (can_repeat && !evaluated.is_new(x, batch)) {
                *cost = f64::INFINITY;
            }
        }
        costs
    }
}

/// Moves one point to where it adds most to the others, which raises the value of the whole batch.
fn improve(criterion: &Criterion, evaluated: &EvaluatedSites, batch: &mut Points, index: usize) {
    let others = (0..batch.len()).filter(|&other| other != index).map(|other| batch.row(other));
    let others = Points::from_rows(batch.dimension(), others);
    let (moved, _) =
        evaluated.space.refine(&restricted(&criterion.cost(&others), evaluated, &others), batch.row(index));
    if evaluated.is_new(&moved, &others) {
        batch.row_mut(index).copy_from_slice(&moved);
    }
}

/// The new point whose nearest site, evaluated or in the batch, is farthest away. `None` if no point is new.
fn maximin_point(evaluated: &EvaluatedSites, batch: &Points, starts: &Points) -> Option<Vec<f64>> {
    let space = evaluated.space;
    // The cap keeps the cost finite before there is any site.
    let cost = |x: &[f64]| -evaluated.squared_gap(x).min(space.bounds().unit_squared_gap(batch, x)).min(1e3);
    if space.is_continuous_box() {
        let (x, _) = search::minimize(&|points| points.rows().map(cost).collect(), starts, EFFORT);
        return Some(x);
    }
    let new = space.pool().rows().filter(|x| evaluated.is_new(x, batch));
    new.map(|x| (x, cost(x))).min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(x, _)| x.to_vec())
}

/// Random points where DIRECT is weak: close to the best sites, and on the boundary.
fn starting_points(criterion: &Criterion, space: &SearchSpace) -> Points {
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
                let mut nearby: Vec<f64> =
                    centre.iter().map(|x| (x + spread * stream.normal()).clamp(0.0, 1.0)).collect();
                // A neighbouring index is no nearer than any other category, so a category is kept.
                for axis in (0..dimension).filter(|&axis| !space.axes()[axis].is_ordered()) {
                    nearby[axis] = centre[axis];
                }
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
