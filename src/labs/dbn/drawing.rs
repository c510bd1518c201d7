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

/// It has a log scale where the changes crowd at the start.
pub(super) fn time_axis(lab: &DbnLab) -> Axis {
    let (start, end) = lab.traces().horizon();
    lab.curves()
        .early_scale()
        .map_or(Axis::new("time", (start, end)), |first| Axis::new("time", (first, end)).log())
}

/// So many times, evenly spaced along the axis.
pub(super) fn even_times(lab: &DbnLab, count: usize) -> Vec<f64> {
    let axis = time_axis(lab);
    match lab.curves().early_scale() {
        Some(_) => linspace(0.0, 1.0, count)
            .into_iter()
            .map(|share| axis.value(share).clamp(axis.min, axis.max))
            .collect(),
        None => linspace(axis.min, axis.max, count),
    }
}

pub(super) fn probability_axis() -> Axis {
    Axis::new("probability", (0.0, 1.04))
}

/// Evenly spaced times, and every time at which a line may have a corner.
pub(super) fn drawn_times(lab: &DbnLab) -> Vec<f64> {
    let mut times = even_times(lab, EVEN_TIMES);
    let first = times[0];
    for &instant in lab.curves().instants.iter().take(MAX_SHARP_JUMPS) {
        times.extend([instant.next_down(), instant]);
    }
    times.extend(lab.shown_query().given.iter().map(|(moment, _)| moment.time));
    times.extend(&lab.network().slices);
    distinct(times.into_iter().filter(|&time| time >= first))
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
