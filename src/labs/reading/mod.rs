//! Reads the parts of a spec that several labs share: the problem, the model, the budget and told results.

pub mod constraints;
pub mod context;
pub mod design;
mod external;
mod formula;
pub mod model;
mod points;
pub mod problem;
pub mod sheet;
pub mod sizes;
pub mod source;
mod table;
pub mod told;
pub mod variables;
pub mod view;
