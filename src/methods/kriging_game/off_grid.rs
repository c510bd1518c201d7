//! What lies between the points of the grid. The paper tests the grid alone, but an equilibrium is seldom on it.

use super::analysis::Analysis;
use crate::game::Strategies;
use crate::math::Points;
use crate::methods::continuous_game::{Candidate, ContinuousGame};
use crate::problem::SearchSpace;

/// An overlap of fewer profiles than this is finer than the grid can resolve.
const RESOLVED_OVERLAP: usize = 9;
/// The most equilibria of the grid that the search for others starts from.
const MAX_STARTS: usize = 3;
/// Best responses count as crossing where they miss each other by this gap, or by less than the estimate's own error.
const NEGLIGIBLE_GAP: f64 = 1e-3;

/// When a profile stands for its whole cell, and so passes the test if any point of the cell would.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum WholeCells {
    /// If the overlap would otherwise be too small for the grid.
    #[default]
    IfNeeded,
    Always,
}

impl WholeCells {
    /// Whether sets whose overlap has this many profiles must stand for whole cells.
    pub(super) fn widens(self, overlap: usize) -> bool {
        self == Self::Always || overlap < RESOLVED_OVERLAP
    }
}

/// For each profile, about the least gap anywhere in its cell, which is the part of the box that is nearest to it.
///
/// Near a best response the gap is quadratic, so its square root is linear. That is extrapolated by half a step along each
/// input that has values between those of the grid.
pub(super) fn least_in_cells(space: &SearchSpace, strategies: &Strategies, gaps: &[f64]) -> Vec<f64> {
    let roots: Vec<f64> = gaps.iter().map(|gap| gap.sqrt()).collect();
    let mut least = roots.clone();
    for (player, set) in strategies.sets().iter().enumerate() {
        let mut stride = strategies.shape().stride(player);
        // On a grid, a player's last variable changes fastest.
        for (column, &axis) in set.axes.iter().enumerate().rev() {
            let values = set.points.column(column);
            let own_stride = stride / strategies.shape().stride(player);
            let count = 1 + values
                .iter()
                .step_by(own_stride)
                .skip(1)
                .take_while(|&&value| value != values[0])
                .count();
            if space.axes()[axis].count().is_none_or(|allowed| allowed > count as f64) {
                for (profile, least) in least.iter_mut().enumerate() {
                    let place = profile / stride % count;
                    let below = (place > 0).then(|| roots[profile - stride]);
                    let above = (place + 1 < count).then(|| roots[profile + stride]);
                    *least -= 0.5
                        * below
                            .into_iter()
                            .chain(above)
                            .map(|other| (other - roots[profile]).abs())
                            .fold(0.0, f64::max);
                }
            }
            stride *= count;
        }
    }
    least.into_iter().map(|root| root.max(0.0) * root.max(0.0)).collect()
}

impl Analysis {
    /// The equilibria of the estimated payoffs, when the players may choose any allowed values. They are in the unit box.
    ///
    /// With a rough kernel a best response has small jumps, and the two may pass each other in one. Then the point with the
    /// least gap stands for the crossing.
    pub(crate) fn equilibria_off_grid(
        &self,
        space: &SearchSpace,
        strategies: &Strategies,
        likeliest: usize,
    ) -> Vec<Vec<f64>> {
        let players: Vec<Vec<usize>> = strategies.sets().iter().map(|set| set.axes.clone()).collect();
        let costs = |player: usize, points: &Points| self.players[player].payoff.costs_at(points);
        let scales = self.players.iter().map(|own| own.payoff.scale()).collect();
        let game = ContinuousGame::new(space, &players, Box::new(costs), scales);
        let starts = [likeliest]
            .into_iter()
            .chain(self.equilibria().into_iter().filter(|&profile| profile != likeliest));
        let known: Vec<Vec<f64>> = starts.take(MAX_STARTS).map(|profile| strategies.point(profile)).collect();
        let is_crossing = |candidate: &Candidate| {
            let x = Points::single(&space.from_unit(&candidate.point));
            candidate.gap <= NEGLIGIBLE_GAP
                || self
                    .players
                    .iter()
                    .zip(&candidate.gains)
                    .all(|(own, &gain)| gain <= own.payoff.predict(&x).sd()[0])
        };
        game.equilibria(&known).into_iter().filter(is_crossing).map(|candidate| candidate.point).collect()
    }
}
