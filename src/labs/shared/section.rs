//! Lines and planes through the box, along which a function of many inputs can be drawn.

use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::game::Strategies;
use crate::gp::Prediction;
use crate::math::normal::Z_95;
use crate::math::{Points, linspace};
use crate::problem::Problem;
use crate::spec::Form;

/// Points along each side of a heatmap.
const MAP_SIDE: usize = 56;

pub fn read_shows_truth(form: &mut Form) -> Result<bool> {
    form.field("truth", "Show the truth", "Draw the testbed's own answer, which the method never sees.")
        .toggle(true)
}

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

/// The whole box of a problem with two inputs.
pub struct Plane {
    axes: [Axis; 2],
    x: Vec<f64>,
    y: Vec<f64>,
    pub points: Points,
}

impl Plane {
    pub fn new(problem: &Problem) -> Self {
        Self::with_sides(problem, [MAP_SIDE; 2])
    }

    /// The grid of a game of two players with one variable each, and the profile at each of its points.
    pub fn of_game(problem: &Problem, strategies: &Strategies) -> (Self, Vec<usize>) {
        let owners = if strategies.sets()[0].axes == [0] { [0, 1] } else { [1, 0] };
        let [(across, step_across), (up, step_up)] =
            owners.map(|player| (strategies.shape().sizes()[player], strategies.shape().stride(player)));
        let profiles =
            (0..up).flat_map(|row| (0..across).map(move |column| row * step_up + column * step_across));
        (Self::with_sides(problem, [across, up]), profiles.collect())
    }

    fn with_sides(problem: &Problem, sides: [usize; 2]) -> Self {
        let axes = [0, 1].map(|input| axis(problem, input));
        let [x, y] = [0, 1].map(|input| linspace(axes[input].min, axes[input].max, sides[input]));
        let points = Points::from_rows(2, y.iter().flat_map(|&y| x.iter().map(move |&x| [x, y])));
        Self { axes, x, y, points }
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
