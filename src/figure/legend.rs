//! The legend, which wraps above the plot.

use super::pen::Pen;
use super::theme::Style;
use super::{Kind, Layer, Look, Rect, graph, hatching};
use crate::Result;
use plotters::style::text_anchor::HPos;

const ROW_HEIGHT: f64 = 17.0;
const GAP: f64 = 14.0;

/// Draws an entry for each label, and returns the height that they took. A layer is listed even while
/// it is empty, so that the plot does not move as an experiment plays.
pub(super) fn draw(pen: &mut Pen, layers: &[Layer], width: f64) -> Result<f64> {
    let mut listed: Vec<&str> = Vec::new();
    let mut left = 0.0;
    let mut rows = 0;
    let has_key = |layer: &&Layer| {
        !layer.label.is_empty()
            && layer.colours.is_none()
            && layer.kind != Kind::Table
            && !layer.has_look(Look::Side)
    };
    for layer in layers.iter().filter(has_key) {
        if listed.contains(&layer.label.as_str()) {
            continue;
        }
        listed.push(&layer.label);
        let key_width =
            if matches!(layer.kind, Kind::Line | Kind::Band | Kind::Area | Kind::Arcs | Kind::Segments) {
                18.0
            } else {
                11.0
            };
        let label = pen.fitted(&layer.label, width - key_width - 8.0);
        let entry_width = key_width + 5.0 + pen.text_width(&label);
        if rows == 0 || left + entry_width > width {
            left = 2.0;
            rows += 1;
        }
        let middle = (f64::from(rows) - 0.5) * ROW_HEIGHT;
        draw_key(
            pen,
            layer,
            Rect { left, right: left + key_width, top: middle - 5.5, bottom: middle + 5.5 },
        )?;
        pen.text(&label, (left + key_width + 5.0, middle), HPos::Left, pen.theme.ink)?;
        left += entry_width + GAP;
    }
    Ok(f64::from(rows) * ROW_HEIGHT)
}

/// Draws a small sample of the layer's mark.
fn draw_key(pen: &mut Pen, layer: &Layer, key: Rect) -> Result<()> {
    let style = pen.theme.style(layer);
    let centre = 0.5 * (key.left + key.right);
    let middle = 0.5 * (key.top + key.bottom);
    match layer.kind {
        _ if layer.has_look(Look::Failed) => pen.marker((centre, middle), &style),
        _ if layer.has_look(Look::Hatched) => {
            let Rect { left, top, right, bottom } = key;
            hatching::draw(pen, &[(left, top), (right, top), (right, bottom), (left, bottom)])
        }
        Kind::Line | Kind::Segments => pen.line(&[(key.left, middle), (key.right, middle)], &style),
        Kind::Points => pen.marker((centre, middle), &Style { radius: style.radius.min(5.0), ..style }),
        Kind::Rules | Kind::Whiskers => pen.line(&[(centre, key.top), (centre, key.bottom)], &style),
        Kind::Arcs => graph::arrow(pen, &[(key.left, middle), (key.right, middle)], layer),
        Kind::Band | Kind::Area | Kind::Bars | Kind::Heatmap | Kind::Cells | Kind::Table => {
            pen.rectangle(key, style.colour)
        }
    }
}
