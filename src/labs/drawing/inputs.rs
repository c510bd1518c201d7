//! One input along one axis of a figure: its scale, and the values at which it is drawn.

use crate::figure::{Axis, Scale};
use crate::math::linspace;
use crate::problem::{Problem, SearchSpace, ValueType};

/// Categories have no order, so none stands in for its neighbours. Up to this many are all drawn.
const MAX_CATEGORIES: usize = 200;

/// Whether an input has only one value, and so needs no axis.
pub fn is_fixed(space: &SearchSpace, input: usize) -> bool {
    space.axes()[input].count() == Some(1.0)
}

/// An input's axis. That of a discrete input has room for whole cells around its first and last values.
pub fn axis(problem: &Problem, input: usize) -> Axis {
    let domain = &problem.space().domains()[input];
    let allowed = &problem.space().axes()[input];
    if let Some(names) = domain.categories() {
        return Axis::listing(&domain.variable.name, names.to_vec());
    }
    let scale = match domain.value_type {
        _ if domain.is_log => Scale::Log,
        ValueType::Integer => Scale::Count,
        _ => Scale::Linear,
    };
    let axis = Axis { scale, ..Axis::new(&domain.variable.name, allowed.range()) };
    match allowed.count() {
        Some(count) if count >= 2.0 => {
            around_cells(&axis, &[0.0, 1.0, count - 2.0, count - 1.0].map(|index| allowed.value(index)))
        }
        _ => axis,
    }
}

/// The axis from half a step before the first of these rising values to half a step after the last.
pub fn around_cells(axis: &Axis, values: &[f64]) -> Axis {
    let ([first, second, ..], [.., last_but_one, last]) = (values, values) else { return axis.clone() };
    let beyond = |end: f64, inner: f64| axis.value(1.5 * axis.share(end) - 0.5 * axis.share(inner));
    Axis { min: beyond(*first, *second), max: beyond(*last, *last_but_one), ..axis.clone() }
}

/// `count` rising values of an input, evenly spaced on its scale. Of a discrete input, at most so many allowed values.
pub fn values(problem: &Problem, input: usize, count: usize) -> Vec<f64> {
    let allowed = &problem.space().axes()[input];
    let count = if allowed.is_ordered() { count } else { MAX_CATEGORIES };
    match allowed.count() {
        Some(own) if own <= count as f64 => {
            (0..own as usize).map(|index| allowed.value(index as f64)).collect()
        }
        None if !problem.space().domains()[input].is_log => {
            linspace(allowed.range().0, allowed.range().1, count)
        }
        _ => {
            let mut values: Vec<f64> =
                linspace(0.0, 1.0, count).into_iter().map(|unit| allowed.nearest_value(unit)).collect();
            values.dedup();
            values
        }
    }
}

/// The edges of a cell around each of these rising values: the ends of the axis, and the midpoints as they are drawn.
pub fn edges(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let mut edges = vec![axis.min];
    for pair in values.windows(2) {
        edges.push(axis.value(0.5 * (axis.share(pair[0]) + axis.share(pair[1]))));
    }
    edges.push(axis.max);
    edges
}
