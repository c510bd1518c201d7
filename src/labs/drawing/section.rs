//! Lines and planes through a search space, along which a function of many inputs can be drawn.

use super::equalities::Equalities;
pub use super::inputs::axis;
use super::inputs::{edges, values};
use super::shading;
use crate::figure::{Axis, Figure, Layer, Look, Role, Size};
use crate::gp::Prediction;
use crate::math::Points;
use crate::math::normal::Z_95;
use crate::problem::Problem;

/// The most values of a discrete input that a line shows, apart from its marks. More would run together.
const MAX_DISCRETE_VALUES: usize = 40;

/// One input varies, and the others stay at a point's. Those that an equality ties to it move so that it still holds.
pub struct Line {
    /// The input's values. Those at which an equality cannot hold are left out.
    pub x: Vec<f64>,
    pub points: Points,
    /// Whether nothing between two of its points can be run.
    pub is_discrete: bool,
    /// The edges of the stretches into which it is cut, and whether each breaks a constraint.
    edges: Vec<f64>,
    is_broken: Vec<bool>,
}

impl Line {
    /// Up to `count` even steps, and `marks` too, so that a cusp at a site is not cut off.
    pub fn new(problem: &Problem, input: usize, through: &[f64], count: usize, marks: &[f64]) -> Self {
        let space = problem.space();
        let allowed = &space.axes()[input];
        let equalities = Equalities::of(space);
        let is_discrete = allowed.count().is_some() || equalities.makes_discrete(input);
        let mut steps =
            values(problem, input, if is_discrete { count.min(MAX_DISCRETE_VALUES) } else { count });
        if marks.len() <= count {
            steps.extend(marks.iter().filter(|&&mark| allowed.allows(mark)));
        }
        steps.sort_by(f64::total_cmp);
        steps.dedup();

        let mut x = Vec::new();
        let mut points = Points::new(through.len());
        let mut is_broken = Vec::new();
        for &value in &steps {
            let point = equalities.moved(through, input, value);
            is_broken.push(point.as_ref().is_none_or(|point| !space.meets_constraints(point)));
            if let Some(point) = point {
                x.push(value);
                points.push(&point);
            }
        }
        Self { x, points, is_discrete, edges: edges(&axis(problem, input), &steps), is_broken }
    }

    /// A value at each point: a curve, or separate markers if the line is discrete.
    pub fn curve(&self, role: Role, label: &str, y: &[f64]) -> Layer {
        if !self.is_discrete {
            return Layer::curve(role, label, &self.x, y);
        }
        Layer::points(role, label, self.x.iter().copied().zip(y.iter().copied())).with_look(Look::Discrete)
    }

    /// The 95% band of a prediction, widened by the variance `noise`. On a discrete line it is an interval at each point.
    pub fn band(&self, role: Role, label: &str, prediction: &Prediction, noise: f64) -> Layer {
        let mut spans = Vec::new();
        for (index, &x) in self.x.iter().enumerate() {
            let mean = prediction.mean[index];
            let reach = Z_95 * (prediction.variance[index] + noise).sqrt();
            spans.push((x, mean - reach, mean + reach));
        }
        if self.is_discrete {
            Layer::whiskers(role, label, spans).with_look(Look::Discrete)
        } else {
            Layer::band(role, label, spans)
        }
    }

    /// Hatching over the whole height of `y`, wherever a constraint is broken.
    pub fn hatching(&self, y: &Axis) -> Option<Layer> {
        shading::hatching(&self.edges, &[y.min, y.max], &self.is_broken)
    }
}

/// Two inputs vary, over a grid that is even on their scales, or over their allowed values.
pub struct Plane {
    pub axes: [Axis; 2],
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub points: Points,
    /// Whether one of the inputs is discrete, so that a map has flat cells.
    pub is_discrete: bool,
}

impl Plane {
    /// At most `sides` values of each input, with the others held at a point.
    pub fn through(problem: &Problem, inputs: [usize; 2], sides: [usize; 2], point: &[f64]) -> Self {
        let [x, y] = [0, 1].map(|index| values(problem, inputs[index], sides[index]));
        let mut points = Points::new(point.len());
        let mut point = point.to_vec();
        for &up in &y {
            for &across in &x {
                (point[inputs[0]], point[inputs[1]]) = (across, up);
                points.push(&point);
            }
        }
        let is_discrete = inputs.iter().any(|&input| problem.space().axes()[input].count().is_some());
        Self { axes: inputs.map(|input| axis(problem, input)), x, y, points, is_discrete }
    }

    /// A heatmap of a value at each of the plane's points.
    pub fn map(&self, id: &str, title: &str, role: Role, colours: Axis, values: Vec<f64>) -> Figure {
        let layer = Layer::heatmap(role, colours, self.x.clone(), self.y.clone(), values);
        let layer = if self.is_discrete { layer.in_cells() } else { layer };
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
