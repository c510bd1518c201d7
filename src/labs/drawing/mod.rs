//! The figures, and parts of figures, that several labs share.

pub mod hyperparameters;
pub mod race;
pub mod scenes;
pub mod section;
