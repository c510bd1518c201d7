//! A table of shares, as shaded cells with their numbers.

use super::pen::Pen;
use super::{Frame, Kind, Layer, Rect};
use crate::Result;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

pub(super) fn value_at(layer: &Layer, (x, y): (f64, f64)) -> Option<f64> {
    let column = (x.round() as usize).min(layer.x.len().checked_sub(1)?);
    let row = (y.round() as usize).min(layer.y.len().checked_sub(1)?);
    layer.values.get(row * layer.x.len() + column).copied().filter(|_| layer.kind == Kind::Table)
}

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let colour = pen.theme.style(layer).colour;
    let number_width = pen.text_width("0.000") + 5.0;
    let centres = layer.y.iter().flat_map(|&y| layer.x.iter().map(move |&x| (x, y)));
    for ((x, y), &share) in centres.zip(&layer.values).filter(|(_, share)| **share > 0.0) {
        let (left, top) = frame.pixel((x - 0.5, y + 0.5));
        let (right, bottom) = frame.pixel((x + 0.5, y - 0.5));
        let cell = Rect { left: left + 0.5, top: top + 0.5, right: right - 0.5, bottom: bottom - 0.5 };
        pen.rectangle(cell, colour.mix(0.07 + 0.48 * share))?;
        if cell.width() >= number_width && cell.height() >= 12.0 {
            pen.text(&format!("{share:.3}"), frame.pixel((x, y)), HPos::Center, pen.theme.ink)?;
        }
    }
    Ok(())
}
