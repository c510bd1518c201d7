//! The testbed `poisson`: a Poisson process whose arrival rate λ(t) is constant within each period.
//!
//! The state is the number of arrivals so far, which at time t is Poisson with mean Λ(t) = ∫₀ᵗ λ(s) ds.
//! The default rates are eq. 6 of Poropudas and Virtanen (2010).

use super::Traced;
use crate::Result;
use crate::math::Stream;
use crate::math::text::rounded;
use crate::methods::dbn::{Moment, Query};
use crate::problem::{Change, MAX_STATES, StateVariable};
use crate::spec::{Form, Node};
use serde_json::json;
use std::rc::Rc;

const TIMES: [f64; 5] = [0.0, 2.0, 6.0, 8.0, 10.0];
const RATES: [f64; 4] = [0.0, 0.4, 0.0, 1.2];

struct Poisson {
    /// The boundaries of the periods, from 0 to the horizon.
    times: Vec<f64>,
    /// The arrival rate in each period.
    rates: Vec<f64>,
}

pub(super) fn read(form: &mut Form) -> Result<Rc<dyn Traced>> {
    let ascending = |node: &Node| {
        let times = node.list(|time| time.number(&(0.0..=1e9)))?;
        let is_valid =
            (2..=51).contains(&times.len()) && times[0] == 0.0 && times.is_sorted_by(|a, b| b - a >= 1e-9);
        if is_valid { Ok(times) } else { Err(node.error("expected from 2 to 51 times that ascend from 0")) }
    };
    let times = (form.field("times", "Periods", "The ends of the periods, from 0 to the horizon."))
        .data("number[]", json!([0, 2, 6, 8, 10]), ascending)?
        .unwrap_or(TIMES.into());
    let names = times.windows(2).map(|pair| format!("{} to {}", rounded(pair[0], 6), rounded(pair[1], 6)));
    let default_rates: Vec<f64> = RATES.into_iter().cycle().take(times.len() - 1).collect();
    let rates = (form.field("rates", "Rate", "The mean arrivals in a unit of time, for each period."))
        .items(names.collect())
        .slider(0.0, 3.0)
        .numbers(0.0..=1e9, &default_rates)?;
    Ok(Rc::new(Poisson { times, rates }))
}

impl Traced for Poisson {
    fn variables(&self) -> Vec<StateVariable> {
        vec![StateVariable::counter("arrivals")]
    }

    fn horizon(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// Samples by inversion: between two arrivals, Λ grows by a standard exponential amount. So a small
    /// change to a rate moves the arrivals a little, and does not reshuffle them.
    fn run(&self, stream: &mut Stream, changes: &mut Vec<Change>) -> &'static [u16] {
        // The value of Λ at the next arrival, measured from the start of the current period.
        let mut due = stream.exponential();
        for (period, rate) in self.times.windows(2).zip(&self.rates) {
            let integrated_rate = rate * (period[1] - period[0]);
            // One arrival past the limit is enough for the run to be refused.
            while due < integrated_rate && changes.len() < MAX_STATES {
                let time = (period[0] + due / rate).min(period[1]);
                changes.push(Change { time, variable: 0, state: changes.len() as u16 + 1 });
                due += stream.exponential();
            }
            due -= integrated_rate;
        }
        &[0]
    }

    fn question(&self) -> Query {
        let at = |percent: f64| percent * self.horizon() / 100.0;
        Query::at(&[0], at(85.0), &[(Moment { variable: 0, time: at(45.0) }, 1)])
    }
}
