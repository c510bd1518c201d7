//! Released names that have been replaced. Programs that use them keep working.

use super::{Enumerated, EvaluationCache};

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_PROFILES`")]
pub const MOST_PROFILES: usize = super::MAX_PROFILES;

#[doc(hidden)]
#[deprecated(note = "renamed to `EvaluationCache`")]
pub type Ledger = EvaluationCache;

impl Enumerated {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `of_cache`")]
    pub fn of_ledger(cache: EvaluationCache) -> Self {
        Self::of_cache(cache)
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `cache`")]
    pub fn ledger(&mut self) -> Option<&mut EvaluationCache> {
        self.cache()
    }
}
