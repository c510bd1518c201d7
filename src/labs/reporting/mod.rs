//! The parts of a report that several labs share.

pub mod fit;
pub mod inputs;
pub mod mixed;
pub mod model;
pub mod truth;
pub mod warnings;
