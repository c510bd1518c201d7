//! The inputs that a method may choose.

use super::levels::Levels;
use super::{Evaluation, InfeasibleRegion, Variable};
use crate::game::{Strategies, StrategySet};
use crate::math::{Bounds, Points, Stream, arg_min, design, squared_distance};
use crate::{Error, Result};

/// A problem's variables, taken together.
///
/// Users give and read points in their own units. Methods search the unit box, in which every variable runs from 0
/// to 1. This type converts between the two, samples points, and says where runs are known to fail.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchSpace {
    variables: Vec<Variable>,
    bounds: Bounds,
}

impl SearchSpace {
    /// The box that these variables span.
    pub fn new(variables: Vec<Variable>) -> Result<Self> {
        match Bounds::new(variables.iter().map(|variable| (variable.min, variable.max))) {
            Some(bounds) => Ok(Self { variables, bounds }),
            None => Err(Error::bad_spec(
                "problem.variables",
                "give at least one variable, each with min below max",
            )),
        }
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

    /// Whether a point, in the user's units, belongs to it.
    pub fn contains(&self, x: &[f64]) -> bool {
        self.bounds.contains(x)
    }

    /// Its middle, in the user's units.
    pub fn centre(&self) -> Vec<f64> {
        self.bounds.centre()
    }

    /// Maps a point from the user's units to the unit box.
    pub fn to_unit(&self, x: &[f64]) -> Vec<f64> {
        self.bounds.to_unit(x)
    }

    /// Maps a point from the unit box to the user's units.
    pub fn from_unit(&self, unit: &[f64]) -> Vec<f64> {
        self.bounds.from_unit(unit)
    }

    /// [`Self::to_unit`] for each point.
    pub fn points_to_unit(&self, points: &Points) -> Points {
        self.bounds.points_to_unit(points)
    }

    /// [`Self::from_unit`] for each point.
    pub fn points_from_unit(&self, unit: &Points) -> Points {
        self.bounds.points_from_unit(unit)
    }

    /// The distance between two points in the user's units, measured in the unit box.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        squared_distance(&self.to_unit(a), &self.to_unit(b)).sqrt()
    }

    /// A space-filling Latin hypercube of `count` sites, in the user's units.
    pub fn sample(&self, count: usize, stream: &mut Stream) -> Points {
        self.points_from_unit(&design::space_filling(count, self.dimension(), stream))
    }

    /// Every combination of `levels` evenly spaced values of each variable, in the user's units.
    pub(crate) fn grid(&self, levels: usize) -> Points {
        let axes = (0..self.dimension()).collect();
        self.points_from_unit(&StrategySet::grid(axes, &vec![levels; self.dimension()]).points)
    }

    /// Each variable's evenly spaced values, in the user's units. A variable has its own count of `levels`, or else
    /// `default_count`. A single level lies in the middle of the range.
    pub(crate) fn levels(&self, default_count: usize) -> Result<Levels> {
        Levels::new(&self.variables, default_count)
    }

    /// Where runs are expected to fail, judged by these.
    pub(crate) fn infeasible_region(&self, runs: &[Evaluation]) -> InfeasibleRegion {
        InfeasibleRegion::new(self.dimension(), runs.iter().map(|run| (self.to_unit(&run.x), run.failed())))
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
            if let Some(nearest) = arg_min(unit_rows.iter().map(|row| squared_distance(row, &site))) {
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
mod tests {
    use super::*;

    fn space() -> SearchSpace {
        SearchSpace::new(vec![Variable::new("dose", 2.0, 10.0), Variable::new("heat", -50.0, 50.0)]).unwrap()
    }

    #[test]
    fn the_unit_box_is_the_share_of_each_range() {
        assert_eq!(space().to_unit(&[4.0, 25.0]), [0.25, 0.75]);
        assert_eq!(space().from_unit(&[0.25, 0.75]), [4.0, 25.0]);
        assert_eq!(space().distance(&[2.0, -50.0], &[8.0, 50.0]), 1.25);
    }

    #[test]
    fn every_sampled_site_belongs_to_the_space() {
        for seed in 0..20 {
            let sites = space().sample(9, &mut Stream::new(seed, "test"));
            assert!(sites.len() == 9 && sites.rows().all(|x| space().contains(x)));
        }
        assert!(!space().contains(&[1.9, 0.0]));
    }

    #[test]
    fn runs_fail_nearer_to_a_site_that_always_failed_than_to_one_that_worked() {
        let run = |dose: f64, y: f64| Evaluation::new(vec![dose, 0.0], vec![y]);
        // The site at 2 failed once and worked once, so only the site at 10 counts as failed.
        let region = space().infeasible_region(&[run(2.0, f64::NAN), run(2.0, 1.0), run(10.0, f64::NAN)]);
        let is_infeasible = |dose: f64| region.contains(&space().to_unit(&[dose, 30.0]));
        assert_eq!([2.0, 5.9, 6.1, 10.0].map(is_infeasible), [false, false, true, true]);
        assert!(space().infeasible_region(&[run(2.0, 1.0)]).is_empty());
    }
}
