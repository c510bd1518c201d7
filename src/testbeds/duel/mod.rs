//! A notional one-on-one air combat between two point-mass aircraft, simulated in fixed time steps.
//!
//! It is a teaching toy with invented numbers. It stands in for the proprietary simulators of Israelsen et
//! al. (2018), Pousi et al. (2010) and Poropudas and Virtanen (2010), and will not reproduce their values.
//!
//! `engagement.rs` has the main loop, and `aircraft.rs` and `missile.rs` the model, which docs/duel.md
//! describes. `tuning.rs`, `support_time.rs` and `survival.rs` each make a testbed of it.

mod aircraft;
mod behaviour;
mod engagement;
mod metrics;
mod missile;
mod support_time;
mod survival;
mod tuning;
mod vector;

pub use support_time::KIND as SUPPORT_TIME;
pub use survival::read as read_survival;
pub use tuning::KIND as DUEL;

use crate::Result;
use crate::spec::Form;
use engagement::{Ending, Rules};

/// The time step, in seconds.
const TICK: f64 = 0.5;

const CAVEAT: &str = "The duel is a teaching toy with invented numbers, and it differs from the papers' simulators. Slow \
    intercepts lose here, and win there. A lock is never lost here. The support-time game has one region of equilibria \
    here, and two there.";

/// Declares and reads the options that end an engagement. `ending` is the name of the default ending.
fn read_rules(form: &mut Form, ending: &'static str) -> Result<Rules> {
    let endings = [
        ("first-kill", "At the first kill", Ending::FirstKill),
        ("missiles-finish", "When missiles have finished", Ending::MissilesFinish),
    ];
    Ok(Rules {
        horizon: form
            .field("horizon", "Horizon", "The longest that an engagement may last, in s.")
            .slider(60.0, 600.0)
            .number(1.0..=3600.0, 300.0)?,
        ending: form
            .field("ending", "Ending", "If missiles in flight finish, both can be shot down.")
            .choice(&endings, ending)?,
    })
}

#[cfg(test)]
mod tests;
