//! Finite games: profiles, best replies, and pure and mixed equilibria. Every player minimises a cost.

mod equilibria;
mod mixed;
mod named;
mod shape;
mod strategies;
mod table;

pub(crate) use equilibria::best_reply;
pub use equilibria::{gains, pure_equilibria};
pub use mixed::{MAX_BASES, MAX_LISTED, MixedEquilibria, MixedEquilibrium, MixedProfile};
pub(crate) use mixed::{pure_profile, support};
pub use named::NamedGame;
pub use shape::Shape;
pub use strategies::{Strategies, StrategySet};
pub use table::Table;
