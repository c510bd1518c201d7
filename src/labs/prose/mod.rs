//! The sentences that several labs share: descriptions, notes, the story of a step, and a race's result.

pub mod descriptions;
pub mod notes;
pub mod race;
pub mod story;
