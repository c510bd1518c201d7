//! Sums over the precision matrix P, which the likelihood's gradient and leave-one-out residuals need.
//!
//! P is never stored whole. It is made eight columns at a time, so that the loops vectorise and stay in the cache.

use super::component::Component;
use super::stages::MAX_PLAIN_SITES;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};
use crate::math::{Stream, dot};

/// How the trend's coefficients enter the likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coefficients {
    /// At their generalised least-squares estimate. Then P = C⁻¹.
    Estimated,
    /// Integrated out, which gives the restricted likelihood. Then P = C⁻¹ − C⁻¹F·A⁻¹·FᵀC⁻¹.
    Integrated,
}

/// How P is found.
#[derive(Clone, Copy)]
pub(super) enum Precision {
    Exact,
    /// As the mean of zzᵀ over this many random vectors z, whose covariance is P. At an optimum that is found so, each
    /// hyperparameter loses about 1 / (2 × probes) in the log-likelihood (Stein, Chen and Anitescu, 2013).
    Probed(usize),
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
    pub(super) fn gradient_sums(&self, coefficients: Coefficients, source: Precision) -> GradientSums {
        let sites = &self.training.sites;
        let alpha = &self.weights.alpha;
        let mut coordinates = vec![ZERO; sites.dimension()];
        let mut covariances = vec![ZERO; sites.len()];
        let mut by_length_scale = vec![ZERO; sites.dimension()];
        let mut by_signal = ZERO;
        let mut diagonal = Vec::with_capacity(sites.len());

        let add_panel = &mut |first: usize, precision: &[Lanes]| {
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
        };
        match source {
            Precision::Exact => self.for_each_precision_panel(coefficients, add_panel),
            Precision::Probed(probes) => self.for_each_probed_panel(coefficients, probes, add_panel),
        }

        let total = |sums: &Lanes| sums.iter().sum::<f64>();
        GradientSums {
            by_length_scale: by_length_scale.iter().map(total).collect(),
            by_signal: total(&by_signal),
            diagonal,
        }
    }

    /// Pᵢᵢ for each site, with the trend's coefficients integrated out.
    pub(super) fn precision_diagonal(&self) -> &[f64] {
        self.precision_diagonal.get_or_init(|| {
            if self.factor.size() > MAX_PLAIN_SITES {
                self.diagonal_alone()
            } else {
                self.diagonal_of_panels()
            }
        })
    }

    pub(super) fn diagonal_of_panels(&self) -> Vec<f64> {
        let mut diagonal = Vec::new();
        self.for_each_precision_panel(Coefficients::Integrated, &mut |first, precision| {
            for (lane, row) in precision[first..].iter().take(WIDTH).enumerate() {
                diagonal.push(row[lane]);
            }
        });
        diagonal
    }

    /// It takes half the work, and rounds differently. Small models keep to the panels, so that their searches replay.
    pub(super) fn diagonal_alone(&self) -> Vec<f64> {
        let (mut diagonal, solved_basis) = (self.factor.inverse_diagonal(), self.solved_basis());
        for (site, entry) in diagonal.iter_mut().enumerate() {
            let mut row: Vec<f64> = solved_basis.iter().map(|term| term[site]).collect();
            self.trend_factor.forward(&mut row);
            *entry -= dot(&row, &row);
        }
        diagonal
    }

    /// The columns of C⁻¹F.
    fn solved_basis(&self) -> Vec<Vec<f64>> {
        let mut columns = self.whitened_basis.clone();
        columns.iter_mut().for_each(|column| self.factor.backward(column));
        columns
    }

    /// Like [`Self::for_each_precision_panel`], but P is estimated from probes.
    fn for_each_probed_panel(
        &self,
        coefficients: Coefficients,
        probes: usize,
        visit: &mut dyn FnMut(usize, &[Lanes]),
    ) {
        let size = self.factor.size();
        let mut stream = Stream::new(0, "probes");
        // A row for each site, and a column for each probe.
        let mut rows = vec![0.0; size * probes];
        let mut panel = vec![ZERO; size];
        for first in (0..probes).step_by(WIDTH) {
            let count = WIDTH.min(probes - first);
            for lane in 0..count {
                let mut z = stream.normals(size);
                if coefficients == Coefficients::Integrated {
                    self.remove_trend(&mut z, 0.0);
                }
                panel.iter_mut().zip(z).for_each(|(row, z)| row[lane] = z);
            }
            self.factor.backward_to(0, &mut panel);
            for (row, solved) in rows.chunks_exact_mut(probes).zip(&panel) {
                row[first..first + count].copy_from_slice(&solved[..count]);
            }
        }
        let (mut columns, mut precision) = (vec![ZERO; probes], vec![ZERO; size]);
        for first in (0..size).step_by(WIDTH) {
            for (probe, column) in columns.iter_mut().enumerate() {
                *column = lanes(|lane| {
                    rows.get((first + lane) * probes + probe).map_or(0.0, |z| z / probes as f64)
                });
            }
            for (entry, row) in precision.iter_mut().zip(rows.chunks_exact(probes)).skip(first) {
                *entry = panel::combine(row, &columns);
            }
            visit(first, &precision);
        }
    }

    /// Visits P, eight columns at a time and from the diagonal block down. `visit` gets the first column's index.
    fn for_each_precision_panel(&self, coefficients: Coefficients, visit: &mut dyn FnMut(usize, &[Lanes])) {
        let size = self.factor.size();
        let solved_basis =
            if coefficients == Coefficients::Integrated { self.solved_basis() } else { Vec::new() };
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
