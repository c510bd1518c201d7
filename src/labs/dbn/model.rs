//! The runs and what is built from them, stage by stage, so that each control redoes only its own part.

use super::lookup;
use super::spec::{Method, Slices, Spec};
use crate::labs::Cache;
use crate::methods::dbn::{
    Curves, Inference, JointTraces, MAX_JOINT_STATES, MAX_SLICES, Network, Query, Rates, Slicer, Structure,
    distinct,
};
use crate::problem::Traces;
use crate::spec::Node;
use crate::{Code, Error, Result};
use serde_json::json;
use std::rc::Rc;

/// The runs, with all that depends on them alone.
pub(super) struct Data {
    pub traces: Rc<Traces>,
    pub curves: Curves,
    /// `None` if there are too many joint states for rates.
    joint: Option<JointTraces>,
}

/// The slices, with all that depends on them and not on the arcs.
pub(super) struct Slicing {
    pub times: Vec<f64>,
    /// M(T) of the paper's eq. 2.
    pub error: f64,
    /// `None` if they could not be estimated.
    pub rates: Option<Rates>,
}

/// Every stage, from the runs to the network.
pub(super) struct Model {
    pub data: Rc<Data>,
    pub slicer: Rc<Slicer>,
    pub slicing: Rc<Slicing>,
    pub structure: Structure,
    pub network: Rc<Network>,
}

impl Model {
    pub fn build(spec: &Spec, cache: &mut Cache) -> Result<Self> {
        let data = cache.stage("dbn runs", &spec.runs_key, || {
            let traces = spec.runs.traces(spec.seed)?;
            Ok(Data { curves: Curves::new(&traces), joint: JointTraces::new(&traces), traces })
        })?;
        let traces = &data.traces;
        let slicer = cache.stage("dbn slicer", &spec.pins_key, || {
            Ok(Slicer::new(&data.curves, &within_horizon(traces, "pinned", &spec.pinned)?))
        })?;
        let slicing = cache.stage("dbn slices", &spec.slices_key, || {
            let times = slice_times(spec, traces, &slicer)?;
            let estimate = |joint| Rates::estimate(traces, joint, &times, &data.curves.instants);
            let rates = data.joint.as_ref().map(estimate).transpose()?.flatten();
            Ok(Slicing { error: data.curves.error(&times), rates, times })
        })?;
        let arcs = match &spec.arcs {
            Some(arcs) => lookup::arcs(&Node::new(arcs, "arcs"), Some(traces))?,
            None => Structure::usual(traces.variables().len()).arcs,
        };
        let structure = Structure { arcs, memory: spec.memory };
        let network = cache
            .stage("dbn network", &spec.network_key, || Network::learn(traces, &slicing.times, &structure))?;
        Ok(Self { data, slicer, slicing, structure, network })
    }

    /// The answer by one method, for comparison. `None` if it has none, or fails: only the method in use may
    /// fail the lab.
    pub fn probabilities(&self, method: Method, query: &Query) -> Option<Vec<f64>> {
        Some(self.inference(method)?.answer(query).ok()??.probabilities)
    }

    /// The model that a method answers from. `None` for rates that could not be estimated.
    pub fn inference(&self, method: Method) -> Option<&dyn Inference> {
        match method {
            Method::Rates => Some(self.slicing.rates.as_ref()?),
            Method::Interpolation => Some(self.network.as_ref()),
        }
    }

    /// Why rates are not the default, if they are not.
    pub fn reason_against_rates(&self) -> Option<String> {
        if self.data.joint.is_none() {
            Some(format!(
                "the joint state is too large for rates (the limit is {MAX_JOINT_STATES} states that runs visit, with few transitions between them)"
            ))
        } else if self.slicing.rates.is_none() {
            Some("the joint state changes too often for rates to follow it".into())
        } else {
            let reason = "the data call for arcs from before the previous slice, and rates assume that the past acts only through the present state";
            self.network.remembers.then(|| reason.into())
        }
    }

    /// The method to use: the one that the spec wants, or else the default for these runs.
    pub fn method(&self, wanted: Option<Method>) -> Result<Method> {
        match (wanted, self.reason_against_rates()) {
            (Some(Method::Rates), Some(reason)) if self.slicing.rates.is_none() => {
                Err(Error::in_field(Code::TooLarge, "inference", format!("{reason}. Use interpolation")))
            }
            (Some(method), _) => Ok(method),
            (None, Some(_)) => Ok(Method::Interpolation),
            (None, None) => Ok(Method::Rates),
        }
    }
}

/// Checks that the times of a setting lie in the horizon.
fn within_horizon(traces: &Traces, field: &str, times: &[f64]) -> Result<Vec<f64>> {
    Node::new(&json!(times), field).list(|time| lookup::time(time, Some(traces)))
}

/// The times of the slices that the spec asks for, with the pinned times and both ends of the horizon.
fn slice_times(spec: &Spec, traces: &Traces, slicer: &Slicer) -> Result<Vec<f64>> {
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
    slicer.choose(count).ok_or_else(|| Error::bad_spec("slices", needed()))
}
