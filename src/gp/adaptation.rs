//! What a model that is not plain keeps beside its hyperparameters.
//!
//! Every feature comes down to other data for the same Gaussian process: outputs on a latent scale, a noise variance
//! for each site relative to the shared one, and some runs left out.

use super::Observations;
use super::noise_model::NoiseFit;
use super::options::Features;

/// A run that has no weight.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WildRun {
    pub site: usize,
    /// Its place among the runs of its site.
    pub repeat: usize,
    pub x: Vec<f64>,
    pub y: f64,
    /// Whether its value stands for "infeasible".
    pub is_penalty: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Adaptation {
    pub features: Features,
    /// The data as the process sees them.
    pub latent: Observations,
    /// In the order of their sites and repeats.
    pub wild: Vec<WildRun>,
    pub noise: Option<NoiseFit>,
    /// What turns the log-likelihood of `latent` into that of the outputs.
    pub likelihood_offset: f64,
    /// The distribution of the latent noise in units of its standard deviation, as values with their probabilities.
    /// If it is empty, an output is the plain inverse of its latent value.
    pub noise_law: Vec<(f64, f64)>,
    /// Under a probit, the outputs that stand for 0 and 1.
    pub ends: (f64, f64),
}

impl Default for Adaptation {
    fn default() -> Self {
        Self {
            features: Features::default(),
            latent: Observations::new(1),
            wild: Vec::new(),
            noise: None,
            likelihood_offset: 0.0,
            noise_law: Vec::new(),
            ends: (0.0, 1.0),
        }
    }
}
