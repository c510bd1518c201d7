//! Simulators whose output is a trace: the history of some discrete state variables through time.

use super::{duel, poisson, queue};
use crate::Result;
use crate::math::Stream;
use crate::math::progress;
use crate::methods::dbn::Query;
use crate::problem::{Change, StateVariable, Traces, run_stream};
use crate::spec::{Choice, Form};
use std::rc::Rc;

/// Declares a simulator's options and builds it.
pub type ReadTraced = fn(&mut Form) -> Result<Rc<dyn Traced>>;

/// Every simulator of traces, in the order of the menu.
pub const TRACED: &[Choice<ReadTraced>] = &[
    ("poisson", "Poisson arrivals", poisson::read),
    ("duel", "A toy duel", duel::read_survival),
    ("queue", "A queue with breakdowns", queue::read),
];

/// A simulator whose runs are histories of states.
pub trait Traced {
    /// The state variables that a trace records.
    fn variables(&self) -> Vec<StateVariable>;

    /// The time at which a run ends. Every run starts at time 0.
    fn horizon(&self) -> f64;

    /// Makes one run. It appends the changes of state to `changes` in order of time, and returns the
    /// initial state of each variable.
    fn run(&self, stream: &mut Stream, changes: &mut Vec<Change>) -> &'static [u16];

    /// The default query for this simulator.
    fn question(&self) -> Query;

    /// A limitation that must be shown with its results, such as that its numbers are invented.
    fn caveat(&self) -> Option<&'static str> {
        None
    }

    /// Makes `runs` independent runs, each from its own random stream.
    fn traces(&self, seed: u32, runs: usize) -> Result<Traces> {
        simulate(&|_| self, seed, runs)
    }
}

/// Makes each run with the simulator for its index. All have the same variables and horizon.
pub(super) fn simulate<'a, T: Traced + ?Sized + 'a>(
    simulator: &dyn Fn(usize) -> &'a T,
    seed: u32,
    runs: usize,
) -> Result<Traces> {
    let mut traces = Traces::new(simulator(0).variables(), (0.0, simulator(0).horizon()))?;
    let mut changes = Vec::new();
    for index in progress::over("Running the simulator", 0..runs) {
        changes.clear();
        let start = simulator(index).run(&mut run_stream(seed, index), &mut changes);
        traces.push(start, &changes)?;
    }
    Ok(traces)
}
