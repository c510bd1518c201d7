//! The lab `optimize`: Bayesian optimisation with repeat and multi-point sampling.

mod doubts;
mod figures;
mod history;
mod presets;
pub(super) mod report;
mod spec;
mod split;
mod words;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Progress, Warning};
use crate::Result;
use crate::figure::Figure;
use crate::gp::{MANY_SITES, Model};
use crate::labs::drawing::hyperparameters;
use crate::labs::drawing::scenes;
use crate::labs::driving::campaign::Campaign;
use crate::labs::driving::cursor::Cursor;
use crate::labs::driving::race::{self, Race, Scores};
use crate::labs::prose::notes;
use crate::labs::reading::model;

use crate::labs::report::to_json;
use crate::labs::reporting::inputs;

use crate::methods::optimize::{Acquisition, Best, Optimizer, Round};
use crate::problem::run_stream;
use crate::spec::{Node, Setting};
use serde_json::{Value, json};
use spec::Spec;
use std::cell::RefCell;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "optimize",
    title: "Bayesian optimisation",
    question: "Which input is best?",
    summary: "Choose each run where it is likeliest to help, with repeats to see through the noise and batches to go wide.",
    presets: presets::ALL,
    actions: &[model::FIT],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(OptimizeLab::start(spec, cache)?))))
    },
};

struct OptimizeLab {
    spec: Spec,
    cursor: Cursor<Optimizer>,
    race: Option<Race<Optimizer>>,
    /// The true optimum's place and value, where they are known.
    optimum: Rc<Option<(Vec<f64>, f64)>>,
    /// The last answer that was worked out for a batch that is told in part.
    preview: RefCell<Option<(Round, Rc<Model>)>>,
}

impl OptimizeLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let Spec { source, settings, .. } = &spec;
        let begin = |told, pending| {
            Campaign::with_pending(
                Optimizer::with_options(source.problem.clone(), settings.clone(), spec.options)?,
                source,
                told,
                pending,
                settings.seed,
            )
        };
        let campaign = cache.stage("optimize experiment", &spec.experiment_key, || {
            begin(spec.told.clone(), spec.pending.clone())
        })?;
        campaign.borrow_mut().is_steered = spec.is_race;
        let rival = spec
            .is_race
            .then(|| cache.stage("optimize rival", &spec.rival_key, || begin(Vec::new(), Vec::new())));
        let race = rival.transpose()?.map(|rival| Race::new(rival, settings.repeats, settings.budget));
        let optimum = cache.stage("optimize truth", &spec.problem_key, || {
            let x = source
                .testbed()
                .filter(|_| source.problem.outputs.len() == 1)
                .and_then(|testbed| testbed.solution());
            Ok(x.and_then(|x| source.truth_at(&x, 0).map(|value| (x, value))))
        })?;
        Ok(Self { spec, cursor: Cursor::new(campaign), race, optimum, preview: RefCell::default() })
    }

    /// The race, until it ends.
    fn racing(&self) -> Option<&Race<Optimizer>> {
        self.race.as_ref().filter(|_| race::is_on(self.progress()))
    }

    fn shows_truth(&self) -> bool {
        self.spec.view.shows_truth && self.racing().is_none()
    }

    /// A score of the user's best guesses, and of the algorithm's.
    fn scores(&self, race: &Race<Optimizer>, score: impl Fn(&Best) -> Option<f64>) -> [Scores; 2] {
        [&self.cursor, &race.rival].map(|side| {
            let scored = |round: &Round| (round.evaluations, round.best.as_ref().and_then(&score));
            side.method().rounds().iter().take(side.step() + 1).map(scored).collect()
        })
    }

    /// How far the best guess truly falls short: its regret, or its cost if the optimum is not known.
    fn loss(&self, best: &Best) -> Option<f64> {
        self.regret(best).or_else(|| Some(self.spec.source.problem.goal.sign() * self.true_value(best)?))
    }

    fn loss_name(&self) -> &'static str {
        if self.optimum.is_some() { "regret" } else { "true cost" }
    }

    /// The rounds up to the present step.
    fn rounds(&self) -> Vec<Round> {
        self.cursor.method().rounds().iter().take(self.cursor.step() + 1).cloned().collect()
    }

    /// While a batch is told in part: the round and the surrogate that include the results which are in.
    fn preview(&self) -> Option<(Round, Rc<Model>)> {
        let runs = self.cursor.runs();
        let closed =
            self.cursor.method().rounds().get(self.cursor.step()).map_or(0, |round| round.evaluations);
        if runs.len() == closed || self.spec.source.testbed().is_some() {
            return None;
        }
        let mut preview = self.preview.borrow_mut();
        if preview.as_ref().is_none_or(|(round, _)| round.evaluations != runs.len()) {
            *preview = self.cursor.method().preview(&runs).ok();
        }
        preview.clone()
    }

    /// The round that gives the present answer.
    fn round(&self) -> Option<Round> {
        let closed = || self.cursor.method().rounds().get(self.cursor.step()).cloned();
        self.preview().map(|(round, _)| round).or_else(closed)
    }

    fn best(&self) -> Option<Best> {
        self.round()?.best
    }

    /// The probability that the recommendation meets the constraints on outputs, if there are any.
    fn probability_feasible(&self) -> Option<f64> {
        self.round()?.probability_feasible
    }

    /// The surrogate that gives the present answer.
    fn model(&self) -> Result<Rc<Model>> {
        self.preview().map_or_else(|| self.cursor.method().model(self.cursor.step()), |(_, model)| Ok(model))
    }

    /// The inputs of the chosen run, and what went on in it, if the testbed can show that.
    fn replay(&self) -> Option<(Vec<f64>, Vec<Figure>)> {
        let runs = self.cursor.runs();
        let index = self.spec.view.replay.unwrap_or(0).min(runs.len().checked_sub(1)?);
        let (testbed, run, seed) = (self.spec.source.testbed()?, &runs[index], self.spec.settings.seed);
        // A result that was told did not come from the testbed, so there is nothing to replay.
        let scene = testbed
            .scene(&run.x, &mut run_stream(seed, index))
            .filter(|_| testbed.evaluate(&run.x, seed, index) == *run)?;
        let mut figures = scenes::figures(scene);
        figures[0].title += &format!(": run {}", index + 1);
        figures[0]
            .caption
            .insert_str(0, &format!("At {}. ", inputs::in_words(self.spec.source.problem.space(), &run.x)));
        Some((run.x.clone(), figures))
    }

    fn true_value(&self, best: &Best) -> Option<f64> {
        self.spec.source.truth_at(&best.x, self.spec.settings.output)
    }

    /// How much worse the recommendation truly is than the optimum.
    fn regret(&self, best: &Best) -> Option<f64> {
        let (_, optimum) = self.optimum.as_ref().as_ref()?;
        Some((self.spec.source.problem.goal.sign() * (self.true_value(best)? - optimum)).max(0.0))
    }
}

impl Lab for OptimizeLab {
    fn featured(&self) -> &'static [&'static str] {
        use hyperparameters::PATHS;
        &["repeats", PATHS[0], PATHS[1], PATHS[2]]
    }

    /// Only the next batch may be rough. An earlier one would send the search another way.
    fn coarse(&self) -> Patch {
        let Spec { source, settings, .. } = &self.spec;
        let has_searched = self.cursor.step() > 0 && source.testbed().is_some();
        let is_joint = settings.points > 1 && matches!(settings.acquisition, Acquisition::Ei { .. });
        // A second session would spend more on its own fit of many runs than it saves.
        let is_small = self.cursor.evaluations() <= MANY_SITES;
        Vec::from_iter((is_joint && is_small && !has_searched).then(|| ("draws", 16.into())))
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::OptimizeReport::of(self)?)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        let (replayed, replay) = self.replay().unzip();
        let mut figures = figures::search(self, replayed)?;
        // After the surrogate and its acquisition, which on a wide page is beside the runs that are clicked.
        figures.splice(2..2, replay.into_iter().flatten());
        if self.spec.options.chooses_repeats {
            let place = figures
                .iter()
                .rposition(|figure| figure.id.starts_with("acquisition"))
                .map_or(0, |last| last + 1);
            figures.insert(place, Figure { below: true, ..split::figure(self) });
        }
        Ok(figures)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        history::all(self)
    }

    fn summary(&self) -> Result<String> {
        Ok(words::summary(self))
    }

    fn story(&self) -> Result<String> {
        words::story(self)
    }

    fn notes(&self) -> Result<Vec<String>> {
        let jitter = self.rounds().iter().map(|round| round.jitter).fold(0.0, f64::max);
        Ok([
            self.model()?.notes(),
            Vec::from_iter(Model::jitter_note(jitter)),
            notes::of_search(&self.spec.source, &self.cursor.runs(), self.spec.settings.budget),
        ]
        .concat())
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        doubts::all(self)
    }

    fn progress(&self) -> Progress {
        let settings = &self.spec.settings;
        self.cursor.progress(settings.points * settings.repeats, settings.budget)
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

    fn edit(&self, figure: &str, edit: Edit) -> Result<Patch> {
        let Spec { source, told, settings, .. } = &self.spec;
        let scene = figures::Scene::of(self, None)?;
        let strip = scene.strips.of_figure(figure);
        if let (Edit::Add { x, y }, Some(race)) = (edit, self.racing()) {
            let chosen = scene.layout.point_at(source.problem.space(), &strip.through, (x, y));
            return Ok(
                chosen.map_or(Patch::new(), |x| race.choose(&self.cursor, source, told, &x, settings.seed))
            );
        }
        let Edit::Pick { index } = edit else { return Ok(Patch::new()) };
        let runs = self.cursor.runs();
        let mut shown = (0..runs.len()).filter(|&run| !runs[run].failed() && strip.holds(&runs[run].x));
        Ok(vec![("view.replay", json!(shown.nth(index)))])
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        hyperparameters::annotate(settings, &*self.model()?);
        split::annotate(self, settings);
        Ok(())
    }

    fn parts(&self, whole: &Setting) -> Vec<Setting> {
        split::controls(self, whole)
    }

    fn set(&self, _path: &str, value: &Node) -> Result<Patch> {
        Ok(split::patch(self, value.value == true))
    }
}
