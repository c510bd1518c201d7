//! Runs of a simulator, as the changes of its discrete state over time.

mod subsets;

pub(crate) use subsets::{Parameter, is_sampled};

use crate::{Code, Error, Result};

/// The most state variables.
pub const MAX_STATE_VARIABLES: usize = 32;
/// The most states of one variable.
pub const MAX_STATES: usize = 250;
/// The most changes of state in all runs together.
pub const MAX_CHANGES: usize = 5_000_000;

/// A quantity that takes one of a few states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateVariable {
    /// The name that labels and queries use.
    pub name: String,
    /// The names of its states.
    pub states: Vec<String>,
}

impl StateVariable {
    /// A variable with named states.
    pub fn new(name: &str, states: &[&str]) -> Self {
        Self { name: name.into(), states: states.iter().map(|&state| state.into()).collect() }
    }

    /// A count. Its states are 0, 1, 2 and so on, up to the greatest that any run reaches.
    pub fn counter(name: &str) -> Self {
        Self::new(name, &["0"])
    }
}

/// From `time` on, that instant included, a variable has this state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// When it happens.
    pub time: f64,
    /// The variable's index.
    pub variable: u16,
    /// The state that it takes.
    pub state: u16,
}

/// One run. Its changes are in order of time, and each really changes its variable.
#[derive(Clone, Copy)]
pub struct Trace<'a> {
    /// Each variable's first state.
    pub start: &'a [u16],
    /// Its changes of state, in order of time.
    pub changes: &'a [Change],
    /// The last time at which it was observed.
    pub end: f64,
}

impl Trace<'_> {
    /// A variable's state at a time.
    pub fn state(&self, variable: usize, time: f64) -> usize {
        let past = &self.changes[..self.changes.partition_point(|change| change.time <= time)];
        let last = past.iter().rfind(|change| usize::from(change.variable) == variable);
        last.map_or(self.start[variable], |change| change.state).into()
    }
}

/// Many runs of a simulator, as changes of state.
#[derive(Clone, Debug)]
pub struct Traces {
    variables: Vec<StateVariable>,
    horizon: (f64, f64),
    /// Run after run, the first state of each variable.
    starts: Vec<u16>,
    /// The last time at which each run was observed.
    ends: Vec<f64>,
    /// Where each run's changes begin, and where the last one's end.
    bounds: Vec<usize>,
    changes: Vec<Change>,
    parameters: Vec<Parameter>,
    /// The states that end a run, each as its variable and its index.
    absorbing: Vec<(usize, usize)>,
}

impl Traces {
    /// Makes an empty set of runs. `horizon` is their first and last time.
    pub fn new(variables: Vec<StateVariable>, horizon: (f64, f64)) -> Result<Self> {
        if variables.len() > MAX_STATE_VARIABLES {
            let complaint = format!("it has more than the limit of {MAX_STATE_VARIABLES} state variables");
            return Err(Error::in_field(Code::TooLarge, "problem", complaint));
        }
        let (start, end) = horizon;
        let span = end - start;
        if variables.is_empty() || !span.is_finite() || span <= 0.0 {
            return Err(Error::bad_spec("problem", "it needs a state variable, and an end after its start"));
        }
        Ok(Self {
            variables,
            horizon,
            starts: Vec::new(),
            ends: Vec::new(),
            bounds: vec![0],
            changes: Vec::new(),
            parameters: Vec::new(),
            absorbing: Vec::new(),
        })
    }

    /// Adds a run. Of a variable's changes at one time the last counts, and those past the horizon are
    /// left out. A state past a variable's list gets its number for a name.
    pub fn push(&mut self, start: &[u16], changes: &[Change]) -> Result<()> {
        let (_, end) = self.horizon;
        self.push_until(start, changes, end)
    }

    /// Like [`Self::push`], for a run that was observed only up to `end`: it is right-censored.
    pub fn push_until(&mut self, start: &[u16], changes: &[Change], end: f64) -> Result<()> {
        let (first_time, last_time) = self.horizon;
        let end = end.min(last_time).max(first_time);
        let is_known = |change: &Change| usize::from(change.variable) < start.len() && !change.time.is_nan();
        if start.len() != self.variables.len()
            || !changes.iter().all(is_known)
            || !changes.is_sorted_by_key(|change| change.time)
        {
            let complaint = "a run needs a start for each variable, and changes of those in order of time";
            return Err(Error::bad_spec("problem", complaint));
        }
        if self.changes.len() + changes.len() > MAX_CHANGES {
            let complaint =
                format!("the limit of {MAX_CHANGES} changes of state is reached after {} runs", self.len());
            return Err(Error::in_field(Code::TooLarge, "runs", complaint));
        }
        let (early, later) = changes.split_at(changes.partition_point(|change| change.time <= first_time));
        let later = &later[..later.partition_point(|change| change.time <= end)];
        let mut now = start.to_vec();
        for change in early {
            now[usize::from(change.variable)] = change.state;
        }
        for (variable, &state) in now.iter().enumerate() {
            self.extend_states(variable, state.into())?;
        }
        for change in later {
            self.extend_states(change.variable.into(), change.state.into())?;
        }
        self.starts.extend(&now);
        self.ends.push(end);
        for tied in later.chunk_by(|a, b| a.time == b.time) {
            // A bit for each variable whose last change at this time has been met.
            let mut settled = 0_u32;
            for change in tied.iter().rev() {
                let state = &mut now[usize::from(change.variable)];
                let flag = 1 << change.variable;
                if settled & flag == 0 && *state != change.state {
                    *state = change.state;
                    self.changes.push(*change);
                }
                settled |= flag;
            }
        }
        self.bounds.push(self.changes.len());
        Ok(())
    }

    /// Lengthens a variable's list of states until it has this one.
    fn extend_states(&mut self, variable: usize, state: usize) -> Result<()> {
        let StateVariable { name, states } = &mut self.variables[variable];
        if state.max(states.len().saturating_sub(1)) >= MAX_STATES {
            let complaint = format!("{name} takes more than the limit of {MAX_STATES} states");
            return Err(Error::in_field(Code::TooLarge, "problem", complaint));
        }
        states.extend((states.len()..=state).map(|number| number.to_string()));
        Ok(())
    }

    /// The state variables that the runs record.
    pub fn variables(&self) -> &[StateVariable] {
        &self.variables
    }

    /// The first and last time.
    pub fn horizon(&self) -> (f64, f64) {
        self.horizon
    }

    /// How many runs there are.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no runs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each run in turn.
    pub fn runs(&self) -> impl Iterator<Item = Trace<'_>> {
        let starts = self.starts.chunks_exact(self.variables.len());
        let parts = self.bounds.windows(2).map(|bounds| &self.changes[bounds[0]..bounds[1]]);
        starts.zip(parts).zip(&self.ends).map(|((start, changes), &end)| Trace { start, changes, end })
    }
}
