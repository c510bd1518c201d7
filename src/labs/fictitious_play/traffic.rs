//! Traffic's own results, which its report, figures and summary share.

use super::PlayLab;
use crate::methods::fictitious_play::Outcome;
use crate::problem::{Roads, Trip};
use crate::{Code, Error, Result};
use std::rc::Rc;

/// The vehicles that a mean travel time is taken over.
#[derive(Clone, Copy)]
pub(super) enum VehicleGroup {
    All,
    Guided,
    Unguided,
}

impl VehicleGroup {
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Guided => "guided",
            Self::Unguided => "unguided",
        }
    }

    pub fn includes(self, trip: &Trip) -> bool {
        match self {
            Self::All => true,
            Self::Guided => trip.is_guided,
            Self::Unguided => !trip.is_guided,
        }
    }
}

/// The traffic at the step on show.
pub(super) struct TrafficState<'a> {
    pub roads: &'a Roads,
    /// The travel times in the best assignment so far.
    pub best: Rc<Outcome>,
    /// The travel times with every vehicle on its free-flow route.
    pub unaided: Rc<Outcome>,
}

impl<'a> TrafficState<'a> {
    pub fn of(lab: &'a PlayLab) -> Result<Self> {
        let missing = || Error::new(Code::Internal, "Traffic has no assignment to show");
        let network = lab.prepared.network.as_ref().ok_or_else(missing)?;
        let best_profile = lab.best(lab.step)?.ok_or_else(missing)?;
        let mut experiment = lab.experiment.borrow_mut();
        let best = experiment.outcome(&best_profile).ok_or_else(missing)?;
        let unaided = experiment.outcome(&Rc::new(network.first())).ok_or_else(missing)?;
        Ok(Self { roads: &network.roads, best, unaided })
    }

    /// The mean travel time of a group, or `None` if it has no vehicles.
    pub fn mean_time(&self, outcome: &Outcome, group: VehicleGroup) -> Option<f64> {
        outcome.mean_time(self.roads, &|trip| group.includes(trip))
    }

    /// The mean travel time of all the vehicles. Every problem has some.
    pub fn overall_mean_time(&self, outcome: &Outcome) -> f64 {
        self.mean_time(outcome, VehicleGroup::All).unwrap_or(0.0)
    }
}

/// The total cost of selfish play, divided by that of cooperative play at the same step or at its end.
pub(super) fn price_of_anarchy(lab: &PlayLab) -> Option<f64> {
    let mut cooperative = lab.cooperative.as_ref()?.borrow_mut();
    let records = &cooperative.play.history.records;
    let record =
        if lab.is_finished() { records.last() } else { records.get(lab.step).or(records.last()) }?.clone();
    let ratio = if lab.prepared.network.as_ref()?.has_charges() {
        // A record holds the time alone.
        let state = TrafficState::of(lab).ok()?;
        state.best.total_cost(state.roads) / cooperative.outcome(&record.best?)?.total_cost(state.roads)
    } else {
        lab.record(lab.step).cost? / record.cost?
    };
    ratio.is_finite().then_some(ratio)
}
