//! The lab `fictitious-play`: optimisation by many players.

mod beliefs;
mod exchange;
mod grid;
mod matrix;
mod problem;
mod progress;
mod report;
mod run;
mod spec;
mod story;
mod traffic;

use super::{Cache, Exchange, Kind, Lab, Patch, Preset, Progress};
use crate::Result;
use crate::figure::{Figure, Size};
use crate::labs::drawing::scenes;
use crate::methods::Stop;
use crate::methods::fictitious_play::{Profile, Record};
use crate::problem::run_stream;
use crate::spec::{Node, Setting};
use crate::testbeds::Scene;
use run::{Ground, Rival, Run};
use serde_json::Value;
use spec::{Spec, Subject};
use std::cell::{OnceCell, RefCell};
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
    ground: Ground,
    run: Rc<RefCell<Run>>,
    /// Beside selfish traffic: the same vehicles, playing for the common good.
    cooperative: Option<Rc<RefCell<Run>>>,
    equilibria: Rc<OnceCell<Vec<usize>>>,
    step: usize,
}

impl PlayLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let (ground, key) = (Ground::new(&spec, cache)?, &spec.run_key);
        let has_rivals = spec.has_baselines && !is_outside(&spec);
        let run = cache.stage("play run", key, || Run::new(&spec, &ground, is_selfish(&spec), has_rivals))?;
        let twin = || cache.stage("play twin", key, || Run::new(&spec, &ground, false, false));
        let cooperative = (has_rivals && is_selfish(&spec)).then(twin).transpose()?;
        let equilibria = cache.stage("play equilibria", &spec.problem_key, || Ok(OnceCell::new()))?;
        Ok(Self { spec, ground, run, cooperative, equilibria, step: 0 })
    }

    fn record(&self, step: usize) -> Record {
        self.run.borrow().play.history.records[step].clone()
    }

    /// How many iterations the steps so far include.
    fn iteration(&self) -> usize {
        self.step.min(self.spec.settings.iterations)
    }

    fn is_at_front(&self) -> bool {
        self.step == self.run.borrow().play.history.steps()
    }

    /// The best profile at a step. One that the history has let go is played for again.
    fn best(&self, step: usize) -> Result<Option<Rc<Profile>>> {
        let record = self.record(step);
        if record.best.is_some() || record.cost.is_none() {
            return Ok(record.best);
        }
        let mut again = Run::new(&self.spec, &self.ground, is_selfish(&self.spec), false)?.into_inner();
        (0..step).try_for_each(|_| again.step(0))?;
        Ok(again.play.history.records[step].best.clone())
    }

    fn rivals(&self) -> Result<Vec<Rival>> {
        self.run.borrow_mut().rivals(&self.spec, self.step)
    }

    /// The pure equilibria of a game in normal form.
    fn equilibria(&self) -> Option<Vec<Vec<usize>>> {
        let Subject::Normal(game) = &self.spec.subject else { return None };
        let (shape, all) = (game.table.shape(), self.equilibria.get_or_init(|| game.table.pure_equilibria()));
        let strategies =
            |&profile: &usize| (0..shape.players()).map(|player| shape.strategy(profile, player)).collect();
        Some(all.iter().take(report::MAX_EQUILIBRIA).map(strategies).collect())
    }

    /// A cost, in the user's terms.
    fn value(&self, cost: f64) -> f64 {
        match &self.spec.subject {
            Subject::Normal(_) => 0.0 - cost,
            Subject::Grid(grid) => grid.source.problem.goal.sign() * cost + 0.0,
            Subject::Traffic(_) => cost,
        }
    }

    /// The least cost of any profile, where all are known.
    fn optimum(&self) -> Option<f64> {
        Some(self.ground.table.as_ref()?.least_mean())
    }

    /// What goes on in a run at the best profile.
    fn scene(&self) -> Result<Vec<Figure>> {
        let Some(grid) = self.spec.subject.grid() else { return Ok(Vec::new()) };
        let x = grid.point(self.best(self.step)?.as_deref().unwrap_or(&self.spec.first));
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

fn is_selfish(spec: &Spec) -> bool {
    matches!(&spec.subject, Subject::Traffic(streets) if streets.is_selfish())
}

fn is_outside(spec: &Spec) -> bool {
    spec.subject.grid().is_some_and(|grid| grid.source.testbed().is_none())
}

impl Lab for PlayLab {
    fn report(&self) -> Result<Value> {
        report::fields(self)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        match &self.spec.subject {
            Subject::Normal(_) => Ok(vec![
                beliefs::over_time(self, Size::Wide),
                beliefs::path(self),
                progress::gap(self, Size::Map),
            ]),
            Subject::Grid(_) => {
                let scene = self.scene()?;
                let best = progress::best(self, if scene.is_empty() { Size::Wide } else { Size::Map })?;
                Ok([scene, vec![best]].concat())
            }
            Subject::Traffic(_) => traffic::figures(self),
        }
    }

    fn details(&self) -> Result<Vec<Figure>> {
        Ok(match &self.spec.subject {
            Subject::Normal(_) => vec![progress::best(self, Size::Strip)?],
            Subject::Grid(_) => vec![
                beliefs::now(self),
                beliefs::over_time(self, Size::Half),
                progress::gap(self, Size::Half),
            ],
            Subject::Traffic(_) => {
                vec![
                    progress::best(self, Size::Half)?,
                    progress::gap(self, Size::Half),
                    beliefs::over_time(self, Size::Strip),
                ]
            }
        })
    }

    fn summary(&self) -> Result<String> {
        report::summary(self)
    }

    fn story(&self) -> Result<String> {
        Ok(story::tell(self))
    }

    fn notes(&self) -> Result<Vec<String>> {
        Ok(report::notes(self))
    }

    fn progress(&self) -> Progress {
        let (run, settings) = (self.run.borrow(), &self.spec.settings);
        let steps = if run.play.is_done() {
            Some(run.play.history.steps())
        } else {
            (!settings.polish).then_some(settings.iterations)
        };
        let stop = match self.is_at_front() {
            true if run.play.is_done() => Some(Stop::Done),
            true if is_outside(&self.spec) && !run.missing().is_empty() => Some(Stop::Waiting),
            _ => None,
        };
        Progress { step: self.step, steps, stop }
    }

    fn step(&mut self) -> Result<()> {
        if self.is_at_front() {
            let mut run = self.run.borrow_mut();
            run.step(self.spec.settings.iterations)?;
            if let Some(mut twin) = self.cooperative.as_ref().map(|twin| twin.borrow_mut()) {
                while !twin.play.is_done() && (run.play.is_done() || twin.play.history.steps() <= self.step) {
                    twin.step(0)?;
                }
            }
        }
        self.step += 1;
        Ok(())
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        self.spec.subject.grid().map(|_| self as _)
    }

    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        self.spec.subject.grid().is_some().then_some(self)
    }

    fn share(&self, parts: usize) -> Vec<Vec<f64>> {
        if !self.is_at_front() || is_outside(&self.spec) {
            return Vec::new();
        }
        let Run { play, arena, .. } = &mut *self.run.borrow_mut();
        let task = play.task(arena.game());
        arena.game().share(&task, parts)
    }

    fn work(&self, job: &[f64]) -> Vec<f64> {
        self.run.borrow_mut().arena.game().work(job)
    }

    fn supply(&mut self, results: &[f64]) {
        self.run.borrow_mut().arena.game().supply(results);
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        let player = settings.iter_mut().find(|setting| setting.path == "view.player" && setting.applies);
        player.into_iter().for_each(|setting| setting.fitted = vec![beliefs::shown_player(self) as f64]);
        Ok(())
    }

    fn parts(&self, whole: &Setting) -> Vec<Setting> {
        match &self.spec.subject {
            Subject::Normal(game) if whole.path == "problem.payoffs" => matrix::controls(game, whole),
            _ => Vec::new(),
        }
    }

    fn set(&self, path: &str, value: &Node) -> Result<Patch> {
        match &self.spec.subject {
            Subject::Normal(game) => matrix::set(game, path, value),
            _ => Ok(Patch::new()),
        }
    }
}
