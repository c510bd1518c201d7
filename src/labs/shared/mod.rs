//! Parts that several labs are built from.

pub mod campaign;
pub mod hyperparameters;
pub mod model;
pub mod own;
pub mod section;
pub mod source;
pub mod told;
