//! Finite games: profiles, best replies and pure equilibria. Every player minimises a cost.

mod equilibria;
mod shape;
mod strategies;

pub use equilibria::{gains, pure_equilibria};
pub use shape::Shape;
pub use strategies::{Strategies, StrategySet};
