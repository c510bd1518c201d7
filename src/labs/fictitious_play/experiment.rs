//! One experiment of fictitious play, with its baselines. It outlives the lab in the cache, so a step that was made
//! once costs nothing to show again.

use super::prepared::PreparedProblem;
use super::spec::Spec;
use crate::math::progress;
use crate::methods::fictitious_play::{
    Baseline, Enumerated, EvaluationCache, Game, Method, Outcome, Play, Profile, Rerouting, Traffic,
};
use crate::{Error, Result};
use std::rc::Rc;

/// The most points of a baseline's curve.
const MAX_CHECKPOINTS: usize = 80;

/// Either implementation of [`Game`].
pub(super) enum AnyGame {
    Enumerated(Enumerated),
    Traffic(Traffic),
}

impl AnyGame {
    fn new(spec: &Spec, prepared: &PreparedProblem, is_selfish: bool) -> Result<Self> {
        if let Some(network) = &prepared.network {
            return Ok(Self::Traffic(Traffic::new(network.clone(), is_selfish)));
        }
        let game = match (spec.game.grid(), spec.settings.method, &prepared.table) {
            // Sampled play runs the simulator, even if a table is there to measure the gap.
            (Some(grid), Method::Sampled(_), _) => {
                let mut cache = grid.empty_cache();
                for told in &spec.told {
                    grid.supply(&mut cache, &told.run);
                }
                Enumerated::of_cache(cache)
            }
            (_, _, Some(table)) => Enumerated::of_table(table.clone()),
            (_, _, None) => return Err(Error::bad_spec("problem", "it is not a game")),
        };
        Ok(Self::Enumerated(game))
    }

    pub fn as_dyn(&mut self) -> &mut dyn Game {
        match self {
            Self::Enumerated(game) => game,
            Self::Traffic(game) => game,
        }
    }
}

/// The progress of a search that play is compared with.
#[derive(Clone)]
pub(super) struct BaselineCurve {
    pub search: BaselineKind,
    /// Counts of evaluations, each with the best cost after it.
    pub costs: Vec<(usize, f64)>,
}

#[derive(Clone, Copy)]
pub(super) enum BaselineKind {
    Enumerated(Baseline),
    Rerouting,
}

impl BaselineKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Enumerated(baseline) => baseline.name(),
            Self::Rerouting => "rerouting",
        }
    }
}

struct CachedOutcome {
    profile: Rc<Profile>,
    outcome: Rc<Outcome>,
}

pub(super) struct Experiment {
    pub play: Play,
    pub game: AnyGame,
    iterations: usize,
    rerouting: Option<Rerouting>,
    /// The baselines of an enumerated game. `None` until they have been run.
    baselines: Option<Vec<BaselineCurve>>,
    /// Traffic's outcomes for the two profiles that were last asked about, with the later one last.
    outcomes: Vec<CachedOutcome>,
}

impl Experiment {
    pub fn new(
        spec: &Spec,
        prepared: &PreparedProblem,
        is_selfish: bool,
        has_baselines: bool,
    ) -> Result<Self> {
        let mut game = AnyGame::new(spec, prepared, is_selfish)?;
        let first = prepared.network.as_ref().map_or_else(|| spec.first.clone(), |network| network.first());
        let play = Play::new(spec.settings, first, prepared.table.clone(), game.as_dyn())?;
        let network = prepared.network.clone().filter(|_| has_baselines);
        Ok(Self {
            play,
            game,
            iterations: spec.settings.iterations,
            rerouting: network.map(|network| Rerouting::new(network, is_selfish)),
            baselines: (!has_baselines).then(Vec::new),
            outcomes: Vec::new(),
        })
    }

    /// Makes one step of play. Rerouting keeps pace with the iterations, so that no one step is long.
    pub fn step(&mut self) -> Result<()> {
        self.play.step(self.game.as_dyn())?;
        let was_iteration = self.play.history.steps() <= self.iterations;
        if let Some(rerouting) = self.rerouting.as_mut().filter(|_| was_iteration) {
            rerouting.reach(self.game.as_dyn().evaluations());
        }
        Ok(())
    }

    /// The evaluation cache, if the costs come from a simulator.
    pub fn cache(&mut self) -> Option<&mut EvaluationCache> {
        if let AnyGame::Enumerated(game) = &mut self.game { game.cache() } else { None }
    }

    /// The runs that the next step needs and that nobody has supplied, each with its index.
    pub fn missing(&self) -> Vec<(usize, Profile)> {
        match &self.game {
            AnyGame::Enumerated(game) if !self.play.is_done() => game.missing(&self.play.task(game)),
            _ => Vec::new(),
        }
    }

    /// The baselines at a step. Annealing must know its budget, so an enumerated game has none until its last step.
    pub fn baselines(&mut self, spec: &Spec, step: usize) -> Result<Vec<BaselineCurve>> {
        let records = &self.play.history.records;
        if let Some(rerouting) = &self.rerouting {
            let iteration = step.min(self.iterations);
            let evaluations = if iteration == 0 { 0 } else { records[iteration].evaluations };
            let costs = (1..=evaluations).zip(rerouting.costs.iter().copied()).collect();
            return Ok(vec![BaselineCurve { search: BaselineKind::Rerouting, costs }]);
        }
        let AnyGame::Enumerated(game) = &self.game else { return Ok(Vec::new()) };
        if !self.play.is_done() || step < self.play.history.steps() {
            return Ok(Vec::new());
        }
        if self.baselines.is_none() {
            self.baselines = Some(run_baselines(game, spec, records[step].evaluations)?);
        }
        Ok(self.baselines.clone().unwrap_or_default())
    }

    /// The travel times under a profile, if the game is traffic. The figures and the report all compare the best
    /// profile with the first, so two outcomes are cached.
    pub fn outcome(&mut self, profile: &Rc<Profile>) -> Option<Rc<Outcome>> {
        let AnyGame::Traffic(traffic) = &self.game else { return None };
        let outcome = match self.outcomes.iter().position(|cached| cached.profile == *profile) {
            Some(index) => self.outcomes.remove(index).outcome,
            None => Rc::new(traffic.outcome(profile)),
        };
        if self.outcomes.len() == 2 {
            self.outcomes.remove(0);
        }
        self.outcomes.push(CachedOutcome { profile: profile.clone(), outcome: outcome.clone() });
        Some(outcome)
    }
}

/// Runs every baseline for `budget` evaluations.
fn run_baselines(game: &Enumerated, spec: &Spec, budget: usize) -> Result<Vec<BaselineCurve>> {
    let count = budget.min(MAX_CHECKPOINTS);
    let checkpoints: Vec<usize> =
        (1..=count).map(|index| (budget as f64 * index as f64 / count as f64) as usize).collect();
    let mut curves = Vec::new();
    for baseline in progress::over("Running the baselines", Baseline::ALL.into_iter()) {
        let best_costs = baseline.run(game, &spec.first, &checkpoints, spec.settings.seed)?;
        let points = checkpoints.iter().zip(best_costs);
        let costs = points.filter_map(|(&evaluations, cost)| Some((evaluations, cost?))).collect();
        curves.push(BaselineCurve { search: BaselineKind::Enumerated(baseline), costs });
    }
    Ok(curves)
}
