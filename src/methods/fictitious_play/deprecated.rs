//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_PROFILES`")]
pub const MOST_PROFILES: usize = super::MAX_PROFILES;
