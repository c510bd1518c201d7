//! The paper's one-shot experiment, and the adaptive steps that may follow it.

use super::analysis::Analysis;
use super::off_grid::WholeCells;
use super::refine::{self, Eligibility, Refinement};
use super::sets::Sets;
use super::settings::Settings;
use crate::Result;
use crate::game::Strategies;
use crate::gp::Options;
use crate::math::{Stream, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Design, Evaluation, Problem};
use std::cell::RefCell;
use std::rc::Rc;

/// The state after one batch of runs. Round 0 is the starting design.
struct Round {
    /// How many runs had been made.
    evaluations: usize,
    /// The share of the grid that was a potential equilibrium.
    share: f64,
    /// The site for the next step. It is `None` once the budget is spent, or if no site is left.
    next: Option<Refinement>,
}

/// The analysis of the first `evaluations` runs.
struct CachedAnalysis {
    evaluations: usize,
    analysis: Rc<Analysis>,
}

/// An experiment on a game, driven by [`Sequential::ask`] and [`Sequential::tell`].
pub struct Study {
    problem: Problem,
    settings: Settings,
    options: Options,
    whole_cells: WholeCells,
    strategies: Rc<Strategies>,
    evaluations: Vec<Evaluation>,
    rounds: Vec<Round>,
    /// An analysis is large, so only the one that was last asked for is kept. Others are computed again.
    cached: RefCell<Option<CachedAnalysis>>,
}

impl Study {
    /// Starts an experiment with no runs. A setting that has no meaning is an error that names it.
    pub fn new(problem: Problem, settings: Settings) -> Result<Self> {
        Self::with_options(problem, settings, Options::default(), WholeCells::default())
    }

    /// The same, with models that need not be plain.
    pub(crate) fn with_options(
        problem: Problem,
        mut settings: Settings,
        options: Options,
        whole_cells: WholeCells,
    ) -> Result<Self> {
        settings.check()?;
        settings.model.noise_variance = problem.held_noise_variance(settings.model.noise_variance);
        let game = settings.game(&problem)?;
        let grid = Design::Grid { levels: settings.grid };
        game.check_design(grid, "grid")?;
        let strategies = Rc::new(game.strategies(grid, settings.seed)?);
        Ok(Self {
            problem,
            settings,
            options,
            whole_cells,
            strategies,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            cached: RefCell::default(),
        })
    }

    /// The grid of strategies on which the game is tested.
    pub fn strategies(&self) -> &Rc<Strategies> {
        &self.strategies
    }

    /// After each round: the number of runs, and the share of the grid that was a potential equilibrium.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rounds.iter().map(|round| (round.evaluations, round.share))
    }

    /// The share of a round's potential equilibria that the step after it is expected to rule out. It is `None` if
    /// the round has not finished, or has no step after it.
    pub fn expected_reduction(&self, round: usize) -> Option<f64> {
        Some(self.rounds.get(round)?.next.as_ref()?.reduction)
    }

    /// The analysis after a round, or `None` if it has not finished. Round 0 is the starting design.
    pub fn analysis(&self, round: usize) -> Result<Option<Rc<Analysis>>> {
        self.rounds.get(round).map(|round| self.analyse(round.evaluations)).transpose()
    }

    /// The analysis of the first `evaluations` runs.
    fn analyse(&self, evaluations: usize) -> Result<Rc<Analysis>> {
        if let Some(cached) = self.cached.borrow().as_ref().filter(|cached| cached.evaluations == evaluations)
        {
            return Ok(cached.analysis.clone());
        }
        let runs = &self.evaluations[..evaluations];
        let analysis = Rc::new(Analysis::new(
            &self.problem,
            &self.strategies,
            &self.settings,
            self.options,
            self.whole_cells,
            runs,
        )?);
        self.cached.replace(Some(CachedAnalysis { evaluations, analysis: analysis.clone() }));
        Ok(analysis)
    }

    fn next_site(&self, analysis: &Analysis, sets: &Sets) -> Option<Refinement> {
        let is_noise_free = self.problem.is_noise_free(&self.settings.model);
        let eligibility =
            Eligibility::new(self.problem.space(), &self.strategies, &self.evaluations, is_noise_free);
        let mut stream = Stream::new(self.settings.seed, "refine").at(self.rounds.len());
        refine::best_site(analysis, sets, &self.strategies, &eligibility, self.settings.repeats, &mut stream)
    }

    /// A site of the unit box, in the user's units. An evaluated site gets the very inputs of its earlier runs,
    /// because the conversion would round them, and the new runs would not count as repeats.
    fn inputs_of(&self, site: &[f64]) -> Vec<f64> {
        let space = self.problem.space();
        let is_at_site = |run: &&Evaluation| squared_distance(&space.to_unit(&run.x), site) < 1e-20;
        match self.evaluations.iter().find(is_at_site) {
            Some(run) => run.x.clone(),
            None => space.from_unit(site),
        }
    }
}

impl Sequential for Study {
    fn wanted(&self) -> usize {
        if self.stop().is_some() {
            return 0;
        }
        let sites = if self.rounds.is_empty() { self.settings.starting_sites(&self.problem) } else { 1 };
        let remaining = self.settings.budget.saturating_sub(self.evaluations.len());
        sites.saturating_mul(self.settings.repeats).min(remaining)
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let Some(round) = self.rounds.last() else { return Ok(self.settings.start(&self.problem)) };
        let Some(next) = &round.next else { return Ok(Vec::new()) };
        Ok(vec![self.inputs_of(&next.site); self.wanted()])
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        for result in &results {
            self.problem.check(result)?;
        }
        let before = self.evaluations.len();
        self.evaluations.extend(results);
        let evaluations = self.evaluations.len();
        let analysis = self.analyse(evaluations).inspect_err(|_| self.evaluations.truncate(before))?;
        let sets = Sets::new(&analysis, self.settings.alpha);
        let next = if evaluations < self.settings.budget { self.next_site(&analysis, &sets) } else { None };
        self.rounds.push(Round { evaluations, share: sets.potential_share(), next });
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        match &self.rounds.last()?.next {
            None if self.evaluations.len() < self.settings.budget => Some(Stop::Exhausted),
            None if self.rounds.len() == 1 => Some(Stop::Done),
            None => Some(Stop::Budget),
            Some(next) => (next.reduction < self.settings.stop_early?).then_some(Stop::Converged),
        }
    }
}
