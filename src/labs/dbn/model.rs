//! The runs and what is built from them, stage by stage, so that each control redoes only its own part.

use super::lookup::{self, Question};
use super::spec::{Placement, Slices, Spec};
use crate::labs::Cache;
use crate::methods::dbn::{
    Comparison, Inference, MAX_JOINT_STATES, MAX_SLICES, Metamodels, Method, RateChanges, Sample, Scenario,
    Slicer, Structure, distinct,
};
use crate::problem::Traces;
use crate::spec::Node;
use crate::{Code, Error, Result};
use serde_json::json;
use std::cell::OnceCell;
use std::rc::Rc;

/// Every stage, from the runs to the network.
pub(super) struct Model {
    pub slicer: Rc<Slicer>,
    /// M(T) of the paper's eq. 2.
    pub error: f64,
    pub models: Metamodels,
    comparison: OnceCell<Result<Comparison>>,
}

pub(super) fn sample(spec: &Spec, cache: &mut Cache) -> Result<Rc<Sample>> {
    cache.stage("dbn runs", &spec.runs_key, || Ok(Sample::new(spec.runs.traces(spec.seed)?, spec.seed)))
}

impl Model {
    /// Of the methods, only interpolation has slices of its own.
    pub fn build(spec: &Spec, placement: Placement, method: Method, cache: &mut Cache) -> Result<Rc<Self>> {
        let sample = sample(spec, cache)?;
        let traces = sample.traces.clone();
        let slicer = cache.stage("dbn slicer", &spec.pins_key, || {
            Ok(Slicer::new(&sample.curves, &within_horizon(&traces, "pinned", &spec.pinned)?))
        })?;
        let is_for_evidence = placement == Placement::Inference && method == Method::Interpolation;
        let stage = if is_for_evidence { "dbn slices for evidence" } else { "dbn slices" };
        let slices =
            cache.stage(stage, &spec.slices_key, || slice_times(spec, &traces, &slicer, is_for_evidence))?;
        let rate_changes = match (placement, &spec.slices) {
            (Placement::Curves, _) => RateChanges::AtSlices,
            (Placement::Inference, Slices::Times(_)) => RateChanges::Calibrated,
            (Placement::Inference, _) => RateChanges::Found,
        };
        let stage = ["dbn models", "dbn models for rates", "dbn models for evidence"]
            [placement as usize + usize::from(is_for_evidence)];
        cache.stage(stage, &spec.network_key, || {
            let arcs = match &spec.arcs {
                Some(arcs) => lookup::arcs(&Node::new(arcs, "arcs"), Some(&traces))?,
                None => Structure::usual(traces.variables().len()).arcs,
            };
            let error = sample.curves.error(&slices);
            let models =
                Metamodels::new(sample, &slices, Structure { arcs, memory: spec.memory }, rate_changes)?;
            Ok(Self { slicer, error, models, comparison: OnceCell::new() })
        })
    }

    pub fn comparison(&self) -> Result<&Comparison> {
        self.comparison.get_or_init(|| self.models.compare()).as_ref().map_err(Error::clone)
    }

    /// The model that a method answers from.
    pub fn inference(&self, method: Method, scenario: &Scenario) -> Result<Rc<dyn Inference>> {
        self.models.inference(method, scenario)?.ok_or_else(|| {
            Error::in_field(
                Code::TooLarge,
                "inference",
                format!("{}. Use durations or interpolation", self.lack_of_rates()),
            )
        })
    }

    /// The answer by one method, for comparison. `None` if it has none, or fails: only the method in use may
    /// fail the lab.
    pub fn probabilities(&self, method: Method, question: &Question) -> Option<Vec<f64>> {
        Some(self.inference(method, &question.scenario).ok()?.answer(&question.query).ok()??.probabilities)
    }

    fn lack_of_rates(&self) -> String {
        match self.models.sample.joint {
            Some(_) => "the joint state changes too often for rates to follow it".into(),
            None => format!(
                "the joint state is too large for rates (the limit is {MAX_JOINT_STATES} states that runs visit, with few transitions between them)"
            ),
        }
    }

    /// Why rates are not version 1's default, if they are not.
    pub fn reason_against_rates(&self) -> Option<String> {
        let reason = "the data call for arcs from before the previous slice, and rates assume that the past acts only through the present state";
        match self.models.rates() {
            None => Some(self.lack_of_rates()),
            Some(_) => self.models.network.remembers.then(|| reason.into()),
        }
    }
}

/// Checks that the times of a setting lie in the horizon.
fn within_horizon(traces: &Traces, field: &str, times: &[f64]) -> Result<Vec<f64>> {
    Node::new(&json!(times), field).list(|time| lookup::time(time, Some(traces)))
}

/// The times of the slices that the spec asks for, with the pinned times and both ends of the horizon.
fn slice_times(spec: &Spec, traces: &Traces, slicer: &Slicer, is_for_evidence: bool) -> Result<Vec<f64>> {
    let required = || spec.pinned.iter().copied().chain(<[f64; 2]>::from(traces.horizon()));
    let count = match &spec.slices {
        Slices::Count(count) => *count,
        Slices::Within(target) => slicer.count_for(*target),
        Slices::Times(times) => {
            let times = distinct(within_horizon(traces, "slices", times)?.into_iter().chain(required()));
            let complaint = format!("with both ends and the pinned times, the limit is {MAX_SLICES}");
            return if times.len() > MAX_SLICES {
                Err(Error::in_field(Code::TooLarge, "slices", complaint))
            } else {
                Ok(times)
            };
        }
    };
    let needed = || format!("the pinned times and both ends need {} slices", distinct(required()).len());
    let target = if let Slices::Within(target) = spec.slices { Some(target) } else { None };
    let times =
        if is_for_evidence { slicer.choose_for_evidence(count, target) } else { slicer.choose(count) };
    times.ok_or_else(|| Error::bad_spec("slices", needed()))
}
