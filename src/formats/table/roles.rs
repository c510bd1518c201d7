//! Guesses what each column is for. `taken` lists the columns whose role is known already.

use super::Table;
use super::header::folded;
use super::numbers::{is_missing, is_number};
use super::times::is_time;
use crate::formats::text::quoted;
use std::collections::{BTreeMap, BTreeSet};

/// How many rows a guess looks at, and how many columns.
const SAMPLE: usize = 5000;
const WIDEST: usize = 200;
/// How many columns a note names.
const LISTED: usize = 6;
/// Names, from the likeliest.
const RUNS: &str =
    "run runnumber runid replication replicate rep trial iteration seed id subject patient case sample";
const TIMES: &str = "time t timestamp datetime date tick ticks step clock day hour minute second year";
const LABELS: &str = "index scenario unnamed0 column1";

fn plain(name: &str) -> String {
    folded(name).replace(|letter: char| !letter.is_alphanumeric(), "")
}

impl Table<'_> {
    fn free(&self, taken: &[usize]) -> impl Iterator<Item = usize> {
        (0..self.names.len().min(WIDEST)).filter(|column| !taken.contains(column))
    }

    fn sample(&self) -> impl Iterator<Item = usize> {
        self.rows().take(SAMPLE)
    }

    fn distinct(&self, column: usize) -> usize {
        self.sample()
            .map(|row| self.cell(row, column))
            .filter(|cell| !is_missing(cell))
            .collect::<BTreeSet<_>>()
            .len()
    }

    fn named(&self, names: &str, taken: &[usize], suits: impl Fn(usize) -> bool) -> Option<usize> {
        names.split(' ').find_map(|name| {
            self.free(taken).find(|&column| plain(&self.names[column]) == name && suits(column))
        })
    }

    /// The columns of numbers that vary, are mostly there, and do not just count the rows or the runs.
    fn measured(&self, taken: &[usize]) -> Vec<usize> {
        let has_names = self.names.get(1).is_some_and(|name| name != "column 2");
        let is_label = |column: usize| {
            has_names
                && RUNS.split(' ').chain(LABELS.split(' ')).any(|name| name == plain(&self.names[column]))
        };
        let is_full = |column: usize| {
            2 * self.sample().filter(|&row| !is_missing(self.cell(row, column))).count()
                >= self.sample().count()
        };
        let varies = |column: usize| self.distinct(column) > 1 || self.rows().len() == 1;
        self.free(taken)
            .filter(|&column| {
                self.holds(column, is_number) && !is_label(column) && is_full(column) && varies(column)
            })
            .collect()
    }
}

/// Names the columns that have no role, each with the first cell that kept it from counting as numbers.
pub fn left_out(table: &Table, taken: &[usize]) -> Option<String> {
    let named = |column: usize| {
        let word = table
            .sample()
            .map(|row| table.cell(row, column))
            .find(|cell| !is_number(cell) && !is_missing(cell));
        quoted(&table.names[column])
            + &word.map_or(String::new(), |cell| format!(" (where {} is not a number)", quoted(cell)))
    };
    let names: Vec<String> = table.free(taken).take(LISTED).map(named).collect();
    let more = table.names.len().saturating_sub(taken.len() + names.len());
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    (!names.is_empty()).then(|| format!("Not used: {}{more}.", names.join(", ")))
}

/// Inputs and `count` outputs. In a designed experiment the inputs take few values, and each combination
/// comes equally often. In any other table the outputs come last.
pub fn results(table: &Table, count: usize, taken: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let (measured, rows) = (table.measured(taken), table.sample().count());
    let (set, varied): (Vec<usize>, Vec<usize>) =
        measured.iter().partition(|&&column| 3 * table.distinct(column) <= rows);
    let mut repeats: BTreeMap<Vec<&str>, usize> = BTreeMap::new();
    table.sample().for_each(|row| {
        *repeats.entry(set.iter().map(|&column| table.cell(row, column)).collect()).or_default() += 1
    });
    let counts: BTreeSet<usize> = repeats.into_values().collect();
    let is_designed = counts.len() == 1
        && counts.first() > Some(&1)
        && set.iter().all(|&column| table.distinct(column) > 1);
    if !set.is_empty() && varied.len() >= count && (varied.len() == count || is_designed) {
        return (set, varied[varied.len() - count..].into());
    }
    let (inputs, outputs) = measured.split_at(measured.len().saturating_sub(count));
    (inputs.into(), outputs.into())
}

/// The column that seems to name each row's run, among those not taken.
pub fn run(table: &Table, taken: &[usize]) -> Option<usize> {
    table.named(RUNS, taken, |column| table.distinct(column) < table.sample().count())
}

/// The column that seems to hold times, among those not taken.
pub fn time(table: &Table, taken: &[usize]) -> Option<usize> {
    let suits = |column: usize| {
        (table.holds(column, is_number) || table.holds(column, is_time)) && table.distinct(column) > 1
    };
    let first =
        |test: &dyn Fn(usize) -> bool| table.free(taken).find(|&column| test(column) && suits(column));
    (table.named(TIMES, taken, suits))
        .or_else(|| first(&|column| table.holds(column, is_time)))
        .or_else(|| first(&|column| plain(&table.names[column]).contains("time")))
        .or_else(|| table.measured(taken).first().copied())
}

/// The first two columns with few values, or else the first that varies at all.
pub fn states(table: &Table, taken: &[usize]) -> Vec<usize> {
    let few: Vec<usize> =
        table.free(taken).filter(|&column| (2..=30).contains(&table.distinct(column))).take(2).collect();
    if few.is_empty() { table.measured(taken).into_iter().take(1).collect() } else { few }
}
