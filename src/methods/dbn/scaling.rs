//! Carries a state's hazards from a level of a parameter to a value between two levels.
//!
//! The mean rate of each move is interpolated. For a positive parameter that is done geometrically, which is exact for a rate
//! and for a duration alike. But if the parameter only shares out a constant total, as a probability does, it is done
//! linearly. Each draw then borrows the hazards of one of the two levels, and scales them to those rates.
//!
//! If the parameter stretches the stays, the age runs faster to match. So a fixed duration stays fixed.

use super::scenario::Levels;
use crate::math::elementary::ln;

/// Stays are compared by the age at which this share of them has ended. Few are cut off by the horizon so soon.
const EARLY_SHARE: f64 = 0.2;

/// What the runs at one level did in one state.
#[derive(Clone, Default)]
pub(super) struct LevelTotals {
    pub ticks: f64,
    /// The moves to each destination.
    pub observed: Vec<f64>,
    /// The same, as the tree predicts them. It may have pooled this level with others.
    pub expected: Vec<f64>,
    /// How many stays began, and the ages at which they ended.
    pub stays: f64,
    pub ages: Vec<f64>,
}

impl LevelTotals {
    pub fn new(destinations: usize) -> Self {
        Self { observed: vec![0.0; destinations], expected: vec![0.0; destinations], ..Self::default() }
    }
}

/// One of the two levels that a draw may borrow from.
pub(super) struct Donor {
    pub level: u16,
    pub speed: f64,
    pub factors: Vec<f64>,
    /// Its chance of being chosen, up to a factor.
    pub weight: f64,
}

/// How much longer the stays are at the second level, if they are stretched by about as much as their `rates` say. A change
/// of rate behind a fixed delay is no stretch.
fn stretch(levels: [&LevelTotals; 2], rates: [f64; 2]) -> f64 {
    let share = levels
        .iter()
        .map(|level| level.ages.len() as f64 / level.stays.max(1.0))
        .fold(2.0 * EARLY_SHARE, f64::min);
    let early = |level: &LevelTotals| {
        let mut ages = level.ages.clone();
        ages.sort_unstable_by(f64::total_cmp);
        ages.get((0.5 * share * level.stays) as usize).copied().filter(|&age| age > 0.0)
    };
    let [Some(low), Some(high)] = levels.map(early) else { return 1.0 };
    if ln(high / low) / ln(rates[0] / rates[1]) > 0.5 { high / low } else { 1.0 }
}

/// The donors for a value. `totals` has an entry for each level.
pub(super) fn donors(levels: &Levels, totals: &[LevelTotals], value: f64) -> [Donor; 2] {
    let (around, share) = levels.around(value);
    let sides = around.map(|level| &totals[level]);
    let destinations = 0..sides[0].observed.len();
    // A level with few moves leans on the two together, by the weight of one move.
    let rates = |level: &LevelTotals, moves: &[f64]| -> Vec<f64> {
        let pooled = |to: usize| {
            (sides[0].observed[to] + sides[1].observed[to] + 0.01) / (sides[0].ticks + sides[1].ticks + 1.0)
        };
        destinations.clone().map(|to| (moves[to] + 1.0) / (level.ticks + 1.0 / pooled(to))).collect()
    };
    let [low, high] = sides.map(|level| rates(level, &level.observed));
    let sums = [&low, &high].map(|rates| rates.iter().sum::<f64>());
    let shifted: f64 = low.iter().zip(&high).map(|(low, high)| (high - low).abs()).sum();
    let is_geometric = levels.is_positive && (sums[1] - sums[0]).abs() > 0.25 * shifted;
    let interpolate = |(&low, &high): (&f64, &f64)| match is_geometric {
        true => low * libm::pow(high / low, share),
        false => (low + levels.linear_share(around, value) * (high - low)).max(0.0),
    };
    let targets: Vec<f64> = low.iter().zip(&high).map(interpolate).collect();
    let total: f64 = targets.iter().sum();
    let stretch = stretch(sides, sums);
    let nearness = if is_geometric { share } else { levels.linear_share(around, value) }.clamp(0.0, 1.0);
    [0, 1].map(|side| {
        let level = sides[side];
        // A level cannot lend a move that it never makes. It then serves only if the other lacks one too.
        let lent: f64 = targets
            .iter()
            .zip(&level.expected)
            .filter(|(_, moves)| **moves > 0.0)
            .map(|(target, _)| target)
            .sum();
        let is_whole = lent >= 0.95 * total;
        let factor =
            |(target, rate): (&f64, f64)| target / rate * if lent > 0.0 { total / lent } else { 0.0 };
        Donor {
            level: around[side] as u16,
            speed: libm::pow(stretch, side as f64 - share),
            factors: targets.iter().zip(rates(level, &level.expected)).map(factor).collect(),
            weight: [1.0 - nearness, nearness][side]
                * if is_whole { 1.0 } else { 1e-6 * f64::from(lent > 0.0) },
        }
    })
}
