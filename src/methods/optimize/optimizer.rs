//! The loop of the paper's Algorithm 1: fit, choose a batch, run it, and again.

use super::recommend::recommend;
use super::{Best, Criterion, Settings, batch};
use crate::gp::{Estimate, Hyperparameters, Model, Observations};
use crate::math::{Points, Stream, design, squared_distance};
use crate::methods::{Sequential, Stop, no_such_round};
use crate::problem::{Evaluation, Problem, observations};
use crate::{Error, Result};
use std::rc::Rc;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub struct Round {
    /// How many evaluations there were by then.
    pub evaluations: usize,
    /// `None` until a run has succeeded.
    pub best: Option<Best>,
    /// Those of this round's fit.
    pub hyperparameters: Hyperparameters,
    /// What had to be added to the covariance's diagonal.
    pub jitter: f64,
    /// The mean and standard deviation that it foresees at the first site which it proposes, once that is chosen.
    pub forecast: Option<(f64, f64)>,
    estimate: Estimate,
    /// The sites that it proposes, in the unit box, once they have been asked for.
    batch: Option<Points>,
}

/// A search, driven by [`Sequential::ask`] and [`Sequential::tell`], or by [`Self::run`].
pub struct Optimizer {
    problem: Problem,
    settings: Settings,
    evaluations: Vec<Evaluation>,
    rounds: Vec<Round>,
    /// The last round's. Earlier ones are rebuilt on demand, because each holds a large matrix.
    model: Option<Rc<Model>>,
}

impl Optimizer {
    /// Before any run has been made.
    pub fn new(problem: Problem, mut settings: Settings) -> Result<Self> {
        settings.check()?;
        if settings.output >= problem.outputs.len() {
            return Err(Error::bad_spec("output", "the problem has no such output"));
        }
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        Ok(Self { problem, settings, evaluations: Vec::new(), rounds: Vec::new(), model: None })
    }

    /// Runs `simulator` until the search stops. A result that is not finite counts as a failed run.
    pub fn run(&mut self, mut simulator: impl FnMut(&[f64]) -> f64) -> Result<Option<Best>> {
        while self.stop().is_none() {
            let rows = self.ask()?;
            self.tell(rows.iter().map(|x| Evaluation::new(x.clone(), vec![simulator(x)])).collect())?;
        }
        Ok(self.best().cloned())
    }

    /// Its recommendation, once a run has succeeded.
    pub fn best(&self) -> Option<&Best> {
        self.rounds.last()?.best.as_ref()
    }

    /// The settings in use.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// One for each batch that has been told.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The surrogate as it was after a round. Until the starting design is told, round 0 gives the prior.
    /// Any other round that has not finished is an error.
    pub fn model(&self, round: usize) -> Result<Rc<Model>> {
        let (settings, bounds) = (&self.settings.model, self.problem.bounds());
        match (self.rounds.get(round), &self.model) {
            (Some(_), Some(model)) if round + 1 == self.rounds.len() => Ok(model.clone()),
            (Some(past), _) => {
                Model::rebuild(settings, bounds, &self.data(past.evaluations), &past.estimate).map(Rc::new)
            }
            (None, _) if round == 0 => Model::fit(settings, bounds, &self.data(0), None).map(Rc::new),
            (None, _) => Err(no_such_round(round, self.rounds.len())),
        }
    }

    /// The acquisition after a round, given that round's model.
    pub fn criterion<'a>(&self, round: usize, model: &'a Model) -> Criterion<'a> {
        let best = self.rounds.get(round).and_then(|round| round.best.as_ref());
        Criterion::new(
            model,
            &self.settings,
            self.problem.goal,
            best,
            Stream::new(self.settings.seed, "acquisition").at(round),
        )
    }

    /// The sites that a finished round proposes, in the unit box. None are left once the budget is spent.
    pub fn batch(&mut self, round: usize) -> Result<Points> {
        let Some(state) = self.rounds.get(round) else { return Ok(Points::new(self.problem.dimension())) };
        if let Some(batch) = &state.batch {
            return Ok(batch.clone());
        }
        let count = self.runs_after(state.evaluations).div_ceil(self.settings.repeats);
        let model = self.model(round)?;
        let ground = batch::Ground::new(
            &model,
            self.problem.space().infeasible_region(&self.evaluations[..state.evaluations]),
            self.avoids_known_sites(),
        );
        let batch = batch::choose(&self.criterion(round, &model), &ground, count);
        let first =
            batch.rows().next().map(|site| model.predict(&Points::single(&model.bounds().from_unit(site))));
        self.rounds[round].forecast = first.map(|first| (first.mean[0], first.sd()[0]));
        Ok(self.rounds[round].batch.insert(batch).clone())
    }

    fn data(&self, count: usize) -> Observations {
        observations(self.problem.dimension(), &self.evaluations[..count], self.settings.output)
    }

    /// Without noise, a second run at a site tells nothing.
    fn avoids_known_sites(&self) -> bool {
        self.problem.is_noise_free(&self.settings.model)
    }

    /// The size of the step that follows this many evaluations. The last one is cut to fit the budget.
    fn runs_after(&self, spent: usize) -> usize {
        (self.settings.points * self.settings.repeats).min(self.settings.budget.saturating_sub(spent))
    }

    fn has_converged(&self) -> Option<bool> {
        let (rule, bounds) = (self.settings.stop_early?, self.problem.bounds());
        let latest = bounds.to_unit(&self.best()?.x);
        let is_near =
            |best: &Best| squared_distance(&bounds.to_unit(&best.x), &latest).sqrt() <= rule.tolerance;
        let window = &self.rounds[self.rounds.len().checked_sub(rule.patience + 1)?..];
        Some(window.iter().all(|round| round.best.as_ref().is_some_and(is_near)))
    }
}

impl Sequential for Optimizer {
    fn wanted(&self) -> usize {
        match self.stop() {
            Some(_) => 0,
            None if self.rounds.is_empty() => self.settings.initial.min(self.settings.budget),
            None => self.runs_after(self.evaluations.len()),
        }
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let wanted = self.wanted();
        let (sites, repeats) = match self.rounds.len().checked_sub(1) {
            Some(round) if wanted > 0 => (self.batch(round)?, self.settings.repeats),
            _ => (
                design::space_filling(
                    wanted,
                    self.problem.dimension(),
                    &mut Stream::new(self.settings.seed, "start"),
                ),
                1,
            ),
        };
        let rows =
            sites.rows().flat_map(|site| std::iter::repeat_n(self.problem.space().from_unit(site), repeats));
        Ok(rows.take(wanted).collect())
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        let data = self.data(self.evaluations.len());
        let previous = self.rounds.last().map(|round| &round.estimate);
        let model = Model::fit(&self.settings.model, self.problem.bounds(), &data, previous)
            .inspect_err(|_| self.evaluations.truncate(before))?;
        self.rounds.push(Round {
            evaluations: self.evaluations.len(),
            best: recommend(
                &model,
                &data,
                self.problem.space().infeasible_region(&self.evaluations),
                self.problem.goal,
                !self.avoids_known_sites(),
            ),
            hyperparameters: model.hyperparameters(),
            jitter: model.jitter(),
            estimate: model.estimate().clone(),
            forecast: None,
            batch: None,
        });
        self.model = Some(Rc::new(model));
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        if self.evaluations.len() >= self.settings.budget && !self.rounds.is_empty() {
            return Some(Stop::Budget);
        }
        self.has_converged()?.then_some(Stop::Converged)
    }
}
