//! Chooses the time slices T that minimise the interpolation error M(T) of eq. 2.
//!
//! The paper suggests a genetic algorithm. Dynamic programming is exact on a grid of candidate times.

use super::chords::ChordErrors;
use super::curves::{Curve, Curves};
use super::knots::distinct;
use crate::math::{arg_min, linspace};
use crate::spec::Limits;

/// The most time slices.
pub const MAX_SLICES: usize = 100;
/// How many of the candidate times are evenly spaced.
const EVEN_CANDIDATES: usize = 201;
/// How many of the curves' instants get a candidate on either side.
const MAX_JUMPS: usize = 50;
/// The most candidates that are added where the curves change too quickly for the others.
const MAX_FINE_CANDIDATES: usize = 200;
/// An error in a probability that is of little account.
const SMALL_ERROR: f64 = 0.02;
/// Over an interval with Λ changes, the chance of staying in a state is up to Λ²/8 from its chord. A quarter of that is
/// counted, since few questions meet the worst case.
const BEND_PER_SQUARED_CHANGE: f64 = 1.0 / 32.0;

/// Chooses time slices from a grid of candidates, by dynamic programming.
pub struct Slicer {
    grid: Vec<f64>,
    chords: ChordErrors,
    /// The least M(T) for each count of slices. It is infinite for a count that cannot hold the pins.
    least_errors: Vec<f64>,
    /// For each candidate, how many changes a run has made by then, on average.
    changes: Vec<f64>,
}

impl Slicer {
    pub(crate) const COUNT: Limits<usize> = Limits::between("slices", 2, MAX_SLICES);
    /// As many as the paper's first example has (§4.1).
    pub(crate) const DEFAULT_COUNT: usize = 13;
    pub(crate) const TARGET_ERROR: Limits<f64> = Limits::at_least("target_error", 0.0, 1.0);

    /// The candidates are evenly spaced times, more where changes are dense, and both sides of each jump.
    /// Every choice will include `pins`, the constraints of §2.2. If one lies outside the horizon, there is
    /// no choice.
    pub fn new(curves: &Curves, pins: &[f64]) -> Self {
        Self::on_grid(curves, candidates(curves), pins)
    }

    pub(super) fn on_grid(curves: &Curves, candidates: Vec<f64>, pins: &[f64]) -> Self {
        let (start, end) = curves.horizon;
        let grid = distinct(candidates.into_iter().chain(pins.iter().copied()));
        let mut chords = ChordErrors::new(curves, &grid);
        for (index, time) in grid.iter().enumerate() {
            if pins.contains(time) {
                chords.forbid_skipping(index);
            }
        }
        let mut least_errors = Vec::new();
        if pins.iter().all(|pin| (start..=end).contains(pin)) {
            let costs = least_costs(grid.len(), MAX_SLICES, |before, a, b| before.max(chords.between(a, b)));
            least_errors.extend(costs.iter().map(|row| row[grid.len() - 1]));
        }
        Self {
            changes: grid.iter().map(|&time| curves.changes_by(time)).collect(),
            grid,
            chords,
            least_errors,
        }
    }

    /// The least error M(T) that this many slices can have. `None` if they cannot hold the pins, or are
    /// more than [`MAX_SLICES`].
    pub fn error(&self, count: usize) -> Option<f64> {
        self.least_errors.get(count).copied().filter(|error| error.is_finite())
    }

    /// The fewest slices whose error is at most `target`, or else the count that comes nearest.
    pub fn count_for(&self, target: f64) -> usize {
        arg_min(self.least_errors.iter().map(|error| error.max(target))).unwrap_or(2)
    }

    /// The times of the `count` slices that solve eq. 2. Of its solutions, this one has the least sum of
    /// squared errors over the intervals. `None` where [`Self::error`] is.
    pub fn choose(&self, count: usize) -> Option<Vec<f64>> {
        self.choose_within(count, self.error(count)?, 0.0)
    }

    /// Like [`Self::choose`], but for conditional questions too. A conditional curve bends with every change of state, even
    /// where the probability curves are flat, so this shortens the intervals that hold many changes. For that it gives up
    /// a little of M(T), but never more than `target` allows.
    pub(crate) fn choose_for_evidence(&self, count: usize, target: Option<f64>) -> Option<Vec<f64>> {
        let least = self.error(count)?;
        self.choose_within(
            count,
            least.max(target.unwrap_or((2.0 * least).min(SMALL_ERROR))),
            BEND_PER_SQUARED_CHANGE,
        )
    }

    fn choose_within(&self, count: usize, max_error: f64, bend: f64) -> Option<Vec<f64>> {
        let last = self.grid.len() - 1;
        let extend = |before: f64, a: usize, b: usize| {
            let error = self.chords.between(a, b);
            // The length only spreads the slices where the curves are straight.
            let length = (b - a) as f64 / last as f64;
            let changes = self.changes[b] - self.changes[a];
            let conditional = bend * changes * changes;
            if error <= max_error {
                before + error * error + conditional * conditional + 1e-9 * length * length
            } else {
                f64::INFINITY
            }
        };
        let costs = least_costs(self.grid.len(), count, extend);
        let mut b = last;
        let mut slices = vec![self.grid[b]];
        for before in costs[1..count].iter().rev() {
            b = arg_min((0..b).map(|a| extend(before[a], a, b)))?;
            slices.push(self.grid[b]);
        }
        slices.reverse();
        Some(slices)
    }
}

/// The times that may become slices, in ascending order.
pub(super) fn candidates(curves: &Curves) -> Vec<f64> {
    let (start, end) = curves.horizon;
    let mut candidates = linspace(start, end, EVEN_CANDIDATES);
    // The quantiles are rounded to a power of ten that is at most a thousandth of the horizon.
    let scale = libm::exp10(3.0 - libm::log10(end - start).floor());
    for time in &curves.quantiles {
        candidates.push((time * scale).round() / scale);
    }
    for &instant in curves.instants.iter().take(MAX_JUMPS) {
        candidates.extend([instant.next_down(), instant]);
    }
    candidates.retain(|time| (start..=end).contains(time));
    let coarse = distinct(candidates);
    let fine =
        distinct(curves.curves.iter().flat_map(|curve| fine_candidates(curve, &coarse, curves.noise())));
    let stride = fine.len().div_ceil(MAX_FINE_CANDIDATES).max(1);
    distinct(coarse.into_iter().chain(fine.into_iter().step_by(stride)))
}

/// Between two times of the grid, a curve may stray from its chord by more than its `noise`. Such a stretch gets one of the
/// curve's own change times whenever it has moved by a small error, so the scale of time does not matter.
fn fine_candidates(curve: &Curve, grid: &[f64], noise: f64) -> Vec<f64> {
    let mut corners = curve.corners().peekable();
    let mut times = Vec::new();
    for ends in grid.windows(2) {
        let [first, last] = [ends[0], ends[1]].map(|time| curve.at(time));
        let kept = times.len();
        let (mut level, mut error) = (first, 0.0_f64);
        while let Some(corner) = corners.next_if(|corner| corner.time <= ends[1]) {
            let chord = first + (last - first) * (corner.time - ends[0]) / (ends[1] - ends[0]);
            error = error.max((corner.value - chord).abs());
            if (corner.value - level).abs() >= SMALL_ERROR {
                times.push(corner.time);
                level = corner.value;
            }
        }
        if error <= noise.max(SMALL_ERROR) {
            times.truncate(kept);
        }
    }
    times
}

/// Bellman's recursion. Entry `[k][b]` is the least cost of `k` slices from the first candidate to candidate
/// `b`. `extend(cost, a, b)` is the cost of slices that end at `a` with that cost, and then go on to `b`.
fn least_costs(
    candidates: usize,
    max_count: usize,
    extend: impl Fn(f64, usize, usize) -> f64,
) -> Vec<Vec<f64>> {
    let mut costs = vec![vec![f64::INFINITY; candidates]; 2];
    costs[1][0] = 0.0;
    for count in 2..=max_count {
        let before = &costs[count - 1];
        let least = |b: usize| (0..b).map(|a| extend(before[a], a, b)).fold(f64::INFINITY, f64::min);
        costs.push((0..candidates).map(least).collect());
    }
    costs
}
