//! The posterior at one value of the hyperparameters: one component of the mixture that a model holds.
//!
//! With C = L·Lᵀ the covariance of the site means, F the trend's basis and A = FᵀC⁻¹F:
//! mean(x) = f(x)ᵀβ + k(x)ᵀα, and cov(x, x′) = k(x, x′) − v(x)ᵀv(x′) + w(x)ᵀw(x′), where
//! v = L⁻¹k and w = A^(−½)(f − FᵀC⁻¹k). The last term is the uncertainty of the trend. With no trend, these
//! are the paper's eqs. 8 and 9.

use super::Covariance;
use super::training::{Theta, Training};
use crate::math::cholesky::Cholesky;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};
use crate::math::{Points, dot};
use crate::{Code, Error, Result};
use nalgebra::DMatrix;
use std::rc::Rc;
use std::sync::OnceLock;

/// The jitters to try, as shares of the signal variance. The first with which C can be factored is used.
const JITTERS: [f64; 5] = [1e-14, 1e-12, 1e-10, 1e-8, 1e-6];

#[derive(Clone, Debug)]
pub(super) struct Component {
    pub training: Rc<Training>,
    pub theta: Theta,
    pub covariance: Covariance,
    /// The least noise variance that a site's mean is given, so that C can be factored.
    pub jitter: f64,
    /// L.
    pub factor: Cholesky,
    /// The columns of L⁻¹F.
    pub whitened_basis: Vec<Vec<f64>>,
    /// The Cholesky factor of A.
    pub trend_factor: Cholesky,
    pub weights: Weights,
    /// The diagonal of the precision matrix, once it is needed. Every check of the model uses it. With a plain cell, a model
    /// would not be `UnwindSafe`, as it was when released.
    pub precision_diagonal: OnceLock<Vec<f64>>,
}

/// What turns covariances and trend terms into a prediction of some site values.
#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// C⁻¹r, the weight of each site.
    pub alpha: Vec<f64>,
    /// The trend's coefficients, by generalised least squares.
    pub beta: Vec<f64>,
    /// rᵀC⁻¹r, for the residuals r about the trend.
    pub quadratic_form: f64,
}

impl Component {
    pub fn new(training: &Rc<Training>, theta: &Theta) -> Result<Self> {
        // Rounding in the factor grows with its size, and a jitter below that would work only by luck.
        let least = 0.25 * training.sites.len() as f64 * f64::EPSILON;
        for share in JITTERS {
            if let Some(component) = Self::with_jitter(training, theta, share.max(least) * theta.signal) {
                return Ok(component);
            }
        }
        let advice =
            "the covariance cannot be factored, even with jitter. Try other length-scales, or some noise";
        Err(Error::in_field(Code::Numerical, "model", advice))
    }

    fn with_jitter(training: &Rc<Training>, theta: &Theta, jitter: f64) -> Option<Self> {
        let covariance = Covariance::new(training.kernel, &theta.length_scales, theta.signal)
            .with_scales(training.bounds.scales().iter().copied());
        let mut coordinates = vec![ZERO; training.sites.dimension()];
        let factor = Cholesky::from_panels(training.sites.len(), |first, rows| {
            let count = panel::load(&training.sites, first, &mut coordinates);
            covariance.fill(&training.sites, &coordinates, rows);
            for lane in 0..count {
                rows[first + lane][lane] += site_noise(training, theta, first + lane).max(jitter);
            }
        })?;
        let mut whitened_basis = training.basis.clone();
        for column in &mut whitened_basis {
            factor.forward(column);
        }
        let terms = whitened_basis.len();
        let information = DMatrix::from_fn(terms, terms, |i, j| {
            dot(&whitened_basis[i], &whitened_basis[j])
                + if i + j == 0 { training.constant_prior.precision } else { 0.0 }
        });
        let mut component = Self {
            training: training.clone(),
            theta: theta.clone(),
            trend_factor: Cholesky::new(&information, 0.0)?,
            weights: Weights::default(),
            precision_diagonal: OnceLock::new(),
            covariance,
            jitter,
            factor,
            whitened_basis,
        };
        component.weights = component.weights_for(training.means.clone(), training.constant_prior.mean);
        component.weights.quadratic_form.is_finite().then_some(component)
    }

    /// The variance of a site's mean, before any jitter.
    pub fn site_noise(&self, site: usize) -> f64 {
        site_noise(&self.training, &self.theta, site)
    }

    /// The weights that predict from `values` at the sites, with this prior mean for the constant term.
    pub fn weights_for(&self, mut values: Vec<f64>, prior_mean: f64) -> Weights {
        self.factor.forward(&mut values);
        self.weights_for_whitened(values, prior_mean)
    }

    /// The same, given L⁻¹ times the values.
    pub fn weights_for_whitened(&self, mut values: Vec<f64>, prior_mean: f64) -> Weights {
        let beta = self.remove_trend(&mut values, prior_mean);
        let quadratic_form = dot(&values, &values);
        self.factor.backward(&mut values);
        Weights { alpha: values, beta, quadratic_form }
    }

    /// Takes the best trend from whitened values, and gives its coefficients.
    pub fn remove_trend(&self, values: &mut [f64], prior_mean: f64) -> Vec<f64> {
        let mut beta: Vec<f64> = self.whitened_basis.iter().map(|column| dot(column, values)).collect();
        if let Some(constant) = beta.first_mut() {
            *constant += self.training.constant_prior.precision * prior_mean;
        }
        self.trend_factor.solve(&mut beta);
        for (column, coefficient) in self.whitened_basis.iter().zip(&beta) {
            for (value, entry) in values.iter_mut().zip(column) {
                *value -= coefficient * entry;
            }
        }
        beta
    }

    /// A buffer for [`Self::mean`] and [`Self::whiten`]: a row for each site, then one for each term.
    pub fn buffer(&self) -> Vec<Lanes> {
        vec![ZERO; self.training.sites.len() + self.training.terms.len()]
    }

    /// The prediction by `weights` at eight points. Leaves k and f in `rows`.
    pub fn mean(&self, weights: &Weights, coordinates: &[Lanes], rows: &mut [Lanes]) -> Lanes {
        let (k, f) = rows.split_at_mut(self.training.sites.len());
        self.covariance.fill(&self.training.sites, coordinates, k);
        for (row, term) in f.iter_mut().zip(&self.training.terms) {
            *row = term.at(coordinates);
        }
        let local = panel::combine(&weights.alpha, k);
        let trend = panel::combine(&weights.beta, f);
        lanes(|lane| local[lane] + trend[lane])
    }

    /// Turns k and f into v and w, and returns the variances.
    pub fn whiten(&self, rows: &mut [Lanes]) -> Lanes {
        let (v, w) = rows.split_at_mut(self.training.sites.len());
        self.factor.forward_panel(v);
        for (row, column) in w.iter_mut().zip(&self.whitened_basis) {
            let explained = panel::combine(column, v);
            *row = lanes(|lane| row[lane] - explained[lane]);
        }
        self.trend_factor.forward_panel(w);
        let known = panel::squared_norms(v);
        let trend = panel::squared_norms(w);
        lanes(|lane| (self.theta.signal - known[lane] + trend[lane]).max(0.0))
    }

    /// For each point its mean and (−v, w), whose product with another point's (v, w) corrects their
    /// prior covariance to the posterior one.
    pub fn corrections(&self, points: &Points) -> (Vec<f64>, Vec<Vec<f64>>) {
        let mut rows = self.buffer();
        let mut corrections = Vec::new();
        let means = panel::map(points, |coordinates| {
            let mean = self.mean(&self.weights, coordinates, &mut rows);
            self.whiten(&mut rows);
            for lane in 0..WIDTH.min(points.len() - corrections.len()) {
                corrections.push(self.correction(&rows, lane));
            }
            mean
        });
        (means, corrections)
    }

    /// (−v, w) of one column of whitened rows.
    pub fn correction(&self, rows: &[Lanes], lane: usize) -> Vec<f64> {
        let sites = self.training.sites.len();
        rows.iter().enumerate().map(|(i, row)| if i < sites { -row[lane] } else { row[lane] }).collect()
    }
}

fn site_noise(training: &Training, theta: &Theta, site: usize) -> f64 {
    training.noise[site].known + training.noise[site].share * theta.noise
}
