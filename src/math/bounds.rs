//! The box that a problem's inputs lie in, and its scaling to the unit box.

use super::Points;
use super::elementary::{exp, ln};
use std::f64::consts::LN_10;

/// How distance is measured along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    /// By differences.
    Linear,
    /// By ratios. The range is above zero.
    Log,
    /// The values are the indices of this many categories, two or more. Any two categories are equally far apart.
    Categories(usize),
}

/// A box in the user's units. It scales points to and from the unit box, for a model and for a search space.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    ranges: Vec<(f64, f64)>,
    scales: Vec<Scale>,
}

impl Bounds {
    /// A box with these ranges. `None` unless there is at least one range, and each is finite and rising.
    pub fn new(ranges: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let ranges: Vec<_> = ranges.into_iter().collect();
        let valid = ranges.iter().all(|&(min, max)| min < max && (max - min).is_finite());
        (valid && !ranges.is_empty()).then_some(Self { scales: vec![Scale::Linear; ranges.len()], ranges })
    }

    /// The unit box: from 0 to 1 on each axis.
    pub fn unit(dimension: usize) -> Self {
        Self { ranges: vec![(0.0, 1.0); dimension], scales: vec![Scale::Linear; dimension] }
    }

    /// The same box, with a scale for each axis.
    pub(crate) fn with_scales(self, scales: Vec<Scale>) -> Self {
        Self { scales, ..self }
    }

    /// How distance is measured along each axis.
    pub(crate) fn scales(&self) -> &[Scale] {
        &self.scales
    }

    /// How many axes it has.
    pub fn dimension(&self) -> usize {
        self.ranges.len()
    }

    /// The ends of one axis.
    pub fn range(&self, axis: usize) -> (f64, f64) {
        self.ranges[axis]
    }

    /// The length of one axis, in the units of its length-scale: decades on a log scale, and for categories the distance
    /// between any two, which is 1.
    pub fn width(&self, axis: usize) -> f64 {
        let (min, max) = self.ranges[axis];
        match self.scales[axis] {
            Scale::Linear => max - min,
            Scale::Log => ln(max / min) / LN_10,
            Scale::Categories(_) => 1.0,
        }
    }

    /// Whether a point is inside it or on its edge.
    pub fn contains(&self, point: &[f64]) -> bool {
        point.iter().zip(&self.ranges).all(|(x, (min, max))| (min..=max).contains(&x))
    }

    /// Its middle.
    pub fn centre(&self) -> Vec<f64> {
        self.from_unit(&vec![0.5; self.dimension()])
    }

    /// Where `point` is in the unit box.
    pub fn to_unit(&self, point: &[f64]) -> Vec<f64> {
        point.iter().take(self.dimension()).enumerate().map(|(axis, &x)| self.axis_to_unit(axis, x)).collect()
    }

    /// Where each point is in the unit box.
    pub fn points_to_unit(&self, points: &Points) -> Points {
        Points::from_rows(self.dimension(), points.rows().map(|row| self.to_unit(row)))
    }

    /// The points of this box at places in the unit box.
    pub fn points_from_unit(&self, unit: &Points) -> Points {
        Points::from_rows(self.dimension(), unit.rows().map(|row| self.from_unit(row)))
    }

    /// The point of this box at a place in the unit box. Rounding never takes it outside.
    pub fn from_unit(&self, unit: &[f64]) -> Vec<f64> {
        unit.iter()
            .take(self.dimension())
            .enumerate()
            .map(|(axis, &u)| self.axis_from_unit(axis, u))
            .collect()
    }

    /// Where a value of one axis lies, from 0 at its least to 1 at its greatest.
    pub(crate) fn axis_to_unit(&self, axis: usize, x: f64) -> f64 {
        let (min, max) = self.ranges[axis];
        match self.scales[axis] {
            Scale::Log => ln((x / min).clamp(f64::MIN_POSITIVE, f64::MAX)) / ln(max / min),
            _ => (x - min) / (max - min),
        }
    }

    /// The value of one axis at a place from 0 to 1.
    pub(crate) fn axis_from_unit(&self, axis: usize, unit: f64) -> f64 {
        let (min, max) = self.ranges[axis];
        let x = match self.scales[axis] {
            Scale::Log if unit >= 1.0 => max,
            Scale::Log => min * exp(unit * ln(max / min)),
            _ => min + unit * (max - min),
        };
        x.clamp(min, max)
    }

    /// The squared distance between two points of the unit box. Different categories are 1 apart.
    pub(crate) fn unit_squared_distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let mut sum = 0.0;
        for ((a, b), scale) in a.iter().zip(b).zip(&self.scales) {
            sum += match scale {
                Scale::Categories(_) if a != b => 1.0,
                _ => (a - b) * (a - b),
            };
        }
        sum
    }

    /// The squared distance from a point of the unit box to each of `sites`.
    pub(crate) fn unit_squared_distances(&self, sites: &Points, point: &[f64]) -> Vec<f64> {
        sites.rows().map(|site| self.unit_squared_distance(site, point)).collect()
    }

    /// The squared distance from a point of the unit box to the nearest of `sites`. It is infinite if there are none.
    pub(crate) fn unit_squared_gap(&self, sites: &Points, point: &[f64]) -> f64 {
        sites.rows().map(|site| self.unit_squared_distance(site, point)).fold(f64::INFINITY, f64::min)
    }
}
