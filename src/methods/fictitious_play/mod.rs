//! Fictitious play as an optimiser (Lambert, Epelman and Smith, 2005).
//!
//! Each variable is a player. In every iteration of a [`Play`], all players reply at once to what the
//! others have done so far. A [`Game`] finds those replies: [`Enumerated`] by trying every strategy, and
//! [`Traffic`] by shortest paths.
//!
//! ```
//! use blackbox_lab::game::{Shape, Table};
//! use blackbox_lab::methods::fictitious_play::{Enumerated, Game, Method, Play, Settings};
//! use std::rc::Rc;
//!
//! let table = Rc::new(Table::common(Shape::new(vec![2, 2]).unwrap(), vec![4.0, 3.0, 2.0, 1.0]));
//! let settings = Settings { method: Method::Exact, iterations: 10, polish: false, seed: 1 };
//! let mut game = Enumerated::of_table(table.clone());
//! let mut play = Play::new(settings, vec![0, 0], Some(table), &mut game)?;
//! while !play.is_done() {
//!     play.step(&mut game)?;
//! }
//! assert_eq!(*game.best().unwrap().profile, [1, 1]);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod baselines;
mod beliefs;
mod book;
mod deprecated;
mod enumerated;
mod history;
mod ledger;
mod outlook;
mod play;
mod traffic;

pub use baselines::Baseline;
pub use beliefs::Beliefs;
pub use deprecated::*;
pub use enumerated::Enumerated;
pub use history::{History, Record};
pub use ledger::{Ledger, MAX_PROFILES, Runner};
pub use play::{Method, Play, Schedule, Settings, Task};
pub use traffic::{Network, Outcome, Rerouting, Traffic};

use crate::Result;
use std::ops::Range;
use std::rc::Rc;

/// A strategy for each player.
pub type Profile = Vec<u32>;

/// A profile with its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// A strategy for each player.
    pub profile: Rc<Profile>,
    /// Lower is better.
    pub cost: f64,
}

/// The players' best replies in one iteration.
pub struct Replies {
    /// Each player's reply.
    pub profile: Profile,
    /// What the samples say that a player gains by its reply.
    pub gap: f64,
}

/// What fictitious play asks of a game. Every player minimises a cost.
pub trait Game {
    /// Each player's best reply to the mean of the samples. Every profile that is evaluated on the way
    /// may become the best.
    fn reply(&mut self, samples: &[Profile], beliefs: &Beliefs) -> Result<Replies>;

    /// Offers a profile that was played, where that takes no run of a simulator.
    fn consider(&mut self, profile: &Profile);

    /// Lets these players in turn improve the best solution, and says whether any did.
    fn improve(&mut self, players: Range<usize>) -> Result<bool>;

    /// How many players' turns make one step of polishing.
    fn turns(&self) -> usize;

    /// The best profile that has been met.
    fn best(&self) -> Option<Solution>;

    /// The evaluations so far.
    fn evaluations(&self) -> usize;

    /// How many of those failed.
    fn failures(&self) -> usize {
        0
    }

    /// Cuts the slow part of a task into up to this many jobs, for [`Self::work`] on other threads.
    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>>;

    /// Does one job. It needs the same problem, but not the same history.
    fn work(&self, job: &[f64]) -> Vec<f64>;

    /// Takes what [`Self::work`] gave for each job, in order, so that the task need not compute it.
    fn supply(&mut self, results: &[f64]);
}

#[cfg(test)]
mod tests;
