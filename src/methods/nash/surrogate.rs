//! The posterior Y of the players' costs (the paper's eq. 8).
//!
//! An *output* is in the user's units. A *cost* is standardised, and negated if the goal is a maximum, so every player
//! minimises.

use crate::game::{self, Shape, Strategies};
use crate::gp::{Model, Posterior, Prediction};
use crate::math::{extent, lowest};
use crate::problem::InfeasibleRegion;
use nalgebra::DMatrix;
use std::rc::Rc;

/// An independent Gaussian process for each player's cost, on the profiles of a game.
pub struct Surrogate {
    /// The game's strategies.
    pub strategies: Rc<Strategies>,
    /// The model of each player's output.
    pub models: Vec<Model>,
    /// 1 if the players minimise their outputs, and −1 if they maximise them.
    pub(super) sign: f64,
    /// For each player, the posterior mean cost of every profile.
    pub(super) means: Vec<Vec<f64>>,
}

/// The profiles that come nearest to being equilibria of the posterior mean. Nearness is the sum of the players' gains
/// from deviating, which is the Nikaido–Isoda gap.
pub(super) struct Screening {
    /// They are in rising order of the players' total gain from deviating.
    pub profiles: Vec<usize>,
    /// Whether that gain is zero for the first.
    pub mean_has_equilibrium: bool,
}

impl Surrogate {
    pub(super) fn new(strategies: &Rc<Strategies>, models: Vec<Model>, sign: f64) -> Self {
        let blocks: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let mut means: Vec<Vec<f64>> =
            models.iter().map(|model| model.posterior().mean_on_product(&blocks)).collect();
        for mean in means.iter_mut().flatten() {
            *mean *= sign;
        }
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
            for &profile in &infeasible {
                means[profile] = worst + (worst - best).max(1.0);
            }
        }
    }

    /// How the profiles are numbered.
    pub fn shape(&self) -> &Shape {
        self.strategies.shape()
    }

    pub(super) fn posterior(&self, player: usize) -> &Posterior {
        self.models[player].posterior()
    }

    /// Converts a player's standardised cost to an output in the user's units.
    pub fn output(&self, player: usize, cost: f64) -> f64 {
        self.models[player].output(self.sign * cost)
    }

    /// The inverse of [`Self::output`].
    pub(super) fn cost(&self, player: usize, output: f64) -> f64 {
        self.sign * self.models[player].standardise(output)
    }

    /// A player's posterior mean output at every profile, in the user's units.
    pub fn outputs(&self, player: usize) -> Vec<f64> {
        self.means[player].iter().map(|&cost| self.output(player, cost)).collect()
    }

    /// The posterior mean and variance of a player's cost at some profiles.
    pub(super) fn predict(&self, player: usize, profiles: &[usize]) -> Prediction {
        let variance =
            self.posterior(player).predict(&self.strategies.points(profiles.iter().copied())).variance;
        Prediction { mean: self.means_at(player, profiles), variance }
    }

    /// The mean of a player's costs at some profiles, and the covariance between them.
    pub(super) fn joint(&self, player: usize, profiles: &[usize]) -> (Vec<f64>, DMatrix<f64>) {
        let points = self.strategies.points(profiles.iter().copied());
        let (_, covariance) = self.posterior(player).joint(&points);
        (self.means_at(player, profiles), covariance)
    }

    fn means_at(&self, player: usize, profiles: &[usize]) -> Vec<f64> {
        profiles.iter().map(|&profile| self.means[player][profile]).collect()
    }

    /// The `count` profiles at which the players would gain least by deviating, if the posterior mean were the truth.
    pub(super) fn nearest_to_equilibrium(&self, count: usize) -> Screening {
        let mut total_gains = vec![0.0; self.shape().profiles()];
        for (player, means) in self.means.iter().enumerate() {
            for (total, gain) in total_gains.iter_mut().zip(game::gains(self.shape(), player, means)) {
                *total += gain;
            }
        }
        let profiles = lowest(&total_gains, count);
        let mean_has_equilibrium = profiles.first().is_some_and(|&first| total_gains[first] <= 0.0);
        Screening { profiles, mean_has_equilibrium }
    }

    /// The `count` profiles with the lowest mean cost on a player's line through `profile`.
    pub(super) fn best_of_line(&self, player: usize, profile: usize, count: usize) -> Vec<usize> {
        let line: Vec<usize> = self.shape().line(profile, player).collect();
        lowest(&self.means_at(player, &line), count).into_iter().map(|strategy| line[strategy]).collect()
    }
}
