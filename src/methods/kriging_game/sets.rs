//! The best-response sets at one level α, and their intersection.

use super::Analysis;

/// The strategies that could be best replies, at one level.
pub struct Sets {
    /// For each player, the bound of its test.
    pub thresholds: Vec<f64>,
    /// For each player, whether each profile is in its set.
    pub accepted: Vec<Vec<bool>>,
    /// The profiles that are in every set.
    pub potential: Vec<usize>,
}

impl Sets {
    /// Applies the test at level `alpha`.
    pub fn new(analysis: &Analysis, alpha: f64) -> Self {
        let thresholds: Vec<f64> =
            (0..analysis.players.len()).map(|player| analysis.threshold(player, alpha)).collect();
        let accepted: Vec<Vec<bool>> = (analysis.players.iter().zip(&thresholds))
            .map(|(player, threshold)| {
                player
                    .gaps
                    .iter()
                    .zip(&player.errors)
                    .map(|(gap, error)| *gap <= threshold.max(0.0) * error)
                    .collect()
            })
            .collect();
        let potential =
            (0..accepted[0].len()).filter(|&profile| accepted.iter().all(|set| set[profile])).collect();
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
