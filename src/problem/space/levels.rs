//! The values that each variable of a search space takes on a grid.

use super::{SearchSpace, ValueType};
use crate::math::{Bounds, Scale, arg_min, linspace};
use crate::problem::MAX_STRATEGIES;
use crate::{Code, Error, Result};

/// A list of values for each variable, in the user's units. `SearchSpace::levels` makes it.
///
/// It never lists their combinations, so it suits a grid with too many points to count.
#[derive(Clone, Debug)]
pub(crate) struct Levels {
    values: Vec<Vec<f64>>,
    bounds: Bounds,
}

/// On a grid, a variable takes each of its categories, listed values or own `levels`. Any other takes `default_count`
/// values, evenly spaced on its scale. For an integer they are rounded, and may then be fewer.
impl SearchSpace {
    /// Every variable's values on a grid.
    pub(crate) fn levels(&self, default_count: usize) -> Result<Levels> {
        let mut values = Vec::new();
        for (input, variable) in self.variables.iter().enumerate() {
            let count = self.level_count(input, default_count);
            if count > MAX_STRATEGIES {
                let name = &variable.name;
                let complaint = format!("\"{name}\" has {count} levels, and the limit is {MAX_STRATEGIES}");
                return Err(Error::in_field(Code::TooLarge, "problem.variables", complaint));
            }
            values.push(self.level_values(input, default_count));
        }
        Ok(Levels { values, bounds: self.bounds.clone() })
    }

    /// How many values a variable has on a grid. Past the limit on strategies, it is an upper bound.
    pub(crate) fn level_count(&self, input: usize, default_count: usize) -> usize {
        let most = self.max_level_count(input, default_count);
        let may_coincide = self.domains[input].value_type == ValueType::Integer && most <= MAX_STRATEGIES;
        if may_coincide { self.level_values(input, default_count).len() } else { most }
    }

    /// How many points a grid has.
    pub(crate) fn grid_size(&self, default_count: usize) -> f64 {
        (0..self.dimension()).map(|input| self.level_count(input, default_count) as f64).product()
    }

    /// A default count of levels, from `least` to `most`. A variable with few values leaves room for the others to have
    /// more, as long as the grid has no more than `size` points.
    pub(crate) fn finest_level_count(&self, least: usize, most: usize, size: f64) -> usize {
        let mut count = least;
        while self.has_discrete_types() && count < most && self.grid_size(count + 1) <= size {
            count += 1;
        }
        count
    }

    /// Whether some variable is an integer, lists its values or is held fixed.
    pub(crate) fn has_discrete_types(&self) -> bool {
        let is_fixed = |input: usize| self.variables[input].min == self.variables[input].max;
        (0..self.dimension())
            .any(|input| self.domains[input].value_type != ValueType::Real || is_fixed(input))
    }

    /// Whether a variable has more than one value.
    pub(crate) fn varies(&self, input: usize) -> bool {
        self.axes[input].count() != Some(1.0)
    }

    /// How many different points the variables allow. It is infinite if one is continuous.
    pub(crate) fn site_count(&self) -> f64 {
        self.axes.iter().map(|axis| axis.count().unwrap_or(f64::INFINITY)).product()
    }

    /// How many values a variable lists, by its categories, its values or its own `levels`.
    pub(crate) fn listed_count(&self, input: usize) -> Option<usize> {
        let domain = &self.domains[input];
        let is_range = matches!(domain.value_type, ValueType::Real | ValueType::Integer);
        if is_range && domain.variable.levels.is_none() && self.varies(input) {
            return None;
        }
        let count = self.axes[input].count()? as usize;
        Some(count.min(domain.variable.levels.unwrap_or(count)))
    }

    /// The count of a variable's values on a grid, before any that round to the same whole number are merged.
    fn max_level_count(&self, input: usize, default_count: usize) -> usize {
        let allowed = self.axes[input].count().map_or(usize::MAX, |count| count as usize);
        self.listed_count(input).unwrap_or(allowed.min(default_count))
    }

    /// A variable's values on a grid, in rising order. A single level lies in the middle of the range.
    fn level_values(&self, input: usize, default_count: usize) -> Vec<f64> {
        let axis = &self.axes[input];
        let count = self.max_level_count(input, default_count);
        let (min, max) = axis.range();
        // A user is asked to run 0.8, and not 0.7999999999999999.
        let tidy = |value: f64, decimals: usize| {
            format!("{value:.decimals$e}").parse().unwrap_or(value).clamp(min, max)
        };
        if self.is_plain_range(input) {
            if count == 1 {
                return vec![0.5 * (min + max)];
            }
            return linspace(min, max, count).into_iter().map(|value| tidy(value, 14)).collect();
        }
        if axis.count() == Some(count as f64) {
            return (0..count).map(|index| axis.value(index as f64)).collect();
        }
        let mut values = Vec::new();
        for unit in even_coordinates(count) {
            let value = axis.nearest_value(unit);
            values.push(if axis.count().is_none() { tidy(value, 12) } else { value });
        }
        values.dedup();
        values
    }

    /// Where a variable's values on a grid lie in the unit interval.
    pub(super) fn level_coordinates(&self, input: usize, default_count: usize) -> Vec<f64> {
        if self.is_plain_range(input) {
            return even_coordinates(self.max_level_count(input, default_count));
        }
        let values = self.level_values(input, default_count);
        values.into_iter().map(|value| self.axes[input].to_unit(value)).collect()
    }

    /// Whether a variable is a range of real numbers on a linear scale.
    fn is_plain_range(&self, input: usize) -> bool {
        let variable = &self.variables[input];
        self.domains[input].value_type == ValueType::Real
            && self.axes[input].scale() == Scale::Linear
            && variable.min < variable.max
    }
}

/// Evenly spaced places in the unit interval. A single one lies in the middle.
fn even_coordinates(count: usize) -> Vec<f64> {
    if count == 1 { vec![0.5] } else { linspace(0.0, 1.0, count) }
}

impl Levels {
    /// Each variable's values, from the least to the greatest.
    pub fn values(&self) -> &[Vec<f64>] {
        &self.values
    }

    /// How many levels each variable has.
    pub fn counts(&self) -> Vec<usize> {
        self.values.iter().map(Vec::len).collect()
    }

    /// The point at which each variable has the level with this index.
    pub fn point(&self, indices: &[u32]) -> Vec<f64> {
        self.values.iter().zip(indices).map(|(values, &index)| values[index as usize]).collect()
    }

    /// For each variable, the index of the level that is nearest to a point on the variable's scale.
    pub fn nearest(&self, x: &[f64]) -> Vec<u32> {
        let mut indices = Vec::new();
        for (input, (values, &coordinate)) in self.values.iter().zip(x).enumerate() {
            let place = |value: f64| match self.bounds.scales()[input] {
                Scale::Log => self.bounds.axis_to_unit(input, value),
                _ => value,
            };
            let target = place(coordinate);
            let nearest = arg_min(values.iter().map(|&value| (place(value) - target).abs()));
            indices.push(nearest.unwrap_or(0) as u32);
        }
        indices
    }
}

#[cfg(test)]
mod tests {
    use crate::problem::{SearchSpace, Variable};

    #[test]
    fn levels_are_round_numbers_and_a_single_one_lies_in_the_middle() {
        let fixed = Variable { levels: Some(1), ..Variable::new("heat", 2.0, 5.0) };
        let space = SearchSpace::new(vec![Variable::new("dose", 0.1, 0.8), fixed]).unwrap();
        let levels = space.levels(8).unwrap();
        assert_eq!(levels.values(), [vec![0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8], vec![3.5]]);
        assert_eq!(levels.point(&levels.nearest(&[0.33, 9.0])), [0.3, 3.5]);
    }
}
