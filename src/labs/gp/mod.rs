//! The lab `gp`: Gaussian-process regression.

mod diagnostics;
mod edit;
mod figures;
pub(super) mod report;
mod spec;

use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Preset, Progress, Warning};
use crate::figure::Figure;
use crate::labs::drawing::hyperparameters;
use crate::labs::prose::notes;
use crate::labs::reading::model;
use crate::labs::reading::source::Source;
use crate::labs::reading::told;
use crate::labs::report::to_json;
use crate::labs::reporting::fit::Fitted;
use crate::labs::reporting::warnings;
use crate::math::progress;
use crate::{Error, Result};

use crate::gp::Model;
use crate::math::text::{counted, rounded};
use crate::math::{Stream, design};
use crate::methods::Stop;
use crate::problem::{Evaluation, Problem, observations};
use crate::spec::{Node, Setting};
use serde_json::Value;
use spec::Spec;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "gp",
    title: "Gaussian processes",
    question: "What does the function look like?",
    summary: "A few noisy runs, and an assumption of smoothness, give a curve with honest error bars.",
    presets: &[
        Preset { label: "Eight noisy runs", spec: r#"{"version": 2}"# },
        Preset { label: "Draw your own", spec: r#"{"version": 2, "problem": "points"}"# },
        Preset {
            label: "Repeats reveal the noise",
            spec: r#"{"version": 2, "problem": {"noise_sd": 2}, "repeats": 5}"#,
        },
        Preset {
            label: "Too short a length-scale",
            spec: r#"{"version": 2, "model": {"length_scales": 0.015}}"#,
        },
        Preset { label: "A rough kernel", spec: r#"{"version": 2, "model": {"kernel": "matern12"}}"# },
        Preset {
            label: "Known hyperparameters",
            spec: r#"{"version": 2, "problem": "gp-draw", "sites": 50}"#,
        },
        Preset { label: "Two inputs", spec: r#"{"version": 2, "problem": "branin"}"# },
        Preset { label: "Six inputs", spec: r#"{"version": 2, "problem": "hartmann6", "sites": 120}"# },
        Preset {
            label: "Six decades",
            spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "10^(3 + 3 * sin(7 * x)) * exp(0.4 * normal())"}, "sites": 30}"#,
        },
        Preset {
            label: "Uneven noise",
            spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "sin(7 * x) + (0.03 + x^2) * normal()"}, "sites": 80}"#,
        },
        Preset {
            label: "Wild runs",
            spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "sin(7 * x) + 0.1 * normal() + bernoulli(0.1) * normal(0, 3)"}, "sites": 40}"#,
        },
        Preset {
            label: "Pass or fail",
            spec: r#"{"version": 2, "problem": {"kind": "formula", "variables": [{"name": "x", "min": 0, "max": 1}],
                "outputs": "bernoulli(0.5 + 0.48 * sin(7 * x))"}, "sites": 80}"#,
        },
    ],
    actions: &[model::FIT],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(GpLab::start(spec, cache)?))))
    },
};

struct GpLab {
    spec: Spec,
    /// A row for each run of the design.
    planned: Rc<Vec<Vec<f64>>>,
    runs: Vec<Evaluation>,
    model: Rc<Model>,
}

impl GpLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let planned = cache.stage("gp design", &spec.design_key, || planned(&spec))?;
        let mut runs = cache.stage("gp runs", &spec.design_key, || Ok(simulate(&spec, &planned)))?.to_vec();
        runs.extend(spec.source.data().iter().chain(&spec.told).cloned());
        let model = cache.stage("gp model", &spec.model_key, || fit(&spec, &runs))?;
        Ok(Self { spec, planned, runs, model })
    }

    fn source(&self) -> &Source {
        &self.spec.source
    }

    /// The inputs and the chosen output of each run that succeeded.
    fn data(&self) -> impl Iterator<Item = (&[f64], f64)> {
        self.runs.iter().filter_map(|run| Some((run.x.as_slice(), *run.y.get(self.spec.output)?)))
    }

    fn site_count(&self) -> usize {
        self.model.posterior().sites().len()
    }
}

/// The most values of each input that a grid of the spec's sites can have.
fn levels(spec: &Spec) -> usize {
    let inputs = spec.source.problem.dimension() as u32;
    (0..=spec.sites)
        .rfind(|levels| levels.checked_pow(inputs).is_some_and(|sites| sites <= spec.sites))
        .unwrap_or(0)
}

/// A row for each run of the design.
fn planned(spec: &Spec) -> Result<Vec<Vec<f64>>> {
    let space = spec.source.problem.space();
    let sites = if spec.is_grid {
        space.grid(levels(spec))
    } else {
        space.sample(spec.sites, &mut Stream::new(spec.seed, "start"))
    };
    if sites.is_empty() && spec.sites > 0 {
        return Err(Error::bad_spec(
            "design",
            "no point of this grid meets the constraints. Use more sites, or a Latin hypercube",
        ));
    }
    Ok(design::replicated(&sites, spec.repeats))
}

fn simulate(spec: &Spec, planned: &[Vec<f64>]) -> Vec<Evaluation> {
    let Some(testbed) = spec.source.testbed() else { return Vec::new() };
    progress::over("Running the simulator", planned.iter().enumerate())
        .map(|(index, x)| testbed.evaluate(x, spec.seed, index))
        .collect()
}

fn fit(spec: &Spec, runs: &[Evaluation]) -> Result<Model> {
    let problem = &spec.source.problem;
    Model::fit_with(
        &spec.model,
        spec.options,
        problem.bounds(),
        &observations(problem.dimension(), runs, spec.output),
        None,
    )
}

impl Lab for GpLab {
    fn featured(&self) -> &'static [&'static str] {
        &hyperparameters::PATHS
    }

    fn report(&self) -> Result<Value> {
        to_json(&report::GpReport::of(self))
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        figures::posterior(self)
    }

    fn details(&self) -> Result<Vec<Figure>> {
        Ok(diagnostics::all(self))
    }

    fn summary(&self) -> Result<String> {
        let about = self.source().testbed().map_or("", |testbed| testbed.about());
        let state = match (self.data().count(), self.site_count()) {
            (0, _) => "There are no runs yet, so this is the prior.".into(),
            (runs, sites) => {
                let likelihood = rounded(self.model.log_likelihood(), 4);
                format!(
                    "{} at {}; log-likelihood {likelihood}.",
                    counted(runs, "run"),
                    counted(sites, "site")
                )
            }
        };
        Ok(format!("{state} {about}").trim_end().into())
    }

    fn notes(&self) -> Result<Vec<String>> {
        let others = [Model::jitter_note(self.model.jitter()), notes::failures(&self.runs)];
        Ok([self.model.notes(), self.source().notes.clone(), others.into_iter().flatten().collect()].concat())
    }

    fn warnings(&self) -> Result<Vec<Warning>> {
        let Spec { source, model: settings, options, output, .. } = &self.spec;
        let data = &observations(source.problem.dimension(), &self.runs, *output);
        let fitted = Fitted {
            model: &self.model,
            data,
            settings,
            options: Some(*options),
            subject: "The model".into(),
        };
        let of_fit =
            fitted.warnings(&self.model.check_against(data), "Make more runs, or more repeats of each.");
        Ok([source.warnings.clone(), warnings::of_models(&self.runs, [&*self.model]), of_fit].concat())
    }

    fn progress(&self) -> Progress {
        let stop = if self.is_starting() { Stop::Waiting } else { Stop::Done };
        Progress { step: 0, steps: Some(0), stop: Some(stop) }
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        Some(self)
    }

    fn exchange_mut(&mut self) -> Option<&mut dyn Exchange> {
        Some(self)
    }

    fn annotate(&self, settings: &mut [Setting]) -> Result<()> {
        hyperparameters::annotate(settings, &self.model);
        settings
            .iter_mut()
            .filter(|setting| setting.path == "problem.goal")
            .for_each(|goal| goal.applies = false);
        Ok(())
    }

    fn edit(&self, figure: &str, edit: Edit) -> Result<Patch> {
        Ok(edit::patch(self, figure, edit))
    }
}

impl Exchange for GpLab {
    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        let rows = if self.is_starting() { self.planned.to_vec() } else { Vec::new() };
        Ok(self.source().problem.space().unanswered(rows, &self.runs))
    }

    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let problem = &self.spec.source.problem;
        let new: Vec<Evaluation> = told::runs(results, problem)?.into_iter().map(|told| told.run).collect();
        self.model = Rc::new(fit(&self.spec, &[self.runs.as_slice(), &new].concat())?);
        self.runs.extend(new.iter().cloned());
        Ok(told::entries(&new, problem.outputs.len(), None))
    }

    fn evaluations(&self) -> usize {
        self.runs.len()
    }

    fn problem(&self) -> Option<Problem> {
        Some(self.source().problem.clone())
    }

    fn results(&self) -> Vec<Evaluation> {
        self.runs.clone()
    }

    fn outside_outputs(&self) -> Option<usize> {
        self.source().outside_outputs()
    }

    fn is_starting(&self) -> bool {
        self.runs.len() < self.planned.len()
    }
}
