//! The lab `gp`: Gaussian-process regression.

mod diagnostics;
mod edit;
mod figures;
mod spec;

use super::shared::source::Source;
use super::shared::{hyperparameters, model, told};
use super::{Cache, Edit, Exchange, Kind, Lab, Patch, Preset, Progress};
use crate::Result;
use crate::figure::Figure;
use crate::game::StrategySet;
use crate::gp::Model;
use crate::math::text::{counted, rounded};
use crate::math::{Points, Stream, design};
use crate::methods::Stop;
use crate::problem::{Evaluation, Problem, observations};
use crate::spec::{Node, Setting};
use serde_json::{Value, json};
use spec::Spec;
use std::rc::Rc;

pub const KIND: Kind = Kind {
    name: "gp",
    title: "Gaussian processes",
    question: "What does the function look like?",
    summary: "A few noisy runs, and an assumption of smoothness, give a curve with honest error bars.",
    presets: &[
        Preset { label: "Eight noisy runs", spec: "{}" },
        Preset { label: "Draw your own", spec: r#"{"problem": "points"}"# },
        Preset { label: "Repeats reveal the noise", spec: r#"{"problem": {"noise_sd": 2}, "repeats": 5}"# },
        Preset { label: "Too short a length-scale", spec: r#"{"model": {"length_scales": 0.015}}"# },
        Preset { label: "A rough kernel", spec: r#"{"model": {"kernel": "matern12"}}"# },
        Preset { label: "Known hyperparameters", spec: r#"{"problem": "gp-draw", "sites": 50}"# },
        Preset { label: "Two inputs", spec: r#"{"problem": "branin"}"# },
        Preset { label: "Six inputs", spec: r#"{"problem": "hartmann6", "sites": 120}"# },
    ],
    actions: &[model::FIT],
    read: |form, seed| {
        let spec = Spec::read(form, seed)?;
        Ok(Box::new(|cache| Ok(Box::new(GpLab::start(spec, cache)?))))
    },
};

struct GpLab {
    spec: Spec,
    runs: Vec<Evaluation>,
    model: Rc<Model>,
}

impl GpLab {
    fn start(spec: Spec, cache: &mut Cache) -> Result<Self> {
        let mut runs = cache.stage("gp runs", &spec.design_key, || Ok(simulate(&spec)))?.to_vec();
        runs.extend(spec.source.data().iter().chain(&spec.told).cloned());
        let model = cache.stage("gp model", &spec.model_key, || fit(&spec, &runs))?;
        Ok(Self { spec, runs, model })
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

/// A row for each run of the design. They go repeat by repeat, so that asking for more repeats keeps
/// the noise of the runs already there.
fn planned(spec: &Spec) -> Vec<Vec<f64>> {
    let problem = &spec.source.problem;
    let (inputs, stream) = (problem.dimension(), &mut Stream::new(spec.seed, "start"));
    let sites = if spec.is_grid {
        StrategySet::grid((0..inputs).collect(), &vec![levels(spec); inputs]).points
    } else {
        design::space_filling(spec.sites, inputs, stream)
    };
    (0..spec.repeats).flat_map(|_| sites.rows()).map(|site| problem.bounds().from_unit(site)).collect()
}

fn simulate(spec: &Spec) -> Vec<Evaluation> {
    let Some(testbed) = spec.source.testbed() else { return Vec::new() };
    planned(spec).iter().enumerate().map(|(index, x)| testbed.evaluate(x, spec.seed, index)).collect()
}

fn fit(spec: &Spec, runs: &[Evaluation]) -> Result<Model> {
    let problem = &spec.source.problem;
    Model::fit(&spec.model, problem.bounds(), &observations(problem.dimension(), runs, spec.output), None)
}

impl Lab for GpLab {
    fn report(&self) -> Result<Value> {
        let prediction =
            self.model.predict(&Points::from_rows(self.source().problem.dimension(), &self.spec.at));
        Ok(json!({
            "mean": prediction.mean,
            "sd": prediction.sd(),
            "model": hyperparameters::report(&self.model),
            "observations": self.data().count(),
            "sites": self.site_count(),
        }))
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
        let others = [Model::jitter_note(self.model.jitter()), told::failure_note(&self.runs)];
        Ok([self.model.notes(), self.source().notes.clone(), others.into_iter().flatten().collect()].concat())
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

    fn edit(&self, _: &str, edit: Edit) -> Result<Patch> {
        Ok(edit::patch(self, edit))
    }
}

impl Exchange for GpLab {
    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        let rows = if self.is_starting() { planned(&self.spec) } else { Vec::new() };
        Ok(told::cross_off(rows, &self.runs, self.source().problem.bounds()))
    }

    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let problem = &self.spec.source.problem;
        let new: Vec<Evaluation> = told::runs(results, problem)?.into_iter().map(|told| told.run).collect();
        self.model = Rc::new(fit(&self.spec, &[self.runs.as_slice(), &new].concat())?);
        self.runs.extend(new.iter().cloned());
        Ok(told::entries(&new, problem.outputs.len()))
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
        let (spec, inputs) = (&self.spec, self.source().problem.dimension() as u32);
        self.runs.len() < spec.repeats * if spec.is_grid { levels(spec).pow(inputs) } else { spec.sites }
    }
}
