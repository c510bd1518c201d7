//! The range of a numeric setting, declared once for typed Rust and for specs.

use crate::{Error, Result};
use std::fmt::Display;
use std::ops::{Bound, RangeBounds, RangeInclusive};

/// A method keeps one of these beside each of its numeric settings. Its constructor calls [`Self::check`], and
/// the lab's form reads [`Self::in_spec`].
///
/// A spec's range may be the narrower, because it also keeps a page responsive and a slider useful. A Rust program
/// is refused only what has no meaning.
#[derive(Clone, Copy)]
pub(crate) struct Limits<T> {
    /// The setting's path, which an error names.
    field: &'static str,
    in_spec: (T, T),
    valid: (Bound<T>, Bound<T>),
}

impl<T: Copy + PartialOrd + Display> Limits<T> {
    /// From `min` to `max`, everywhere.
    pub const fn between(field: &'static str, min: T, max: T) -> Self {
        Self { field, in_spec: (min, max), valid: (Bound::Included(min), Bound::Included(max)) }
    }

    /// At least `min`, and in a spec at most `max_in_spec`.
    pub const fn at_least(field: &'static str, min: T, max_in_spec: T) -> Self {
        Self::between(field, min, max_in_spec).valid(Bound::Included(min), Bound::Unbounded)
    }

    /// Sets the range in which the value has a meaning. It must hold the spec's range.
    pub const fn valid(mut self, lower: Bound<T>, upper: Bound<T>) -> Self {
        self.valid = (lower, upper);
        self
    }

    /// The values that a spec may give.
    pub const fn in_spec(&self) -> RangeInclusive<T> {
        self.in_spec.0..=self.in_spec.1
    }

    /// Refuses a value that has no meaning.
    pub fn check(&self, value: T) -> Result<()>
    where
        T: Into<serde_json::Value>,
    {
        // JSON has no number for NaN or an infinity.
        if self.valid.contains(&value) && value.into().is_number() {
            return Ok(());
        }
        let lower = describe(self.valid.0, "of at least", "above");
        let upper = describe(self.valid.1, "no more than", "below");
        let range: Vec<String> = lower.into_iter().chain(upper).collect();
        let expected = format!("a finite number {}", range.join(" and "));
        Err(Error::bad_spec(self.field, format!("expected {}, but found {value}", expected.trim_end())))
    }
}

fn describe(bound: Bound<impl Display>, included: &str, excluded: &str) -> Option<String> {
    match bound {
        Bound::Included(value) => Some(format!("{included} {value}")),
        Bound::Excluded(value) => Some(format!("{excluded} {value}")),
        Bound::Unbounded => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_may_pass_the_range_of_a_spec_but_not_the_meaningful_one() {
        let alpha = Limits::between("alpha", 1e-6, 0.5).valid(Bound::Excluded(0.0), Bound::Excluded(1.0));
        assert!(alpha.check(0.7).is_ok() && !alpha.in_spec().contains(&0.7));
        let message = alpha.check(2.0).unwrap_err().message;
        assert_eq!(message, "alpha: expected a finite number above 0 and below 1, but found 2");
        let beta = Limits::at_least("beta", 0.0, 100.0);
        for value in [-1.0, f64::NAN, f64::INFINITY] {
            assert_eq!(beta.check(value).unwrap_err().field.as_deref(), Some("beta"));
        }
    }
}
