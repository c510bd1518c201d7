//! What the labs about games share: cutting choices into strategies, and a testbed's true game.

use super::source::Source;
use crate::Result;
use crate::game::{self, Strategies};
use crate::math::elementary::{exp, ln};
use crate::math::{Points, squared_distance};
use crate::problem::{Design, MAX_STRATEGIES};
use crate::spec::Form;

/// With no other guide, a game gets about this many profiles at most.
const USUAL_PROFILES: f64 = 1e5;

pub fn read_design(form: &mut Form, source: &Source) -> Result<Design> {
    let (problem, players) = (&source.problem, source.problem.players()?.len());
    let root = |parts: usize, most: usize| ((exp(ln(USUAL_PROFILES) / parts as f64)) as usize).clamp(2, most);
    let (levels, strategies) = match source.testbed().and_then(|testbed| testbed.design()) {
        Some(Design::Hypercube { strategies }) => (root(problem.dimension(), 31), strategies),
        Some(Design::Grid { levels }) => (levels, root(players, 100)),
        None => (root(problem.dimension(), 31), root(players, 100)),
    };
    let suits_grid = problem.dimension() == players
        || problem.variables().iter().any(|variable| variable.levels.is_some());
    let usual = if suits_grid { "grid" } else { "hypercube" };
    let is_grid =
        (form.field("design", "Strategies", "How each player's range of choices is cut into a list."))
            .default_rule("a grid if each player has one variable, or any has `levels`")
            .choice(&[("grid", "A grid", true), ("hypercube", "A Latin hypercube", false)], usual)?;
    let levels = (form.field(
        "levels",
        "Grid levels",
        "On a grid: the values of each variable that has no `levels` of its own.",
    ))
    .only_if(is_grid)
    .default_rule("31, or fewer with many variables")
    .slider(2.0, (2 * levels - 1) as f64)
    .integer(1..=1_000_000_000, levels)?;
    let strategies =
        (form.field("strategies", "Strategies each", "In a hypercube: how many each player has."))
            .only_if(!is_grid)
            .default_rule("the problem's own")
            .slider(2.0, strategies.max(30) as f64)
            .integer(1..=MAX_STRATEGIES, strategies)?;
    let design = if is_grid { Design::Grid { levels } } else { Design::Hypercube { strategies } };
    problem.check_design(design, if is_grid { "levels" } else { "strategies" })?;
    Ok(design)
}

/// A testbed's expected outputs, on a game's strategies. It is for figures and reports alone.
pub struct TrueGame<'a> {
    pub source: &'a Source,
    pub strategies: &'a Strategies,
}

impl TrueGame<'_> {
    fn placed(&self, unit: &Points) -> Points {
        Points::from_rows(
            unit.dimension(),
            unit.rows().map(|row| self.source.problem.bounds().from_unit(row)),
        )
    }

    pub fn x(&self, profile: usize) -> Vec<f64> {
        self.source.problem.bounds().from_unit(&self.strategies.point(profile))
    }

    /// A player's cost at every profile.
    pub fn costs(&self, player: usize) -> Option<Vec<f64>> {
        const CHUNK: usize = 4096;
        let (output, sign) = self.source.problem.stake(player);
        let (count, mut costs) = (self.strategies.shape().profiles(), Vec::new());
        for first in (0..count).step_by(CHUNK) {
            let outputs = self
                .source
                .truth(&self.placed(&self.strategies.points(first..count.min(first + CHUNK))), output)?;
            costs.extend(outputs.iter().map(|output| sign * output));
        }
        Some(costs)
    }

    /// By exhaustive search.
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
        let (set, bounds) = (&self.strategies.sets()[player], self.source.problem.bounds());
        let moved = |strategy: usize| {
            let (mut unit, mut point) = (vec![0.0; x.len()], x.to_vec());
            set.apply(strategy, &mut unit);
            let placed = bounds.from_unit(&unit);
            set.axes.iter().for_each(|&axis| point[axis] = placed[axis]);
            point
        };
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

    /// From `x` to the equilibrium of the continuous game.
    pub fn distance(&self, x: &[f64]) -> Option<f64> {
        Some(squared_distance(x, &self.source.testbed()?.solution()?).sqrt())
    }
}
