//! One equilibrium of a game of two players, by the Lemke–Howson algorithm.
//!
//! The strategies of both players are numbered as *labels*, the rows first. Each player has a tableau whose variables
//! are the weights of its own strategies and the slacks of the other player's. At an equilibrium, each label's variable
//! is zero in at least one tableau. The path drops one label, and pivots in the two tableaux in turn until it is back.

use super::{MixedProfile, normalised};
use crate::game::Table;
use crate::math::extent;
use std::ops::Range;

/// Entries of a tableau that are nearer than this are taken to be equal.
const ROUNDING: f64 = 1e-11;
/// The most entries that the pivots of all the paths may update.
const MAX_WORK: usize = 1_000_000_000;

struct Tableau {
    /// Each row has a coefficient for every label, and then its right side.
    rows: Vec<Vec<f64>>,
    /// The label of each row's basic variable.
    basis: Vec<usize>,
    slacks: Range<usize>,
}

/// Paths differ greatly in length, so every label is tried with few pivots before any is tried with many.
pub(super) fn equilibrium(game: &Table) -> Option<MixedProfile> {
    let labels: usize = game.shape().sizes().iter().sum();
    let mut pivots_left = MAX_WORK / (labels * labels);
    let mut pivots = 4 * labels;
    loop {
        for dropped in 0..labels {
            pivots_left = pivots_left.checked_sub(pivots)?;
            let found = follow_path(game, dropped, pivots).filter(|profile| game.is_equilibrium(profile));
            if found.is_some() {
                return found;
            }
        }
        pivots *= 8;
    }
}

fn follow_path(game: &Table, dropped: usize, max_pivots: usize) -> Option<MixedProfile> {
    let mut tableaux = [0, 1].map(|player| Tableau::new(game, player));
    let mut player = usize::from(tableaux[0].slacks.contains(&dropped));
    let mut entering = dropped;
    for _ in 0..max_pivots {
        entering = tableaux[player].pivot(entering)?;
        if entering == dropped {
            return tableaux.iter().map(Tableau::strategy).collect();
        }
        player = 1 - player;
    }
    None
}

impl Tableau {
    /// The polytope in which no strategy of the other player earns more than 1, with payoffs scaled to lie from 1 to 2.
    fn new(game: &Table, player: usize) -> Self {
        let shape = game.shape();
        let other = 1 - player;
        let labels = |player: usize| {
            if player == 0 { 0..shape.sizes()[0] } else { shape.sizes()[0]..shape.sizes().iter().sum() }
        };
        let costs = game.costs(other);
        let (_, worst) = extent(costs.iter().copied()).unwrap_or_default();
        let mut rows = Vec::new();
        for (reply, slack) in labels(other).enumerate() {
            let mut row = vec![0.0; labels(1).end];
            for (own, label) in labels(player).enumerate() {
                let cost = costs[own * shape.stride(player) + reply * shape.stride(other)];
                row[label] = 1.0 + (worst - cost) / game.range(other).max(f64::MIN_POSITIVE);
            }
            row[slack] = 1.0;
            row.push(1.0);
            rows.push(row);
        }
        Self { rows, basis: labels(other).collect(), slacks: labels(other) }
    }

    /// Brings a label's variable into the basis, and returns the label that leaves. Ties in the ratio test are broken
    /// lexicographically, so that a degenerate game cannot make the path cycle.
    fn pivot(&mut self, entering: usize) -> Option<usize> {
        let right_side = self.rows[0].len() - 1;
        let mut tied: Vec<usize> =
            (0..self.rows.len()).filter(|&row| self.rows[row][entering] > ROUNDING).collect();
        for column in [right_side].into_iter().chain(self.slacks.clone()) {
            let ratio = |row: usize| self.rows[row][column] / self.rows[row][entering];
            let least = tied.iter().map(|&row| ratio(row)).fold(f64::INFINITY, f64::min);
            tied.retain(|&row| ratio(row) <= least + ROUNDING);
            if tied.len() <= 1 {
                break;
            }
        }
        let &leaving = tied.first()?;
        let pivot_row: Vec<f64> =
            self.rows[leaving].iter().map(|entry| entry / self.rows[leaving][entering]).collect();
        for row in &mut self.rows {
            let factor = row[entering];
            row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        self.rows[leaving] = pivot_row;
        Some(std::mem::replace(&mut self.basis[leaving], entering))
    }

    fn strategy(&self) -> Option<Vec<f64>> {
        let right_side = self.rows[0].len() - 1;
        let weight = |label: usize| {
            self.basis
                .iter()
                .position(|&basic| basic == label)
                .map_or(0.0, |row| self.rows[row][right_side].max(0.0))
        };
        normalised((0..right_side).filter(|label| !self.slacks.contains(label)).map(weight).collect())
    }
}
