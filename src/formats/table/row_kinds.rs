//! The words that tell what a row of results is: a run that ended, one that failed, one still under way, or a total.

use super::Table;
use super::names::{is_among, words};
use super::numbers::{is_missing, is_number};

const FAILURES: &str = "failed fail failure error errored crash crashed diverged timeout killed";
const UNFINISHED: &str = "running pruned waiting pending queued planned candidate staged abandoned earlystopped \
    stopped cancelled canceled stale inprogress";
const STATISTICS: &str =
    "total totals sum mean average avg median min minimum max maximum count sd std stdev stddev";
/// How many rows at the foot of a table may hold statistics.
const MAX_FOOT_ROWS: usize = 10;
/// In a longer table, a label such as "Total" is always taken at its word.
const MAX_FACTOR_ROWS: usize = 2000;

/// What a cell in a column of statuses says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Finished,
    Failed,
    Unfinished,
    Unknown,
}

pub(super) fn status(cell: &str) -> Status {
    // Python writes a member of an enumeration as `TrialState.FAIL`.
    let word = words(cell.rsplit('.').next().unwrap_or(cell)).concat();
    if is_failure(&word) {
        Status::Failed
    } else if is_among(&word, UNFINISHED) {
        Status::Unfinished
    } else if is_among(&word, "complete completed finished done ok success succeeded terminated pass passed")
    {
        Status::Finished
    } else {
        Status::Unknown
    }
}

/// Whether a cell, where a number belongs, says that the run failed.
pub(super) fn is_failure(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && is_among(cell, FAILURES)
}

/// Whether a cell has no value, even as a category. "Na" is sodium.
pub(super) fn is_blank(cell: &str) -> bool {
    is_missing(cell) && cell != "Na"
}

/// 1 for a word that says that a test was passed, and 0 for one that says that it was not.
pub(super) fn pass_or_fail(cell: &str) -> Option<f64> {
    if is_among(cell, "pass passed yes y true ok success good") {
        Some(1.0)
    } else {
        is_among(cell, "fail failed no n false nok ng failure bad").then_some(0.0)
    }
}

impl Table<'_> {
    /// Whether a column holds the outcomes of a test, in words. One that only says "failed" holds failed runs.
    pub(super) fn is_pass_or_fail(&self, column: usize) -> bool {
        let cells = || self.sample().map(|row| self.cell(row, column));
        self.holds(column, |cell| pass_or_fail(cell).is_some())
            && !cells().any(is_number)
            && !cells().all(|cell| cell.is_empty() || cell.eq_ignore_ascii_case("failed"))
    }

    /// Whether a row's first cell calls it a total, or a statistic of the rows above.
    pub(super) fn is_summary(&self, row: usize) -> bool {
        self.has_summary_label(row) && !self.is_level_of_a_factor(row)
    }

    /// Whether a row is one of several full rows with the same label, and its last cell is not the sum of the rows that
    /// share its second. Then the label is a choice like any other, such as "Total" beside "Partial".
    fn is_level_of_a_factor(&self, row: usize) -> bool {
        let last = self.names.len() - 1;
        if last < 2
            || self.rows().len() > MAX_FACTOR_ROWS
            || (0..=last).any(|column| self.cell(row, column).is_empty())
        {
            return false;
        }
        let has_label = |other: &usize| self.cell(*other, 0) == self.cell(row, 0);
        let parts: Vec<usize> = self
            .rows()
            .filter(|other| !has_label(other) && self.cell(*other, 1) == self.cell(row, 1))
            .collect();
        let value = |row: usize| self.cell(row, last).parse::<f64>().ok();
        let sum = parts.iter().map(|&part| value(part)).sum::<Option<f64>>();
        let differs = sum
            .zip(value(row))
            .is_some_and(|(sum, own)| parts.len() == 1 || (sum - own).abs() > 0.01 * own.abs());
        differs && !parts.is_empty() && self.rows().filter(has_label).count() > 1
    }

    fn has_summary_label(&self, row: usize) -> bool {
        let Some(column) = (0..self.names.len()).find(|&column| !self.cell(row, column).is_empty()) else {
            return false;
        };
        let cell = self.cell(row, column);
        let is_at_foot = self.rows().end - row <= MAX_FOOT_ROWS;
        if !is_at_foot {
            let ending = cell.get(cell.len().saturating_sub(6)..).unwrap_or("");
            return is_among(ending, "btotal")
                || ending.eq_ignore_ascii_case(" total")
                || is_among(cell, "total");
        }
        let words = words(cell);
        if words.last().is_some_and(|last| is_among(last, "total totals subtotal")) {
            return true;
        }
        // "Max" and "mean" may be categories too, but then they are among other words and do not stand alone.
        let is_statistic = |row: usize| is_among(&self::words(self.cell(row, column)).concat(), STATISTICS);
        is_statistic(row)
            && (row..self.rows().end).all(is_statistic)
            && 2 * (self.rows().end - row) < self.rows().len()
            && self.rows().filter(|&other| self.cell(other, column) == cell).count() == 1
    }
}
