//! A condition that a point, or a run's result, must meet.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How a constraint's left side must compare with its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// Left < right.
    Below,
    /// Left ≤ right.
    AtMost,
    /// Left = right. Both sides must be linear in the inputs.
    Equal,
}

type Sides = dyn Fn(&[f64]) -> (f64, f64) + Send + Sync + RefUnwindSafe;

/// A comparison of two functions.
///
/// ```
/// use blackbox_lab::problem::{Constraint, Relation};
///
/// let mixture = Constraint::new("a + b == 1", Relation::Equal, |x| (x[0] + x[1], 1.0));
/// assert!(mixture.holds(&[0.3, 0.7]) && !mixture.holds(&[0.3, 0.3]));
/// ```
#[derive(Clone)]
pub struct Constraint {
    text: String,
    relation: Relation,
    sides: Arc<Sides>,
}

impl Constraint {
    /// `text` names it in messages. `sides` gives the left and the right side for some values: a point's inputs, and for
    /// a constraint on outputs the run's outputs after them.
    pub fn new(
        text: impl Into<String>,
        relation: Relation,
        sides: impl Fn(&[f64]) -> (f64, f64) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { text: text.into(), relation, sides: Arc::new(sides) }
    }

    /// An equality as a truth value, which a search meets by trial.
    pub(crate) fn by_trial(self) -> Self {
        Self::new(self.text.clone(), Relation::AtMost, move |values| {
            let (left, right) = (self.sides)(values);
            let holds = (left - right).abs() <= 1e-13 * left.abs().max(right.abs());
            (if holds && left.is_finite() && right.is_finite() { -1.0 } else { 1.0 }, 0.0)
        })
    }

    /// The words that name it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How its sides must compare.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The left side less the right. An inequality is broken where this is positive, or not a number.
    pub fn excess(&self, values: &[f64]) -> f64 {
        let (left, right) = (self.sides)(values);
        left - right
    }

    /// Whether it holds, to the rounding of floating-point arithmetic.
    pub fn holds(&self, values: &[f64]) -> bool {
        self.holds_within(values, 1e-13)
    }

    /// Whether it holds, if an equality may be out by `share` of the size of its sides.
    pub(crate) fn holds_within(&self, values: &[f64], share: f64) -> bool {
        let (left, right) = (self.sides)(values);
        let size = left.abs().max(right.abs());
        match self.relation {
            Relation::Below => left < right,
            Relation::AtMost => {
                left <= right || (size.is_finite() && left - right <= 4.0 * f64::EPSILON * size)
            }
            // In `a - b == 0` the sides are small however large the terms are, so the terms' rounding counts too.
            Relation::Equal => {
                size.is_finite() && (left - right).abs() <= share * size + 1e-14 * self.size_of_terms(values)
            }
        }
    }

    /// For a linear function Σ cᵢxᵢ + c₀, this is Σ |cᵢxᵢ|.
    fn size_of_terms(&self, values: &[f64]) -> f64 {
        let excess = self.excess(values);
        let mut without = values.to_vec();
        let mut size = 0.0;
        for (axis, &value) in values.iter().enumerate() {
            without[axis] = 0.0;
            size += (excess - self.excess(&without)).abs();
            without[axis] = value;
        }
        size
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Functions cannot be compared, so constraints are equal if they are written alike.
impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.relation == other.relation
    }
}
