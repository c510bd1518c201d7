//! What a figure shows under the pointer.

use super::frame::{Point, distance};
use super::{Axis, Figure, Frame, Kind, Layer, Scale, heatmap, table};
use crate::math::arg_min;
use crate::math::text::{resolved, rounded};
use serde::Serialize;

/// How near the pointer must be to pick a point, in CSS pixels.
const REACH: f64 = 11.0;

/// The values at one place of a figure.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Readout {
    /// The pixel that it describes: the pointer's, or that of a point nearby.
    pub pixel: Point,
    /// Names with their values.
    pub lines: Vec<(String, String)>,
    /// The index of the editable or pickable point under the pointer.
    pub handle: Option<usize>,
}

/// `None` outside the plot.
pub fn readout(figure: &Figure, frame: &Frame, pointer: Point) -> Option<Readout> {
    let labelled = || figure.layers.iter().filter(|layer| !layer.label.is_empty());
    let named = |axis: &Axis, value| (axis.label.clone(), shown(axis, value));
    let nearest = |editable_only: bool| {
        let layers = labelled().filter(|layer| {
            layer.kind == Kind::Points && (layer.editable || layer.pickable || !editable_only)
        });
        let points = layers
            .flat_map(|layer| layer.pairs().enumerate().map(move |(index, point)| (layer, index, point)));
        let gaps = points.map(|found| (distance(frame.pixel(found.2), pointer), found));
        gaps.filter(|(gap, _)| *gap <= REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, found)| found)
    };
    if let Some((layer, index, (x, y))) = nearest(true).or_else(|| nearest(false)) {
        let lines = vec![(layer.label.clone(), String::new()), named(&frame.x, x), named(&frame.y, y)];
        return Some(Readout {
            pixel: frame.pixel((x, y)),
            lines,
            handle: (layer.editable || layer.pickable).then_some(index),
        });
    }
    if !frame.plot.contains(pointer) {
        return None;
    }
    let (x, y) = frame.values(pointer);
    let x = if frame.x.scale == Scale::Count { x.round() } else { x };
    let mut lines = vec![named(&frame.x, x)];
    for layer in labelled() {
        if let (Some(colours), Some(value)) = (&layer.colours, heatmap::value_at(layer, (x, y))) {
            lines.extend([named(&frame.y, y), named(colours, value)]);
        } else if let Some(value) = table::value_at(layer, (x, y)) {
            lines.extend([named(&frame.y, y), (layer.label.clone(), rounded(value, 3))]);
        } else if let Some(text) =
            at_column(layer, frame, x).filter(|_| lines.iter().all(|line| line.0 != layer.label))
        {
            lines.push((layer.label.clone(), text));
        }
    }
    if lines.len() == 1 {
        lines.push(named(&frame.y, y));
    }
    Some(Readout { pixel: pointer, lines, handle: None })
}

/// The value of a line or a band above `x`, if it is a function of x that reaches there.
fn at_column(layer: &Layer, frame: &Frame, x: f64) -> Option<String> {
    if !layer.x.is_sorted() || !(layer.x.first()?..=layer.x.last()?).contains(&&x) {
        return None;
    }
    let read = |values: &[f64]| {
        // Between two counts there is no value, so the nearest stands.
        if frame.x.scale == Scale::Count || layer.x.len() == 1 {
            return Some(shown(&frame.y, *values.get(arg_min(layer.x.iter().map(|at| (at - x).abs()))?)?));
        }
        let right = layer.x.partition_point(|&at| at < x).max(1);
        let share = (x - layer.x[right - 1]) / (layer.x[right] - layer.x[right - 1]).max(1e-300);
        Some(shown(&frame.y, values.get(right - 1)? * (1.0 - share) + values.get(right)? * share))
    };
    match layer.kind {
        Kind::Line | Kind::Bars => read(&layer.y),
        Kind::Band | Kind::Whiskers if layer.kind == Kind::Band || !frame.x.names.is_empty() => {
            Some(format!("{} to {}", read(&layer.y)?, read(&layer.upper)?))
        }
        _ => None,
    }
}

fn shown(axis: &Axis, value: f64) -> String {
    if let Some(last) = axis.names.len().checked_sub(1) {
        return axis.names[(value.round() as usize).min(last)].clone();
    }
    let resolution = (axis.max - axis.min) / 500.0;
    match axis.scale {
        Scale::Linear if value.abs() > 50.0 * resolution => resolved(value, resolution),
        Scale::Count => resolved(value, 0.01),
        _ => rounded(value, 3),
    }
}
