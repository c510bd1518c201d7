//! The testbed `queue`: one server through an eight-hour day, by discrete events. A busy server can break
//! down, and the queue grows while it is mended, so each variable drives the other.

use super::Traced;
use crate::Result;
use crate::math::{Stream, arg_min};
use crate::methods::dbn::{Moment, Query};
use crate::problem::{Change, StateVariable};
use crate::spec::Form;
use std::rc::Rc;

/// In hours.
const DAY: f64 = 8.0;
const RUSH: (f64, f64) = (3.0, 4.0);
const NEVER: f64 = f64::INFINITY;

struct Queue {
    arrival_rate: f64,
    rush_rate: f64,
    service_rate: f64,
    breakdown_rate: f64,
    repair_time: f64,
    is_repair_fixed: bool,
    capacity: u16,
    power_cut: Option<f64>,
}

pub(super) fn read(form: &mut Form) -> Result<Rc<dyn Traced>> {
    let mut rate = |key, label, help, most, default| {
        form.field(key, label, help).slider(0.0, most).number(0.0..=1000.0, default)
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
        let (mut now, mut customers, mut mended_at) = (0.0, 0, NEVER);
        while now < DAY {
            let is_busy = f64::from(customers > 0 && mended_at == NEVER);
            let arrivals = if (RUSH.0..RUSH.1).contains(&now) { self.rush_rate } else { self.arrival_rate };
            let rates = [
                arrivals * f64::from(customers < self.capacity),
                is_busy * self.service_rate,
                is_busy * self.breakdown_rate,
            ];
            // These waits have no memory, so they are drawn afresh after every event.
            let [arrival, departure, failure] =
                rates.map(|rate| if rate > 0.0 { now + stream.exponential() / rate } else { NEVER });
            let cut = self.power_cut.filter(|&cut| cut > now).unwrap_or(NEVER);
            let bell = [RUSH.0, RUSH.1].into_iter().find(|&bell| bell > now).unwrap_or(DAY);
            let calendar = [arrival, departure, failure.min(cut), mended_at, bell];
            let event = arg_min(calendar).unwrap_or(4);
            now = calendar[event];
            match event {
                0 => customers += 1,
                1 => customers -= 1,
                2 => {
                    mended_at =
                        now + self.repair_time * if self.is_repair_fixed { 1.0 } else { stream.exponential() }
                }
                3 => mended_at = NEVER,
                _ => continue,
            }
            let (variable, state) = if event < 2 { (0, customers) } else { (1, u16::from(event == 2)) };
            changes.push(Change { time: now, variable, state });
        }
        &[0, 0]
    }

    fn question(&self) -> Query {
        Query::at(&[0], 5.0, &[(Moment { variable: 1, time: 3.5 }, 1)])
    }
}
