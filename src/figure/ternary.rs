//! Ternary plots: three amounts with a constant sum, as the points of an equilateral triangle.
//!
//! Such a figure's layers are in the plane of a triangle with sides of length 1. Three of them are its sides, which tell
//! the renderer, the read-out and the CSV file what a position stands for.

use super::frame::{Point, between};
use super::pen::Pen;
use super::ticks::ticks;
use super::{Axis, Figure, Frame, Layer, Look, Role};
use crate::Result;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

const HEIGHT: f64 = 0.866_025_403_784_438_6;
/// Where each amount is greatest: at the bottom left, the bottom right and the top.
const CORNERS: [Point; 3] = [(0.0, 0.0), (1.0, 0.0), (0.5, HEIGHT)];
/// The plot is wider than the triangle, to leave room for the title of the right side.
const WIDTH: f64 = 1.06;

/// The three scales of a ternary plot.
pub(crate) struct Ternary {
    /// Each amount's name and range. The ranges are equally long.
    pub axes: [Axis; 3],
}

impl Ternary {
    /// The scales of a figure, if it is a ternary plot.
    pub(super) fn of(figure: &Figure) -> Option<Self> {
        let mut axes = Vec::new();
        for side in figure.layers.iter().filter(|layer| layer.has_look(Look::Side)) {
            axes.push(Axis::new(&side.label, (*side.upper.first()?, *side.upper.get(1)?)));
        }
        Some(Self { axes: axes.try_into().ok()? })
    }

    /// The horizontal and the vertical axis of the triangle's plane. They are not drawn.
    pub fn plane() -> [Axis; 2] {
        [Axis::new("across the triangle", (0.0, WIDTH)), Axis::new("up the triangle", (0.0, HEIGHT))]
    }

    /// A mask over everything outside the triangle, and its three sides.
    pub fn layers(&self) -> Vec<Layer> {
        let outside = [CORNERS[0], CORNERS[2], CORNERS[1], (1.0, -1.0), (2.0, -1.0), (2.0, 2.0), (-1.0, 2.0)];
        let mut layers = vec![Layer::area(Role::Blank, "", outside)];
        for (index, axis) in self.axes.iter().enumerate() {
            let side =
                Layer::segments(Role::Guide, &axis.label, [[CORNERS[(index + 2) % 3], CORNERS[index]]]);
            layers.push(Layer { upper: vec![axis.min, axis.max], ..side }.with_look(Look::Side));
        }
        layers
    }

    /// Where three amounts are drawn.
    pub fn position(&self, amounts: [f64; 3]) -> Point {
        let right = self.axes[1].share(amounts[1]);
        let top = self.axes[2].share(amounts[2]);
        (right + 0.5 * top, HEIGHT * top)
    }

    /// The amounts at a position. One outside the triangle is first moved onto its edge.
    pub fn amounts(&self, position: Point) -> [f64; 3] {
        let weights = barycentric(position).map(|weight| if weight < 1e-12 { 0.0 } else { weight });
        let sum: f64 = weights.iter().sum();
        [0, 1, 2].map(|index| self.axes[index].value(weights[index] / sum))
    }

    /// Whether a position is inside the triangle or on its edge.
    pub fn contains(position: Point) -> bool {
        barycentric(position).iter().all(|&weight| weight >= -1e-9)
    }

    /// Draws the sides with their ticks and titles, the grid, and the names of the corners.
    pub(super) fn draw_axes(&self, pen: &mut Pen, frame: &Frame) -> Result<()> {
        let corners = CORNERS.map(|corner| frame.pixel(corner));
        let length = corners[1].0 - corners[0].0;
        let (ink, muted) = (pen.theme.ink, pen.theme.muted);
        let extreme = if self.axes.iter().all(|axis| axis.min == 0.0) { "only" } else { "most" };
        for (index, axis) in self.axes.iter().enumerate() {
            let [end, opposite, start] = [0, 1, 2].map(|turn| corners[(index + turn) % 3]);
            pen.stroke(&[start, end], muted.mix(0.8), 1.0)?;
            // A tick carries on its grid line, which shows the direction in which to read the scale.
            let outward = |(x, y): Point, pixels: f64| {
                (x + (start.0 - opposite.0) * pixels / length, y + (start.1 - opposite.1) * pixels / length)
            };
            let ticks = ticks(axis, length / 52.0);
            for (value, label) in &ticks.marks {
                let share = axis.share(*value);
                if (0.04..=0.96).contains(&share) {
                    let foot = between(start, end, share);
                    pen.stroke(&[foot, between(opposite, end, share)], ink.mix(0.12), 1.0)?;
                    pen.stroke(&[foot, outward(foot, 5.0)], muted.mix(0.8), 1.0)?;
                    let (anchor, gap) = [(HPos::Right, 9.0), (HPos::Center, 15.0), (HPos::Left, 8.0)][index];
                    pen.text(label, outward(foot, gap), anchor, muted)?;
                }
            }

            let (share, (right, down), anchor) = [
                (0.3, (-36.0, -8.0), HPos::Right),
                (0.5, (0.0, 31.0), HPos::Center),
                (0.7, (36.0, -8.0), HPos::Left),
            ][index];
            let (x, y) = between(start, end, share);
            let room = if index == 2 { frame.plot.right + 6.0 - x - right } else { 0.4 * length };
            pen.text(&pen.fitted(&ticks.title, room), (x + right, y + down), anchor, ink)?;

            let room = if index == 2 { length } else { (0.55 * length).min(118.0) };
            let name = pen.fitted(&format!("{extreme} {}", axis.label), room);
            pen.text(&name, (end.0, end.1 + if index == 2 { -13.0 } else { 31.0 }), HPos::Center, muted)?;
        }
        Ok(())
    }
}

/// The weight of each corner in a position. They sum to 1.
fn barycentric((x, y): Point) -> [f64; 3] {
    let top = y / HEIGHT;
    let right = x - 0.5 * top;
    [1.0 - right - top, right, top]
}
