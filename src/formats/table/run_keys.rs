//! Tells which run each row belongs to, and which columns a run needs to be told from the others.

use super::Table;
use super::numbers::is_missing;
use super::trace_guess::{is_run_name, is_scenario_name};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// How many of the runs, and of their rows, are examined for a further key.
const SAMPLE_RUNS: u32 = 100;
const SAMPLE_ROWS: usize = 200_000;

/// A cell's text, within a group of rows.
type Key<'a> = (u32, &'a str);

/// The distinct keys in sorted order, so that the order of the rows decides nothing, and each item's index among them. If
/// there are more than `limit`, the error is the index of the item at fault.
pub(super) fn numbered<'a>(
    items: &mut dyn Iterator<Item = Key<'a>>,
    limit: usize,
) -> Result<(Vec<Key<'a>>, Vec<u32>), usize> {
    let mut known = BTreeMap::new();
    let mut codes = Vec::new();
    let mut last = None;
    for item in items {
        let next = known.len() as u32;
        // An item often repeats the one above it, which saves a search.
        let code = match last {
            Some((above, code)) if above == item => code,
            _ => *known.entry(item).or_insert(next),
        };
        if known.len() > limit {
            return Err(codes.len());
        }
        last = Some((item, code));
        codes.push(code);
    }
    let mut ranks = vec![0; known.len()];
    for (rank, &code) in (0..).zip(known.values()) {
        ranks[code as usize] = rank;
    }
    Ok((known.into_keys().collect(), codes.into_iter().map(|code| ranks[code as usize]).collect()))
}

/// 7.0 is the label 7.
fn label(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|whole| whole.bytes().all(|digit| digit.is_ascii_digit())).unwrap_or(cell)
}

/// Orders two times, if they are numbers or begin with a year.
fn compare_times(a: &str, b: &str) -> Option<Ordering> {
    let begins_with_year =
        |cell: &str| cell.len() >= 10 && cell.bytes().take(4).all(|digit| digit.is_ascii_digit());
    match [a, b].map(|cell| cell.parse::<f64>().or_else(|_| cell.replace(',', ".").parse())) {
        [Ok(a), Ok(b)] => a.partial_cmp(&b),
        _ => (a == b || begins_with_year(a) && begins_with_year(b)).then(|| a.cmp(b)),
    }
}

/// Some rows, each with its run.
#[derive(Clone)]
pub(super) struct RunKeys {
    rows: Vec<u32>,
    pub of_row: Vec<u32>,
    pub count: usize,
}

impl RunKeys {
    /// A run for each combination of the values of `columns`.
    pub fn new(table: &Table, rows: &[u32], columns: &[usize]) -> Self {
        let mut keys = Self { rows: rows.into(), of_row: vec![0; rows.len()], count: 1 };
        columns.iter().for_each(|&column| keys.split(table, column));
        keys
    }

    pub fn one_each(rows: &[u32]) -> Self {
        Self { rows: rows.into(), of_row: (0..rows.len() as u32).collect(), count: rows.len() }
    }

    /// The first row of a run.
    pub fn first_row(&self, run: usize) -> usize {
        self.of_row.iter().position(|&own| own as usize == run).map_or(0, |place| self.rows[place] as usize)
    }

    fn cells<'a>(&'a self, table: &'a Table, column: usize) -> impl Iterator<Item = (usize, usize, &'a str)> {
        let rows = self.rows.iter().zip(&self.of_row);
        rows.map(move |(&row, &run)| (row as usize, run as usize, label(table.cell(row as usize, column))))
    }

    fn split(&mut self, table: &Table, column: usize) {
        let mut items = self.cells(table, column).map(|(_, run, cell)| (run as u32, cell));
        let (keys, of_row) = numbered(&mut items, usize::MAX).unwrap_or_default();
        let count = keys.len();
        drop(items);
        (self.of_row, self.count) = (of_row, count);
    }

    /// Splits the runs by a column, if it is not fixed within them.
    pub fn refine(&mut self, table: &Table, column: usize) {
        if self.fixed_rows(table, column).is_err() {
            self.split(table, column);
        }
    }

    /// For each run, a row that has a column's value, if any has. The error is the first row that differs from its run.
    pub fn fixed_rows(&self, table: &Table, column: usize) -> Result<Vec<Option<usize>>, usize> {
        let mut firsts = vec![None; self.count];
        for (row, run, cell) in self.cells(table, column).filter(|(.., cell)| !is_missing(cell)) {
            if label(table.cell(*firsts[run].get_or_insert(row), column)) != cell {
                return Err(row);
            }
        }
        Ok(firsts)
    }

    /// Whether a column has one value in each run, and not the same in all.
    pub fn is_parameter(&self, table: &Table, column: usize) -> bool {
        let rows = self
            .fixed_rows(table, column)
            .ok()
            .and_then(|rows| rows.into_iter().collect::<Option<Vec<usize>>>());
        rows.is_some_and(|rows| {
            rows.iter().any(|&row| table.cell(row, column) != table.cell(rows[0], column))
        })
    }

    fn sample(&self) -> Self {
        let kept =
            self.rows.iter().zip(&self.of_row).filter(|(_, run)| **run < SAMPLE_RUNS).take(SAMPLE_ROWS);
        let (rows, of_row) = kept.map(|(&row, &run)| (row, run)).unzip();
        Self { rows, of_row, count: self.count.min(SAMPLE_RUNS as usize) }
    }

    /// How many rows have an earlier time than their run's row before, and how many have the same.
    fn falls_and_ties(&self, table: &Table, time: usize) -> (usize, usize) {
        let mut latest = vec![None; self.count];
        let (mut falls, mut ties) = (0, 0);
        for (_, run, cell) in self.cells(table, time) {
            let order = latest[run].replace(cell).and_then(|before| compare_times(cell, before));
            falls += usize::from(order == Some(Ordering::Less));
            ties += usize::from(order == Some(Ordering::Equal));
        }
        (falls, ties)
    }

    /// Whether the time goes back within a run, or mostly stands still.
    pub fn restarts(&self, table: &Table, time: usize) -> bool {
        let (falls, ties) = self.falls_and_ties(table, time);
        falls > 0 || 5 * ties >= 2 * self.rows.len()
    }

    /// Of the columns under whose values a run starts afresh, the one that makes the most runs.
    pub fn best_split(&self, table: &Table, time: usize, columns: &[usize]) -> Option<usize> {
        let sample = self.sample();
        let restarts = sample.restarts(table, time);
        let is_named =
            |column: usize| is_run_name(&table.names[column]) || is_scenario_name(&table.names[column]);
        let tried = columns.iter().filter(|&&column| restarts || is_named(column));
        let counts = tried
            .filter_map(|&column| Some((sample.runs_with(table, time, column, is_named(column))?, column)));
        counts.max_by_key(|&(count, column)| (count, usize::MAX - column)).map(|(_, column)| column)
    }

    /// Whether a run starts afresh under each value of a column.
    pub fn starts_afresh(&self, table: &Table, time: usize, column: usize) -> bool {
        self.sample().runs_with(table, time, column, true).is_some()
    }

    /// How many runs there would be with a further key, if nearly all the new ones go back in time or start with their old
    /// run. Unless the column `is_trusted`, they must also be in order of time, and longer than a few rows.
    fn runs_with(&self, table: &Table, time: usize, column: usize, is_trusted: bool) -> Option<usize> {
        self.fixed_rows(table, column).err()?;
        let mut finer = self.clone();
        finer.split(table, column);
        // For each old run, its first time and its latest.
        let mut ends: Vec<Option<(&str, &str)>> = vec![None; self.count];
        let mut has_begun = vec![false; finer.count];
        let (mut new, mut back, mut together) = (0, 0, 0);
        for ((_, run, cell), &own) in self.cells(table, time).zip(&finer.of_row) {
            if !std::mem::replace(&mut has_begun[own as usize], true)
                && let Some((first, latest)) = ends[run]
            {
                let goes_back = compare_times(cell, latest) == Some(Ordering::Less);
                new += 1;
                back += usize::from(goes_back);
                together += usize::from(!goes_back && cell == first);
            }
            ends[run] = Some((ends[run].map_or(cell, |(first, _)| first), cell));
        }
        let is_long = 2 * self.rows.len() >= finer.count * if is_trusted || back > together { 3 } else { 6 };
        let is_in_order =
            is_trusted || 50 * finer.falls_and_ties(table, time).0 < self.rows.len().min(25 * new);
        (new > 0 && 10 * (back + together) >= 9 * new && is_long && is_in_order).then_some(finer.count)
    }
}
