//! The interpolation error between every pair of candidate slices, found quickly from convex hulls.

use super::curves::{Curve, Curves, Point};

/// A difference in height that may be rounding alone.
const ROUNDING: f64 = 1e-15;

/// For each pair of times on a grid: the greatest distance between any curve and its chord between them.
pub(super) struct ChordErrors {
    /// By the later time's index, then by the earlier one's.
    errors: Vec<Vec<f64>>,
}

impl ChordErrors {
    pub fn new(curves: &Curves, grid: &[f64]) -> Self {
        let mut chords = Self { errors: (0..grid.len()).map(|last| vec![0.0; last]).collect() };
        for curve in &curves.curves {
            chords.include(grid, curve, 1.0);
            chords.include(grid, curve, -1.0);
        }
        chords
    }

    /// The error if grid times `a` and `b` are neighbouring slices, with `a` the earlier.
    pub fn between(&self, a: usize, b: usize) -> f64 {
        self.errors[b][a]
    }

    /// Gives an infinite error to every chord that passes over this grid time.
    pub fn forbid_skipping(&mut self, pin: usize) {
        for row in &mut self.errors[pin + 1..] {
            row[..pin].fill(f64::INFINITY);
        }
    }

    /// Raises each error to how far `sign` times the curve rises above its chord. The highest point is on
    /// the upper convex hull, which grows with the chord's end, so this is exact at little cost.
    fn include(&mut self, grid: &[f64], curve: &Curve, sign: f64) {
        // For each grid time, the hull of the curve since the grid time before.
        let mut cell_hulls = vec![Vec::new(); grid.len()];
        let mut cell = 0;
        for Point { time, value } in curve.corners() {
            while grid[cell] < time {
                cell += 1;
            }
            extend_hull(&mut cell_hulls[cell], Point { time, value: sign * value });
        }
        let values: Vec<f64> = grid.iter().map(|&time| sign * curve.at(time)).collect();
        let mut hull = Vec::new();
        for a in 0..grid.len() {
            hull.clear();
            let mut top = 0;
            for b in a + 1..grid.len() {
                for &point in &cell_hulls[b] {
                    extend_hull(&mut hull, point);
                }
                let slope = (values[b] - values[a]) / (grid[b] - grid[a]);
                if hull.is_empty() || !slope.is_finite() {
                    continue;
                }
                let height =
                    |index: usize| hull[index].value - values[a] - slope * (hull[index].time - grid[a]);
                top = top.min(hull.len() - 1);
                while top + 1 < hull.len() && height(top + 1) >= height(top) - ROUNDING {
                    top += 1;
                }
                while top > 0 && height(top - 1) >= height(top) - ROUNDING {
                    top -= 1;
                }
                self.errors[b][a] = self.errors[b][a].max(height(top));
            }
        }
    }
}

/// Adds a point at the right of an upper convex hull.
fn extend_hull(hull: &mut Vec<Point>, point: Point) {
    while let [.., a, b] = hull[..]
        && (b.value - a.value) * (point.time - a.time) <= (point.value - a.value) * (b.time - a.time)
    {
        hull.pop();
    }
    hull.push(point);
}
