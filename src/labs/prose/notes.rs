//! Routine facts about the runs, for a report's `notes`.

use crate::labs::reading::source::Source;
use crate::math::text::counted;
use crate::problem::Evaluation;

/// The note for failed runs, if there are any.
pub fn failures(runs: &[Evaluation]) -> Option<String> {
    let failed = runs.iter().filter(|run| run.failed()).count();
    (failed > 0).then(|| format!("{} failed. The model leaves failed runs out.", counted(failed, "run")))
}

/// The problem's own notes, and those on the runs of a search with this budget.
pub fn of_search(source: &Source, runs: &[Evaluation], budget: usize) -> Vec<String> {
    let mut notes = source.notes.clone();
    notes.extend(failures(runs));
    let outside = runs.iter().filter(|run| !source.problem.bounds().contains(&run.x)).count();
    if outside > 0 {
        notes.push(format!("The model uses {} from outside the variables' ranges.", counted(outside, "run")));
    }
    if runs.len() > budget {
        let extra = counted(runs.len() - budget, "run");
        notes.push(format!("The results that were given pass the budget by {extra}. All are used."));
    }
    notes
}
