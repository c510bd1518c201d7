//! Traffic assignment as a game (§5.2.1). Each guided trip is a player, its strategies are routes, and its best
//! reply is a shortest path.
//!
//! Read `game.rs` first. `replies.rs` finds one trip's best reply, with the link costs of `load.rs` and the search of
//! `paths.rs`. `queues.rs` simulates dynamic traffic, and `jobs.rs` shares the replies among threads.

mod calendar;
mod game;
mod jobs;
mod load;
mod network;
mod paths;
mod queues;
mod replies;
mod rerouting;

pub use game::Traffic;
pub use load::Outcome;
pub use network::Network;
pub use rerouting::Rerouting;

#[cfg(test)]
mod tests;
