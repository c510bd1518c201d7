//! The sentences that several labs share: notes, the story of a step, and a race's result.

pub mod notes;
pub mod race;
pub mod story;
