//! Draws one layer inside the plot.

use super::frame::Point;
use super::pen::Pen;
use super::theme::Style;
use super::{Frame, Kind, Layer, Look, Rect, Role, graph, hatching, heatmap, table};
use crate::Result;
use std::collections::BTreeSet;

/// Markers shrink if there are more than this many, or if they have less than this many pixels of the plot's width each.
const MAX_FULL_SIZE_MARKERS: usize = 120;
const MIN_WIDTH_PER_MARKER: f64 = 14.0;

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let style = pen.theme.style(layer);
    let plot = frame.plot;
    let lower: Vec<Point> = layer.pairs().map(|point| frame.pixel(point)).collect();
    let upper = layer.x.iter().zip(&layer.upper).map(|(&x, &y)| frame.pixel((x, y)));
    let is_tight = layer.role == Role::Data && plot.width() < MIN_WIDTH_PER_MARKER * lower.len() as f64;
    match layer.kind {
        // A line of one point would be invisible.
        Kind::Line if lower.len() == 1 => markers(pen, frame, &lower, Style { radius: 3.0, ..style }),
        Kind::Line => clipped_line(pen, plot, &lower, &style),
        Kind::Points if is_tight || lower.len() > MAX_FULL_SIZE_MARKERS => {
            markers(pen, frame, &lower, Style { radius: 0.7 * style.radius, ..style })
        }
        Kind::Points => markers(pen, frame, &lower, style),
        Kind::Band | Kind::Area if lower.is_empty() => Ok(()),
        Kind::Band | Kind::Area => {
            // An image may reach a device pixel beyond the plot, and a mask must cover that too.
            let spill = if layer.role == Role::Blank { 1.0 } else { 0.0 };
            let plot = Rect { right: plot.right + spill, bottom: plot.bottom + spill, ..plot };
            let outline: Vec<Point> =
                lower.iter().copied().chain(upper.rev()).map(|point| plot.clamp(point)).collect();
            if layer.has_look(Look::Hatched) {
                hatching::draw(pen, &outline)
            } else {
                pen.fill(&outline, style.colour)
            }
        }
        Kind::Whiskers => {
            for (&low, high) in lower.iter().zip(upper) {
                clipped_line(pen, plot, &[low, high], &style)?;
            }
            Ok(())
        }
        Kind::Segments => {
            for ends in lower.chunks_exact(2) {
                clipped_line(pen, plot, ends, &style)?;
            }
            Ok(())
        }
        Kind::Rules if layer.has_look(Look::Failed) => {
            let on_axis: Vec<Point> = layer.x.iter().map(|&x| frame.pixel((x, frame.y.min))).collect();
            markers(pen, frame, &on_axis, style)
        }
        Kind::Rules => rules(pen, frame, &layer.x, style),
        Kind::Bars => bars(pen, frame, &lower, style),
        Kind::Arcs => graph::draw(pen, frame, layer),
        Kind::Table => table::draw(pen, frame, layer),
        Kind::Heatmap | Kind::Cells => heatmap::draw(pen, frame, layer),
    }
}

/// Draws the parts of a path that lie inside the plot.
fn clipped_line(pen: &mut Pen, plot: Rect, path: &[Point], style: &Style) -> Result<()> {
    for piece in plot.clip(path) {
        pen.line(&piece, style)?;
    }
    Ok(())
}

/// Draws a thin vertical line at each value of x.
fn rules(pen: &mut Pen, frame: &Frame, values: &[f64], style: Style) -> Result<()> {
    let plot = frame.plot;
    let thin = Style { width: style.width.min(1.2), ..style };
    for &value in values {
        let (x, _) = frame.pixel((value, frame.y.min));
        if plot.contains((x, plot.top)) {
            pen.line(&[(x, plot.bottom), (x, plot.top)], &thin)?;
        }
    }
    Ok(())
}

/// Draws a bar from zero up to each pixel.
fn bars(pen: &mut Pen, frame: &Frame, tops: &[Point], style: Style) -> Result<()> {
    let plot = frame.plot;
    let half_width = (0.36 * plot.width() / (frame.x.max - frame.x.min)).min(30.0);
    let (_, bottom) = plot.clamp(frame.pixel((0.0, 0.0)));
    for &pixel in tops {
        let (x, top) = plot.clamp(pixel);
        pen.rectangle(Rect { left: x - half_width, right: x + half_width, top, bottom }, style.colour)?;
    }
    Ok(())
}

/// Draws each pixel's marker once, however many points share it.
fn markers(pen: &mut Pen, frame: &Frame, pixels: &[Point], style: Style) -> Result<()> {
    let mut drawn = BTreeSet::new();
    for &(x, y) in pixels {
        if frame.plot.contains((x, y)) && drawn.insert((x as i32, y as i32)) {
            pen.marker((x, y), &style)?;
        }
    }
    Ok(())
}
