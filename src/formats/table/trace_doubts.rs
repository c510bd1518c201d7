//! What is doubtful in the roles that were guessed for a table of traces.

use super::Table;
use super::names::{is_among, words};
use super::numbers::is_number;
use super::run_keys::RunKeys;
use super::trace_guess::{ACTIVITIES, ENDINGS, TraceRoles};
use super::trace_rows::is_censoring;
use crate::formats::text::quoted;

type Columns = TraceRoles<Vec<usize>>;

impl Table<'_> {
    fn has_name(&self, column: usize, names: &str) -> bool {
        is_among(&words(&self.names[column]).concat(), names)
    }

    /// Whether the layout says that a run may end censored. A complete log has a move in each row, or lists activities.
    pub(crate) fn shows_censoring(&self, columns: &Columns) -> bool {
        let from = columns.states.first().copied();
        match columns.to.first() {
            _ if !columns.status.is_empty() => true,
            Some(&to) => self.rows().any(|row| {
                let cell = self.cell(row, to);
                cell.is_empty() || is_censoring(cell) || from.is_some_and(|from| self.cell(row, from) == cell)
            }),
            None => !columns.stop.is_empty() && from.is_some_and(|state| !self.has_name(state, ACTIVITIES)),
        }
    }

    /// Each is a warning's code and message. `guessed` has the columns of the roles that were not given.
    pub(crate) fn doubts_on_guess(
        &self,
        columns: &Columns,
        guessed: &Columns,
        is_guessed_one_run: bool,
    ) -> Vec<(&'static str, String)> {
        let mut doubts = Vec::from_iter(
            is_guessed_one_run.then(|| self.one_run(columns)).flatten().map(|message| ("one-run", message)),
        );
        let mut doubt = |columns: &[usize], names: &str, message: &str| {
            let column = columns.iter().find(|&&column| self.has_name(column, names));
            doubts.extend(column.map(|&column| {
                ("roles-guessed", format!("Column {} {message}.", quoted(&self.names[column])))
            }));
        };
        doubt(
            &guessed.status,
            "cens",
            "was read with 1 for an event, as R has it. If 1 means censored, name the column \"censored\"",
        );
        doubt(
            &guessed.parameters,
            "count n weight weights freq frequency",
            "was read as a parameter. If it counts runs, give each run a row of its own",
        );
        if !columns.stop.is_empty() && columns.to.is_empty() && columns.status.is_empty() {
            doubt(
                &guessed.states,
                "outcome endpt endpoint cause",
                "was read as the state from start to stop. If it is the state at the stop, set problem.to to it",
            );
        }
        doubts
    }

    /// Why rows that were read as one run may be many.
    fn one_run(&self, columns: &Columns) -> Option<String> {
        let time = *columns.time.first()?;
        let has_ending = (0..self.names.len()).any(|column| self.has_name(column, ENDINGS));
        let starts_late =
            self.sample().all(|row| self.cell(row, time).parse() != Ok(0.0)) && self.holds(time, is_number);
        let subjects = (self.is_shuffled(time)
            || has_ending && starts_late && columns.states.iter().all(|&state| self.holds(state, is_number)))
        .then(|| {
            "If each row is a subject, set problem.status to a column with 1 for an event and 0 for none."
                .to_string()
        });
        let run = self.likely_run_column(time, columns).map(|column| {
            format!(
                "Column {} may name many. If it does, set problem.run to it.",
                quoted(&self.names[column])
            )
        });
        let advice: Vec<String> = subjects.into_iter().chain(run).collect();
        (!advice.is_empty()).then(|| format!("All rows were read as one run. {}", advice.join(" ")))
    }

    /// The column that would make the most runs.
    fn likely_run_column(&self, time: usize, columns: &Columns) -> Option<usize> {
        let rows: Vec<u32> = self.sample().map(|row| row as u32).collect();
        let restarts = RunKeys::new(self, &rows, &[]).restarts(self, time);
        let least = if restarts { 2 } else { 20 };
        let suits = |&column: &usize| {
            // Beside another state column, one of those may be the run.
            let is_spare = !columns.states.contains(&column)
                || columns.states.len() > 1 && (restarts || !self.holds(column, is_number));
            let is_label = self.sample().all(|row| !self.cell(row, column).contains('.'));
            is_spare && is_label && (least..=rows.len() / 2).contains(&self.distinct(column))
        };
        self.free(&[&columns.time[..], &columns.date].concat())
            .filter(suits)
            .max_by_key(|&column| self.distinct(column))
    }
}
