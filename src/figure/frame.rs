//! Where the plot lies on its surface, in CSS pixels from the top left corner.

use super::Axis;
use serde::Serialize;

/// A point (x, y), in pixels or in a figure's values.
pub type Point = (f64, f64);

/// A rectangle in CSS pixels, measured from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Rect {
    /// Its least x.
    pub left: f64,
    /// Its least y.
    pub top: f64,
    /// Its greatest x.
    pub right: f64,
    /// Its greatest y.
    pub bottom: f64,
}

impl Rect {
    /// The distance from its left edge to its right.
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    /// The distance from its top edge to its bottom.
    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// Whether a point is inside it or within half a pixel of it, so that a point on the edge counts.
    pub fn contains(&self, (x, y): Point) -> bool {
        (self.left - 0.5..=self.right + 0.5).contains(&x) && (self.top - 0.5..=self.bottom + 0.5).contains(&y)
    }

    pub(super) fn clamp(&self, (x, y): Point) -> Point {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }

    /// The pieces of a path that lie inside, by Liang and Barsky's method.
    pub(super) fn clip(&self, path: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for pair in path.windows(2) {
            let a = pair[0];
            let b = pair[1];
            let Some((enter, leave)) = self.visible_part(a, b) else { continue };
            let end = if leave < 1.0 { between(a, b, leave) } else { b };
            match pieces.last_mut().filter(|piece| enter == 0.0 && piece.last() == Some(&a)) {
                Some(piece) => piece.push(end),
                None => pieces.push(vec![between(a, b, enter), end]),
            }
        }
        pieces
    }

    /// The shares of a segment's length at which it enters and leaves. `None` if it lies wholly outside.
    fn visible_part(&self, (x0, y0): Point, (x1, y1): Point) -> Option<(f64, f64)> {
        let mut enter = 0.0_f64;
        let mut leave = 1.0_f64;
        for (from, to, low, high) in [(x0, x1, self.left, self.right), (y0, y1, self.top, self.bottom)] {
            let change = to - from;
            let low = low - 0.01;
            let high = high + 0.01;
            if change != 0.0 {
                let at_low = (low - from) / change;
                let at_high = (high - from) / change;
                enter = enter.max(at_low.min(at_high));
                leave = leave.min(at_low.max(at_high));
            } else if !(low..=high).contains(&from) {
                return None;
            }
        }
        (enter <= leave).then_some((enter, leave))
    }
}

/// The point that lies `share` of the way from the first to the second.
pub(super) fn between((x0, y0): Point, (x1, y1): Point, share: f64) -> Point {
    (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
}

/// The vector from the first point to the second.
pub(super) fn offset((x0, y0): Point, (x1, y1): Point) -> Point {
    (x1 - x0, y1 - y0)
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    let (dx, dy) = offset(a, b);
    (dx * dx + dy * dy).sqrt()
}

/// The plot's rectangle with its axes.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The rectangle inside the axes.
    pub plot: Rect,
    /// The horizontal axis, as it was drawn.
    pub x: Axis,
    /// The vertical axis, as it was drawn.
    pub y: Axis,
}

impl Frame {
    /// Where a pair of values is drawn.
    pub fn pixel(&self, (x, y): Point) -> Point {
        (
            self.plot.left + self.x.share(x) * self.plot.width(),
            self.plot.bottom - self.y.share(y) * self.plot.height(),
        )
    }

    /// The values at a pixel, or at the nearest one inside the plot.
    pub fn values(&self, pixel: Point) -> Point {
        let (x, y) = self.plot.clamp(pixel);
        (
            self.x.value((x - self.plot.left) / self.plot.width()),
            self.y.value((self.plot.bottom - y) / self.plot.height()),
        )
    }
}
