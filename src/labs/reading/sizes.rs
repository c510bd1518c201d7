//! Reads `initial` and `budget`. Whichever is left out gives way to the other.

use super::source::Source;
use crate::Result;
use crate::gp::MAX_SITES;
use crate::spec::{Field, Form};

pub const MAX_EVALUATIONS: usize = 2_000_000;

/// A share of the budget never cuts the starting design to fewer runs than this.
const LEAST_START: usize = 3;

/// How a lab spends its runs.
pub struct Runs {
    /// Runs at each starting site.
    pub at_start: usize,
    /// What the problem's usual number of further runs is multiplied by.
    pub later: usize,
    /// Runs at each later site, and sites in a step.
    pub repeats: usize,
    pub points: usize,
    /// The greatest share of a given budget that the default starting design takes.
    pub start_share: f64,
}

pub fn read(form: &mut Form, source: &Source, runs: Runs) -> Result<(usize, usize)> {
    let (usual, data) = (source.allowance(), source.data().len());
    let limit = form.peek("budget").map(|node| node.integer(&(1..=MAX_EVALUATIONS))).transpose()?;
    let fitting = limit.map_or(usize::MAX, |limit| {
        let share = (runs.start_share * limit as f64).round() as usize;
        share.max(LEAST_START).min(limit).div_ceil(runs.at_start)
    });
    let default = if data > 0 { 0 } else { usual.initial.min(fitting) };
    let initial = initial_field(form)
        .slider(0.0, (3 * usual.initial).max(20) as f64)
        .integer(0..=MAX_SITES, default)?;
    // Someone who brings data wants a whole next batch, however large.
    let further = (usual.further * runs.later).max(if data > 0 { runs.points * runs.repeats } else { 0 });
    let start = (initial * runs.at_start).max(data);
    let budget = budget_field(form)
        .slider(start.max(1) as f64, (start + further.max(50) * 2).next_multiple_of(50) as f64)
        .integer(1..=MAX_EVALUATIONS, start + further)?;
    if initial > budget.div_ceil(runs.at_start) {
        return Err(
            form.error("initial", format!("{initial} starting sites do not fit in a budget of {budget}"))
        );
    }
    if initial + budget.saturating_sub(start).div_ceil(runs.repeats) > MAX_SITES {
        return Err(form
            .take("budget")
            .too_large(format!("it would need more distinct sites than the limit of {MAX_SITES}")));
    }
    Ok((initial, budget))
}

/// For a method with no model and no starting design, which takes `initial` but has no use for it.
pub fn read_without_start(form: &mut Form, budget: usize) -> Result<(usize, usize)> {
    let initial = initial_field(form).only_if(false).integer(0..=MAX_SITES, 0)?;
    Ok((initial, budget_field(form).slider(1.0, 2.0 * budget as f64).integer(1..=MAX_EVALUATIONS, budget)?))
}

fn initial_field<'f, 'a>(form: &'f mut Form<'a>) -> Field<'f, 'a> {
    form.field("initial", "Starting sites", "Spread over the box before the search begins.")
        .default_rule("the problem's own; 0 if it brings data")
}

fn budget_field<'f, 'a>(form: &'f mut Form<'a>) -> Field<'f, 'a> {
    (form.field("budget", "Budget", "All the runs that may be made, the starting ones included."))
        .default_rule("the start, and the problem's own number more")
        .primary()
}
