//! What each strategy costs against the beliefs, in a game whose every cost is known.

use super::Beliefs;
use super::enumerated::gain;
use crate::game::Table;
use std::rc::Rc;

pub(super) struct Outlook {
    pub table: Rc<Table>,
    /// For each player, the expected cost of each of its strategies.
    pub costs: Vec<Vec<f64>>,
    /// With two players, the same summed over the plays: each play only adds one line of the table.
    totals: Vec<Vec<f64>>,
}

impl Outlook {
    pub fn new(table: Rc<Table>) -> Self {
        let costs: Vec<Vec<f64>> = table.shape().sizes().iter().map(|&size| vec![0.0; size]).collect();
        Self { table, totals: costs.clone(), costs }
    }

    /// Follows the beliefs, which have just counted `played`. It gives the gap: the most that any player
    /// would gain by leaving its own mixed strategy.
    pub fn follow(&mut self, beliefs: &Beliefs, played: &[u32]) -> f64 {
        let (table, players) = (&self.table, 0..self.costs.len());
        if players.len() == 2 {
            let share = 1.0 / beliefs.plays() as f64;
            for (player, (costs, totals)) in self.costs.iter_mut().zip(&mut self.totals).enumerate() {
                let first = played[1 - player] as usize * table.shape().stride(1 - player);
                let line = table.costs(player)[first..].iter().step_by(table.shape().stride(player));
                totals.iter_mut().zip(line).for_each(|(total, cost)| *total += cost);
                costs.iter_mut().zip(totals).for_each(|(cost, total)| *cost = *total * share);
            }
        } else {
            let mixed = beliefs.mixed();
            self.costs = players.clone().map(|player| table.expected(player, &mixed)).collect();
        }
        players.map(|player| gain(&self.costs[player], beliefs, player)).fold(0.0, f64::max)
    }
}
