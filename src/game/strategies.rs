//! The strategies of a game whose players choose numbers. Everything here is in the unit box.

use super::Shape;
use crate::math::{Points, Stream, arg_min, design, linspace, squared_distance};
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
        let mut rows: Vec<Vec<f64>> = vec![Vec::new()];
        for &count in levels {
            let values = if count == 1 { vec![0.5] } else { linspace(0.0, 1.0, count) };
            let mut longer_rows = Vec::new();
            for row in &rows {
                for &value in &values {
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
        let mut rows: Vec<&[f64]> = points.rows().collect();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Self { points: Points::from_rows(axes.len(), rows), axes }
    }

    /// The strategy that is nearest to this player's coordinates of a point.
    pub fn nearest(&self, point: &[f64]) -> usize {
        let own: Vec<f64> = self.axes.iter().map(|&axis| point[axis]).collect();
        arg_min(self.points.rows().map(|row| squared_distance(row, &own))).unwrap_or(0)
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
}

impl Strategies {
    /// Takes one set for each player. `None` if a set is empty, or the profiles are too many to count.
    pub fn new(sets: Vec<StrategySet>) -> Option<Self> {
        Some(Self { shape: Shape::new(sets.iter().map(|set| set.points.len()).collect())?, sets })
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
        self.shape.profile(self.sets.iter().map(|set| set.nearest(point)))
    }

    /// The profile that lies at `point`, to rounding.
    pub fn find(&self, point: &[f64]) -> Option<usize> {
        Some(self.nearest(point)).filter(|&profile| squared_distance(&self.point(profile), point) < 1e-14)
    }

    /// A space-filling design of up to `count` different profiles: those nearest to the points of a Latin hypercube.
    /// Where two points have the same nearest profile, the second gets a random one.
    pub fn spread(&self, count: usize, stream: &mut Stream) -> Vec<usize> {
        let count = count.min(self.shape.profiles());
        let mut taken = BTreeSet::new();
        let mut profiles = Vec::new();
        for point in design::space_filling(count, self.dimension(), stream).rows() {
            let mut profile = self.nearest(point);
            while !taken.insert(profile) {
                profile = stream.below(self.shape.profiles());
            }
            profiles.push(profile);
        }
        profiles
    }
}
