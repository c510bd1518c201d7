//! The loop of the paper's Algorithm 1: fit a model for each player, choose profiles, run them, and again.

use super::plan::Planner;
use super::{Cloud, Criterion, Equilibrium, Plan, Settings, Surrogate, Verdict};
use crate::game::Strategies;
use crate::gp::{Estimate, Model, Observations};
use crate::math::Stream;
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem, observations};
use crate::{Error, Result};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub struct Round {
    /// How many evaluations there were by then.
    pub evaluations: usize,
    /// `None` until a run has succeeded.
    pub estimate: Option<Equilibrium>,
    /// What it believed after this round.
    pub verdict: Rc<Verdict>,
    /// What had to be added to a covariance's diagonal.
    pub jitter: f64,
    fits: Vec<Estimate>,
    /// How many profiles were still worth running.
    open: usize,
    plan: Option<Rc<Plan>>,
    cloud: Option<Cloud>,
}

/// A search, driven by [`Sequential::ask`] and [`Sequential::tell`].
pub struct Search {
    problem: Problem,
    settings: Settings,
    strategies: Rc<Strategies>,
    evaluations: Vec<Evaluation>,
    rounds: Vec<Round>,
    /// That of one round. Others are rebuilt on demand, because each holds a mean for every profile.
    surrogate: RefCell<Option<(usize, Rc<Surrogate>)>>,
}

impl Search {
    /// Before any run has been made.
    pub fn new(problem: Problem, mut settings: Settings) -> Result<Self> {
        let Settings { repeats, points, paths, outcomes, simulated, samples, .. } = settings;
        let counts = [
            ("repeats", repeats),
            ("points", points),
            ("paths", paths),
            ("outcomes", outcomes),
            ("simulated", simulated),
            ("samples", samples / 4),
        ];
        if let Some((field, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(Error::bad_spec(field, "it is too small"));
        }
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        let strategies = Rc::new(problem.strategies(settings.design, settings.seed)?);
        Ok(Self {
            problem,
            settings,
            strategies,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            surrogate: RefCell::default(),
        })
    }

    /// The profile that is likeliest to be an equilibrium. `None` if the game seems to have none.
    pub fn estimate(&self) -> Option<&Equilibrium> {
        self.rounds.last()?.estimate.as_ref()
    }

    /// One for each batch that has been told.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The models as they were after a finished round.
    pub fn surrogate(&self, round: usize) -> Result<Rc<Surrogate>> {
        if let Some((_, surrogate)) = self.surrogate.borrow().as_ref().filter(|kept| kept.0 == round) {
            return Ok(surrogate.clone());
        }
        let Round { evaluations, fits, .. } = &self.rounds[round];
        let rebuild = |(player, fit)| {
            Model::rebuild(&self.settings.model, self.problem.bounds(), &self.data(*evaluations, player), fit)
        };
        Ok(self.keep(round, fits.iter().enumerate().map(rebuild).collect::<Result<_>>()?))
    }

    fn keep(&self, round: usize, models: Vec<Model>) -> Rc<Surrogate> {
        // The old one goes first, so that two are never in memory together.
        self.surrogate.take();
        let mut surrogate = Surrogate::new(&self.strategies, models, self.problem.goal.sign());
        let count = self.rounds.get(round).map_or(self.evaluations.len(), |round| round.evaluations);
        surrogate.penalise(&self.problem.space().infeasible_region(&self.evaluations[..count]));
        let surrogate = Rc::new(surrogate);
        self.surrogate.replace(Some((round, surrogate.clone())));
        surrogate
    }

    /// The profiles that a finished round proposes, with the reasons.
    pub fn plan(&mut self, round: usize) -> Result<Rc<Plan>> {
        // In a large game each SUR step starts from the cloud of the one before.
        let is_chained = self.settings.criterion == Criterion::Sur
            && self.strategies.shape().profiles() > self.settings.simulated;
        for round in if is_chained { 0 } else { round }..=round {
            if self.rounds[round].plan.is_none() {
                let count = self.runs_after(&self.rounds[round]).div_ceil(self.settings.repeats);
                self.rounds[round].plan =
                    Some(Rc::new(self.with_planner(round, |planner| planner.plan(count))?));
            }
        }
        Ok(self.rounds[round].plan.clone().unwrap_or_default())
    }

    /// The simulated equilibria after a finished round.
    pub fn cloud(&mut self, round: usize) -> Result<Cloud> {
        if let Some(cloud) = self.plan(round)?.cloud.as_ref().or(self.rounds[round].cloud.as_ref()) {
            return Ok(cloud.clone());
        }
        let cloud = self.with_planner(round, |planner| planner.cloud())?;
        Ok(self.rounds[round].cloud.insert(cloud).clone())
    }

    fn with_planner<T>(&self, round: usize, work: impl FnOnce(&Planner) -> Result<T>) -> Result<T> {
        let last_plan = round.checked_sub(1).and_then(|last| self.rounds[last].plan.as_ref());
        work(&Planner {
            surrogate: &*self.surrogate(round)?,
            verdict: &self.rounds[round].verdict,
            settings: &self.settings,
            spent: self.spent(self.rounds[round].evaluations),
            last_cloud: last_plan.and_then(|plan| plan.cloud.as_ref()),
            stream: Stream::new(self.settings.seed, "plan").at(round),
        })
    }

    fn data(&self, count: usize, player: usize) -> Observations {
        let mut data = observations(self.problem.dimension(), &self.evaluations[..count], player);
        if self.settings.site_noise && self.settings.model.noise_variance.is_none() {
            data.estimate_site_variances(true);
        }
        data
    }

    /// The profiles at which every run failed; without noise, all that were run.
    fn spent(&self, count: usize) -> BTreeSet<usize> {
        let profiles = |failed: bool| -> BTreeSet<usize> {
            let runs = self.evaluations[..count].iter().filter(|run| run.failed() == failed);
            runs.filter_map(|run| self.problem.space().find_profile(&self.strategies, &run.x)).collect()
        };
        let is_exact = self.problem.is_noise_free(&self.settings.model);
        if is_exact { &profiles(true) | &profiles(false) } else { &profiles(true) - &profiles(false) }
    }

    fn runs_after(&self, round: &Round) -> usize {
        (self.settings.points.min(round.open) * self.settings.repeats)
            .min(self.settings.budget.saturating_sub(round.evaluations))
    }

    fn advance(&mut self) -> Result<()> {
        let (round, count) = (self.rounds.len(), self.evaluations.len());
        let fit = |player: usize| {
            let previous = self.rounds.last().map(|last| &last.fits[player]);
            Model::fit(&self.settings.model, self.problem.bounds(), &self.data(count, player), previous)
        };
        let surrogate = self.keep(round, (0..self.problem.outputs.len()).map(fit).collect::<Result<_>>()?);
        // The same draws in every round, so that the estimate moves with the data and not with them.
        let verdict = Verdict::new(
            &surrogate,
            self.problem.bounds(),
            &self.settings,
            &Stream::new(self.settings.seed, "odds"),
        );
        self.rounds.push(Round {
            evaluations: count,
            estimate: verdict
                .equilibria
                .first()
                .filter(|_| self.evaluations.iter().any(|run| !run.failed()))
                .cloned(),
            verdict: Rc::new(verdict),
            jitter: surrogate.models.iter().map(Model::jitter).fold(0.0, f64::max),
            fits: surrogate.models.iter().map(|model| model.estimate().clone()).collect(),
            open: self.strategies.shape().profiles() - self.spent(count).len(),
            plan: None,
            cloud: None,
        });
        if self.settings.stop_early.is_some() && self.settings.criterion == Criterion::Sur {
            self.plan(round)?;
        }
        Ok(())
    }

    /// The paper's two stopping rules, and their counterpart for a game with no equilibrium.
    fn has_converged(&self, round: &Round, tolerance: f64) -> bool {
        let least_radius =
            round.plan.iter().flat_map(|plan| &plan.radii).map(|(_, radius)| *radius).reduce(f64::min);
        match (&round.estimate, self.settings.criterion) {
            (None, _) => {
                round.verdict.equilibria.is_empty() && round.verdict.total_probability() <= tolerance
            }
            (Some(estimate), Criterion::Probability) => estimate.probability >= 1.0 - tolerance,
            (Some(_), Criterion::Sur) => least_radius.is_some_and(|radius| radius <= tolerance),
        }
    }
}

impl Sequential for Search {
    fn wanted(&self) -> usize {
        let start = self.settings.initial.min(self.strategies.shape().profiles()) * self.settings.repeats;
        match self.rounds.last() {
            None => start.min(self.settings.budget),
            Some(round) if self.stop().is_none() => self.runs_after(round),
            Some(_) => 0,
        }
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let (wanted, repeats) = (self.wanted(), self.settings.repeats);
        let profiles = match self.rounds.len().checked_sub(1) {
            Some(round) if wanted > 0 => self.plan(round)?.batch.clone(),
            _ => self
                .strategies
                .spread(wanted.div_ceil(repeats), &mut Stream::new(self.settings.seed, "start")),
        };
        let rows =
            profiles.iter().map(|&profile| self.problem.space().profile_inputs(&self.strategies, profile));
        Ok(rows.flat_map(|row| std::iter::repeat_n(row, repeats)).take(wanted).collect())
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let (evaluations, rounds) = (self.evaluations.len(), self.rounds.len());
        self.evaluations.extend(results);
        self.advance().inspect_err(|_| {
            self.evaluations.truncate(evaluations);
            self.rounds.truncate(rounds);
            self.surrogate.take();
        })
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        let round = self.rounds.last()?;
        if round.evaluations >= self.settings.budget {
            return Some(Stop::Budget);
        }
        let has_converged =
            self.settings.stop_early.is_some_and(|tolerance| self.has_converged(round, tolerance));
        has_converged.then_some(Stop::Converged).or((round.open == 0).then_some(Stop::Exhausted))
    }
}
