//! Reads the parts of a spec that several labs share: the problem, the model, the budget and told results.

pub mod constraints;
pub mod context;
pub mod design;
mod external;
mod formula;
mod inference;
pub mod model;
mod points;
pub mod problem;
pub mod sheet;
pub mod sizes;
pub mod source;
mod table;
mod table_roles;
mod table_variables;
pub mod told;
pub mod variables;
pub mod view;
