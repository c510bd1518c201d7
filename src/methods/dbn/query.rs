//! Questions, and what every kind of inference must do with them.

use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// The most things that one query may ask about and be given, together.
pub const MAX_MOMENTS: usize = 12;
/// The most combinations of states that an answer may have.
pub const MAX_OUTCOMES: usize = 20_000;

/// A variable at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The variable's index.
    pub variable: usize,
    /// Any time within the horizon.
    pub time: f64,
}

/// A moment with the state that it is known to have.
pub type Evidence = (Moment, usize);

/// A what-if question.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// The moments whose joint distribution is wanted.
    pub ask: Vec<Moment>,
    /// What is known.
    pub given: Vec<Evidence>,
}

impl Query {
    /// Fails if it is past a limit, or names something that these runs do not have.
    pub fn check(&self, traces: &Traces) -> Result<()> {
        let (variables, (start, end)) = (traces.variables(), traces.horizon());
        let mut all = self.ask.iter().map(|&moment| (moment, 0)).chain(self.given.iter().copied());
        let is_known = |(moment, state): Evidence| {
            (start..=end).contains(&moment.time)
                && variables.get(moment.variable).is_some_and(|variable| state < variable.states.len())
        };
        if !all.all(is_known) {
            return Err(Error::bad_spec("queries", "a variable, state or time is not one of the runs'"));
        }
        let too_large = |complaint: String| Err(Error::in_field(Code::TooLarge, "queries", complaint));
        if self.ask.len() + self.given.len() > MAX_MOMENTS {
            return too_large(format!("ask and given may have {MAX_MOMENTS} entries together"));
        }
        if self.outcome_count(variables) > MAX_OUTCOMES {
            return too_large(format!("an answer may have up to {MAX_OUTCOMES} combinations of states"));
        }
        Ok(())
    }

    pub(super) fn outcome_count(&self, variables: &[StateVariable]) -> usize {
        self.sizes(variables).into_iter().fold(1, usize::saturating_mul)
    }

    /// How many states each asked variable has.
    pub fn sizes(&self, variables: &[StateVariable]) -> Vec<usize> {
        self.ask.iter().map(|moment| variables[moment.variable].states.len()).collect()
    }

    /// The question about these variables at one time.
    pub fn at(variables: &[usize], time: f64, given: &[Evidence]) -> Self {
        Self {
            ask: variables.iter().map(|&variable| Moment { variable, time }).collect(),
            given: given.into(),
        }
    }
}

/// Every combination of states, with the last changing fastest. Answers and tables are in this order.
pub fn outcomes(sizes: &[usize]) -> impl Iterator<Item = Vec<usize>> + '_ {
    (0..sizes.iter().product()).map(move |mut index: usize| {
        let mut states = vec![0; sizes.len()];
        for (state, size) in states.iter_mut().zip(sizes).rev() {
            (*state, index) = (index % size, index / size);
        }
        states
    })
}

/// The distribution that a query asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// One for each of the [`outcomes`].
    pub probabilities: Vec<f64>,
    /// The probability of the evidence itself.
    pub evidence: f64,
}

/// The answer to one question as the time that it asks about moves.
#[derive(Clone, Debug, Default)]
pub struct Course {
    /// The times at which it is given.
    pub times: Vec<f64>,
    /// An answer for each time.
    pub probabilities: Vec<Vec<f64>>,
}

/// A model of the runs. Its queries must have passed [`Query::check`].
pub trait Inference {
    /// `None` if the model gives the evidence no probability.
    fn answer(&self, query: &Query) -> Result<Option<Answer>>;

    /// The share of the answer that passes through a situation which no run showed.
    fn leaning(&self, query: &Query) -> Result<f64>;

    /// The joint distribution of `variables` at each of `times`, which ascend. It is empty if the evidence
    /// has no probability.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Course>;
}

/// The distinct times, in order.
pub fn distinct(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<f64> = times.into_iter().collect();
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    times
}

/// The two knots around `time`, each with its weight in a linear interpolation; or the one knot at it.
pub(super) fn neighbours(knots: &[f64], time: f64) -> Vec<(usize, f64)> {
    let above = knots.partition_point(|&knot| knot < time).min(knots.len() - 1);
    if knots[above] <= time || above == 0 {
        return vec![(above, 1.0)];
    }
    let share = (time - knots[above - 1]) / (knots[above] - knots[above - 1]);
    vec![(above - 1, 1.0 - share), (above, share)]
}

/// Scales `weights` to add up to 1, and returns what they added up to. `None` if that was nothing.
pub(super) fn normalise(weights: &mut [f64]) -> Option<f64> {
    let total = Some(weights.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
    weights.iter_mut().for_each(|weight| *weight /= total);
    Some(total)
}
