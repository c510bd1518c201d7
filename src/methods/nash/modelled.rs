//! The game as the players' models see it, over every allowed value of the variables. Points are in the unit box.

use super::deviations::Deviations;
use crate::Result;
use crate::gp::{self, Estimate, Model, Observations, Options, Switch};
use crate::math::progress;
use crate::math::{Points, Stream, extent};
use crate::methods::continuous_game::{Candidate, ContinuousGame};
use crate::problem::{Evaluation, InfeasibleRegion, Problem, observations};

/// With fewer runs than this, the data do not choose the scale of the outputs. A best reply is the same on every scale, so
/// an early choice would gain little, and a wrong one misleads the search.
const RUNS_FOR_TRANSFORM: usize = 15;
/// How many games are drawn from the posterior for the gains at a point that no search has assessed.
const DRAWS: usize = 1024;

/// How the players' models are fitted.
#[derive(Clone, Copy)]
pub(super) struct Fitting<'a> {
    pub problem: &'a Problem,
    pub model: &'a gp::Settings,
    pub options: Options,
    /// Whether each site's noise is to be estimated from its own repeats.
    pub site_noise: bool,
}

impl Fitting<'_> {
    /// A model for each player. `previous` has their fits to some of these runs, if there are any.
    pub fn fit(self, runs: &[Evaluation], previous: &[Estimate]) -> Result<Vec<Model>> {
        // Each site's own variance already allows for wild runs and uneven noise.
        let options = if self.estimates_site_noise() { self.options.without_auto() } else { self.options };
        let fit = |player: usize| {
            let data = self.observations(runs, player);
            // Runs crowd round an equilibrium, and if its output is near 0 they would pass for a need to stretch the scale there.
            let spans_zero =
                extent(data.all().map(|(_, y)| y)).is_some_and(|(least, most)| least < 0.0 && most > 0.0);
            let is_closed =
                options.transform == Switch::Auto && (runs.len() < RUNS_FOR_TRANSFORM || spans_zero);
            let options = if is_closed { Options { transform: Switch::Off, ..options } } else { options };
            // A fit under a transformation is no start for one without.
            let previous = previous.get(player).filter(|fit| !is_closed || !fit.is_transformed());
            Model::fit_with(self.model, options, self.problem.bounds(), &data, previous)
        };
        progress::over("Fitting the models", 0..self.problem.outputs.len()).map(fit).collect()
    }

    /// The models that gave these fits to the same runs.
    pub fn rebuild(self, runs: &[Evaluation], fits: &[Estimate]) -> Result<Vec<Model>> {
        let rebuild = |(player, fit): (usize, &Estimate)| {
            Model::rebuild(self.model, self.problem.bounds(), &self.observations(runs, player), fit)
        };
        fits.iter().enumerate().map(rebuild).collect()
    }

    fn observations(self, runs: &[Evaluation], player: usize) -> Observations {
        let mut data = observations(self.problem.dimension(), runs, player);
        if self.estimates_site_noise() {
            data.estimate_site_variances(true);
        }
        data
    }

    fn estimates_site_noise(self) -> bool {
        self.site_noise && self.model.noise_variance.is_none() && self.options.by_input != Switch::On
    }
}

/// The posterior of a game.
pub(crate) struct ModelledGame<'a> {
    /// The game of the posterior means, with costs in the user's units.
    pub means: ContinuousGame<'a>,
    pub(super) models: &'a [Model],
    /// A cost is this times an output.
    pub(super) sign: f64,
    /// What every posterior standard deviation is multiplied by.
    pub(super) caution: f64,
}

/// What the posterior says about the players' gains from deviating from one point.
#[derive(Clone, Debug, PartialEq)]
pub struct Gains {
    /// Each player's expected gain from its best deviation, in the user's units.
    pub expected: Vec<f64>,
    /// With probability 95%, no player can gain more than this.
    pub bound: f64,
    /// The same, with each gain in standard deviations of the player's outputs.
    pub scaled_bound: f64,
    /// The probability that no player can gain more than the tolerance.
    pub probability: f64,
}

impl<'a> ModelledGame<'a> {
    pub fn new(
        problem: &'a Problem,
        models: &'a [Model],
        failures: &'a InfeasibleRegion,
        caution: f64,
    ) -> Result<Self> {
        let sign = problem.goal.sign();
        let costs = move |player: usize, points: &Points| {
            let model = &models[player];
            model.posterior().mean(points).into_iter().map(|mean| sign * model.output(mean)).collect()
        };
        let scales = models.iter().map(|model| model.slope(0.0)).collect();
        let means = ContinuousGame::new(problem.space(), &problem.players()?, Box::new(costs), scales);
        Ok(Self { means: means.avoiding(failures), models, sign, caution })
    }

    /// The posterior mean of each player's output at a point, in the user's units.
    pub fn outputs(&self, point: &[f64]) -> Vec<f64> {
        self.models
            .iter()
            .map(|model| model.output(model.posterior().mean(&Points::single(point))[0]))
            .collect()
    }

    /// How far the posterior means may be out: the greatest root mean square, over the players, of twice the posterior
    /// standard deviation across the box. It is in standard deviations of the outputs.
    pub fn error_of_means(&self) -> f64 {
        let coarse = self.means.coarse_game();
        let of_player = |model: &Model| {
            let variances = model.posterior().predict(&coarse.points).variance;
            let feasible = variances.iter().zip(&coarse.is_feasible).filter(|(_, is_feasible)| **is_feasible);
            let (sum, count) =
                feasible.fold((0.0, 0.0), |(sum, count), (variance, _)| (sum + variance, count + 1.0));
            2.0 * self.caution * (sum / f64::max(count, 1.0)).sqrt()
        };
        self.models.iter().map(of_player).fold(0.0, f64::max)
    }

    /// Each player's deviations from a candidate.
    pub(super) fn deviations(&self, candidate: &Candidate, stream: &mut Stream) -> Vec<Deviations> {
        (0..self.models.len()).map(|player| Deviations::new(self, player, candidate, stream)).collect()
    }

    /// [`Self::gains`] at any feasible point.
    pub fn gains_at(&self, point: &[f64], tolerance: f64, seed: u32) -> Gains {
        let mut stream = Stream::new(seed, "gains");
        let deviations = self.deviations(&self.means.candidate(point.to_vec(), false), &mut stream);
        self.gains(&deviations, tolerance, DRAWS, &stream)
    }

    /// Draws games from the posterior, and finds each player's best deviation in each. `tolerance` is in standard deviations
    /// of a player's outputs.
    pub(super) fn gains(
        &self,
        deviations: &[Deviations],
        tolerance: f64,
        draws: usize,
        stream: &Stream,
    ) -> Gains {
        let mut gains = Gains { expected: Vec::new(), bound: 0.0, scaled_bound: 0.0, probability: 1.0 };
        let mut greatest = vec![0.0_f64; draws];
        let mut greatest_scaled = greatest.clone();
        for (player, (own, model)) in deviations.iter().zip(self.models).enumerate() {
            let drawn = own.draw_gains(draws, &mut stream.at(player));
            let output = |cost: f64| self.sign * model.output(self.sign * cost);
            let mut total = 0.0;
            for (draw, &gain) in drawn.iter().enumerate() {
                let in_units = output(own.cost()) - output(own.cost() - gain);
                total += in_units;
                greatest[draw] = greatest[draw].max(in_units);
                greatest_scaled[draw] = greatest_scaled[draw].max(gain);
            }
            gains.bound = gains.bound.max(output(own.cost()) - output(own.cost() - own.unresolved_gain()));
            gains.expected.push(total / draws as f64);
            gains.probability *=
                drawn.iter().filter(|&&gain| gain <= tolerance).count() as f64 / draws as f64;
        }
        let [bound, scaled_bound] = [greatest, greatest_scaled].map(|mut values| {
            values.sort_by(f64::total_cmp);
            values[draws * 95 / 100]
        });
        gains.bound = gains.bound.max(bound);
        gains.scaled_bound = gains.scaled_bound.max(scaled_bound);
        gains
    }
}
