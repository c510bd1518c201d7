//! The costs at simulated equilibria, and how widely they are spread (the paper's Γ, eq. 15).

use super::Surrogate;
use crate::math::elementary::{exp, ln};
use crate::math::{Points, extent};

/// Added to each variance, so that a cloud that is flat in one direction still scores by the others.
const RIDGE: f64 = 1e-10;

/// The equilibria of all paths together. A path may have several, or none.
#[derive(Clone, Debug)]
pub struct Cloud {
    /// Each player's output at each of them, in the user's units.
    pub costs: Points,
    /// Γ as a length: the geometric mean of its standard deviations, as a share of the data's.
    /// `None` if it has too few points to have a volume.
    pub radius: Option<f64>,
}

impl Cloud {
    /// The least and the greatest of a player's costs, on the surrogate's scale.
    pub(super) fn range(&self, surrogate: &Surrogate, player: usize) -> Option<(f64, f64)> {
        let (model, outputs) = (&surrogate.models[player], self.costs.column(player));
        let costs =
            outputs.iter().map(|output| surrogate.sign * (output - model.output(0.0)) / model.output_scale());
        extent(costs).filter(|(low, high)| low < high)
    }
}

/// The radius of a cloud with this Γ.
pub(super) fn radius(spread: f64, players: usize) -> f64 {
    exp(ln(spread) / (2 * players) as f64)
}

/// Running sums for the covariance of some vectors.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    count: usize,
    /// The first vector. The sums are taken about it, which keeps a tight cloud from cancelling away.
    origin: Vec<f64>,
    sums: Vec<f64>,
    products: Vec<f64>,
}

impl Moments {
    pub fn new(size: usize) -> Self {
        Self { count: 0, origin: vec![0.0; size], sums: vec![0.0; size], products: vec![0.0; size * size] }
    }

    pub fn add(&mut self, vector: &[f64]) {
        if self.count == 0 {
            self.origin.copy_from_slice(vector);
        }
        self.count += 1;
        for (i, row) in self.products.chunks_exact_mut(vector.len()).enumerate() {
            let gap = vector[i] - self.origin[i];
            self.sums[i] += gap;
            (0..=i).for_each(|j| row[j] += gap * (vector[j] - self.origin[j]));
        }
    }

    /// The determinant of the covariance. `None` unless there are more vectors than each has entries.
    pub fn spread(mut self) -> Option<f64> {
        let (size, count) = (self.sums.len(), self.count as f64);
        if self.count <= size {
            return None;
        }
        // Symmetric elimination on the lower half. The pivots multiply to the determinant.
        let mut determinant = 1.0;
        for i in 0..size {
            for j in 0..=i {
                let covariance =
                    (self.products[i * size + j] - self.sums[i] * self.sums[j] / count) / (count - 1.0);
                let known: f64 = (0..j)
                    .map(|k| {
                        self.products[i * size + k] * self.products[j * size + k]
                            / self.products[k * size + k]
                    })
                    .sum();
                self.products[i * size + j] =
                    if i == j { (covariance - known).max(0.0) + RIDGE } else { covariance - known };
            }
            determinant *= self.products[i * size + i];
        }
        Some(determinant)
    }
}
