//! Carries a state's hazards from a level of a parameter to a value between two levels.
//!
//! The mean rate of each move is interpolated: geometrically for a positive parameter, which is exact for a rate and for
//! a duration alike. Each draw then borrows the hazards of one of the two levels, and scales them to that rate. The age
//! runs faster by the same factor, so a fixed duration stays fixed, at its interpolated length.

use super::scenario::Levels;

/// What the runs at one level did in one state.
#[derive(Clone)]
pub(super) struct LevelTotals {
    pub ticks: f64,
    /// The moves to each destination.
    pub observed: Vec<f64>,
    /// The same, as the tree predicts them. It may have pooled this level with others.
    pub expected: Vec<f64>,
}

impl LevelTotals {
    pub fn new(destinations: usize) -> Self {
        Self { ticks: 0.0, observed: vec![0.0; destinations], expected: vec![0.0; destinations] }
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

/// The donors for a value. `totals` has an entry for each level.
pub(super) fn donors(levels: &Levels, totals: &[LevelTotals], value: f64) -> [Donor; 2] {
    let (around, share) = levels.around(value);
    let [lower, upper] = around.map(|level| &totals[level]);
    let destinations = 0..lower.observed.len();
    // A level with few moves leans on the two together, by the weight of one move.
    let rate = |level: &LevelTotals, moves: &[f64], to: usize| {
        let pooled = (lower.observed[to] + upper.observed[to] + 0.01) / (lower.ticks + upper.ticks + 1.0);
        (moves[to] + 1.0) / (level.ticks + 1.0 / pooled)
    };
    let interpolated = |to: usize| {
        let [low, high] = [lower, upper].map(|level| rate(level, &level.observed, to));
        if levels.is_positive {
            low * libm::pow(high / low, share)
        } else {
            (low + share * (high - low)).max(0.0)
        }
    };
    let targets: Vec<f64> = destinations.clone().map(interpolated).collect();
    let nearness = [1.0 - share, share].map(|weight| weight.clamp(0.0, 1.0));
    [0, 1].map(|side| {
        let level = &totals[around[side]];
        let own: f64 = destinations.clone().map(|to| rate(level, &level.observed, to)).sum();
        Donor {
            level: around[side] as u16,
            speed: (targets.iter().sum::<f64>() / own).max(1e-6),
            factors: destinations.clone().map(|to| targets[to] / rate(level, &level.expected, to)).collect(),
            // A level at which the state is never left has no hazards to lend.
            weight: nearness[side] * own * if level.observed.iter().sum::<f64>() > 0.0 { 1.0 } else { 1e-6 },
        }
    })
}
