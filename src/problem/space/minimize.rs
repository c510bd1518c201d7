//! Minimises a cheap function over the feasible points of a search space. Points are in the unit box.
//!
//! A discrete variable is only ever given its allowed values, so nothing is rounded after the search.

use super::SearchSpace;
use crate::math::search::{self, Objective, Thoroughness};
use crate::math::{Points, Stream, arg_min, ascending};

/// A discrete space with at most this many feasible points is searched exhaustively.
const MAX_EXHAUSTIVE: usize = 3000;
/// Local searches start at least this far apart, so that they tend to be in different basins.
const SEPARATION: f64 = 0.08;
/// How often a local search may turn from the continuous variables to the discrete ones, and back.
const MAX_ALTERNATIONS: usize = 4;
/// How many discrete moves it may make in one turn.
const MAX_MOVES: usize = 30;

impl SearchSpace {
    /// The feasible point with the least cost that is found, and that cost. `extra_starts` need not be feasible.
    ///
    /// A continuous box is searched by DIRECT. In any other space, random feasible points are scored, and the best are
    /// refined by [`Self::refine`].
    pub(crate) fn minimize(
        &self,
        cost: &Objective,
        extra_starts: &Points,
        effort: Thoroughness,
        stream: &mut Stream,
    ) -> (Vec<f64>, f64) {
        if self.is_continuous_box() {
            return search::minimize(cost, extra_starts, effort);
        }
        let is_exhaustive = self.is_enumerated() && self.pool().len() <= MAX_EXHAUSTIVE;
        let count = if is_exhaustive { MAX_EXHAUSTIVE } else { effort.samples * self.dimension() };
        let mut candidates = self.draw_from_pool(count, stream);
        for start in extra_starts.rows().filter(|_| !is_exhaustive) {
            if let Some(feasible) = self.repair(start, |_| false) {
                candidates.push(&feasible);
            }
        }
        let costs = cost(&candidates);
        let order = ascending(&costs);
        let mut best = (candidates.row(order[0]).to_vec(), costs[order[0]]);

        // Each combination of categories is a basin of its own, so there are more to try than in a box.
        let local_searches = if is_exhaustive { 0 } else { 2 * effort.refinements };
        let mut starts = Points::new(self.dimension());
        for start in order.into_iter().map(|index| candidates.row(index)) {
            if starts.len() == local_searches {
                break;
            }
            if self.bounds.unit_squared_gap(&starts, start) > SEPARATION * SEPARATION {
                starts.push(start);
                let refined = self.refine(cost, start);
                if refined.1 < best.1 {
                    best = refined;
                }
            }
        }
        best
    }

    /// The local minimum below a feasible point, and its cost. It alternates between L-BFGS on the continuous variables and
    /// the best change of one discrete variable.
    pub(crate) fn refine(&self, cost: &Objective, start: &[f64]) -> (Vec<f64>, f64) {
        if self.is_continuous_box() {
            return search::refine(cost, start);
        }
        self.refine_along(cost, start, &Vec::from_iter(0..self.dimension()))
    }

    /// [`Self::refine`], with only these variables free to move.
    pub(crate) fn refine_along(&self, cost: &Objective, start: &[f64], free: &[usize]) -> (Vec<f64>, f64) {
        let mut point = start.to_vec();
        let mut value = cost(&Points::single(start))[0];
        let has_discrete = free.iter().any(|&axis| self.axes[axis].count().is_some());
        for _ in 0..MAX_ALTERNATIONS {
            self.descend_continuous(cost, free, &mut point, &mut value);
            if !(has_discrete && self.descend_discrete(cost, free, &mut point, &mut value)) {
                break;
            }
        }
        (point, value)
    }

    /// Under constraints, L-BFGS sees the cost at each point's projection, and so slides along their boundary.
    fn descend_continuous(&self, cost: &Objective, free: &[usize], point: &mut Vec<f64>, value: &mut f64) {
        let is_held = |axis: usize| self.axes[axis].count().is_some() || !free.contains(&axis);
        let continuous: Vec<usize> = (0..self.dimension()).filter(|&axis| !is_held(axis)).collect();
        if continuous.is_empty() {
            return;
        }
        let complete = |part: &[f64]| {
            let mut whole = point.clone();
            for (&axis, &coordinate) in continuous.iter().zip(part) {
                whole[axis] = coordinate;
            }
            if self.constraints.is_empty() { Some(whole) } else { self.repair(&whole, is_held) }
        };
        let cost_of_parts = |parts: &Points| match parts.rows().map(complete).collect::<Option<Vec<_>>>() {
            Some(wholes) => cost(&Points::from_rows(self.dimension(), wholes)),
            None => vec![f64::INFINITY; parts.len()],
        };
        let start: Vec<f64> = continuous.iter().map(|&axis| point[axis]).collect();
        let (part, lower) = search::refine(&cost_of_parts, &start);
        if lower < *value
            && let Some(whole) = complete(&part)
        {
            *point = whole;
            *value = lower;
        }
    }

    /// Makes the best change of one discrete variable for as long as one helps, and says whether any did. It is kept apart, so
    /// that only a problem with such variables downloads it.
    #[inline(never)]
    fn descend_discrete(
        &self,
        cost: &Objective,
        free: &[usize],
        point: &mut Vec<f64>,
        value: &mut f64,
    ) -> bool {
        for moves in 0..MAX_MOVES {
            let neighbours = self.neighbours(point, free);
            let costs = cost(&neighbours);
            match arg_min(costs.iter().copied()).filter(|&best| costs[best] < *value) {
                Some(best) => {
                    *point = neighbours.row(best).to_vec();
                    *value = costs[best];
                }
                None => return moves > 0,
            }
        }
        true
    }

    /// The feasible points that differ in one discrete variable, and in whatever else the constraints then demand.
    fn neighbours(&self, point: &[f64], free: &[usize]) -> Points {
        let mut neighbours = Points::new(self.dimension());
        for &index in free {
            for coordinate in self.axes[index].neighbours(point[index]) {
                let mut moved = point.to_vec();
                moved[index] = coordinate;
                if let Some(feasible) = self.repair(&moved, |other| other == index || !free.contains(&other))
                {
                    neighbours.push(&feasible);
                }
            }
        }
        neighbours
    }
}
