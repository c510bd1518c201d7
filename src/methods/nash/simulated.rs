//! The equilibria of games that are drawn from the posterior: Ψ(𝒴₁), …, Ψ(𝒴_M) in the paper's §3.2.2.

use super::Surrogate;
use crate::math::elementary::{exp, ln};
use crate::math::{Points, extent};

/// The equilibria of all the paths, pooled. A path may have several, or none.
#[derive(Clone, Debug)]
pub struct SimulatedEquilibria {
    /// A row for each equilibrium, with each player's output in the user's units.
    pub costs: Points,
    /// Their uncertainty Γ (eq. 15) as a length, Γ^(1/2p) for p players. It is the geometric mean of their standard
    /// deviations along their principal axes, with each cost measured in standard deviations of its data.
    /// `None` unless there are more equilibria than players.
    pub radius: Option<f64>,
}

impl SimulatedEquilibria {
    /// The least and the greatest of a player's standardised costs: T_L and T_U in eq. 27. `None` unless they differ.
    pub(super) fn range(&self, surrogate: &Surrogate, player: usize) -> Option<(f64, f64)> {
        let outputs = self.costs.column(player);
        let costs = outputs.iter().map(|&output| surrogate.cost(player, output));
        extent(costs).filter(|(low, high)| low < high)
    }
}

/// Turns the uncertainty Γ, which is a squared volume, into the length Γ^(1/2p).
pub(super) fn radius(uncertainty: f64, players: usize) -> f64 {
    exp(ln(uncertainty) / (2 * players) as f64)
}
