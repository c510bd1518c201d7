//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_CELLS`")]
pub const MOST_CELLS: usize = super::MAX_CELLS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_ROWS`")]
pub const MOST_ROWS: usize = super::MAX_ROWS;

pub(super) mod results {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `MAX_RESULTS`")]
    pub const MOST_RESULTS: usize = crate::formats::table::results::MAX_RESULTS;

    #[doc(hidden)]
    #[deprecated(note = "renamed to `MissingOutput`")]
    pub use crate::formats::table::results::MissingOutput as Gaps;
}
