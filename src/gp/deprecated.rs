//! Released names that have been replaced. Programs that use them keep working.

use super::{Model, Posterior, ScaledPrior};

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_SITES`")]
pub const MOST_SITES: usize = super::MAX_SITES;

#[doc(hidden)]
#[deprecated(note = "renamed to `Posterior`")]
pub type Belief = Posterior;

impl Model {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `posterior`")]
    pub fn belief(&self) -> &Posterior {
        self.posterior()
    }
}

impl ScaledPrior {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `LONG`")]
    pub const BROAD: Self = Self::LONG;

    #[doc(hidden)]
    #[deprecated(note = "renamed to `SHORT`")]
    pub const WARY: Self = Self::SHORT;
}
