//! The runs and what is built from them, stage by stage, so that each control redoes only its own part.

use super::names;
use super::spec::{Method, Slices, Spec};
use crate::labs::Cache;
use crate::methods::dbn::{
    Curves, Inference, Joint, MAX_JOINT_STATES, MAX_SLICES, Network, Rates, Slicer, Structure, distinct,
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
    joint: Option<Joint>,
}

/// The slices, with all that depends on them and not on the arcs.
pub(super) struct Cut {
    pub times: Vec<f64>,
    pub error: f64,
    pub rates: Option<Rates>,
}

pub(super) struct Model {
    pub data: Rc<Data>,
    pub slicer: Rc<Slicer>,
    pub cut: Rc<Cut>,
    pub structure: Structure,
    pub network: Rc<Network>,
}

impl Model {
    pub fn build(spec: &Spec, cache: &mut Cache) -> Result<Self> {
        let data = cache.stage("dbn runs", &spec.runs_key, || {
            let traces = spec.runs.traces(spec.seed)?;
            Ok(Data { curves: Curves::new(&traces), joint: Joint::new(&traces), traces })
        })?;
        let traces = &data.traces;
        let slicer = cache.stage("dbn slicer", &spec.pins_key, || {
            Ok(Slicer::new(&data.curves, &inside(traces, "pinned", &spec.pinned)?))
        })?;
        let cut = cache.stage("dbn slices", &spec.slices_key, || {
            let times = place(spec, traces, &slicer)?;
            let estimate = |joint| Rates::estimate(traces, joint, &times, &data.curves.instants);
            let rates = data.joint.as_ref().map(estimate).transpose()?.flatten();
            Ok(Cut { error: data.curves.error(&times), rates, times })
        })?;
        let arcs = match &spec.arcs {
            Some(arcs) => names::arcs(&Node::new(arcs, "arcs"), Some(traces))?,
            None => Structure::usual(traces.variables().len()).arcs,
        };
        let structure = Structure { arcs, memory: spec.memory };
        let network = cache
            .stage("dbn network", &spec.network_key, || Network::learn(traces, &cut.times, &structure))?;
        Ok(Self { data, slicer, cut, structure, network })
    }

    /// `None` for rates that could not be estimated.
    pub fn inference(&self, method: Method) -> Option<&dyn Inference> {
        match method {
            Method::Rates => Some(self.cut.rates.as_ref()?),
            Method::Interpolation => Some(self.network.as_ref()),
        }
    }

    /// Why rates are not the default, if they are not.
    pub fn objection(&self) -> Option<String> {
        if self.data.joint.is_none() {
            Some(format!(
                "the joint state is too large for rates (the limit is {MAX_JOINT_STATES} states that runs visit, with few moves between them)"
            ))
        } else if self.cut.rates.is_none() {
            Some("the joint state changes too often for rates to follow it".into())
        } else {
            let reason = "the data call for arcs from before the previous slice, and rates assume that the past acts only through the present state";
            self.network.remembers.then(|| reason.into())
        }
    }

    pub fn method(&self, wanted: Option<Method>) -> Result<Method> {
        match (wanted, self.objection()) {
            (Some(Method::Rates), Some(reason)) if self.cut.rates.is_none() => {
                Err(Error::in_field(Code::TooLarge, "inference", format!("{reason}. Use interpolation")))
            }
            (Some(method), _) => Ok(method),
            (None, Some(_)) => Ok(Method::Interpolation),
            (None, None) => Ok(Method::Rates),
        }
    }
}

/// Checks that the times of a setting lie in the horizon.
fn inside(traces: &Traces, field: &str, times: &[f64]) -> Result<Vec<f64>> {
    Node::new(&json!(times), field).list(|time| names::time(time, Some(traces)))
}

fn place(spec: &Spec, traces: &Traces, slicer: &Slicer) -> Result<Vec<f64>> {
    let fixed = || spec.pinned.iter().copied().chain(<[f64; 2]>::from(traces.horizon()));
    let count = match &spec.slices {
        Slices::Count(count) => *count,
        Slices::Within(target) => slicer.count_for(*target),
        Slices::Times(times) => {
            let times = distinct(inside(traces, "slices", times)?.into_iter().chain(fixed()));
            let complaint = format!("with both ends and the pinned times, the limit is {MAX_SLICES}");
            return if times.len() > MAX_SLICES {
                Err(Error::in_field(Code::TooLarge, "slices", complaint))
            } else {
                Ok(times)
            };
        }
    };
    let needed = || format!("the pinned times and both ends need {} slices", distinct(fixed()).len());
    slicer.choose(count).ok_or_else(|| Error::bad_spec("slices", needed()))
}
