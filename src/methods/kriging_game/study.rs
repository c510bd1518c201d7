//! The paper's one-shot experiment, and the steps that may follow it.

use super::refine::{self, Refinement};
use super::{Analysis, Sets, Settings};
use crate::Result;
use crate::game::Strategies;
use crate::math::{Stream, design, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Design, Evaluation, Problem};
use std::cell::RefCell;
use std::rc::Rc;

struct Round {
    evaluations: usize,
    /// The share of the grid that was a potential equilibrium.
    share: f64,
    /// `None` once the budget is spent.
    next: Option<Refinement>,
}

/// A study, driven by [`Sequential::ask`] and [`Sequential::tell`].
pub struct Study {
    problem: Problem,
    settings: Settings,
    strategies: Rc<Strategies>,
    evaluations: Vec<Evaluation>,
    rounds: Vec<Round>,
    /// That of one round. Others are made again on demand.
    analysis: RefCell<Option<(usize, Rc<Analysis>)>>,
}

impl Settings {
    /// The problem with its players, which decide the strategies.
    pub fn game(&self, problem: &Problem) -> Result<Problem> {
        self.nature.map_or(Ok(problem.clone()), |input| problem.against_nature(input))
    }

    /// A row for each run of the starting design.
    pub fn start(&self, problem: &Problem) -> Vec<Vec<f64>> {
        let sites = problem.space().sample(self.sites, &mut Stream::new(self.seed, "start"));
        let mut rows = design::replicated(&sites, self.repeats);
        rows.truncate(self.budget);
        rows
    }
}

impl Study {
    /// Before any run has been made.
    pub fn new(problem: Problem, mut settings: Settings) -> Result<Self> {
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        settings.repeats = settings.repeats.max(1);
        let strategies = Rc::new(
            settings.game(&problem)?.strategies(Design::Grid { levels: settings.grid }, settings.seed)?,
        );
        Ok(Self {
            problem,
            settings,
            strategies,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            analysis: RefCell::default(),
        })
    }

    /// The grid of the game.
    pub fn strategies(&self) -> &Rc<Strategies> {
        &self.strategies
    }

    /// After each round: the number of evaluations, and the share of the grid that was a potential equilibrium.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rounds.iter().map(|round| (round.evaluations, round.share))
    }

    /// The share of the overlap that the site which a round proposes is expected to remove.
    pub fn promise(&self, round: usize) -> Option<f64> {
        Some(self.rounds.get(round)?.next.as_ref()?.removes)
    }

    /// The analysis after a round, if it has finished.
    pub fn analysis(&self, round: usize) -> Result<Option<Rc<Analysis>>> {
        self.rounds.get(round).map(|round| self.analyse(round.evaluations)).transpose()
    }

    fn analyse(&self, count: usize) -> Result<Rc<Analysis>> {
        if let Some((_, analysis)) = self.analysis.borrow().as_ref().filter(|kept| kept.0 == count) {
            return Ok(analysis.clone());
        }
        let analysis = Rc::new(Analysis::new(
            &self.problem,
            &self.strategies,
            &self.settings,
            &self.evaluations[..count],
        )?);
        self.analysis.replace(Some((count, analysis.clone())));
        Ok(analysis)
    }
}

impl Sequential for Study {
    fn wanted(&self) -> usize {
        let runs = if self.rounds.is_empty() {
            self.settings.sites * self.settings.repeats
        } else {
            self.settings.repeats
        };
        if self.stop().is_some() {
            0
        } else {
            runs.min(self.settings.budget.saturating_sub(self.evaluations.len()))
        }
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let Some(round) = self.rounds.last() else { return Ok(self.settings.start(&self.problem)) };
        let (Some(next), bounds) = (&round.next, self.problem.bounds()) else { return Ok(Vec::new()) };
        // A repeat must have its site's very inputs, which a trip through the unit box would round.
        let known =
            self.evaluations.iter().find(|run| squared_distance(&bounds.to_unit(&run.x), &next.site) < 1e-20);
        Ok(vec![known.map_or_else(|| bounds.from_unit(&next.site), |run| run.x.clone()); self.wanted()])
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        let analysis =
            self.analyse(self.evaluations.len()).inspect_err(|_| self.evaluations.truncate(before))?;
        let (sets, mut stream) = (
            Sets::new(&analysis, self.settings.alpha),
            Stream::new(self.settings.seed, "refine").at(self.rounds.len()),
        );
        let infeasible = self.problem.space().infeasible_region(&self.evaluations);
        let next = (self.evaluations.len() < self.settings.budget).then(|| {
            refine::best_site(
                &analysis,
                &sets,
                &self.strategies,
                &infeasible,
                self.settings.repeats,
                &mut stream,
            )
        });
        self.rounds.push(Round { evaluations: self.evaluations.len(), share: sets.potential_share(), next });
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        match &self.rounds.last()?.next {
            None if self.rounds.len() == 1 => Some(Stop::Done),
            None => Some(Stop::Budget),
            Some(next) => {
                self.settings.stop_early.is_some_and(|least| next.removes < least).then_some(Stop::Converged)
            }
        }
    }
}
