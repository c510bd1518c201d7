//! The game as the players' models see it. Costs here are standardised, and always to be minimised.

use crate::game::{self, Shape, Strategies};
use crate::gp::{Model, Posterior, Prediction};
use crate::math::{extent, lowest};
use crate::problem::InfeasibleRegion;
use nalgebra::DMatrix;
use std::rc::Rc;

/// The models of the players' costs.
pub struct Surrogate {
    /// The game's strategies.
    pub strategies: Rc<Strategies>,
    /// One for each player.
    pub models: Vec<Model>,
    /// A cost is this times a value of a posterior.
    pub(super) sign: f64,
    /// For each player, the mean cost of every profile.
    pub(super) means: Vec<Vec<f64>>,
}

impl Surrogate {
    pub(super) fn new(strategies: &Rc<Strategies>, models: Vec<Model>, sign: f64) -> Self {
        let blocks: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let mut means: Vec<Vec<f64>> =
            models.iter().map(|model| model.posterior().mean_on_product(&blocks)).collect();
        means.iter_mut().flatten().for_each(|mean| *mean *= sign);
        Self { strategies: strategies.clone(), models, sign, means }
    }

    /// Makes every profile in the infeasible region worse than all others, for every player. The models know nothing
    /// there, and would otherwise put an equilibrium where no run works.
    pub(super) fn penalise(&mut self, region: &InfeasibleRegion) {
        if region.is_empty() || region.is_everything() {
            return;
        }
        let is_infeasible = |&profile: &usize| region.contains(&self.strategies.point(profile));
        let infeasible: Vec<usize> = (0..self.shape().profiles()).filter(is_infeasible).collect();
        for means in &mut self.means {
            let (best, worst) = extent(means.iter().copied()).unwrap_or_default();
            infeasible.iter().for_each(|&profile| means[profile] = worst + (worst - best).max(1.0));
        }
    }

    /// How the profiles are numbered.
    pub fn shape(&self) -> &Shape {
        self.strategies.shape()
    }

    pub(super) fn posterior(&self, player: usize) -> &Posterior {
        self.models[player].posterior()
    }

    /// A player's cost, as an output in the user's units.
    pub fn output(&self, player: usize, cost: f64) -> f64 {
        self.models[player].output(self.sign * cost)
    }

    /// A player's mean output at every profile, in the user's units.
    pub fn outputs(&self, player: usize) -> Vec<f64> {
        self.means[player].iter().map(|&cost| self.output(player, cost)).collect()
    }

    pub(super) fn predict(&self, player: usize, profiles: &[usize]) -> Prediction {
        let variance =
            self.posterior(player).predict(&self.strategies.points(profiles.iter().copied())).variance;
        Prediction { mean: self.means_at(player, profiles), variance }
    }

    /// The mean of a player's costs at some profiles, and the covariance between them.
    pub(super) fn joint(&self, player: usize, profiles: &[usize]) -> (Vec<f64>, DMatrix<f64>) {
        (
            self.means_at(player, profiles),
            self.posterior(player).joint(&self.strategies.points(profiles.iter().copied())).1,
        )
    }

    fn means_at(&self, player: usize, profiles: &[usize]) -> Vec<f64> {
        profiles.iter().map(|&profile| self.means[player][profile]).collect()
    }

    /// The `count` profiles that come nearest to being equilibria of the mean costs, nearest first, and
    /// whether any is one.
    pub(super) fn nearest_to_equilibrium(&self, count: usize) -> (Vec<usize>, bool) {
        let mut regrets = vec![0.0; self.shape().profiles()];
        for (player, means) in self.means.iter().enumerate() {
            regrets
                .iter_mut()
                .zip(game::gains(self.shape(), player, means))
                .for_each(|(regret, gain)| *regret += gain);
        }
        let profiles = lowest(&regrets, count);
        let has_equilibrium = profiles.first().is_some_and(|&first| regrets[first] <= 0.0);
        (profiles, has_equilibrium)
    }

    /// The `count` profiles with the lowest mean cost among those that a player can move to.
    pub(super) fn best_of_line(&self, player: usize, profile: usize, count: usize) -> Vec<usize> {
        let line: Vec<usize> = self.shape().line(profile, player).collect();
        lowest(&self.means_at(player, &line), count).into_iter().map(|strategy| line[strategy]).collect()
    }
}
