//! The loop of the paper's Algorithm 1. The caller owns the loop, and makes the runs of lines 2 and 14.
//!
//! | Lines | Here |
//! |---|---|
//! | 1: the starting design | the first [`Search::ask`] |
//! | 3: until the budget is spent | [`Search::stop`] |
//! | 4: train a model for each player | [`Search::tell`], which also finds the estimate |
//! | 5 to 13: choose the next profile | each later [`Search::ask`], through [`Search::plan`] |

use super::check::{Check, observed_gains};
use super::modelled::Fitting;
use super::plan::Planner;
use super::{Criterion, Equilibrium, EquilibriumEstimate, Plan, Settings, SimulatedEquilibria, Surrogate};
use crate::Result;
use crate::game::Strategies;
use crate::gp::{Estimate, Model, Options};
use crate::math::Stream;
use crate::methods::finite_game::exact_outputs;
use crate::methods::{Sequential, Stop, no_such_round};
use crate::problem::{Evaluation, Problem};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// SUR's rule is about the costs at the equilibrium, and those of a neighbour may be much the same. So its estimate must
/// have this probability too.
const SUR_PROBABILITY: f64 = 0.99;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub struct Round {
    /// How many runs had been made by then.
    pub evaluations: usize,
    /// The most probable equilibrium. `None` until a run has succeeded, and if the game seems to have none.
    pub estimate: Option<Equilibrium>,
    /// The full estimate: each profile's probability of equilibrium, and any other equilibria.
    pub verdict: Rc<EquilibriumEstimate>,
    /// The most that had to be added to the diagonal of a model's covariance to factorise it.
    pub jitter: f64,
    /// Each player's fitted hyperparameters, from which its model can be rebuilt.
    fits: Vec<Estimate>,
    /// How many profiles were still worth running.
    profiles_left: usize,
    /// The choice of the next batch. It is computed when it is first asked for.
    plan: Option<Rc<Plan>>,
    /// The simulated equilibria, once they have been asked for, if the plan has none of its own.
    simulated_equilibria: Option<SimulatedEquilibria>,
    /// The check that is under way, once the stopping rule holds.
    check: Option<Check>,
}

impl Round {
    /// Whether the next batch checks the estimate, in place of the plan.
    pub(crate) fn is_checking(&self) -> bool {
        self.check.is_some()
    }
}

/// A search for a pure Nash equilibrium, driven by [`Sequential::ask`] and [`Sequential::tell`].
pub struct Search {
    problem: Problem,
    settings: Settings,
    options: Options,
    /// What every posterior standard deviation is multiplied by.
    caution: f64,
    strategies: Rc<Strategies>,
    /// Whether each profile meets the constraints. It is empty if there are none.
    feasible: Rc<[bool]>,
    evaluations: Vec<Evaluation>,
    rounds: Vec<Round>,
    /// The round that was last asked about, with its surrogate. Only one is kept, because each holds a mean for every
    /// profile.
    cached_surrogate: RefCell<Option<(usize, Rc<Surrogate>)>>,
}

impl Sequential for Search {
    fn wanted(&self) -> usize {
        match self.rounds.last() {
            None => {
                let broken = self.feasible.iter().filter(|&&is_feasible| !is_feasible).count();
                let profiles = self.settings.initial.min(self.strategies.shape().profiles() - broken);
                (profiles * self.settings.repeats).min(self.settings.budget)
            }
            Some(round) if self.stop().is_none() => self.runs_after(round),
            Some(_) => 0,
        }
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let wanted = self.wanted();
        let repeats = self.settings.repeats;
        let profiles = match self.rounds.len().checked_sub(1) {
            Some(round) if wanted > 0 => match &self.rounds[round].check {
                Some(check) => check
                    .outstanding
                    .iter()
                    .map(|x| self.problem.space().nearest_profile(&self.strategies, x))
                    .collect(),
                None => self.plan(round)?.batch.clone(),
            },
            // Line 1: a space-filling design. It is empty if the search has stopped.
            _ => {
                let mut stream = Stream::new(self.settings.seed, "start");
                self.problem.space().spread_profiles(
                    &self.strategies,
                    &self.feasible,
                    wanted.div_ceil(repeats),
                    &mut stream,
                )
            }
        };
        let mut rows = Vec::new();
        for profile in profiles {
            let x = self.problem.space().profile_inputs(&self.strategies, profile);
            rows.extend(std::iter::repeat_n(x, repeats));
        }
        rows.truncate(wanted);
        Ok(rows)
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        for result in &results {
            self.problem.check(result)?;
        }
        let evaluations_before = self.evaluations.len();
        let rounds_before = self.rounds.len();
        self.evaluations.extend(results);
        let finished = self.finish_round();
        // An error leaves the search as it was.
        if finished.is_err() {
            self.evaluations.truncate(evaluations_before);
            self.rounds.truncate(rounds_before);
            self.cached_surrogate.take();
        }
        finished
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        let round = self.rounds.last()?;
        if round.evaluations >= self.settings.budget {
            Some(Stop::Budget)
        } else if round.check.as_ref().is_some_and(Check::has_passed) {
            Some(Stop::Converged)
        } else if round.profiles_left == 0 {
            Some(Stop::Exhausted)
        } else {
            None
        }
    }
}

impl Search {
    /// Starts a search that has made no run yet. A setting that has no meaning is an error.
    pub fn new(problem: Problem, settings: Settings) -> Result<Self> {
        let strategies = Rc::new(problem.strategies(settings.design, settings.seed)?);
        Self::with_strategies(problem, settings, Options::default(), 1.0, strategies)
    }

    /// [`Self::new`] for a caller that has already built the problem's strategies, with this design and seed.
    pub(crate) fn with_strategies(
        problem: Problem,
        mut settings: Settings,
        options: Options,
        caution: f64,
        strategies: Rc<Strategies>,
    ) -> Result<Self> {
        settings.check()?;
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        Ok(Self {
            feasible: problem.space().feasible_profiles(&strategies)?.into(),
            caution,
            problem,
            settings,
            options,
            strategies,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            cached_surrogate: RefCell::default(),
        })
    }

    /// The profile that is most probably an equilibrium. `None` until a run has succeeded, and if the game seems to
    /// have no pure equilibrium.
    pub fn estimate(&self) -> Option<&Equilibrium> {
        self.rounds.last()?.estimate.as_ref()
    }

    /// The finished rounds: one for each batch that has been told.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The profiles that a round proposes to run next, with the reasons. A round that has not finished is an error.
    pub fn plan(&mut self, round: usize) -> Result<Rc<Plan>> {
        if let Some(plan) = &self.round(round)?.plan {
            return Ok(plan.clone());
        }
        // In a large game, each step of SUR needs the simulated equilibria of the step before (line 8).
        let is_large = self.strategies.shape().profiles() > self.settings.simulated;
        if self.settings.criterion == Criterion::Sur && is_large {
            for earlier in 0..round {
                if self.rounds[earlier].plan.is_none() {
                    self.make_plan(earlier)?;
                }
            }
        }
        self.make_plan(round)
    }

    /// The equilibria of games drawn from a round's posterior. A round that has not finished is an error.
    pub fn simulated_equilibria(&mut self, round: usize) -> Result<SimulatedEquilibria> {
        let plan = self.plan(round)?;
        if let Some(known) = plan.cloud.as_ref().or(self.rounds[round].simulated_equilibria.as_ref()) {
            return Ok(known.clone());
        }
        let equilibria = self.planner(round, &*self.surrogate(round)?).simulated_equilibria()?;
        self.rounds[round].simulated_equilibria = Some(equilibria.clone());
        Ok(equilibria)
    }

    /// The models as they were after a round. A round that has not finished is an error.
    pub fn surrogate(&self, round: usize) -> Result<Rc<Surrogate>> {
        let Round { evaluations, fits, .. } = self.round(round)?;
        match &*self.cached_surrogate.borrow() {
            Some((cached_round, surrogate)) if *cached_round == round => return Ok(surrogate.clone()),
            _ => {}
        }
        let runs = &self.evaluations[..*evaluations];
        let models = self.fitting().rebuild(runs, fits)?;
        Ok(self.cache_surrogate(round, runs, models))
    }

    /// Trains a model for each player (line 4), and estimates the equilibrium from them.
    fn finish_round(&mut self) -> Result<()> {
        let round = self.rounds.len();
        let runs = self.evaluations.as_slice();
        let space = self.problem.space();
        let models = self.fitting().fit(runs, self.rounds.last().map_or(&[], |last| &last.fits))?;
        let surrogate = self.cache_surrogate(round, runs, models);

        // Every round uses the same draws, so that the estimate changes only with the data.
        let stream = Stream::new(self.settings.seed, "odds");
        let estimate = EquilibriumEstimate::new(&surrogate, space, &self.settings, &stream);
        let has_data = runs.iter().any(|run| !run.failed());
        self.rounds.push(Round {
            evaluations: runs.len(),
            estimate: estimate.equilibria.first().filter(|_| has_data).cloned(),
            verdict: Rc::new(estimate),
            jitter: surrogate.models.iter().map(Model::jitter).fold(0.0, f64::max),
            fits: surrogate.models.iter().map(|model| model.estimate().clone()).collect(),
            profiles_left: surrogate.feasible_count() - self.excluded_profiles(runs).len(),
            check: None,
            plan: None,
            simulated_equilibria: None,
        });
        let Some(tolerance) = self.settings.stop_early.filter(|_| has_data) else { return Ok(()) };
        // SUR's stopping rule reads the plan.
        if self.settings.criterion == Criterion::Sur {
            self.plan(round)?;
        }
        if self.stopping_rule_holds(round, tolerance)? {
            self.rounds[round].check = Some(self.check(round, &surrogate));
        }
        Ok(())
    }

    /// The stopping rules of §3.2.4: max P_E ≥ 1 − ε, or for SUR min Ĵ ≤ ε, with Ĵ expressed as a radius. A game that
    /// seems to have no equilibrium stops when Σ P_E ≤ ε.
    fn stopping_rule_holds(&self, round: usize, tolerance: f64) -> Result<bool> {
        let round = &self.rounds[round];
        let Some(estimate) = &round.estimate else {
            return Ok(round.verdict.total_probability() <= tolerance);
        };
        if self.problem.is_noise_free(&self.settings.model) {
            let gains =
                observed_gains(&self.problem, &self.problem.players()?, &self.evaluations, &estimate.x);
            if gains.into_iter().flatten().any(|gain| gain > 0.0) {
                return Ok(false);
            }
        }
        Ok(match self.settings.criterion {
            Criterion::Probability => estimate.probability >= 1.0 - tolerance,
            Criterion::Sur => {
                estimate.probability >= SUR_PROBABILITY
                    && round.plan.iter().flat_map(|plan| &plan.radii).any(|&(_, radius)| radius <= tolerance)
            }
        })
    }

    /// The last round's check if it was about the same answer, and otherwise a new one.
    fn check(&self, round: usize, surrogate: &Surrogate) -> Check {
        let Round { estimate, verdict, .. } = &self.rounds[round];
        let inputs = |profile: usize| self.problem.space().profile_inputs(&self.strategies, profile);
        let profile = estimate.as_ref().map_or(verdict.most_probable(), |estimate| estimate.profile);
        if let Some(Round { check: Some(check), evaluations, .. }) = self.rounds[..round].last()
            && check.expects_equilibrium == estimate.is_some()
            && (estimate.is_none() || check.profile == inputs(profile))
        {
            return check.after(&self.problem, &self.evaluations[*evaluations..]);
        }
        let outstanding = self.planner(round, surrogate).check(profile).into_iter().map(inputs).collect();
        Check { profile: inputs(profile), expects_equilibrium: estimate.is_some(), outstanding }
    }

    fn make_plan(&mut self, round: usize) -> Result<Rc<Plan>> {
        let count = self.runs_after(&self.rounds[round]).div_ceil(self.settings.repeats);
        let plan = Rc::new(self.planner(round, &*self.surrogate(round)?).plan(count)?);
        self.rounds[round].plan = Some(plan.clone());
        Ok(plan)
    }

    fn planner<'a>(&'a self, round: usize, surrogate: &'a Surrogate) -> Planner<'a> {
        let previous_plan = self.rounds[..round].last().and_then(|previous| previous.plan.as_ref());
        Planner {
            surrogate,
            estimate: &self.rounds[round].verdict,
            settings: &self.settings,
            excluded: self.excluded_profiles(&self.evaluations[..self.rounds[round].evaluations]),
            previous_equilibria: previous_plan.and_then(|plan| plan.cloud.as_ref()),
            stream: Stream::new(self.settings.seed, "plan").at(round),
        }
    }

    fn round(&self, round: usize) -> Result<&Round> {
        self.rounds.get(round).ok_or_else(|| no_such_round(round, self.rounds.len()))
    }

    /// How many runs the step after a round makes.
    fn runs_after(&self, round: &Round) -> usize {
        let available = round.check.as_ref().map_or(round.profiles_left, |check| check.outstanding.len());
        let profiles = self.settings.points.min(available);
        (profiles * self.settings.repeats).min(self.settings.budget.saturating_sub(round.evaluations))
    }

    fn fitting(&self) -> Fitting<'_> {
        let Settings { ref model, site_noise, .. } = self.settings;
        Fitting { problem: &self.problem, model, options: self.options, site_noise }
    }

    /// The profiles at which another run would tell nothing: those at which every run failed, and without noise all
    /// that have been run.
    fn excluded_profiles(&self, runs: &[Evaluation]) -> BTreeSet<usize> {
        let mut failed = BTreeSet::new();
        let mut succeeded = BTreeSet::new();
        for run in runs {
            let profiles = if run.failed() { &mut failed } else { &mut succeeded };
            let profile = self.problem.space().find_profile(&self.strategies, &run.x);
            profiles.extend(profile.filter(|&profile| self.feasible.get(profile) != Some(&false)));
        }
        if self.problem.is_noise_free(&self.settings.model) {
            &failed | &succeeded
        } else {
            &failed - &succeeded
        }
    }

    /// Builds a round's surrogate from its models, in place of the cached one.
    fn cache_surrogate(&self, round: usize, runs: &[Evaluation], models: Vec<Model>) -> Rc<Surrogate> {
        // The old one is dropped first, so that two are never in memory together.
        self.cached_surrogate.take();
        let mut surrogate = Surrogate::new(&self.strategies, models, self.problem.goal.sign());
        surrogate.caution = self.caution;
        surrogate.exact =
            exact_outputs(&self.problem, &self.strategies, runs, self.settings.model.noise_variance);
        if self.problem.space().site_count().is_finite() {
            surrogate.treat_as_finite();
        }
        surrogate.penalise(&self.problem.space().infeasible_region(runs));
        surrogate.constrain(&self.feasible);
        let surrogate = Rc::new(surrogate);
        self.cached_surrogate.replace(Some((round, surrogate.clone())));
        surrogate
    }
}
