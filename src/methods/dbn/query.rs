//! Queries, their answers, and the trait of the models that answer them.

use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// The most entries of one query's `ask` and `given` together.
pub const MAX_MOMENTS: usize = 12;
/// The most combinations of states that an answer may have.
pub const MAX_OUTCOMES: usize = 20_000;

/// A variable at a time: the random variable xₖ(t).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The variable's index.
    pub variable: usize,
    /// Any time within the horizon.
    pub time: f64,
}

/// An observation xₖ(s) = i: a moment, and the index of its state.
pub type Evidence = (Moment, usize);

/// A request for the conditional distribution P(`ask` | `given`), which the paper calls what-if analysis.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// The moments whose joint distribution is wanted.
    pub ask: Vec<Moment>,
    /// The evidence on which that distribution is conditional.
    pub given: Vec<Evidence>,
}

impl Query {
    /// Fails if it is past a limit, or names something that these runs do not have.
    pub fn check(&self, traces: &Traces) -> Result<()> {
        let variables = traces.variables();
        self.check_names_and_times(variables, traces.horizon())?;
        let too_large = |complaint: String| Err(Error::in_field(Code::TooLarge, "queries", complaint));
        if self.ask.len() + self.given.len() > MAX_MOMENTS {
            return too_large(format!("ask and given may have {MAX_MOMENTS} entries together"));
        }
        if self.outcome_count(variables) > MAX_OUTCOMES {
            return too_large(format!("an answer may have up to {MAX_OUTCOMES} combinations of states"));
        }
        Ok(())
    }

    /// Fails if it has a variable or state that does not exist, or a time outside the horizon.
    pub(super) fn check_names_and_times(
        &self,
        variables: &[StateVariable],
        horizon: (f64, f64),
    ) -> Result<()> {
        let (start, end) = horizon;
        let exists =
            |moment: Moment| moment.variable < variables.len() && (start..=end).contains(&moment.time);
        let has_state = |&(moment, state): &Evidence| state < variables[moment.variable].states.len();
        if self.moments().all(exists) && self.given.iter().all(has_state) {
            return Ok(());
        }
        Err(Error::bad_spec("queries", "a variable, state or time is not one of the runs'"))
    }

    /// Makes the same check of the arguments of [`Inference::course`].
    pub(super) fn check_evolution(
        ask: &[usize],
        given: &[Evidence],
        times: &[f64],
        variables: &[StateVariable],
        horizon: (f64, f64),
    ) -> Result<()> {
        let (start, end) = horizon;
        if !times.iter().all(|time| (start..=end).contains(time)) {
            return Err(Error::bad_spec("times", format!("they must be from {start} to {end}")));
        }
        Self::at(ask, start, given).check_names_and_times(variables, horizon)
    }

    /// The moments that are asked about, and then those of the evidence.
    pub(crate) fn moments(&self) -> impl Iterator<Item = Moment> {
        self.ask.iter().copied().chain(self.given.iter().map(|&(moment, _)| moment))
    }

    /// How many combinations of states the answer has.
    pub(super) fn outcome_count(&self, variables: &[StateVariable]) -> usize {
        self.sizes(variables).into_iter().fold(1, usize::saturating_mul)
    }

    /// The number of states of each variable in `ask`.
    pub fn sizes(&self, variables: &[StateVariable]) -> Vec<usize> {
        self.ask.iter().map(|moment| variables[moment.variable].states.len()).collect()
    }

    /// The query about these variables at one time.
    pub fn at(variables: &[usize], time: f64, given: &[Evidence]) -> Self {
        Self {
            ask: variables.iter().map(|&variable| Moment { variable, time }).collect(),
            given: given.into(),
        }
    }
}

/// The distribution that a query asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// A probability for each of the [`outcomes`](super::outcomes) of the query's `ask`.
    pub probabilities: Vec<f64>,
    /// The probability of the evidence itself.
    pub evidence: f64,
}

/// The time evolution of a conditional distribution: the answer as a function of the query time.
#[derive(Clone, Debug, Default)]
pub struct Evolution {
    /// The query times, in ascending order.
    pub times: Vec<f64>,
    /// For each time, a probability for each outcome.
    pub probabilities: Vec<Vec<f64>>,
}

/// A metamodel of the runs, which answers queries. A variable, state or time that the runs do not have is an
/// error. Only [`Query::check`] limits the size of a query.
pub trait Inference {
    /// The conditional distribution. `None` if the model gives the evidence probability zero.
    fn answer(&self, query: &Query) -> Result<Option<Answer>>;

    /// The fallback share: the part of the answer's probability that passes through a row of a table, or a
    /// joint state, that no run showed.
    fn leaning(&self, query: &Query) -> Result<f64>;

    /// The time evolution of the joint distribution of `variables`, at `times`, which ascend. It is empty if
    /// the evidence has probability zero.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Evolution>;
}
