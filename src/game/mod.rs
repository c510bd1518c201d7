//! Finite games: profiles, best replies and pure equilibria. Every player minimises a cost.

mod equilibria;
mod named;
mod shape;
mod strategies;
mod table;

pub(crate) use equilibria::best_reply;
pub use equilibria::{gains, pure_equilibria};
pub use named::NamedGame;
pub use shape::Shape;
pub use strategies::{Strategies, StrategySet};
pub use table::Table;
