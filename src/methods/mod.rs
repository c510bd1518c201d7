//! The algorithms. They see a [`Problem`](crate::problem::Problem) and results, never a known answer.

pub(crate) mod continuous_game;
pub mod dbn;
pub mod fictitious_play;
pub(crate) mod finite_game;
pub mod kriging_game;
pub mod nash;
pub mod optimize;

use crate::problem::Evaluation;
use crate::{Error, Result};
use serde::Serialize;

/// Why a lab has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    /// Every evaluation is spent.
    Budget,
    /// It has made the steps that were asked for.
    Steps,
    /// Its own stopping rule holds.
    Converged,
    /// There is nothing left to evaluate.
    Exhausted,
    /// It needs results from outside.
    Waiting,
    /// It has nothing more to do.
    Done,
}

/// A method that chooses runs, a batch at a time, and learns from their results.
///
/// The first batch is the starting design, and each later one is a step. The caller owns the loop.
pub trait Sequential {
    /// How many rows [`Self::ask`] will give. It is quick, whereas choosing them may not be.
    fn wanted(&self) -> usize;

    /// A row for each run wanted. The answer stays the same until [`Self::tell`].
    fn ask(&mut self) -> Result<Vec<Vec<f64>>>;

    /// Up to `count` further rows, chosen knowing that the `pending` rows are being run and have no results yet.
    fn ask_more(&mut self, _pending: &[Vec<f64>], _count: usize) -> Result<Vec<Vec<f64>>> {
        Err(cannot_ask_more())
    }

    /// Closes the batch with these results, which need not be the ones that were asked for.
    /// After an error the method is as it was before.
    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()>;

    /// Every result so far.
    fn evaluations(&self) -> &[Evaluation];

    /// Why it has stopped, if it has.
    fn stop(&self) -> Option<Stop>;
}

/// The error for a question about a round that has not finished.
fn no_such_round(round: usize, finished: usize) -> Error {
    let known = match finished {
        0 => "none has finished".into(),
        _ => format!("the last is {}", finished - 1),
    };
    Error::bad_spec("round", format!("there is no round {round}: {known}"))
}

/// The error of a method that plans each step whole.
pub(crate) fn cannot_ask_more() -> Error {
    Error::bad_spec(
        "more",
        "only the lab `optimize` can add to a batch. Here, tell the results of the open batch first",
    )
}
