//! An open lab with its spec: the part that is the same for every lab.

use super::report::{CommonReport, to_json};
use super::reporting::inputs;
use super::{
    ALL, CONCEPTS, Cache, Download, Edit, Exchange, Lab, Patch, Progress, Starter, Warning, versions,
};
use crate::figure::Figure;
use crate::methods::{Stop, cannot_ask_more};
use crate::spec::{Files, Form, Node, Reading, Setting};
use crate::{Error, Result};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// The most rows that one call may add to a batch.
const MAX_MORE: usize = 1000;
const MAX_STEPS: usize = 1_000_000_000;

/// Runs a spec to its end, and returns the report.
pub fn run(spec: &Value) -> Result<Value> {
    run_with(spec, Files::default())
}

/// [`run`], for a spec that names files.
pub fn run_with(spec: &Value, files: Files) -> Result<Value> {
    let mut session = Session::open_with(spec, files)?;
    while session.step()?.stop.is_none() {}
    session.report()
}

/// Checks a spec and lists its settings, without computing anything.
pub fn describe(spec: &Value) -> Result<Reading> {
    Ok(read(spec, &Files::default())?.1)
}

/// The settings of a spec that may be refused, up to the one at fault. A page lets the user mend it with them.
pub fn outline(spec: &Value, files: &Files) -> Vec<Setting> {
    Form::attempt(spec, files, declare).1.settings
}

/// The lab's starter and the limits on its steps.
type Plan = (Starter, Limits);

#[derive(Clone, Copy)]
struct Limits {
    steps: Option<usize>,
    /// For a saved experiment: what `steps` becomes once it is resumed.
    resumed: Option<Option<usize>>,
}

fn read(spec: &Value, files: &Files) -> Result<(Plan, Reading)> {
    let (plan, mut reading) = Form::read_with(spec, files, declare)?;
    reading.changed.shift_insert(0, "lab".into(), reading.filled["lab"].clone());
    // It says how to open an experiment, and is no part of one.
    for spec in [&mut reading.filled, &mut reading.changed] {
        spec.shift_remove("resume");
    }
    Ok((plan, reading))
}

fn declare(form: &mut Form) -> Result<Plan> {
    let version = versions::read(form)?;
    let labs: Vec<_> = ALL.iter().chain([&CONCEPTS]).map(|kind| (kind.name, kind.title, kind)).collect();
    let kind = form.field("lab", "Lab", "Which lab to run.").choice(&labs, ALL[0].name)?;
    versions::use_defaults(form, version, kind.name)?;
    let seed =
        (form.field("seed", "Seed", "Fixes every random choice, so that an experiment replays exactly."))
            .integer(0..=u32::MAX as usize, 1)?;
    let starter = (kind.read)(form, seed as u32)?;
    // Last, so that it is in no lab's fingerprint: moving along the timeline reuses every stage.
    form.section("");
    let steps = (form.field("steps", "Steps", "Stop after this many steps."))
        .default_rule("no limit")
        .optional_integer(0..=MAX_STEPS)?;
    let help = "Set in a saved experiment, whose `steps` is where it was left. Opening it goes there, and then it can carry on: to its end, or to this many steps.";
    let read_resume = |node: &Node| match node.value.as_bool() {
        Some(resumes) => Ok(resumes.then_some(None)),
        None if node.value.is_number() => Ok(Some(Some(node.integer(&(0..=MAX_STEPS))?))),
        None => Err(node.expected("true, false or a number of steps")),
    };
    let resumed = form.field("resume", "Resume", help).data("boolean | number", json!(false), read_resume)?;
    Ok((starter, Limits { steps, resumed: resumed.flatten() }))
}

/// All that a page needs to show a lab.
#[derive(Serialize)]
pub struct View {
    /// Only the settings that differ from their defaults.
    pub spec: Map<String, Value>,
    /// `steps` is the length of the whole experiment, whatever the spec's own limit.
    pub progress: Progress,
    /// Where things stand, in words.
    pub summary: String,
    /// What the last step did, and why.
    pub story: String,
    /// What had to be repaired or left out.
    pub notes: Vec<String>,
    /// Every setting, with its value.
    pub settings: Vec<Setting>,
    /// The files that it can write now.
    pub downloads: Vec<Download>,
    /// The main figures. [`Session::details`] gives the others.
    pub figures: Vec<Figure>,
}

/// An open lab, with the stages that it has cached.
pub struct Session {
    /// The user's files. A change to these takes effect at the next [`Self::update`].
    pub files: Files,
    pub(super) lab: Box<dyn Lab>,
    pub(super) reading: Reading,
    limits: Limits,
    cache: Cache,
}

impl Session {
    /// Checks the spec and starts its lab, at step 0.
    pub fn open(spec: &Value) -> Result<Self> {
        Self::open_with(spec, Files::default())
    }

    /// [`Self::open`], for a spec that names files.
    pub fn open_with(spec: &Value, files: Files) -> Result<Self> {
        let ((starter, limits), reading) = read(spec, &files)?;
        let mut cache = Cache::default();
        Ok(Self { files, lab: starter(&mut cache)?, reading, limits, cache })
    }

    /// Starts again from another spec, keeping every stage that it shares with this one.
    /// After an error the session is as it was before.
    pub fn update(&mut self, spec: &Value) -> Result<()> {
        let ((starter, limits), reading) = read(spec, &self.files)?;
        self.lab = starter(&mut self.cache)?;
        self.reading = reading;
        self.limits = limits;
        Ok(())
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        let own = self.lab.progress();
        let Some(limit) = self.limits.steps else { return own };
        let is_cut = own.step >= limit
            && matches!(own.stop, None | Some(Stop::Waiting))
            && !self.lab.exchange().is_some_and(Exchange::is_starting);
        let steps = Some(own.steps.map_or(limit, |steps| steps.min(limit)));
        Progress { step: own.step, steps, stop: if is_cut { Some(Stop::Steps) } else { own.stop } }
    }

    /// Makes one step, unless the lab has stopped.
    pub fn step(&mut self) -> Result<Progress> {
        if self.progress().stop.is_none() {
            self.lab.step()?;
        }
        Ok(self.progress())
    }

    /// Takes a spec that has `resume` to the step at which it was saved, and lets it carry on from there. Any other spec
    /// stays where it is.
    pub fn resume(&mut self) -> Result<Progress> {
        let Some(limit) = self.limits.resumed else { return Ok(self.progress()) };
        while self.step()?.stop.is_none() {}
        // A step that it cannot reach is not where it was saved, so the user wrote it as a limit.
        let unreached = self.limits.steps.filter(|&steps| self.progress().step < steps);
        self.limits = Limits { steps: limit.or(unreached), resumed: None };
        self.reading.filled.insert("steps".into(), json!(self.limits.steps));
        match self.limits.steps {
            Some(steps) => self.reading.changed.insert("steps".into(), json!(steps)),
            None => self.reading.changed.shift_remove("steps"),
        };
        Ok(self.progress())
    }

    /// Makes the steps that need nothing more from outside, such as those of a reopened experiment.
    fn catch_up(&mut self) -> Result<()> {
        while self.progress().stop.is_none() && self.lab.exchange().is_some_and(Exchange::is_ready) {
            self.lab.step()?;
        }
        Ok(())
    }

    /// A row for each run that the lab wants. The answer stays the same until it is told.
    pub fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        self.catch_up()?;
        self.lab
            .exchange()
            .filter(|_| self.progress().stop != Some(Stop::Steps))
            .map_or(Ok(Vec::new()), Exchange::ask)
    }

    /// Up to `count` further rows, chosen knowing that the earlier ones have no results yet. There are fewer if the budget or
    /// the space runs out. From then on [`Self::ask`] gives every row that is still pending, and the spec holds them too.
    pub fn ask_more(&mut self, count: usize) -> Result<Vec<Vec<f64>>> {
        if count > MAX_MORE {
            return Err(Error::bad_spec(
                "more",
                format!("expected a whole number from 0 to {MAX_MORE}, but found {count}"),
            ));
        }
        self.ask()?;
        if self.progress().stop == Some(Stop::Steps) {
            return Ok(Vec::new());
        }
        let rows = self.lab.exchange_mut().ok_or_else(cannot_ask_more)?.ask_more(count)?;
        self.record_pending();
        Ok(rows)
    }

    /// Brings the spec's `pending` up to date, after the lab has changed.
    fn record_pending(&mut self) {
        let pending = self.lab.exchange().map_or(Vec::new(), Exchange::pending);
        if let Some(filled) = self.reading.filled.get_mut("pending") {
            *filled = json!(pending);
        }
        if pending.is_empty() {
            self.reading.changed.shift_remove("pending");
        } else {
            self.reading.changed.insert("pending".into(), json!(pending));
        }
        // The stages now hold results that their keys do not stand for.
        self.cache = Cache::default();
    }

    /// Up to this many jobs, by which other sessions with the same spec can share the next step.
    pub fn share(&self, parts: usize) -> Vec<Vec<f64>> {
        if self.progress().stop.is_none() { self.lab.share(parts.max(1)) } else { Vec::new() }
    }

    /// Does one job of [`Self::share`].
    pub fn work(&self, job: &[f64]) -> Vec<f64> {
        self.lab.work(job)
    }

    /// Makes the step with the results of all its jobs, one after another.
    pub fn step_with(&mut self, results: &[f64]) -> Result<Progress> {
        self.lab.supply(results);
        self.step()
    }

    /// Each variable's value at `x` by its name, with categories as text.
    pub fn inputs(&self, x: &[f64]) -> Map<String, Value> {
        let problem = self.lab.exchange().and_then(Exchange::problem);
        problem.map_or(Map::new(), |problem| inputs::by_name(problem.space(), x))
    }

    /// How many runs it has results for. The next run has this index.
    pub fn evaluations(&self) -> usize {
        self.lab.exchange().map_or(0, Exchange::evaluations)
    }

    /// How many outputs an outside simulator must give. `None` if the problem runs itself.
    pub fn outside_outputs(&self) -> Option<usize> {
        self.lab.exchange()?.outside_outputs()
    }

    /// Only the settings that differ from their defaults.
    pub fn spec(&self) -> Map<String, Value> {
        self.reading.changed.clone()
    }

    /// The spec's seed.
    pub fn seed(&self) -> u32 {
        self.reading.filled["seed"].as_u64().unwrap_or_default() as u32
    }

    /// Takes a list of `{x, y}` results. They join the spec's `told`, so the report's spec replays them.
    pub fn tell(&mut self, results: &Value) -> Result<()> {
        self.catch_up()?;
        let exchange =
            self.lab.exchange_mut().ok_or_else(|| Error::bad_spec("told", "this lab takes no results"))?;
        let entries = exchange.tell(&Node::new(results, "told"))?;
        for spec in [&mut self.reading.filled, &mut self.reading.changed] {
            if let Some(told) = spec.entry("told").or_insert(json!([])).as_array_mut() {
                told.extend(entries.iter().cloned());
            }
        }
        self.record_pending();
        Ok(())
    }

    /// The results so far, with the spec that gives them.
    pub fn report(&self) -> Result<Value> {
        let progress = self.progress();
        let mut spec = self.reading.filled.clone();
        for (key, value) in self.lab.settled() {
            spec.insert(key.into(), value);
        }
        let mut report = to_json(&CommonReport {
            spec,
            stop: progress.stop,
            step: progress.step,
            notes: self.lab.notes()?,
            warnings: self.warnings()?,
        })?;
        if let (Some(report), Value::Object(own)) = (report.as_object_mut(), self.lab.report()?) {
            report.extend(own);
        }
        Ok(report)
    }

    /// The reasons to doubt the present answer. A report has them too.
    pub fn warnings(&self) -> Result<Vec<Warning>> {
        self.lab.warnings()
    }

    /// The paths of the settings that a page shows first.
    pub fn featured(&self) -> &'static [&'static str] {
        self.lab.featured()
    }

    /// The changes to the spec that give a coarse frame. A number is an upper limit.
    pub fn coarse(&self) -> Patch {
        self.lab.coarse()
    }

    /// Every figure: those of [`Self::view`], then [`Self::details`].
    pub fn figures(&self) -> Result<Vec<Figure>> {
        Ok([self.lab.figures()?, self.lab.details()?].concat())
    }

    /// The figures of a coarse frame: those of [`Self::view`], less whatever is slow to find.
    pub fn sketch(&self) -> Result<Vec<Figure>> {
        self.lab.sketch()
    }

    /// The figures that a view leaves out.
    pub fn details(&self) -> Result<Vec<Figure>> {
        self.lab.details()
    }

    /// What a page shows first.
    pub fn view(&self) -> Result<View> {
        let settled = self.lab.settled();
        let mut settings = Vec::new();
        for mut setting in self.reading.settings.iter().cloned() {
            if let Some((_, value)) = settled.iter().find(|(path, _)| *path == setting.path) {
                setting.value = value.clone();
            }
            let kind = setting.value.as_str().filter(|_| setting.path == "problem.kind");
            if let Some(about) = kind.and_then(super::prose::descriptions::of_problem) {
                setting.help = about.into();
            }
            let parts = self.lab.parts(&setting);
            settings.extend([setting].into_iter().chain(parts));
        }
        self.lab.annotate(&mut settings)?;
        Ok(View {
            spec: self.spec(),
            progress: Progress { stop: self.progress().stop, ..self.lab.progress() },
            summary: self.lab.summary()?,
            story: self.lab.story()?,
            notes: self.lab.notes()?,
            figures: self.lab.figures()?,
            downloads: self.downloads(),
            settings,
        })
    }

    /// How the spec must change when a part of a data setting gets a value.
    pub fn set(&self, path: &str, value: &Value) -> Result<Patch> {
        self.lab.set(path, &Node::new(value, path))
    }

    /// How the spec must change for an edit to a figure.
    pub fn edit(&self, figure: &str, edit: Edit) -> Result<Patch> {
        self.lab.edit(figure, edit)
    }
}
