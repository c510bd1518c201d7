//! Drives a sequential method for a lab: feeds it results, rewinds it, and races it against the user.

pub mod campaign;
pub mod cursor;
pub mod race;
