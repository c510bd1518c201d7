//! The lab `kriging-game`: best-response sets from stochastic kriging.

mod details;
mod doubts;
mod equilibria;
mod figures;
mod findings;
pub(super) mod report;
mod slice;
mod spec;
mod words;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Preset, Progress, Warning};
use crate::Result;
use crate::figure::Figure;
use crate::game::Strategies;
use crate::labs::drawing::hyperparameters;
use crate::labs::driving::campaign::Campaign;
use crate::labs::driving::cursor::Cursor;
use crate::labs::reading::model;
use crate::labs::reading::told::Told;
use crate::labs::report::to_json;
use crate::labs::reporting::truth::TrueGame;
use crate::math::progress;
use crate::methods::kriging_game::Study;
use crate::spec::Setting;
use equilibria::Solutions;
use findings::{Findings, RobustChoice};
use serde_json::{Value, json};
use spec::Spec;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "kriging-game",
    title: "Kriging games",
    question: "Which choices could be an equilibrium?",
    summary: "Estimate each player's payoff, and keep every strategy that is not significantly worse than the best response.",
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
    /// The true equilibria on the grid, if the problem knows its payoffs. They are found when first needed.
    equilibria: Rc<OnceCell<Option<Vec<usize>>>>,
    /// The inputs of those between its points, which are sought if it has none.
    between: Rc<OnceCell<Vec<Vec<f64>>>>,
    /// The findings that were last asked for. The figures, the summary and the notes of a view all share them.
    findings: RefCell<Option<Rc<Findings>>>,
    /// The equilibria of the step that was last asked about.
    solutions: Rc<RefCell<Rc<Solutions>>>,
}

impl KrigingLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let Spec { source, settings, .. } = &spec;
        // A testbed's starting design is a stage of its own, so that a new model or test does not simulate it again.
        let simulated = cache.stage("kriging data", &spec.data_key, || {
            let Some(testbed) = source.testbed() else { return Ok(Vec::new()) };
            let run = |(index, x): (usize, Vec<f64>)| Told {
                step: 0,
                run: testbed.evaluate(&x, settings.seed, index),
            };
            Ok(progress::over(
                "Running the simulator",
                settings.start(&source.problem).into_iter().enumerate(),
            )
            .map(run)
            .collect())
        })?;
        let campaign = cache.stage("kriging run", &spec.run_key, || {
            let told = simulated.iter().chain(&spec.told).cloned().collect();
            Campaign::new(
                Study::with_options(
                    source.problem.clone(),
                    settings.clone(),
                    spec.options,
                    spec.whole_cells,
                )?,
                source,
                told,
                settings.seed,
            )
        })?;
        let strategies = campaign.borrow().method.strategies().clone();
        let equilibria = cache.stage("kriging truth", &spec.game_key, || Ok(OnceCell::new()))?;
        let between = cache.stage("kriging truth off grid", &spec.game_key, || Ok(OnceCell::new()))?;
        let solutions = cache.stage("kriging solutions", &spec.run_key, || Ok(RefCell::default()))?;
        Ok(Self {
            spec,
            cursor: Cursor::new(campaign),
            strategies,
            equilibria,
            between,
            findings: RefCell::default(),
            solutions,
        })
    }

    fn is_finite(&self) -> bool {
        self.spec.source.problem.space().is_covered_by(&self.strategies)
    }

    fn solutions(&self, found: &Findings) -> Rc<Solutions> {
        let mut cached = self.solutions.borrow_mut();
        if cached.step != found.step {
            *cached = Rc::new(Solutions::at(found.step));
        }
        cached.clone()
    }

    /// The inputs of a profile, in the user's units.
    fn inputs(&self, profile: usize) -> Vec<f64> {
        self.spec.source.problem.space().profile_inputs(&self.strategies, profile)
    }

    fn true_equilibria(&self) -> Option<&[usize]> {
        let truth =
            TrueGame { source: &self.spec.source, strategies: &self.strategies, is_continuous: false };
        self.equilibria.get_or_init(|| truth.equilibria()).as_deref()
    }

    /// The findings at the present step. They are `None` until the starting design has its results.
    fn findings(&self) -> Result<Option<Rc<Findings>>> {
        let step = self.cursor.step();
        let mut cached = self.findings.borrow_mut();
        if cached.as_ref().is_none_or(|found| found.step != step) {
            let analysis = self.cursor.method().analysis(step)?;
            *cached =
                analysis.map(|analysis| Rc::new(Findings::new(step, analysis, self.spec.settings.alpha)));
        }
        Ok(cached.clone())
    }

    /// The share of the true equilibria that are among the potential ones, if any is known.
    fn coverage(&self, found: &Findings) -> Option<f64> {
        match self.true_equilibria()? {
            // One that lies between the grid's points is covered by the nearest of them.
            [] => {
                let truth =
                    TrueGame { source: &self.spec.source, strategies: &self.strategies, is_continuous: true };
                let space = self.spec.source.problem.space();
                let between = self.between.get_or_init(|| truth.equilibrium_inputs().unwrap_or_default());
                found.coverage(
                    &between.iter().map(|x| space.nearest_profile(&self.strategies, x)).collect::<Vec<_>>(),
                )
            }
            on_grid => found.coverage(on_grid),
        }
    }

    /// It is `None` unless the game is against nature.
    fn robust_choice(&self, found: &Findings) -> Option<RobustChoice> {
        self.spec.settings.nature?;
        found.robust_choice(self.spec.source.problem.space(), &self.strategies)
    }

    /// The profile that the slice and the cuts pass through.
    fn focus(&self, findings: Option<&Findings>) -> usize {
        match &self.spec.view.through {
            Some(x) => self.spec.source.problem.space().nearest_profile(&self.strategies, x),
            None => findings.map_or(0, Findings::likeliest_equilibrium),
        }
    }

    /// The player who chooses an input.
    fn owner(&self, input: usize) -> usize {
        self.strategies.sets().iter().position(|set| set.axes.contains(&input)).unwrap_or(0)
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
    fn featured(&self) -> &'static [&'static str] {
        &hyperparameters::PATHS
    }

    fn coarse(&self) -> Patch {
        vec![("grid", 41.into()), ("sites", 80.into()), ("bootstrap", 2.into()), ("model.restarts", 0.into())]
    }

    fn sketch(&self) -> Result<Vec<Figure>> {
        figures::all(self, true)
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::KrigingGameReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::all(self, false)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        details::all(self)
    }

    fn summary(&self) -> Result<String> {
        words::summary(self)
    }

    fn story(&self) -> Result<String> {
        words::story(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        words::notes(self)
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        doubts::all(self)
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
        for setting in settings.iter_mut() {
            if ["problem.noise_sd", "model.kernel"].contains(&setting.path.as_str()) {
                setting.primary = true;
            }
        }
        // Each player has its own fit. The sliders show the first player's, and moving one holds it for all.
        if let Some(found) = self.findings()? {
            hyperparameters::annotate(settings, &found.analysis.players[0].payoff.model);
        }
        Ok(())
    }

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        let Edit::Point { x, y } = edit else { return Ok(Patch::new()) };
        let [horizontal, vertical] = self.spec.view.inputs;
        let mut through = self.inputs(self.focus(self.findings()?.as_deref()));
        through[horizontal] = x;
        through[vertical] = y;
        Ok(vec![("view.through", json!(through))])
    }
}
