//! The lab `fictitious-play`: optimisation by many players.

mod beliefs;
mod equilibria;
mod exchange;
mod experiment;
mod grid;
mod matrix;
mod other_starts;
mod prepared;
mod problem;
mod progress;
pub(super) mod report;
mod spec;
mod table;
mod traffic;
mod traffic_figures;
mod words;

use super::{Cache, Exchange, Kind, Lab, Patch, Preset, Progress, Warning};
use crate::Result;
use crate::figure::{Figure, Size};
use crate::labs::drawing::scenes;
use crate::labs::report::to_json;
use crate::labs::reporting::warnings;
use crate::methods::Stop;
use crate::methods::fictitious_play::{Beliefs, Profile, Record};
use crate::problem::run_stream;
use crate::spec::{Node, Setting};
use crate::testbeds::Scene;
use equilibria::Solutions;
use experiment::{BaselineCurve, Experiment};
use prepared::PreparedProblem;
use serde_json::Value;
use spec::{GameSpec, Spec};
use std::cell::RefCell;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "fictitious-play",
    title: "Fictitious play",
    question: "What is best with thousands of variables?",
    summary: "Every variable is a player that replies to what the others have done. Together they find a good solution.",
    presets: &[
        Preset {
            label: "A small town",
            spec: r#"{"version": 2, "problem": {"kind": "city", "junctions": 48, "vehicles": 2000}}"#,
        },
        Preset { label: "The full city", spec: r#"{"version": 2, "problem": "city"}"# },
        Preset { label: "Coordination", spec: r#"{"version": 2, "start": [0, 1]}"# },
        Preset {
            label: "Matching pennies",
            spec: r#"{"version": 2, "problem": {"payoffs": [[[1, -1], [-1, 1]], [[-1, 1], [1, -1]]]}, "method": "exact"}"#,
        },
        Preset {
            label: "Shapley's cycle",
            spec: r#"{"version": 2, "problem": {"payoffs": [[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 0], [0, 0, 1], [1, 0, 0]]]}, "method": "exact", "iterations": 1000, "start": [0, 1]}"#,
        },
        Preset {
            label: "Braess's paradox",
            spec: r#"{"version": 2, "problem": {"kind": "braess", "selfish": true}}"#,
        },
        Preset { label: "Radios", spec: r#"{"version": 2, "problem": "radio"}"# },
        Preset {
            label: "A radio each",
            spec: r#"{"version": 2, "problem": {"kind": "radio", "per_unit": true}}"#,
        },
        Preset {
            label: "A pilot's ten parameters",
            spec: r#"{"version": 2, "problem": {"kind": "duel", "free": ["attack_range", "end_speed", "fixed_vertical", "intercept_speed", "launch_delay", "max_azimuth", "max_elevation", "min_agl", "select_delay", "track_delay"]}, "repeats": 3}"#,
        },
    ],
    actions: &[],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(PlayLab::start(spec, cache)?))))
    },
};

struct PlayLab {
    spec: Spec,
    prepared: PreparedProblem,
    experiment: Rc<RefCell<Experiment>>,
    /// For selfish traffic: the same vehicles minimising their total time, which gives the price of anarchy.
    cooperative: Option<Rc<RefCell<Experiment>>>,
    solutions: Rc<Solutions>,
    /// The step on show. The experiment may have gone further.
    step: usize,
}

impl PlayLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let prepared = PreparedProblem::new(&spec, cache)?;
        let is_selfish = spec.game.is_selfish();
        let has_baselines = spec.has_baselines && !spec.game.is_external();
        let experiment = cache.stage("play run", &spec.run_key, || {
            Experiment::new(&spec, &prepared, is_selfish, has_baselines).map(RefCell::new)
        })?;
        let mut cooperative = None;
        if has_baselines && is_selfish {
            let start = || Experiment::new(&spec, &prepared, false, false).map(RefCell::new);
            cooperative = Some(cache.stage("play cooperative", &spec.run_key, start)?);
        }
        let solutions = cache.stage("play equilibria", &spec.problem_key, || Ok(Solutions::default()))?;
        Ok(Self { spec, prepared, experiment, cooperative, solutions, step: 0 })
    }

    fn record(&self, step: usize) -> Record {
        self.experiment.borrow().play.history.records[step].clone()
    }

    /// How many iterations the steps so far include.
    fn iteration(&self) -> usize {
        self.step.min(self.spec.settings.iterations)
    }

    fn is_at_latest_step(&self) -> bool {
        self.step == self.experiment.borrow().play.history.steps()
    }

    /// Whether the step on show is the experiment's last.
    fn is_finished(&self) -> bool {
        self.is_at_latest_step() && self.experiment.borrow().play.is_done()
    }

    /// The beliefs about the watched players, at the step on show.
    fn beliefs(&self) -> Beliefs {
        self.experiment.borrow().play.history.beliefs(self.step, |_, _| {})
    }

    /// The best profile at a step. If the history has dropped it, the experiment is replayed up to there.
    fn best(&self, step: usize) -> Result<Option<Rc<Profile>>> {
        let record = self.record(step);
        if record.best.is_some() || record.cost.is_none() {
            return Ok(record.best);
        }
        let mut replay = Experiment::new(&self.spec, &self.prepared, self.spec.game.is_selfish(), false)?;
        for _ in 0..step {
            replay.step()?;
        }
        Ok(replay.play.history.records[step].best.clone())
    }

    fn baselines(&self) -> Result<Vec<BaselineCurve>> {
        self.experiment.borrow_mut().baselines(&self.spec, self.step)
    }

    /// Turns a cost back into the user's payoff, output or travel time. Adding to zero avoids a negative zero.
    fn value(&self, cost: f64) -> f64 {
        match (&self.spec.game, self.spec.game.source()) {
            (_, Some(source)) => source.problem.goal.sign() * cost + 0.0,
            (GameSpec::Traffic(_), _) => cost,
            _ => 0.0 - cost,
        }
    }

    /// The least cost of any profile, where all are known.
    fn optimum(&self) -> Option<f64> {
        Some(self.prepared.table.as_ref()?.least_mean())
    }

    /// Figures of one run at the best profile, if the testbed can draw its runs.
    fn scene(&self) -> Result<Vec<Figure>> {
        let Some(grid) = self.spec.game.grid() else { return Ok(Vec::new()) };
        let x = grid.levels.point(self.best(self.step)?.as_deref().unwrap_or(&self.spec.first));
        let scene = grid
            .source
            .testbed()
            .and_then(|testbed| testbed.scene(&x, &mut run_stream(self.spec.settings.seed, 0)));
        Ok(match scene {
            Some(Scene::Radio(exercise)) => vec![scenes::radio(&exercise, self.spec.shown_time)],
            other => other.map_or(Vec::new(), scenes::figures),
        })
    }
}

impl Lab for PlayLab {
    fn featured(&self) -> &'static [&'static str] {
        &["iterations"]
    }

    fn coarse(&self) -> Patch {
        vec![("problem.vehicles", 3000.into())]
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::FictitiousPlayReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        match &self.spec.game {
            GameSpec::Normal(_) => Ok(vec![
                beliefs::beside_other_starts(self)?,
                beliefs::path(self),
                progress::gap(self, Size::Map),
            ]),
            GameSpec::Grid(_) => {
                let scene = self.scene()?;
                let best = progress::best(self, if scene.is_empty() { Size::Wide } else { Size::Map })?;
                Ok([scene, vec![best]].concat())
            }
            GameSpec::Traffic(_) => traffic_figures::all(self),
        }
    }

    fn details(&self) -> Result<Vec<Figure>> {
        Ok(match &self.spec.game {
            GameSpec::Normal(_) => vec![progress::best(self, Size::Strip)?],
            GameSpec::Grid(_) => vec![
                beliefs::heat_map(self),
                beliefs::over_time(self, Size::Half),
                progress::gap(self, Size::Half),
            ],
            GameSpec::Traffic(_) => {
                vec![
                    progress::best(self, Size::Half)?,
                    progress::gap(self, Size::Half),
                    beliefs::over_time(self, Size::Strip),
                ]
            }
        })
    }

    fn summary(&self) -> Result<String> {
        words::summary(self)
    }

    fn story(&self) -> Result<String> {
        Ok(words::story(self))
    }

    fn notes(&self) -> Result<Vec<String>> {
        Ok(words::notes(self))
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        let record = self.record(self.step);
        let mut all = match &self.spec.game {
            GameSpec::Traffic(traffic) => traffic.warnings(),
            game => game.source().map_or(Vec::new(), |source| source.game_warnings()),
        };
        all.extend(warnings::no_successful_run(record.evaluations, record.failures));
        all.extend(self.mixed_equilibria().and_then(|equilibria| equilibria.doubt()));
        Ok(all)
    }

    fn progress(&self) -> Progress {
        let experiment = self.experiment.borrow();
        let settings = &self.spec.settings;
        let steps = if experiment.play.is_done() {
            Some(experiment.play.history.steps())
        } else {
            (!settings.polish).then_some(settings.iterations)
        };
        let stop = match self.is_at_latest_step() {
            true if experiment.play.is_done() => Some(Stop::Done),
            true if self.spec.game.is_external() && !experiment.missing().is_empty() => Some(Stop::Waiting),
            _ => None,
        };
        Progress { step: self.step, steps, stop }
    }

    fn step(&mut self) -> Result<()> {
        if self.is_at_latest_step() {
            let mut experiment = self.experiment.borrow_mut();
            experiment.step()?;
            if let Some(cooperative) = &self.cooperative {
                // It keeps pace with the selfish experiment, and goes on to its own end when that one ends.
                let mut cooperative = cooperative.borrow_mut();
                while !cooperative.play.is_done()
                    && (experiment.play.is_done() || cooperative.play.history.steps() <= self.step)
                {
                    cooperative.step()?;
                }
            }
        }
        self.step += 1;
        Ok(())
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        self.spec.game.grid().map(|_| self as _)
    }

    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        self.spec.game.grid().is_some().then_some(self)
    }

    fn share(&self, parts: usize) -> Vec<Vec<f64>> {
        if !self.is_at_latest_step() || self.spec.game.is_external() {
            return Vec::new();
        }
        let Experiment { play, game, .. } = &mut *self.experiment.borrow_mut();
        let task = play.task(game.as_dyn());
        game.as_dyn().share(&task, parts)
    }

    fn work(&self, job: &[f64]) -> Vec<f64> {
        self.experiment.borrow_mut().game.as_dyn().work(job)
    }

    fn supply(&mut self, results: &[f64]) {
        self.experiment.borrow_mut().game.as_dyn().supply(results);
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        if let Some(setting) =
            settings.iter_mut().find(|setting| setting.path == "view.player" && setting.applies)
        {
            setting.fitted = vec![beliefs::shown_player(self, &self.beliefs()) as f64];
        }
        Ok(())
    }

    fn parts(&self, whole: &Setting) -> Vec<Setting> {
        match &self.spec.game {
            GameSpec::Normal(game) if whole.path == "problem.payoffs" => matrix::controls(game, whole),
            _ => Vec::new(),
        }
    }

    fn set(&self, path: &str, value: &Node) -> Result<Patch> {
        match &self.spec.game {
            GameSpec::Normal(game) => matrix::set(game, path, value),
            _ => Ok(Patch::new()),
        }
    }
}
