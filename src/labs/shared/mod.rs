//! Parts that several labs are built from.

pub mod campaign;
pub mod hyperparameters;
pub mod model;
pub mod own;
pub mod players;
pub mod scenes;
pub mod section;
pub mod sizes;
pub mod source;
pub mod told;
