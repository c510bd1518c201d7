//! The metrics of a finished engagement, from blue's point of view.

use super::engagement::{Engagement, Rules};
use crate::problem::Goal;

/// A quantity that can be the objective of the testbed `duel`.
#[derive(Clone, Copy)]
pub struct Metric {
    /// The value of `objective` that selects it in a spec.
    pub name: &'static str,
    pub label: &'static str,
    pub goal: Goal,
    pub measure: Measure,
}

type Measure = fn(&Engagement, Rules) -> f64;

const BLUE: usize = 0;
const RED: usize = 1;

const fn metric(name: &'static str, label: &'static str, goal: Goal, measure: Measure) -> Metric {
    Metric { name, label, goal, measure }
}

/// The objective of Israelsen et al. (2018), eq. 15, and then the eleven metrics of their Table 2.
pub const METRICS: [Metric; 12] = [
    metric("time_to_kill", "time to kill", Goal::Min, |end, rules| {
        if survived(end) { duration(end, rules) } else { 2.0 * rules.horizon - end.time }
    }),
    metric("survived", "survived", Goal::Max, |end, _| f64::from(survived(end))),
    metric("total_time", "total time", Goal::Min, duration),
    metric("kills", "kills", Goal::Max, |end, _| f64::from(end.sides[RED].down_at.is_some())),
    metric("objectives", "waypoints", Goal::Max, |end, _| end.sides[BLUE].statistics.waypoints as f64),
    metric("lock_to_kill", "lock to kill", Goal::Min, |end, _| {
        end.sides[RED].down_at.map_or(0.0, |at| at - end.sides[BLUE].statistics.last_lock)
    }),
    metric("time_on_offense", "time pursuing", Goal::Max, |end, _| end.sides[BLUE].statistics.time_pursuing),
    metric("time_on_defense", "time pursued", Goal::Min, |end, _| end.sides[RED].statistics.time_pursuing),
    metric("weapons_used", "missiles used", Goal::Min, |end, _| end.sides[BLUE].statistics.launches as f64),
    metric("time_to_lock", "time to lock", Goal::Min, |end, _| end.sides[BLUE].statistics.time_to_lock),
    metric("energy", "energy lead", Goal::Max, |end, _| end.energy_lead),
    metric("stick", "stick effort", Goal::Min, |end, _| end.sides[BLUE].statistics.stick_effort),
];

fn survived(end: &Engagement) -> bool {
    end.sides[BLUE].down_at.is_none()
}

/// The time until the engagement ended. If neither aircraft was shot down, it counts as the whole horizon.
fn duration(end: &Engagement, rules: Rules) -> f64 {
    if end.sides.iter().any(|side| side.down_at.is_some()) { end.time } else { rules.horizon }
}
