//! A testbed's true game, which reports and figures compare the estimates with.

use crate::game::{self, Strategies};
use crate::labs::reading::source::Source;
use crate::math::{Points, squared_distance};
use crate::methods::continuous_game::ContinuousGame;

/// Two costs are tied if they differ by no more than this share of the player's greatest, since a formula rounds.
const TIE: f64 = 1e-13;

/// A testbed's expected outputs, on a game's strategies. It is for figures and reports alone.
pub struct TrueGame<'a> {
    pub source: &'a Source,
    pub strategies: &'a Strategies,
    /// Whether the players may choose any allowed values, and not only those strategies.
    pub is_continuous: bool,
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

    /// The pure equilibria of the strategies, by exhaustive search.
    pub fn equilibria(&self) -> Option<Vec<usize>> {
        let shape = self.strategies.shape();
        let feasible = self.source.problem.space().feasible_profiles(self.strategies).ok()?;
        let is_feasible = |&profile: &usize| feasible.get(profile) != Some(&false);
        let mut equilibria: Vec<usize> = (0..shape.profiles()).filter(is_feasible).collect();
        for player in 0..shape.players() {
            let mut costs = self.costs(player)?;
            let tie = TIE * costs.iter().fold(0.0, |most: f64, cost| most.max(cost.abs()));
            (0..feasible.len())
                .filter(|profile| !is_feasible(profile))
                .for_each(|profile| costs[profile] = f64::MAX);
            let gains = game::gains(shape, player, &costs);
            equilibria.retain(|&profile| gains[profile] <= tie);
        }
        Some(equilibria)
    }

    /// The inputs of the pure equilibria. In a continuous game, they are those that a search from several starts finds.
    pub fn equilibrium_inputs(&self) -> Option<Vec<Vec<f64>>> {
        if !self.is_continuous {
            return Some(self.equilibria()?.into_iter().map(|profile| self.x(profile)).collect());
        }
        let space = self.source.problem.space();
        let known = Vec::from_iter(self.source.testbed()?.solution().map(|x| space.to_unit(&x)));
        let found = self.continuous()?.0.equilibria(&known);
        Some(found.iter().filter(|one| one.is_equilibrium()).map(|one| space.from_unit(&one.point)).collect())
    }

    /// The game over every allowed value, and the standard deviation of each player's cost over its box.
    fn continuous(&self) -> Option<(ContinuousGame<'_>, Vec<f64>)> {
        let problem = &self.source.problem;
        let space = problem.space();
        let costs = move |player: usize, unit: &Points| -> Vec<f64> {
            let (output, sign) = problem.stake(player);
            unit.rows()
                .map(|point| sign * self.source.truth_at(&space.from_unit(point), output).unwrap_or(f64::NAN))
                .collect()
        };
        let sample = space.points_to_unit(&space.sample(32, &mut crate::math::Stream::new(0, "scales")));
        let players: Vec<Vec<usize>> = self.strategies.sets().iter().map(|set| set.axes.clone()).collect();
        let mut scales = Vec::new();
        for player in 0..players.len() {
            let known: Vec<f64> =
                costs(player, &sample).into_iter().filter(|cost| cost.is_finite()).collect();
            let mean = known.iter().copied().reduce(|sum, cost| sum + cost)? / known.len() as f64;
            scales.push(
                (known.iter().map(|cost| (cost - mean) * (cost - mean)).sum::<f64>() / known.len() as f64)
                    .sqrt(),
            );
        }
        Some((ContinuousGame::new(space, &players, Box::new(costs), scales.clone()), scales))
    }

    /// Whether no player of the continuous game can gain more than this many standard deviations of its cost.
    pub fn is_within(&self, x: &[f64], tolerance: f64) -> Option<bool> {
        let (_, scales) = self.continuous()?;
        Some(self.gains(x)?.iter().zip(scales).all(|(gain, scale)| *gain <= tolerance * scale))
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
        let space = self.source.problem.space();
        let outputs = self.outputs(x)?;
        if self.is_continuous {
            return Some(self.continuous()?.0.candidate(space.to_unit(x), false).gains);
        }
        let sign = self.source.problem.goal.sign();
        let gain = |(player, here): (usize, f64)| {
            let set = &self.strategies.sets()[player];
            let is_feasible = |strategy: usize| {
                space.constraints().is_empty() || space.meets_constraints(&space.deviation(x, set, strategy))
            };
            let line = self.line(x, player)?;
            let tie = TIE * line.iter().fold(0.0, |most: f64, output| most.max(output.abs()));
            let gains = line
                .iter()
                .enumerate()
                .filter(|&(strategy, _)| is_feasible(strategy))
                .map(|(_, other)| sign * (here - other));
            Some(gains.filter(|&gain| gain > tie).fold(0.0, f64::max))
        };
        outputs.into_iter().enumerate().map(gain).collect()
    }

    /// The distance from `x` to the equilibrium of the continuous game.
    pub fn distance(&self, x: &[f64]) -> Option<f64> {
        Some(squared_distance(x, &self.source.testbed()?.solution()?).sqrt())
    }
}
