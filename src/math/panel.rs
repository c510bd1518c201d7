//! Panels: eight columns side by side, the shape in which the hot loops vectorise.
//!
//! A panel is a slice of [`Lanes`]. Entry `i` holds row `i` of each of the eight columns.

use super::Points;

/// How many columns a panel has. Each is one SIMD lane.
pub const WIDTH: usize = 8;
/// One row of a panel.
pub type Lanes = [f64; WIDTH];
/// A row of zeros.
pub const ZERO: Lanes = [0.0; WIDTH];

/// The row whose entry in each lane is `value(lane)`.
#[inline(always)]
pub fn lanes(value: impl FnMut(usize) -> f64) -> Lanes {
    std::array::from_fn(value)
}

/// Σᵢ `weights[i]` · `panel[i]`, over the shorter of the two.
#[inline]
pub fn combine(weights: &[f64], panel: &[Lanes]) -> Lanes {
    let mut sum = ZERO;
    for (weight, row) in weights.iter().zip(panel) {
        for lane in 0..WIDTH {
            sum[lane] += weight * row[lane];
        }
    }
    sum
}

/// Two [`combine`]s in one pass. The panel is read once, and the processor can overlap the independent sums.
#[inline]
pub fn combine_two(first: &[f64], second: &[f64], panel: &[Lanes]) -> [Lanes; 2] {
    let mut sums = [ZERO; 2];
    for ((a, b), row) in first.iter().zip(second).zip(panel) {
        for lane in 0..WIDTH {
            sums[0][lane] += a * row[lane];
            sums[1][lane] += b * row[lane];
        }
    }
    sums
}

/// The squared length of each column.
pub fn squared_norms(panel: &[Lanes]) -> Lanes {
    panel.iter().fold(ZERO, |sum, row| lanes(|lane| sum[lane] + row[lane] * row[lane]))
}

/// Fills `panel` with the coordinates of the points from `first` on, one point a column.
/// Spare columns repeat the last point. Returns how many columns hold a point of their own.
pub fn load(points: &Points, first: usize, panel: &mut [Lanes]) -> usize {
    let count = WIDTH.min(points.len() - first);
    for lane in 0..WIDTH {
        for (row, &coordinate) in panel.iter_mut().zip(points.row(first + lane.min(count - 1))) {
            row[lane] = coordinate;
        }
    }
    count
}

/// Applies `function` to the coordinates of eight points at a time, and lists its results.
pub fn map(points: &Points, mut function: impl FnMut(&[Lanes]) -> Lanes) -> Vec<f64> {
    let mut panel = vec![ZERO; points.dimension()];
    let mut results = Vec::with_capacity(points.len());
    for first in (0..points.len()).step_by(WIDTH) {
        let count = load(points, first, &mut panel);
        results.extend_from_slice(&function(&panel)[..count]);
    }
    results
}
