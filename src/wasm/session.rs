//! An open lab, for the worker.

use super::convert::{Outcome, Typed, figures_to_js, internal, to_js};
use crate::labs::Edit;
use crate::problem::run_stream;
use crate::{labs, spec};
use js_sys::{Date, Float64Array};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

/// The user's files, by the names that a spec refers to.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files(spec::Files);

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings of a spec as JSON text, even if the spec is not valid.
    pub fn outline(&self, spec: &str) -> Outcome<String> {
        Ok(serde_json::to_string(&labs::outline(&spec::parse(spec)?, &self.0)).map_err(internal)?)
    }

    /// Adds or replaces a file. Without bytes, it removes the file.
    pub fn set(&mut self, name: &str, bytes: Option<Vec<u8>>) {
        match bytes {
            Some(bytes) => self.0.add(name, bytes),
            None => self.0.remove(name),
        }
    }
}

/// `View` was released with public fields, so the newer parts travel beside it.
#[derive(serde::Serialize)]
struct WholeView {
    #[serde(flatten)]
    view: labs::View,
    warnings: Vec<labs::Warning>,
    batch: Option<labs::Batch>,
    featured: &'static [&'static str],
    coarse: labs::Patch,
}

/// Binds [`labs::Session`], which documents the methods. Specs and results arrive as JSON text.
#[wasm_bindgen]
pub struct Session(labs::Session);

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(spec: &str, files: &Files) -> Outcome<Session> {
        Ok(Self(labs::Session::open_with(&spec::parse(spec)?, files.0.clone())?))
    }

    pub fn update(&mut self, spec: &str, files: &Files) -> Outcome<()> {
        self.0.files = files.0.clone();
        Ok(self.0.update(&spec::parse(spec)?)?)
    }

    pub fn progress(&self) -> Outcome {
        to_js(&self.0.progress())
    }

    /// Steps until the lab stops, reaches `step`, or has used this much time. With no time, it makes no step.
    pub fn advance(&mut self, step: f64, milliseconds: f64) -> Outcome {
        let deadline = Date::now() + milliseconds;
        let mut progress = self.0.progress();
        while progress.stop.is_none() && (progress.step as f64) < step && milliseconds > 0.0 {
            progress = self.0.step()?;
            if Date::now() >= deadline {
                break;
            }
        }
        to_js(&progress)
    }

    pub fn resume(&mut self) -> Outcome {
        to_js(&self.0.resume()?)
    }

    /// The settings that differ from their defaults, as JSON text.
    pub fn spec(&self) -> String {
        Value::from(self.0.spec()).to_string()
    }

    /// The wanted runs, each with its `x`, `inputs`, `seed` and `index`.
    pub fn ask(&mut self) -> Outcome {
        let rows = self.0.ask()?;
        let run = |(index, x): (usize, Vec<f64>)| json!({"x": x, "inputs": self.0.inputs(&x), "index": index, "seed": run_stream(self.0.seed(), index).seed()});
        to_js(&(self.0.evaluations()..).zip(rows).map(run).collect::<Value>())
    }

    /// Up to `count` further rows.
    #[wasm_bindgen(js_name = askMore)]
    pub fn ask_more(&mut self, count: usize) -> Outcome {
        to_js(&self.0.ask_more(count)?)
    }

    pub fn share(&self, parts: usize) -> Vec<Float64Array> {
        self.0.share(parts).iter().map(|job| job.as_slice().into()).collect()
    }

    pub fn work(&self, job: &[f64]) -> Vec<f64> {
        self.0.work(job)
    }

    #[wasm_bindgen(js_name = stepWith)]
    pub fn step_with(&mut self, results: &[f64]) -> Outcome {
        to_js(&self.0.step_with(results)?)
    }

    #[wasm_bindgen(js_name = outsideOutputs)]
    pub fn outside_outputs(&self) -> Option<usize> {
        self.0.outside_outputs()
    }

    pub fn tell(&mut self, results: &str) -> Outcome<()> {
        Ok(self.0.tell(&spec::parse(results)?)?)
    }

    /// The report as JSON text, which is the quickest way to another thread for many small objects.
    pub fn report(&self) -> Outcome<String> {
        Ok(serde_json::to_string(&self.0.report()?).map_err(internal)?)
    }

    pub fn figures(&self) -> Outcome {
        figures_to_js(self.0.figures()?, Typed::Grids)
    }

    pub fn sketch(&self) -> Outcome {
        figures_to_js(self.0.sketch()?, Typed::All)
    }

    pub fn details(&self) -> Outcome {
        figures_to_js(self.0.details()?, Typed::All)
    }

    /// The view as JSON text, and its figures.
    pub fn view(&self) -> Outcome<Vec<JsValue>> {
        let mut view = self.0.view()?;
        let figures = figures_to_js(std::mem::take(&mut view.figures), Typed::All)?;
        let view = WholeView {
            view,
            warnings: self.0.warnings()?,
            batch: self.0.next_batch()?,
            featured: self.0.featured(),
            coarse: self.0.coarse(),
        };
        Ok(vec![serde_json::to_string(&view).map_err(internal)?.into(), figures])
    }

    #[wasm_bindgen(js_name = exportAs)]
    pub fn export(&self, format: &str) -> Outcome<String> {
        Ok(self.0.export(format)?)
    }

    pub fn adopt(&mut self, spec: &str, files: &Files, names: Vec<String>) -> Outcome<String> {
        self.0.files = files.0.clone();
        Ok(self.0.adopt(spec::parse(spec)?, &names)?.to_string())
    }

    pub fn set(&self, path: &str, value: &str) -> Outcome {
        to_js(&self.0.set(path, &spec::parse(value)?)?)
    }

    pub fn edit(&self, figure: &str, action: &str, index: usize, x: f64, y: f64) -> Outcome {
        let edit = match action {
            "add" => Edit::Add { x, y },
            "move" => Edit::Move { index, x, y },
            "remove" => Edit::Remove { index },
            "pick" => Edit::Pick { index },
            _ => Edit::Point { x, y },
        };
        to_js(&self.0.edit(figure, edit)?)
    }
}
