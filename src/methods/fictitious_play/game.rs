//! What fictitious play needs from a game.

use super::beliefs::Beliefs;
use super::profile::{Profile, Solution};
use crate::Result;
use std::ops::Range;

/// The players' best replies in one iteration.
pub struct Replies {
    /// Each player's reply: the paper's y(t + 1).
    pub profile: Profile,
    /// The gap to equilibrium, as estimated from the samples: how much a player saves by its reply.
    pub gap: f64,
}

/// What the next step will ask of the game.
pub enum Task {
    /// Find the best replies to these samples. There are none unless play is sampled.
    Reply(Vec<Profile>),
    /// Give each of these players a turn at improving the best solution.
    Polish(Range<usize>),
}

/// A game that can find its players' best replies. Every player minimises a cost.
///
/// The last three methods are no part of the algorithm. They only let other threads do some of a step's work, and
/// a game that always works alone returns no jobs from [`Self::share`].
pub trait Game {
    /// Each player's best reply to the samples (eq. 17), which is its strategy of least mean cost over them
    /// (eq. 16). Any profile that is evaluated on the way may become the best solution.
    fn reply(&mut self, samples: &[Profile], beliefs: &Beliefs) -> Result<Replies>;

    /// Lets a profile that was played become the best solution, if its cost is known without running a simulator.
    fn consider(&mut self, profile: &Profile);

    /// Lets these players in turn improve the best solution, and says whether any did.
    fn improve(&mut self, players: Range<usize>) -> Result<bool>;

    /// How many players take their turn in one step of polishing.
    fn turns(&self) -> usize;

    /// The best profile that has been evaluated.
    fn best(&self) -> Option<Solution>;

    /// How many evaluations have been made.
    fn evaluations(&self) -> usize;

    /// How many evaluations have failed.
    fn failures(&self) -> usize {
        0
    }

    /// Cuts the slow part of a task into at most `parts` jobs, for [`Self::work`] on other threads.
    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>>;

    /// Does one job. The game that does it needs the same problem, but not the same history.
    fn work(&self, job: &[f64]) -> Vec<f64>;

    /// Takes the results of all the jobs, joined in order, so that the next step need not compute them.
    fn supply(&mut self, results: &[f64]);
}
