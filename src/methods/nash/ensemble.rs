//! Stepwise uncertainty reduction, or SUR (the paper's §3.2.1 and §3.2.2).
//!
//! Let Ψ(Y) be the players' costs at the equilibrium of the game Y. Under the posterior it is a random vector, and
//! its uncertainty is Γ(Y) = det cov Ψ(Y) (eq. 15). The ideal next run is the one that leaves the least Γ (eq. 16).
//! Its result F is not known yet, so a candidate x scores the expectation J(x) = E_F Γ(Y | F) (eq. 17).
//!
//! Neither has a closed form. Γ is estimated from M paths of the posterior, and J from K outcomes of the run, on each
//! of which the same paths are conditioned (eq. 25, in `paths.rs`).

use super::covariance::SampleCovariance;
use super::intervals::{BestReplies, IntervalSearch};
use super::paths::{PlayerPaths, Update};
use super::subgame::Subgame;
use super::{Settings, SimulatedEquilibria, Surrogate, simulated};
use crate::Result;
use crate::game::Shape;
use crate::math::{Points, Stream};

/// M games 𝒴₁, …, 𝒴_M that are drawn from the posterior. Game m is made of path m of every player.
pub(super) struct Ensemble {
    pub shape: Shape,
    pub players: Vec<PlayerPaths>,
    /// For each player, its best replies on each path.
    best_replies: Vec<BestReplies>,
    /// Ψ(𝒴₁), …, Ψ(𝒴_M): the standardised costs at every equilibrium of every path.
    equilibria: Vec<Vec<f64>>,
}

impl Ensemble {
    /// Draws the paths and finds their equilibria (lines 10 and 11 of Algorithm 1). `candidates` are the profiles of
    /// the subgame that may be run. The other methods name a candidate by its index in that list.
    pub fn draw(
        surrogate: &Surrogate,
        subgame: &Subgame,
        candidates: &[usize],
        settings: &Settings,
        stream: &Stream,
    ) -> Result<Self> {
        let mut players = Vec::new();
        for player in 0..subgame.shape.players() {
            players.push(PlayerPaths::draw(
                surrogate,
                player,
                subgame,
                candidates,
                settings,
                &mut stream.at(player),
            )?);
        }
        Ok(Self::solve(subgame.shape.clone(), players))
    }

    /// Ψ, by exhaustive search (Algorithm 3): a profile is an equilibrium of a path if it is a best reply for every player.
    fn solve(shape: Shape, players: Vec<PlayerPaths>) -> Self {
        let mut best_replies = Vec::new();
        for (index, player) in players.iter().enumerate() {
            best_replies.push(BestReplies::new(&shape, index, &player.paths));
        }
        let mut equilibria = Vec::new();
        for path in 0..players[0].paths.len() {
            for profile in 0..shape.profiles() {
                if best_replies.iter().all(|replies| replies.contains(path, profile)) {
                    equilibria.push(players.iter().map(|player| player.paths[path][profile]).collect());
                }
            }
        }
        Self { shape, players, best_replies, equilibria }
    }

    /// Γ̂ (§3.2.2), which estimates eq. 15: the determinant of the sample covariance of the equilibria's costs. `None`
    /// if the equilibria are too few for that covariance to have full rank.
    pub fn uncertainty(&self) -> Option<f64> {
        let mut covariance = SampleCovariance::new(self.players.len());
        for costs in &self.equilibria {
            covariance.add(costs);
        }
        covariance.determinant()
    }

    /// Ĵ (§3.2.2), which estimates eq. 17: the mean, over the K outcomes ℱᵏ of running a candidate, of
    /// Γ̂(𝒴₁|ℱᵏ, …, 𝒴_M|ℱᵏ).
    ///
    /// An outcome that leaves too few equilibria counts as no reduction, and scores `present_uncertainty`.
    pub fn expected_uncertainty_after(&self, candidate: usize, present_uncertainty: f64) -> f64 {
        let paths = self.players[0].paths.len();
        let outcomes = self.players[0].outcomes.len();
        let updates: Vec<Update> = self.players.iter().map(|player| player.update(candidate)).collect();

        // For each outcome ℱᵏ, the covariance of Ψ(𝒴₁|ℱᵏ), …, Ψ(𝒴_M|ℱᵏ).
        let mut covariances = vec![SampleCovariance::new(self.players.len()); outcomes];
        let mut search = IntervalSearch::new(&self.shape, &self.players, &self.best_replies, &updates);
        for path in 0..paths {
            search.visit_equilibria(path, |outcome, costs| covariances[outcome].add(costs));
        }

        let mut total = 0.0;
        for covariance in covariances {
            total += covariance.determinant().unwrap_or(present_uncertainty);
        }
        total / outcomes as f64
    }

    /// The ensemble after a run at a candidate that gives its posterior mean (the "kriging believer" rule). The next
    /// choice of a batch is made on it, and so goes elsewhere.
    pub fn conditioned_on_mean(mut self, candidate: usize) -> Self {
        for player in &mut self.players {
            player.condition_on_mean(candidate);
        }
        Self::solve(self.shape, self.players)
    }

    /// The equilibria of the paths, in the user's units.
    pub fn simulated_equilibria(&self, surrogate: &Surrogate) -> SimulatedEquilibria {
        let players = self.players.len();
        let outputs = |costs: &Vec<f64>| -> Vec<f64> {
            (0..players).map(|player| surrogate.output(player, costs[player])).collect()
        };
        SimulatedEquilibria {
            costs: Points::from_rows(players, self.equilibria.iter().map(outputs)),
            radius: self.uncertainty().map(|uncertainty| simulated::radius(uncertainty, players)),
        }
    }
}
