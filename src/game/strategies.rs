//! The strategies of a game whose players choose numbers. Everything here is in the unit box.

use super::Shape;
use crate::math::{Points, Scale, Stream, arg_min, design, linspace, sorted_by, squared_distance};
use std::collections::BTreeSet;

/// What one player can choose.
#[derive(Clone, Debug)]
pub struct StrategySet {
    /// The inputs that the player controls.
    pub axes: Vec<usize>,
    /// A value for each of those inputs, for each strategy.
    pub points: Points,
}

impl StrategySet {
    /// Every combination of evenly spaced values. A single level lies in the middle.
    pub fn grid(axes: Vec<usize>, levels: &[usize]) -> Self {
        let even = |&count: &usize| if count == 1 { vec![0.5] } else { linspace(0.0, 1.0, count) };
        Self::product(axes, &levels.iter().map(even).collect::<Vec<_>>())
    }

    /// Every combination of a coordinate from each list. The last list changes fastest.
    pub(crate) fn product(axes: Vec<usize>, coordinates: &[Vec<f64>]) -> Self {
        let mut rows: Vec<Vec<f64>> = vec![Vec::new()];
        for values in coordinates {
            let mut longer_rows = Vec::new();
            for row in &rows {
                for &value in values {
                    longer_rows.push([row.as_slice(), &[value]].concat());
                }
            }
            rows = longer_rows;
        }
        Self { points: Points::from_rows(axes.len(), rows), axes }
    }

    /// A Latin hypercube of strategies over these axes.
    pub fn hypercube(axes: Vec<usize>, count: usize, stream: &mut Stream) -> Self {
        let points = design::latin_hypercube(count, axes.len(), stream);
        let rows = sorted_by(points.rows().collect(), |row: &&[f64]| row[0]);
        Self { points: Points::from_rows(axes.len(), rows), axes }
    }

    /// The strategy that is nearest to this player's coordinates of a point.
    pub fn nearest(&self, point: &[f64]) -> usize {
        self.nearest_on(&[], point)
    }

    /// [`Self::nearest`], where some inputs may be categories. An input beyond the end of `scales` is a number.
    fn nearest_on(&self, scales: &[Scale], point: &[f64]) -> usize {
        let distance = |row: &[f64]| {
            let mut sum = 0.0;
            for (&axis, coordinate) in self.axes.iter().zip(row) {
                let difference = coordinate - point[axis];
                sum += match scales.get(axis) {
                    // Any two categories are 1 apart.
                    Some(&Scale::Categories(count)) => f64::from(difference.abs() * (count - 1) as f64 > 0.5),
                    _ => difference * difference,
                };
            }
            sum
        };
        arg_min(self.points.rows().map(distance)).unwrap_or(0)
    }

    /// Sets this player's coordinates of a point to one of its strategies.
    pub fn apply(&self, strategy: usize, point: &mut [f64]) {
        for (&axis, &value) in self.axes.iter().zip(self.points.row(strategy)) {
            point[axis] = value;
        }
    }
}

/// A strategy set for each player. Between them the players control every input once.
#[derive(Clone, Debug)]
pub struct Strategies {
    sets: Vec<StrategySet>,
    shape: Shape,
    /// The scale of each input. It is empty if all are numbers.
    scales: Vec<Scale>,
}

impl Strategies {
    /// Takes one set for each player. `None` if a set is empty, or the profiles are too many to count.
    pub fn new(sets: Vec<StrategySet>) -> Option<Self> {
        let shape = Shape::new(sets.iter().map(|set| set.points.len()).collect())?;
        Some(Self { sets, shape, scales: Vec::new() })
    }

    /// Says which inputs are categories, so that their order plays no part in which strategy is nearest.
    pub(crate) fn with_scales(self, scales: &[Scale]) -> Self {
        Self { scales: scales.to_vec(), ..self }
    }

    /// Each player's strategy set.
    pub fn sets(&self) -> &[StrategySet] {
        &self.sets
    }

    /// How the profiles are numbered.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// How many variables the players have together.
    pub fn dimension(&self) -> usize {
        self.sets.iter().map(|set| set.axes.len()).sum()
    }

    /// Where a profile lies in the unit box.
    pub fn point(&self, profile: usize) -> Vec<f64> {
        self.points([profile]).row(0).to_vec()
    }

    /// Where several profiles lie in the unit box.
    pub fn points(&self, profiles: impl IntoIterator<Item = usize>) -> Points {
        let mut points = Points::new(self.dimension());
        let mut point = vec![0.0; self.dimension()];
        for profile in profiles {
            for (player, set) in self.sets.iter().enumerate() {
                set.apply(self.shape.strategy(profile, player), &mut point);
            }
            points.push(&point);
        }
        points
    }

    /// The profile of each player's nearest strategy.
    pub fn nearest(&self, point: &[f64]) -> usize {
        self.shape.profile(self.sets.iter().map(|set| set.nearest_on(&self.scales, point)))
    }

    /// The profile that lies at `point`, to rounding.
    pub fn find(&self, point: &[f64]) -> Option<usize> {
        Some(self.nearest(point)).filter(|&profile| squared_distance(&self.point(profile), point) < 1e-14)
    }

    /// A space-filling design of up to `count` different profiles: those nearest to the points of a Latin hypercube.
    pub fn spread(&self, count: usize, stream: &mut Stream) -> Vec<usize> {
        let points = design::space_filling(count.min(self.shape.profiles()), self.dimension(), stream);
        self.distinct_nearest(&points, stream)
    }

    /// The profile that is nearest to each point. Where two points have the same one, the second gets a random profile.
    /// There must be no more points than profiles.
    pub(crate) fn distinct_nearest(&self, points: &Points, stream: &mut Stream) -> Vec<usize> {
        let mut taken = BTreeSet::new();
        let mut profiles = Vec::new();
        for point in points.rows() {
            let mut profile = self.nearest(point);
            while !taken.insert(profile) {
                profile = stream.below(self.shape.profiles());
            }
            profiles.push(profile);
        }
        profiles
    }
}
