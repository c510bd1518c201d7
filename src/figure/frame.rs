//! Where the plot lies on its surface, in CSS pixels from the top left corner.

use super::Axis;
use serde::Serialize;

/// A pair of pixels or of values, across first.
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
    /// From left to right.
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    /// From top to bottom.
    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// Within half a pixel, so that a point on the edge counts.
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
            let (a, b) = (pair[0], pair[1]);
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (from, change, low, high) in
                [(a.0, b.0 - a.0, self.left, self.right), (a.1, b.1 - a.1, self.top, self.bottom)]
            {
                let (low, high) = (low - 0.01, high + 0.01);
                if change != 0.0 {
                    let (first, second) = ((low - from) / change, (high - from) / change);
                    (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
                } else if !(low..=high).contains(&from) {
                    leave = -1.0;
                }
            }
            if enter <= leave {
                let end = if leave < 1.0 { between(a, b, leave) } else { b };
                match pieces.last_mut().filter(|piece| enter == 0.0 && piece.last() == Some(&a)) {
                    Some(piece) => piece.push(end),
                    None => pieces.push(vec![between(a, b, enter), end]),
                }
            }
        }
        pieces
    }
}

pub(super) fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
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
