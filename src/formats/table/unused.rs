//! Doubts a guess that leaves out a column which may well be an input.

use super::Table;
use super::names::{Meaning, is_result};
use super::results::Doubt;
use super::row_kinds::is_blank;
use super::times::is_time;

/// `used` are the columns that have a role, or are taken for results.
pub(super) fn doubt_unused(table: &Table, used: &[usize], outputs: &[usize]) -> Option<Doubt> {
    let meanings = table.meanings();
    let rows = table.sample().count();
    let mut reasons = Vec::new();
    for column in table.free(used) {
        let stands_as_input = meanings[column] == Meaning::Unknown
            && !is_result(&table.names[column])
            && outputs.iter().all(|&output| column < output)
            && table.varies(column)
            && !table.holds(column, is_time);
        if !stands_as_input {
            continue;
        }
        let name = table.listed(&[column]);
        let starts_filled = table.sample().next().is_some_and(|row| !is_blank(table.cell(row, column)));
        if !table.is_full(column) && starts_filled {
            reasons.push(format!(
                "{name} is empty in most rows. If an empty cell means the value above it, fill those in"
            ));
        } else if table.is_full(column)
            && table.distinct(column) < rows
            && 3 * table.distinct(column) > 2 * rows
        {
            reasons.push(format!(
                "{name} repeats few of its values, so it was taken for a label. If it holds categories, list it in problem.inputs"
            ));
        }
    }
    (!reasons.is_empty()).then(|| Doubt {
        code: "input-not-used",
        message: format!("A column that may be an input is not used. {}.", reasons.join(". ")),
    })
}
