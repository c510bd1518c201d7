//! The figures, and parts of figures, that several labs share.

pub mod equalities;
pub mod game_map;
pub mod hyperparameters;
pub mod inputs;
pub mod layout;
pub mod map;
pub mod mixture;
pub mod race;
pub mod scenes;
pub mod section;
pub mod shading;
pub mod strips;
