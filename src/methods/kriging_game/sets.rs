//! The best-response sets at one level α, and their intersection (the paper's section 2.3).

use super::analysis::{Analysis, Comparison};

/// The strategies that cannot be ruled out as best responses, at one significance level.
pub struct Sets {
    /// For each player, the critical value of Z.
    pub thresholds: Vec<f64>,
    /// For each player, whether each profile is in its best-response set.
    pub accepted: Vec<Vec<bool>>,
    /// The potential equilibria: the profiles that are in every set, in rising order.
    pub potential: Vec<usize>,
}

impl Sets {
    /// Applies the test at level `alpha`. [`Analysis::threshold`] says how it treats one that is no probability.
    pub fn new(analysis: &Analysis, alpha: f64) -> Self {
        let on_grid = Self::of_gaps(analysis, alpha, |own| &own.gaps);
        let first = &analysis.players[0];
        if first.cell_gaps.is_empty() || !first.whole_cells.widens(on_grid.potential.len()) {
            return on_grid;
        }
        // An equilibrium may lie between the grid's points. Sets that do not meet even then are left as they were.
        Some(Self::of_gaps(analysis, alpha, |own| &own.cell_gaps))
            .filter(|sets| !sets.potential.is_empty())
            .unwrap_or(on_grid)
    }

    fn of_gaps(analysis: &Analysis, alpha: f64, gaps: fn(&Comparison) -> &[f64]) -> Self {
        let mut thresholds = Vec::new();
        let mut accepted: Vec<Vec<bool>> = Vec::new();
        for (player, own) in analysis.players.iter().enumerate() {
            let threshold = analysis.threshold(player, alpha);
            // The best response itself has Z = 0, and stays in the set at any level.
            let is_accepted = |(gap, error): (&f64, &f64)| *gap <= threshold.max(0.0) * error;
            accepted.push(gaps(own).iter().zip(&own.errors).map(is_accepted).collect());
            thresholds.push(threshold);
        }
        let is_in_every_set = |&profile: &usize| accepted.iter().all(|set| set[profile]);
        let potential = (0..accepted[0].len()).filter(is_in_every_set).collect();
        Self { thresholds, accepted, potential }
    }

    /// The share of the grid that is in each player's set.
    pub fn shares(&self) -> Vec<f64> {
        self.accepted
            .iter()
            .map(|set| set.iter().filter(|&&is_in| is_in).count() as f64 / set.len() as f64)
            .collect()
    }

    /// The share of the grid that could be an equilibrium.
    pub fn potential_share(&self) -> f64 {
        self.potential.len() as f64 / self.accepted[0].len() as f64
    }
}
