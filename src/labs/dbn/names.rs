//! Writes variables, states and times as text, in the runs' own names.

use crate::math::text::rounded;
use crate::methods::dbn::{Evidence, Moment, outcomes};
use crate::problem::Traces;

/// Finds the name for an index.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub traces: &'a Traces,
}

impl<'a> Names<'a> {
    pub fn variable(self, variable: usize) -> &'a str {
        &self.traces.variables()[variable].name
    }

    /// The variables' names, with commas between them.
    pub fn variables(self, variables: &[usize]) -> String {
        variables.iter().map(|&variable| self.variable(variable)).collect::<Vec<_>>().join(", ")
    }

    pub fn state(self, variable: usize, state: usize) -> &'a str {
        &self.traces.variables()[variable].states[state]
    }

    /// A time, with enough digits to tell a thousandth of the horizon.
    pub fn time(self, time: f64) -> String {
        let (start, end) = self.traces.horizon();
        rounded(time, 4 + libm::log10(time.abs() / (end - start)).max(0.0) as usize)
    }

    /// Variables and times, as in `blue and red at 5, red at 7`.
    pub fn moments(self, moments: &[Moment]) -> String {
        let group = |group: &[Moment]| {
            let names: Vec<&str> = group.iter().map(|moment| self.variable(moment.variable)).collect();
            format!("{} at {}", names.join(" and "), self.time(group[0].time))
        };
        moments.chunk_by(|a, b| a.time == b.time).map(group).collect::<Vec<_>>().join(", ")
    }

    /// Observations, as in `arrivals = 2 at 4 and arrivals = 3 at 7`.
    pub fn evidence(self, given: &[Evidence]) -> String {
        let piece = |&(Moment { variable, time }, state): &Evidence| {
            format!("{} = {} at {}", self.variable(variable), self.state(variable, state), self.time(time))
        };
        given.iter().map(piece).collect::<Vec<_>>().join(" and ")
    }

    /// The name of each variable's state in one outcome.
    pub fn outcome(self, variables: impl IntoIterator<Item = usize>, states: &[usize]) -> Vec<&'a str> {
        variables.into_iter().zip(states).map(|(variable, &state)| self.state(variable, state)).collect()
    }

    /// A label for each outcome of these variables.
    pub fn outcomes(self, variables: &[usize]) -> Vec<String> {
        let sizes =
            Vec::from_iter(variables.iter().map(|&variable| self.traces.variables()[variable].states.len()));
        outcomes(&sizes).map(|states| self.outcome(variables.iter().copied(), &states).join(", ")).collect()
    }
}
