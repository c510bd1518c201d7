//! The lab `nash`: Bayesian search for Nash equilibria.

mod answer;
mod cuts;
mod doubts;
mod history;
mod lines;
mod maps;
mod presets;
pub(super) mod report;
mod simulated;
mod solver;
mod spec;
mod words;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Progress, Warning};
use crate::figure::Figure;
use crate::game::Strategies;
use crate::labs::drawing::hyperparameters;
use crate::labs::drawing::scenes;
use crate::labs::driving::campaign::Campaign;
use crate::labs::driving::cursor::Cursor;
use crate::labs::driving::race::{self, Race, Scores};
use crate::labs::reading::model;
use crate::labs::report::to_json;
use crate::labs::reporting::truth::TrueGame;
use crate::math::Stream;
use crate::methods::nash::{ContinuousRound, ContinuousSearch, FixedPoint, Plan, Round, Search, Surrogate};
use crate::problem::{Design, Goal};
use crate::spec::Setting;
use crate::{Error, Result};
use answer::Answer;
use report::Equilibrium as Listed;
use serde_json::Value;
use solver::{Solver, StepEstimate};
use spec::Spec;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "nash",
    title: "Nash search",
    question: "Where is the equilibrium, in few runs?",
    summary: "Model each player's cost, and run the profiles that tell most about where no player would gain by deviating.",
    presets: presets::ALL,
    actions: &[model::FIT],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(NashLab::start(spec, cache)?))))
    },
};

struct NashLab {
    spec: Spec,
    cursor: Cursor<Solver>,
    race: Option<Race<Solver>>,
    game: Rc<Game>,
    /// The baseline's true regret against its number of runs, which a search is compared with.
    baseline_regrets: Rc<OnceCell<Vec<(f64, f64)>>>,
    /// What has been worked out for the step that was last asked about.
    answer: RefCell<Option<Rc<Answer>>>,
    /// In a continuous design: the step that was last drawn, with its models on the grid of the figures.
    drawn: RefCell<Option<(usize, Rc<Surrogate>)>>,
}

/// What depends only on the problem and its strategies, and so is shared by every search of them.
struct Game {
    strategies: Rc<Strategies>,
    /// The inputs of the true pure equilibria, if the problem knows its expected costs.
    true_equilibria: OnceCell<Option<Vec<Vec<f64>>>>,
}

impl NashLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let Spec { source, settings, .. } = &spec;
        let game = cache.stage("nash game", &spec.game_key, || {
            let strategies = Rc::new(source.problem.strategies(settings.design, settings.seed)?);
            Ok(Game { strategies, true_equilibria: OnceCell::new() })
        })?;
        let begin = |told| {
            let problem = source.problem.clone();
            let solver = if spec.is_baseline {
                Solver::Baseline(Box::new(
                    FixedPoint::new(problem, spec.relaxation)?.checking_deviations(spec.checks_deviations),
                ))
            } else if let Some(settings) = &spec.continuous {
                Solver::Continuous(Box::new(ContinuousSearch::with_options(
                    problem,
                    settings.clone(),
                    spec.options,
                )?))
            } else {
                Solver::Search(Box::new(Search::with_strategies(
                    problem,
                    settings.clone(),
                    spec.options,
                    spec.caution,
                    game.strategies.clone(),
                )?))
            };
            Campaign::new(solver, source, told, settings.seed)
        };
        let campaign = cache.stage("nash run", &spec.run_key, || begin(spec.told.clone()))?;
        campaign.borrow_mut().is_steered = spec.is_race;
        let mut race = None;
        if spec.is_race {
            let rival = cache.stage("nash rival", &spec.rival_key, || begin(Vec::new()))?;
            race = Some(Race::new(rival, settings.repeats, settings.budget));
        }
        let baseline_key = format!(
            "{} {} {} {}",
            spec.game_key, spec.relaxation.factor, spec.relaxation.repeats, spec.checks_deviations
        );
        let baseline_regrets = cache.stage("nash baseline", &baseline_key, || Ok(OnceCell::new()))?;
        let lab = Self {
            spec,
            cursor: Cursor::new(campaign),
            race,
            game,
            baseline_regrets,
            answer: RefCell::default(),
            drawn: RefCell::default(),
        };
        if lab.race.is_some() && !lab.has_map() {
            return Err(Error::bad_spec("race", "it needs a map, with 2 to 300 levels for each player"));
        }
        Ok(lab)
    }

    /// Whether the whole game can be drawn on a plane: two variables, on a grid of moderate size.
    fn has_map(&self) -> bool {
        matches!(self.spec.settings.design, Design::Grid { .. })
            && self.spec.source.problem.dimension() == 2
            && self.game.strategies.shape().sizes().iter().all(|size| (2..=300).contains(size))
    }

    fn is_finite(&self) -> bool {
        self.spec.source.problem.space().is_covered_by(&self.game.strategies)
    }

    fn answer(&self) -> Rc<Answer> {
        let step = self.cursor.step();
        let mut cached = self.answer.borrow_mut();
        // Nothing is kept from before the starting design has its results, which is step 0 too.
        cached.take_if(|answer| answer.step != step);
        match self.cursor.is_starting() {
            true => Rc::default(),
            false => cached.get_or_insert_with(|| Rc::new(Answer::at(step))).clone(),
        }
    }

    /// The inputs of a profile, in the user's units.
    fn inputs(&self, profile: usize) -> Vec<f64> {
        self.spec.source.problem.space().profile_inputs(&self.game.strategies, profile)
    }

    fn nearest_profile(&self, x: &[f64]) -> usize {
        self.spec.source.problem.space().nearest_profile(&self.game.strategies, x)
    }

    /// Turns outputs into costs, or costs into outputs: it negates them if the players maximise.
    fn signed(&self, values: &[f64]) -> Vec<f64> {
        let sign = self.spec.source.problem.goal.sign();
        values.iter().map(|value| sign * value).collect()
    }

    /// What prose calls a player's output.
    fn output_word(&self) -> &'static str {
        match self.spec.source.problem.goal {
            Goal::Min => "cost",
            Goal::Max => "payoff",
        }
    }

    /// The race, if there is one and it has not ended.
    fn racing(&self) -> Option<&Race<Solver>> {
        self.race.as_ref().filter(|_| race::is_on(self.progress()))
    }

    /// Scores each of the user's estimates, and each of the algorithm's.
    fn scores(&self, race: &Race<Solver>, score: impl Fn(&StepEstimate) -> Option<f64>) -> [Scores; 2] {
        [&self.cursor, &race.rival].map(|side| {
            let estimates = side.method().estimates(side.step());
            estimates.iter().map(|estimate| (estimate.evaluations, score(estimate))).collect()
        })
    }

    /// The most that any player would truly gain by deviating from an estimate. Giving no estimate has no regret in a
    /// game that has no equilibrium.
    fn regret(&self, estimate: &StepEstimate) -> Option<f64> {
        match &estimate.x {
            Some(x) => Some(self.truth().gains(x)?.into_iter().fold(0.0, f64::max)),
            None => self.true_equilibria()?.is_empty().then_some(0.0),
        }
    }

    fn truth(&self) -> TrueGame<'_> {
        TrueGame {
            source: &self.spec.source,
            strategies: &self.game.strategies,
            is_continuous: self.spec.is_continuous(),
        }
    }

    /// The truth, if the figures may show it.
    fn shown_truth(&self) -> Option<TrueGame<'_>> {
        let is_hidden = !self.spec.shows_truth || self.racing().is_some();
        (!is_hidden && self.spec.source.testbed().is_some()).then(|| self.truth())
    }

    fn true_equilibria(&self) -> Option<&[Vec<f64>]> {
        self.game.true_equilibria.get_or_init(|| self.truth().equilibrium_inputs()).as_deref()
    }

    /// The estimates up to the present step.
    fn estimates(&self) -> Vec<StepEstimate> {
        self.cursor.method().estimates(self.cursor.step())
    }

    /// The estimate, and then every other point that is more likely than not to be an equilibrium.
    fn listed_equilibria(&self) -> Result<Vec<Listed>> {
        let mut listed: Vec<Listed> = match (self.round()?, self.continuous_round()) {
            (Some(round), _) => {
                let all = round.verdict.equilibria.iter().filter(|_| round.estimate.is_some()).cloned();
                all.map(|one| Listed { x: one.x, costs: one.costs, probability: Some(one.probability) })
                    .collect()
            }
            (_, Some(round)) => {
                let all = round.equilibria.into_iter();
                all.map(|one| Listed { x: one.x, costs: one.costs, probability: Some(one.gains.probability) })
                    .collect()
            }
            _ => Vec::from_iter(
                self.estimates()
                    .pop()
                    .and_then(|last| Some(Listed { x: last.x?, costs: last.costs, probability: None })),
            ),
        };
        listed.truncate(listed.iter().take_while(|one| one.is_probable()).count().max(1));
        Ok(listed)
    }

    /// The inputs of the present estimate, if there is one.
    fn estimated_inputs(&self) -> Option<Vec<f64>> {
        self.estimates().pop()?.x
    }

    /// Calls `query` with the search and the present step. `None` unless it searches a list of strategies, and until the
    /// starting design has been run.
    fn with_search<T>(&self, query: impl FnOnce(&mut Search, usize) -> Result<T>) -> Result<Option<T>> {
        match &mut *self.cursor.method_mut() {
            Solver::Search(search) if !search.rounds().is_empty() => {
                query(search, self.cursor.step()).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn round(&self) -> Result<Option<Round>> {
        self.with_search(|search, step| Ok(search.rounds()[step].clone()))
    }

    fn plan(&self) -> Result<Option<Rc<Plan>>> {
        self.with_search(|search, step| search.plan(step))
    }

    fn continuous_round(&self) -> Option<ContinuousRound> {
        let Solver::Continuous(search) = &*self.cursor.method() else { return None };
        search.rounds().get(self.cursor.step()).cloned()
    }

    /// The models of either search, on the game's strategies.
    fn surrogate(&self) -> Result<Option<Rc<Surrogate>>> {
        let step = self.cursor.step();
        if let Solver::Continuous(search) = &*self.cursor.method()
            && step < search.rounds().len()
        {
            let mut drawn = self.drawn.borrow_mut();
            if drawn.as_ref().is_none_or(|(known, _)| *known != step) {
                let sign = self.spec.source.problem.goal.sign();
                *drawn = Some((
                    step,
                    Rc::new(Surrogate::new(&self.game.strategies, search.models(step)?.to_vec(), sign)),
                ));
            }
            return Ok(drawn.as_ref().map(|(_, surrogate)| surrogate.clone()));
        }
        self.with_search(|search, step| search.surrogate(step))
    }
}

impl Lab for NashLab {
    fn featured(&self) -> &'static [&'static str] {
        &hyperparameters::PATHS
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::NashReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        if self.has_map() {
            return maps::players(self);
        }
        let Spec { source, settings, .. } = &self.spec;
        let x = self.estimated_inputs().unwrap_or_else(|| source.problem.space().centre());
        let scene =
            source.testbed().and_then(|testbed| testbed.scene(&x, &mut Stream::new(settings.seed, "scene")));
        let mut figures = scene.map_or(Vec::new(), scenes::figures);
        if let Some(criterion) = lines::criterion(self)? {
            // It goes beside the scene's first figure.
            figures.insert(figures.len().min(1), criterion);
        }
        figures.extend(if self.spec.is_continuous() {
            cuts::players(self, &x)?
        } else {
            lines::players(self, &x)?
        });
        Ok(figures)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        let mut figures = Vec::new();
        // In a race, these would show the user what the algorithm would choose.
        if self.race.is_none() {
            if self.has_map() {
                figures.extend(maps::criterion(self)?);
            }
            figures.extend(simulated::figures(self)?);
        }
        if self.spec.is_continuous() && self.has_map() {
            let x = self.estimated_inputs().unwrap_or_else(|| self.spec.source.problem.space().centre());
            figures.extend(cuts::players(self, &x)?);
        }
        figures.extend(history::convergence(self));
        figures.extend(history::probability(self));
        Ok(figures)
    }

    fn summary(&self) -> Result<String> {
        words::summary(self)
    }

    fn story(&self) -> Result<String> {
        words::story(self)
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        let (Edit::Add { x, y }, Some(race)) = (edit, self.racing()) else { return Ok(Patch::new()) };
        let Spec { source, told, settings, .. } = &self.spec;
        let inputs = self.inputs(self.nearest_profile(&[x, y]));
        Ok(race.choose(&self.cursor, source, told, &inputs, settings.seed))
    }

    fn notes(&self) -> Result<Vec<String>> {
        words::notes(self)
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        doubts::all(self)
    }

    fn progress(&self) -> Progress {
        let Spec { settings, source, is_baseline, .. } = &self.spec;
        let sites = if *is_baseline { source.problem.dimension() } else { settings.points };
        self.cursor.progress(sites * settings.repeats, settings.budget)
    }

    fn step(&mut self) -> Result<()> {
        if let Some(race) = &mut self.race {
            race.keep_up()?;
        }
        self.cursor.advance()
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        Some(&self.cursor)
    }

    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        Some(&mut self.cursor)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        // Each player has its own fit. The sliders show the first's, and moving one holds it for all.
        if let Some(surrogate) = self.surrogate()? {
            hyperparameters::annotate(settings, &surrogate.models[0]);
        }
        Ok(())
    }
}
