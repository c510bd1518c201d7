//! The likelihood of all the runs (the paper's eq. 20), its gradient, and leave-one-out residuals.
//!
//! The runs' density is that of the site means, which are jointly normal with covariance C, times that of the runs'
//! scatter about those means, which depends on the noise variance alone. So everything here costs only as much as the
//! distinct sites do. The symbols are those of `component.rs`.

use super::component::Component;
use super::precision::{Coefficients, Precision};
use super::training::{ConstantPrior, Theta};
use crate::math::elementary::ln;
use crate::math::normal::LN_TAU;
use crate::math::panel::{self, WIDTH, ZERO, lanes};

/// A site's mean less its prediction from all the other sites.
pub(super) struct LeftOutResidual {
    pub residual: f64,
    pub variance: f64,
}

impl Component {
    /// The log-likelihood on the standardised scale, without [`super::training::Scatter::constant`].
    pub(super) fn log_likelihood(&self, coefficients: Coefficients) -> f64 {
        let training = &self.training;
        let scatter = &training.scatter;

        // The deviance is −2 ln(likelihood). The n site means give rᵀC⁻¹r + ln|C| + n·ln 2π.
        let mut deviance = self.weights.quadratic_form
            + self.factor.log_determinant()
            + training.sites.len() as f64 * LN_TAU;
        // The scatter, with ν degrees of freedom and sum of squares S, gives ν·ln(2πσₙ²) + S/σₙ².
        if scatter.degrees_of_freedom > 0.0 {
            deviance += scatter.degrees_of_freedom * (LN_TAU + ln(self.theta.noise))
                + scatter.squares / self.theta.noise;
        }
        // Integrating over the trend's coefficients gives ln|A|, and the prior's penalty on the constant term.
        if coefficients == Coefficients::Integrated && !training.terms.is_empty() {
            let ConstantPrior { mean, precision } = training.constant_prior;
            let deviation = self.weights.beta[0] - mean;
            deviance += self.trend_factor.log_determinant() + precision * deviation * deviation;
        }
        -0.5 * deviance
    }

    /// The gradient of the log-likelihood with respect to the logarithm of each hyperparameter.
    ///
    /// The site means give ½ Σᵢⱼ Wᵢⱼ ∂Cᵢⱼ, where W = ααᵀ − P and P is the precision matrix. C is the kernel matrix plus
    /// a diagonal of noise, so the sum has a part for each.
    pub(super) fn gradient(&self, coefficients: Coefficients, source: Precision) -> Theta {
        let training = &self.training;
        let sums = self.gradient_sums(coefficients, source);

        let mut signal = 0.0;
        let mut noise = 0.0;
        for (site, weight) in sums.diagonal.iter().enumerate() {
            if self.site_noise(site) < self.jitter {
                // Here the diagonal holds the jitter, which is a share of the signal variance.
                signal += 0.5 * weight * self.jitter;
            } else {
                noise += 0.5 * weight * training.noise[site].share * self.theta.noise;
            }
        }
        let scatter = &training.scatter;
        if scatter.degrees_of_freedom > 0.0 {
            noise += 0.5 * (scatter.squares / self.theta.noise - scatter.degrees_of_freedom);
        }
        Theta { length_scales: sums.by_length_scale, signal: signal + sums.by_signal, noise }
    }

    /// ∂C·α for the logarithm of each length-scale, then of the signal variance, and then of the noise variance. The
    /// average information of two hyperparameters is half the product of their vectors through P.
    pub(super) fn sensitivities(&self) -> Vec<Vec<f64>> {
        let (sites, alpha) = (&self.training.sites, &self.weights.alpha);
        let inputs = sites.dimension();
        let mut vectors = vec![Vec::with_capacity(sites.len()); inputs + 2];
        let (mut coordinates, mut covariances) = (vec![ZERO; inputs], vec![ZERO; sites.len()]);
        for first in (0..sites.len()).step_by(WIDTH) {
            let count = panel::load(sites, first, &mut coordinates);
            self.covariance.fill(sites, &coordinates, &mut covariances);
            let mut sums = vec![ZERO; inputs + 2];
            for ((site, row), weight) in sites.rows().zip(&covariances).zip(alpha) {
                let weighted = lanes(|lane| weight * row[lane]);
                self.covariance.add_length_scale_gradients(site, &coordinates, weighted, &mut sums[..inputs]);
            }
            sums[inputs] = panel::combine(alpha, &covariances);
            for (lane, site) in (first..first + count).enumerate() {
                if self.site_noise(site) < self.jitter {
                    sums[inputs][lane] += self.jitter * alpha[site];
                } else {
                    sums[inputs + 1][lane] = self.training.noise[site].share * self.theta.noise * alpha[site];
                }
            }
            vectors.iter_mut().zip(sums).for_each(|(vector, sum)| vector.extend(&sum[..count]));
        }
        vectors
    }

    /// For each site i the residual is αᵢ / Pᵢᵢ, with variance 1 / Pᵢᵢ (Dubrule, 1983), so nothing is fitted again.
    /// It is `None` where the other sites cannot determine the trend.
    pub(super) fn leave_one_out(&self) -> Vec<Option<LeftOutResidual>> {
        let mut residuals = Vec::new();
        for (site, precision) in self.precision_diagonal().iter().enumerate() {
            let prior_variance = self.theta.signal + self.site_noise(site);
            let is_determined = precision * prior_variance > 1e-9;
            residuals.push(is_determined.then(|| LeftOutResidual {
                residual: self.weights.alpha[site] / precision,
                variance: 1.0 / precision,
            }));
        }
        residuals
    }
}
