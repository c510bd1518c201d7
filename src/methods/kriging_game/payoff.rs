//! One player's metamodel. Points are in the unit box, and costs are in the user's units.

use super::{Settings, Test};
use crate::Result;
use crate::game::Strategies;
use crate::gp::{self, Fit, Lines, Model, Observations, Prediction, Trend};
use crate::math::{Bounds, Points};

/// The model of one player's payoff.
#[derive(Clone, Debug)]
pub struct Payoff {
    /// For the paper's test, a model of what its trend leaves over.
    pub model: Model,
    trend: Option<Model>,
    /// A cost is this times an output.
    pub sign: f64,
    /// What the bootstrap found that the variance should be multiplied by.
    pub variance_factor: f64,
}

impl Payoff {
    pub(super) fn fit(settings: &Settings, bounds: &Bounds, data: &Observations, sign: f64) -> Result<Self> {
        if settings.test == Test::Posterior {
            return Ok(Self {
                model: Model::fit(&settings.model, bounds, data, None)?,
                trend: None,
                sign,
                variance_factor: 1.0,
            });
        }
        let trend = least_squares(settings.model.trend, bounds, data)?;
        let at_sites = trend.predict(data.sites()).mean;
        let rest = gp::Settings { trend: Trend::Zero, ..settings.model.clone() };
        let model = Model::fit(&rest, bounds, &data.map(|site, y| y - at_sites[site]), None)?;
        Ok(Self { model, trend: Some(trend), sign, variance_factor: 1.0 })
    }

    fn parts(&self) -> impl Iterator<Item = &Model> {
        self.trend.iter().chain([&self.model])
    }

    /// The mean cost of every profile.
    pub(super) fn costs(&self, strategies: &Strategies) -> Vec<f64> {
        let blocks: Vec<_> = strategies.sets().iter().map(|set| (set.axes.as_slice(), &set.points)).collect();
        let mut costs = vec![0.0; strategies.shape().profiles()];
        for part in self.parts() {
            costs
                .iter_mut()
                .zip(part.posterior().mean_on_product(&blocks))
                .for_each(|(cost, mean)| *cost += self.sign * part.output(mean));
        }
        costs
    }

    /// The mean output, and its mean square error, at points in the user's units.
    pub fn predict(&self, points: &Points) -> Prediction {
        let mut prediction = self.model.predict(points);
        prediction.variance.iter_mut().for_each(|variance| *variance *= self.variance_factor);
        if let Some(trend) = &self.trend {
            prediction
                .mean
                .iter_mut()
                .zip(trend.predict(points).mean)
                .for_each(|(mean, trend)| *mean += trend);
        }
        prediction
    }

    /// The standard error of each point's difference from point `best`, on one of the model's `lines`.
    pub(super) fn errors(&self, lines: &Lines, line: &Points, best: usize) -> Vec<f64> {
        let (posterior, bounds) = (self.model.posterior(), self.model.bounds());
        let (variances, mut covariances) = lines.moments(line, best);
        if self.trend.is_some() {
            // Eq. 11 puts the prior correlation where the posterior covariance belongs.
            let placed = Points::from_rows(line.dimension(), line.rows().map(|row| bounds.from_unit(row)));
            let prior = self.model.prior_covariance(placed.row(best), &placed);
            (0..line.len()).for_each(|at| {
                covariances[at] = prior[at] / prior[best] * (variances[at] * variances[best]).sqrt()
            });
        }
        let variance =
            |at: usize| (variances[best] + variances[at] - 2.0 * covariances[at]).max(posterior.resolution());
        (0..line.len())
            .map(|at| (self.variance_factor * variance(at)).sqrt() * self.model.output_scale())
            .collect()
    }
}

/// The trend through the sites' means: a model with equal noise everywhere and next to no signal.
fn least_squares(trend: Trend, bounds: &Bounds, data: &Observations) -> Result<Model> {
    let mut means = Observations::new(bounds.dimension());
    data.sites().rows().enumerate().for_each(|(site, x)| means.add(x, data.mean(site)));
    let settings = gp::Settings {
        trend,
        fit: Fit::Fixed,
        signal_variance: Some(1e-14),
        noise_variance: Some(1.0),
        ..Default::default()
    };
    Model::fit(&settings, bounds, &means, None)
}
