//! Simulators whose output is the course of a discrete state, instead of a number.

use super::{duel, poisson, queue};
use crate::Result;
use crate::math::Stream;
use crate::methods::dbn::Query;
use crate::problem::{Change, StateVariable, Traces, run_stream};
use crate::spec::{Choice, Form};
use std::rc::Rc;

/// Declares a simulator's options and builds it.
pub type ReadTraced = fn(&mut Form) -> Result<Rc<dyn Traced>>;

/// Every one of them, in the order of the menu.
pub const TRACED: &[Choice<ReadTraced>] = &[
    ("poisson", "Poisson arrivals", poisson::read),
    ("duel", "A toy duel", duel::read_survival),
    ("queue", "A queue with breakdowns", queue::read),
];

/// A simulator whose runs are histories of states.
pub trait Traced {
    /// What it records.
    fn variables(&self) -> Vec<StateVariable>;

    /// When a run ends. It starts at 0.
    fn horizon(&self) -> f64;

    /// One run: it lists its changes in order of time, and returns the states that it started in.
    fn run(&self, stream: &mut Stream, changes: &mut Vec<Change>) -> &'static [u16];

    /// A question worth asking of it.
    fn question(&self) -> Query;

    /// What anyone who uses its results must be told.
    fn caveat(&self) -> Option<&'static str> {
        None
    }

    /// Makes this many runs.
    fn traces(&self, seed: u32, runs: usize) -> Result<Traces> {
        let (mut traces, mut changes) = (Traces::new(self.variables(), (0.0, self.horizon()))?, Vec::new());
        for index in 0..runs {
            changes.clear();
            let start = self.run(&mut run_stream(seed, index), &mut changes);
            traces.push(start, &changes)?;
        }
        Ok(traces)
    }
}
