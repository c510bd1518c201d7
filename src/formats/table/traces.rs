//! A table of traces: rows that say what state a run is in from some time on.

use super::numbers::{is_missing, is_number};
use super::run_keys::{RunKeys, numbered};
pub use super::times::Calendar;
use super::trace_rows::{Entries, Entry, is_flag};
use super::trace_states::{UNCHANGED, similar, states};
use super::{Csv, Table};
use crate::Result;
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::math::{ascending, extent};
use crate::problem::{Change, MAX_STATES, Parameter, StateVariable, Traces};

const NOT_STARTED: &str = "not started";
/// The state of a variable for which a run has no value at all.
const UNKNOWN: &str = "unknown";
/// A run starts late, or ends early, if it misses this share of the horizon.
const MISSED_SHARE: f64 = 0.2;

/// How a column of numbers is cut into states.
#[derive(Clone)]
pub enum Bins {
    /// Into this many bins, about equally full.
    Count(usize),
    /// At these edges, which ascend. An edge belongs to the bin above it.
    Edges(Vec<f64>),
}

/// A column that holds a state variable.
pub struct StateColumn {
    /// Its place in the table.
    pub column: usize,
    /// The variable's name.
    pub name: String,
    /// How its numbers are cut into states. Without bins, each distinct value is a state.
    pub bins: Option<Bins>,
}

/// What the columns of a table of traces mean.
pub struct Layout {
    /// The column that names each row's run. Without it, all rows are one run.
    pub run: Option<usize>,
    /// The column of times.
    pub time: usize,
    /// The columns of states.
    pub states: Vec<StateColumn>,
    /// How times are read.
    pub calendar: Calendar,
    /// Whether each run's times count from its own first row.
    pub is_aligned: bool,
    /// Whether a run counts only up to its last row. Otherwise its last state holds.
    pub ends_with_rows: bool,
    /// Whether a run is in a state of its own before its first row. Otherwise its first state holds
    /// from the start.
    pub waits: bool,
}

/// The columns of rows that have an ending, as survival data do. They speak of the first state variable.
#[derive(Default)]
pub(crate) struct Survival {
    /// When the row ends. Without it, the row's own time is its ending, and its run began at 0.
    pub stop: Option<usize>,
    /// The state that it ends in.
    pub to: Option<usize>,
    /// Whether it ends with that move, or is censored.
    pub status: Option<usize>,
    /// Whether the first state column has the state before the ending. Otherwise it is `to` or `status` itself.
    pub has_from: bool,
}

impl Survival {
    pub fn has_endings(&self) -> bool {
        self.stop.or(self.to).or(self.status).is_some()
    }
}

/// The columns that a [`Layout`] has no field for.
#[derive(Default)]
pub(crate) struct FurtherColumns {
    /// With the layout's own, they name each row's run.
    pub run: Vec<usize>,
    /// The dates, if the column of times has only the clock.
    pub date: Option<usize>,
    pub parameters: Vec<usize>,
    pub survival: Survival,
}

/// The runs, and how they were read.
pub(crate) struct Reading {
    pub traces: Traces,
    pub notes: Vec<String>,
    /// Each is a warning's code and message.
    pub doubts: Vec<(&'static str, String)>,
}

/// The runs, and notes on how they were read.
pub fn read(table: &Table, layout: &Layout) -> Result<(Traces, Vec<String>)> {
    let further = FurtherColumns {
        survival: Survival { has_from: true, ..Survival::default() },
        ..FurtherColumns::default()
    };
    read_with(table, layout, &further).map(|reading| (reading.traces, reading.notes))
}

pub(crate) fn read_with(table: &Table, layout: &Layout, further: &FurtherColumns) -> Result<Reading> {
    let survival = &further.survival;
    let run_columns: Vec<usize> = layout.run.iter().chain(&further.run).copied().collect();
    let mut entries = Entries::new(table, layout, survival);
    let (rows, mut notes) = table.rows_without(&|row| {
        let beginning = Entry { row: row as u32, is_ending: false };
        run_columns
            .iter()
            .chain([&layout.time])
            .chain(&further.date)
            .any(|&column| is_missing(table.cell(row, column)))
            || (0..layout.states.len()).all(|variable| entries.state(beginning, variable).is_none())
    })?;
    if let Some(status) = survival.status
        && let Some(&row) = rows.iter().find(|&&row| !is_flag(table.cell(row as usize, status)))
    {
        return Err(table.error(
            row as usize,
            status,
            "is not 0 or 1. A column that names the new state has the role \"to\"",
        ));
    }
    entries.fill(&rows);
    let has_no_start = survival.has_endings() && survival.stop.is_none();
    let is_one_row_each =
        has_no_start && run_columns.is_empty() && (survival.status.is_some() || !survival.has_from);
    let mut keys =
        if is_one_row_each { RunKeys::one_each(&rows) } else { RunKeys::new(table, &rows, &run_columns) };
    let parameters = read_parameters(table, &mut keys, layout, &further.parameters, &mut notes)?;

    let cells: Vec<[u32; 2]> =
        entries.list.iter().map(|&entry| [entry.row, entries.time_column(entry) as u32]).collect();
    let mut times = table.times(&cells, further.date, layout.calendar, &mut notes)?;
    if let Some(index) =
        (1..times.len()).find(|&index| entries.list[index].is_ending && times[index] < times[index - 1])
    {
        return Err(table.error(
            cells[index][0] as usize,
            cells[index][1] as usize,
            "is before the row's start",
        ));
    }
    let runs = in_order(&entries.list, &keys, &times);
    for run in &runs {
        let origin = times[run[0] as usize];
        if has_no_start {
            times[run[0] as usize] = origin.min(0.0);
        } else if layout.is_aligned {
            run.iter().for_each(|&place| times[place as usize] -= origin);
        }
    }
    let (first_time, last_time) = extent(times.iter().copied()).ok_or_else(|| table.no_rows())?;
    if last_time - first_time <= (1e-13 * last_time.abs()).max(1e-50) {
        return Err(table.error(
            rows[0] as usize,
            layout.time,
            "is the only time. A trace needs at least two",
        ));
    }

    let mut assembly = Assembly { layout, times, runs, variables: Vec::new(), values: Vec::new() };
    let mut doubts = Vec::new();
    for (variable, state) in layout.states.iter().enumerate() {
        let (states, mut codes) = states(table, &entries, variable, layout, &mut notes)?;
        if let Some([a, b]) = similar(&states).map(|pair| pair.map(quoted)) {
            let message = format!(
                "In column {}, {a} and {b} are two states. If they are one, write them alike.",
                quoted(&state.name)
            );
            doubts.push(("similar-states", message));
        }
        // Without a start or a state of its own, a row's beginning says something only if it is its run's first.
        if variable == 0 && survival.has_endings() && (has_no_start || !survival.has_from) {
            let later = assembly.runs.iter().flat_map(|run| &run[1..]).map(|&place| place as usize);
            later.filter(|&place| !entries.list[place].is_ending).for_each(|place| codes[place] = UNCHANGED);
        }
        assembly.variables.push(StateVariable { name: state.name.clone(), states });
        assembly.values.push(codes);
    }
    let (mut traces, irregular) = assembly.finish((first_time, last_time))?;
    traces.set_parameters(parameters);
    notes.extend(irregular.notes(layout, survival));
    doubts.extend(irregular.doubts(layout, &traces));
    if run_columns.is_empty() && traces.len() == 1 {
        notes.push("No column names the run, so all rows are one run.".into());
    } else if is_one_row_each {
        notes.push("Each row is a run, which starts at time 0.".into());
    }
    Ok(Reading { traces, notes, doubts })
}

/// Reads each run's parameters. One that takes several values under one run's name tells those runs apart.
fn read_parameters(
    table: &Table,
    keys: &mut RunKeys,
    layout: &Layout,
    columns: &[usize],
    notes: &mut Vec<String>,
) -> Result<Vec<Parameter>> {
    for &column in columns {
        if let Err(row) = keys.fixed_rows(table, column) {
            if !keys.starts_afresh(table, layout.time, column) {
                return Err(table.error(
                    row,
                    column,
                    "differs from its run's earlier value, but a parameter is fixed within a run",
                ));
            }
            keys.refine(table, column);
            notes.push(format!("Each value of {} has runs of its own.", quoted(&table.names[column])));
        }
    }
    let mut parameters = Vec::new();
    for &column in columns {
        let rows = keys.fixed_rows(table, column).unwrap_or_default();
        if let Some(run) = rows.iter().position(Option::is_none) {
            return Err(table.error(
                keys.first_row(run),
                column,
                "is missing in all of its run, but each run needs its parameters",
            ));
        }
        let rows: Vec<usize> = rows.into_iter().flatten().collect();
        let mut parameter =
            Parameter { name: table.names[column].clone(), categories: Vec::new(), values: Vec::new() };
        if rows.iter().all(|&row| is_number(table.cell(row, column))) {
            let decimal = table.decimal(column, layout.calendar.decimal, notes)?;
            parameter.values = rows
                .iter()
                .map(|&row| Ok(table.number(row, column, decimal)? + 0.0))
                .collect::<Result<_>>()?;
        } else {
            let too_many = |run: usize| {
                table.error(rows[run], column, &format!("passes the limit of {MAX_STATES} categories"))
            };
            let (names, codes) =
                numbered(&mut rows.iter().map(|&row| (0, table.cell(row, column))), MAX_STATES)
                    .map_err(too_many)?;
            parameter.categories = names.into_iter().map(|(_, name)| name.into()).collect();
            parameter.values = codes.into_iter().map(f64::from).collect();
        }
        parameters.push(parameter);
    }
    Ok(parameters)
}

/// Each run's entries, by time. Tied ones keep the order of the file.
fn in_order(entries: &[Entry], keys: &RunKeys, times: &[f64]) -> Vec<Vec<u32>> {
    let mut runs = vec![Vec::new(); if entries.is_empty() { 0 } else { keys.count }];
    let mut rows = 0;
    for (place, entry) in (0..).zip(entries) {
        rows += usize::from(!entry.is_ending);
        runs[keys.of_row[rows - 1] as usize].push(place);
    }
    for run in &mut runs {
        let order = ascending(&run.iter().map(|&place| times[place as usize] + 0.0).collect::<Vec<_>>());
        *run = order.into_iter().map(|index| run[index]).collect();
    }
    runs
}

/// The entries' times and states, on their way to being traces.
struct Assembly<'a> {
    layout: &'a Layout,
    times: Vec<f64>,
    runs: Vec<Vec<u32>>,
    variables: Vec<StateVariable>,
    /// For each variable, its state in each entry.
    values: Vec<Vec<u16>>,
}

/// How many runs are irregular in each way.
#[derive(Default)]
struct Irregular {
    tied: usize,
    late: usize,
    early: usize,
    /// Those that start much later than the first.
    very_late: usize,
    /// The indices of those that end much earlier than the last, with a row that changes nothing.
    cut_off: Vec<usize>,
}

impl Assembly<'_> {
    /// The index of a state, which is added if it is new.
    fn state_named(&mut self, variable: usize, name: &str) -> u16 {
        let states = &mut self.variables[variable].states;
        let index = states.iter().position(|own| own == name).unwrap_or(states.len());
        states.extend((index == states.len()).then(|| name.into()));
        index as u16
    }

    fn finish(mut self, (first_time, last_time): (f64, f64)) -> Result<(Traces, Irregular)> {
        let (runs, times) = (std::mem::take(&mut self.runs), std::mem::take(&mut self.times));
        let time = |place: &u32| times[*place as usize];
        let mut starts = Vec::new();
        for run in &runs {
            let at_start = run.partition_point(|place| time(place) <= time(&run[0]));
            for variable in 0..self.variables.len() {
                let values = run[..at_start]
                    .iter()
                    .rev()
                    .chain(&run[at_start..])
                    .map(|&place| self.values[variable][place as usize]);
                let first = values.into_iter().find(|&state| state != UNCHANGED);
                starts.push(match first {
                    _ if self.layout.waits && time(&run[0]) > first_time => {
                        self.state_named(variable, NOT_STARTED)
                    }
                    Some(state) => state,
                    None => self.state_named(variable, UNKNOWN),
                });
            }
        }
        let width = self.variables.len();
        let mut traces = Traces::new(self.variables, (first_time, last_time))?;
        let mut irregular = Irregular::default();
        let margin = MISSED_SHARE * (last_time - first_time);
        let mut changes = Vec::new();
        for (index, (run, start)) in runs.iter().zip(starts.chunks(width)).enumerate() {
            let mut now = start.to_vec();
            changes.clear();
            for tied in run.chunk_by(|a, b| time(a) == time(b)) {
                for ((variable, values), now) in (0..).zip(&self.values).zip(&mut now) {
                    let last = tied
                        .iter()
                        .rev()
                        .map(|&place| values[place as usize])
                        .find(|&state| state != UNCHANGED);
                    if let Some(state) = last.filter(|state| state != now) {
                        *now = state;
                        changes.push(Change { time: time(&tied[0]), variable, state });
                    }
                }
            }
            let (begin, end) = (time(&run[0]), time(&run[run.len() - 1]));
            traces.push_until(start, &changes, if self.layout.ends_with_rows { end } else { last_time })?;
            irregular.tied += usize::from(run.windows(2).any(|pair| time(&pair[0]) == time(&pair[1])));
            irregular.late += usize::from(begin > first_time);
            irregular.very_late += usize::from(begin > first_time + margin);
            irregular.early += usize::from(end < last_time);
            let is_cut_off = end < last_time - margin && changes.last().map_or(begin, |last| last.time) < end;
            irregular.cut_off.extend(is_cut_off.then_some(index));
        }
        Ok((traces, irregular))
    }
}

impl Irregular {
    fn notes(&self, layout: &Layout, survival: &Survival) -> Vec<String> {
        let before_first_row = match layout.waits {
            true => "Until its first row, a run is \"not started\"",
            false => "A run's first state is taken to hold from the start",
        };
        let after_last_row = match layout.ends_with_rows {
            true => "A run counts only up to its last row",
            false => "A run's last state is taken to hold to the end",
        };
        let mut notes = Vec::new();
        for (count, what, rule) in [
            (
                if survival.has_endings() { 0 } else { self.tied },
                "had several rows at one time",
                "The last in the file counts",
            ),
            (self.late, "started late", before_first_row),
            (self.early, "ended early", after_last_row),
        ] {
            if count > 0 {
                notes.push(format!("{} {what}. {rule}.", counted(count, "run")));
            }
        }
        notes
    }

    /// The doubts about states that are taken to hold where nothing was observed.
    fn doubts(&self, layout: &Layout, traces: &Traces) -> Vec<(&'static str, String)> {
        let mut doubts = Vec::new();
        let is_many = |count: usize| count >= 3 && 10 * count >= traces.len();
        if !layout.waits && is_many(self.very_late) {
            let message = format!(
                "Of the {} runs, {} start long after the first, and are taken to have been in their first state all along. To count each run's time from its own start, set problem.align. To keep one clock, set problem.late_start to \"not-started\".",
                traces.len(),
                self.very_late
            );
            doubts.push(("runs-start-late", message));
        }
        if !layout.ends_with_rows && is_many(self.cut_off.len()) {
            let finals = traces.final_states();
            let is_open = |&&run: &&usize| {
                finals.iter().all(|&(variable, state)| traces.run(run).state(variable, f64::MAX) != state)
            };
            let open = self.cut_off.iter().filter(is_open).count();
            let message = format!(
                "Of the {} runs, {open} stop early with a row that changes nothing, and are taken to stay as they were. If they dropped out, set problem.early_end to \"observed\".",
                traces.len()
            );
            doubts.extend(is_many(open).then_some(("runs-may-be-censored", message)));
        }
        doubts
    }
}

/// Writes the runs as CSV, with a row at the start, at each change and at the end of every run.
pub fn write(traces: &Traces) -> String {
    let variables = traces.variables();
    let mut csv = Csv::new(
        ["run", "time"]
            .into_iter()
            .chain(variables.iter().map(|variable| variable.name.as_str()))
            .chain(traces.parameters().iter().map(|parameter| parameter.name.as_str())),
    );
    for (number, run) in (1..).zip(traces.runs()) {
        let mut now = run.start.to_vec();
        let mut row = |time: f64, changes: &[Change]| {
            for change in changes {
                now[usize::from(change.variable)] = change.state;
            }
            csv.number(Some(f64::from(number)));
            csv.number(Some(time));
            for (variable, &state) in variables.iter().zip(&now) {
                csv.text(&variable.states[usize::from(state)]);
            }
            for Parameter { categories, values, .. } in traces.parameters() {
                let value = values[number as usize - 1];
                match categories.get(value as usize) {
                    Some(category) => csv.text(category),
                    None => csv.number(Some(value)),
                }
            }
            csv.end_row();
        };
        let (start, _) = traces.horizon();
        row(start, &[]);
        for tied in run.changes.chunk_by(|a, b| a.time == b.time) {
            row(tied[0].time, tied);
        }
        if run.changes.last().map_or(start, |last| last.time) < run.end {
            row(run.end, &[]);
        }
    }
    csv.finish()
}
