//! The inputs that a method may choose.

mod axis;
mod domain;
mod infeasible;
mod levels;
mod minimize;
mod repair;
mod rounding;
mod sampling;
mod strategies;

pub(crate) use axis::Axis;
pub use domain::{Domain, ValueType};
pub(crate) use infeasible::InfeasibleRegion;
pub(crate) use levels::Levels;

use super::{Constraint, Evaluation, Relation, Variable};
use crate::game::{Strategies, StrategySet};
use crate::math::{Bounds, Points, Stream, arg_min, linspace};
use crate::{Error, Result};
use std::sync::{Arc, OnceLock};

/// A problem's variables and the constraints on them.
///
/// Users give and read points in their own units. Methods search the unit box, in which every variable runs from 0
/// to 1. This type converts between the two, samples points, and says where runs are known to fail.
#[derive(Clone, Debug)]
pub struct SearchSpace {
    domains: Vec<Domain>,
    constraints: Vec<Constraint>,
    // The rest follows from those.
    variables: Vec<Variable>,
    axes: Vec<Axis>,
    bounds: Bounds,
    pool: Arc<OnceLock<Points>>,
}

impl PartialEq for SearchSpace {
    fn eq(&self, other: &Self) -> bool {
        self.domains == other.domains && self.constraints == other.constraints
    }
}

impl SearchSpace {
    /// Every combination of these variables' values. A plain [`Variable`] is continuous, unless it has `levels`.
    pub fn new(domains: Vec<impl Into<Domain>>) -> Result<Self> {
        let domains: Vec<Domain> = domains.into_iter().map(Into::into).collect();
        let mut axes = Vec::new();
        for domain in &domains {
            let refuse = |complaint: String| {
                Error::bad_spec("problem.variables", format!("\"{}\" {complaint}", domain.variable.name))
            };
            domain.check().map_err(refuse)?;
            axes.push(Axis::new(domain).ok_or_else(|| refuse("has a range that cannot be scaled".into()))?);
        }
        let bounds = Bounds::new(axes.iter().map(Axis::range))
            .ok_or_else(|| Error::bad_spec("problem.variables", "give at least one variable"))?;
        Ok(Self {
            variables: domains.iter().map(|domain| domain.variable.clone()).collect(),
            bounds: bounds.with_scales(axes.iter().map(Axis::scale).collect()),
            constraints: Vec::new(),
            pool: Arc::default(),
            domains,
            axes,
        })
    }

    /// The part of it in which these constraints on the inputs hold. If they leave no point, the error names those that
    /// conflict.
    pub fn with_constraints(self, mut constraints: Vec<Constraint>) -> Result<Self> {
        let refuse = |complaint: String| Err(Error::bad_spec("problem.constraints", complaint));
        for constraint in &mut constraints {
            if constraint.relation() != Relation::Equal || self.is_linear(constraint) {
                continue;
            }
            if self.varies_continuously(constraint) {
                return refuse(format!(
                    "\"{}\" is an equality, so it must be linear in the inputs. Give a narrow range by two inequalities instead",
                    constraint.text()
                ));
            }
            *constraint = constraint.clone().by_trial();
        }
        let mut conflicting = [self.constraints.clone(), constraints].concat();
        let space = self.under(conflicting.clone());
        if conflicting.is_empty() || space.has_feasible_point() {
            return Ok(space);
        }
        // Leave out each constraint that the conflict does not need.
        for index in (0..conflicting.len()).rev() {
            let mut others = conflicting.clone();
            others.remove(index);
            if !self.under(others.clone()).has_feasible_point() {
                conflicting = others;
            }
        }
        let mut names: Vec<String> =
            conflicting.iter().map(|constraint| format!("\"{}\"", constraint.text())).collect();
        names.dedup();
        let together = if names.len() > 1 { " together" } else { "" };
        refuse(format!(
            "no point was found that meets {}{together}, among the values that the variables allow. Loosen a constraint, or widen a range",
            names.join(" and ")
        ))
    }

    /// The same variables under these constraints instead of its own. They are not checked.
    pub(crate) fn under(&self, constraints: Vec<Constraint>) -> Self {
        Self { constraints, pool: Arc::default(), ..self.clone() }
    }

    /// Whether a constraint's excess changes with any continuous variable.
    fn varies_continuously(&self, constraint: &Constraint) -> bool {
        let mut stream = Stream::new(0, "continuity");
        (0..16).any(|_| {
            let x = self.from_unit(&stream.point(self.dimension()));
            let mut moved = self.from_unit(&stream.point(self.dimension()));
            for axis in (0..x.len()).filter(|&axis| self.axes[axis].count().is_some()) {
                moved[axis] = x[axis];
            }
            constraint.excess(&x).to_bits() != constraint.excess(&moved).to_bits()
        })
    }

    /// Whether a constraint's excess at points between two others is what a straight line would give.
    fn is_linear(&self, constraint: &Constraint) -> bool {
        let mut stream = Stream::new(0, "linearity");
        (0..16).all(|_| {
            let [a, b] = [(); 2].map(|()| self.bounds.from_unit(&stream.point(self.dimension())));
            // A fixed variable is a constant, by which others may be multiplied.
            let [a, b] = [a, b].map(|mut x| {
                for (value, axis) in
                    x.iter_mut().zip(&self.axes).filter(|(_, axis)| axis.count() == Some(1.0))
                {
                    *value = axis.value(0.0);
                }
                x
            });
            let middle: Vec<f64> = a.iter().zip(&b).map(|(a, b)| 0.5 * (a + b)).collect();
            let [at_a, at_b, at_middle] = [&a, &b, &middle].map(|x| constraint.excess(x));
            (at_a + at_b - 2.0 * at_middle).abs() <= 1e-7 * (at_a.abs() + at_b.abs()) + 1e-12
        })
    }

    /// Its variables with their types and scales, in the order of a point's coordinates.
    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// The constraints on its inputs.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The allowed values of each variable.
    pub(crate) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// Whether every point of the unit box is feasible.
    pub(crate) fn is_continuous_box(&self) -> bool {
        self.constraints.is_empty() && self.axes.iter().all(|axis| axis.count().is_none())
    }

    /// Its variables, in the order of a point's coordinates.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// How many variables it has.
    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// Its box, which sets the scale of a model's inputs.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// Whether a point, in the user's units, has allowed values and meets the constraints.
    pub fn contains(&self, x: &[f64]) -> bool {
        self.axes.iter().zip(x).all(|(axis, &value)| axis.allows(value)) && self.meets_constraints(x)
    }

    /// Whether a point, in the user's units, meets the constraints.
    pub(crate) fn meets_constraints(&self, x: &[f64]) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds(x))
    }

    /// Refuses a point that a model cannot take: one with no category's index, or with no logarithm.
    pub(crate) fn check(&self, x: &[f64]) -> Result<(), String> {
        for (domain, &value) in self.domains.iter().zip(x) {
            let name = &domain.variable.name;
            if let Some(names) = domain.categories().filter(|_| domain.category(value).is_none()) {
                return Err(format!(
                    "\"{name}\" takes the index of a category, from 0 to {}, and not {value}",
                    names.len() - 1
                ));
            }
            if domain.is_log && value <= 0.0 {
                return Err(format!("\"{name}\" has a log scale, so it must be above 0, and not {value}"));
            }
        }
        Ok(())
    }

    /// A feasible point at or near its middle, in the user's units.
    pub fn centre(&self) -> Vec<f64> {
        let middle = self.repair(&vec![0.5; self.dimension()], |_| false);
        self.from_unit(middle.as_deref().unwrap_or_else(|| self.pool().row(0)))
    }

    /// Maps a point from the user's units to the unit box.
    pub fn to_unit(&self, x: &[f64]) -> Vec<f64> {
        self.bounds.to_unit(x)
    }

    /// Maps a point from the unit box to the user's units. A discrete variable takes its nearest allowed value.
    pub fn from_unit(&self, unit: &[f64]) -> Vec<f64> {
        self.axes.iter().zip(unit).map(|(axis, &coordinate)| axis.nearest_value(coordinate)).collect()
    }

    /// [`Self::from_unit`], as if every variable were continuous.
    pub(crate) fn relaxed_from_unit(&self, unit: &[f64]) -> Vec<f64> {
        self.bounds.from_unit(unit)
    }

    /// A point in the user's units, with each discrete variable moved to its nearest allowed value.
    pub(crate) fn nearest_allowed(&self, x: &[f64]) -> Vec<f64> {
        let nearest = |(axis, &value): (&Axis, &f64)| {
            if axis.count().is_some() { axis.nearest_value(axis.to_unit(value)) } else { value }
        };
        self.axes.iter().zip(x).map(nearest).collect()
    }

    /// The nearest point of the unit box at which every variable has an allowed value.
    pub(crate) fn snap(&self, unit: &[f64]) -> Vec<f64> {
        self.axes.iter().zip(unit).map(|(axis, &coordinate)| axis.snap(coordinate)).collect()
    }

    /// [`Self::to_unit`] for each point.
    pub fn points_to_unit(&self, points: &Points) -> Points {
        self.bounds.points_to_unit(points)
    }

    /// [`Self::from_unit`] for each point.
    pub fn points_from_unit(&self, unit: &Points) -> Points {
        Points::from_rows(self.dimension(), unit.rows().map(|row| self.from_unit(row)))
    }

    /// The distance between two points in the user's units, measured in the unit box.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.bounds.unit_squared_distance(&self.to_unit(a), &self.to_unit(b)).sqrt()
    }

    /// The feasible points among the combinations of up to `levels` evenly spaced values of each variable, in the user's
    /// units.
    pub(crate) fn grid(&self, levels: usize) -> Points {
        let count = |axis: &Axis| match axis.count() {
            Some(count) if count <= levels as f64 => count as usize,
            _ => levels,
        };
        let mut rows = vec![Vec::new()];
        for axis in &self.axes {
            let mut values = match axis.count() {
                Some(own) if count(axis) == own as usize => {
                    (0..count(axis)).map(|index| axis.value(index as f64)).collect()
                }
                _ if levels == 1 => vec![axis.nearest_value(0.5)],
                _ => linspace(0.0, 1.0, levels)
                    .into_iter()
                    .map(|unit| axis.nearest_value(unit))
                    .collect::<Vec<_>>(),
            };
            values.dedup();
            rows = rows
                .iter()
                .flat_map(|row| values.iter().map(|&value| [row.as_slice(), &[value]].concat()))
                .collect();
        }
        Points::from_rows(self.dimension(), rows.iter().filter(|x| self.meets_constraints(x)))
    }

    /// Where runs are expected to fail, judged by these.
    pub(crate) fn infeasible_region(&self, runs: &[Evaluation]) -> InfeasibleRegion {
        InfeasibleRegion::new(self, runs)
    }

    /// The rows that are still wanted after `runs`. Each run answers the nearest row, so a result whose inputs were
    /// rounded on the way still counts.
    pub(crate) fn unanswered<'a>(
        &self,
        mut rows: Vec<Vec<f64>>,
        runs: impl IntoIterator<Item = &'a Evaluation>,
    ) -> Vec<Vec<f64>> {
        let mut unit_rows: Vec<Vec<f64>> = rows.iter().map(|row| self.to_unit(row)).collect();
        for run in runs {
            let site = self.to_unit(&run.x);
            if let Some(nearest) =
                arg_min(unit_rows.iter().map(|row| self.bounds.unit_squared_distance(row, &site)))
            {
                rows.remove(nearest);
                unit_rows.remove(nearest);
            }
        }
        rows
    }
}

/// A game's strategies lie in the unit box. These relate its profiles to points in the user's units.
impl SearchSpace {
    /// The inputs of a profile.
    pub(crate) fn profile_inputs(&self, strategies: &Strategies, profile: usize) -> Vec<f64> {
        self.from_unit(&strategies.point(profile))
    }

    /// Whether these strategies are every choice that the variables allow.
    pub(crate) fn is_covered_by(&self, strategies: &Strategies) -> bool {
        self.site_count() == strategies.shape().profiles() as f64
    }

    /// The profile of each player's nearest strategy.
    pub(crate) fn nearest_profile(&self, strategies: &Strategies, x: &[f64]) -> usize {
        strategies.nearest(&self.to_unit(x))
    }

    /// The profile whose inputs are `x`, to rounding.
    pub(crate) fn find_profile(&self, strategies: &Strategies, x: &[f64]) -> Option<usize> {
        strategies.find(&self.to_unit(x))
    }

    /// The point that `x` becomes when one player alone moves to a strategy of its set.
    pub(crate) fn deviation(&self, x: &[f64], set: &StrategySet, strategy: usize) -> Vec<f64> {
        let mut unit = vec![0.0; x.len()];
        set.apply(strategy, &mut unit);
        let own = self.from_unit(&unit);
        // The other players' inputs are copied, because a trip through the unit box would round them.
        let mut moved = x.to_vec();
        for &axis in &set.axes {
            moved[axis] = own[axis];
        }
        moved
    }
}

#[cfg(test)]
mod tests;
