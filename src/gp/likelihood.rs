//! The likelihood of all the runs, its analytic gradient, and leave-one-out residuals.
//! Each costs only as much as the distinct sites do.

use super::component::Component;
use super::training::Theta;
use crate::math::elementary::ln;
use crate::math::normal::LN_TAU;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};

/// How the trend's coefficients enter the likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coefficients {
    /// At their generalised least-squares estimate.
    Estimated,
    /// Integrated out, which gives the restricted likelihood.
    Integrated,
}

impl Component {
    /// The log-likelihood on the inner scale, without [`super::training::Scatter::constant`].
    pub(super) fn log_likelihood(&self, coefficients: Coefficients) -> f64 {
        let (training, scatter) = (&self.training, &self.training.scatter);
        let mut deviance = self.weights.quadratic_form
            + self.factor.log_determinant()
            + training.sites.len() as f64 * LN_TAU;
        if scatter.freedom > 0.0 {
            deviance +=
                scatter.freedom * (LN_TAU + ln(self.theta.noise)) + scatter.squares / self.theta.noise;
        }
        if coefficients == Coefficients::Integrated && !training.terms.is_empty() {
            let (prior_mean, precision) = training.constant_prior;
            let surprise = self.weights.beta[0] - prior_mean;
            deviance += self.trend_factor.log_determinant() + precision * surprise * surprise;
        }
        -0.5 * deviance
    }

    /// The gradient with respect to the logarithm of each hyperparameter:
    /// ½ Σᵢⱼ (αᵢαⱼ − Pᵢⱼ) ∂Cᵢⱼ, plus the scatter's part.
    pub(super) fn gradient(&self, coefficients: Coefficients) -> Theta {
        let (training, alpha) = (&self.training, &self.weights.alpha);
        let sites = &training.sites;
        let mut coordinates = vec![ZERO; sites.dimension()];
        let mut covariances = vec![ZERO; sites.len()];
        let (mut by_scale, mut by_signal) = (vec![ZERO; sites.dimension()], ZERO);
        let (mut signal, mut noise) = (0.0, 0.0);

        self.for_each_precision_panel(coefficients, |first, precision| {
            let count = panel::load(sites, first, &mut coordinates);
            let alphas = lanes(|lane| if lane < count { alpha[first + lane] } else { 0.0 });
            self.covariance.fill_from(first, sites, &coordinates, &mut covariances);
            for (i, site) in sites.rows().enumerate().skip(first) {
                let weight = lanes(|lane| alpha[i] * alphas[lane] - precision[i][lane]);
                // A row below the diagonal block stands for its mirror image too.
                let copies = if i < first + count { 0.5 } else { 1.0 };
                let weighted = lanes(|lane| copies * weight[lane] * covariances[i][lane]);
                by_signal = lanes(|lane| by_signal[lane] + weighted[lane]);
                self.covariance.add_slopes(site, &coordinates, weighted, &mut by_scale);
                if i < first + count && self.site_noise(i) < self.floor {
                    signal += 0.5 * weight[i - first] * self.floor;
                } else if i < first + count {
                    noise += 0.5 * weight[i - first] * training.noise[i].share * self.theta.noise;
                }
            }
        });
        if training.scatter.freedom > 0.0 {
            noise += 0.5 * (training.scatter.squares / self.theta.noise - training.scatter.freedom);
        }
        let total = |sums: &Lanes| sums.iter().sum::<f64>();
        Theta {
            length_scales: by_scale.iter().map(total).collect(),
            signal: signal + total(&by_signal),
            noise,
        }
    }

    /// For each site, how far its mean lies from the prediction by all other sites, and the variance of
    /// that gap (Dubrule, 1983). `None` where the other sites cannot fix the trend.
    pub(super) fn left_out(&self) -> Vec<Option<(f64, f64)>> {
        let mut gaps = Vec::new();
        self.for_each_precision_panel(Coefficients::Integrated, |first, precision| {
            for (i, row) in precision.iter().enumerate().skip(first).take(WIDTH) {
                let (own, prior_variance) = (row[i - first], self.theta.signal + self.site_noise(i));
                gaps.push((own * prior_variance > 1e-9).then(|| (self.weights.alpha[i] / own, 1.0 / own)));
            }
        });
        gaps
    }

    /// Visits P, eight columns at a time and from the diagonal block down. P is C⁻¹, less
    /// C⁻¹F·A⁻¹·FᵀC⁻¹ if the coefficients are integrated out.
    fn for_each_precision_panel(&self, coefficients: Coefficients, mut visit: impl FnMut(usize, &[Lanes])) {
        let size = self.factor.size();
        let mut solved_basis =
            if coefficients == Coefficients::Integrated { self.whitened_basis.clone() } else { Vec::new() };
        solved_basis.iter_mut().for_each(|column| self.factor.backward(column));
        let mut precision = vec![ZERO; size];
        for first in (0..size).step_by(WIDTH) {
            self.factor.inverse_panel(first, &mut precision);
            if !solved_basis.is_empty() {
                let mut shares = vec![ZERO; solved_basis.len()];
                for lane in 0..WIDTH.min(size - first) {
                    let mut row: Vec<f64> = solved_basis.iter().map(|column| column[first + lane]).collect();
                    self.trend_factor.solve(&mut row);
                    shares.iter_mut().zip(row).for_each(|(share, entry)| share[lane] = entry);
                }
                for (column, share) in solved_basis.iter().zip(&shares) {
                    for (row, entry) in precision[first..].iter_mut().zip(&column[first..]) {
                        *row = lanes(|lane| row[lane] - entry * share[lane]);
                    }
                }
            }
            visit(first, &precision);
        }
    }
}
