//! What is known about the game after one step.

use crate::game::Strategies;
use crate::gp::Model;
use crate::math::arg_min;
use crate::methods::kriging_game::{Analysis, Sets};
use crate::problem::SearchSpace;
use serde::Serialize;
use std::cell::OnceCell;
use std::rc::Rc;

/// The analysis after a step, and its best-response sets at the spec's α.
pub(super) struct Findings {
    pub step: usize,
    pub analysis: Rc<Analysis>,
    pub sets: Sets,
    likeliest: OnceCell<usize>,
}

/// In a game against nature, the choice whose estimated worst case is best.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct RobustChoice {
    /// The inputs, with nature's set to the worst case.
    pub x: Vec<f64>,
    /// The estimated output there.
    pub worst_case: f64,
}

impl Findings {
    pub fn new(step: usize, analysis: Rc<Analysis>, alpha: f64) -> Self {
        Self { step, sets: Sets::new(&analysis, alpha), analysis, likeliest: OnceCell::new() }
    }

    /// Each player's Gaussian process.
    pub fn models(&self) -> impl Iterator<Item = &Model> {
        self.analysis.players.iter().map(|player| &player.payoff.model)
    }

    /// The profile with the least sum of the players' test statistics.
    pub fn likeliest_equilibrium(&self) -> usize {
        let players = &self.analysis.players;
        let total = |profile: usize| players.iter().map(|player| player.statistic(profile)).sum();
        *self.likeliest.get_or_init(|| arg_min((0..players[0].costs.len()).map(total)).unwrap_or(0))
    }

    /// The share of these profiles that are potential equilibria. `None` if there are no profiles.
    pub fn coverage(&self, profiles: &[usize]) -> Option<f64> {
        let covered = profiles.iter().filter(|profile| self.sets.potential.binary_search(profile).is_ok());
        (!profiles.is_empty()).then(|| covered.count() as f64 / profiles.len() as f64)
    }

    /// The first player's minimax choice, where the second player is nature.
    pub fn robust_choice(&self, space: &SearchSpace, strategies: &Strategies) -> Option<RobustChoice> {
        const NATURE: usize = 1;
        let own = &self.analysis.players[0];
        let shape = strategies.shape();
        let mut worst_cases = Vec::new();
        for first in shape.lines(NATURE) {
            worst_cases
                .extend(shape.line(first, NATURE).max_by(|&a, &b| own.costs[a].total_cmp(&own.costs[b])));
        }
        let best = worst_cases[arg_min(worst_cases.iter().map(|&profile| own.costs[profile]))?];
        Some(RobustChoice {
            x: space.profile_inputs(strategies, best),
            worst_case: own.payoff.sign * own.costs[best],
        })
    }
}
