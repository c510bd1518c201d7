//! Chooses time slices by dynamic programming, which is exact on a grid of candidate times.

use super::{Curve, Curves, distinct};
use crate::math::{arg_min, linspace};

/// The most time slices.
pub const MAX_SLICES: usize = 100;
/// How many candidates are evenly spaced, and how many instants get one on either side.
const EVEN: usize = 201;
const INSTANTS: usize = 50;

/// Chooses time slices from a grid of candidates, by dynamic programming.
pub struct Slicer {
    grid: Vec<f64>,
    /// `errors[b][a]`: the worst error between neighbouring slices at candidates `a` and `b`. It is
    /// infinite if they skip a pin.
    errors: Vec<Vec<f64>>,
    /// The least worst error for each count of slices.
    least: Vec<f64>,
}

impl Slicer {
    /// The candidates are evenly spaced times, more where changes crowd, and both sides of each jump.
    /// Every choice will include `pins`, which must lie in the horizon.
    pub fn new(curves: &Curves, pins: &[f64]) -> Self {
        let (start, end) = curves.horizon;
        let fineness = libm::exp10(3.0 - libm::log10(end - start).floor());
        let crowded = curves.quantiles.iter().map(|time| (time * fineness).round() / fineness);
        let jumps = curves.instants.iter().take(INSTANTS).flat_map(|&time| [time.next_down(), time]);
        let all = linspace(start, end, EVEN).into_iter().chain(crowded).chain(jumps);
        Self::on_grid(curves, all.filter(|time| (start..=end).contains(time)).collect(), pins)
    }

    pub(super) fn on_grid(curves: &Curves, candidates: Vec<f64>, pins: &[f64]) -> Self {
        let grid = distinct(candidates.into_iter().chain(pins.iter().copied()));
        let mut errors: Vec<Vec<f64>> = (0..grid.len()).map(|last| vec![0.0; last]).collect();
        for curve in &curves.curves {
            raise(&mut errors, &grid, curve, 1.0);
            raise(&mut errors, &grid, curve, -1.0);
        }
        for pin in (0..grid.len()).filter(|&index| pins.contains(&grid[index])) {
            errors[pin + 1..].iter_mut().for_each(|row| row[..pin].fill(f64::INFINITY));
        }
        let mut slicer = Self { grid, errors, least: Vec::new() };
        let table = slicer.sweep(MAX_SLICES, |before, a, b| before.max(slicer.errors[b][a]));
        slicer.least = table.iter().map(|row| row[row.len() - 1]).collect();
        slicer
    }

    /// `table[k][b]`: the least cost of `k` slices from the start to candidate `b`.
    fn sweep(&self, count: usize, extend: impl Fn(f64, usize, usize) -> f64) -> Vec<Vec<f64>> {
        let mut table = vec![vec![f64::INFINITY; self.grid.len()]; 2];
        table[1][0] = 0.0;
        for before in 1..count {
            let least = |b| (0..b).map(|a| extend(table[before][a], a, b)).fold(f64::INFINITY, f64::min);
            table.push((0..self.grid.len()).map(least).collect());
        }
        table
    }

    /// The least worst error that this many slices can have. `None` if they cannot hold the pins.
    pub fn error(&self, count: usize) -> Option<f64> {
        self.least.get(count).copied().filter(|error| error.is_finite())
    }

    /// The fewest slices whose error is at most `target`, or else the count that comes nearest.
    pub fn count_for(&self, target: f64) -> usize {
        arg_min(self.least.iter().map(|error| error.max(target))).unwrap_or(2)
    }

    /// The best slices. Among equally good ones, these also keep the other intervals' errors low.
    pub fn choose(&self, count: usize) -> Option<Vec<f64>> {
        let (worst, last) = (self.error(count)?, self.grid.len() - 1);
        let extend = |before: f64, a: usize, b: usize| {
            // The length only spreads the slices where the curves are straight.
            let (error, length) = (self.errors[b][a], (b - a) as f64 / last as f64);
            if error <= worst { before + error * error + 1e-9 * length * length } else { f64::INFINITY }
        };
        let (table, mut path) = (self.sweep(count, extend), vec![last]);
        for before in table[1..count].iter().rev() {
            let b = path[path.len() - 1];
            path.push(arg_min((0..b).map(|a| extend(before[a], a, b)))?);
        }
        Some(path.into_iter().rev().map(|index| self.grid[index]).collect())
    }
}

/// Raises each error to how far `sign` times the curve rises above its chord. The highest point is on
/// the upper convex hull, which grows with the chord's end, so this is exact at little cost.
fn raise(errors: &mut [Vec<f64>], grid: &[f64], curve: &Curve, sign: f64) {
    let (mut cells, mut cell) = (vec![Vec::new(); grid.len()], 0);
    for (time, share) in curve.corners() {
        while grid[cell] < time {
            cell += 1;
        }
        wrap(&mut cells[cell], (time, sign * share));
    }
    let values: Vec<f64> = grid.iter().map(|&time| sign * curve.at(time)).collect();
    let mut hull = Vec::new();
    for a in 0..grid.len() {
        hull.clear();
        let mut top = 0;
        for b in a + 1..grid.len() {
            cells[b].iter().for_each(|&point| wrap(&mut hull, point));
            let slope = (values[b] - values[a]) / (grid[b] - grid[a]);
            if hull.is_empty() || !slope.is_finite() {
                continue;
            }
            let height = |index: usize| hull[index].1 - values[a] - slope * (hull[index].0 - grid[a]);
            top = top.min(hull.len() - 1);
            while top + 1 < hull.len() && height(top + 1) >= height(top) - 1e-15 {
                top += 1;
            }
            while top > 0 && height(top - 1) >= height(top) - 1e-15 {
                top -= 1;
            }
            errors[b][a] = errors[b][a].max(height(top));
        }
    }
}

/// Adds a point at the right of an upper convex hull.
fn wrap(hull: &mut Vec<(f64, f64)>, point: (f64, f64)) {
    while let [.., a, b] = hull[..]
        && (b.1 - a.1) * (point.0 - a.0) <= (point.1 - a.1) * (b.0 - a.0)
    {
        hull.pop();
    }
    hull.push(point);
}
