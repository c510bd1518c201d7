//! Writes variables, states and times as text, in the runs' own names.

use super::lookup::Question;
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

    /// A parameter's value, or its category.
    pub fn value(self, parameter: usize, value: f64) -> String {
        self.traces.parameters()[parameter]
            .categories
            .get(value as usize)
            .cloned()
            .unwrap_or_else(|| rounded(value, 4))
    }

    /// A question's evidence and scenario, if it has either.
    pub fn conditions(self, question: &Question) -> Option<String> {
        let mut parts =
            Vec::from_iter((!question.query.given.is_empty()).then(|| self.evidence(&question.query.given)));
        for &(parameter, value) in &question.scenario {
            parts.push(format!(
                "{} = {}",
                self.traces.parameters()[parameter].name,
                self.value(parameter, value)
            ));
        }
        (!parts.is_empty()).then(|| parts.join(" and "))
    }

    /// The outcome with this index among those of `ask`, as in `arrivals = 2 at 4`.
    pub fn asked(self, ask: &[Moment], outcome: usize) -> String {
        let sizes =
            Vec::from_iter(ask.iter().map(|moment| self.traces.variables()[moment.variable].states.len()));
        let states = outcomes(&sizes).nth(outcome).unwrap_or_default();
        self.evidence(&ask.iter().copied().zip(states).collect::<Vec<_>>())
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
