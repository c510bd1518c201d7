//! Reads a table of results: a row for each run, with its inputs and outputs.

pub use super::deprecated::results::*;
use super::numbers::{is_infinite, is_missing};
use super::{Decimal, Table};
use crate::Result;
use crate::gp::MAX_SITES;
use crate::problem::Evaluation;
use std::collections::BTreeSet;

/// The most rows of a table of results.
pub const MAX_RESULTS: usize = 1_000_000;

/// What a row stands for if its output is not a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    /// Nothing. It is skipped.
    Skipped,
    /// A run that failed, unless the cell is empty.
    Failed,
}

fn is_no_result(cell: &str) -> bool {
    is_missing(cell) || is_infinite(cell) || cell.eq_ignore_ascii_case("failed")
}

/// The runs, and notes on how they were read.
pub fn read(
    table: &Table,
    inputs: &[usize],
    outputs: &[usize],
    decimal: Option<Decimal>,
    gaps: Gaps,
) -> Result<(Vec<Evaluation>, Vec<String>)> {
    if let Some(row) = table.rows().nth(MAX_RESULTS) {
        return Err(table
            .file
            .too_large(table.cells.line(row), format!("the limit is {MAX_RESULTS} rows of results")));
    }
    let columns = [inputs, outputs].concat();
    let (rows, mut notes) =
        table.usable(&columns, if gaps == Gaps::Skipped { is_no_result } else { str::is_empty })?;
    let decimals: Vec<Decimal> =
        columns.iter().map(|&column| table.decimal(column, decimal, &mut notes)).collect::<Result<_>>()?;
    let (mut runs, mut sites) = (Vec::with_capacity(rows.len()), BTreeSet::new());
    for row in rows.into_iter().map(|row| row as usize) {
        let value = |place: usize| match columns[place] {
            column if place >= inputs.len() && is_no_result(table.cell(row, column)) => Ok(f64::NAN),
            column => table.number(row, column, decimals[place]),
        };
        let [x, y] = [0..inputs.len(), inputs.len()..columns.len()]
            .map(|places| places.map(value).collect::<Result<Vec<f64>>>());
        let run = Evaluation::new(x?, y?);
        sites.insert(run.x.iter().map(|x| (x + 0.0).to_bits()).collect::<Vec<_>>());
        if sites.len() > MAX_SITES && gaps == Gaps::Skipped {
            return Err(table
                .file
                .too_large(table.cells.line(row), format!("the limit is {MAX_SITES} distinct sites")));
        }
        runs.push(run);
    }
    if runs.is_empty() { Err(table.no_rows()) } else { Ok((runs, notes)) }
}
