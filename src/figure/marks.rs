//! Draws one layer inside the plot.

use super::frame::Point;
use super::pen::Pen;
use super::theme::Style;
use super::{Frame, Kind, Layer, Rect, Role, graph, heatmap, table};
use crate::Result;
use std::collections::BTreeSet;

/// With more points than this, markers shrink.
const CROWD: usize = 120;

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let (style, plot) = (pen.theme.style(layer), frame.plot);
    let lower: Vec<Point> = layer.pairs().map(|point| frame.pixel(point)).collect();
    let upper = layer.x.iter().zip(&layer.upper).map(|(&x, &y)| frame.pixel((x, y)));
    match layer.kind {
        // A line of one point would be invisible.
        Kind::Line if lower.len() == 1 => markers(pen, frame, &lower, Style { radius: 3.0, ..style }),
        Kind::Line => plot.clip(&lower).iter().try_for_each(|piece| pen.line(piece, &style)),
        Kind::Points if lower.len() > CROWD => {
            markers(pen, frame, &lower, Style { radius: 0.7 * style.radius, ..style })
        }
        Kind::Points => markers(pen, frame, &lower, style),
        Kind::Band | Kind::Area if lower.is_empty() => Ok(()),
        Kind::Band | Kind::Area => {
            // An image may stand a device pixel out of the plot, and a blank must cover that too.
            let spill = if layer.role == Role::Blank { 1.0 } else { 0.0 };
            let plot = Rect { right: plot.right + spill, bottom: plot.bottom + spill, ..plot };
            let outline: Vec<Point> =
                lower.iter().copied().chain(upper.rev()).map(|point| plot.clamp(point)).collect();
            pen.fill(&outline, style.colour)
        }
        Kind::Whiskers => {
            let strokes = lower.iter().zip(upper).flat_map(|(&low, high)| plot.clip(&[low, high]));
            strokes.into_iter().try_for_each(|stroke| pen.line(&stroke, &style))
        }
        Kind::Segments => lower
            .chunks_exact(2)
            .flat_map(|ends| plot.clip(ends))
            .try_for_each(|stroke| pen.line(&stroke, &style)),
        Kind::Rules => {
            let columns = layer
                .x
                .iter()
                .map(|&x| frame.pixel((x, frame.y.min)).0)
                .filter(|&x| plot.contains((x, plot.top)));
            let thin = Style { width: style.width.min(1.2), ..style };
            columns.into_iter().try_for_each(|x| pen.line(&[(x, plot.bottom), (x, plot.top)], &thin))
        }
        Kind::Bars => {
            let half = (0.36 * plot.width() / (frame.x.max - frame.x.min)).min(30.0);
            let bottom = plot.clamp(frame.pixel((0.0, 0.0))).1;
            lower.iter().map(|&top| plot.clamp(top)).try_for_each(|(x, top)| {
                pen.rectangle(Rect { left: x - half, right: x + half, top, bottom }, style.colour)
            })
        }
        Kind::Arcs => graph::draw(pen, frame, layer),
        Kind::Table => table::draw(pen, frame, layer),
        Kind::Heatmap | Kind::Cells => heatmap::draw(pen, frame, layer),
    }
}

/// Draws each pixel's marker once, however many points share it.
fn markers(pen: &mut Pen, frame: &Frame, pixels: &[Point], style: Style) -> Result<()> {
    let mut taken = BTreeSet::new();
    let inside = pixels.iter().filter(|&&pixel| frame.plot.contains(pixel));
    inside
        .filter(|(x, y)| taken.insert((*x as i32, *y as i32)))
        .try_for_each(|&pixel| pen.marker(pixel, &style))
}
