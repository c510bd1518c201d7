mod error;
pub mod gp;
pub mod math;
pub mod methods;
pub mod problem;
pub mod spec;
pub mod testbeds;

pub use error::{Code, Error, Result};
