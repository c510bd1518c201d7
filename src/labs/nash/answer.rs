//! What the lab works out from the models of one step, beyond the search's own estimate. Each part is made when it is
//! first needed.

use super::NashLab;
use crate::Result;
use crate::game::{MixedEquilibria, MixedEquilibrium, Strategies, StrategySet, Table};
use crate::labs::reporting::mixed::{Equilibria, MixedEquilibriumReport};
use crate::math::{Points, arg_min};
use crate::methods::finite_game::posterior_errors;
use crate::methods::nash::{
    ContinuousEquilibrium, ContinuousSettings, Gains, ModelledGame, REPORTED_PROBABILITY, Surrogate,
};
use std::cell::OnceCell;

#[derive(Default)]
pub(super) struct Answer {
    pub step: usize,
    gains: OnceCell<Option<Gains>>,
    off_grid: OnceCell<Option<Vec<f64>>>,
    mixed: OnceCell<Option<Mixed>>,
}

/// The equilibria of the posterior means, pure and mixed.
pub(super) struct Mixed {
    /// The strategies that their probabilities refer to. In a continuous game, they are those that some equilibrium uses.
    pub strategies: Strategies,
    pub equilibria: Equilibria,
}

impl Answer {
    pub fn at(step: usize) -> Self {
        Self { step, ..Self::default() }
    }

    /// What the players could gain from the estimate, by any allowed values of their variables.
    pub fn gains(&self, lab: &NashLab) -> Result<Option<&Gains>> {
        once(&self.gains, || {
            if let Some(round) = lab.continuous_round() {
                return Ok(round.equilibria.first().map(|estimate| estimate.gains.clone()));
            }
            let Some((estimate, surrogate)) =
                lab.round()?.and_then(|round| round.estimate).zip(lab.surrogate()?)
            else {
                return Ok(None);
            };
            let point = lab.spec.source.problem.space().to_unit(&estimate.x);
            match exact_gains(lab, &surrogate, estimate.profile) {
                Some(gains) => Ok(Some(gains)),
                None => with_game(lab, |game| Some(game.gains_at(&point, 0.0, lab.spec.settings.seed))),
            }
        })
    }

    /// Whether a continuous estimate is still probable if the posterior standard deviations are this many times as large.
    pub fn holds_with_caution(&self, lab: &NashLab, caution: f64) -> Result<bool> {
        let (Some(settings), Some(x)) = (&lab.spec.continuous, lab.estimated_inputs()) else {
            return Ok(false);
        };
        let point = lab.spec.source.problem.space().to_unit(&x);
        let gains = with_cautious_game(lab, caution, |game| {
            Some(game.gains_at(&point, settings.gain_tolerance, settings.seed))
        })?;
        Ok(gains.is_some_and(|gains| gains.probability >= REPORTED_PROBABILITY))
    }

    /// For a search on a list of strategies: the equilibrium of the posterior means that is nearest to the estimate, when the
    /// players may choose any allowed values. It is in the user's units.
    pub fn off_grid(&self, lab: &NashLab) -> Result<Option<&Vec<f64>>> {
        once(&self.off_grid, || {
            let space = lab.spec.source.problem.space();
            if lab.round()?.is_none() || lab.is_finite() {
                return Ok(None);
            }
            let estimate = Vec::from_iter(lab.estimated_inputs().map(|x| space.to_unit(&x)));
            with_game(lab, |game| {
                let mut found = game.means.equilibria(&estimate);
                found.retain(|candidate| candidate.is_equilibrium());
                let distance = |point: &[f64]| {
                    estimate.first().map_or(0.0, |own| space.bounds().unit_squared_distance(own, point))
                };
                Some(space.from_unit(
                    &found[arg_min(found.iter().map(|candidate| distance(&candidate.point)))?].point,
                ))
            })
        })
    }

    /// `None` for the baseline, and until a run has succeeded.
    pub fn mixed(&self, lab: &NashLab) -> Result<Option<&Mixed>> {
        once(&self.mixed, || {
            if lab.cursor.runs().iter().all(|run| run.failed()) {
                return Ok(None);
            }
            match lab.surrogate()? {
                Some(surrogate) if !lab.spec.is_continuous() => Ok(Some(on_grid(lab, &surrogate))),
                _ => with_game(lab, |game| in_continuum(lab, game)),
            }
        })
    }
}

fn once<T>(cell: &OnceCell<Option<T>>, make: impl FnOnce() -> Result<Option<T>>) -> Result<Option<&T>> {
    if cell.get().is_none() {
        let _ = cell.set(make()?);
    }
    Ok(cell.get().and_then(Option::as_ref))
}

/// Calls `query` with the posterior of the present step. `None` if there are no models.
fn with_game<T>(lab: &NashLab, query: impl FnOnce(&ModelledGame) -> Option<T>) -> Result<Option<T>> {
    // Version 1 has no caution, for the sake of its released probabilities. A bound needs it all the same.
    with_cautious_game(lab, ContinuousSettings::USUAL_CAUTION, query)
}

/// The same, with at least this caution.
fn with_cautious_game<T>(
    lab: &NashLab,
    caution: f64,
    query: impl FnOnce(&ModelledGame) -> Option<T>,
) -> Result<Option<T>> {
    let Some(surrogate) = lab.surrogate()? else { return Ok(None) };
    let problem = &lab.spec.source.problem;
    let failures = problem.space().infeasible_region(&lab.cursor.runs());
    let caution = caution.max(lab.spec.caution);
    Ok(query(&ModelledGame::new(problem, &surrogate.models, &failures, caution)?))
}

/// The gains in a finite game, if a profile and every deviation from it have been run without noise.
fn exact_gains(lab: &NashLab, surrogate: &Surrogate, profile: usize) -> Option<Gains> {
    let here = surrogate.exact.get(&profile).filter(|_| lab.is_finite())?;
    let sign = lab.spec.source.problem.goal.sign();
    let mut gains = Gains { expected: Vec::new(), bound: 0.0, scaled_bound: 0.0, probability: 1.0 };
    for (player, model) in surrogate.models.iter().enumerate() {
        let mut gain = 0.0_f64;
        for other in surrogate.shape().line(profile, player).filter(|&other| surrogate.is_feasible(other)) {
            gain = gain.max(sign * (here[player] - surrogate.exact.get(&other)?[player]));
        }
        gains.expected.push(gain);
        gains.bound = gains.bound.max(gain);
        gains.scaled_bound = gains.scaled_bound.max(gain / model.slope(0.0));
    }
    Some(Gains { probability: f64::from(gains.bound == 0.0), ..gains })
}

fn on_grid(lab: &NashLab, surrogate: &Surrogate) -> Mixed {
    let problem = &lab.spec.source.problem;
    let sign = problem.goal.sign();
    let shape = surrogate.shape();
    let mut costs: Vec<Vec<f64>> =
        (0..shape.players()).map(|player| lab.signed(&surrogate.mean_outputs(player))).collect();
    for (&profile, outputs) in &surrogate.exact {
        costs.iter_mut().zip(outputs).for_each(|(costs, output)| costs[profile] = sign * output);
    }
    let table = Table::separate(shape.clone(), costs);
    let found = table.mixed_equilibria_among(&|profile| surrogate.is_feasible(profile));
    let models: Vec<_> = surrogate.models.iter().map(|model| (model, lab.spec.caution)).collect();
    let is_constrained = !problem.space().constraints().is_empty();
    let errors =
        || posterior_errors(&models, &surrogate.strategies, &surrogate.exact).filter(|_| !is_constrained);
    let mut equilibria = match surrogate.exact.len() == shape.profiles() {
        true => Equilibria::exact(found, sign),
        false => Equilibria::estimated(&table, found, sign, &errors, lab.spec.settings.seed),
    };
    // A pure equilibrium keeps the probability that the rest of the report gives it.
    let odds = lab.round().ok().flatten().map(|round| round.verdict);
    for one in &mut equilibria.list {
        let entry = one.pure_profile().zip(odds.as_ref()).and_then(|(pure, verdict)| {
            let profile = shape.profile(pure);
            let reported = verdict
                .equilibria
                .iter()
                .find(|known| known.profile == profile)
                .map(|known| known.probability);
            reported.or(verdict
                .odds
                .iter()
                .find(|entry| entry.profile == profile)
                .map(|entry| entry.probability))
        });
        one.probability = entry.or(one.probability);
    }
    Mixed { strategies: Strategies::clone(&surrogate.strategies), equilibria }
}

/// The pure equilibria of the posterior means, or else one that is mixed.
fn in_continuum(lab: &NashLab, game: &ModelledGame) -> Option<Mixed> {
    let problem = &lab.spec.source.problem;
    let sign = problem.goal.sign();
    let mut pure = lab.continuous_round()?.equilibria;
    pure.retain(|one| one.solves_means);
    if pure.is_empty() {
        // Players who choose at random and alone cannot keep to a shared constraint.
        let start = problem.space().to_unit(&problem.space().centre());
        let mixture = (!problem.has_shared_constraint()).then(|| game.means.mixed_equilibrium(&start))??;
        let list = vec![MixedEquilibriumReport::of(mixture.equilibrium, sign, None)];
        return Some(Mixed {
            strategies: mixture.strategies,
            equilibria: Equilibria { list, is_complete: false },
        });
    }
    let points: Vec<Vec<f64>> = pure.iter().map(|one| problem.space().to_unit(&one.x)).collect();
    let own_parts = |set: &StrategySet| {
        let rows = points.iter().map(|point| set.axes.iter().map(|&axis| point[axis]).collect::<Vec<f64>>());
        StrategySet { axes: set.axes.clone(), points: Points::from_rows(set.axes.len(), rows) }
    };
    let as_mixed = |(index, one): (usize, &ContinuousEquilibrium)| MixedEquilibrium {
        strategies: vec![(0..pure.len()).map(|other| f64::from(other == index)).collect(); one.costs.len()],
        costs: lab.signed(&one.costs),
        gap: one.gap,
    };
    let found = MixedEquilibria { list: pure.iter().enumerate().map(as_mixed).collect(), is_complete: false };
    let mut equilibria = Equilibria::exact(found, sign);
    equilibria
        .list
        .iter_mut()
        .zip(&pure)
        .for_each(|(listed, one)| listed.probability = Some(one.gains.probability));
    Some(Mixed { strategies: Strategies::new(game.means.sets.iter().map(own_parts).collect())?, equilibria })
}
