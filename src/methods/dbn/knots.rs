//! Sorted lists of times, and the weights of Lagrange interpolation between them.

use super::distribution::outcomes;

/// The distinct times, in ascending order.
pub fn distinct(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<f64> = times.into_iter().collect();
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    times
}

/// The index of the first of the ascending `times` that is not before `time`.
pub(super) fn index_of(times: &[f64], time: f64) -> usize {
    times.partition_point(|&other| other < time)
}

/// A knot τ next to a time t.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    /// Its index among the knots.
    pub knot: usize,
    /// (d(t₋, t₊) − d(t, τ)) / d(t₋, t₊), as in eq. 3.
    pub weight: f64,
}

/// The knots t₋ and t₊ around `time` (eq. 4), or the one knot that is at it.
pub(super) fn neighbours(knots: &[f64], time: f64) -> Vec<Neighbour> {
    let above = index_of(knots, time).min(knots.len() - 1);
    if knots[above] <= time || above == 0 {
        return vec![Neighbour { knot: above, weight: 1.0 }];
    }
    let below = above - 1;
    let weight = (time - knots[below]) / (knots[above] - knots[below]);
    vec![Neighbour { knot: below, weight: 1.0 - weight }, Neighbour { knot: above, weight }]
}

/// One way to move each of several times to a neighbouring knot.
pub(super) struct Rounding {
    /// For each time, the index of its knot.
    pub knots: Vec<usize>,
    /// The product of the neighbours' weights, as in eq. 5.
    pub weight: f64,
}

/// Every way to move each of `times` to a neighbouring knot. For n times there are up to 2ⁿ.
pub(super) fn roundings(knots: &[f64], times: &[f64]) -> Vec<Rounding> {
    let choices: Vec<Vec<Neighbour>> = times.iter().map(|&time| neighbours(knots, time)).collect();
    let sizes: Vec<usize> = choices.iter().map(Vec::len).collect();
    let mut roundings = Vec::new();
    for sides in outcomes(&sizes) {
        let mut rounding = Rounding { knots: Vec::with_capacity(times.len()), weight: 1.0 };
        for (neighbours, side) in choices.iter().zip(sides) {
            rounding.knots.push(neighbours[side].knot);
            rounding.weight *= neighbours[side].weight;
        }
        roundings.push(rounding);
    }
    roundings
}
