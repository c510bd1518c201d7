//! The duel as a simulator of traces, whose two state variables say whether each aircraft is alive.
//! It stands in for the air combat simulation of Poropudas and Virtanen (2010), §4.2.

use super::engagement::Rules;
use super::tuning::{read_pilot, start_on_patrol};
use super::{CAVEAT, read_rules};
use crate::Result;
use crate::math::Stream;
use crate::methods::dbn::{Moment, Query};
use crate::problem::{Change, StateVariable};
use crate::spec::Form;
use crate::testbeds::Traced;
use std::rc::Rc;

struct Survival {
    pilot: [f64; 10],
    rules: Rules,
}

pub fn read(form: &mut Form) -> Result<Rc<dyn Traced>> {
    Ok(Rc::new(Survival { pilot: read_pilot(form, &[])?, rules: read_rules(form, "missiles-finish")? }))
}

impl Traced for Survival {
    fn variables(&self) -> Vec<StateVariable> {
        ["blue_alive", "red_alive"].map(|name| StateVariable::new(name, &["0", "1"])).into()
    }

    fn horizon(&self) -> f64 {
        self.rules.horizon
    }

    fn run(&self, stream: &mut Stream, changes: &mut Vec<Change>) -> &'static [u16] {
        let end = start_on_patrol(self.pilot, stream).play(self.rules, stream, |_| {});
        for (variable, side) in (0..).zip(&end.sides) {
            if let Some(time) = side.down_at {
                changes.push(Change { time, variable, state: 0 });
            }
        }
        if !changes.is_sorted_by_key(|change| change.time) {
            changes.reverse();
        }
        &[1, 1]
    }

    fn question(&self) -> Query {
        let horizon = self.rules.horizon;
        Query::at(&[0, 1], horizon, &[(Moment { variable: 0, time: (0.5 * horizon).min(135.0) }, 1)])
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(CAVEAT)
    }
}
