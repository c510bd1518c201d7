//! One player's conditional paths, and their update by one more run (the paper's appendix A).
//!
//! Eq. 25 conditions a path 𝒴 on the result ℱ of a run at the candidate x. With the noise ε of the path's own
//! simulated run, which the paper leaves out, it reads
//!
//! ```text
//! 𝒴|ℱ = 𝒴 + λ (ℱ − 𝒴(x) − ε),    λ = σ²(·, x) / s²,    s² = σ²(x, x) + τ².
//! ```
//!
//! We measure results in standard deviations s from the posterior mean μ(x), which gives
//!
//! ```text
//! 𝒴|ℱ = 𝒴 + slope × shift,    slope = σ²(·, x) / s,    shift = (ℱ − μ(x)) / s − (𝒴(x) + ε − μ(x)) / s.
//! ```

use super::subgame::Subgame;
use super::{Settings, Surrogate};
use crate::math::cholesky::Cholesky;
use crate::math::{Stream, normal};
use crate::{Code, Error, Result};

/// Draws of one player's cost at every profile of a subgame.
pub(super) struct PlayerPaths {
    /// The posterior mean μ at each profile.
    pub mean: Vec<f64>,
    /// The M paths 𝒴, each with a cost for every profile.
    pub paths: Vec<Vec<f64>>,
    pub candidates: Vec<Candidate>,
    /// ε / τ for each path. All candidates share these draws.
    pub noise_draws: Vec<f64>,
    /// The K standardised outcomes (ℱ − μ(x)) / s. All candidates share these too. They are stratified, where the
    /// paper draws them independently.
    pub outcomes: Vec<f64>,
}

/// What eq. 25 needs to know about a profile x that may be run next.
pub(super) struct Candidate {
    /// Its index in the subgame.
    pub profile: usize,
    /// σ²(·, x): its posterior covariance with every profile.
    pub covariances: Vec<f64>,
    /// τ²: the noise variance of the mean of the repeats there.
    pub noise_variance: f64,
}

/// Eq. 25 for one player and one candidate.
pub(super) struct Update {
    /// For each profile, how far its cost moves for a shift of 1.
    pub slopes: Vec<f64>,
    /// For each path, the standardised result of its own simulated run: (𝒴(x) + ε − μ(x)) / s.
    pub path_outcomes: Vec<f64>,
}

impl PlayerPaths {
    /// Draws M paths and K outcomes. `candidates` are profiles of the subgame.
    pub fn draw(
        surrogate: &Surrogate,
        player: usize,
        subgame: &Subgame,
        candidates: &[usize],
        settings: &Settings,
        stream: &mut Stream,
    ) -> Result<Self> {
        let posterior = surrogate.posterior(player);
        // The posterior covariance is nearly singular, so it is factorised with more jitter than the model's own.
        let jitter = 100.0 * posterior.resolution();
        let (mean, covariance) = surrogate.joint(player, &subgame.profiles);
        let Some(factor) = Cholesky::of_covariance_above(&covariance, jitter) else {
            return Err(Error::in_field(
                Code::Numerical,
                "model",
                "no paths can be drawn from this posterior",
            ));
        };
        let paths = (0..settings.paths).map(|_| factor.draw(&mean, stream)).collect();
        let noise_draws = stream.normals(settings.paths);
        let outcomes = stratified_normals(settings.outcomes, stream);

        let candidate_at = |&profile: &usize| {
            let point = surrogate.strategies.point(subgame.profiles[profile]);
            Candidate {
                profile,
                covariances: covariance.column(profile).as_slice().to_vec(),
                noise_variance: (posterior.noise_near(&point) / settings.repeats as f64).max(jitter),
            }
        };
        Ok(Self {
            mean,
            paths,
            candidates: candidates.iter().map(candidate_at).collect(),
            noise_draws,
            outcomes,
        })
    }

    /// The terms of eq. 25 for a run at a candidate, which is an index into `candidates`.
    pub fn update(&self, candidate: usize) -> Update {
        let Candidate { profile, ref covariances, noise_variance } = self.candidates[candidate];
        let run_sd = (covariances[profile].max(0.0) + noise_variance).sqrt();
        let mut path_outcomes = Vec::with_capacity(self.paths.len());
        for (path, noise_draw) in self.paths.iter().zip(&self.noise_draws) {
            let run = path[profile] + noise_variance.sqrt() * noise_draw;
            path_outcomes.push((run - self.mean[profile]) / run_sd);
        }
        Update { slopes: covariances.iter().map(|covariance| covariance / run_sd).collect(), path_outcomes }
    }

    /// Applies eq. 25 for the result ℱ = μ(x), which leaves the mean as it is and lowers the covariance.
    pub fn condition_on_mean(&mut self, candidate: usize) {
        let Update { slopes, path_outcomes } = self.update(candidate);
        for (path, path_outcome) in self.paths.iter_mut().zip(path_outcomes) {
            subtract_multiple(path, path_outcome, &slopes);
        }
        // σ²(·, x′) falls by σ²(·, x) σ²(x, x′) / s², which is the product of two slopes.
        for other in &mut self.candidates {
            subtract_multiple(&mut other.covariances, slopes[other.profile], &slopes);
        }
        // The next run's noise must be independent of this one's, so each path takes over its neighbour's draw.
        self.noise_draws.rotate_left(1);
    }
}

/// The medians of `count` equally likely strata of the standard normal distribution, in random order.
fn stratified_normals(count: usize, stream: &mut Stream) -> Vec<f64> {
    let median = |stratum: usize| normal::quantile((stratum as f64 + 0.5) / count as f64);
    stream.permutation(count).into_iter().map(median).collect()
}

fn subtract_multiple(values: &mut [f64], weight: f64, slopes: &[f64]) {
    for (value, slope) in values.iter_mut().zip(slopes) {
        *value -= weight * slope;
    }
}
