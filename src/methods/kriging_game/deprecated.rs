//! Released names that have been replaced. Programs that use them keep working.

use super::Study;

impl Study {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `expected_reduction`")]
    pub fn promise(&self, round: usize) -> Option<f64> {
        self.expected_reduction(round)
    }
}
