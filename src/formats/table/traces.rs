//! A table of traces: rows that say what state a run is in from some time on.

use super::numbers::{is_infinite, is_missing, is_number, is_plain_number};
pub use super::times::Calendar;
use super::{Csv, Table};
use crate::Result;
use crate::formats::text::quoted;
use crate::math::text::{counted, rounded};
use crate::math::{ascending, extent};
use crate::problem::{Change, MAX_STATES, StateVariable, Traces};
use std::collections::BTreeMap;

/// A numeric column with more values than a variable may have states is cut into this many bins.
const DEFAULT_BINS: usize = 5;
const NOT_STARTED: &str = "not started";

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

/// The distinct texts in sorted order, so that the order of the rows decides nothing, and each cell's index
/// among them. If there are more than `limit`, the error is the index of the cell at fault.
fn numbered<'a>(
    cells: impl Iterator<Item = &'a str>,
    limit: usize,
) -> Result<(Vec<&'a str>, Vec<u32>), usize> {
    let mut known = BTreeMap::new();
    let mut codes = Vec::new();
    let mut last: Option<(&str, u32)> = None;
    for cell in cells {
        let next = known.len() as u32;
        // A cell often repeats the one above it, which saves a search.
        let code = match last {
            Some((text, code)) if text == cell => code,
            _ => *known.entry(cell).or_insert(next),
        };
        if known.len() > limit {
            return Err(codes.len());
        }
        last = Some((cell, code));
        codes.push(code);
    }
    let mut ranks = vec![0; known.len()];
    for (rank, &code) in (0..).zip(known.values()) {
        ranks[code as usize] = rank;
    }
    Ok((known.into_keys().collect(), codes.into_iter().map(|code| ranks[code as usize]).collect()))
}

/// The names of a variable's states, and the state in each row.
type States = (Vec<String>, Vec<u16>);

/// Cuts numbers into states, and names each after its edges.
fn binned(values: &[f64], bins: &Bins) -> States {
    let edges = match bins {
        Bins::Edges(edges) => edges.clone(),
        Bins::Count(count) => {
            let order = ascending(values);
            let quantile =
                |part: usize| values[order[(part as f64 / *count as f64 * order.len() as f64) as usize]];
            let mut edges: Vec<f64> = (1..*count)
                .map(quantile)
                .filter(|&edge| edge > values[order[0]] && edge.is_finite())
                .collect();
            edges.dedup();
            edges
        }
    };
    let shown =
        |digits: usize| edges.iter().map(|&edge| rounded(edge, digits).replace('−', "-")).collect::<Vec<_>>();
    let is_exact = |text: &Vec<String>| {
        matches!(bins, Bins::Count(_))
            || text.iter().zip(&edges).all(|(text, edge)| text.parse() == Ok(*edge))
    };
    let text = (3..=17)
        .map(shown)
        .find(|text| text.windows(2).all(|pair| pair[0] != pair[1]) && is_exact(text))
        .unwrap_or_else(|| shown(17));
    let name = |bin: usize| match (bin.checked_sub(1).map(|below| &text[below]), text.get(bin)) {
        (Some(low), Some(high)) => format!("{low} to {high}"),
        (Some(low), None) => format!("{low} or more"),
        (None, high) => high.map_or("any".into(), |high| format!("below {high}")),
    };
    (
        (0..=edges.len()).map(name).collect(),
        values.iter().map(|value| edges.partition_point(|edge| edge <= value) as u16).collect(),
    )
}

/// Reads one column of states.
fn states(
    table: &Table,
    rows: &[u32],
    state: &StateColumn,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<States> {
    let column = state.column;
    let limit = MAX_STATES - usize::from(layout.waits);
    let infinite = |cell: &str| {
        is_infinite(cell)
            .then(|| if cell.starts_with(['-', '−']) { f64::NEG_INFINITY } else { f64::INFINITY })
    };
    let cut = |bins: &Bins, notes: &mut Vec<String>| {
        let decimal = table.decimal(column, layout.calendar.decimal, notes)?;
        let value = |&row: &u32| {
            infinite(table.cell(row as usize, column))
                .map_or_else(|| table.number(row as usize, column, decimal), Ok)
        };
        Ok(binned(&rows.iter().map(value).collect::<Result<Vec<f64>>>()?, bins))
    };
    if let Some(bins) = &state.bins {
        return cut(bins, notes);
    }
    let (texts, codes) = match numbered(rows.iter().map(|&row| table.cell(row as usize, column)), limit) {
        Ok(found) => found,
        Err(_) if table.holds(column, is_number) => {
            notes.push(format!("Column {} has over {limit} values, so it was cut into {DEFAULT_BINS} bins. problem.bins chooses others.", quoted(&state.name)));
            return cut(&Bins::Count(DEFAULT_BINS), notes);
        }
        Err(place) => {
            let complaint = format!("column {} passes the limit of {limit} states", quoted(&state.name));
            return Err(table.file.too_large(table.cells.line(rows[place] as usize), complaint));
        }
    };
    let decimal = table.decimal_mark(column, layout.calendar.decimal, is_plain_number, notes)?;
    // Numbers come first, by value, and 1.0 is the state 1. With a unit, or past 15 digits, a number is only a label.
    let number =
        |text: &str| decimal.read_plain(text).filter(|number| number.abs() < 1e15).map(|number| number + 0.0);
    let rank = |text: &&str| {
        number(text).or_else(|| infinite(text).map(|size| size.signum() * 1e60)).unwrap_or(f64::MAX)
    };
    let word =
        texts.iter().find(|text| rank(text) == f64::MAX).filter(|_| table.holds(column, is_plain_number));
    notes.extend(word.map(|word| {
        format!(
            "Column {} is mostly numbers, but {} is a state of its own.",
            quoted(&state.name),
            quoted(word)
        )
    }));
    let mut names = Vec::new();
    let mut places = vec![0; texts.len()];
    for code in ascending(&texts.iter().map(rank).collect::<Vec<_>>()) {
        let name = number(texts[code]).map_or_else(|| texts[code].into(), |number| number.to_string());
        if names.last() != Some(&name) {
            names.push(name);
        }
        places[code] = names.len() as u16 - 1;
    }
    Ok((names, codes.into_iter().map(|code| places[code as usize]).collect()))
}

/// Each run's rows, by time. Tied rows keep the order of the file.
fn runs(table: &Table, rows: &[u32], layout: &Layout, times: &[f64]) -> Vec<Vec<u32>> {
    let label = |&row: &u32| {
        let cell = layout.run.map_or("", |column| table.cell(row as usize, column));
        cell.strip_suffix(".0")
            .filter(|whole| whole.bytes().all(|digit| digit.is_ascii_digit()))
            .unwrap_or(cell)
    };
    let (labels, codes) = numbered(rows.iter().map(label), usize::MAX).unwrap_or_default();
    let mut runs = vec![Vec::new(); labels.len()];
    for (place, code) in (0..).zip(codes) {
        runs[code as usize].push(place);
    }
    for run in &mut runs {
        let order = ascending(&run.iter().map(|&place| times[place as usize] + 0.0).collect::<Vec<_>>());
        *run = order.into_iter().map(|index| run[index]).collect();
    }
    runs
}

/// The runs, and notes on how they were read.
pub fn read(table: &Table, layout: &Layout) -> Result<(Traces, Vec<String>)> {
    let columns: Vec<usize> = layout
        .run
        .into_iter()
        .chain([layout.time])
        .chain(layout.states.iter().map(|state| state.column))
        .collect();
    let (rows, mut notes) = table.usable(&columns, is_missing)?;
    let mut times = table.times(&rows, layout.time, layout.calendar, &mut notes)?;
    let runs = runs(table, &rows, layout, &times);
    for run in runs.iter().filter(|_| layout.is_aligned) {
        let origin = times[run[0] as usize];
        for &place in run {
            times[place as usize] -= origin;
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
    let time = |place: &u32| times[*place as usize];
    let late = runs.iter().filter(|run| time(&run[0]) > first_time).count();
    let mut variables = Vec::new();
    // For each variable: its state in each row, and its state before a run has started.
    let mut values = Vec::new();
    let mut waiting = Vec::new();
    for state in &layout.states {
        let (mut states, codes) = states(table, &rows, state, layout, &mut notes)?;
        waiting.push(states.iter().position(|name| name == NOT_STARTED).unwrap_or(states.len()) as u16);
        if layout.waits && late > 0 && !states.iter().any(|name| name == NOT_STARTED) {
            states.push(NOT_STARTED.into());
        }
        variables.push(StateVariable { name: state.name.clone(), states });
        values.push(codes);
    }
    let mut traces = Traces::new(variables, (first_time, last_time))?;
    let mut changes = Vec::new();
    let mut tied = 0;
    let mut early = 0;
    for run in &runs {
        let states_at = |place: u32| values.iter().map(move |codes| codes[place as usize]);
        let last_rows: Vec<u32> =
            run.chunk_by(|a, b| time(a) == time(b)).map(|tied| tied[tied.len() - 1]).collect();
        let start = if layout.waits && time(&run[0]) > first_time {
            waiting.clone()
        } else {
            states_at(last_rows[0]).collect()
        };
        let mut now = start.clone();
        let end = time(&run[run.len() - 1]);
        changes.clear();
        for place in &last_rows {
            for ((variable, state), now) in (0..).zip(states_at(*place)).zip(&mut now) {
                if *now != state {
                    *now = state;
                    changes.push(Change { time: time(place), variable, state });
                }
            }
        }
        traces.push_until(&start, &changes, if layout.ends_with_rows { end } else { last_time })?;
        tied += usize::from(last_rows.len() < run.len());
        early += usize::from(end < last_time);
    }
    notes.extend(notes_on_runs(layout, tied, late, early));
    Ok((traces, notes))
}

/// Says how the runs were read that had several rows at one time, started late or ended early.
fn notes_on_runs(layout: &Layout, tied: usize, late: usize, early: usize) -> Vec<String> {
    let before_first_row = if layout.waits {
        "Until its first row, a run is \"not started\""
    } else {
        "A run's first state is taken to hold from the start"
    };
    let after_last_row = if layout.ends_with_rows {
        "A run counts only up to its last row"
    } else {
        "A run's last state is taken to hold to the end"
    };
    let mut notes = Vec::new();
    for (count, what, rule) in [
        (tied, "had several rows at one time", "The last in the file counts"),
        (late, "started late", before_first_row),
        (early, "ended early", after_last_row),
    ] {
        if count > 0 {
            notes.push(format!("{} {what}. {rule}.", counted(count, "run")));
        }
    }
    if layout.run.is_none() {
        notes.push("No column names the run, so all rows are one run.".into());
    }
    notes
}

/// Writes the runs as CSV, with a row at the start, at each change and at the end of every run.
pub fn write(traces: &Traces) -> String {
    let variables = traces.variables();
    let mut csv =
        Csv::new(["run", "time"].into_iter().chain(variables.iter().map(|variable| variable.name.as_str())));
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
