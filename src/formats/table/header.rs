//! Finds a table's header, and its columns by name.

use super::Cells;
use super::numbers::{is_missing, is_number};
use super::times::is_time;
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::spec::File;
use crate::{Code, Error, Result};
use std::collections::BTreeSet;

/// How many rows are looked at, to find the header and the sort of each column.
const PROBE: usize = 200;

/// Cells under a header.
pub struct Table<'a> {
    pub(super) file: &'a File,
    pub(super) cells: &'a Cells,
    /// One that has none is called "column 1", and so on.
    pub names: Vec<String>,
    header: Option<usize>,
    first: usize,
    notes: Vec<String>,
}

/// A name, without its letter case or its gaps.
pub(super) fn folded(name: &str) -> String {
    name.chars()
        .filter(|&letter| !letter.is_whitespace() && letter != '_')
        .flat_map(char::to_lowercase)
        .collect()
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_time(cell)
}

/// The header is the fullest row of words above the data. Of equals that follow each other it is the first,
/// for units come second. Of equals that lie apart it is the last, for NetLogo puts a small table first.
fn likeliest_header(cells: &Cells) -> Option<usize> {
    let end = cells.len().min(PROBE);
    let late = end / 2..end;
    let is_numeric = |column: &usize| {
        2 * late.clone().filter(|&row| is_value(cells.get(row, *column))).count() >= late.len()
    };
    let numeric: Vec<usize> =
        (0..late.clone().map(|row| cells.width(row)).max()?).filter(is_numeric).collect();
    let values = |row: usize| numeric.iter().filter(|&&column| is_value(cells.get(row, column))).count();
    let data = (1..end)
        .find(|&row| [row - 1, row].iter().all(|&row| 2 * values(row) > numeric.len()))
        .unwrap_or(end);
    let (mut best, mut most, mut is_apart) = (None, 0, false);
    for row in 0..data {
        let words =
            cells.row(row).filter(|cell| !is_missing(cell) && !is_value(cell)).collect::<BTreeSet<_>>().len();
        if 2 * values(row) > numeric.len() {
            is_apart = true;
        } else if words > most || words == most && is_apart && words > 1 {
            (best, most, is_apart) = (Some(row), words, false);
        }
    }
    best
}

impl<'a> Table<'a> {
    /// `line` is the header's, or 0 for none. Without it, the header is the first row that has all the
    /// `wanted` names, or else the likeliest.
    pub fn new(file: &'a File, cells: &'a Cells, line: Option<usize>, wanted: &[&str]) -> Result<Self> {
        let has_all = |&row: &usize| {
            let names: BTreeSet<String> = cells.row(row).map(folded).collect();
            !wanted.is_empty() && wanted.iter().all(|name| names.contains(&folded(name)))
        };
        let header = match line {
            None => (0..cells.len().min(PROBE)).find(has_all).or_else(|| likeliest_header(cells)),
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
        let notes = [
            cells.is_encoding_guessed.then(|| "is not Unicode, so it was read as Windows-1252".into()),
            (cells.sheets.len() > 1).then(|| {
                format!(
                    "has {} sheets, and {} was read",
                    cells.sheets.len(),
                    quoted(&cells.sheets[cells.sheet])
                )
            }),
            header.is_none().then(|| "has no header, so its columns are numbered".into()),
            (row > 0).then(|| {
                format!(
                    "has its header on line {}. The {} above it went unused",
                    cells.line(row),
                    counted(row, "line")
                )
            }),
            has_units.then(|| format!("has words on line {}, which were taken for units", cells.line(first))),
        ];
        table.notes =
            notes.into_iter().flatten().map(|note: String| format!("{} {note}.", file.name())).collect();
        Ok(table)
    }

    /// The rows below the header.
    pub fn rows(&self) -> std::ops::Range<usize> {
        self.first..self.cells.len()
    }

    /// The text in one place.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.cells.get(row, column)
    }

    /// Whether most of a column's first values pass a test.
    pub(super) fn holds(&self, column: usize, test: fn(&str) -> bool) -> bool {
        let cells = self
            .rows()
            .map(|row| self.cell(row, column))
            .take(50 * PROBE)
            .filter(|cell| !is_missing(cell))
            .take(PROBE);
        cells.map(|cell| if test(cell) { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// A name matches exactly, or else without regard to letter case, spaces and underscores.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        let matches = |test: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.names.len()).filter(|&column| test(&self.names[column])))
        };
        let (exact, wanted) = (matches(&|other| other == name), folded(name));
        match if exact.is_empty() { matches(&|other| folded(other) == wanted) } else { exact }[..] {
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

    pub(super) fn error(&self, row: usize, column: usize, complaint: &str) -> Error {
        let (line, name, cell) =
            (self.cells.line(row), quoted(&self.names[column]), quoted(self.cell(row, column)));
        Error {
            line: Some(line),
            ..Error::new(
                Code::BadFile,
                format!("{} line {line}, column {name}: {cell} {complaint}", self.file.name()),
            )
        }
    }

    /// The rows that have a value in all of `columns`, and notes on the file and on the rest.
    pub(super) fn usable(
        &self,
        columns: &[usize],
        is_missing: fn(&str) -> bool,
    ) -> Result<(Vec<u32>, Vec<String>)> {
        let (cells, width) = (self.cells, self.names.len());
        let (mut rows, mut tallies) = (Vec::with_capacity(self.rows().len()), [(0, 0); 3]);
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
            let has_gap = columns.iter().any(|&column| is_missing(cells.get(row, column)));
            let is_short = cells.width(row) < width && cells.sheets.is_empty();
            if let Some(fault) = [is_header, has_gap, is_short].iter().position(|&holds| holds) {
                tallies[fault] = (
                    tallies[fault].0 + 1,
                    if tallies[fault].0 == 0 { cells.line(row) } else { tallies[fault].1 },
                );
            }
            rows.extend((!is_header && !has_gap).then_some(row as u32));
        }
        let wordings = [
            ("Skipped", "that repeated the header"),
            ("Skipped", "with a missing value"),
            ("Kept", "with fewer cells than the header"),
        ];
        let counts = tallies.iter().zip(wordings).filter(|(tally, _)| tally.0 > 0);
        let notes = counts.map(|(&(count, line), (verb, why))| {
            format!(
                "{verb} {} {why}, {} line {line}.",
                counted(count, "row"),
                if count == 1 { "on" } else { "from" }
            )
        });
        Ok((rows, self.notes.iter().cloned().chain(notes).collect()))
    }

    pub(super) fn no_rows(&self) -> Error {
        let complaint = if self.rows().is_empty() {
            "there are no rows below the header"
        } else {
            "every row lacks a value in a column that is used"
        };
        self.file.error(self.cells.line(self.first.saturating_sub(1)), complaint)
    }
}
