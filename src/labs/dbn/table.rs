//! Reads a `problem` that is the user's table of traces.

use super::runs::CLEARED_BY_PROBLEM;
use crate::Result;
use crate::formats::table::trace_guess::{self, TraceRoles, is_run_name};
use crate::formats::table::traces::{
    self, Bins, Calendar, FurtherColumns, Layout, Reading, StateColumn, Survival,
};
use crate::formats::table::{DateOrder, Table};
use crate::formats::text::quoted;
use crate::labs::Warning;
use crate::labs::reading::sheet::{ColumnRoles, Role, Sheet};
use crate::problem::{MAX_STATE_VARIABLES, Traces};
use crate::spec::{ANY, Control, Form, Node};
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::rc::Rc;

const EXAMPLE: &str = "run,hour,machine\n1,0,working\n1,2.5,broken\n1,4,working\n1,8,working\n2,0,working\n2,6.2,broken\n2,8,broken\n\
    3,0,working\n3,8,working\n4,0,working\n4,1.1,broken\n4,1.9,working\n4,5.4,broken\n4,7,working\n4,8,working\n\
    5,0,working\n5,3.3,broken\n5,6.1,working\n5,8,working\n6,0,working\n6,4.6,broken\n6,5.2,working\n6,8,working\n";

/// Each role's key, its label, whether it may have several columns, and its help, in the order of [`TraceRoles`].
const ROLES: [(&str, &str, bool, &str); 8] = [
    ("run", "run", true, "The columns that tell the runs apart. With none, all rows are one run."),
    ("time", "time", false, "The column of times: numbers, dates or clock times."),
    ("date", "date", false, "The column of dates, if that of times has only the clock."),
    ("stop", "stop time", false, "In start-and-stop rows: when each row ends."),
    ("to", "new state", false, "In from-and-to rows: the state that each row ends in."),
    (
        "status",
        "event or not",
        false,
        "In survival data: 1 if the row ends with its event, and 0 if it is censored.",
    ),
    ("parameters", "parameter", true, "The columns that are fixed within each run. A query can set them."),
    ("states", "state", true, "The columns of the state variables."),
];
const PARAMETERS: usize = 6;
const STATES: usize = 7;
const MAX_PARAMETERS: usize = 16;

/// A table's runs, and how they were read.
pub(super) struct TableRuns {
    pub traces: Rc<Traces>,
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
}

/// Each entry's column, and its bins if it has any.
type BinsByColumn = Vec<(String, Option<Bins>)>;

fn read_bins(node: &Node) -> Result<BinsByColumn> {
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

fn read_roles(form: &mut Form) -> Result<Vec<Role>> {
    let mut roles = Vec::new();
    for (key, label, is_many, help) in ROLES {
        roles.push(Role::read(form, key, label, is_many, help)?);
    }
    // A parameter that tells the runs apart may be listed under both roles.
    let parameters = roles[PARAMETERS].given.clone().unwrap_or_default();
    roles[0].given.iter_mut().for_each(|run| run.retain(|name| !parameters.contains(name)));
    Ok(roles)
}

fn assign_roles(
    form: &mut Form,
    sheet: &Sheet,
    roles: &[Role],
    dependents: &[&str],
) -> Result<Rc<ColumnRoles>> {
    let whole = OnceCell::new();
    let guess = |table: &Table, role: usize, _: &[usize]| {
        let given = |role: usize| {
            Some(roles[role].given.as_ref()?.iter().filter_map(|name| table.find(name).ok()).collect())
        };
        whole.get_or_init(|| {
            trace_guess::guess(table, TraceRoles::from_array(std::array::from_fn(given))).into_array()
        })[role]
            .clone()
    };
    sheet.assign_roles(form, roles, dependents, &guess, "")
}

/// `asked` has the names that the queries and arcs use as variables. A guess never makes those parameters.
pub(super) fn read(form: &mut Form, asked: &[&str]) -> Result<Rc<TableRuns>> {
    let cleared_by_columns = [&CLEARED_BY_PROBLEM[..], &["problem.bins", "problem.absorbing"]].concat();
    let role_paths = ROLES.map(|(key, ..)| format!("problem.{key}"));
    let mut cleared_by_file = [&cleared_by_columns[..], &["problem.sheet", "problem.header"]].concat();
    cleared_by_file.extend(role_paths.iter().map(String::as_str));
    let sheet = Sheet::open(form, EXAMPLE, &cleared_by_file)?;
    let roles = read_roles(form)?;
    let calendar = read_calendar(form, &sheet)?;
    let is_aligned = (form.field("align", "Align the runs", "Count each run's time from its own first row."))
        .clears(&CLEARED_BY_PROBLEM)
        .toggle(false)?;
    let starts = [("hold", "Its first state holds", false), ("not-started", "It is \"not started\"", true)];
    let waits = (form.field("late_start", "Late start", "What a run does before its first row."))
        .clears(&["queries"])
        .choice(&starts, "hold")?;
    let assigned = assign_roles(form, &sheet, &roles, &cleared_by_columns)?;
    let mut columns = TraceRoles::from_array(std::array::from_fn(|role| assigned.columns(role)));
    let mut names: Vec<&str> = assigned.names(STATES).collect();
    if roles[PARAMETERS].given.is_none() && roles[STATES].given.is_none() {
        for (column, name) in assigned
            .columns(PARAMETERS)
            .into_iter()
            .zip(assigned.names(PARAMETERS))
            .filter(|(_, name)| asked.contains(name))
        {
            columns.parameters.retain(|&other| other != column);
            columns.states.push(column);
            names.push(name);
        }
    }
    let [stop, to, status] = [&columns.stop, &columns.to, &columns.status].map(|role| role.first().copied());
    let survival = Survival { stop, to, status, has_from: !names.is_empty() };

    let key = format!("censoring {} {names:?}", form.fingerprint());
    let shows_censoring = *sheet.file.made(&key, |_| Ok(sheet.table(&roles)?.shows_censoring(&columns)))?;
    let ends = [("hold", "Its last state holds", false), ("observed", "It counts while observed", true)];
    let ends_with_rows = (form.field("early_end", "Early end", "What a run does after its last row."))
        .default_rule("`hold`, or `observed` for survival data that mark censoring")
        .choice_or(&ends, shows_censoring)?;
    let help = "The states that end a run, such as death. A run that ends in one is not censored.";
    let absorbing = (form.field("absorbing", "Absorbing states", help))
        .default_rule("those after which nothing ever changes")
        .only_if(ends_with_rows)
        .data("(string | number)[]", Value::Null, |node| node.one_or_list(super::lookup::state_name))?;
    let bins = declare_bins(form, &names)?;
    form.check_fields()?;

    let Some(&time) = columns.time.first() else {
        return Err(form.error("time", "name the column of times"));
    };
    if names.is_empty() && to.or(status).is_none() {
        return Err(form.error("states", "name at least one column of states"));
    }
    for (key, count, limit) in [
        ("states", names.len(), MAX_STATE_VARIABLES),
        ("parameters", columns.parameters.len(), MAX_PARAMETERS),
    ] {
        if count > limit {
            let what = if key == "states" { "state variables" } else { key };
            return Err(form.take(key).too_large(format!("the limit is {limit} {what}")));
        }
    }
    sheet.file.made(&format!("{} {names:?}", form.fingerprint()), |_| {
        let table = sheet.table(&roles)?;
        let mut states = state_columns(&table, &columns, &names, asked);
        for (name, bins) in bins.into_iter().flatten() {
            let column = table.find(&name).map_err(|complaint| form.error("bins", complaint))?;
            let state = states.iter_mut().find(|state| state.column == column);
            let complaint = format!("\"{name}\" is not among the states");
            state.ok_or_else(|| form.error("bins", complaint))?.bins = bins;
        }
        let (run, date) = (columns.run.clone(), columns.date.first().copied());
        let further = FurtherColumns { run, date, parameters: parameters(&table, &columns), survival };
        let layout = Layout { run: None, time, states, calendar, is_aligned, ends_with_rows, waits };
        let Reading { mut traces, mut notes, mut doubts } = traces::read_with(&table, &layout, &further)?;

        let on_absorbing = absorb(&mut traces, absorbing.as_deref());
        notes.splice(..0, assigned.notes.clone());
        notes.extend(on_absorbing.map_err(|complaint| form.error("absorbing", complaint))?);
        let guess =
            |role: usize| if roles[role].given.is_none() { assigned.columns(role) } else { Vec::new() };
        let guessed = TraceRoles::from_array(std::array::from_fn(guess));
        doubts.extend(table.doubts_on_guess(
            &columns,
            &guessed,
            traces.len() == 1 && roles[0].given.is_none(),
        ));
        let mut warnings = Vec::from_iter(doubts.into_iter().map(|(code, text)| Warning::new(code, text)));
        if absorbing.is_some() && !ends_with_rows {
            let reason = "every last state holds. Set problem.early_end to \"observed\"";
            warnings.push(Warning::unused_setting("problem.absorbing", reason));
        }
        Ok(TableRuns { traces: Rc::new(traces), notes, warnings })
    })
}

/// The state variables. Survival data may have no column for theirs but that of the event.
fn state_columns(
    table: &Table,
    columns: &TraceRoles<Vec<usize>>,
    names: &[&str],
    asked: &[&str],
) -> Vec<StateColumn> {
    let state = |column: usize, name: &str| StateColumn { column, name: name.into(), bins: None };
    let mut states: Vec<StateColumn> =
        columns.states.iter().zip(names).map(|(&column, name)| state(column, name)).collect();
    if let Some(&event) = columns.to.first().or(columns.status.first()).filter(|_| states.is_empty()) {
        states.push(state(event, &table.names[event]));
    } else if !columns.to.is_empty() && !asked.contains(&names[0]) && !names.contains(&"state") {
        // "from" is no name for the variable that moves from one state to another.
        states[0].name = "state".into();
    }
    states
}

/// Of several columns that name a run, those that are no mere numbering are parameters too.
fn parameters(table: &Table, columns: &TraceRoles<Vec<usize>>) -> Vec<usize> {
    let describes = |&&column: &&usize| {
        columns.run.len() > 1 && !is_run_name(&table.names[column]) && table.has_few_values(column)
    };
    columns.parameters.iter().chain(columns.run.iter().filter(describes)).copied().collect()
}

fn declare_bins(form: &mut Form, states: &[&str]) -> Result<Option<BinsByColumn>> {
    let help = "Cuts a column of numbers into a count of equally full bins, or at given edges.";
    let given = |name: &str| {
        form.peek("bins")?.value.as_array()?.iter().find(|entry| entry["column"] == name).cloned()
    };
    let rows: Value =
        states.iter().map(|name| given(name).unwrap_or_else(|| json!({"column": name}))).collect();
    let keys = ["column", "count", "edges"].map(String::from).into();
    form.field("bins", "Bins", help)
        .items(keys)
        .clears(&["queries", "view"])
        .editor(Control::Rows { can_grow: false }, rows);
    form.field("bins", "Bins", help).data(
        "{ column: string; count?: number; edges?: number | number[] }[]",
        json!([]),
        read_bins,
    )
}

/// Declares the absorbing states: those that are named, or else a guess, for which it returns a note.
fn absorb(traces: &mut Traces, names: Option<&[String]>) -> Result<Option<String>, String> {
    let Some(names) = names else {
        let states = if traces.is_censored() { traces.final_states() } else { Vec::new() };
        let names: Vec<String> = states
            .iter()
            .take(6)
            .map(|&(variable, state)| quoted(&traces.variables()[variable].states[state]))
            .collect();
        traces.absorb(states);
        let note = format!(
            "A run that ends in {} stays there, since no run ever leaves. problem.absorbing overrules that.",
            names.join(" or ")
        );
        return Ok((!names.is_empty()).then_some(note));
    };
    let mut states = Vec::new();
    for name in names {
        let before = states.len();
        for (index, variable) in traces.variables().iter().enumerate() {
            let is_named = |state: &String| state == name || format!("{}={state}", variable.name) == *name;
            states.extend(variable.states.iter().position(is_named).map(|state| (index, state)));
        }
        if states.len() == before {
            return Err(format!("no variable has the state {}", quoted(name)));
        }
    }
    traces.absorb(states);
    Ok(None)
}
