//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_FILE_BYTES`")]
pub const MOST_FILE_BYTES: usize = super::MAX_FILE_BYTES;
