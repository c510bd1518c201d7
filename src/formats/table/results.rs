//! Reads a table of results: a row for each run, with its inputs and outputs.

pub use super::deprecated::results::*;
use super::numbers::{is_infinite, is_missing};
use super::{Decimal, Table};
use crate::Result;
use crate::gp::MAX_SITES;
use crate::problem::Evaluation;
use std::collections::BTreeSet;

/// The greatest number of rows in a table of results.
pub const MAX_RESULTS: usize = 1_000_000;

/// How to treat a row whose output is missing, infinite or the word "failed".
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MissingOutput {
    /// The row is skipped.
    Skipped,
    /// The row is a failed run. It is still skipped if the cell is empty.
    Failed,
}

fn is_no_result(cell: &str) -> bool {
    is_missing(cell) || is_infinite(cell) || cell.eq_ignore_ascii_case("failed")
}

/// Reads the runs from these input and output columns. Also returns notes on how they were read.
pub fn read(
    table: &Table,
    inputs: &[usize],
    outputs: &[usize],
    decimal: Option<Decimal>,
    missing_output: MissingOutput,
) -> Result<(Vec<Evaluation>, Vec<String>)> {
    if let Some(row) = table.rows().nth(MAX_RESULTS) {
        return Err(table
            .file
            .too_large(table.cells.line(row), format!("the limit is {MAX_RESULTS} rows of results")));
    }
    let columns = [inputs, outputs].concat();
    let (rows, mut notes) = table.usable(
        &columns,
        if missing_output == MissingOutput::Skipped { is_no_result } else { str::is_empty },
    )?;
    let decimals: Vec<Decimal> =
        columns.iter().map(|&column| table.decimal(column, decimal, &mut notes)).collect::<Result<_>>()?;
    let mut runs = Vec::with_capacity(rows.len());
    let mut sites = BTreeSet::new();
    for row in rows.into_iter().map(|row| row as usize) {
        let mut x = Vec::with_capacity(inputs.len());
        for (&column, &decimal) in inputs.iter().zip(&decimals) {
            x.push(table.number(row, column, decimal)?);
        }
        let mut y = Vec::with_capacity(outputs.len());
        for (&column, &decimal) in outputs.iter().zip(&decimals[inputs.len()..]) {
            let has_failed = is_no_result(table.cell(row, column));
            y.push(if has_failed { f64::NAN } else { table.number(row, column, decimal)? });
        }
        let run = Evaluation::new(x, y);
        // Adding zero turns −0 into 0, so that both are the same site.
        sites.insert(run.x.iter().map(|x| (x + 0.0).to_bits()).collect::<Vec<_>>());
        if sites.len() > MAX_SITES && missing_output == MissingOutput::Skipped {
            return Err(table
                .file
                .too_large(table.cells.line(row), format!("the limit is {MAX_SITES} distinct sites")));
        }
        runs.push(run);
    }
    if runs.is_empty() { Err(table.no_rows()) } else { Ok((runs, notes)) }
}
