//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_CHARACTERS`")]
pub const MOST_CHARACTERS: usize = super::MAX_CHARACTERS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_DEPTH`")]
pub const MOST_DEPTH: usize = super::MAX_DEPTH;

#[doc(hidden)]
#[deprecated(note = "renamed to `ParseError`")]
pub type Mistake = super::ParseError;
