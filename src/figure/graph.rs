//! The arcs of a graph whose nodes stand on whole coordinates.

use super::frame::{Point, between, distance, offset};
use super::pen::Pen;
use super::{Frame, Layer, Role};
use crate::Result;

/// The room that is left around a node, in CSS pixels.
const CLEARANCE: f64 = 7.5;
/// The length of an arrow's head, in CSS pixels.
const HEAD: f64 = 7.0;

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let ends: Vec<Point> = layer.pairs().collect();
    let (arcs, _) = ends.as_chunks::<2>();
    for &[tail, head] in arcs {
        let from = frame.pixel(tail);
        let to = frame.pixel(head);
        // An arc that reaches past a neighbour is curved, or it would run through that node.
        let (columns, rows) = offset(tail, head);
        let is_long = columns.abs().max(rows.abs()) > 1.5;
        let bend = if is_long { (50.0 / distance(from, to)).min(0.5) } else { 0.0 };
        // It is a quadratic Bézier curve, whose control point lies to one side of the middle.
        let (middle_x, middle_y) = between(from, to, 0.5);
        let (dx, dy) = offset(from, to);
        let control = (middle_x + bend * dy, middle_y - bend * dx);
        let along = |share: f64| between(between(from, control, share), between(control, to, share), share);
        let path = (0..=48).map(|step| along(f64::from(step) / 48.0));
        let is_clear = |&at: &Point| distance(at, from).min(distance(at, to)) >= CLEARANCE;
        arrow(pen, &path.filter(is_clear).collect::<Vec<_>>(), layer)?;
    }
    Ok(())
}

/// Draws an arrow along a path. Its head is solid for data and hollow for anything else, so colour is not the only cue.
pub(super) fn arrow(pen: &mut Pen, path: &[Point], layer: &Layer) -> Result<()> {
    let &[.., before, tip] = path else { return Ok(()) };
    let colour = pen.theme.style(layer).colour;
    let head_share = HEAD / distance(before, tip).max(1e-9);
    let (base_x, base_y) = between(tip, before, head_share);
    let (dx, dy) = offset(before, tip);
    let side_x = 0.42 * head_share * dy;
    let side_y = -0.42 * head_share * dx;
    let outline = [tip, (base_x + side_x, base_y + side_y), (base_x - side_x, base_y - side_y), tip];
    pen.stroke(path, colour, 1.2)?;
    pen.fill(&outline, if layer.role == Role::Data { colour } else { pen.theme.paper.into() })?;
    pen.stroke(&outline, colour, 1.1)
}
