//! Finds a table's header, and its columns by name.

use super::Cells;
use super::names::is_tag;
use super::numbers::{is_missing, is_number};
use super::times::is_time;
use super::units::unit;
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::spec::File;
use crate::{Code, Error, Result};
use std::collections::BTreeSet;

/// How many rows are examined to find the header and the type of each column.
const SAMPLE_ROWS: usize = 200;

/// A file's cells, with a name for each column.
pub struct Table<'a> {
    pub(super) file: &'a File,
    pub(super) cells: &'a Cells,
    /// The name of each column. A column without one is called "column 1", and so on.
    pub names: Vec<String>,
    /// The index of the header row, if there is one.
    header: Option<usize>,
    /// The index of the first row of data.
    first: usize,
    notes: Vec<String>,
}

/// Counts the rows that are irregular in one way, for a note.
#[derive(Default)]
pub(super) struct RowCount {
    count: usize,
    first_line: Option<usize>,
}

impl RowCount {
    pub fn add(&mut self, line: usize) {
        self.count += 1;
        self.first_line.get_or_insert(line);
    }

    /// A sentence that says what was done with the rows, if there were any.
    pub fn note(&self, verb: &str, reason: &str) -> Option<String> {
        let line = self.first_line?;
        let preposition = if self.count == 1 { "on" } else { "from" };
        Some(format!("{verb} {} {reason}, {preposition} line {line}.", counted(self.count, "row")))
    }
}

/// Normalises a name for comparison: lower case, without spaces or underscores.
pub(super) fn folded(name: &str) -> String {
    name.chars()
        .filter(|&letter| !letter.is_whitespace() && letter != '_')
        .flat_map(char::to_lowercase)
        .collect()
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_time(cell)
}

/// Guesses the header: the row above the data with the most distinct words. Of tied rows that follow each
/// other it takes the first, since units come second. Of tied rows with numbers between them it takes the
/// last, since NetLogo puts a small table first.
fn likeliest_header(cells: &Cells) -> Option<usize> {
    let end = cells.len().min(SAMPLE_ROWS);
    let later_rows = end / 2..end;
    let is_numeric = |column: &usize| {
        2 * later_rows.clone().filter(|&row| is_value(cells.get(row, *column))).count() >= later_rows.len()
    };
    let numeric: Vec<usize> =
        (0..later_rows.clone().map(|row| cells.width(row)).max()?).filter(is_numeric).collect();
    // Above a column of plain numbers, a cell such as 95% is its name.
    let is_datum = |row: usize, column: usize| match unit(cells.get(row, column)) {
        Some(_) => later_rows.clone().any(|later| unit(cells.get(later, column)).is_some()),
        None => is_value(cells.get(row, column)),
    };
    let values = |row: usize| numeric.iter().filter(|&&column| is_datum(row, column)).count();
    let data = (1..end)
        .find(|&row| [row - 1, row].iter().all(|&row| 2 * values(row) > numeric.len()))
        .unwrap_or(end);
    let mut best = None;
    let mut most_words = 0;
    let mut has_numbers_between = false;
    for row in 0..data {
        let is_word = |cell: &&str| !is_missing(cell) && (!is_value(cell) || unit(cell).is_some());
        let words = cells.row(row).filter(is_word).collect::<BTreeSet<_>>().len();
        // Design-Expert writes "Factor 1" and "Response 1" above the names.
        if row + 1 < data
            && cells.row(row).any(|cell| is_tag(cell, "response"))
            && cells.row(row + 1).any(|cell| cell.starts_with("A:"))
        {
            continue;
        }
        if 2 * values(row) > numeric.len() {
            has_numbers_between = true;
        } else if words > most_words || words == most_words && has_numbers_between && words > 1 {
            best = Some(row);
            most_words = words;
            has_numbers_between = false;
        }
    }
    best
}

impl<'a> Table<'a> {
    /// Finds the header and names the columns. `line` is the header's line number, or 0 if there is no header.
    /// Without it, the header is the first row that has all the `wanted` names, or else the likeliest row.
    pub fn new(file: &'a File, cells: &'a Cells, line: Option<usize>, wanted: &[&str]) -> Result<Self> {
        let has_all = |&row: &usize| {
            let names: BTreeSet<String> = cells.row(row).map(folded).collect();
            !wanted.is_empty() && wanted.iter().all(|name| names.contains(&folded(name)))
        };
        let header = match line {
            None => (0..cells.len().min(SAMPLE_ROWS)).find(has_all).or_else(|| likeliest_header(cells)),
            Some(0) => None,
            Some(line) => {
                let row = (0..cells.len()).find(|&row| cells.line(row) == line);
                Some(row.ok_or_else(|| {
                    Error::bad_spec("problem.header", format!("line {line} of {} is blank", file.name()))
                })?)
            }
        };
        let first = header.map_or(0, |row| row + 1);
        let name = |column: usize| match header.map_or("", |row| cells.get(row, column)) {
            "" => format!("column {}", column + 1),
            name => name.into(),
        };
        let row = header.unwrap_or(0);
        let width = (0..cells.width(row))
            .rfind(|&column| !cells.get(row, column).is_empty())
            .map_or(0, |last| last + 1);
        let mut table =
            Self { file, cells, names: (0..width).map(name).collect(), header, first, notes: Vec::new() };
        let is_words = |column: usize| !is_value(cells.get(first, column));
        let has_units = header.is_some() && first + 1 < cells.len() && (0..width).all(is_words) && {
            table.first += 1;
            let numeric = (0..width).filter(|&column| table.holds(column, is_value));
            numeric.filter(|&column| !is_missing(cells.get(first, column))).count() > 1
        };
        table.first = first + usize::from(has_units);
        let mut note = |text: &str| table.notes.push(format!("{} {text}.", file.name()));
        if cells.is_encoding_guessed {
            note("is not Unicode, so it was read as Windows-1252");
        }
        if cells.has_quoted_lines {
            note("has each line in a single cell, so those cells were split into columns");
        }
        if cells.sheets.len() > 1 {
            let sheet = quoted(&cells.sheets[cells.sheet]);
            note(&format!("has {} sheets, and {sheet} was read", cells.sheets.len()));
        }
        if header.is_none() {
            note("has no header, so its columns are numbered");
        }
        if row > 0 {
            let skipped = counted(row, "line");
            note(&format!("has its header on line {}. The {skipped} above it went unused", cells.line(row)));
        }
        if has_units {
            note(&format!("has words on line {}, which were taken for units", cells.line(first)));
        }
        Ok(table)
    }

    /// The indices of the rows of data.
    pub fn rows(&self) -> std::ops::Range<usize> {
        self.first..self.cells.len()
    }

    /// The text of a cell, which is empty past the end of its row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.cells.get(row, column)
    }

    /// Whether a cell was in quotes. In a workbook, that is whether it holds text.
    pub(super) fn is_quoted(&self, row: usize, column: usize) -> bool {
        self.cells.is_quoted(row, column)
    }

    /// Whether a workbook stores a cell as a number, which no decimal mark can change.
    pub(super) fn is_stored_number(&self, row: usize, column: usize) -> bool {
        !self.cells.sheets.is_empty() && !self.cells.has_quoted_lines && !self.is_quoted(row, column)
    }

    /// Whether most of a column's first values pass a test.
    pub(super) fn holds(&self, column: usize, test: fn(&str) -> bool) -> bool {
        let cells = self
            .rows()
            .map(|row| self.cell(row, column))
            .take(50 * SAMPLE_ROWS)
            .filter(|cell| !is_missing(cell))
            .take(SAMPLE_ROWS);
        cells.map(|cell| if test(cell) { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// Finds a column by name: exactly, or else without regard to letter case, spaces and underscores.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        let matches = |test: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.names.len()).filter(|&column| test(&self.names[column])))
        };
        let mut found = matches(&|other| other == name);
        if found.is_empty() {
            let wanted = folded(name);
            found = matches(&|other| folded(other) == wanted);
        }
        match found[..] {
            [column] => Ok(column),
            [] => {
                let listed: Vec<String> = self.names.iter().take(40).map(|name| quoted(name)).collect();
                Err(format!(
                    "{} has no column {}. Its columns are {}",
                    self.file.name(),
                    quoted(name),
                    listed.join(", ")
                ))
            }
            _ => Err(format!("{} has more than one column {}. Rename one", self.file.name(), quoted(name))),
        }
    }

    /// An error that names a cell's line, column and text.
    pub(super) fn error(&self, row: usize, column: usize, complaint: &str) -> Error {
        let line = self.cells.line(row);
        let name = quoted(&self.names[column]);
        let cell = quoted(self.cell(row, column));
        Error {
            line: Some(line),
            ..Error::new(
                Code::BadFile,
                format!("{} line {line}, column {name}: {cell} {complaint}", self.file.name()),
            )
        }
    }

    /// The rows that lack no value. Also returns notes on the file and on irregular rows.
    pub(super) fn rows_without(
        &self,
        lacks_value: &dyn Fn(usize) -> bool,
    ) -> Result<(Vec<u32>, Vec<String>)> {
        let cells = self.cells;
        let width = self.names.len();
        let mut rows = Vec::with_capacity(self.rows().len());
        let mut repeated_headers = RowCount::default();
        let mut incomplete = RowCount::default();
        let mut short = RowCount::default();
        for row in self.rows() {
            if (width..cells.width(row)).any(|column| !cells.get(row, column).is_empty()) {
                let complaint = format!(
                    "it has {} cells, but the table has {}. Is there a separator inside a cell?",
                    cells.width(row),
                    counted(width, "column")
                );
                return Err(self.file.error(cells.line(row), complaint));
            }
            let is_header = self.header.is_some_and(|header| {
                (0..width).all(|column| cells.get(row, column) == cells.get(header, column))
            });
            if is_header {
                repeated_headers.add(cells.line(row));
            } else if lacks_value(row) {
                incomplete.add(cells.line(row));
            } else {
                if cells.width(row) < width && cells.sheets.is_empty() {
                    short.add(cells.line(row));
                }
                rows.push(row as u32);
            }
        }
        let mut notes = self.notes.clone();
        notes.extend(repeated_headers.note("Skipped", "that repeated the header"));
        notes.extend(incomplete.note("Skipped", "with a missing value"));
        notes.extend(short.note("Kept", "with fewer cells than the header"));
        Ok((rows, notes))
    }

    /// The error for a table that has no usable row.
    pub(super) fn no_rows(&self) -> Error {
        let complaint = if self.rows().is_empty() {
            "there are no rows below the header"
        } else {
            "every row lacks a value in a column that is used"
        };
        self.file.error(self.cells.line(self.first.saturating_sub(1)), complaint)
    }
}
