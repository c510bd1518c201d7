//! Heatmaps over two inputs or over a mixture of three, one for each strip, hatched where a constraint is broken.

use super::inputs::edges;
use super::layout::Shape;
use super::mixture::Mixture;
use super::section::Plane;
use super::shading;
use super::strips::{Strip, Strips};
use crate::figure::{Axis, Figure, Layer, Look, Role, Ternary};
use crate::gp::Model;
use crate::math::{Points, linspace};
use crate::problem::{Evaluation, Problem};

/// Points along each side of a heatmap: of one alone, and of one among several strips.
const SIDE: usize = 56;
const SIDE_OF_SEVERAL: usize = 40;
/// Points along each side of the grid on which constraints are tested. That is cheap, so it can be fine.
const HATCHING_SIDE: usize = 140;

/// The grids of a map's strips.
pub struct Maps<'a> {
    shape: &'a Shape,
    strips: &'a Strips,
    planes: Vec<Plane>,
    /// For each strip, what lies over its heatmap and under its markers.
    overlays: Vec<Vec<Layer>>,
    /// The points of every strip, one strip after another.
    pub points: Points,
    is_feasible: Vec<bool>,
}

impl<'a> Maps<'a> {
    /// `None` unless the shape is a plane or a triangle.
    pub fn new(problem: &Problem, shape: &'a Shape, strips: &'a Strips) -> Option<Self> {
        let side = if strips.are_several() { SIDE_OF_SEVERAL } else { SIDE };
        let points = Points::new(problem.dimension());
        let mut maps =
            Self { shape, strips, planes: Vec::new(), overlays: Vec::new(), points, is_feasible: Vec::new() };
        for strip in &strips.shown {
            let (plane, is_broken) = grid(problem, shape, &strip.through, side)?;
            plane.points.rows().for_each(|point| maps.points.push(point));
            maps.is_feasible.extend(is_broken.iter().map(|is_broken| !is_broken));
            maps.planes.push(plane);

            let mut overlay = Vec::new();
            if !problem.space().constraints().is_empty() {
                let (fine, is_broken) = grid(problem, shape, &strip.through, HATCHING_SIDE)?;
                overlay.extend(shading::hatching(
                    &edges(&fine.axes[0], &fine.x),
                    &edges(&fine.axes[1], &fine.y),
                    &is_broken,
                ));
            }
            if let Shape::Triangle(mixture) = shape {
                overlay.extend(mixture.ternary.layers());
            }
            maps.overlays.push(overlay);
        }
        Some(maps)
    }

    /// A colour scale that holds the values at the feasible points. `values` has one for each of [`Self::points`].
    pub fn colours(&self, label: &str, values: &[f64], also: Option<f64>) -> Axis {
        let is_any_feasible = self.is_feasible.contains(&true);
        let kept =
            values.iter().zip(&self.is_feasible).filter(|&(_, &is_feasible)| is_feasible || !is_any_feasible);
        Axis::named(label).holding(kept.map(|(&value, _)| value).chain(also))
    }

    /// A figure for each strip, of a value at each of [`Self::points`]. `markers` gives the layers to put on a strip.
    pub fn figures(
        &self,
        [id, title, caption]: [&str; 3],
        role: Role,
        colours: &Axis,
        values: &[f64],
        markers: &dyn Fn(&Strip) -> Vec<Layer>,
    ) -> Vec<Figure> {
        let mut figures = Vec::new();
        for (strip, values) in self.strips.shown.iter().zip(values.chunks(self.planes[0].points.len())) {
            let mut figure = self.planes[strip.number].map(
                &strip.id(id),
                &strip.title(title),
                role,
                colours.clone(),
                values.to_vec(),
            );
            figure.to_scale = matches!(self.shape, Shape::Triangle(_));
            figures.push(figure.with(self.overlays[strip.number].clone()).with(markers(strip)));
        }
        figures[0].caption = caption.into();
        self.strips.explain(&mut figures[0]);
        figures
    }

    /// A marker for each of these points that belongs to a strip.
    pub fn markers(&self, strip: &Strip, role: Role, label: &str, points: &[&[f64]]) -> Layer {
        let position = |x: &&[f64]| match self.shape {
            Shape::Triangle(mixture) => Some(mixture.position(x)),
            Shape::Plane([across, up]) => Some((x[*across], x[*up])),
            _ => None,
        };
        Layer::points(role, label, points.iter().filter(|x| strip.holds(x)).filter_map(position))
    }

    /// A strip's runs that succeeded, and then those that failed, if there are any.
    pub fn runs(
        &self,
        strip: &Strip,
        (role, label): (Role, &str),
        runs: &[Evaluation],
        model: &Model,
    ) -> Vec<Layer> {
        let succeeded: Vec<&[f64]> = strip.results(runs, 0).into_iter().map(|(x, _)| x).collect();
        let mut layers = vec![self.markers(strip, role, label, &succeeded)];
        let failed = strip.failures(runs);
        if !failed.is_empty() {
            layers.push(self.markers(strip, Role::Data, "failed runs", &failed).with_look(Look::Failed));
        }
        let wild: Vec<&[f64]> = model.wild_runs().iter().map(|run| run.x.as_slice()).collect();
        if !wild.is_empty() {
            layers.push(self.markers(strip, Role::Data, "wild runs", &wild).with_look(Look::Failed));
        }
        layers
    }
}

/// The grid of one map, and whether each of its points breaks a constraint.
fn grid(problem: &Problem, shape: &Shape, through: &[f64], side: usize) -> Option<(Plane, Vec<bool>)> {
    match shape {
        Shape::Plane(inputs) => {
            let plane = Plane::through(problem, *inputs, [side; 2], through);
            let is_broken = plane.points.rows().map(|x| !problem.space().meets_constraints(x)).collect();
            Some((plane, is_broken))
        }
        Shape::Triangle(mixture) => Some(triangle(problem, mixture, through, side)),
        _ => None,
    }
}

/// A grid over a triangle's whole plane. A point outside it repeats the nearest edge, and is masked when it is drawn.
fn triangle(problem: &Problem, mixture: &Mixture, through: &[f64], side: usize) -> (Plane, Vec<bool>) {
    let space = problem.space();
    let axes = Ternary::plane();
    let x = linspace(0.0, 1.0, side);
    let y = linspace(0.0, axes[1].max, side);
    let mut points = Points::new(through.len());
    let mut is_broken = Vec::new();
    for &up in &y {
        for &across in &x {
            let (point, is_allowed) = mixture.point_at(space, through, (across, up));
            let breaks = |constraint: &crate::problem::Constraint| !constraint.holds_within(&point, 1e-9);
            is_broken.push(!is_allowed || space.constraints().iter().any(breaks));
            points.push(&point);
        }
    }
    let is_discrete = mixture.inputs.iter().any(|&input| space.axes()[input].count().is_some());
    (Plane { axes, x, y, points, is_discrete }, is_broken)
}
