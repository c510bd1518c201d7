//! The axes, times and series that several of the lab's figures share.

use super::DbnLab;
use crate::figure::Axis;
use crate::math::{linspace, lowest};
use crate::methods::dbn::{Evolution, distinct};

/// How many evenly spaced times a line is drawn through.
const EVEN_TIMES: usize = 121;
/// How many of the curves' jumps are drawn as vertical steps.
const MAX_SHARP_JUMPS: usize = 20;
/// A line or bar no higher than this cannot be seen.
const NEGLIGIBLE: f64 = 0.002;

pub(super) fn time_axis(lab: &DbnLab) -> Axis {
    Axis::new("time", lab.traces().horizon())
}

pub(super) fn probability_axis() -> Axis {
    Axis::new("probability", (0.0, 1.04))
}

/// Evenly spaced times, and every time at which a line may have a corner.
pub(super) fn drawn_times(lab: &DbnLab) -> Vec<f64> {
    let (start, end) = lab.traces().horizon();
    let mut times = linspace(start, end, EVEN_TIMES);
    for &instant in lab.model.data.curves.instants.iter().take(MAX_SHARP_JUMPS) {
        times.extend([instant.next_down(), instant]);
    }
    times.extend(lab.shown_query.given.iter().map(|(moment, _)| moment.time));
    times.extend(&lab.model.slicing.times);
    distinct(times)
}

/// The indices of up to `count` of the greatest sizes, in ascending order, without the negligible ones.
pub(super) fn prominent(sizes: impl Iterator<Item = f64>, count: usize) -> Vec<usize> {
    let negated: Vec<f64> = sizes.map(|size| -size).collect();
    let greatest = lowest(&negated, count);
    let is_visible = |index: usize| negated[index] < -NEGLIGIBLE || index == greatest[0];
    (0..negated.len()).filter(|index| greatest.contains(index) && is_visible(*index)).collect()
}

/// The time and the probability of one outcome, at each time of an evolution.
pub(super) fn series(evolution: &Evolution, outcome: usize) -> impl Iterator<Item = (f64, f64)> {
    let rows = evolution.times.iter().zip(&evolution.probabilities);
    rows.map(move |(&time, probabilities)| (time, probabilities[outcome]))
}
