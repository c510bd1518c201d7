//! The testbed `queue`: an M/M/1/K queue with breakdowns, simulated by discrete events over eight hours.
//!
//! Customers arrive as a Poisson process, at a higher rate in the rush hour, and service times are
//! exponential. A busy server breaks down at a constant rate, and the queue grows during its repair, so each
//! state variable drives the other. It comes from none of the papers. Times are in hours.

use super::Traced;
use super::traced::simulate;
use crate::Result;
use crate::math::{Stream, arg_min};
use crate::methods::dbn::{Moment, Query};
use crate::problem::{Change, Parameter, StateVariable, Traces};
use crate::spec::Form;
use serde_json::json;
use std::rc::Rc;

/// The length of a run.
const DAY: f64 = 8.0;
const RUSH_START: f64 = 3.0;
const RUSH_END: f64 = 4.0;
/// The time of an event that is not scheduled.
const NEVER: f64 = f64::INFINITY;

/// The indices of the two state variables.
const CUSTOMERS: u16 = 0;
const SERVER: u16 = 1;

#[derive(Clone, Copy)]
enum Event {
    Arrival,
    Departure,
    Breakdown,
    Repair,
    /// The rush hour starts or ends, or the day ends.
    EndOfPeriod,
}

struct Queue {
    arrival_rate: f64,
    rush_rate: f64,
    service_rate: f64,
    breakdown_rate: f64,
    repair_time: f64,
    /// The repair times that the runs take in turn, if there are several.
    scenarios: Vec<f64>,
    is_repair_fixed: bool,
    capacity: u16,
    /// The time at which the server breaks down in every run, if there is one.
    power_cut: Option<f64>,
}

pub(super) fn read(form: &mut Form) -> Result<Rc<dyn Traced>> {
    let mut rate = |key, label, help, slider_end, default| {
        form.field(key, label, help).slider(0.0, slider_end).number(0.0..=1000.0, default)
    };
    Ok(Rc::new(Queue {
        arrival_rate: rate("arrival_rate", "Arrivals", "Customers an hour, outside the rush.", 10.0, 1.5)?,
        rush_rate: rate("rush_rate", "Rush hour", "Customers an hour, from hour 3 to hour 4.", 20.0, 6.0)?,
        service_rate: rate(
            "service_rate",
            "Service",
            "Customers that a working server serves in an hour.",
            10.0,
            4.0,
        )?,
        breakdown_rate: rate(
            "breakdown_rate",
            "Breakdowns",
            "Breakdowns in an hour of being busy.",
            2.0,
            0.4,
        )?,
        repair_time: (form.field(
            "repair_time",
            "Repair time",
            "How long a repair takes on average, in hours.",
        ))
        .slider(0.1, 4.0)
        .number(0.001..=1000.0, 1.0)?,
        scenarios: (form.field(
            "other_repair_times",
            "Other repair times",
            "The runs take these and the repair time in turn, so that a query can set it.",
        ))
        .data("number[]", json!([]), |node| node.list(|time| time.number(&(0.001..=1000.0))))?
        .unwrap_or_default(),
        is_repair_fixed: (form.field(
            "fixed_repair",
            "Fixed repair time",
            "Every repair takes equally long, so the state is no longer Markov.",
        ))
        .toggle(false)?,
        capacity: (form.field("capacity", "Capacity", "The most customers present. Others are turned away."))
            .slider(1.0, 20.0)
            .integer(1..=200, 6)? as u16,
        power_cut: (form.field(
            "power_cut",
            "Power cut",
            "Whether the server breaks down at hour 6 in every run.",
        ))
        .toggle(false)?
        .then_some(6.0),
    }))
}

impl Traced for Queue {
    fn variables(&self) -> Vec<StateVariable> {
        vec![StateVariable::counter("customers"), StateVariable::new("server", &["working", "broken"])]
    }

    fn horizon(&self) -> f64 {
        DAY
    }

    fn run(&self, stream: &mut Stream, changes: &mut Vec<Change>) -> &'static [u16] {
        let mut now = 0.0;
        let mut customers = 0;
        let mut repaired_at = NEVER;
        while now < DAY {
            let is_busy = customers > 0 && repaired_at == NEVER;
            let is_rush = (RUSH_START..RUSH_END).contains(&now);
            let arrival_rate = if is_rush { self.rush_rate } else { self.arrival_rate };
            // Exponential waiting times are memoryless, so they are drawn afresh after every event.
            let mut schedule = |is_possible: bool, rate: f64| {
                if is_possible && rate > 0.0 { now + stream.exponential() / rate } else { NEVER }
            };
            let arrival = schedule(customers < self.capacity, arrival_rate);
            let departure = schedule(is_busy, self.service_rate);
            let breakdown = schedule(is_busy, self.breakdown_rate);
            let power_cut = self.power_cut.filter(|&time| time > now).unwrap_or(NEVER);
            let end_of_period = [RUSH_START, RUSH_END].into_iter().find(|&time| time > now).unwrap_or(DAY);
            let calendar = [
                (arrival, Event::Arrival),
                (departure, Event::Departure),
                (breakdown.min(power_cut), Event::Breakdown),
                (repaired_at, Event::Repair),
                (end_of_period, Event::EndOfPeriod),
            ];
            let Some(earliest) = arg_min(calendar.map(|(time, _)| time)) else { break };
            let (time, event) = calendar[earliest];
            now = time;
            match event {
                Event::Arrival => {
                    customers += 1;
                    changes.push(Change { time, variable: CUSTOMERS, state: customers });
                }
                Event::Departure => {
                    customers -= 1;
                    changes.push(Change { time, variable: CUSTOMERS, state: customers });
                }
                Event::Breakdown => {
                    let factor = if self.is_repair_fixed { 1.0 } else { stream.exponential() };
                    repaired_at = now + self.repair_time * factor;
                    changes.push(Change { time, variable: SERVER, state: 1 });
                }
                Event::Repair => {
                    repaired_at = NEVER;
                    changes.push(Change { time, variable: SERVER, state: 0 });
                }
                Event::EndOfPeriod => {}
            }
        }
        &[0, 0]
    }

    fn traces(&self, seed: u32, runs: usize) -> Result<Traces> {
        let times: Vec<f64> = [self.repair_time].into_iter().chain(self.scenarios.iter().copied()).collect();
        let queues: Vec<Self> =
            times.iter().map(|&repair_time| Self { repair_time, scenarios: Vec::new(), ..*self }).collect();
        let mut traces = simulate(&|run| &queues[run % queues.len()], seed, runs)?;
        if times.len() > 1 {
            let values = times.into_iter().cycle().take(runs).collect();
            traces.set_parameters(vec![Parameter {
                name: "repair_time".into(),
                categories: Vec::new(),
                values,
            }]);
        }
        Ok(traces)
    }

    fn question(&self) -> Query {
        Query::at(&[0], 5.0, &[(Moment { variable: 1, time: 3.5 }, 1)])
    }
}
