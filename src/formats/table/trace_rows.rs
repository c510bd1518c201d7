//! Turns the rows of any layout of traces into entries: a run is in some states at a time.
//!
//! A row of changes is one entry. A row with a `stop`, a `to` or a `status` is two: its beginning and its ending.

use super::Table;
use super::names::is_among;
use super::numbers::{is_missing, is_number};
use super::traces::{Layout, Survival};
use crate::Result;

/// The state before any event, if the table has no word for it.
const EVENT_FREE: &str = "event-free";

/// The ways to write that a row ends with no event, and with one. R's survival data have the second.
const FLAGS: [[&str; 2]; 2] = [["0 0.0 false no", "1 1.0 true yes"], ["1 1.0", "2 2.0"]];

impl Table<'_> {
    /// The words that mark an event in a column of flags. `None` if it holds anything else.
    pub(super) fn flags(&self, column: usize) -> Option<&'static str> {
        FLAGS.iter().find(|[no, yes]| self.first_without(column, no, yes).is_none()).map(|[_, yes]| *yes)
    }

    /// The first row whose cell is neither missing nor in one of two lists of words.
    fn first_without(&self, column: usize, no: &str, yes: &str) -> Option<usize> {
        let is_flag = |cell: &str| {
            is_among(cell, no) || is_among(cell, yes) || is_missing(cell) || cell == self.names[column]
        };
        self.rows().find(|&row| !is_flag(self.cell(row, column)) && !self.is_summary(row))
    }
}

/// Whether a cell says that observation ended with no event.
pub(super) fn is_censoring(cell: &str) -> bool {
    is_among(
        cell,
        "cens censor censored censoring (censored) 0 alive none living suspended suspension survived",
    )
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub row: u32,
    pub is_ending: bool,
}

/// A cell that names a state, which may be under another name.
#[derive(Clone, Copy)]
pub(super) struct StateCell<'a> {
    pub row: usize,
    pub column: usize,
    pub text: &'a str,
}

pub(super) struct Entries<'a> {
    table: &'a Table<'a>,
    layout: &'a Layout,
    survival: &'a Survival,
    pub list: Vec<Entry>,
    /// For each state column, whether `-` and `NA` are states there.
    has_codes: Vec<[bool; 2]>,
    /// The words of the `to` column that are censoring marks, and no state that a row begins in.
    marks: Vec<&'a str>,
    /// The words of the `status` column that mark an event.
    events: &'static str,
}

impl<'a> Entries<'a> {
    /// It has no entries until [`Self::fill`].
    pub fn new(table: &'a Table<'a>, layout: &'a Layout, survival: &'a Survival) -> Result<Self> {
        let events = survival.status.map_or(Some(""), |status| table.flags(status)).ok_or_else(|| {
            let ([no, yes], column) = (FLAGS[0], survival.status.unwrap_or(0));
            let complaint = "is not 0 or 1. A column that names the new state has the role \"to\"";
            table.error(table.first_without(column, no, yes).unwrap_or(0), column, complaint)
        })?;
        // NA is North America among EU and AS.
        let is_code = |cell: &str| cell.len() == 2 && cell.bytes().all(|letter| letter.is_ascii_uppercase());
        let has_codes = |column: usize| [!table.holds(column, is_number), table.holds(column, is_code)];
        let mut marks = Vec::new();
        for row in table.rows() {
            let mark = survival
                .to
                .map(|to| table.cell(row, to))
                .filter(|cell| is_censoring(cell) && !marks.contains(cell));
            marks.extend(mark);
        }
        if let Some(from) = layout.states.first().filter(|_| survival.has_from) {
            marks.retain(|mark| table.rows().all(|row| table.cell(row, from.column) != *mark));
        }
        let has_codes = layout.states.iter().map(|state| has_codes(state.column)).collect();
        Ok(Self { table, layout, survival, list: Vec::new(), has_codes, marks, events })
    }

    pub fn fill(&mut self, rows: &[u32]) {
        for &row in rows {
            self.list.push(Entry { row, is_ending: false });
            let has_stop = self.survival.stop.map(|stop| !is_missing(self.table.cell(row as usize, stop)));
            self.list.extend(
                has_stop.unwrap_or(self.survival.has_endings()).then_some(Entry { row, is_ending: true }),
            );
        }
    }

    /// The column that has an entry's time.
    pub fn time_column(&self, entry: Entry) -> usize {
        self.survival.stop.filter(|_| entry.is_ending).unwrap_or(self.layout.time)
    }

    /// What an entry says of a variable. `None` if it says nothing, so that the state stays as it was.
    pub fn state(&self, Entry { row, is_ending }: Entry, variable: usize) -> Option<StateCell<'a>> {
        let (table, survival, row) = (self.table, self.survival, row as usize);
        let column = self.layout.states[variable].column;
        let named = |text| Some(StateCell { row, column, text });
        if is_ending {
            return self.ending(row).filter(|_| variable == 0);
        } else if variable == 0 && !survival.has_from {
            let mark = self.marks.iter().copied().find(|mark| is_among(mark, "0 alive none living"));
            return named(if survival.to.is_some() {
                mark.unwrap_or(EVENT_FREE)
            } else {
                self.flag_states()[0]
            });
        }
        let text = table.cell(row, column);
        let [has_words, has_codes] = self.has_codes[variable];
        let is_word =
            text == "-" || !text.is_empty() && !text.starts_with('#') && table.is_quoted(row, column);
        if !is_missing(text) || has_words && is_word || has_codes && text == "NA" {
            named(text)
        } else {
            None
        }
    }

    /// The states before and after the event, where a `status` alone marks it.
    fn flag_states(&self) -> [&'static str; 2] {
        match self.events {
            _ if self.is_inverted() => [EVENT_FREE, "event"],
            events if events == FLAGS[1][1] => ["1", "2"],
            _ => ["0", "1"],
        }
    }

    /// Whether a 1 in the `status` marks a censored row.
    fn is_inverted(&self) -> bool {
        self.survival.status.is_some_and(|status| is_among(&self.table.names[status], "censored is_censored"))
    }

    /// The state that a row ends in, if it ends with a move.
    fn ending(&self, row: usize) -> Option<StateCell<'a>> {
        let table = self.table;
        if let Some(status) = self.survival.status.map(|status| table.cell(row, status))
            && (is_missing(status) || is_among(status, self.events) == self.is_inverted())
        {
            return None;
        }
        let Some(column) = self.survival.to else {
            let column = self.survival.status?;
            let text = if self.survival.has_from && !self.is_inverted() {
                &table.names[column]
            } else {
                self.flag_states()[1]
            };
            return Some(StateCell { row, column, text });
        };
        let text = table.cell(row, column);
        (!is_missing(text) && !self.marks.contains(&text)).then_some(StateCell { row, column, text })
    }
}
