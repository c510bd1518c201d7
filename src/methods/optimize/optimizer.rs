//! The paper's Algorithm 1, with its hybrid repeat and multi-point sampling (§IV.D).
//!
//! ```text
//! 1  run a space-filling design, and fit the surrogate        ask, tell
//! 2  until the budget is spent or the answer has settled:     stop
//! 3      choose MS sites by the acquisition function          ask, which calls step.rs and batch.rs
//! 4      run each of them RS times                            the caller
//! 5      add the results, and fit the surrogate again         tell, which calls round.rs
//! ```

use super::evaluated::EvaluatedSites;
use super::feasibility::Feasibility;
use super::interval::selected_interval;
use super::round::failing_at_penalties;
use super::{Best, Criterion, Options, Round, Settings, batch};
use crate::gp::{MAX_PLAIN_SITES, Model, Observations};
use crate::math::{Points, Stream};
use crate::methods::{Sequential, Stop, no_such_round};
use crate::problem::{Evaluation, Problem, observations};
use crate::{Error, Result};
use std::rc::Rc;

/// A search, driven by [`Sequential::ask`] and [`Sequential::tell`], or by [`Self::run`].
pub struct Optimizer {
    pub(super) problem: Problem,
    pub(super) settings: Settings,
    pub(super) options: Options,
    pub(super) evaluations: Vec<Evaluation>,
    pub(super) rounds: Vec<Round>,
    /// The last round's surrogate. Earlier ones are rebuilt on demand, because each holds a large matrix.
    model: Option<Rc<Model>>,
    /// What the last round knew about failures and the constraints on outputs. Before the first, it knows nothing.
    feasibility: Rc<Feasibility>,
}

impl Optimizer {
    /// A search that has made no run yet. It refuses settings that have no meaning.
    pub fn new(problem: Problem, settings: Settings) -> Result<Self> {
        Self::with_options(problem, settings, Options::default())
    }

    /// The same, with a lab's further choices.
    pub(crate) fn with_options(problem: Problem, mut settings: Settings, options: Options) -> Result<Self> {
        settings.check()?;
        if settings.output >= problem.outputs.len() {
            return Err(Error::bad_spec("output", "the problem has no such output"));
        }
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        let feasibility = Rc::new(Feasibility::fit(&problem, &settings.model, options.model, &[], &[])?);
        Ok(Self {
            feasibility,
            problem,
            settings,
            options,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            model: None,
        })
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
        match self.rounds.last() {
            _ if self.stop().is_some() => 0,
            Some(round) => self.runs_after(round),
            None => self.starting_sites(),
        }
    }

    /// Lines 1 and 3: the starting design, and after that each site of a batch, once for every repeat.
    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let wanted = self.wanted();
        if self.rounds.is_empty() || wanted == 0 {
            let design = self.problem.space().sample(wanted, &mut Stream::new(self.settings.seed, "start"));
            return Ok(design.rows().map(<[f64]>::to_vec).collect());
        }
        let round = self.rounds.len() - 1;
        self.batch(round)?;
        Ok(self.rounds[round]
            .runs
            .iter()
            .flat_map(Points::rows)
            .take(wanted)
            .map(|site| self.inputs_of(site))
            .collect())
    }

    /// The pending sites enter the acquisition function as the first points of a batch.
    fn ask_more(&mut self, pending: &[Vec<f64>], count: usize) -> Result<Vec<Vec<f64>>> {
        let spent = self.evaluations.len() + pending.len();
        let count =
            if self.stop().is_some() { 0 } else { count.min(self.settings.budget.saturating_sub(spent)) };
        let mut pending_sites = Points::new(self.problem.dimension());
        for site in pending.iter().map(|x| self.problem.space().to_unit(x)) {
            if pending_sites.squared_gap(&site) > 0.0 {
                pending_sites.push(&site);
            }
        }
        let round = self.rounds.len().saturating_sub(1);
        let model = self.model(round)?;
        let evaluated = self.evaluated_sites(&model, &self.feasibility);
        let site_count = count.div_ceil(self.settings.repeats);
        // One site says nothing about the shape of the function.
        let sites = if evaluated.successful.len() < 2 {
            batch::spread(&evaluated, &pending_sites, site_count)
        } else {
            batch::choose(&self.criterion(round, &model), &evaluated, &pending_sites, site_count)
        };
        Ok(self.rows(&sites, count))
    }

    /// Line 5: adds the results, fits the hyperparameters again (eqs. 20 to 23), and finds the new incumbent.
    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        self.finish_round().inspect_err(|_| self.evaluations.truncate(before))
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    /// Line 2: the termination criteria.
    fn stop(&self) -> Option<Stop> {
        if self.evaluations.len() >= self.settings.budget && !self.rounds.is_empty() {
            return Some(Stop::Budget);
        }
        if self.rounds.last()?.available == 0 {
            return Some(Stop::Exhausted);
        }
        self.has_converged().then_some(Stop::Converged)
    }
}

impl Optimizer {
    /// Fits the models to every run so far, and records the round.
    fn finish_round(&mut self) -> Result<()> {
        let (round, model, feasibility) = self.fit_round(&self.evaluations)?;
        self.rounds.push(round);
        self.model = Some(Rc::new(model));
        self.feasibility = Rc::new(feasibility);
        Ok(())
    }

    /// The round and the surrogate that there would be, if the open batch ended with these runs in all.
    pub(crate) fn preview(&self, runs: &[Evaluation]) -> Result<(Round, Rc<Model>)> {
        self.fit_round(runs).map(|(round, model, _)| (round, Rc::new(model)))
    }

    /// A 95% interval for the expected output at a recommendation, given the model that made it and that model's runs.
    pub(crate) fn interval(&self, best: &Best, model: &Model, runs: &[Evaluation]) -> [f64; 2] {
        if best.sd == 0.0 {
            return [best.mean; 2];
        }
        let data = observations(self.problem.dimension(), runs, self.settings.output);
        let unit = self.problem.space().to_unit(&best.x);
        let [low, high] =
            selected_interval(model, &self.settings.model, &data, &unit, self.problem.goal.sign());
        [low.min(best.mean), high.max(best.mean)]
    }

    /// A row in the user's units for each repeat at each site, up to `count` rows.
    fn rows(&self, sites: &Points, count: usize) -> Vec<Vec<f64>> {
        let repeated =
            |site| std::iter::repeat_n(self.problem.space().from_unit(site), self.settings.repeats);
        sites.rows().flat_map(repeated).take(count).collect()
    }

    /// The size of the starting design. Without noise it holds no site twice, even if the space is small.
    fn starting_sites(&self) -> usize {
        let space = self.problem.space();
        let wanted = self.settings.initial.min(self.settings.budget);
        if self.problem.is_noise_free(&self.settings.model) && !space.is_continuous_box() {
            wanted.min(space.pool().len())
        } else {
            wanted
        }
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
        // A recommendation that probably breaks a constraint is nothing to improve on.
        let state = self.rounds.get(round);
        let best = state.and_then(|state| state.best.as_ref());
        let is_feasible =
            state.and_then(|state| state.probability_feasible).is_none_or(|probability| probability >= 0.5);
        let stream = Stream::new(self.settings.seed, "acquisition").at(round);
        let mut criterion = Criterion::new(
            model,
            self.feasibility(round),
            &self.settings,
            &self.problem,
            best,
            is_feasible,
            stream,
        );
        criterion.is_slow = self.options.model.is_staged && model.posterior().sites().len() > MAX_PLAIN_SITES;
        criterion.draws = self.options.draws;
        criterion
    }

    /// The objective's observations among the first `count` evaluations.
    fn data(&self, count: usize) -> Observations {
        observations(self.problem.dimension(), &self.evaluations[..count], self.settings.output)
    }

    /// What a round knew about failures and the constraints on outputs.
    fn feasibility(&self, round: usize) -> Rc<Feasibility> {
        let past = self.rounds.get(round).filter(|_| round + 1 < self.rounds.len());
        let rebuild = |past: &Round| {
            let model = self.model(round).ok()?;
            Feasibility::rebuild(
                &self.problem,
                &self.settings.model,
                &failing_at_penalties(&self.evaluations[..past.evaluations], &model, self.settings.output),
                &past.constraint_estimates,
            )
            .ok()
        };
        // A model that was built once can be built again.
        past.and_then(rebuild).map_or_else(|| self.feasibility.clone(), Rc::new)
    }

    /// The sites to which one round's models were fitted.
    pub(super) fn evaluated_sites<'a>(
        &'a self,
        model: &'a Model,
        feasibility: &'a Feasibility,
    ) -> EvaluatedSites<'a> {
        EvaluatedSites {
            space: self.problem.space(),
            successful: model.posterior().sites(),
            infeasible: &feasibility.failures,
            is_noise_free: self.problem.is_noise_free(&self.settings.model),
        }
    }

    /// The size of the step that follows a round: MS × RS, cut to fit the budget.
    pub(super) fn runs_after(&self, round: &Round) -> usize {
        let full_step = round.available.saturating_mul(self.settings.repeats);
        full_step.min(self.settings.budget.saturating_sub(round.evaluations))
    }

    /// Whether the recommendation has stayed within the tolerance for `patience` steps.
    fn has_converged(&self) -> bool {
        let (Some(rule), Some(latest)) = (self.settings.stop_early, self.best()) else { return false };
        let is_near = |best: &Best| self.problem.space().distance(&best.x, &latest.x) <= rule.tolerance;
        let mut recent = self.rounds.iter().rev().take(rule.patience.saturating_add(1));
        self.rounds.len() > rule.patience && recent.all(|round| round.best.as_ref().is_some_and(is_near))
    }
}
