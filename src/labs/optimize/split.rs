//! How a step's runs are split between sites and repeats: the settings, their controls, and what each step chose.

use super::OptimizeLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::{Patch, Warning};
use crate::methods::Sequential;
use crate::methods::optimize::Settings;
use crate::spec::{Control, Form, Node, Setting};
use serde::Serialize;
use serde_json::{Value, json};

const DEFAULT_BATCH: usize = 6;

/// With `is_automatic`, `points` is the number of runs in a step.
pub(super) struct Split {
    pub repeats: usize,
    pub points: usize,
    pub is_automatic: bool,
    pub warning: Option<Warning>,
}

/// Declares `repeats`, `points` and `batch`.
pub(super) fn read(form: &mut Form, defaults: &Settings, is_race: bool) -> Result<Split> {
    let (min, max) = Settings::REPEATS.in_spec().into_inner();
    let help = "Runs at each new site. They tell the noise from the signal.";
    let shown = form.peek("repeats").map_or(json!(defaults.repeats), |node| node.value.clone());
    (form.field("repeats", "Repeats (RS)", help).primary().slider(min as f64, max as f64))
        .clears(&["batch"])
        .editor(Control::Integer { min, max }, shown);
    let read_repeats = |node: &Node| match node.value.as_str() {
        Some("auto") => Ok(None),
        Some(_) => Err(node.expected("a whole number or \"auto\"")),
        None => node.integer(&(min..=max)).map(Some),
    };
    let help = format!(
        "Runs at each new site, from {min} to {max}. With auto, each step splits its batch between new sites and repeats."
    );
    let repeats = (form.field("repeats", "Repeats (RS)", &help).primary())
        .data("number | \"auto\"", json!(defaults.repeats), read_repeats)?
        .unwrap_or(Some(defaults.repeats));
    if repeats.is_none() && is_race {
        return Err(form.error("repeats", "a race needs a fixed number of repeats"));
    }

    let field = (form.field("points", "Points (MS)", "New sites in each step, chosen together as a batch."))
        .only_if(!is_race)
        .primary()
        .slider(1.0, 10.0);
    let points = match repeats {
        Some(_) => Some(field.integer(Settings::POINTS.in_spec(), defaults.points)?),
        None => field.clears(&["repeats", "batch"]).optional_integer(Settings::POINTS.in_spec())?,
    };
    let field =
        (form.field("batch", "Runs a step", "With automatic repeats: the runs that each step splits."))
            .only_if(repeats.is_none())
            .primary()
            .slider(1.0, 24.0);
    Ok(match repeats {
        Some(repeats) => Split {
            repeats,
            points: points.filter(|_| !is_race).unwrap_or(1),
            is_automatic: false,
            warning: (field.default_rule("6").optional_integer(Settings::POINTS.in_spec())?).map(|_| {
                Warning::unused_setting(
                    "batch",
                    "repeats is not \"auto\". For a batch of new sites, set points",
                )
            }),
        },
        None => Split {
            repeats: 1,
            points: field.integer(Settings::POINTS.in_spec(), DEFAULT_BATCH)?,
            is_automatic: true,
            warning: (points.filter(|&points| points > 1)).map(|_| {
                Warning::unused_setting("points", "repeats is \"auto\". Set batch, the runs in each step")
            }),
        },
    })
}

/// How one step spent its runs.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct StepSplit {
    /// The sites that had no run before.
    new_sites: usize,
    /// The further runs at those sites.
    new_repeats: usize,
    /// The runs at sites of earlier steps.
    old_repeats: usize,
    /// All the sites that it ran, old and new.
    sites: usize,
}

impl StepSplit {
    fn runs(&self) -> usize {
        self.new_sites + self.new_repeats + self.old_repeats
    }
}

/// The split of each step so far.
pub(super) fn steps(lab: &OptimizeLab) -> Vec<StepSplit> {
    let method = lab.cursor.method();
    let runs = method.evaluations();
    let mut splits = Vec::new();
    for pair in method.rounds().windows(2).take(lab.cursor.step()) {
        let (earlier, step) = runs[..pair[1].evaluations].split_at(pair[0].evaluations);
        let mut split = StepSplit { new_sites: 0, new_repeats: 0, old_repeats: 0, sites: 0 };
        for (index, run) in step.iter().enumerate() {
            let is_first = step[..index].iter().all(|other| other.x != run.x);
            split.sites += usize::from(is_first);
            match (earlier.iter().any(|other| other.x == run.x), is_first) {
                (true, _) => split.old_repeats += 1,
                (false, true) => split.new_sites += 1,
                (false, false) => split.new_repeats += 1,
            }
        }
        splits.push(split);
    }
    splits
}

/// The splits as stacked bars.
pub(super) fn figure(lab: &OptimizeLab) -> Figure {
    let splits = steps(lab);
    let bars = |index: usize, label: &str, top: fn(&StepSplit) -> usize| {
        Layer::bars(
            Role::Series,
            label,
            (1..).map(f64::from).zip(splits.iter().map(|split| top(split) as f64)),
        )
        .numbered(index)
    };
    let last = lab.cursor.progress(lab.spec.settings.points, lab.spec.settings.budget).steps.unwrap_or(0);
    let most = splits.iter().map(StepSplit::runs).fold(lab.spec.settings.points, usize::max);
    Figure::new(
        "split",
        "How each step spent its runs",
        Size::Strip,
        Axis::counting("step", 0, last + 1),
        Axis::counting("runs", 0, most),
    )
    .caption("Each run goes where it would teach most about the optimum.")
    .with([
        bars(2, "repeats at old sites", StepSplit::runs),
        bars(1, "repeats at new sites", |split| split.new_sites + split.new_repeats),
        bars(0, "new sites", |split| split.new_sites),
    ])
}

/// The switch between fixed and automatic repeats.
pub(super) fn controls(lab: &OptimizeLab, whole: &Setting) -> Vec<Setting> {
    if whole.path != "repeats" || whole.is_editor || lab.spec.is_race {
        return Vec::new();
    }
    let help = "Each step splits its runs between new sites and repeats, by what they would teach about the optimum.";
    vec![whole.part(
        "auto",
        "Choose RS and MS automatically",
        help,
        Control::Toggle,
        json!(lab.spec.options.chooses_repeats),
    )]
}

/// What that switch does to the spec.
pub(super) fn patch(lab: &OptimizeLab, is_automatic: bool) -> Patch {
    let Settings { repeats, points, .. } = lab.spec.settings;
    let batch = (repeats * points).clamp(DEFAULT_BATCH, *Settings::POINTS.in_spec().end());
    match is_automatic {
        true => vec![("repeats", json!("auto")), ("points", Value::Null), ("batch", json!(batch))],
        false => vec![("repeats", Value::Null), ("points", json!(points)), ("batch", Value::Null)],
    }
}

/// With automatic repeats, puts the sliders of RS and MS where the present step had them.
pub(super) fn annotate(lab: &OptimizeLab, settings: &mut [Setting]) {
    if !lab.spec.options.chooses_repeats {
        return;
    }
    let batch = lab.spec.settings.points;
    let (runs, sites) = steps(lab).last().map_or((batch, batch), |split| (split.runs(), split.sites.max(1)));
    for setting in settings {
        match setting.path.as_str() {
            "repeats" => setting.fitted = vec![runs as f64 / sites as f64],
            "points" => setting.fitted = vec![sites as f64],
            _ => {}
        }
    }
}
