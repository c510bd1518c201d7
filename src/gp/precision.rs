//! Sums over the precision matrix P, which the likelihood's gradient and leave-one-out residuals need.
//!
//! P is never stored whole. It is made eight columns at a time, so that the loops vectorise and stay in the cache.

use super::component::Component;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};

/// How the trend's coefficients enter the likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coefficients {
    /// At their generalised least-squares estimate. Then P = C⁻¹.
    Estimated,
    /// Integrated out, which gives the restricted likelihood. Then P = C⁻¹ − C⁻¹F·A⁻¹·FᵀC⁻¹.
    Integrated,
}

/// Sums with the weights W = ααᵀ − P, where K is the kernel matrix of the sites.
pub(super) struct GradientSums {
    /// ½ Σᵢⱼ Wᵢⱼ ∂Kᵢⱼ / ∂ ln ℓ, for each length-scale ℓ.
    pub by_length_scale: Vec<f64>,
    /// ½ Σᵢⱼ Wᵢⱼ Kᵢⱼ, since K is its own derivative by the logarithm of the signal variance.
    pub by_signal: f64,
    /// Wᵢᵢ, for each site.
    pub diagonal: Vec<f64>,
}

impl Component {
    pub(super) fn gradient_sums(&self, coefficients: Coefficients) -> GradientSums {
        let sites = &self.training.sites;
        let alpha = &self.weights.alpha;
        let mut coordinates = vec![ZERO; sites.dimension()];
        let mut covariances = vec![ZERO; sites.len()];
        let mut by_length_scale = vec![ZERO; sites.dimension()];
        let mut by_signal = ZERO;
        let mut diagonal = Vec::with_capacity(sites.len());

        self.for_each_precision_panel(coefficients, |first, precision| {
            let count = panel::load(sites, first, &mut coordinates);
            let alphas = lanes(|lane| if lane < count { alpha[first + lane] } else { 0.0 });
            self.covariance.fill_from(first, sites, &coordinates, &mut covariances);
            for (i, site) in sites.rows().enumerate().skip(first) {
                let weight = lanes(|lane| alpha[i] * alphas[lane] - precision[i][lane]);
                let is_in_diagonal_block = i < first + count;
                // A row below the diagonal block stands for its mirror image too, which cancels the ½.
                let factor = if is_in_diagonal_block { 0.5 } else { 1.0 };
                let weighted = lanes(|lane| factor * weight[lane] * covariances[i][lane]);
                by_signal = lanes(|lane| by_signal[lane] + weighted[lane]);
                self.covariance.add_length_scale_gradients(
                    site,
                    &coordinates,
                    weighted,
                    &mut by_length_scale,
                );
                if is_in_diagonal_block {
                    diagonal.push(weight[i - first]);
                }
            }
        });
        let total = |sums: &Lanes| sums.iter().sum::<f64>();
        GradientSums {
            by_length_scale: by_length_scale.iter().map(total).collect(),
            by_signal: total(&by_signal),
            diagonal,
        }
    }

    /// Pᵢᵢ for each site, with the trend's coefficients integrated out.
    pub(super) fn precision_diagonal(&self) -> Vec<f64> {
        let mut diagonal = Vec::new();
        self.for_each_precision_panel(Coefficients::Integrated, |first, precision| {
            for (lane, row) in precision[first..].iter().take(WIDTH).enumerate() {
                diagonal.push(row[lane]);
            }
        });
        diagonal
    }

    /// Visits P, eight columns at a time and from the diagonal block down. `visit` gets the first column's index.
    fn for_each_precision_panel(&self, coefficients: Coefficients, mut visit: impl FnMut(usize, &[Lanes])) {
        let size = self.factor.size();
        // The columns of C⁻¹F, if they are needed.
        let mut solved_basis =
            if coefficients == Coefficients::Integrated { self.whitened_basis.clone() } else { Vec::new() };
        for column in &mut solved_basis {
            self.factor.backward(column);
        }
        let mut precision = vec![ZERO; size];
        for first in (0..size).step_by(WIDTH) {
            self.factor.inverse_panel(first, &mut precision);
            if !solved_basis.is_empty() {
                self.subtract_trend_term(&solved_basis, first, &mut precision);
            }
            visit(first, &precision);
        }
    }

    /// Takes C⁻¹F·A⁻¹·FᵀC⁻¹ from a panel of C⁻¹.
    fn subtract_trend_term(&self, solved_basis: &[Vec<f64>], first: usize, precision: &mut [Lanes]) {
        // A⁻¹·FᵀC⁻¹ for the panel's columns, a row for each term of the trend.
        let mut right_factor = vec![ZERO; solved_basis.len()];
        for lane in 0..WIDTH.min(precision.len() - first) {
            let mut column: Vec<f64> = solved_basis.iter().map(|term| term[first + lane]).collect();
            self.trend_factor.solve(&mut column);
            for (row, entry) in right_factor.iter_mut().zip(column) {
                row[lane] = entry;
            }
        }
        for (left, right) in solved_basis.iter().zip(&right_factor) {
            for (row, entry) in precision[first..].iter_mut().zip(&left[first..]) {
                *row = lanes(|lane| row[lane] - entry * right[lane]);
            }
        }
    }
}
