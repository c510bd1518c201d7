//! The paper's Algorithm 1, with its hybrid repeat and multi-point sampling (§IV.D).
//!
//! ```text
//! 1  run a space-filling design, and fit the surrogate        ask, tell
//! 2  until the budget is spent or the answer has settled:     stop
//! 3      choose MS sites by the acquisition function          ask, which calls batch::choose
//! 4      run each of them RS times                            the caller
//! 5      add the results, and fit the surrogate again         tell
//! ```

use super::evaluated::EvaluatedSites;
use super::recommend::recommend;
use super::{Best, Criterion, Settings, batch};
use crate::gp::{Estimate, Hyperparameters, Model, Observations};
use crate::math::{Points, Stream};
use crate::methods::{Sequential, Stop, no_such_round};
use crate::problem::{Evaluation, Problem, observations};
use crate::{Error, Result};
use std::rc::Rc;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub struct Round {
    /// How many evaluations there were by then.
    pub evaluations: usize,
    /// The recommendation. `None` until a run has succeeded.
    pub best: Option<Best>,
    /// The hyperparameters that this round's fit chose.
    pub hyperparameters: Hyperparameters,
    /// What had to be added to the covariance's diagonal, as a share of the signal variance.
    pub jitter: f64,
    /// The posterior mean and standard deviation at the first site that it proposes, once that is chosen.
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
    /// The last round's surrogate. Earlier ones are rebuilt on demand, because each holds a large matrix.
    model: Option<Rc<Model>>,
}

impl Optimizer {
    /// A search that has made no run yet. It refuses settings that have no meaning.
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
            let mut results = Vec::new();
            for x in self.ask()? {
                let y = simulator(&x);
                results.push(Evaluation::new(x, vec![y]));
            }
            self.tell(results)?;
        }
        Ok(self.best().cloned())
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

    /// Lines 1 and 3: the starting design, and after that each site of a batch, once for every repeat.
    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let wanted = self.wanted();
        if self.rounds.is_empty() || wanted == 0 {
            let design = self.problem.space().sample(wanted, &mut Stream::new(self.settings.seed, "start"));
            return Ok(design.rows().map(<[f64]>::to_vec).collect());
        }
        let mut rows = Vec::new();
        for site in self.batch(self.rounds.len() - 1)?.rows() {
            rows.extend(std::iter::repeat_n(self.problem.space().from_unit(site), self.settings.repeats));
        }
        rows.truncate(wanted);
        Ok(rows)
    }

    /// Line 5: adds the results, fits the hyperparameters again (eqs. 20 to 23), and finds the new incumbent.
    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        let count = self.evaluations.len();

        let data = self.data(count);
        let previous = self.rounds.last().map(|round| &round.estimate);
        let model = Model::fit(&self.settings.model, self.problem.bounds(), &data, previous)
            .inspect_err(|_| self.evaluations.truncate(before))?;
        self.rounds.push(Round {
            evaluations: count,
            best: recommend(&self.problem, &model, &data, &self.evaluated_sites(&model, count)),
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

    /// Line 2: the termination criteria.
    fn stop(&self) -> Option<Stop> {
        if self.evaluations.len() >= self.settings.budget && !self.rounds.is_empty() {
            return Some(Stop::Budget);
        }
        self.has_converged().then_some(Stop::Converged)
    }
}

/// Any finished round can be looked at again, which is how a lab rewinds.
impl Optimizer {
    /// Its recommendation, once a run has succeeded.
    pub fn best(&self) -> Option<&Best> {
        self.rounds.last()?.best.as_ref()
    }

    /// The settings in use.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A round for each batch that has been told.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The surrogate as it was after a round. Until the starting design is told, round 0 gives the prior. Any other
    /// round that has not finished is an error.
    pub fn model(&self, round: usize) -> Result<Rc<Model>> {
        let settings = &self.settings.model;
        let bounds = self.problem.bounds();
        match (self.rounds.get(round), &self.model) {
            (Some(_), Some(model)) if round + 1 == self.rounds.len() => Ok(model.clone()),
            (Some(past), _) => {
                Model::rebuild(settings, bounds, &self.data(past.evaluations), &past.estimate).map(Rc::new)
            }
            (None, _) if round == 0 => Model::fit(settings, bounds, &self.data(0), None).map(Rc::new),
            (None, _) => Err(no_such_round(round, self.rounds.len())),
        }
    }

    /// The acquisition function after a round, given that round's model.
    pub fn criterion<'a>(&self, round: usize, model: &'a Model) -> Criterion<'a> {
        let best = self.rounds.get(round).and_then(|round| round.best.as_ref());
        let stream = Stream::new(self.settings.seed, "acquisition").at(round);
        Criterion::new(model, &self.settings, &self.problem, best, stream)
    }

    /// The sites that a round proposes, in the unit box. There are none until it has finished, or once the budget is
    /// spent.
    pub fn batch(&mut self, round: usize) -> Result<Points> {
        let Some(state) = self.rounds.get(round) else { return Ok(Points::new(self.problem.dimension())) };
        if let Some(batch) = &state.batch {
            return Ok(batch.clone());
        }
        let count = self.runs_after(state.evaluations).div_ceil(self.settings.repeats);
        let model = self.model(round)?;
        let evaluated = self.evaluated_sites(&model, state.evaluations);
        let batch = batch::choose(&self.criterion(round, &model), &evaluated, count);
        if let Some(first) = batch.rows().next() {
            let prediction = model.predict(&Points::single(&self.problem.space().from_unit(first)));
            self.rounds[round].forecast = Some((prediction.mean[0], prediction.sd()[0]));
        }
        self.rounds[round].batch = Some(batch.clone());
        Ok(batch)
    }

    /// The objective's observations among the first `count` evaluations.
    fn data(&self, count: usize) -> Observations {
        observations(self.problem.dimension(), &self.evaluations[..count], self.settings.output)
    }

    /// The sites of the first `count` evaluations, to which `model` was fitted.
    fn evaluated_sites<'a>(&self, model: &'a Model, count: usize) -> EvaluatedSites<'a> {
        EvaluatedSites {
            successful: model.posterior().sites(),
            infeasible: self.problem.space().infeasible_region(&self.evaluations[..count]),
            is_noise_free: self.problem.is_noise_free(&self.settings.model),
        }
    }

    /// The size of the step that follows this many evaluations: MS × RS, cut to fit the budget.
    fn runs_after(&self, spent: usize) -> usize {
        let full_step = self.settings.points.saturating_mul(self.settings.repeats);
        full_step.min(self.settings.budget.saturating_sub(spent))
    }

    /// Whether the recommendation has stayed within the tolerance for `patience` steps.
    fn has_converged(&self) -> bool {
        let (Some(rule), Some(latest)) = (self.settings.stop_early, self.best()) else { return false };
        let is_near = |best: &Best| self.problem.space().distance(&best.x, &latest.x) <= rule.tolerance;
        let mut recent = self.rounds.iter().rev().take(rule.patience.saturating_add(1));
        self.rounds.len() > rule.patience && recent.all(|round| round.best.as_ref().is_some_and(is_near))
    }
}
