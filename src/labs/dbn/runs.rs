//! Reads `problem`: a simulator of traces, or the user's table of them.

use crate::Result;
use crate::formats::table::traces::{self, Bins, Calendar, Layout, StateColumn};
use crate::formats::table::{DateOrder, Table, roles};
use crate::labs::reading::sheet::{Role, Sheet};
use crate::math::arg_min;
use crate::methods::dbn::{Moment, Query, screen};
use crate::problem::{MAX_STATE_VARIABLES, Traces};
use crate::spec::{ANY, Control, Form, Node};
use crate::testbeds::{TRACED, Traced};
use serde_json::{Value, json};
use std::rc::Rc;

/// Settings that name one problem's variables or times.
const CLEARED_BY_PROBLEM: [&str; 6] = ["runs", "slices", "pinned", "arcs", "queries", "view"];

const EXAMPLE: &str = "run,hour,machine\n1,0,working\n1,2.5,broken\n1,4,working\n1,8,working\n2,0,working\n2,6.2,broken\n2,8,broken\n\
    3,0,working\n3,8,working\n4,0,working\n4,1.1,broken\n4,1.9,working\n4,5.4,broken\n4,7,working\n4,8,working\n\
    5,0,working\n5,3.3,broken\n5,6.1,working\n5,8,working\n6,0,working\n6,4.6,broken\n6,5.2,working\n6,8,working\n";

/// The places of the three roles of columns in the list that `read_table` makes.
const RUN: usize = 0;
const TIME: usize = 1;
const STATES: usize = 2;

/// Where the runs come from.
pub(super) enum Runs {
    /// A testbed, and how many times to run it.
    Simulated(Rc<dyn Traced>, usize),
    /// The runs of a table, with notes on how they were read.
    Read(Rc<Traces>, Vec<String>),
}

impl Runs {
    pub fn read(form: &mut Form) -> Result<Self> {
        let kinds: Vec<_> = TRACED
            .iter()
            .map(|&(name, label, read)| (name, label, Some(read)))
            .chain([("table", "Your own traces", None)])
            .collect();
        let runs = form.kinded("problem", |form| {
            let field = form.field("kind", "Problem", "The simulator whose runs are recorded.").primary();
            match field.clears(&[&["problem"][..], &CLEARED_BY_PROBLEM].concat()).choice(&kinds, "poisson")? {
                Some(read) => Ok(Self::Simulated(read(form)?, 0)),
                None => read_table(form),
            }
        })?;
        let Self::Simulated(testbed, _) = runs else { return Ok(runs) };
        let count =
            form.field("runs", "Runs", "How many times the simulator is run.").slider(100.0, 20_000.0);
        Ok(Self::Simulated(testbed, count.integer(1..=1_000_000, 10_000)?))
    }

    pub fn traces(&self, seed: u32) -> Result<Rc<Traces>> {
        match self {
            Self::Simulated(testbed, count) => testbed.traces(seed, *count).map(Rc::new),
            Self::Read(traces, _) => Ok(traces.clone()),
        }
    }

    /// The query for a spec that has none. For a table, it asks about the first variable at 70% of the horizon,
    /// given its commonest state at 30%.
    pub fn default_query(&self) -> Query {
        match self {
            Self::Simulated(testbed, _) => testbed.question(),
            Self::Read(traces, _) => {
                let (start, end) = traces.horizon();
                let scale = libm::exp10(1.0 - libm::log10(end - start).floor());
                let [early, late] = [0.3, 0.7].map(|share| {
                    (((start + share * (end - start)) * scale).round() / scale).clamp(start, end)
                });
                let commonest = arg_min(
                    screen(traces, &Query::at(&[0], early, &[])).counts.iter().map(|&count| -(count as f64)),
                );
                Query::at(&[0], late, &[(Moment { variable: 0, time: early }, commonest.unwrap_or(0))])
            }
        }
    }

    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::Simulated(testbed, _) => testbed.caveat().map(String::from).into_iter().collect(),
            Self::Read(_, notes) => notes.clone(),
        }
    }
}

/// Each entry's column, and its bins if it has any.
fn read_bins(node: &Node) -> Result<Vec<(String, Option<Bins>)>> {
    let entry = |form: &mut Form| {
        let [column, count, edges] = ["column", "count", "edges"].map(|key| form.take(key));
        form.check_fields()?;
        let bins = match (
            count.optional(|node| node.integer(&(2..=100)))?,
            edges.optional(|node| node.one_or_list(|edge| edge.number(&ANY)))?,
        ) {
            (Some(_), Some(_)) => return Err(count.error("give either count or edges, and not both")),
            (_, Some(list)) if !(1..100).contains(&list.len()) || !list.is_sorted_by(|a, b| a < b) => {
                return Err(edges.expected("1 to 99 ascending numbers"));
            }
            (count, edges) => count.map(Bins::Count).or(edges.map(Bins::Edges)),
        };
        Ok((column.text()?.into(), bins))
    };
    node.list(|node| node.object(entry))
}

fn read_calendar(form: &mut Form, sheet: &Sheet) -> Result<Calendar> {
    let orders = [
        ("auto", "Find it", None),
        ("day-first", "Day first", Some(DateOrder::DayFirst)),
        ("month-first", "Month first", Some(DateOrder::MonthFirst)),
    ];
    let order = form
        .field("dates", "Dates", "Needed only if the file leaves it open, as 01/02/2024 does.")
        .choice(&orders, "auto")?;
    let units = [("seconds", 1.0), ("minutes", 60.0), ("hours", 3600.0), ("days", 86_400.0)]
        .map(|(name, seconds)| (name, name, Some((name, seconds))));
    let unit = form.field(
        "time_unit",
        "Time unit",
        "What dates and clock times are counted in: by default seconds, or days for bare dates.",
    );
    let unit = unit
        .clears(&CLEARED_BY_PROBLEM)
        .choice(&[&[("auto", "Find it", None)][..], &units].concat(), "auto")?;
    Ok(Calendar { decimal: sheet.decimal, order, unit })
}

fn read_table(form: &mut Form) -> Result<Runs> {
    let cleared_by_columns = [&CLEARED_BY_PROBLEM[..], &["problem.bins"]].concat();
    let cleared_by_file = [
        &cleared_by_columns[..],
        &["problem.run", "problem.time", "problem.states", "problem.sheet", "problem.header"],
    ]
    .concat();
    let sheet = Sheet::open(form, EXAMPLE, &cleared_by_file)?;
    let roles = [
        Role::read(
            form,
            "run",
            "run",
            false,
            "The column that tells the runs apart. With empty text, all rows are one run.",
        )?,
        Role::read(form, "time", "time", false, "The column of times: numbers, dates or clock times.")?,
        Role::read(form, "states", "state", true, "The columns of the state variables.")?,
    ];
    let calendar = read_calendar(form, &sheet)?;
    let is_aligned = form
        .field("align", "Align the runs", "Count each run's time from its own first row.")
        .clears(&CLEARED_BY_PROBLEM)
        .toggle(false)?;
    let ends = [("hold", "Its last state holds", false), ("observed", "It counts while observed", true)];
    let ends_with_rows =
        form.field("early_end", "Early end", "What a run does after its last row.").choice(&ends, "hold")?;
    let starts = [("hold", "Its first state holds", false), ("not-started", "It is \"not started\"", true)];
    let waits = form
        .field("late_start", "Late start", "What a run does before its first row.")
        .clears(&["queries"])
        .choice(&starts, "hold")?;
    let guess = |table: &Table, role: usize, taken: &[usize]| match role {
        RUN => roles::run(table, taken).into_iter().collect(),
        TIME => roles::time(table, taken).into_iter().collect(),
        _ => roles::states(table, taken),
    };
    let assigned = sheet.assign_roles(form, &roles, &cleared_by_columns, &guess)?;

    let help = "Cuts a column of numbers into a count of equally full bins, or at given edges.";
    let given = |name: &str| {
        form.peek("bins")?.value.as_array()?.iter().find(|entry| entry["column"] == name).cloned()
    };
    let rows: Value =
        assigned.names(STATES).map(|name| given(name).unwrap_or_else(|| json!({"column": name}))).collect();
    let keys = ["column", "count", "edges"].map(String::from).into();
    form.field("bins", "Bins", help)
        .items(keys)
        .clears(&["queries", "view"])
        .editor(Control::Rows { can_grow: false }, rows);
    let bins = form.field("bins", "Bins", help).data(
        "{ column: string; count?: number; edges?: number | number[] }[]",
        json!([]),
        read_bins,
    )?;
    form.check_fields()?;

    let Some(&time) = assigned.columns(TIME).first() else {
        return Err(form.error("time", "name the column of times"));
    };
    match assigned.columns(STATES).len() {
        0 => return Err(form.error("states", "name at least one column of states")),
        1..=MAX_STATE_VARIABLES => {}
        _ => {
            return Err(form
                .take("states")
                .too_large(format!("the limit is {MAX_STATE_VARIABLES} state variables")));
        }
    }
    let read = sheet.file.made(&form.fingerprint(), |_| {
        let table = sheet.table(&roles)?;
        let state = |(column, name): (usize, &str)| StateColumn { column, name: name.into(), bins: None };
        let mut states: Vec<StateColumn> =
            assigned.columns(STATES).into_iter().zip(assigned.names(STATES)).map(state).collect();
        for (name, bins) in bins.into_iter().flatten() {
            let column = table.find(&name).map_err(|complaint| form.error("bins", complaint))?;
            let state = states.iter_mut().find(|state| state.column == column);
            state.ok_or_else(|| form.error("bins", format!("\"{name}\" is not among the states")))?.bins =
                bins;
        }
        let layout = Layout {
            run: assigned.columns(RUN).pop(),
            time,
            states,
            calendar,
            is_aligned,
            ends_with_rows,
            waits,
        };
        traces::read(&table, &layout).map(|(traces, notes)| (Rc::new(traces), notes))
    })?;
    let (traces, notes) = &*read;
    Ok(Runs::Read(traces.clone(), [&assigned.notes[..], notes].concat()))
}
