//! A finite game whose costs are estimates, and how sure each of its equilibria is.

use crate::game::{MixedEquilibria, Strategies, Table};
use crate::gp::Model;
use crate::math::cholesky::Cholesky;
use crate::math::{Points, Stream, dot};
use crate::problem::{Evaluation, Problem};
use nalgebra::DMatrix;
use std::collections::BTreeMap;

/// How many games are drawn for the probabilities.
const DRAWS: usize = 400;
/// Only this many equilibria get a probability, and only in a game of at most this many profiles.
const MAX_EQUILIBRIA: usize = 50;
const MAX_PROFILES: usize = 400;

/// With fewer sites than this, a model cannot tell how smooth the payoffs are.
pub(crate) const FEW_SITES: usize = 12;

/// For each player, a random error in its cost at every profile.
pub(crate) type Errors<'a> = Box<dyn Fn(&mut Stream) -> Vec<Vec<f64>> + 'a>;

/// For each equilibrium of the estimated game, the share of the games drawn about it that have an equilibrium in which
/// the players use the same strategies. It is `None` past the limits. `errors` is called only if it is needed.
pub(crate) fn probabilities<'a>(
    estimate: &Table,
    equilibria: &MixedEquilibria,
    errors: &dyn Fn() -> Option<Errors<'a>>,
    seed: u32,
) -> Vec<Option<f64>> {
    let shape = estimate.shape();
    let mut shares = vec![None; equilibria.list.len()];
    let Some(errors) = (shape.profiles() <= MAX_PROFILES).then(errors).flatten() else { return shares };
    let mut counts = vec![0; shares.len().min(MAX_EQUILIBRIA)];
    let mut stream = Stream::new(seed, "drawn games");
    for _ in 0..DRAWS {
        let mut costs = errors(&mut stream);
        for (player, costs) in costs.iter_mut().enumerate() {
            costs.iter_mut().zip(estimate.costs(player)).for_each(|(cost, mean)| *cost += mean);
        }
        let drawn = Table::separate(shape.clone(), costs);
        for (count, equilibrium) in counts.iter_mut().zip(&equilibria.list) {
            *count += u32::from(drawn.has_equilibrium_like(&equilibrium.strategies));
        }
    }
    shares.iter_mut().zip(counts).for_each(|(share, count)| *share = Some(f64::from(count) / DRAWS as f64));
    shares
}

/// Errors from the posteriors of these models, each with a factor on its standard deviations. The `exact` profiles have none.
pub(crate) fn posterior_errors<'a>(
    models: &[(&'a Model, f64)],
    strategies: &Strategies,
    exact: &ExactOutputs,
) -> Option<Errors<'a>> {
    let points = strategies.points(0..strategies.shape().profiles());
    let is_exact: Vec<bool> = (0..points.len()).map(|profile| exact.contains_key(&profile)).collect();
    let mut players = Vec::new();
    for &(model, factor) in models {
        let (mean, mut covariance) = model.posterior().joint(&points);
        allow_for_roughness(model, &points, &mut covariance);
        players.push((
            model,
            factor,
            mean,
            Cholesky::of_covariance_above(&covariance, model.posterior().resolution())?,
        ));
    }
    Some(Box::new(move |stream| {
        let mut errors = Vec::new();
        for (model, factor, mean, root) in &players {
            let latent = root.correlate(&stream.normals(mean.len()));
            let error = |profile: usize| {
                if is_exact[profile] { 0.0 } else { factor * latent[profile] * model.slope(mean[profile]) }
            };
            errors.push((0..mean.len()).map(error).collect());
        }
        errors
    }))
}

/// Adds to the variance of each point that has not been run, if the sites are few. A finite game's payoffs need not be
/// smooth, and a few sites cannot show that they are.
pub(crate) fn allow_for_roughness(model: &Model, points: &Points, covariance: &mut DMatrix<f64>) {
    let sites = model.posterior().sites();
    let variance = (1.0 - sites.len() as f64 / FEW_SITES as f64).max(0.0);
    for (index, point) in points.rows().enumerate().filter(|_| variance > 0.0) {
        covariance[(index, index)] += if sites.squared_gap(point) > 1e-14 { 2.0 * variance } else { 0.0 };
    }
}

/// The outputs of each profile that has been run without noise. A model would round them, and so break their ties.
pub(crate) type ExactOutputs = BTreeMap<usize, Vec<f64>>;

/// `noise_variance` is the one that the models hold. A profile whose runs differ is left out.
pub(crate) fn exact_outputs(
    problem: &Problem,
    strategies: &Strategies,
    runs: &[Evaluation],
    noise_variance: Option<f64>,
) -> ExactOutputs {
    let mut exact = ExactOutputs::new();
    let mut doubtful = Vec::new();
    for run in runs.iter().filter(|run| noise_variance == Some(0.0) && !run.failed()) {
        let Some(profile) = problem.space().find_profile(strategies, &run.x) else { continue };
        if exact.insert(profile, run.y.clone()).is_some_and(|other| other != run.y)
            || run.variance.iter().any(|&variance| variance > 0.0)
        {
            doubtful.push(profile);
        }
    }
    for profile in doubtful {
        exact.remove(&profile);
    }
    exact
}

/// One output's mean at each profile of a table, with no model between the profiles.
pub(crate) struct SampleMeans {
    pub costs: Vec<f64>,
    /// Each mean's standard error, and the degrees of freedom of that. It is empty if the runs do not show their noise.
    errors: Vec<(f64, usize)>,
}

impl SampleMeans {
    /// The variance pooled over all the profiles counts as this many more runs of each, since a few runs can agree by luck.
    const POOLED_WEIGHT: usize = 2;
    /// From this many degrees of freedom on, Student's distribution is as good as normal.
    const MANY: usize = 30;

    /// Every profile needs a run that succeeded. A cost is `sign` times an output.
    pub fn new(by_profile: &[Vec<&Evaluation>], output: usize, sign: f64) -> Self {
        let mut costs = Vec::new();
        let mut squares = Vec::new();
        for runs in by_profile {
            let first = runs[0].y[output];
            let mean = first + runs.iter().map(|run| run.y[output] - first).sum::<f64>() / runs.len() as f64;
            squares.push(runs.iter().map(|run| (run.y[output] - mean) * (run.y[output] - mean)).sum::<f64>());
            costs.push(sign * mean);
        }
        let freedom: usize = by_profile.iter().map(|runs| runs.len() - 1).sum();
        let pooled = squares.iter().sum::<f64>() / freedom.max(1) as f64;
        let error = |(runs, squares): (&Vec<&Evaluation>, f64)| {
            let count = runs.len() as f64;
            if let Some(total) = runs.iter().map(|run| run.variance.get(output)).sum::<Option<f64>>() {
                return Some((total.sqrt() / count, Self::MANY));
            }
            let variance =
                (squares + Self::POOLED_WEIGHT as f64 * pooled) / (count - 1.0 + Self::POOLED_WEIGHT as f64);
            (freedom > 0).then(|| {
                (
                    (variance / count).sqrt(),
                    (runs.len() + Self::POOLED_WEIGHT + 1).min(freedom).min(Self::MANY),
                )
            })
        };
        Self {
            costs,
            errors: by_profile.iter().zip(squares).map(error).collect::<Option<_>>().unwrap_or_default(),
        }
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// An error for each mean, from Student's distribution.
    pub fn draw_errors(&self, stream: &mut Stream) -> Vec<f64> {
        let draw = |&(error, freedom): &(f64, usize)| {
            let normals = stream.normals(freedom);
            error * stream.normal() / (dot(&normals, &normals) / freedom as f64).sqrt()
        };
        self.errors.iter().map(draw).collect()
    }
}
