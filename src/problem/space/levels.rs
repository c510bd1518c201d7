//! The evenly spaced values of a search space's variables.

use crate::math::{arg_min, linspace};
use crate::problem::{MAX_STRATEGIES, Variable};
use crate::{Code, Error, Result};

/// A list of values for each variable, in the user's units. `SearchSpace::levels` makes it.
///
/// It never lists their combinations, so it suits a grid with too many points to count.
#[derive(Clone, Debug)]
pub(crate) struct Levels {
    values: Vec<Vec<f64>>,
}

impl Levels {
    pub(super) fn new(variables: &[Variable], default_count: usize) -> Result<Self> {
        let mut values = Vec::new();
        for Variable { name, min, max, levels, .. } in variables {
            let count = levels.unwrap_or(default_count);
            if count > MAX_STRATEGIES {
                let complaint = format!("\"{name}\" has {count} levels, and the limit is {MAX_STRATEGIES}");
                return Err(Error::in_field(Code::TooLarge, "problem.variables", complaint));
            }
            if count == 1 {
                values.push(vec![0.5 * (min + max)]);
            } else {
                let levels = linspace(*min, *max, count).into_iter();
                values.push(levels.map(|level| round_to_15_digits(level).clamp(*min, *max)).collect());
            }
        }
        Ok(Self { values })
    }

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

    /// For each variable, the index of the level that is nearest to a point.
    pub fn nearest(&self, x: &[f64]) -> Vec<u32> {
        let mut indices = Vec::new();
        for (values, coordinate) in self.values.iter().zip(x) {
            let nearest = arg_min(values.iter().map(|value| (value - coordinate).abs()));
            indices.push(nearest.unwrap_or(0) as u32);
        }
        indices
    }
}

/// Removes rounding error, so that a user is asked to run 0.8 and not 0.7999999999999999.
fn round_to_15_digits(level: f64) -> f64 {
    format!("{level:.14e}").parse().unwrap_or(level)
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
