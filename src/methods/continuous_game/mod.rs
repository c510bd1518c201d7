//! Solves a game whose costs are cheap to compute at any point, such as the game of some posterior means.
//!
//! A player may choose any allowed values of its own variables that keep the constraints met, given the others' choices.
//! Points are in the unit box. This file finds best replies, `stationary.rs` solves the first-order conditions, `pure.rs`
//! puts the two together, and `mixed.rs` is for a game with no pure equilibrium.

mod mixed;
mod pure;
mod stationary;

pub(crate) use pure::Candidate;

use crate::game::StrategySet;
use crate::math::search::Objective;
use crate::math::{Points, Stream, ascending, linspace};
use crate::problem::{InfeasibleRegion, SearchSpace};

/// How many strategies are tried before a best reply is refined, for each of a player's variables and at most.
const STRATEGIES_PER_VARIABLE: usize = 48;
const MAX_STRATEGIES: usize = 128;
/// The corners of a player's box are tried too, if it has no more variables than this.
const MAX_CORNER_VARIABLES: usize = 4;
/// The best few are refined, if they are this far apart.
const REFINEMENTS: usize = 3;
const SEPARATION: f64 = 0.15;

/// A player's cost at each of some points.
pub(crate) type Costs<'a> = Box<dyn Fn(usize, &Points) -> Vec<f64> + 'a>;

/// A game on a search space.
pub(crate) struct ContinuousGame<'a> {
    pub space: &'a SearchSpace,
    /// For each player, the variables that it chooses, with strategies that are spread over their whole range.
    pub sets: Vec<StrategySet>,
    costs: Costs<'a>,
    /// A typical difference between two of each player's costs.
    scales: Vec<f64>,
    /// Where runs fail, which no player may choose.
    failures: Option<&'a InfeasibleRegion>,
}

impl<'a> ContinuousGame<'a> {
    /// `players` lists the variables of each player.
    pub fn new(space: &'a SearchSpace, players: &[Vec<usize>], costs: Costs<'a>, scales: Vec<f64>) -> Self {
        let sets = players.iter().map(|axes| spread_strategies(space, axes)).collect();
        let scales = scales.into_iter().map(|scale| scale.max(1e-150)).collect();
        Self { space, sets, costs, scales, failures: None }
    }

    /// The same game, in which nobody may choose a point where runs fail.
    pub fn avoiding(self, failures: &'a InfeasibleRegion) -> Self {
        Self {
            failures: Some(failures).filter(|region| !region.is_empty() && !region.is_everything()),
            ..self
        }
    }

    /// Whether runs are expected to succeed at a point.
    pub fn can_run(&self, point: &[f64]) -> bool {
        self.failures.is_none_or(|region| !region.contains(point))
    }

    /// The nearest point to `moved` that differs from it only in this player's variables and is feasible.
    pub fn feasible_move(&self, player: usize, moved: &[f64]) -> Option<Vec<f64>> {
        if self.space.is_continuous_box() {
            return Some(moved.iter().map(|coordinate| coordinate.clamp(0.0, 1.0)).collect());
        }
        self.space.repair(moved, |axis| !self.sets[player].axes.contains(&axis))
    }

    /// Feasible points that a player can reach from `point` alone, spread over its whole range.
    pub fn deviations(&self, player: usize, point: &[f64]) -> Points {
        let set = &self.sets[player];
        let mut deviations = Points::new(point.len());
        let mut moved = point.to_vec();
        for strategy in 0..set.points.len() {
            set.apply(strategy, &mut moved);
            let Some(feasible) = self.feasible_move(player, &moved) else { continue };
            // A constraint moves many strategies to one place on its boundary.
            if feasible == moved || deviations.squared_gap(&feasible) > 1e-12 {
                deviations.push(&feasible);
            }
        }
        deviations
    }

    /// The point with the least value of `objective` that a player can reach from `point` alone, and that value. The whole
    /// range is searched. It is `point` itself unless another is better.
    pub fn minimize_along(&self, player: usize, point: &[f64], objective: &Objective) -> (Vec<f64>, f64) {
        let objective = |points: &Points| {
            let mut values = objective(points);
            let rates = self.failures.map(|region| region.success_rates(points));
            for (index, value) in values.iter_mut().enumerate() {
                if value.is_nan() || rates.as_ref().is_some_and(|rates| rates[index] == 0.0) {
                    *value = f64::INFINITY;
                }
            }
            values
        };
        let deviations = self.deviations(player, point);
        let candidates = Points::from_rows(point.len(), [point].into_iter().chain(deviations.rows()));
        let values = objective(&candidates);
        let mut best = (point.to_vec(), values[0]);
        let mut starts = Points::new(point.len());
        for index in ascending(&values) {
            let start = candidates.row(index);
            if starts.len() < REFINEMENTS
                && self.space.bounds().unit_squared_gap(&starts, start) > SEPARATION * SEPARATION
            {
                starts.push(start);
                let refined = self.space.refine_along(&objective, start, &self.sets[player].axes);
                if refined.1 < best.1 {
                    best = refined;
                }
            }
        }
        best
    }

    /// The point that a player's best reply to `point` leads to, and what the player gains by it.
    pub fn best_reply(&self, player: usize, point: &[f64]) -> (Vec<f64>, f64) {
        let objective = |points: &Points| self.scaled_costs(player, points);
        let (reply, least) = self.minimize_along(player, point, &objective);
        (reply, (objective(&Points::single(point))[0] - least).max(0.0) * self.scales[player])
    }

    /// A player's costs, in units of its scale.
    fn scaled_costs(&self, player: usize, points: &Points) -> Vec<f64> {
        let mut costs = (self.costs)(player, points);
        costs.iter_mut().for_each(|cost| *cost /= self.scales[player]);
        costs
    }
}

/// Even steps of one variable, or else the corners of a box and a Latin hypercube in it.
fn spread_strategies(space: &SearchSpace, axes: &[usize]) -> StrategySet {
    let varying = axes.iter().filter(|&&axis| space.varies(axis)).count();
    let count = (STRATEGIES_PER_VARIABLE * varying).clamp(1, MAX_STRATEGIES);
    let mut rows: Vec<Vec<f64>> = Vec::new();
    if varying <= 1 {
        rows.extend(linspace(0.0, 1.0, count + 1).into_iter().map(|place| vec![place; axes.len()]));
    } else {
        let corners = if axes.len() <= MAX_CORNER_VARIABLES { 1 << axes.len() } else { 0 };
        rows.extend(
            (0..corners).map(|corner| (0..axes.len()).map(|bit| f64::from(corner >> bit & 1)).collect()),
        );
        let inside =
            crate::math::design::latin_hypercube(count, axes.len(), &mut Stream::new(0, "strategies"));
        rows.extend(inside.rows().map(<[f64]>::to_vec));
    }
    let mut points = Points::new(axes.len());
    for row in rows {
        let allowed: Vec<f64> =
            row.iter().zip(axes).map(|(&place, &axis)| space.axes()[axis].snap(place)).collect();
        if points.rows().all(|other| other != allowed) {
            points.push(&allowed);
        }
    }
    StrategySet { axes: axes.to_vec(), points }
}

#[cfg(test)]
mod tests;
