//! The allowed values of one variable, in a form that can be searched.

use super::{Domain, ValueType};
use crate::math::elementary::{exp, ln};
use crate::math::{Bounds, Scale};

/// The most `levels` of an integer that are listed. More are as good as every whole number.
const MAX_LISTED_LEVELS: usize = 100_000;

/// One axis of a search space. If it is discrete, its values are numbered from 0 in rising order. The numbers are
/// floats, because an integer variable may have more values than a 32-bit index can count.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    /// The box of this axis alone, which converts between its values and the unit interval.
    bounds: Bounds,
    allowed: Allowed,
}

#[derive(Clone, Debug, PartialEq)]
enum Allowed {
    Any,
    /// Every whole number of the range.
    Integers,
    /// This many values, two or more, evenly spaced on the axis's scale.
    Levels(f64),
    List(Vec<f64>),
}

impl Axis {
    /// `None` if the domain's range cannot be scaled.
    pub(super) fn new(domain: &Domain) -> Option<Self> {
        let variable = &domain.variable;
        let is_integer = domain.value_type == ValueType::Integer;
        let (min, max) = if is_integer {
            (variable.min.ceil(), variable.max.floor())
        } else {
            (variable.min, variable.max)
        };
        let scale = match domain.categories() {
            Some(names) if names.len() > 1 => Scale::Categories(names.len()),
            _ if domain.is_log => Scale::Log,
            _ => Scale::Linear,
        };
        if min == max {
            // A model needs a range even for a value that never changes.
            let reach = if min == 0.0 { 0.5 } else { 0.5 * min.abs() };
            let range = domain
                .observed
                .filter(|(low, high)| low < high)
                .map_or((min - reach, max + reach), |(low, high)| (low.min(min), high.max(max)));
            return Some(Self {
                bounds: Bounds::new([range])?.with_scales(vec![scale]),
                allowed: Allowed::List(vec![min]),
            });
        }
        let mut axis =
            Self { bounds: Bounds::new([(min, max)])?.with_scales(vec![scale]), allowed: Allowed::Any };
        axis.allowed = match (&domain.value_type, variable.levels) {
            (ValueType::Ordered(values), _) => Allowed::List(values.clone()),
            (ValueType::Real, None) => Allowed::Any,
            (ValueType::Real, Some(1)) => Allowed::List(vec![axis.relaxed_value(0.5)]),
            (ValueType::Real, Some(count)) => Allowed::Levels(count as f64),
            (ValueType::Integer, Some(count @ ..=MAX_LISTED_LEVELS)) => {
                let unit = |level: usize| if count == 1 { 0.5 } else { level as f64 / (count - 1) as f64 };
                let mut values: Vec<f64> =
                    (0..count).map(|level| axis.relaxed_value(unit(level)).round() + 0.0).collect();
                values.dedup();
                Allowed::List(values)
            }
            _ => Allowed::Integers,
        };
        Some(axis)
    }

    /// The ends of the range that the unit interval stands for.
    pub fn range(&self) -> (f64, f64) {
        self.bounds.range(0)
    }

    pub fn scale(&self) -> Scale {
        self.bounds.scales()[0]
    }

    /// How many values it has. `None` if it is continuous.
    pub fn count(&self) -> Option<f64> {
        let (min, max) = self.range();
        match &self.allowed {
            Allowed::Any => None,
            Allowed::Integers => Some(max - min + 1.0),
            Allowed::Levels(count) => Some(*count),
            Allowed::List(values) => Some(values.len() as f64),
        }
    }

    /// Whether it has two values or more, and they have an order.
    pub fn is_ordered(&self) -> bool {
        self.count() != Some(1.0) && !matches!(self.scale(), Scale::Categories(_))
    }

    /// The value with this number, which must be below [`Self::count`].
    pub fn value(&self, index: f64) -> f64 {
        match &self.allowed {
            Allowed::Any | Allowed::Integers => self.range().0 + index,
            Allowed::List(values) => values[index as usize],
            Allowed::Levels(count) => {
                let value = self.relaxed_value(index / (count - 1.0));
                // 0.001, and not 0.0010000000000000005.
                let tidy = || {
                    format!("{value:.12e}")
                        .parse()
                        .map_or(value, |tidy: f64| tidy.clamp(self.range().0, self.range().1))
                };
                if self.scale() == Scale::Log { tidy() } else { value }
            }
        }
    }

    /// The number of the value that is nearest to a place in the unit interval.
    pub fn nearest_index(&self, unit: f64) -> f64 {
        match &self.allowed {
            Allowed::Any | Allowed::Integers => self.relaxed_value(unit).round() - self.range().0,
            Allowed::Levels(count) => (unit.clamp(0.0, 1.0) * (count - 1.0)).round(),
            Allowed::List(values) => {
                let is_nearer_to_next =
                    |index: usize| self.to_unit(values[index]) + self.to_unit(values[index + 1]) < 2.0 * unit;
                let x = self.relaxed_value(unit);
                let below = values.partition_point(|&value| value <= x).saturating_sub(1);
                (below + usize::from(below + 1 < values.len() && is_nearer_to_next(below))) as f64
            }
        }
    }

    pub fn to_unit(&self, x: f64) -> f64 {
        self.bounds.axis_to_unit(0, x)
    }

    /// The number at a place in the unit interval, whether or not it is an allowed value.
    pub fn relaxed_value(&self, unit: f64) -> f64 {
        self.bounds.axis_from_unit(0, unit)
    }

    /// The allowed value that is nearest to a place in the unit interval.
    pub fn nearest_value(&self, unit: f64) -> f64 {
        match self.allowed {
            Allowed::Any => self.relaxed_value(unit),
            _ => self.value(self.nearest_index(unit)),
        }
    }

    /// The place of [`Self::nearest_value`] in the unit interval.
    pub fn snap(&self, unit: f64) -> f64 {
        match self.allowed {
            Allowed::Any => unit.clamp(0.0, 1.0),
            _ => self.to_unit(self.nearest_value(unit)),
        }
    }

    /// Whether `x` is one of its values, to rounding.
    pub fn allows(&self, x: f64) -> bool {
        let (min, max) = self.range();
        let nearest = || self.nearest_value(self.to_unit(x));
        (min..=max).contains(&x)
            && (self.allowed == Allowed::Any || (self.to_unit(nearest()) - self.to_unit(x)).abs() <= 1e-12)
    }

    /// Turns a uniform random number into the place of an allowed value. The end values are as likely as the others,
    /// which they would not be by rounding alone.
    pub fn quantile(&self, uniform: f64) -> f64 {
        let Some(count) = self.count() else { return uniform };
        let (min, max) = self.range();
        let index = match (&self.allowed, self.scale()) {
            (Allowed::Integers, Scale::Log) => {
                ((min - 0.5) * exp(uniform * ln((max + 0.5) / (min - 0.5)))).round() - min
            }
            _ => (uniform * count).floor(),
        };
        self.to_unit(self.value(index.clamp(0.0, count - 1.0)))
    }

    /// The places to try in a local search from `unit`: every other category, or the values 1, 2, 4, … steps away.
    pub fn neighbours(&self, unit: f64) -> Vec<f64> {
        let Some(count) = self.count() else { return Vec::new() };
        let own = self.nearest_index(unit);
        let mut indices = Vec::new();
        let mut step = 1.0;
        while step < count {
            indices.extend([own - step, own + step].into_iter().filter(|index| (0.0..count).contains(index)));
            step = if self.is_ordered() { 2.0 * step } else { step + 1.0 };
        }
        indices.into_iter().map(|index| self.to_unit(self.value(index))).collect()
    }
}
