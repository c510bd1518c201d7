//! Chooses how a search space is drawn: which inputs take the axes, and which are split into strips.

use super::equalities::Equalities;
use super::inputs::is_fixed;
use super::mixture::Mixture;
use super::strips::{MAX_STRIPS, combinations, values_in_words};
use crate::figure::Role;
use crate::problem::{Evaluation, SearchSpace};

/// What one strip of a layout looks like.
pub enum Shape {
    /// The output against this input.
    Curve(usize),
    /// A map over these inputs.
    Plane([usize; 2]),
    /// A map over a mixture of three.
    Triangle(Box<Mixture>),
    /// The output against one input at a time.
    Slices,
}

pub struct Layout {
    pub shape: Shape,
    /// The inputs that are not fixed.
    pub free: Vec<usize>,
    /// The categorical inputs that take no axis. Each combination of their categories has a strip.
    pub split: Vec<usize>,
}

impl Layout {
    pub fn of(space: &SearchSpace) -> Self {
        let free: Vec<usize> = (0..space.dimension()).filter(|&input| !is_fixed(space, input)).collect();
        let (mut on_axes, mut split): (Vec<usize>, Vec<usize>) =
            free.iter().partition(|&&input| space.axes()[input].is_ordered());
        // Categories take axes if nothing else would, or if that shows them all where strips could not.
        if on_axes.is_empty() || (free.len() == 2 && combinations(space, &split) > MAX_STRIPS as f64) {
            on_axes.extend(split.drain(..split.len().min(2)));
        }
        let is_tied = !Equalities::of(space).terms.is_empty();
        let shape = match on_axes[..] {
            [] => Shape::Curve(0),
            [input] => Shape::Curve(input),
            [across, up] if !is_tied => Shape::Plane([across, up]),
            [_, _, _] => {
                Mixture::find(space).map_or(Shape::Slices, |mixture| Shape::Triangle(Box::new(mixture)))
            }
            _ => Shape::Slices,
        };
        Self { shape, free, split }
    }

    /// The first input that takes an axis.
    pub fn first_axis(&self) -> usize {
        self.free.iter().copied().find(|input| !self.split.contains(input)).unwrap_or(0)
    }

    /// The feasible point that a position in a figure stands for, with the inputs that take no axis as in `through`.
    /// `None` on a slice, or if no feasible point is found near it.
    pub fn point_at(
        &self,
        space: &SearchSpace,
        through: &[f64],
        (across, up): (f64, f64),
    ) -> Option<Vec<f64>> {
        let mut point = through.to_vec();
        let mut is_allowed = true;
        let mut set = |input: usize, value: f64| {
            let allowed = &space.axes()[input];
            point[input] = match allowed.count() {
                Some(_) => allowed.nearest_value(allowed.to_unit(value)),
                None if space.domains()[input].is_log => value.clamp(allowed.range().0, allowed.range().1),
                None => value,
            };
        };
        match &self.shape {
            Shape::Curve(input) => set(*input, across),
            Shape::Plane(inputs) => {
                set(inputs[0], across);
                set(inputs[1], up);
            }
            Shape::Triangle(mixture) => (point, is_allowed) = mixture.point_at(space, through, (across, up)),
            Shape::Slices => return None,
        }
        if is_allowed && space.meets_constraints(&point) {
            return Some(point);
        }
        Some(space.from_unit(&space.repair(&space.to_unit(&point), |_| false)?))
    }
}

/// The role and the label of the runs in a figure. They are off it on a slice, or if a fixed input varied among them.
pub fn runs_key(space: &SearchSpace, is_slice: bool, runs: &[Evaluation]) -> (Role, &'static str) {
    let has_varied = |input: usize| {
        is_fixed(space, input) && runs.iter().any(|run| run.x[input] != space.axes()[input].value(0.0))
    };
    if is_slice || (0..space.dimension()).any(has_varied) {
        (Role::Projected, "runs, off the slice")
    } else {
        (Role::Data, "runs")
    }
}

/// A sentence that says where a slice holds the free inputs that are not `drawn`, and which move to keep an equality.
pub fn held_in_words(space: &SearchSpace, drawn: &[usize], through: &[f64]) -> String {
    let equalities = Equalities::of(space);
    let is_moving = drawn.iter().any(|&input| equalities.ties(input));
    let mut held = Vec::new();
    let mut moving = Vec::new();
    for input in (0..space.dimension()).filter(|&input| !is_fixed(space, input) && !drawn.contains(&input)) {
        if is_moving && equalities.ties(input) {
            moving.push(space.variables()[input].name.as_str());
        } else {
            held.push(input);
        }
    }
    let mut sentences = Vec::new();
    if !held.is_empty() {
        sentences.push(format!("Held at {}.", values_in_words(space, &held, through)));
    }
    if !moving.is_empty() {
        sentences.push(format!("Moved in proportion, to keep the total: {}.", moving.join(", ")));
    }
    sentences.join(" ")
}
