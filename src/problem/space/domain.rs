//! One variable, with the values that it may take.

use crate::math::extent;
use crate::problem::Variable;

/// The sort of value that a variable takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ValueType {
    /// Any number in its range, or only its `levels`.
    Real,
    /// The whole numbers in its range, or only its `levels` of them.
    Integer,
    /// One of these numbers, which are in rising order.
    Ordered(Vec<f64>),
    /// One of these names, which have no order. A point holds the name's index.
    Categories(Vec<String>),
}

/// A variable with its type and scale. A variable whose `min` equals its `max` is held fixed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Domain {
    /// Its name, range, levels and player.
    pub variable: Variable,
    /// The sort of value that it takes.
    pub value_type: ValueType,
    /// Whether it is searched, modelled and drawn by its logarithm.
    pub is_log: bool,
    /// The least and the greatest value in data that came with it. It sets the model's scale for a variable that
    /// varied in the data and is now held fixed.
    pub(crate) observed: Option<(f64, f64)>,
}

impl From<Variable> for Domain {
    fn from(variable: Variable) -> Self {
        Self { variable, value_type: ValueType::Real, is_log: false, observed: None }
    }
}

impl Domain {
    /// A variable that takes the whole numbers in its range.
    pub fn integer(variable: Variable) -> Self {
        Self { value_type: ValueType::Integer, ..variable.into() }
    }

    /// A variable that takes one of these numbers. They may come in any order.
    pub fn ordered(name: impl Into<String>, mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let (min, max) = extent(values.iter().copied()).unwrap_or_default();
        Self { value_type: ValueType::Ordered(values), ..Variable::new(name, min, max).into() }
    }

    /// A variable that takes one of these names.
    pub fn categorical<S: Into<String>>(
        name: impl Into<String>,
        categories: impl IntoIterator<Item = S>,
    ) -> Self {
        let categories: Vec<String> = categories.into_iter().map(Into::into).collect();
        let variable = Variable::new(name, 0.0, categories.len().saturating_sub(1) as f64);
        Self { value_type: ValueType::Categories(categories), ..variable.into() }
    }

    /// The same variable on a log scale.
    pub fn log(self) -> Self {
        Self { is_log: true, ..self }
    }

    /// The names of its categories, if it has any.
    pub fn categories(&self) -> Option<&[String]> {
        match &self.value_type {
            ValueType::Categories(names) => Some(names),
            _ => None,
        }
    }

    /// The name of the category whose index is `x`. `None` for a number, or for an index that no category has.
    pub fn category(&self, x: f64) -> Option<&str> {
        let name = self.categories()?.get(x as usize).filter(|_| x >= 0.0 && x.fract() == 0.0)?;
        Some(name)
    }

    /// Says what is wrong with it, in words that follow its name.
    pub(crate) fn check(&self) -> Result<(), String> {
        let Variable { min, max, levels, .. } = self.variable;
        match &self.value_type {
            ValueType::Ordered(values) => check_list(values, levels)?,
            ValueType::Categories(names) => check_list(names, levels)?,
            ValueType::Integer if min.ceil() > max.floor() => {
                return Err("has no whole number from min to max".into());
            }
            ValueType::Integer if min.abs().max(max.abs()) > 1e15 => {
                return Err("is an integer, so it must lie within ±1e15".into());
            }
            _ => {}
        }
        let is_finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        if !is_finite(&[min, max, max - min])
            || matches!(&self.value_type, ValueType::Ordered(values) if !is_finite(values))
        {
            Err("needs finite values".into())
        } else if min > max {
            Err("has its min above its max".into())
        } else if levels == Some(0) {
            Err("needs at least 1 level".into())
        } else if self.is_log && self.categories().is_some() {
            Err("has categories, which cannot have a log scale".into())
        } else if self.is_log && !(min > 0.0 && (max / min).is_finite()) {
            Err(format!("has a log scale, so its values must be above 0, and the least is {min}"))
        } else {
            Ok(())
        }
    }
}

fn check_list<T: PartialEq + std::fmt::Debug>(values: &[T], levels: Option<usize>) -> Result<(), String> {
    if values.is_empty() {
        return Err("needs at least one value".into());
    }
    if levels.is_some() {
        return Err("lists its values, so it cannot have levels too".into());
    }
    match (1..values.len()).find(|&index| values[..index].contains(&values[index])) {
        Some(index) => Err(format!("lists {:?} twice", values[index])),
        None => Ok(()),
    }
}
