//! Parts that several labs are built from.

pub mod campaign;
pub mod formula;
pub mod hyperparameters;
pub mod model;
pub mod own;
pub mod players;
pub mod race;
pub mod results;
pub mod scenes;
pub mod section;
pub mod sheet;
pub mod sizes;
pub mod source;
pub mod story;
pub mod told;
