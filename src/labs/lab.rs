//! What a lab must provide.

use super::prose::descriptions;
use super::{Cache, Warning};
use crate::Result;
use crate::figure::Figure;
use crate::methods::{Stop, cannot_ask_more};
use crate::problem::{Evaluation, Problem};
use crate::spec::{Form, Node, Setting};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};
use serde_json::Value;

/// One entry of [`super::ALL`].
#[derive(Clone, Copy, Serialize)]
pub struct Kind {
    /// Its `lab` in a spec.
    pub name: &'static str,
    /// Its name for a reader.
    pub title: &'static str,
    /// The question that it answers.
    pub question: &'static str,
    /// How it answers that, in a sentence or two.
    pub summary: &'static str,
    /// Its examples. The home page opens the first.
    pub presets: &'static [Preset],
    /// Its buttons.
    pub actions: &'static [Action],
    /// Declares the settings and checks them, without computing. The second argument is the seed.
    #[serde(skip)]
    pub read: fn(&mut Form, u32) -> Result<Starter>,
}

/// Starts a lab whose spec has been accepted.
pub type Starter = Box<dyn FnOnce(&mut Cache) -> Result<Box<dyn Lab>>>;

/// A named example.
#[derive(Clone, Copy)]
pub struct Preset {
    /// The words on its button.
    pub label: &'static str,
    /// Its spec as JSON, without `lab`.
    pub spec: &'static str,
}

impl Serialize for Preset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let spec: Value = serde_json::from_str(self.spec).map_err(serde::ser::Error::custom)?;
        let mut fields = serializer.serialize_struct("Preset", 3)?;
        fields.serialize_field("label", self.label)?;
        fields.serialize_field("spec", &spec)?;
        fields.serialize_field("about", descriptions::of_preset(self.label).unwrap_or_default())?;
        fields.end()
    }
}

/// A button that returns settings to their defaults.
#[derive(Clone, Copy, Serialize)]
pub struct Action {
    /// The words on its button.
    pub label: &'static str,
    /// What pressing it does.
    pub help: &'static str,
    /// The setting whose control it follows.
    pub after: &'static str,
    /// The settings that it returns to their defaults.
    pub clears: &'static [&'static str],
    /// Settings that it clears only while they have this value.
    pub clears_if: &'static [(&'static str, &'static str)],
}

/// How far a lab has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Progress {
    /// The steps made.
    pub step: usize,
    /// How many steps there will be at most, if that is known.
    pub steps: Option<usize>,
    /// Why it has stopped, if it has.
    pub stop: Option<Stop>,
}

/// What the user did to a figure, in that figure's values.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    /// A new point.
    Add {
        /// The position on the horizontal axis.
        x: f64,
        /// The position on the vertical axis.
        y: f64,
    },
    /// A point was dragged.
    Move {
        /// The point's index in its layer.
        index: usize,
        /// The position on the horizontal axis.
        x: f64,
        /// The position on the vertical axis.
        y: f64,
    },
    /// A point was taken away.
    Remove {
        /// The point's index in its layer.
        index: usize,
    },
    /// A click on a point of a pickable layer.
    Pick {
        /// The point's index in its layer.
        index: usize,
    },
    /// The pointer is over a figure that follows it.
    Point {
        /// The position on the horizontal axis.
        x: f64,
        /// The position on the vertical axis.
        y: f64,
    },
}

/// A file that a lab can write.
#[derive(Clone, Debug, Serialize)]
pub struct Download {
    /// Its name in a call, which is also the end of the file's name.
    pub format: &'static str,
    /// The words on its button.
    pub label: String,
}

/// New values for dotted paths of a spec.
pub type Patch = Vec<(&'static str, Value)>;

/// A lab at some step. One that works in a single go needs only a report, figures and a summary.
pub trait Lab {
    /// The lab's own fields of the report.
    fn report(&self) -> Result<Value>;

    /// The main figures, which a page redraws at once while a slider moves.
    fn figures(&self) -> Result<Vec<Figure>>;

    /// Further figures, which may follow a moment later.
    fn details(&self) -> Result<Vec<Figure>> {
        Ok(Vec::new())
    }

    /// A sentence or two on where things stand.
    fn summary(&self) -> Result<String>;

    /// The paths of the settings that a page shows first, next to the main figure.
    fn featured(&self) -> &'static [&'static str] {
        &[]
    }

    /// Changes to the spec that make the figures quick and still much the same. A number is an upper limit. A page draws
    /// such a coarse frame while a slider moves, in a session of its own.
    fn coarse(&self) -> Patch {
        Patch::new()
    }

    /// The main figures for a coarse frame, which may lack what is slow to find.
    fn sketch(&self) -> Result<Vec<Figure>> {
        self.figures()
    }

    /// What the last step did and why, in a line.
    fn story(&self) -> Result<String> {
        Ok(String::new())
    }

    /// What had to be repaired or left out.
    fn notes(&self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The reasons to doubt its answer. A healthy problem has none.
    fn warnings(&self) -> Result<Vec<Warning>> {
        Ok(Vec::new())
    }

    /// How far it has come. By default, a lab has no steps.
    fn progress(&self) -> Progress {
        Progress { step: 0, steps: Some(0), stop: Some(Stop::Done) }
    }

    /// Makes one step. It is called only while [`Progress::stop`] is `None`.
    fn step(&mut self) -> Result<()> {
        Ok(())
    }

    /// Its ask-and-tell interface, if it takes results from outside.
    fn exchange(&self) -> Option<&dyn Exchange> {
        None
    }

    /// The same interface, to tell it results.
    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        None
    }

    /// Cuts the slow part of the next step into up to this many jobs. Other threads with the same spec
    /// can [`Self::work`] on them, and the step gives the same result.
    fn share(&self, _parts: usize) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Does one job of [`Self::share`].
    fn work(&self, _job: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// Takes the results of all the jobs, one after another.
    fn supply(&mut self, _results: &[f64]) {}

    /// Fills in what the controls need from the computation, such as fitted values.
    fn annotate(&self, _settings: &mut [Setting]) -> Result<()> {
        Ok(())
    }

    /// Settings at the top of the spec whose default depends on the computation, with the values they took.
    fn settled(&self) -> Patch {
        Patch::new()
    }

    /// Controls for the inside of a data setting, made with [`Setting::part`].
    fn parts(&self, _whole: &Setting) -> Vec<Setting> {
        Vec::new()
    }

    /// How the spec must change when the part with this path gets a value.
    fn set(&self, _path: &str, _value: &Node) -> Result<Patch> {
        Ok(Patch::new())
    }

    /// The files that it can write.
    fn downloads(&self) -> Vec<Download> {
        Vec::new()
    }

    /// The text of one of its downloads.
    fn export(&self, _format: &str) -> Option<String> {
        None
    }

    /// How the spec must change for an edit to the figure with this id.
    fn edit(&self, _figure: &str, _edit: Edit) -> Result<Patch> {
        Ok(Patch::new())
    }
}

/// A lab's ask-and-tell interface: it asks for runs, and is told their results.
pub trait Exchange {
    /// A row for each run that is wanted.
    fn ask(&self) -> Result<Vec<Vec<f64>>>;

    /// Up to `count` further rows, chosen knowing that those asked for so far have no results yet.
    fn ask_more(&mut self, _count: usize) -> Result<Vec<Vec<f64>>> {
        Err(cannot_ask_more())
    }

    /// The rows for the spec's `pending`: those that have no results yet, once more have been asked for.
    fn pending(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Takes results from outside, and returns the entries to add to the spec's `told`.
    fn tell(&mut self, results: &Node) -> Result<Vec<Value>>;

    /// How many runs have results. The next run has this index.
    fn evaluations(&self) -> usize;

    /// The problem, which names the inputs and outputs of a run.
    fn problem(&self) -> Option<Problem>;

    /// The runs that it holds, for the user to keep.
    fn results(&self) -> Vec<Evaluation>;

    /// How many outputs an outside simulator must give. `None` if the problem runs itself.
    fn outside_outputs(&self) -> Option<usize>;

    /// Whether the starting design is still to be told. That is no step, so `steps` does not cut it short.
    fn is_starting(&self) -> bool;

    /// Whether the user chooses the runs, as in a race. The method's own choice is then not on offer.
    fn is_steered(&self) -> bool {
        false
    }

    /// Whether the next step needs nothing more from outside, so that asking should go past it.
    fn is_ready(&self) -> bool {
        false
    }
}
