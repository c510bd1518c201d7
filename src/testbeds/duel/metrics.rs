//! What an engagement came to, for blue.

use super::engagement::{Engagement, Rules};
use crate::problem::Goal;

/// Its name in a spec, its label, which way is good, and how it is measured.
pub type Metric = (&'static str, &'static str, Goal, fn(&Engagement, Rules) -> f64);

/// The repeat-sampling paper's objective (eq. 15), then the eleven of its Table 2.
pub const METRICS: [Metric; 12] = [
    ("time_to_kill", "time to kill", Goal::Min, |end, rules| {
        if survived(end) { duration(end, rules) } else { 2.0 * rules.horizon - end.time }
    }),
    ("survived", "survived", Goal::Max, |end, _| f64::from(survived(end))),
    ("total_time", "total time", Goal::Min, duration),
    ("kills", "kills", Goal::Max, |end, _| f64::from(end.sides[1].down_at.is_some())),
    ("objectives", "waypoints", Goal::Max, |end, _| end.sides[0].tally.waypoints as f64),
    ("lock_to_kill", "lock to kill", Goal::Min, |end, _| {
        end.sides[1].down_at.map_or(0.0, |at| at - end.sides[0].tally.last_lock)
    }),
    ("time_on_offense", "time pursuing", Goal::Max, |end, _| end.sides[0].tally.pursuing),
    ("time_on_defense", "time pursued", Goal::Min, |end, _| end.sides[1].tally.pursuing),
    ("weapons_used", "missiles used", Goal::Min, |end, _| end.sides[0].tally.launches as f64),
    ("time_to_lock", "time to lock", Goal::Min, |end, _| end.sides[0].tally.time_to_lock),
    ("energy", "energy lead", Goal::Max, |end, _| end.energy_lead),
    ("stick", "stick effort", Goal::Min, |end, _| end.sides[0].tally.stick),
];

fn survived(end: &Engagement) -> bool {
    end.sides[0].down_at.is_none()
}

/// With no loss, the engagement would have run on to the horizon.
fn duration(end: &Engagement, rules: Rules) -> f64 {
    if end.sides.iter().any(|side| side.down_at.is_some()) { end.time } else { rules.horizon }
}
