//! The search for pure equilibria: screen a coarse game, solve the first-order conditions from its best profiles, and test
//! each solution against best replies over the players' whole ranges.

use super::ContinuousGame;
use crate::game::{self, Strategies, StrategySet};
use crate::math::elementary::{exp, ln};
use crate::math::progress;
use crate::math::{Points, arg_min, ascending};

/// The coarse game has about this many profiles at most.
const COARSE_PROFILES: f64 = 1100.0;
/// How many of them the search starts from, and how far apart those are.
const STARTS: usize = 6;
const SEPARATION: f64 = 0.2;
/// How often a start may go on from a stationary point that is no equilibrium, by a round of best replies.
const MAX_HOPS: usize = 3;
/// Two solutions that are nearer than this are the same one.
const SAME_POINT: f64 = 0.01;
/// A point is an equilibrium if no player gains more than this, in units of its scale.
const GAP_TOLERANCE: f64 = 1e-5;
/// It meets the first-order conditions if their residual is below this.
const RESIDUAL_TOLERANCE: f64 = 1e-3;
/// The most points that the direct search for the least gap tries.
const MAX_TRIALS: usize = 100;
/// With more variables than this, it does not try a step along each.
const MAX_POLLED_VARIABLES: usize = 4;

/// A feasible point that may be an equilibrium.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub point: Vec<f64>,
    /// For each player, the point that its best reply leads to.
    pub replies: Vec<Vec<f64>>,
    /// What each player gains by that.
    pub gains: Vec<f64>,
    /// The sum of those gains, each in units of the player's scale: the Nikaido–Isoda gap.
    pub gap: f64,
    /// Whether it meets the first-order conditions. Under a shared constraint, only a variational equilibrium does.
    pub is_stationary: bool,
}

impl Candidate {
    pub fn is_equilibrium(&self) -> bool {
        self.gap <= GAP_TOLERANCE * self.gains.len() as f64
    }
}

/// A game with a few strategies for each player.
pub(crate) struct CoarseGame {
    pub strategies: Strategies,
    pub points: Points,
    /// Whether each profile meets the constraints, and can be run.
    pub is_feasible: Vec<bool>,
}

impl ContinuousGame<'_> {
    /// The equilibria that are found, in the order of their starts, of which `known` are the first. If none is found, the
    /// list has the one point with the least gap.
    pub fn equilibria(&self, known: &[Vec<f64>]) -> Vec<Candidate> {
        let starts = [known, &self.promising_starts()].concat();
        let mut found: Vec<Candidate> = Vec::new();
        for start in progress::over("Solving the game", starts.iter()) {
            self.follow(start, &mut found);
        }
        if !found.iter().any(Candidate::is_equilibrium) {
            // Costs with corners have no first-order conditions.
            found.extend(
                starts.iter().take(known.len() + 2).map(|start| self.candidate(start.clone(), false)),
            );
            let least = arg_min(found.iter().map(|candidate| candidate.gap)).unwrap_or(0);
            return vec![self.lower_gap(found.swap_remove(least))];
        }
        found.retain(Candidate::is_equilibrium);
        if !self.space.constraints().is_empty() && found.iter().any(|candidate| candidate.is_stationary) {
            found.retain(|candidate| candidate.is_stationary);
        }
        found
    }

    /// Tests a feasible point against each player's best reply.
    pub fn candidate(&self, point: Vec<f64>, is_stationary: bool) -> Candidate {
        let (replies, gains): (Vec<_>, Vec<f64>) =
            (0..self.sets.len()).map(|player| self.best_reply(player, &point)).unzip();
        let gap: f64 = gains.iter().zip(&self.scales).map(|(gain, scale)| gain / scale).sum();
        let gap = if self.can_run(&point) && !gap.is_nan() { gap } else { f64::INFINITY };
        Candidate { point, replies, gains, gap, is_stationary }
    }

    /// Adds the candidates that one start leads to.
    fn follow(&self, start: &[f64], found: &mut Vec<Candidate>) {
        let mut point = start.to_vec();
        for _ in 0..MAX_HOPS {
            let (solution, residual) = self.stationary_point(&point);
            let feasible = self.space.repair(&solution, |_| false);
            let is_stationary = feasible.is_some() && residual < RESIDUAL_TOLERANCE;
            point = feasible.unwrap_or(point);
            let is_known = |other: &Candidate| {
                (other.is_stationary || !is_stationary)
                    && self.space.bounds().unit_squared_distance(&other.point, &point)
                        < SAME_POINT * SAME_POINT
            };
            if found.iter().any(is_known) {
                return;
            }
            let candidate = self.candidate(point, is_stationary);
            point = candidate.replies[0].clone();
            let is_done = candidate.is_equilibrium();
            found.push(candidate);
            if is_done {
                return;
            }
            for player in 1..self.sets.len() {
                point = self.best_reply(player, &point).0;
            }
        }
    }

    /// A compass search for a lower gap, whose first direction is towards the best replies.
    fn lower_gap(&self, mut best: Candidate) -> Candidate {
        let dimension = best.point.len();
        let polled = (0..dimension)
            .filter(|&axis| dimension <= MAX_POLLED_VARIABLES && self.space.axes()[axis].count().is_none());
        let mut step = 0.04;
        let mut trials = 0;
        while step > 1e-4 && trials < MAX_TRIALS && !best.is_equilibrium() {
            let mut towards_replies = best.point.clone();
            for (set, reply) in self.sets.iter().zip(&best.replies) {
                set.axes.iter().for_each(|&axis| {
                    towards_replies[axis] += 10.0 * step * (reply[axis] - best.point[axis])
                });
            }
            let along_axes =
                polled.clone().flat_map(|axis| [(axis, step), (axis, -step)]).map(|(axis, change)| {
                    let mut moved = best.point.clone();
                    moved[axis] = (moved[axis] + change).clamp(0.0, 1.0);
                    moved
                });
            let moves = [towards_replies]
                .into_iter()
                .chain(along_axes)
                .filter_map(|moved| self.space.repair(&moved, |_| false));
            let better = moves
                .inspect(|_| trials += 1)
                .map(|moved| self.candidate(moved, false))
                .find(|trial| trial.gap < best.gap);
            match better {
                Some(better) => best = better,
                None => step *= if dimension <= MAX_POLLED_VARIABLES { 0.5 } else { 0.2 },
            }
            trials += usize::from(dimension > MAX_POLLED_VARIABLES) * dimension;
        }
        best
    }

    /// The game of a few of each player's strategies.
    pub fn coarse_game(&self) -> CoarseGame {
        let each = (exp(ln(COARSE_PROFILES) / self.sets.len() as f64) as usize).max(1);
        let thinned = |set: &StrategySet| {
            let (count, last) = (each.min(set.points.len()), set.points.len() - 1);
            let row =
                |index: usize| set.points.row(if count == 1 { last / 2 } else { index * last / (count - 1) });
            StrategySet {
                axes: set.axes.clone(),
                points: Points::from_rows(set.axes.len(), (0..count).map(row)),
            }
        };
        let strategies =
            Strategies::new(self.sets.iter().map(thinned).collect()).expect("each player has a strategy");
        let points = strategies.points(0..strategies.shape().profiles());
        let is_free = self.space.constraints().is_empty();
        let is_feasible = |point: &[f64]| {
            (is_free || self.space.meets_constraints(&self.space.from_unit(point))) && self.can_run(point)
        };
        CoarseGame { is_feasible: points.rows().map(is_feasible).collect(), strategies, points }
    }

    /// Feasible points that are far apart, and near to being equilibria of the coarse game. There is at least one.
    fn promising_starts(&self) -> Vec<Vec<f64>> {
        let coarse = self.coarse_game();
        let mut gaps = vec![0.0; coarse.points.len()];
        for player in 0..self.sets.len() {
            let mut costs = self.scaled_costs(player, &coarse.points);
            for (cost, &is_feasible) in costs.iter_mut().zip(&coarse.is_feasible) {
                *cost = if is_feasible && cost.is_finite() { *cost } else { f64::MAX };
            }
            gaps.iter_mut()
                .zip(game::gains(coarse.strategies.shape(), player, &costs))
                .for_each(|(gap, gain)| *gap += gain);
        }
        let mut starts = Points::new(self.space.dimension());
        let by_gap = ascending(&gaps).into_iter().filter(|&profile| coarse.is_feasible[profile]);
        // An equality leaves no profile of a coarse game feasible.
        let others =
            (!self.space.constraints().is_empty()).then(|| self.space.pool().rows().take(4 * STARTS));
        for point in by_gap.map(|profile| coarse.points.row(profile)).chain(others.into_iter().flatten()) {
            if starts.len() < STARTS
                && self.space.bounds().unit_squared_gap(&starts, point) > SEPARATION * SEPARATION
            {
                starts.push(point);
            }
        }
        starts.rows().map(<[f64]>::to_vec).chain([self.space.to_unit(&self.space.centre())]).collect()
    }
}
