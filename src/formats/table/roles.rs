//! Guesses what each column is for. `taken` lists the columns whose role is known already.

use super::Table;
use super::header::folded;
use super::names::{Meaning, is_among, is_result};
use super::numbers::{is_missing, is_number};
use super::row_kinds::is_blank;
use super::times::is_time;
use super::trace_guess::ENTITIES;
use crate::formats::text::quoted;
use std::collections::{BTreeMap, BTreeSet};

/// How many rows and columns a guess examines.
const SAMPLE_ROWS: usize = 5000;
pub(super) const SAMPLE_COLUMNS: usize = 200;
/// How many columns a note names.
const MAX_LISTED: usize = 6;
/// Common names for the columns of runs, times and row labels, with the likeliest first.
pub(super) const RUN_NAMES: &str =
    "run runnumber runid replication replicate rep trial iteration seed id subject patient case sample";
const TIME_NAMES: &str = "time t timestamp datetime date tick ticks step clock day hour minute second year";
pub(super) const LABEL_NAMES: &str = "index scenario unnamed0 column1";

fn alphanumeric(name: &str) -> String {
    folded(name).replace(|letter: char| !letter.is_alphanumeric(), "")
}

impl Table<'_> {
    /// The columns that have no role yet.
    pub(super) fn free(&self, taken: &[usize]) -> impl Iterator<Item = usize> {
        (0..self.names.len().min(SAMPLE_COLUMNS)).filter(|column| !taken.contains(column))
    }

    pub(super) fn sample(&self) -> impl Iterator<Item = usize> {
        self.rows().take(SAMPLE_ROWS).filter(|&row| !self.is_summary(row))
    }

    /// The number of distinct values of a column, among the sampled rows.
    pub(super) fn distinct(&self, column: usize) -> usize {
        self.sample()
            .map(|row| self.cell(row, column))
            .filter(|cell| !is_blank(cell))
            .collect::<BTreeSet<_>>()
            .len()
    }

    /// The first free column that has one of these space-separated names and passes `suits`.
    fn named(&self, names: &str, taken: &[usize], suits: impl Fn(usize) -> bool) -> Option<usize> {
        names.split(' ').find_map(|name| {
            self.free(taken).find(|&column| alphanumeric(&self.names[column]) == name && suits(column))
        })
    }

    /// The numeric columns that vary, have values in at least half the rows, and are not run numbers or labels.
    fn measured(&self, taken: &[usize]) -> Vec<usize> {
        let has_names = self.names.get(1).is_some_and(|name| name != "column 2");
        let is_label = |column: usize| {
            has_names
                && RUN_NAMES
                    .split(' ')
                    .chain(LABEL_NAMES.split(' '))
                    .any(|name| name == alphanumeric(&self.names[column]))
        };
        self.free(taken)
            .filter(|&column| {
                self.holds(column, is_number)
                    && !is_label(column)
                    && self.is_full(column)
                    && self.varies(column)
            })
            .collect()
    }

    /// Whether a column has values in at least half the rows.
    pub(super) fn is_full(&self, column: usize) -> bool {
        2 * self.sample().filter(|&row| !is_blank(self.cell(row, column))).count() >= self.sample().count()
    }

    pub(super) fn varies(&self, column: usize) -> bool {
        self.distinct(column) > 1 || self.rows().len() == 1
    }

    /// Whether a column's values are each used three times or more on average, as a factor's levels are.
    pub(super) fn has_few_levels(&self, column: usize) -> bool {
        3 * self.distinct(column) <= self.sample().count()
    }

    /// Whether a column holds a few values such as 1:2, which are not to be taken for times of day.
    pub(super) fn holds_ratios(&self, column: usize) -> bool {
        let is_ratio = |cell: &str| {
            cell.contains(':') && cell.chars().all(|letter| letter.is_ascii_digit() || ":. ".contains(letter))
        };
        self.holds(column, is_ratio) && self.has_few_levels(column)
    }

    /// How many sampled rows have each combination of the values of some columns.
    pub(super) fn combinations(&self, columns: &[usize]) -> Vec<usize> {
        let mut counts: BTreeMap<Vec<&str>, usize> = BTreeMap::new();
        for row in self.sample() {
            *counts.entry(columns.iter().map(|&column| self.cell(row, column)).collect()).or_default() += 1;
        }
        counts.into_values().collect()
    }

    /// Divides columns into factors, which have few levels, and responses. Also says whether the factors form a designed
    /// experiment, in which each of their combinations is repeated equally often.
    pub(super) fn factors_and_responses(&self, columns: &[usize]) -> (Vec<usize>, Vec<usize>, bool) {
        let (factors, responses): (Vec<usize>, Vec<usize>) =
            columns.iter().partition(|&&column| self.has_few_levels(column));
        let counts = self.combinations(&factors);
        let is_designed = counts.iter().all(|&count| count > 1 && count == counts[0])
            && factors.iter().all(|&column| self.distinct(column) > 1);
        (factors, responses, is_designed)
    }

    /// The quoted names of some columns, for a sentence.
    pub(super) fn listed(&self, columns: &[usize]) -> String {
        let names: Vec<String> =
            columns.iter().take(MAX_LISTED).map(|&column| quoted(&self.names[column])).collect();
        let more = columns.len() - names.len();
        names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
    }
}

/// A note that names the columns with no role, each with its first cell that is not a number.
pub fn left_out(table: &Table, taken: &[usize]) -> Option<String> {
    let named = |column: usize| {
        let word = table
            .sample()
            .map(|row| table.cell(row, column))
            .find(|cell| !is_number(cell) && !is_missing(cell));
        quoted(&table.names[column])
            + &word.map_or(String::new(), |cell| format!(" (where {} is not a number)", quoted(cell)))
    };
    let names: Vec<String> = table.free(taken).take(MAX_LISTED).map(named).collect();
    let more = table.names.len().saturating_sub(taken.len() + names.len());
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    (!names.is_empty()).then(|| format!("Not used: {}{more}.", names.join(", ")))
}

/// Guesses the input columns and `count` output columns, from their values alone. In a designed experiment the inputs are factors
/// with few levels, and each combination occurs equally often. In any other table the outputs come last.
pub fn results(table: &Table, count: usize, taken: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let measured = table.measured(taken);
    let (factors, responses, is_designed) = table.factors_and_responses(&measured);
    if !factors.is_empty() && responses.len() >= count && (responses.len() == count || is_designed) {
        return (factors, responses[responses.len() - count..].into());
    }
    let (inputs, outputs) = measured.split_at(measured.len().saturating_sub(count));
    (inputs.into(), outputs.into())
}

/// The column that seems to name each row's run, among those not taken.
pub fn run(table: &Table, taken: &[usize]) -> Option<usize> {
    table.named(RUN_NAMES, taken, |column| table.distinct(column) < table.sample().count())
}

/// The column that seems to hold times, among those not taken.
pub fn time(table: &Table, taken: &[usize]) -> Option<usize> {
    let suits = |column: usize| {
        (table.holds(column, is_number) || table.holds(column, is_time)) && table.distinct(column) > 1
    };
    let first =
        |test: &dyn Fn(usize) -> bool| table.free(taken).find(|&column| test(column) && suits(column));
    (table.named(TIME_NAMES, taken, suits))
        .or_else(|| first(&|column| table.holds(column, is_time)))
        .or_else(|| first(&|column| alphanumeric(&table.names[column]).contains("time")))
        .or_else(|| table.measured(taken).first().copied())
}

/// Guesses the state columns: the first two with 2 to 30 values, or else the first numeric one that varies.
pub fn states(table: &Table, taken: &[usize]) -> Vec<usize> {
    let few: Vec<usize> =
        table.free(taken).filter(|&column| (2..=30).contains(&table.distinct(column))).take(2).collect();
    if few.is_empty() { table.measured(taken).into_iter().take(1).collect() } else { few }
}

/// Whether a table clearly holds traces: runs whose states are followed through time, and nothing like a result.
pub(crate) fn holds_traces(table: &Table) -> bool {
    let meanings = table.meanings();
    let having = |wanted: &[Meaning]| -> Vec<usize> {
        (0..meanings.len()).filter(|&column| wanted.contains(&meanings[column])).collect()
    };
    let rows = table.sample().count();
    let mut keys = having(&[Meaning::Run, Meaning::Agent]);
    let is_entity = |&column: &usize| is_among(&alphanumeric(&table.names[column]), ENTITIES);
    keys.extend(having(&[Meaning::Unknown]).into_iter().find(is_entity).filter(|_| keys.is_empty()));
    let is_timed = |&column: &usize| {
        let name = alphanumeric(&table.names[column]);
        table.holds(column, is_time)
            || name.contains("time")
            || TIME_NAMES.split(' ').any(|known| known == name)
    };
    let Some(time) = time(table, &keys).filter(is_timed) else { return false };
    let is_measurement = |&column: &usize| {
        let has_fractions = table.sample().any(|row| table.cell(row, column).contains(['.', ',']));
        let is_continuous = has_fractions && !table.has_few_levels(column);
        table.holds(column, is_number) && (is_continuous || is_result(&table.names[column]))
    };
    let mut states = having(&[Meaning::Unknown, Meaning::Status, Meaning::Output]);
    states.retain(|&column| column != time && !keys.contains(&column) && table.varies(column));
    if states.is_empty() || states.iter().any(is_measurement) {
        return false;
    }
    // Without runs, only a log of named states is clear.
    let is_log = states.iter().all(|&column| !table.holds(column, is_number));
    let has_runs = !keys.is_empty() && 2 * table.combinations(&keys).len() <= rows;
    keys.push(time);
    is_log || has_runs && 2 * table.combinations(&keys).len() > rows
}
