//! What a figure shows under the pointer.

use super::frame::{Point, distance};
use super::{Axis, Figure, Frame, Kind, Layer, Look, Scale, Ternary, heatmap, table};
use crate::math::arg_min;
use crate::math::text::{resolved, rounded};
use serde::Serialize;

/// How near the pointer must be to pick a point, in CSS pixels.
const PICK_RADIUS: f64 = 11.0;

/// The values at one position in a figure.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Readout {
    /// The pixel that it describes: the pointer's, or that of a point nearby.
    pub pixel: Point,
    /// The lines of the tooltip, each a name and a value.
    pub lines: Vec<(String, String)>,
    /// The index of the editable or pickable point under the pointer.
    pub handle: Option<usize>,
}

/// One point of a layer of markers.
struct Hit<'a> {
    layer: &'a Layer,
    index: usize,
    point: Point,
}

/// Describes the marker near the pointer, or else every layer at the pointer. It is `None` if no marker is near and
/// the pointer is outside the plot.
pub fn readout(figure: &Figure, frame: &Frame, pointer: Point) -> Option<Readout> {
    let labelled = || figure.layers.iter().filter(|layer| !layer.label.is_empty());
    let named = |axis: &Axis, value| (axis.label.clone(), formatted(axis, value));
    let is_interactive = |layer: &Layer| layer.editable || layer.pickable;
    let ternary = Ternary::of(figure);
    let coordinates = |(x, y): Point| match &ternary {
        Some(ternary) => ternary
            .axes
            .iter()
            .zip(ternary.amounts((x, y)))
            .map(|(axis, amount)| named(axis, amount))
            .collect(),
        None => vec![named(&frame.x, x), named(&frame.y, y)],
    };

    // A marker that responds to the pointer comes before a nearer one that does not.
    let hit = nearest_marker(labelled().filter(|layer| is_interactive(layer)), frame, pointer)
        .or_else(|| nearest_marker(labelled(), frame, pointer));
    if let Some(Hit { layer, index, point: (x, y) }) = hit {
        let place = if layer.has_look(Look::Handle) { vec![named(&frame.x, x)] } else { coordinates((x, y)) };
        let lines = [vec![(layer.label.clone(), String::new())], place].concat();
        let handle = is_interactive(layer).then_some(index);
        return Some(Readout { pixel: frame.pixel((x, y)), lines, handle });
    }
    if !frame.plot.contains(pointer) {
        return None;
    }
    let (x, y) = frame.values(pointer);
    let (x, y) = match ternary {
        Some(_) if !Ternary::contains((x, y)) => return None,
        Some(_) => (x, y),
        None => nearest_allowed(figure, frame, (x, y)),
    };
    let mut lines = vec![named(&frame.x, x)];
    for layer in labelled() {
        let is_listed = lines.iter().any(|(name, _)| *name == layer.label);
        if let (Some(colours), Some(value)) = (&layer.colours, heatmap::value_at(layer, frame, (x, y))) {
            lines.splice(..1, coordinates((x, y)));
            lines.push(named(colours, value));
        } else if let Some(value) = table::value_at(layer, (x, y)) {
            lines.extend([named(&frame.y, y), (layer.label.clone(), rounded(value, 3))]);
        } else if !is_listed && let Some(text) = at_column(layer, frame, x) {
            lines.push((layer.label.clone(), text));
        }
    }
    if lines.len() == 1 {
        lines.push(named(&frame.y, y));
    }
    Some(Readout { pixel: pointer, lines, handle: None })
}

/// Where a figure has values only at certain inputs, the nearest of those.
fn nearest_allowed(figure: &Figure, frame: &Frame, (x, y): Point) -> Point {
    let nearest = |axis: &Axis, allowed: &[f64], value: f64| {
        let distances = allowed.iter().map(|&other| (axis.share(other) - axis.share(value)).abs());
        arg_min(distances).map_or(value, |index| allowed[index])
    };
    match figure.layers.iter().find(|layer| layer.kind == Kind::Cells || layer.has_look(Look::Discrete)) {
        Some(cells) if cells.kind == Kind::Cells => {
            (nearest(&frame.x, &cells.x, x), nearest(&frame.y, &cells.y, y))
        }
        Some(marks) => (nearest(&frame.x, &marks.x, x), y),
        None if frame.x.scale == Scale::Count => (x.round(), y),
        None => (x, y),
    }
}

/// The marker of these layers that is nearest to the pointer, if one is within [`PICK_RADIUS`].
fn nearest_marker<'a>(
    layers: impl Iterator<Item = &'a Layer>,
    frame: &Frame,
    pointer: Point,
) -> Option<Hit<'a>> {
    let mut nearest = None;
    let mut least = f64::INFINITY;
    for layer in layers.filter(|layer| layer.kind == Kind::Points) {
        for (index, point) in layer.pairs().enumerate() {
            let pixels = distance(frame.pixel(point), pointer);
            if pixels <= PICK_RADIUS && pixels < least {
                least = pixels;
                nearest = Some(Hit { layer, index, point });
            }
        }
    }
    nearest
}

/// The value of a line or a band above `x`, if it is a function of x that reaches there.
fn at_column(layer: &Layer, frame: &Frame, x: f64) -> Option<String> {
    if !layer.x.is_sorted() || !(layer.x.first()?..=layer.x.last()?).contains(&&x) {
        return None;
    }
    let is_discrete = layer.has_look(Look::Discrete);
    let read = |values: &[f64]| {
        // Between two counts there is no value, so the nearest one is shown.
        if frame.x.scale == Scale::Count || layer.x.len() == 1 || is_discrete {
            let nearest = arg_min(layer.x.iter().map(|at| (at - x).abs()))?;
            return Some(formatted(&frame.y, *values.get(nearest)?));
        }
        let right = layer.x.partition_point(|&at| at < x).max(1);
        let share = (x - layer.x[right - 1]) / (layer.x[right] - layer.x[right - 1]).max(1e-300);
        Some(formatted(&frame.y, values.get(right - 1)? * (1.0 - share) + values.get(right)? * share))
    };
    match layer.kind {
        Kind::Line | Kind::Bars => read(&layer.y),
        Kind::Points if is_discrete => read(&layer.y),
        Kind::Band | Kind::Whiskers
            if layer.kind == Kind::Band || is_discrete || !frame.x.names.is_empty() =>
        {
            Some(format!("{} to {}", read(&layer.y)?, read(&layer.upper)?))
        }
        _ => None,
    }
}

/// A value as its category's name, or with as many digits as the axis can resolve.
fn formatted(axis: &Axis, value: f64) -> String {
    if let Some(last) = axis.names.len().checked_sub(1) {
        return axis.names[(value.round() as usize).min(last)].clone();
    }
    let resolution = (axis.max - axis.min) / 500.0;
    match axis.scale {
        Scale::Linear if value.abs() > 50.0 * resolution => resolved(value, resolution),
        Scale::Log if value.fract() == 0.0 && value < 1e15 && axis.max < 1e15 => resolved(value, 1.0),
        Scale::Count => resolved(value, 0.01),
        _ => rounded(value, 3),
    }
}
