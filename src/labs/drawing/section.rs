//! Lines and planes through the box, along which a function of many inputs can be drawn.

use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::game::Strategies;
use crate::gp::Prediction;
use crate::math::normal::Z_95;
use crate::math::{Points, linspace};
use crate::problem::Problem;

/// Points along each side of a heatmap.
const MAP_SIDE: usize = 56;

pub fn axis(problem: &Problem, input: usize) -> Axis {
    Axis::new(&problem.variables()[input].name, problem.bounds().range(input))
}

/// One input varies, and the others stay at a point's.
pub struct Line {
    pub x: Vec<f64>,
    pub points: Points,
}

impl Line {
    /// `count` even steps, and `marks` too, so that a cusp at a site is not cut off.
    pub fn new(problem: &Problem, input: usize, through: &[f64], count: usize, marks: &[f64]) -> Self {
        let (min, max) = problem.bounds().range(input);
        let mut x = linspace(min, max, count);
        x.extend(marks.iter().filter(|mark| marks.len() <= count && (min..max).contains(mark)));
        x.sort_by(f64::total_cmp);
        x.dedup();
        let mut points = Points::from_rows(through.len(), std::iter::repeat_n(through, x.len()));
        x.iter().enumerate().for_each(|(index, &x)| points.row_mut(index)[input] = x);
        Self { x, points }
    }

    pub fn curve(&self, role: Role, label: &str, y: &[f64]) -> Layer {
        Layer::curve(role, label, &self.x, y)
    }

    /// The 95% band of a prediction, widened by the variance `noise`.
    pub fn band(&self, role: Role, label: &str, prediction: &Prediction, noise: f64) -> Layer {
        let span = |(index, &x): (usize, &f64)| {
            let (mean, reach) = (prediction.mean[index], Z_95 * (prediction.variance[index] + noise).sqrt());
            (x, mean - reach, mean + reach)
        };
        Layer::band(role, label, self.x.iter().enumerate().map(span))
    }
}

/// Two inputs vary, over an even grid.
pub struct Plane {
    axes: [Axis; 2],
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub points: Points,
}

impl Plane {
    pub fn new(problem: &Problem) -> Self {
        Self::through(problem, [0, 1], [MAP_SIDE; 2], &[0.0; 2])
    }

    /// Two inputs of a game on a grid, with the others held at a point, and the profile at each of its points.
    pub fn of_game(
        problem: &Problem,
        strategies: &Strategies,
        inputs: [usize; 2],
        through: &[f64],
    ) -> (Self, Vec<usize>) {
        let levels = |input: usize| {
            let columns = strategies
                .sets()
                .iter()
                .filter_map(|set| Some(set.points.column(set.axes.iter().position(|&axis| axis == input)?)));
            columns.flatten().map(f64::to_bits).collect::<std::collections::BTreeSet<_>>().len().max(2)
        };
        let plane = Self::through(problem, inputs, inputs.map(levels), through);
        // On a grid, a profile's number is a sum of one term for each input.
        let (width, profile) = (plane.x.len(), |index: usize| {
            problem.space().nearest_profile(strategies, plane.points.row(index))
        });
        let bottom: Vec<usize> = (0..width).map(profile).collect();
        let profiles = (0..plane.y.len())
            .map(|row| profile(row * width) - bottom[0])
            .flat_map(|lift| bottom.iter().map(move |first| first + lift))
            .collect();
        (plane, profiles)
    }

    pub fn through(problem: &Problem, inputs: [usize; 2], sides: [usize; 2], point: &[f64]) -> Self {
        let axes = inputs.map(|input| axis(problem, input));
        let [x, y] = [0, 1].map(|index| linspace(axes[index].min, axes[index].max, sides[index]));
        let (mut points, mut point) = (Points::new(point.len()), point.to_vec());
        for (&across, &up) in y.iter().flat_map(|up| x.iter().map(move |across| (across, up))) {
            (point[inputs[0]], point[inputs[1]]) = (across, up);
            points.push(&point);
        }
        Self { axes, x, y, points }
    }

    /// An empty figure with room for whole cells around the points on the edge.
    pub fn cells(&self, id: &str, title: &str) -> Figure {
        let widened = |axis: &Axis, count: usize| {
            let half = 0.5 * (axis.max - axis.min) / (count - 1) as f64;
            Axis::new(&axis.label, (axis.min - half, axis.max + half))
        };
        Figure::new(
            id,
            title,
            Size::Map,
            widened(&self.axes[0], self.x.len()),
            widened(&self.axes[1], self.y.len()),
        )
    }

    /// The cells of the points that are `inside`, as one outline.
    pub fn region(&self, role: Role, label: &str, inside: &[bool]) -> Layer {
        let (wide, high, mut outline) = (self.x[1] - self.x[0], self.y[1] - self.y[0], Vec::new());
        for (row, y) in inside.chunks(self.x.len()).zip(&self.y) {
            let (mut left, bottom, top) = (self.x[0] - 0.5 * wide, y - 0.5 * high, y + 0.5 * high);
            let edge = (left, bottom);
            for run in row.chunk_by(|a, b| a == b) {
                let right = left + wide * run.len() as f64;
                // Each stretch is reached along the bottom of its row, there and back, which encloses nothing.
                outline.extend(
                    [edge, (right, bottom), (right, top), (left, top), (left, bottom), edge]
                        .into_iter()
                        .filter(|_| run[0]),
                );
                left = right;
            }
        }
        Layer::area(role, label, outline)
    }

    /// A heatmap of a value at each of the plane's points.
    pub fn map(&self, id: &str, title: &str, role: Role, colours: Axis, values: Vec<f64>) -> Figure {
        let layer = Layer::heatmap(role, colours, self.x.clone(), self.y.clone(), values);
        Figure::new(id, title, Size::Map, self.axes[0].clone(), self.axes[1].clone()).with([layer])
    }
}

/// An axis for a function's values. It holds the truth if that is known, so that it stays put while a
/// run plays, and otherwise `estimate`; and always the data.
pub fn value_axis(
    label: &str,
    truth: Option<&[f64]>,
    estimate: &Layer,
    data: impl Iterator<Item = f64>,
) -> Axis {
    let Some((low, high)) = truth.and_then(|truth| crate::math::extent(truth.iter().copied())) else {
        return Axis::named(label).holding(estimate.y.iter().chain(&estimate.upper).copied().chain(data));
    };
    let margin = 0.18 * (high - low);
    Axis::named(label).holding([low - margin, high + margin].into_iter().chain(data))
}
