//! The posterior Y of the players' costs (the paper's eq. 8).
//!
//! An *output* is in the user's units. A *cost* is standardised, and negated if the goal is a maximum, so every player
//! minimises.

use crate::game::{self, Shape, Strategies};
use crate::gp::{Model, Posterior, Prediction};
use crate::math::{extent, lowest};
use crate::methods::finite_game::{ExactOutputs, allow_for_roughness};
use crate::problem::InfeasibleRegion;
use nalgebra::DMatrix;
use std::rc::Rc;

/// What a profile that breaks a constraint adds to its standardised costs, at the least. No draw makes up for it.
const CONSTRAINT_PENALTY: f64 = 1e3;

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
    /// What a posterior standard deviation is multiplied by, in the probabilities that are reported.
    pub(super) caution: f64,
    /// Whether the variables allow only finitely many profiles.
    is_finite: bool,
    /// The profiles that have been run without noise.
    pub(crate) exact: ExactOutputs,
    /// Whether each profile meets the constraints. It is empty if there are none.
    feasible: Rc<[bool]>,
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
    pub(crate) fn new(strategies: &Rc<Strategies>, models: Vec<Model>, sign: f64) -> Self {
        let blocks: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let mut means: Vec<Vec<f64>> =
            models.iter().map(|model| model.posterior().mean_on_product(&blocks)).collect();
        for mean in means.iter_mut().flatten() {
            *mean *= sign;
        }
        Self {
            strategies: strategies.clone(),
            models,
            sign,
            means,
            caution: 1.0,
            is_finite: false,
            exact: ExactOutputs::new(),
            feasible: Rc::default(),
        }
    }

    /// A finite game's payoffs may be too rough for a model, so the exact profiles take their costs from the runs.
    pub(super) fn treat_as_finite(&mut self) {
        self.is_finite = true;
        for (&profile, outputs) in &self.exact {
            for (player, &output) in outputs.iter().enumerate() {
                self.means[player][profile] = self.sign * self.models[player].standardised_run(output);
            }
        }
    }

    /// Keeps the players from the profiles that break a constraint. Those cost more for each player whose strategy differs
    /// from that of one feasible profile, so that none of them is an equilibrium either.
    pub(super) fn constrain(&mut self, feasible: &Rc<[bool]>) {
        let Some(reference) = feasible.iter().position(|&is_feasible| is_feasible) else { return };
        let shape = self.strategies.shape();
        for profile in (0..feasible.len()).filter(|&profile| !feasible[profile]) {
            let differs =
                |&player: &usize| shape.strategy(profile, player) != shape.strategy(reference, player);
            let penalty = CONSTRAINT_PENALTY * (0..shape.players()).filter(differs).count() as f64;
            self.means.iter_mut().for_each(|means| means[profile] = penalty);
        }
        self.feasible = feasible.clone();
    }

    /// Whether a profile meets the constraints.
    pub(crate) fn is_feasible(&self, profile: usize) -> bool {
        self.feasible.get(profile).is_none_or(|&is_feasible| is_feasible)
    }

    /// Whether runs without noise have shown that two profiles cost a player the same.
    pub(super) fn are_tied(&self, player: usize, first: usize, second: usize) -> bool {
        self.exact
            .get(&first)
            .zip(self.exact.get(&second))
            .is_some_and(|(first, second)| first[player] == second[player])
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

    /// [`Self::outputs`], without the penalty on the profiles that break a constraint.
    pub(crate) fn mean_outputs(&self, player: usize) -> Vec<f64> {
        if self.feasible.is_empty() {
            return self.outputs(player);
        }
        let means = self.posterior(player).mean(&self.strategies.points(0..self.shape().profiles()));
        means.into_iter().map(|mean| self.models[player].output(mean)).collect()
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

    /// [`Self::joint`], with the caution that a reported figure needs.
    pub(super) fn cautious_joint(&self, player: usize, profiles: &[usize]) -> (Vec<f64>, DMatrix<f64>) {
        let (mean, covariance) = self.joint(player, profiles);
        let mut covariance = covariance * (self.caution * self.caution);
        if self.is_finite && self.caution != 1.0 {
            allow_for_roughness(
                &self.models[player],
                &self.strategies.points(profiles.iter().copied()),
                &mut covariance,
            );
        }
        (mean, covariance)
    }

    fn means_at(&self, player: usize, profiles: &[usize]) -> Vec<f64> {
        profiles.iter().map(|&profile| self.means[player][profile]).collect()
    }

    /// Whether the game of the posterior means has a pure equilibrium.
    pub(crate) fn mean_has_equilibrium(&self) -> bool {
        self.nearest_to_equilibrium(1).mean_has_equilibrium
    }

    /// How many profiles meet the constraints.
    pub(super) fn feasible_count(&self) -> usize {
        self.shape().profiles() - self.feasible.iter().filter(|&&is_feasible| !is_feasible).count()
    }

    /// The `count` feasible profiles at which the players would gain least by deviating, if the posterior mean were the truth.
    pub(super) fn nearest_to_equilibrium(&self, count: usize) -> Screening {
        let mut total_gains = vec![0.0; self.shape().profiles()];
        for (player, means) in self.means.iter().enumerate() {
            for (total, gain) in total_gains.iter_mut().zip(game::gains(self.shape(), player, means)) {
                *total += gain;
            }
        }
        for (total, _) in
            total_gains.iter_mut().zip(self.feasible.iter()).filter(|(_, is_feasible)| !**is_feasible)
        {
            *total = f64::INFINITY;
        }
        let mut profiles = lowest(&total_gains, count);
        profiles.retain(|&profile| self.is_feasible(profile));
        let mean_has_equilibrium = profiles.first().is_some_and(|&first| total_gains[first] <= 0.0);
        Screening { profiles, mean_has_equilibrium }
    }

    /// The `count` profiles with the lowest mean cost on a player's line through `profile`.
    pub(super) fn best_of_line(&self, player: usize, profile: usize, count: usize) -> Vec<usize> {
        let line: Vec<usize> = self.shape().line(profile, player).collect();
        lowest(&self.means_at(player, &line), count).into_iter().map(|strategy| line[strategy]).collect()
    }
}
