//! The expected payoff of each strategy against the beliefs, in a game whose every payoff is known.

use super::beliefs::Beliefs;
use super::best_reply::equilibrium_gap;
use crate::game::Table;
use std::rc::Rc;

/// The paper's uⁱ(yⁱ, f_y⁻ⁱ(t)) for every player i and strategy yⁱ, as costs.
pub(super) struct ExpectedPayoffs {
    table: Rc<Table>,
    costs: Vec<Vec<f64>>,
    /// With two players: each strategy's cost, summed over the opponent's plays so far.
    totals: Vec<Vec<f64>>,
}

impl ExpectedPayoffs {
    pub fn new(table: Rc<Table>) -> Self {
        let costs: Vec<Vec<f64>> = table.shape().sizes().iter().map(|&size| vec![0.0; size]).collect();
        Self { table, totals: costs.clone(), costs }
    }

    /// For each player, the expected cost of each of its strategies.
    pub fn costs(&self) -> &[Vec<f64>] {
        &self.costs
    }

    /// The difference between a player's greatest and least cost in the whole game.
    pub fn range(&self, player: usize) -> f64 {
        self.table.range(player)
    }

    /// The exact gap to equilibrium of the beliefs that it was last updated with.
    pub fn gap(&self, beliefs: &Beliefs) -> f64 {
        equilibrium_gap(&self.costs, beliefs)
    }

    /// Takes the expectation (eq. 2) under new beliefs. It must be called once for each profile that they count.
    pub fn update(&mut self, beliefs: &Beliefs, played: &[u32]) {
        if self.costs.len() == 2 {
            return self.update_two_players(beliefs.plays(), played);
        }
        let mixed = beliefs.mixed();
        for (player, costs) in self.costs.iter_mut().enumerate() {
            *costs = self.table.expected(player, &mixed);
        }
    }

    /// With one opponent the expectation is a running mean, to which a play adds one row or column of the table.
    fn update_two_players(&mut self, plays: usize, played: &[u32]) {
        let shape = self.table.shape();
        let share = 1.0 / plays as f64;
        for (player, opponent) in [(0, 1), (1, 0)] {
            let first = played[opponent] as usize * shape.stride(opponent);
            let against_play = self.table.costs(player)[first..].iter().step_by(shape.stride(player));
            for (total, cost) in self.totals[player].iter_mut().zip(against_play) {
                *total += cost;
            }
            for (cost, total) in self.costs[player].iter_mut().zip(&self.totals[player]) {
                *cost = total * share;
            }
        }
    }
}
