//! A table of traces: rows that say what state a run is in from some time on.

use super::numbers::{is_missing, is_number};
use super::run_keys::{RunKeys, numbered};
pub use super::times::Calendar;
use super::trace_assembly::Assembly;
use super::trace_rows::{Entries, Entry};
use super::trace_states::{UNCHANGED, similar, states};
use super::{Csv, Table};
use crate::Result;
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::math::{ascending, extent};
use crate::problem::{Change, MAX_STATES, Parameter, StateVariable, Traces};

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
    let mut entries = Entries::new(table, layout, survival)?;
    let (mut rows, mut notes) = table.rows_without(&|row| {
        let says_nothing = |is_ending: bool| {
            (0..layout.states.len())
                .all(|variable| entries.state(Entry { row: row as u32, is_ending }, variable).is_none())
        };
        run_columns
            .iter()
            .chain([&layout.time])
            .chain(&further.date)
            .any(|&column| is_missing(table.cell(row, column)))
            || says_nothing(false) && says_nothing(true)
    })?;
    let all = rows.len();
    rows.retain(|&row| !table.is_summary(row as usize));
    notes.extend(
        (rows.len() < all).then(|| format!("Skipped {} of totals.", counted(all - rows.len(), "row"))),
    );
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
        if layout.is_aligned && !is_one_row_each {
            run.iter().for_each(|&place| times[place as usize] -= origin);
        } else if has_no_start && entries.state(entries.list[run[0] as usize], 0).is_some() {
            // Its first state held before its first row: since 0, or since some date that is not known.
            let is_dated = !is_number(table.cell(rows[0] as usize, layout.time));
            times[run[0] as usize] = if is_dated { origin.next_down().max(0.0) } else { origin.min(0.0) };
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
    doubts.extend(irregular.doubts(layout, survival, &traces));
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
