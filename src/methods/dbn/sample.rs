//! A set of runs, with all that depends on them alone. Each part is made when it is first needed.

use super::chain::Chain;
use super::curves::Curves;
use super::durations::{BankSize, Durations};
use super::hazards::Hazards;
use super::held_out::HeldOut;
use super::joint::JointTraces;
use super::observed::Screener;
use super::rates::Rates;
use super::scenario::{Scenario, includes};
use crate::Result;
use crate::problem::Traces;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// A scenario's own runs are enough for a model if they are this many, or this share of all the runs.
const ENOUGH_RUNS: (usize, f64) = (100, 0.05);
/// How many runs are drawn to stand in for those of a scenario that has too few.
const STAND_IN_RUNS: usize = 10_000;
/// How many results a [`Recent`] keeps.
const KEPT: usize = 3;

/// Keeps the results for the keys that were last asked for.
pub(super) struct Recent<K, T>(RefCell<Vec<(K, T)>>);

impl<K, T> Default for Recent<K, T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Clone + PartialEq, T: Clone> Recent<K, T> {
    pub fn get(&self, key: &K, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let place = self.0.borrow().iter().position(|(known, _)| known == key);
        let result = match place {
            Some(place) => self.0.borrow_mut().remove(place).1,
            None => make()?,
        };
        let mut kept = self.0.borrow_mut();
        kept.insert(0, (key.clone(), result.clone()));
        kept.truncate(KEPT);
        Ok(result)
    }
}

pub(crate) struct Sample {
    pub traces: Rc<Traces>,
    pub curves: Curves,
    pub screener: Screener,
    /// `None` if there are too many joint states for rates.
    pub joint: Option<JointTraces>,
    pub(super) seed: u32,
    pub(super) held_out: OnceCell<Option<HeldOut>>,
    /// The rates that change where the data show it, before they are calibrated at any slices.
    pub(super) found_chain: OnceCell<Chain>,
    homogeneous: OnceCell<Option<Rc<Rates>>>,
    hazards: OnceCell<Rc<Hazards>>,
    durations: Recent<Scenario, Rc<Durations>>,
    parts: Recent<Scenario, Option<Rc<Sample>>>,
}

impl Sample {
    /// `seed` is for the runs that are drawn from the semi-Markov model.
    pub fn new(traces: Rc<Traces>, seed: u32) -> Self {
        Self {
            curves: Curves::new(&traces),
            screener: Screener::new(traces.clone()),
            joint: JointTraces::new(&traces),
            traces,
            seed,
            held_out: OnceCell::new(),
            found_chain: OnceCell::new(),
            homogeneous: OnceCell::new(),
            hazards: OnceCell::new(),
            durations: Recent::default(),
            parts: Recent::default(),
        }
    }

    pub(super) fn homogeneous(&self) -> Option<Rc<Rates>> {
        self.homogeneous.get_or_init(|| Rates::homogeneous(self).map(Rc::new)).clone()
    }

    fn hazards(&self) -> Rc<Hazards> {
        self.hazards.get_or_init(|| Rc::new(Hazards::fit(self.traces.clone(), false))).clone()
    }

    pub fn durations(&self, scenario: &Scenario) -> Result<Rc<Durations>> {
        self.durations.get(scenario, || {
            Durations::new(self.hazards(), scenario, BankSize::FOR_ANSWERS, self.seed).map(Rc::new)
        })
    }

    /// The runs that were made in a scenario. `None` if there are none.
    pub fn part(self: &Rc<Self>, scenario: &Scenario) -> Result<Option<Rc<Self>>> {
        if scenario.is_empty() {
            return Ok(Some(self.clone()));
        }
        self.parts.get(scenario, || {
            let traces = self.traces.subset(&|run| includes(&self.traces, scenario, run));
            Ok((!traces.is_empty()).then(|| Rc::new(Self::new(Rc::new(traces), self.seed))))
        })
    }

    /// The runs to build a scenario's network and rates from: its own, or if those are few or censored, ones that the
    /// semi-Markov model draws.
    pub(super) fn standing_for(self: &Rc<Self>, scenario: &Scenario) -> Result<Rc<Self>> {
        let least = (ENOUGH_RUNS.0 as f64).min(ENOUGH_RUNS.1 * self.traces.len() as f64);
        match self
            .part(scenario)?
            .filter(|part| part.traces.len() as f64 >= least && !part.traces.is_censored())
        {
            Some(part) => Ok(part),
            None => {
                Ok(Rc::new(Self::new(Rc::new(self.durations(scenario)?.runs(STAND_IN_RUNS)?), self.seed)))
            }
        }
    }
}
