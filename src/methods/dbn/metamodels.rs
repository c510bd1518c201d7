//! Every model of one set of runs, on one set of slices.

use super::network::Network;
use super::query::Inference;
use super::rates::Rates;
use super::sample::{Recent, Sample};
use super::scenario::Scenario;
use super::structure::Structure;
use crate::Result;
use serde::Serialize;
use std::cell::OnceCell;
use std::rc::Rc;

/// How a query is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "DbnInference"))]
pub(crate) enum Method {
    Rates,
    Durations,
    Interpolation,
    /// One set of rates for the whole horizon.
    Homogeneous,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Rates, Self::Durations, Self::Interpolation, Self::Homogeneous];

    pub fn name(self) -> &'static str {
        ["rates", "durations", "interpolation", "homogeneous"][self as usize]
    }
}

/// When the rates may change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RateChanges {
    /// At the slices.
    AtSlices,
    /// At the slices, and they are calibrated there.
    Calibrated,
    /// Where the data show it, and they are calibrated at the slices.
    Found,
}

pub(crate) struct Metamodels {
    pub sample: Rc<Sample>,
    pub structure: Structure,
    pub network: Rc<Network>,
    pub(super) rate_changes: RateChanges,
    rates: OnceCell<Option<Rc<Rates>>>,
    scenarios: Recent<Scenario, Rc<Metamodels>>,
}

impl Metamodels {
    pub fn new(
        sample: Rc<Sample>,
        slices: &[f64],
        structure: Structure,
        rate_changes: RateChanges,
    ) -> Result<Self> {
        let network = Rc::new(Network::learn(&sample.traces, slices, &structure)?);
        let (rates, scenarios) = Default::default();
        Ok(Self { sample, structure, network, rate_changes, rates, scenarios })
    }

    pub fn slices(&self) -> &[f64] {
        &self.network.slices
    }

    /// `None` if the joint state is too large, or changes too often.
    pub fn rates(&self) -> Option<Rc<Rates>> {
        self.rates
            .get_or_init(|| Rates::fit(&self.sample, self.slices(), self.rate_changes).map(Rc::new))
            .clone()
    }

    /// The model that a method answers from in a scenario. `None` for rates that cannot be estimated.
    pub fn inference(&self, method: Method, scenario: &Scenario) -> Result<Option<Rc<dyn Inference>>> {
        Ok(match method {
            Method::Durations => Some(self.sample.durations(scenario)?),
            _ if !scenario.is_empty() => {
                let build = || {
                    let sample = self.sample.standing_for(scenario)?;
                    Self::new(sample, self.slices(), self.structure.clone(), self.rate_changes).map(Rc::new)
                };
                self.scenarios.get(scenario, build)?.inference(method, &Scenario::new())?
            }
            Method::Interpolation => Some(self.network.clone()),
            Method::Rates => self.rates().map(|rates| rates as _),
            Method::Homogeneous => self.sample.homogeneous().map(|rates| rates as _),
        })
    }
}
