//! The lab `nash`: Bayesian search for Nash equilibria.

mod history;
mod lines;
mod maps;
mod report;
mod solver;
mod spec;
mod story;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Preset, Progress};
use crate::figure::Figure;
use crate::game::Strategies;
use crate::labs::drawing::hyperparameters;
use crate::labs::drawing::scenes;
use crate::labs::driving::campaign::Campaign;
use crate::labs::driving::cursor::Cursor;
use crate::labs::driving::race::{self, Race, Scores};
use crate::labs::prose;
use crate::labs::reading::model;
use crate::labs::reporting::truth::TrueGame;
use crate::math::Stream;
use crate::methods::nash::{FixedPoint, Round, Search, Surrogate};
use crate::spec::Setting;
use crate::{Error, Result};
use serde_json::Value;
use solver::{Answer, Solver};
use spec::Spec;
use std::cell::OnceCell;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "nash",
    title: "Nash search",
    question: "Where is the equilibrium, in few runs?",
    summary: "Model each player's cost, and run the profiles that best settle where nobody would want to move.",
    presets: &[
        Preset { label: "P1", spec: r#"{"version": 2, "steps": 0}"# },
        Preset { label: "P1 by SUR", spec: r#"{"version": 2, "criterion": "sur", "steps": 0}"# },
        Preset { label: "Race the algorithm", spec: r#"{"version": 2, "race": true, "budget": 12}"# },
        Preset { label: "The baseline", spec: r#"{"version": 2, "criterion": "fixed-point", "steps": 0}"# },
        Preset {
            label: "Two equilibria",
            spec: r#"{"version": 2, "problem": "two-equilibria", "steps": 0}"#,
        },
        Preset { label: "None", spec: r#"{"version": 2, "problem": "no-equilibrium", "steps": 0}"# },
        Preset {
            label: "Tug of war",
            spec: r#"{"version": 2, "problem": "differential", "strategies": 9, "initial": 50, "budget": 80, "simulated": 256, "steps": 0}"#,
        },
        Preset {
            label: "…at the paper's size",
            spec: r#"{"version": 2, "problem": "differential", "steps": 0}"#,
        },
        Preset {
            label: "Heat",
            spec: r#"{"version": 2, "problem": {"kind": "heat", "coefficients": 4}, "strategies": 300, "initial": 20, "budget": 300, "simulated": 256, "steps": 0}"#,
        },
        Preset {
            label: "…with a million profiles",
            spec: r#"{"version": 2, "problem": "heat", "criterion": "sur", "steps": 0}"#,
        },
    ],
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
    /// The baseline's true regret after each of its iterations, for comparison.
    baseline: Rc<OnceCell<Vec<(f64, f64)>>>,
}

struct Game {
    strategies: Strategies,
    /// The true ones, where they can be known.
    equilibria: OnceCell<Option<Vec<usize>>>,
}

impl NashLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let Spec { source, settings, .. } = &spec;
        let game = cache.stage("nash game", &spec.game_key, || {
            Ok(Game {
                strategies: source.problem.strategies(settings.design, settings.seed)?,
                equilibria: OnceCell::new(),
            })
        })?;
        let begin = |told| {
            let solver = if spec.is_baseline {
                Solver::Baseline(Box::new(FixedPoint::new(source.problem.clone(), spec.relaxation)?))
            } else {
                Solver::Search(Box::new(Search::new(source.problem.clone(), settings.clone())?))
            };
            Campaign::new(solver, source, told, settings.seed)
        };
        let campaign = cache.stage("nash run", &spec.run_key, || begin(spec.told.clone()))?;
        campaign.borrow_mut().is_steered = spec.is_race;
        let rival = spec.is_race.then(|| cache.stage("nash rival", &spec.rival_key, || begin(Vec::new())));
        let race = rival.transpose()?.map(|rival| Race::new(rival, settings.repeats, settings.budget));
        let baseline_key =
            format!("{} {} {}", spec.game_key, spec.relaxation.factor, spec.relaxation.repeats);
        let baseline = cache.stage("nash baseline", &baseline_key, || Ok(OnceCell::new()))?;
        let lab = Self { spec, cursor: Cursor::new(campaign), race, game, baseline };
        if lab.race.is_some() && !maps::suit(&lab) {
            return Err(Error::bad_spec("race", "it needs a map, with 2 to 300 levels for each player"));
        }
        Ok(lab)
    }

    /// The race, until it ends.
    fn racing(&self) -> Option<&Race<Solver>> {
        self.race.as_ref().filter(|_| race::is_on(self.progress()))
    }

    /// A score of the user's answers, and of the algorithm's.
    fn scores(&self, race: &Race<Solver>, score: impl Fn(&Answer) -> Option<f64>) -> [Scores; 2] {
        [&self.cursor, &race.rival].map(|side| {
            side.method()
                .answers(side.step())
                .iter()
                .map(|answer| (answer.evaluations, score(answer)))
                .collect()
        })
    }

    /// The most that any player would truly gain by leaving an answer. To say rightly that there is none loses nothing.
    fn loss(&self, answer: &Answer) -> Option<f64> {
        match &answer.x {
            Some(x) => Some(self.truth().gains(x)?.into_iter().fold(0.0, f64::max)),
            None => self.true_equilibria()?.is_empty().then_some(0.0),
        }
    }

    fn truth(&self) -> TrueGame<'_> {
        TrueGame { source: &self.spec.source, strategies: &self.game.strategies }
    }

    /// The truth, if the figures may show it.
    fn shown_truth(&self) -> Option<TrueGame<'_>> {
        let is_hidden = !self.spec.shows_truth || self.racing().is_some();
        (!is_hidden && self.spec.source.testbed().is_some()).then(|| self.truth())
    }

    fn true_equilibria(&self) -> Option<&[usize]> {
        self.game.equilibria.get_or_init(|| self.truth().equilibria()).as_deref()
    }

    fn answers(&self) -> Vec<Answer> {
        self.cursor.method().answers(self.cursor.step())
    }

    /// The estimate of the equilibrium, if there is one.
    fn estimate(&self) -> Option<Vec<f64>> {
        self.answers().pop()?.x
    }

    /// Asks the search about the present round. `None` for the baseline, and before the start is in.
    fn searched<T>(&self, ask: impl FnOnce(&mut Search, usize) -> Result<T>) -> Result<Option<T>> {
        match &mut *self.cursor.method_mut() {
            Solver::Search(search) if !search.rounds().is_empty() => {
                ask(search, self.cursor.step()).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn round(&self) -> Result<Option<Round>> {
        self.searched(|search, step| Ok(search.rounds()[step].clone()))
    }

    fn surrogate(&self) -> Result<Option<Rc<Surrogate>>> {
        self.searched(|search, step| search.surrogate(step))
    }
}

impl Lab for NashLab {
    fn report(&self) -> Result<Value> {
        report::report(self)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        if maps::suit(self) {
            return maps::players(self);
        }
        let x = self.estimate().unwrap_or(self.spec.source.problem.space().centre());
        let scene = self
            .spec
            .source
            .testbed()
            .and_then(|testbed| testbed.scene(&x, &mut Stream::new(self.spec.settings.seed, "scene")));
        let mut figures = scene.map_or(Vec::new(), scenes::figures);
        figures.splice(figures.len().min(1)..figures.len().min(1), lines::criterion(self)?);
        figures.extend(lines::replies(self, &x)?);
        Ok(figures)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        history::all(self)
    }

    fn summary(&self) -> Result<String> {
        match (&self.race, self.racing()) {
            (_, Some(race)) => {
                Ok(prose::race::invitation("the equilibrium", race.choices_left(&self.cursor)))
            }
            (Some(race), None) => {
                Ok(prose::race::result("regret", &self.scores(race, |answer| self.loss(answer))))
            }
            _ => report::summary(self),
        }
    }

    fn story(&self) -> Result<String> {
        story::tell(self)
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        let (Edit::Add { x, y }, Some(race)) = (edit, self.racing()) else { return Ok(Patch::new()) };
        let Spec { source, told, settings, .. } = &self.spec;
        let profile = source.problem.space().nearest_profile(&self.game.strategies, &[x, y]);
        Ok(race.choose(&self.cursor, source, told, &self.truth().x(profile), settings.seed))
    }

    fn notes(&self) -> Result<Vec<String>> {
        report::notes(self)
    }

    fn progress(&self) -> Progress {
        let Spec { settings, source, is_baseline, .. } = &self.spec;
        let sites = if *is_baseline { source.problem.dimension() } else { settings.points };
        self.cursor.progress(sites * settings.repeats, settings.budget)
    }

    fn step(&mut self) -> Result<()> {
        self.race.as_mut().map_or(Ok(()), Race::keep_up)?;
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
        self.surrogate()?.inspect(|surrogate| hyperparameters::annotate(settings, &surrogate.models[0]));
        Ok(())
    }
}
