//! Reads a table of results: a row for each run, with its inputs and outputs.

use super::dependent::{drop_copies, merge_runs};
pub use super::deprecated::results::*;
use super::header::RowCount;
use super::names::{Meaning, is_among, is_parameter};
use super::numbers::{is_infinite, is_missing, is_number};
use super::row_kinds::{Status, is_blank, is_failure, pass_or_fail, status};
use super::{Decimal, Table};
use crate::Result;
use crate::formats::text::quoted;
use crate::gp::MAX_SITES;
use crate::problem::Evaluation;
use std::collections::BTreeSet;

/// The greatest number of rows in a table of results.
pub const MAX_RESULTS: usize = 1_000_000;
/// The most categories that an input may have.
const MAX_CATEGORIES: usize = 1000;
/// The category of a parameter's empty cell, which is how pandas writes `None`.
const NO_VALUE: &str = "None";

/// How to treat a row whose output is missing, infinite or the word "failed".
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MissingOutput {
    /// The row is skipped.
    Skipped,
    /// The row is a failed run. It is still skipped if the cell is empty.
    Failed,
}

/// The columns of each role.
#[derive(Clone, Default)]
pub(crate) struct Columns {
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// One for each output, or none.
    pub standard_errors: Vec<usize>,
    /// Further runs of the only output.
    pub repeats: Vec<usize>,
}

/// How the cells of an input become numbers.
#[derive(Clone, PartialEq)]
pub(crate) enum Coding {
    Numbers,
    /// Each text is a category, numbered in the order in which they first appear.
    AnyCategory,
    /// A row with any other text is skipped.
    Categories(Vec<String>),
}

/// A reason to doubt how a table was read. A lab gives it as a warning.
#[derive(Clone)]
pub(crate) struct Doubt {
    pub code: &'static str,
    pub message: String,
}

/// The runs of a table.
pub(crate) struct Results {
    pub runs: Vec<Evaluation>,
    /// The line of the file that each run is on.
    pub lines: Vec<usize>,
    /// The categories of each input, or none if it holds numbers.
    pub categories: Vec<Vec<String>>,
    pub notes: Vec<String>,
    pub doubts: Vec<Doubt>,
}

/// The numbers of one row.
#[derive(Clone)]
pub(super) struct Row {
    pub index: usize,
    x: Vec<f64>,
    /// The outputs, and then the repeats. NaN marks a failed run, and infinity a repeat that was not made.
    pub y: Vec<f64>,
    variance: Vec<f64>,
}

fn is_no_result(cell: &str) -> bool {
    is_missing(cell) || is_infinite(cell)
}

/// Reads the runs from these input and output columns. Also returns notes on how they were read.
pub fn read(
    table: &Table,
    inputs: &[usize],
    outputs: &[usize],
    decimal: Option<Decimal>,
    missing_output: MissingOutput,
) -> Result<(Vec<Evaluation>, Vec<String>)> {
    let columns = Columns { inputs: inputs.into(), outputs: outputs.into(), ..Columns::default() };
    let codings = vec![Coding::Numbers; inputs.len()];
    let is_skipped: fn(&str) -> bool = match missing_output {
        MissingOutput::Skipped => |cell| is_no_result(cell) || is_failure(cell),
        MissingOutput::Failed => str::is_empty,
    };
    let mut results = Results::new(&codings);
    let reader = Reader { table, columns: &columns, codings: &codings, status: None, is_skipped };
    let rows = reader.rows(decimal, &mut results)?;
    if missing_output == MissingOutput::Skipped {
        check_sites(table, &rows)?;
    }
    Ok((rows.into_iter().map(|row| Evaluation::new(row.x, row.y)).collect(), results.notes))
}

/// Reads the independent runs of a user's table. A run has failed if its output or its status says so. With `nan_fails`,
/// NaN and infinity say so too.
pub(crate) fn read_runs(
    table: &Table,
    columns: &Columns,
    codings: &[Coding],
    decimal: Option<Decimal>,
    nan_fails: bool,
) -> Result<Results> {
    let is_skipped: fn(&str) -> bool =
        if nan_fails { |cell| is_missing(cell) && !is_among(cell, "nan -nan") } else { is_no_result };
    let meanings = columns.other_meanings(table);
    let status = meanings.iter().position(|&meaning| meaning == Meaning::Status);
    let mut results = Results::new(codings);
    let mut rows = Reader { table, columns, codings, status, is_skipped }.rows(decimal, &mut results)?;
    if ends_with_sums(&rows) {
        let line = rows.pop().map_or(0, |row| table.cells.line(row.index));
        results.notes.push(format!("Skipped line {line}, which holds the totals of the rows above."));
    }
    results.doubts.extend(merge_runs(table, &meanings, &columns.inputs, &mut rows));
    results.doubts.extend(drop_copies(table, &columns.inputs, &mut rows));
    check_sites(table, &rows)?;
    results.add_runs(table, rows, columns.outputs.len());
    Ok(results)
}

/// Reads the results of a batch. Every row with a result counts, and an output such as NaN marks a failed run.
/// Columns of standard errors are found by their names, unless `columns` has them.
pub(crate) fn read_batch(
    table: &Table,
    mut columns: Columns,
    codings: &[Coding],
    decimal: Option<Decimal>,
) -> Result<Results> {
    let meanings = columns.other_meanings(table);
    if columns.standard_errors.is_empty() && columns.repeats.is_empty() {
        columns.standard_errors =
            (0..meanings.len()).filter(|&column| meanings[column] == Meaning::StandardError).collect();
    }
    if ![0, columns.outputs.len()].contains(&columns.standard_errors.len()) {
        let complaint = format!(
            "expected a standard error for each output, but found {}",
            table.listed(&columns.standard_errors)
        );
        return Err(table.file.error(table.cells.line(table.rows().start.saturating_sub(1)), complaint));
    }
    let status = meanings.iter().position(|&meaning| meaning == Meaning::Status);
    let mut results = Results::new(codings);
    let reader = Reader { table, columns: &columns, codings, status, is_skipped: str::is_empty };
    let rows = reader.rows(decimal, &mut results)?;
    results.add_runs(table, rows, columns.outputs.len());
    Ok(results)
}

impl Columns {
    /// The meanings of the columns that are neither inputs nor outputs.
    fn other_meanings(&self, table: &Table) -> Vec<Meaning> {
        let mut meanings = table.meanings();
        for &column in self.inputs.iter().chain(&self.outputs) {
            if let Some(meaning) = meanings.get_mut(column) {
                *meaning = Meaning::Unknown;
            }
        }
        meanings
    }
}

impl Results {
    /// Adds a run for each row, or for each of its repeats.
    fn add_runs(&mut self, table: &Table, rows: Vec<Row>, outputs: usize) {
        for row in rows {
            for y in row.y.chunks(outputs).filter(|y| !y[0].is_infinite()) {
                let mut run = Evaluation::new(row.x.clone(), y.into());
                if !run.failed() {
                    run.variance.clone_from(&row.variance);
                }
                self.runs.push(run);
                self.lines.push(table.cells.line(row.index));
            }
        }
    }

    fn new(codings: &[Coding]) -> Self {
        let listed =
            |coding: &Coding| if let Coding::Categories(names) = coding { names.clone() } else { Vec::new() };
        let categories = codings.iter().map(listed).collect();
        Self { runs: Vec::new(), lines: Vec::new(), categories, notes: Vec::new(), doubts: Vec::new() }
    }
}

impl Table<'_> {
    /// Whether an input holds categories. A tuner's parameter may mix numbers with words, as in 0.1 and "auto".
    pub(crate) fn holds_categories(&self, column: usize) -> bool {
        let mut cells = self.sample().map(|row| self.cell(row, column));
        if is_parameter(&self.names[column]) && self.has_few_levels(column) {
            return !cells.all(is_number);
        }
        !self.holds(column, is_number) && cells.any(|cell| !is_missing(cell) && !is_number(cell))
    }

    /// Whether a column holds "true" and "false", which can be read as numbers too.
    pub(crate) fn holds_truths(&self, column: usize) -> bool {
        self.holds(column, |cell| is_number(cell) || is_among(cell, "true false"))
    }
}

/// Turns rows of cells into rows of numbers.
struct Reader<'a> {
    table: &'a Table<'a>,
    columns: &'a Columns,
    codings: &'a [Coding],
    /// The column that says how each run ended.
    status: Option<usize>,
    /// Whether an output's cell means that there is no run to read.
    is_skipped: fn(&str) -> bool,
}

impl Reader<'_> {
    fn status(&self, row: usize) -> Status {
        self.status.map_or(Status::Unknown, |column| status(self.table.cell(row, column)))
    }

    /// The category in a cell, if it is not missing. A dash may mean that nothing was added.
    fn category(&self, row: usize, column: usize) -> Option<&str> {
        match self.table.cell(row, column) {
            "" if is_parameter(&self.table.names[column]) => Some(NO_VALUE),
            cell => Some(cell).filter(|cell| !is_blank(cell) || *cell == "-"),
        }
    }

    fn is_incomplete(&self, row: usize) -> bool {
        let Columns { inputs, outputs, repeats, .. } = self.columns;
        let lacks_input = inputs.iter().zip(self.codings).any(|(&column, coding)| match coding {
            Coding::Numbers => is_no_result(self.table.cell(row, column)),
            _ => self.category(row, column).is_none(),
        });
        let lacks = |&column: &usize| (self.is_skipped)(self.table.cell(row, column));
        let says_failed = |&column: &usize| !lacks(&column) && is_failure(self.table.cell(row, column));
        let has_failed = self.status(row) == Status::Failed || outputs.iter().any(says_failed);
        lacks_input || !has_failed && outputs.iter().any(lacks) && repeats.iter().all(lacks)
    }

    /// The rows that hold runs. It adds its notes and the categories that it finds to `results`.
    fn rows(&self, decimal: Option<Decimal>, results: &mut Results) -> Result<Vec<Row>> {
        let table = self.table;
        let Columns { inputs, outputs, standard_errors, repeats } = self.columns;
        if let Some(row) = table.rows().nth(MAX_RESULTS) {
            let complaint = format!("the limit is {MAX_RESULTS} rows of results");
            return Err(table.file.too_large(table.cells.line(row), complaint));
        }
        let is_run = |row: usize| !table.is_summary(row) && self.status(row) != Status::Unfinished;
        let (usable, notes) = table.rows_without(&|row| is_run(row) && self.is_incomplete(row))?;
        results.notes = notes;

        let results_columns = [&outputs[..], repeats].concat();
        let mut decimals = vec![Decimal::Point; table.names.len()];
        let numeric = inputs.iter().zip(self.codings).filter(|(_, coding)| **coding == Coding::Numbers);
        for &column in numeric.map(|(column, _)| column).chain(&results_columns).chain(standard_errors) {
            decimals[column] = table.decimal(column, decimal, &mut results.notes)?;
        }
        let mut tests = results_columns.clone();
        tests.retain(|&column| table.is_pass_or_fail(column));
        if !tests.is_empty() {
            results.notes.push(format!("In {}, a pass counts as 1 and a fail as 0.", table.listed(&tests)));
        }

        let mut rows = Vec::with_capacity(usable.len());
        let [mut summaries, mut unfinished, mut unlisted] = [(); 3].map(|()| RowCount::default());
        for index in usable.into_iter().map(|row| row as usize) {
            let line = table.cells.line(index);
            if !is_run(index) {
                (if table.is_summary(index) { &mut summaries } else { &mut unfinished }).add(line);
                continue;
            }
            let Some(x) = self.site(index, &decimals, &mut results.categories)? else {
                unlisted.add(line);
                continue;
            };
            let mut row = Row { index, x, y: Vec::new(), variance: Vec::new() };
            for &column in &results_columns {
                row.y.push(self.result(index, column, decimals[column], tests.contains(&column))?);
            }
            if row.y.iter().all(|value| value.is_finite()) {
                row.variance = self.variances(index, &decimals)?;
            }
            rows.push(row);
        }
        results.notes.extend(summaries.note("Skipped", "of totals or other statistics"));
        results
            .notes
            .extend(unfinished.note("Skipped", "whose status is not finished, such as running or pruned"));
        results
            .notes
            .extend(unlisted.note("Skipped", "with a category that problem.variables does not list"));
        if rows.is_empty() { Err(table.no_rows()) } else { Ok(rows) }
    }

    /// A row's inputs, or `None` if it has a category that is not listed.
    fn site(
        &self,
        row: usize,
        decimals: &[Decimal],
        categories: &mut [Vec<String>],
    ) -> Result<Option<Vec<f64>>> {
        let mut x = Vec::with_capacity(self.codings.len());
        for ((&column, coding), names) in self.columns.inputs.iter().zip(self.codings).zip(categories) {
            if *coding == Coding::Numbers {
                x.push(self.table.number(row, column, decimals[column])?);
                continue;
            }
            let cell = self.category(row, column).unwrap_or_default();
            let index = names.iter().position(|name| name == cell).unwrap_or(names.len());
            if index == names.len() {
                if *coding != Coding::AnyCategory {
                    return Ok(None);
                } else if index == MAX_CATEGORIES {
                    let complaint = format!("is past the limit of {MAX_CATEGORIES} categories");
                    return Err(self.table.error(row, column, &complaint));
                }
                names.push(cell.into());
            }
            x.push(index as f64);
        }
        Ok(Some(x))
    }

    /// One entry of [`Row::y`]. `is_test` says that the column holds passes and fails.
    fn result(&self, row: usize, column: usize, decimal: Decimal, is_test: bool) -> Result<f64> {
        let cell = self.table.cell(row, column);
        if self.status(row) == Status::Failed {
            Ok(f64::NAN)
        } else if let Some(outcome) = is_test.then(|| pass_or_fail(cell)).flatten() {
            Ok(outcome)
        } else if is_no_result(cell) && !self.columns.repeats.is_empty() {
            Ok(f64::INFINITY)
        } else if is_no_result(cell) || is_failure(cell) {
            Ok(f64::NAN)
        } else {
            self.table.number(row, column, decimal).map_err(|mut error| {
                if !is_number(cell) {
                    error.message += ". Write a number, or failed for a run that failed, or empty the cell to skip the row";
                }
                error
            })
        }
    }

    /// The squares of a row's standard errors, or none if one of them is missing.
    fn variances(&self, row: usize, decimals: &[Decimal]) -> Result<Vec<f64>> {
        let mut variances = Vec::new();
        for &column in &self.columns.standard_errors {
            if is_missing(self.table.cell(row, column)) {
                return Ok(Vec::new());
            }
            let error = self.table.number(row, column, decimals[column])?;
            if error < 0.0 {
                let name = quoted(&self.table.names[column]);
                let complaint = format!(
                    "is negative, so {name} cannot hold standard errors. Set problem.standard_errors"
                );
                return Err(self.table.error(row, column, &complaint));
            }
            variances.push(error * error);
        }
        Ok(variances)
    }
}

/// Whether every number of the last row is the sum of those above it, as in a row of totals with no label.
fn ends_with_sums(rows: &[Row]) -> bool {
    let Some((last, above)) = rows.split_last().filter(|(_, above)| above.len() >= 5) else { return false };
    let is_sum = |value: &dyn Fn(&Row) -> f64| {
        let sum: f64 = above.iter().map(value).sum();
        sum != 0.0 && (sum - value(last)).abs() <= 1e-4 * sum.abs()
    };
    (0..last.x.len()).all(|axis| is_sum(&|row| row.x[axis])) && is_sum(&|row| row.y[0])
}

fn check_sites(table: &Table, rows: &[Row]) -> Result<()> {
    let mut sites = BTreeSet::new();
    for row in rows {
        // Adding zero turns −0 into 0, so that both are the same site.
        sites.insert(row.x.iter().map(|x| (x + 0.0).to_bits()).collect::<Vec<_>>());
        if sites.len() > MAX_SITES {
            let complaint = format!("the limit is {MAX_SITES} distinct sites");
            return Err(table.file.too_large(table.cells.line(row.index), complaint));
        }
    }
    Ok(())
}
