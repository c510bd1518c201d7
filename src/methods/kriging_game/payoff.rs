//! One player's stochastic kriging model (eq. 4): a trend, a Gaussian random field, and noise.

use super::settings::{Settings, Test};
use crate::Result;
use crate::game::Strategies;
use crate::gp::{self, Fit, Model, Observations, Options, Prediction, Trend, Warp};
use crate::math::Points;
use crate::problem::SearchSpace;

/// The model of one player's payoff.
#[derive(Clone, Debug)]
pub struct Payoff {
    /// The Gaussian process. For the paper's test, it models the residuals of a least-squares trend.
    pub model: Model,
    /// That trend. For the posterior test, `model` has its own.
    trend: Option<Model>,
    /// The player's cost is this times its output: 1 if it minimises, and −1 if it maximises.
    pub sign: f64,
    /// The bootstrap's correction, by which every variance is multiplied. It is 1 without a bootstrap.
    pub variance_factor: f64,
}

impl Payoff {
    pub(super) fn fit(
        settings: &Settings,
        options: Options,
        space: &SearchSpace,
        data: &Observations,
        sign: f64,
    ) -> Result<Self> {
        if settings.test == Test::Posterior {
            let model = Model::fit_with(&settings.model, options, space.bounds(), data, None)?;
            return Ok(Self { model, trend: None, sign, variance_factor: 1.0 });
        }
        // The paper estimates β by least squares first, and then σ and θ with β taken as known.
        let trend = least_squares(settings.model.trend, space, data)?;
        let at_sites = trend.predict(data.sites()).mean;
        let residuals = data.map(|site, y| y - at_sites[site]);
        let without_trend = gp::Settings { trend: Trend::Zero, ..settings.model.clone() };
        let model =
            Model::fit_with(&without_trend, options.without_auto(), space.bounds(), &residuals, None)?;
        Ok(Self { model, trend: Some(trend), sign, variance_factor: 1.0 })
    }

    /// The estimated cost of every profile: eq. 5, times the sign.
    pub(super) fn costs(&self, strategies: &Strategies) -> Vec<f64> {
        let sets: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let mut costs = vec![0.0; strategies.shape().profiles()];
        for term in self.trend.iter().chain([&self.model]) {
            let means = term.posterior().mean_on_product(&sets);
            for (cost, mean) in costs.iter_mut().zip(means) {
                *cost += self.sign * term.output(mean);
            }
        }
        costs
    }

    /// The estimated cost at points of the unit box.
    pub(super) fn costs_at(&self, points: &Points) -> Vec<f64> {
        let mut costs = vec![0.0; points.len()];
        for term in self.trend.iter().chain([&self.model]) {
            costs
                .iter_mut()
                .zip(term.posterior().mean(points))
                .for_each(|(cost, mean)| *cost += self.sign * term.output(mean));
        }
        costs
    }

    /// About the standard deviation of the outputs.
    pub(super) fn scale(&self) -> f64 {
        self.trend.as_ref().unwrap_or(&self.model).slope(0.0)
    }

    /// For each profile: the units of cost in one standardised unit of the model, between the profile and the best
    /// response to it. They are all the same unless the outputs are transformed.
    pub(super) fn scales(&self, strategies: &Strategies, player: usize, gaps: &[f64]) -> Vec<f64> {
        if self.model.features().warp == Warp::None {
            return vec![self.model.output_scale(); gaps.len()];
        }
        let sets: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let means = self.model.posterior().mean_on_product(&sets);
        let costs: Vec<f64> = means.iter().map(|mean| self.sign * mean).collect();
        let latent_gaps = crate::game::gains(strategies.shape(), player, &costs);
        let scale = |profile: usize| match latent_gaps[profile] > 1e-6 {
            true => gaps[profile] / latent_gaps[profile],
            false => self.model.slope(means[profile]),
        };
        (0..gaps.len()).map(|profile| scale(profile).max(1e-150)).collect()
    }

    /// The estimated output (eq. 5) and its mean square error (eq. 6), at points in the user's units.
    pub fn predict(&self, points: &Points) -> Prediction {
        let mut prediction = self.model.predict(points);
        for variance in &mut prediction.variance {
            *variance *= self.variance_factor;
        }
        if let Some(trend) = &self.trend {
            for (mean, trend) in prediction.mean.iter_mut().zip(trend.predict(points).mean) {
                *mean += trend;
            }
        }
        prediction
    }
}

/// The least-squares trend through the sites' means. It is a Gaussian process with equal noise everywhere and next
/// to no signal.
fn least_squares(trend: Trend, space: &SearchSpace, data: &Observations) -> Result<Model> {
    let mut means = Observations::new(space.dimension());
    for (site, x) in data.sites().rows().enumerate() {
        means.add(x, data.mean(site));
    }
    let settings = gp::Settings {
        trend,
        fit: Fit::Fixed,
        signal_variance: Some(1e-14),
        noise_variance: Some(1.0),
        ..Default::default()
    };
    Model::fit(&settings, space.bounds(), &means, None)
}
