//! Lines and planes through a search space, along which a function of many inputs can be drawn.

use super::equalities::Equalities;
pub use super::inputs::axis;
use super::inputs::{edges, values};
use super::shading;
use super::strips::Strip;
use crate::figure::{Axis, Figure, Layer, Look, Role, Size};
use crate::gp::{Forecast, Model, Warp};
use crate::math::{Points, extent};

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

    /// The 95% band of the function, or for `Role::Noise` that of a new run. On a discrete line it is an interval at each point.
    pub fn band(&self, role: Role, forecasts: &[Forecast]) -> Layer {
        let label = if role == Role::Noise { "95% of new runs" } else { "95% for the function" };
        let mut spans = Vec::new();
        for (&x, forecast) in self.x.iter().zip(forecasts) {
            let [low, high] = if role == Role::Noise { forecast.run_interval } else { forecast.interval };
            spans.push((x, low, high));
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

/// An axis for a function's values. It holds the band, the truth if that is known, and the data, but not the
/// wild runs, which would flatten the rest. Around a truth it grows in a few large steps, so that it seldom moves while a
/// run plays.
pub fn value_axis(
    label: &str,
    model: &Model,
    truth: Option<&[f64]>,
    band: Option<&Layer>,
    data: impl Iterator<Item = f64>,
) -> Axis {
    let data: Vec<f64> = data.filter(|&y| model.wild_runs().iter().all(|run| run.y != y)).collect();
    let truth = truth.and_then(|truth| extent(truth.iter().copied()));
    let (least, greatest) =
        extent(data.iter().copied().chain(truth.into_iter().flat_map(<[f64; 2]>::from))).unwrap_or_default();
    let warp = model.features().warp;
    if warp == (Warp::Log { sign: 1.0 }) && least > 0.0 && greatest > 100.0 * least {
        return Axis::named(label).log().holding([least, greatest]);
    }
    // Far from the data, a transformed band can be many times as wide as they are.
    let reach = if warp == Warp::None || data.is_empty() { f64::INFINITY } else { 0.5 * (greatest - least) };
    let band = band
        .into_iter()
        .flat_map(|band| band.y.iter().chain(&band.upper))
        .map(|y| y.clamp(least - reach, greatest + reach));
    let Some((low, high)) = truth.filter(|(low, high)| low < high) else {
        return Axis::named(label).holding(band.chain(data).chain(truth.map(|(low, _)| low)));
    };
    let (bottom, top) = extent(band).unwrap_or((low, high));
    let step = 0.25 * (high - low);
    let margin = |beyond: f64| step * (beyond / step).ceil().max(1.0);
    Axis::named(label)
        .holding([low - margin(low - bottom), high + margin(top - high)].into_iter().chain(data))
}

/// Marks a strip's wild runs, if it has any. One that lies beyond the axis is marked at its end.
pub fn wild_runs(model: &Model, strip: &Strip, input: usize, y: &Axis) -> Option<Layer> {
    let own = model.wild_runs().iter().filter(|run| strip.holds(&run.x));
    let layer =
        Layer::points(Role::Data, "wild runs", own.map(|run| (run.x[input], run.y.clamp(y.min, y.max))));
    (!layer.x.is_empty()).then(|| layer.with_look(Look::Failed))
}
