//! What tells some runs from others: their parameters, how they end, and samples of them.

use super::{Trace, Traces};

/// A quantity that is fixed within each run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameter {
    pub name: String,
    /// If it is not a number: the names of its categories. Its values are then their indices.
    pub categories: Vec<String>,
    /// One for each run.
    pub values: Vec<f64>,
}

/// Whether an index is in an evenly spread sample with this share of all. It steps by the golden ratio, so it falls in with
/// no period of the data. A smaller sample is part of a larger one.
pub(crate) fn is_sampled(index: usize, share: f64) -> bool {
    (index as f64 * 0.618_033_988_749_894_9).fract() < share
}

impl Traces {
    pub(crate) fn run(&self, index: usize) -> Trace<'_> {
        let width = self.variables.len();
        let changes = &self.changes[self.bounds[index]..self.bounds[index + 1]];
        Trace { start: &self.starts[index * width..][..width], changes, end: self.ends[index] }
    }

    /// How many changes all the runs have together.
    pub(crate) fn change_count(&self) -> usize {
        self.changes.len()
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Each must have a value for every run.
    pub(crate) fn set_parameters(&mut self, parameters: Vec<Parameter>) {
        self.parameters = parameters;
    }

    pub(crate) fn absorbing(&self) -> &[(usize, usize)] {
        &self.absorbing
    }

    /// The states that runs enter, and after which nothing changes in any run.
    pub(crate) fn final_states(&self) -> Vec<(usize, usize)> {
        // For each state: whether a run has entered it, and whether one has changed while in it.
        let mut seen: Vec<Vec<[bool; 2]>> =
            self.variables.iter().map(|own| vec![[false; 2]; own.states.len()]).collect();
        for run in self.runs() {
            let mut now = run.start.to_vec();
            for simultaneous in run.changes.chunk_by(|a, b| a.time == b.time) {
                for (states, &state) in seen.iter_mut().zip(&now) {
                    states[usize::from(state)][1] = true;
                }
                for change in simultaneous {
                    now[usize::from(change.variable)] = change.state;
                    seen[usize::from(change.variable)][usize::from(change.state)][0] = true;
                }
            }
        }
        let mut states = Vec::new();
        for (variable, own) in seen.iter().enumerate() {
            states.extend(
                (0..own.len()).filter(|&state| own[state] == [true, false]).map(|state| (variable, state)),
            );
        }
        states
    }

    /// Declares the absorbing states. A run that ends in one is not censored: it stays there to the end of the horizon.
    pub(crate) fn absorb(&mut self, states: Vec<(usize, usize)>) {
        self.absorbing = states;
        for index in 0..self.len() {
            if self.absorbed_at(&self.run(index)).is_some() {
                self.ends[index] = self.horizon.1;
            }
        }
    }

    /// The time of a run's last change, if it ends in an absorbing state.
    pub(crate) fn absorbed_at(&self, run: &Trace) -> Option<f64> {
        let is_absorbed =
            self.absorbing.iter().any(|&(variable, state)| run.state(variable, run.end) == state);
        is_absorbed.then(|| run.changes.last().map_or(self.horizon.0, |change| change.time))
    }

    /// Whether some run is not observed to the end of the horizon.
    pub(crate) fn is_censored(&self) -> bool {
        self.ends.iter().any(|&end| end < self.horizon.1)
    }

    /// The same variables and horizon.
    pub(crate) fn without_runs(&self) -> Self {
        self.subset_of(&[])
    }

    /// The runs whose indices pass a test.
    pub(crate) fn subset(&self, is_kept: &dyn Fn(usize) -> bool) -> Self {
        self.subset_of(&Vec::from_iter((0..self.len()).filter(|&index| is_kept(index))))
    }

    /// Lets the longest run last to the end of the horizon, which a network needs.
    pub(crate) fn with_longest_held(mut self) -> Self {
        if let Some(longest) = crate::math::arg_min(self.ends.iter().map(|end| -end)) {
            self.ends[longest] = self.horizon.1;
        }
        self
    }

    fn subset_of(&self, indices: &[usize]) -> Self {
        let values = |parameter: &Parameter| Parameter {
            name: parameter.name.clone(),
            categories: parameter.categories.clone(),
            values: indices.iter().map(|&index| parameter.values[index]).collect(),
        };
        let mut subset = Self {
            variables: self.variables.clone(),
            horizon: self.horizon,
            starts: Vec::new(),
            ends: Vec::new(),
            bounds: vec![0],
            changes: Vec::new(),
            parameters: self.parameters.iter().map(values).collect(),
            absorbing: self.absorbing.clone(),
        };
        for run in indices.iter().map(|&index| self.run(index)) {
            subset.starts.extend(run.start);
            subset.ends.push(run.end);
            subset.changes.extend(run.changes);
            subset.bounds.push(subset.changes.len());
        }
        subset
    }
}
