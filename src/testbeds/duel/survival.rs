//! The duel as traces of who is alive.

use super::engagement::Rules;
use super::tuning::{meeting, read_pilot};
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
        let end = meeting(self.pilot, stream).play(self.rules, stream, |_| {});
        let losses = (0..).zip(&end.sides).filter_map(|(variable, side)| Some((variable, side.down_at?)));
        changes.extend(losses.map(|(variable, time)| Change { time, variable, state: 0 }));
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
