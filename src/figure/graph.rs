//! The arcs of a graph whose nodes stand on whole coordinates.

use super::frame::{Point, between, distance};
use super::pen::Pen;
use super::{Frame, Layer, Role};
use crate::Result;

/// In CSS pixels: the room that is left for a node, and the length of an arrow's head.
const CLEARANCE: f64 = 7.5;
const HEAD: f64 = 7.0;

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let ends: Vec<Point> = layer.pairs().collect();
    for &[tail, head] in ends.as_chunks::<2>().0 {
        let (from, to) = (frame.pixel(tail), frame.pixel(head));
        // An arc that reaches past a neighbour bows, or it would run through that node.
        let is_long = (head.0 - tail.0).abs().max((head.1 - tail.1).abs()) > 1.5;
        let bow = if is_long { (50.0 / distance(from, to)).min(0.5) } else { 0.0 };
        let middle = between(from, to, 0.5);
        let pull = (middle.0 + bow * (to.1 - from.1), middle.1 - bow * (to.0 - from.0));
        let along = |share: f64| between(between(from, pull, share), between(pull, to, share), share);
        let path = (0..=48).map(|step| along(f64::from(step) / 48.0));
        let is_clear = |&at: &Point| distance(at, from).min(distance(at, to)) >= CLEARANCE;
        arrow(pen, &path.filter(is_clear).collect::<Vec<_>>(), layer)?;
    }
    Ok(())
}

/// The head is solid for data and hollow for anything else, so colour is not the only cue.
pub(super) fn arrow(pen: &mut Pen, path: &[Point], layer: &Layer) -> Result<()> {
    let &[.., before, tip] = path else { return Ok(()) };
    let (colour, back) = (pen.theme.style(layer).colour, HEAD / distance(before, tip).max(1e-9));
    let (base, side) =
        (between(tip, before, back), (0.42 * back * (tip.1 - before.1), 0.42 * back * (before.0 - tip.0)));
    let outline = [tip, (base.0 + side.0, base.1 + side.1), (base.0 - side.0, base.1 - side.1), tip];
    pen.stroke(path, colour, 1.2)?;
    pen.fill(&outline, if layer.role == Role::Data { colour } else { pen.theme.paper.into() })?;
    pen.stroke(&outline, colour, 1.1)
}
