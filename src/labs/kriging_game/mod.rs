//! The lab `kriging-game`: best-response sets from stochastic kriging.

mod details;
mod figures;
mod report;
mod spec;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Preset, Progress};
use crate::Result;
use crate::figure::Figure;
use crate::game::Strategies;
use crate::labs::drawing::hyperparameters;
use crate::labs::driving::campaign::Campaign;
use crate::labs::driving::cursor::Cursor;
use crate::labs::reading::model;
use crate::labs::reading::told::Told;
use crate::labs::reporting::truth::TrueGame;
use crate::math::arg_min;
use crate::methods::kriging_game::{Analysis, Sets, Study};
use crate::spec::Setting;
use serde_json::{Value, json};
use spec::Spec;
use std::cell::OnceCell;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "kriging-game",
    title: "Kriging games",
    question: "Which choices could be an equilibrium?",
    summary: "Estimate each player's payoff, and keep every choice that the noise leaves in the running for best reply.",
    presets: &[
        Preset { label: "Saddle", spec: r#"{"version": 2}"# },
        Preset { label: "Kink", spec: r#"{"version": 2, "problem": "kink"}"# },
        Preset { label: "The paper's test", spec: r#"{"version": 2, "problem": "kink", "test": "paper"}"# },
        Preset {
            label: "Missile support",
            spec: r#"{"version": 2, "problem": "support-time", "repeats": 300}"#,
        },
        Preset {
            label: "Adaptive steps",
            spec: r#"{"version": 2, "problem": "kink", "sites": 30, "budget": 5000, "steps": 0}"#,
        },
        Preset {
            label: "P1",
            spec: r#"{"version": 2, "problem": {"kind": "p1", "noise_sd": 3}, "model": {"kernel": "matern52"}}"#,
        },
        Preset {
            label: "Against nature",
            spec: r#"{"version": 2, "problem": {"kind": "branin", "noise_sd": 30}, "model": {"kernel": "matern52"}}"#,
        },
        Preset {
            label: "Four players",
            spec: r#"{"version": 2, "problem": {"kind": "differential", "noise_sd": 300}, "sites": 80}"#,
        },
    ],
    actions: &[model::FIT],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(KrigingLab::start(spec, cache)?))))
    },
};

struct KrigingLab {
    spec: Spec,
    cursor: Cursor<Study>,
    strategies: Rc<Strategies>,
    /// The true ones, where they can be known.
    equilibria: Rc<OnceCell<Option<Vec<usize>>>>,
}

/// Where the study stands, at the spec's α.
struct Findings {
    analysis: Rc<Analysis>,
    sets: Sets,
}

impl KrigingLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let Spec { source, settings, .. } = &spec;
        // A testbed's start is a stage of its own, so that a new model or test does not simulate it again.
        let simulated = cache.stage("kriging data", &spec.data_key, || {
            let Some(testbed) = source.testbed() else { return Ok(Vec::new()) };
            let run = |(index, x): (usize, Vec<f64>)| Told {
                step: 0,
                run: testbed.evaluate(&x, settings.seed, index),
            };
            Ok(settings.start(&source.problem).into_iter().enumerate().map(run).collect())
        })?;
        let campaign = cache.stage("kriging run", &spec.run_key, || {
            let told = simulated.iter().chain(&spec.told).cloned().collect();
            Campaign::new(Study::new(source.problem.clone(), settings.clone())?, source, told, settings.seed)
        })?;
        let strategies = campaign.borrow().method.strategies().clone();
        let equilibria = cache.stage("kriging truth", &spec.game_key, || Ok(OnceCell::new()))?;
        Ok(Self { spec, cursor: Cursor::new(campaign), strategies, equilibria })
    }

    fn truth(&self) -> TrueGame<'_> {
        TrueGame { source: &self.spec.source, strategies: &self.strategies }
    }

    fn true_equilibria(&self) -> Option<&[usize]> {
        self.equilibria.get_or_init(|| self.truth().equilibria()).as_deref()
    }

    /// `None` until the start has been told.
    fn findings(&self) -> Result<Option<Findings>> {
        let analysis = self.cursor.method().analysis(self.cursor.step())?;
        Ok(analysis
            .map(|analysis| Findings { sets: Sets::new(&analysis, self.spec.settings.alpha), analysis }))
    }

    /// The profile that the slices and cuts pass through.
    fn focus(&self, findings: Option<&Findings>) -> usize {
        let given = self
            .spec
            .view
            .through
            .as_ref()
            .map(|x| self.spec.source.problem.space().nearest_profile(&self.strategies, x));
        let doubt = |profile| {
            findings
                .iter()
                .flat_map(|found| &found.analysis.players)
                .map(|player| player.statistic(profile))
                .sum()
        };
        given.or_else(|| arg_min((0..self.strategies.shape().profiles()).map(doubt))).unwrap_or(0)
    }

    fn player_name(&self, player: usize) -> String {
        if self.spec.settings.nature.is_some() && player == 1 {
            "nature".into()
        } else {
            format!("player {}", player + 1)
        }
    }
}

impl Lab for KrigingLab {
    fn report(&self) -> Result<Value> {
        report::report(self)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::all(self)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        details::all(self)
    }

    fn summary(&self) -> Result<String> {
        report::summary(self)
    }

    fn story(&self) -> Result<String> {
        report::story(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        report::notes(self)
    }

    fn progress(&self) -> Progress {
        self.cursor.progress(self.spec.settings.repeats, self.spec.settings.budget)
    }

    fn step(&mut self) -> Result<()> {
        self.cursor.advance()
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        Some(&self.cursor)
    }

    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        Some(&mut self.cursor)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        let promoted = settings
            .iter_mut()
            .filter(|setting| ["problem.noise_sd", "model.kernel"].contains(&setting.path.as_str()));
        promoted.for_each(|setting| setting.primary = true);
        // Each player has its own fit. The sliders show the first's, and moving one holds it for all.
        self.findings()?
            .inspect(|found| hyperparameters::annotate(settings, &found.analysis.players[0].payoff.model));
        Ok(())
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        let Edit::Point { x, y } = edit else { return Ok(Patch::new()) };
        let mut through = self.truth().x(self.focus(self.findings()?.as_ref()));
        (through[self.spec.view.inputs[0]], through[self.spec.view.inputs[1]]) = (x, y);
        Ok(vec![("view.through", json!(through))])
    }
}
