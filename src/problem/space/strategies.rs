//! A player's strategies among the allowed values of its variables. Points are in the unit box.

use super::{SearchSpace, ValueType};
use crate::game::{Strategies, StrategySet};
use crate::math::{Points, Stream, arg_min, design};
use crate::problem::Design;
use crate::{Error, Result};
use std::collections::BTreeSet;

/// For each strategy of a hypercube, this many random draws may be spent on replacing those that coincide.
const DRAWS_PER_STRATEGY: usize = 20;

impl SearchSpace {
    /// The most strategies that a design gives to the player who chooses these inputs.
    pub(crate) fn strategy_count(&self, inputs: &[usize], design: Design) -> f64 {
        match design {
            Design::Grid { levels } => {
                inputs.iter().map(|&input| self.level_count(input, levels) as f64).product()
            }
            Design::Hypercube { strategies } => {
                // Every listed value is in some strategy.
                let listed = inputs.iter().filter_map(|&input| self.listed_count(input));
                self.combination_count(inputs).min(listed.fold(strategies, usize::max) as f64)
            }
        }
    }

    /// How many combinations of values these inputs allow. It is infinite if one is continuous.
    fn combination_count(&self, inputs: &[usize]) -> f64 {
        inputs.iter().map(|&input| self.axes[input].count().unwrap_or(f64::INFINITY)).product()
    }

    /// The strategies of the player who chooses these inputs. They all differ.
    pub(crate) fn strategy_set(
        &self,
        inputs: Vec<usize>,
        design: Design,
        stream: &mut Stream,
    ) -> StrategySet {
        let count = self.strategy_count(&inputs, design) as usize;
        let levels = match design {
            Design::Grid { levels } => levels,
            Design::Hypercube { .. } if self.combination_count(&inputs) == count as f64 => count,
            Design::Hypercube { .. } => return self.hypercube(inputs, count, stream),
        };
        let coordinates: Vec<Vec<f64>> =
            inputs.iter().map(|&input| self.level_coordinates(input, levels)).collect();
        StrategySet::product(inputs, &coordinates)
    }

    /// A Latin hypercube of up to `count` strategies, in which the values of a discrete variable come equally often.
    fn hypercube(&self, inputs: Vec<usize>, count: usize, stream: &mut Stream) -> StrategySet {
        let uniforms = StrategySet::hypercube(inputs.clone(), count, stream).points;
        let mut seen = BTreeSet::new();
        let mut points = Points::new(inputs.len());
        for draw in 0..DRAWS_PER_STRATEGY * count {
            let mut row = if draw < count { uniforms.row(draw).to_vec() } else { stream.point(inputs.len()) };
            for (coordinate, &input) in row.iter_mut().zip(&inputs) {
                if draw < count && self.listed_count(input).is_some() {
                    // The middles of the strips miss no value.
                    *coordinate = ((*coordinate * count as f64).floor() + 0.5) / count as f64;
                }
                *coordinate = self.axes[input].quantile(*coordinate);
            }
            if seen.insert(row.iter().map(|coordinate| coordinate.to_bits()).collect::<Vec<_>>()) {
                points.push(&row);
            }
            if points.len() == count {
                break;
            }
        }
        StrategySet { axes: inputs, points }
    }

    /// Whether each profile meets the constraints. The list is empty if there are none, and it is an error if none does.
    pub(crate) fn feasible_profiles(&self, strategies: &Strategies) -> Result<Vec<bool>> {
        let count = if self.constraints.is_empty() { 0 } else { strategies.shape().profiles() };
        let feasible: Vec<bool> = (0..count)
            .map(|profile| self.meets_constraints(&self.profile_inputs(strategies, profile)))
            .collect();
        if count > 0 && !feasible.contains(&true) {
            return Err(Error::bad_spec(
                "design",
                "no profile of these strategies meets the constraints. Set design to continuous",
            ));
        }
        Ok(feasible)
    }

    /// A space-filling design of up to `count` different profiles, among those that [`Self::feasible_profiles`] allows.
    pub(crate) fn spread_profiles(
        &self,
        strategies: &Strategies,
        feasible: &[bool],
        count: usize,
        stream: &mut Stream,
    ) -> Vec<usize> {
        if !feasible.is_empty() {
            let mut open: Vec<usize> = (0..feasible.len()).filter(|&profile| feasible[profile]).collect();
            let take_nearest = |x: &[f64]| {
                let unit = self.to_unit(x);
                let distances = open
                    .iter()
                    .map(|&profile| self.bounds.unit_squared_distance(&strategies.point(profile), &unit));
                arg_min(distances).map(|nearest| open.swap_remove(nearest))
            };
            return self.sample(count, stream).rows().filter_map(take_nearest).collect();
        }
        let count = count.min(strategies.shape().profiles());
        let uniforms = design::space_filling(count, self.dimension(), stream);
        strategies.distinct_nearest(&self.even_out(uniforms), stream)
    }

    /// Moves uniform points so that the first and the last whole number, listed value or category are as likely to be
    /// the nearest as any other.
    pub(crate) fn even_out(&self, mut uniforms: Points) -> Points {
        for index in 0..uniforms.len() {
            for (input, coordinate) in uniforms.row_mut(index).iter_mut().enumerate() {
                if self.domains[input].value_type != ValueType::Real || !self.varies(input) {
                    *coordinate = self.axes[input].quantile(*coordinate);
                }
            }
        }
        uniforms
    }
}
