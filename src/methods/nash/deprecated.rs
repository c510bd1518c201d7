//! Released names that have been replaced. Programs that use them keep working.

use super::{EquilibriumEstimate, EquilibriumProbability, Search, SimulatedEquilibria};
use crate::Result;

#[doc(hidden)]
#[deprecated(note = "renamed to `SimulatedEquilibria`")]
pub type Cloud = SimulatedEquilibria;

#[doc(hidden)]
#[deprecated(note = "renamed to `EquilibriumProbability`")]
pub type Odds = EquilibriumProbability;

#[doc(hidden)]
#[deprecated(note = "renamed to `EquilibriumEstimate`")]
pub type Verdict = EquilibriumEstimate;

impl Search {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `simulated_equilibria`")]
    pub fn cloud(&mut self, round: usize) -> Result<SimulatedEquilibria> {
        self.simulated_equilibria(round)
    }
}
