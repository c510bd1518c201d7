//! A search for an equilibrium over the players' whole ranges, which the paper leaves as future work.
//!
//! Each round solves the game of the posterior means. The search then runs that profile and each player's optimistic best
//! deviation from it, in turn. `findings.rs` has the first half, and `batch.rs` the second.
//!
//! ```
//! use blackbox_lab::methods::Sequential;
//! use blackbox_lab::methods::nash::{ContinuousSearch, ContinuousSettings};
//! use blackbox_lab::problem::{Evaluation, Problem, Variable};
//!
//! let firms = vec![Variable::new("a", 0.0, 6.0), Variable::new("b", 0.0, 6.0)];
//! let problem = Problem::new(firms)?.with_outputs(["a", "b"]).with_noise(false);
//! let costs = |x: &[f64]| x.iter().map(|own| own * (x[0] + x[1] - 7.0)).collect();
//! let mut search = ContinuousSearch::new(problem, ContinuousSettings::default())?;
//! while search.stop().is_none() {
//!     let rows = search.ask()?;
//!     search.tell(rows.iter().map(|x| Evaluation::new(x.clone(), costs(x))).collect())?;
//! }
//! let estimate = search.estimate().expect("there is an equilibrium");
//! assert!(estimate.x.iter().all(|x| (x - 7.0 / 3.0).abs() < 0.01));
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod batch;
mod findings;
mod settings;

pub(crate) use batch::Purpose;
pub use findings::ContinuousEquilibrium;
pub use settings::ContinuousSettings;

use super::check::{Check, observed_gains};
use super::modelled::{Fitting, ModelledGame};
use crate::Result;
use crate::gp::{Estimate, Model, Options};
use crate::math::Stream;
use crate::methods::{Sequential, Stop, no_such_round};
use crate::problem::{Evaluation, Problem};
use batch::Planner;
use findings::Findings;
use std::cell::RefCell;
use std::rc::Rc;

/// A check goes on for as long as the estimate stays this near to its profile, in the unit box.
const SAME_ESTIMATE: f64 = 0.02;

/// A mixed equilibrium depends on the costs all over the box. It is trusted if the models are out by no more than this many
/// standard deviations of the outputs.
const MIXTURE_ERROR: f64 = 0.1;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub(crate) struct ContinuousRound {
    /// How many runs had been made by then.
    pub evaluations: usize,
    /// The estimate, and then any other equilibria of the posterior means, by falling probability. It is empty until a run
    /// has succeeded, and if the game seems to have no pure equilibrium.
    pub equilibria: Vec<ContinuousEquilibrium>,
    /// If the game seems to have no pure equilibrium: whether the models are too uncertain for their mixed one to be trusted.
    pub is_mixture_in_doubt: bool,
    /// The profiles to run next, in the user's units, each with the reason.
    pub batch: Vec<(Vec<f64>, Purpose)>,
    /// The most that had to be added to the diagonal of a model's covariance to factorise it.
    pub jitter: f64,
    /// How many profiles the steps have asked for, that batch included.
    turns: usize,
    fits: Vec<Estimate>,
    check: Option<Check>,
}

/// A search for a Nash equilibrium that is not kept to a grid, driven by [`Sequential::ask`] and [`Sequential::tell`].
pub struct ContinuousSearch {
    problem: Problem,
    settings: ContinuousSettings,
    options: Options,
    evaluations: Vec<Evaluation>,
    rounds: Vec<ContinuousRound>,
    /// The round that was last asked about, with its models.
    cached_models: RefCell<Option<(usize, Rc<[Model]>)>>,
}

impl Sequential for ContinuousSearch {
    fn wanted(&self) -> usize {
        let profiles = match self.rounds.last() {
            None => self.problem.space().site_count().min(self.settings.initial as f64) as usize,
            Some(round) if self.stop().is_none() => round.batch.len(),
            Some(_) => 0,
        };
        (profiles * self.settings.repeats).min(self.settings.budget.saturating_sub(self.evaluations.len()))
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let (wanted, repeats) = (self.wanted(), self.settings.repeats);
        let profiles: Vec<Vec<f64>> = match self.rounds.last() {
            Some(round) => round.batch.iter().map(|(x, _)| x.clone()).collect(),
            None => {
                let mut stream = Stream::new(self.settings.seed, "start");
                self.problem
                    .space()
                    .sample(wanted.div_ceil(repeats), &mut stream)
                    .rows()
                    .map(<[f64]>::to_vec)
                    .collect()
            }
        };
        Ok(profiles.into_iter().flat_map(|x| std::iter::repeat_n(x, repeats)).take(wanted).collect())
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        for result in &results {
            self.problem.check(result)?;
        }
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        let (round, models) = self.next_round().inspect_err(|_| self.evaluations.truncate(before))?;
        self.cached_models.replace(Some((self.rounds.len(), models.into())));
        self.rounds.push(round);
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        let round = self.rounds.last()?;
        if round.check.as_ref().is_some_and(Check::has_passed) {
            Some(Stop::Converged)
        } else if round.evaluations >= self.settings.budget {
            Some(Stop::Budget)
        } else {
            round.batch.is_empty().then_some(Stop::Exhausted)
        }
    }
}

impl ContinuousSearch {
    /// Starts a search that has made no run yet. A setting that has no meaning is an error.
    pub fn new(problem: Problem, settings: ContinuousSettings) -> Result<Self> {
        Self::with_options(problem, settings, Options::default())
    }

    /// The same, with models that need not be plain.
    pub(crate) fn with_options(
        problem: Problem,
        mut settings: ContinuousSettings,
        options: Options,
    ) -> Result<Self> {
        settings.check()?;
        problem.players()?;
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        Ok(Self {
            problem,
            settings,
            options,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            cached_models: RefCell::default(),
        })
    }

    /// The point that is most probably an equilibrium. `None` until a run has succeeded, and if the game seems to have no
    /// pure equilibrium.
    pub fn estimate(&self) -> Option<&ContinuousEquilibrium> {
        self.rounds.last()?.equilibria.first()
    }

    /// The finished rounds: one for each batch that has been told.
    pub(crate) fn rounds(&self) -> &[ContinuousRound] {
        &self.rounds
    }

    /// Each player's model as it was after a round. A round that has not finished is an error.
    pub fn models(&self, round: usize) -> Result<Rc<[Model]>> {
        let finished = self.rounds.get(round).ok_or_else(|| no_such_round(round, self.rounds.len()))?;
        if let Some((_, models)) = self.cached_models.borrow().as_ref().filter(|(cached, _)| *cached == round)
        {
            return Ok(models.clone());
        }
        let models: Rc<[Model]> =
            self.fitting().rebuild(&self.evaluations[..finished.evaluations], &finished.fits)?.into();
        self.cached_models.replace(Some((round, models.clone())));
        Ok(models)
    }

    fn fitting(&self) -> Fitting<'_> {
        let ContinuousSettings { ref model, site_noise, .. } = self.settings;
        Fitting { problem: &self.problem, model, options: self.options, site_noise }
    }

    /// Fits the models to all the runs, solves the game of their means, and chooses what to run next.
    fn next_round(&self) -> Result<(ContinuousRound, Vec<Model>)> {
        let Self { problem, settings, evaluations: runs, .. } = self;
        let previous = self.rounds.last();
        let models = self.fitting().fit(runs, previous.map_or(&[], |round| &round.fits))?;
        let failures = problem.space().infeasible_region(runs);
        let game = ModelledGame::new(problem, &models, &failures, settings.caution)?;
        let known = previous
            .iter()
            .flat_map(|round| &round.equilibria)
            .map(|known| problem.space().to_unit(&known.x));
        let findings = Findings::new(&game, &known.collect::<Vec<_>>(), settings, self.rounds.len());

        let has_data = runs.iter().any(|run| !run.failed());
        let equilibria = if has_data { findings.equilibria(&game) } else { Vec::new() };
        let mut planner =
            Planner::new(&game, findings, settings, runs, problem.is_noise_free(&settings.model));
        let is_mixture_in_doubt = has_data && equilibria.is_empty() && game.error_of_means() > MIXTURE_ERROR;
        let check =
            if has_data && !is_mixture_in_doubt { self.check(&equilibria, &planner, &models)? } else { None };
        let turns = previous.map_or(0, |round| round.turns);
        let batch = match &check {
            Some(check) => {
                check.outstanding.iter().take(settings.points).map(|x| (x.clone(), Purpose::Check)).collect()
            }
            None => planner.batch(turns, has_data),
        };
        let round = ContinuousRound {
            evaluations: runs.len(),
            turns: turns + batch.len(),
            jitter: models.iter().map(Model::jitter).fold(0.0, f64::max),
            fits: models.iter().map(|model| model.estimate().clone()).collect(),
            is_mixture_in_doubt,
            equilibria,
            batch,
            check,
        };
        drop(planner);
        drop(game);
        Ok((round, models))
    }

    /// The check that is under way, or a new one. `None` unless the stopping rule holds.
    fn check(
        &self,
        equilibria: &[ContinuousEquilibrium],
        planner: &Planner,
        models: &[Model],
    ) -> Result<Option<Check>> {
        let Self { problem, settings, evaluations: runs, .. } = self;
        let estimate = equilibria.first();
        let holds =
            |tolerance: f64| estimate.is_none_or(|estimate| estimate.gains.probability >= 1.0 - tolerance);
        if !settings.stop_early.is_some_and(holds) {
            return Ok(None);
        }
        let players = problem.players()?;
        let shows_gain = |x: &[f64]| {
            let gains =
                observed_gains(problem, &players, runs, x).filter(|_| problem.is_noise_free(&settings.model));
            gains
                .into_iter()
                .flatten()
                .zip(models)
                .any(|(gain, model)| gain > settings.gain_tolerance * model.slope(0.0))
        };
        let goes_on = |check: &Check| match estimate {
            Some(estimate) => {
                check.expects_equilibrium
                    && problem.space().distance(&check.profile, &estimate.x) <= SAME_ESTIMATE
                    && !shows_gain(&check.profile)
            }
            None => !check.expects_equilibrium,
        };
        let under_way = self
            .rounds
            .last()
            .and_then(|round| Some(round.check.as_ref()?.after(problem, &runs[round.evaluations..])));
        Ok(under_way.filter(goes_on).or_else(|| {
            Some(planner.check(estimate.is_some()))
                .filter(|new| estimate.is_none() || !shows_gain(&new.profile))
        }))
    }
}
