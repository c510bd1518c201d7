//! Finds the equilibria of an updated path for all K outcomes at once.
//!
//! The plain way updates the path by eq. 25 and searches the whole game, K times over. But an updated cost is
//! `cost + slope × shift`, which is linear in the shift (see `paths.rs`). So a profile is a player's best reply on one
//! interval of shifts, and it is an equilibrium for just those outcomes whose shifts lie in every player's interval.
//! A cheap test rules out most profiles before any interval is computed. `tests.rs` compares this with the plain way.

use super::paths::{PlayerPaths, Update};
use crate::game::{self, Shape};
use crate::math::normal;

/// One player's best replies on each path, before any update.
pub(super) struct BestReplies {
    /// For each profile, the index of the player's line through it.
    line_of: Vec<usize>,
    /// For each path and line, the profile with the least cost.
    best: Vec<Vec<usize>>,
    /// For each path and profile, how much the player would save by its best reply.
    gains: Vec<Vec<f64>>,
}

impl BestReplies {
    pub fn new(shape: &Shape, player: usize, paths: &[Vec<f64>]) -> Self {
        let best_of_each_line = |costs: &Vec<f64>| {
            shape.lines(player).map(|first| game::best_reply(shape, player, costs, first)).collect()
        };
        Self {
            line_of: (0..shape.profiles()).map(|profile| shape.line_index(profile, player)).collect(),
            best: paths.iter().map(best_of_each_line).collect(),
            gains: paths.iter().map(|costs| game::gains(shape, player, costs)).collect(),
        }
    }

    /// Whether a profile is a best reply on a path.
    pub fn contains(&self, path: usize, profile: usize) -> bool {
        self.gains[path][profile] <= 0.0
    }

    /// Drops the profiles that cost more than their line's present best reply at every one of these shifts. The
    /// difference is linear in the shift, so it is enough to test the two ends.
    fn drop_beaten(&self, path: usize, slopes: &[f64], shifts: Interval, profiles: &mut Vec<usize>) {
        let gains = self.gains[path].as_slice();
        let best = self.best[path].as_slice();
        let slots = profiles.as_mut_slice();
        let mut kept = 0;
        // SUR spends most of its time here, so the loop has no branch: it writes every profile and counts those it keeps.
        for index in 0..slots.len() {
            let profile = slots[index];
            let slope = slopes[best[self.line_of[profile]]] - slopes[profile];
            slots[kept] = profile;
            kept +=
                usize::from((gains[profile] <= slope * shifts.low) | (gains[profile] <= slope * shifts.high));
        }
        profiles.truncate(kept);
    }
}

/// A closed interval of shifts.
#[derive(Clone, Copy, Default)]
struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    fn contains(self, shift: f64) -> bool {
        self.low <= shift && shift <= self.high
    }
}

/// The search for one candidate. It keeps its working memory from path to path.
pub(super) struct IntervalSearch<'a> {
    shape: &'a Shape,
    players: &'a [PlayerPaths],
    best_replies: &'a [BestReplies],
    updates: &'a [Update],
    /// No standardised outcome is further from zero than this, the median of the outermost of the K strata.
    outcome_bound: f64,
    /// The profiles that `BestReplies::drop_beaten` has kept.
    profiles: Vec<usize>,
    /// For each player, the shifts at which the profile being tested is its best reply.
    intervals: Vec<Interval>,
    /// For each player, its updated cost at the profile being tested.
    costs: Vec<f64>,
}

impl<'a> IntervalSearch<'a> {
    /// Each list has an entry for each player.
    pub fn new(
        shape: &'a Shape,
        players: &'a [PlayerPaths],
        best_replies: &'a [BestReplies],
        updates: &'a [Update],
    ) -> Self {
        let outcomes = players[0].outcomes.len();
        Self {
            shape,
            players,
            best_replies,
            updates,
            outcome_bound: normal::quantile(1.0 - 0.5 / outcomes as f64) + 1e-9,
            profiles: Vec::with_capacity(shape.profiles()),
            intervals: vec![Interval::default(); players.len()],
            costs: vec![0.0; players.len()],
        }
    }

    /// Calls `visit(k, costs)` for every outcome k and every equilibrium of the path when it is conditioned on k.
    pub fn visit_equilibria(&mut self, path: usize, mut visit: impl FnMut(usize, &[f64])) {
        self.profiles.clear();
        self.profiles.extend(0..self.shape.profiles());
        for player in 0..self.players.len() {
            let shifts = self.possible_shifts(player, path);
            self.best_replies[player].drop_beaten(
                path,
                &self.updates[player].slopes,
                shifts,
                &mut self.profiles,
            );
        }
        for index in 0..self.profiles.len() {
            let profile = self.profiles[index];
            if !self.find_intervals(path, profile) {
                continue;
            }
            for outcome in 0..self.players[0].outcomes.len() {
                if self.find_equilibrium_costs(path, profile, outcome) {
                    visit(outcome, &self.costs);
                }
            }
        }
    }

    /// An interval that holds a path's shift for every outcome.
    fn possible_shifts(&self, player: usize, path: usize) -> Interval {
        let path_outcome = self.updates[player].path_outcomes[path];
        Interval { low: -self.outcome_bound - path_outcome, high: self.outcome_bound - path_outcome }
    }

    /// Fills `intervals` for a profile. It returns `false` as soon as some player's is empty.
    fn find_intervals(&mut self, path: usize, profile: usize) -> bool {
        for player in 0..self.players.len() {
            match self.best_reply_interval(player, path, profile) {
                Some(interval) => self.intervals[player] = interval,
                None => return false,
            }
        }
        true
    }

    /// The possible shifts at which a profile is the player's best reply, if there are any.
    fn best_reply_interval(&self, player: usize, path: usize, profile: usize) -> Option<Interval> {
        let costs = &self.players[player].paths[path];
        let slopes = &self.updates[player].slopes;
        let mut shifts = self.possible_shifts(player, path);
        for alternative in self.shape.line(profile, player) {
            // The profile costs no more than this alternative while slope × shift ≤ margin.
            let margin = costs[alternative] - costs[profile];
            let slope = slopes[profile] - slopes[alternative];
            let loses_at_low = slope * shifts.low > margin;
            let loses_at_high = slope * shifts.high > margin;
            match (loses_at_low, loses_at_high) {
                (true, true) => return None,
                (true, false) => shifts.low = margin / slope,
                (false, true) => shifts.high = margin / slope,
                (false, false) => {}
            }
        }
        (shifts.low <= shifts.high).then_some(shifts)
    }

    /// Fills `costs` by eq. 25. It returns `false` as soon as the outcome's shift misses some player's interval.
    fn find_equilibrium_costs(&mut self, path: usize, profile: usize, outcome: usize) -> bool {
        for (index, (player, update)) in self.players.iter().zip(self.updates).enumerate() {
            let shift = player.outcomes[outcome] - update.path_outcomes[path];
            if !self.intervals[index].contains(shift) {
                return false;
            }
            self.costs[index] = player.paths[path][profile] + update.slopes[profile] * shift;
        }
        true
    }
}
