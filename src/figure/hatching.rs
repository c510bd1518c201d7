//! Hatching, which marks an area as ruled out without the help of colour.

use super::frame::{Point, between, distance};
use super::pen::Pen;
use crate::Result;
use crate::math::extent;
use plotters::style::Color;

/// The horizontal distance between two strokes, in CSS pixels.
const SPACING: f64 = 8.0;

/// Fades what is behind an outline, and draws diagonal strokes across its inside.
pub(super) fn draw(pen: &mut Pen, outline: &[Point]) -> Result<()> {
    let Some((first, last)) = extent(outline.iter().map(|(x, y)| x + y)) else { return Ok(()) };
    pen.fill(outline, pen.theme.paper.mix(0.65))?;
    for line in (first / SPACING).ceil() as i32..=(last / SPACING).floor() as i32 {
        for stroke in strokes(outline, f64::from(line) * SPACING) {
            pen.stroke(&stroke, pen.theme.muted.mix(0.5), 1.0)?;
        }
    }
    Ok(())
}

/// The parts of the line x + y = `sum` that lie inside an outline, by the even-odd rule.
fn strokes(outline: &[Point], sum: f64) -> Vec<[Point; 2]> {
    let mut crossings = Vec::new();
    for (index, &from) in outline.iter().enumerate() {
        let to = outline[(index + 1) % outline.len()];
        let before = from.0 + from.1 - sum;
        let after = to.0 + to.1 - sum;
        if (before > 0.0) != (after > 0.0) {
            crossings.push(between(from, to, before / (before - after)).0);
        }
    }
    crossings.sort_by(f64::total_cmp);
    let mut strokes: Vec<[Point; 2]> = Vec::new();
    for pair in crossings.chunks_exact(2) {
        let [start, end] = [pair[0], pair[1]].map(|x| (x, sum - x));
        match strokes.last_mut() {
            // An outline of many cells cuts a stroke into pieces that touch.
            Some([_, last]) if distance(*last, start) < 0.01 => *last = end,
            _ if distance(start, end) < 0.01 => {}
            _ => strokes.push([start, end]),
        }
    }
    strokes
}
