//! A testbed's true game, which reports and figures compare the estimates with.

use crate::game::{self, Strategies};
use crate::labs::reading::source::Source;
use crate::math::{Points, squared_distance};

/// A testbed's expected outputs, on a game's strategies. It is for figures and reports alone.
pub struct TrueGame<'a> {
    pub source: &'a Source,
    pub strategies: &'a Strategies,
}

impl TrueGame<'_> {
    /// The inputs of a profile.
    pub fn x(&self, profile: usize) -> Vec<f64> {
        self.source.problem.space().profile_inputs(self.strategies, profile)
    }

    /// A player's cost at every profile.
    pub fn costs(&self, player: usize) -> Option<Vec<f64>> {
        const CHUNK: usize = 4096;
        let (output, sign) = self.source.problem.stake(player);
        let (count, mut costs) = (self.strategies.shape().profiles(), Vec::new());
        for first in (0..count).step_by(CHUNK) {
            let unit = self.strategies.points(first..count.min(first + CHUNK));
            let outputs = self.source.truth(&self.source.problem.space().points_from_unit(&unit), output)?;
            costs.extend(outputs.iter().map(|output| sign * output));
        }
        Some(costs)
    }

    /// The pure equilibria, by exhaustive search.
    pub fn equilibria(&self) -> Option<Vec<usize>> {
        let shape = self.strategies.shape();
        let costs: Vec<Vec<f64>> =
            (0..shape.players()).map(|player| self.costs(player)).collect::<Option<_>>()?;
        Some(game::pure_equilibria(shape, &costs))
    }

    pub fn outputs(&self, x: &[f64]) -> Option<Vec<f64>> {
        (0..self.strategies.shape().players()).map(|player| self.source.truth_at(x, player)).collect()
    }

    /// A player's output for each of its strategies, while the others stay at `x`.
    pub fn line(&self, x: &[f64], player: usize) -> Option<Vec<f64>> {
        let set = &self.strategies.sets()[player];
        let moved = |strategy: usize| self.source.problem.space().deviation(x, set, strategy);
        self.source.truth(&Points::from_rows(x.len(), (0..set.points.len()).map(moved)), player)
    }

    /// What each player would gain by moving from `x` to the best of its strategies.
    pub fn gains(&self, x: &[f64]) -> Option<Vec<f64>> {
        let sign = self.source.problem.goal.sign();
        let gain = |(player, here): (usize, f64)| {
            Some(self.line(x, player)?.iter().fold(0.0, |most: f64, other| most.max(sign * (here - other))))
        };
        self.outputs(x)?.into_iter().enumerate().map(gain).collect()
    }

    /// The distance from `x` to the equilibrium of the continuous game.
    pub fn distance(&self, x: &[f64]) -> Option<f64> {
        Some(squared_distance(x, &self.source.testbed()?.solution()?).sqrt())
    }
}
