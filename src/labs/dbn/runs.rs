//! Reads `problem`: a simulator of traces, or the user's table of them.

use super::table::{self, TableRuns};
use crate::Result;
use crate::labs::Warning;
use crate::math::arg_min;
use crate::methods::dbn::{Moment, Query, Sample, screen};
use crate::problem::Traces;
use crate::spec::Form;
use crate::testbeds::{TRACED, Traced};
use serde_json::Value;
use std::rc::Rc;

/// Settings that name one problem's variables or times.
pub(super) const CLEARED_BY_PROBLEM: [&str; 6] = ["runs", "slices", "pinned", "arcs", "queries", "view"];

/// Where the runs come from.
pub(super) enum Runs {
    /// A testbed, and how many times to run it.
    Simulated(Rc<dyn Traced>, usize),
    Read(Rc<TableRuns>),
}

impl Runs {
    pub fn read(form: &mut Form) -> Result<Self> {
        let kinds: Vec<_> = TRACED
            .iter()
            .map(|&(name, label, read)| (name, label, Some(read)))
            .chain([("table", "Your own traces", None)])
            .collect();
        let mut asked = Vec::new();
        ["queries", "arcs"]
            .iter()
            .filter_map(|key| form.peek(key))
            .for_each(|node| add_variables(node.value, &mut asked));
        let runs = form.kinded("problem", |form| {
            let field = form.field("kind", "Problem", "The simulator whose runs are recorded.").primary();
            match field.clears(&[&["problem"][..], &CLEARED_BY_PROBLEM].concat()).choice(&kinds, "poisson")? {
                Some(read) => Ok(Self::Simulated(read(form)?, 0)),
                None => table::read(form, &asked).map(Self::Read),
            }
        })?;
        let Self::Simulated(testbed, _) = runs else { return Ok(runs) };
        let count =
            form.field("runs", "Runs", "How many times the simulator is run.").slider(100.0, 20_000.0);
        Ok(Self::Simulated(testbed, count.integer(1..=1_000_000, 10_000)?))
    }

    /// What the runs depend on beyond their own settings: a table's variables may follow the queries.
    pub fn key(&self) -> String {
        let Self::Read(table) = self else { return String::new() };
        table.traces.variables().iter().map(|variable| variable.name.as_str()).collect()
    }

    pub fn traces(&self, seed: u32) -> Result<Rc<Traces>> {
        match self {
            Self::Simulated(testbed, count) => testbed.traces(seed, *count).map(Rc::new),
            Self::Read(table) => Ok(table.traces.clone()),
        }
    }

    /// The query for a spec that has none. For a table, it asks about the first variable at 70% of the horizon,
    /// given its commonest state at 30%. Where the changes crowd at the start, it is 70% and 30% of the changes.
    pub fn default_query(&self, sample: &Sample) -> Query {
        if let Self::Simulated(testbed, _) = self {
            return testbed.question();
        }
        let (start, end) = sample.traces.horizon();
        let [early, late] = [0.3, 0.7].map(|share| {
            let crowded = sample.curves.early_scale().map(|_| sample.curves.quantile(share));
            let time = crowded.unwrap_or(start + share * (end - start));
            let scale = libm::exp10(1.0 - libm::log10(crowded.unwrap_or(end) - start).floor());
            ((time * scale).round() / scale).clamp(start, end)
        });
        let counts = screen(&sample.traces, &Query::at(&[0], early, &[])).counts;
        let commonest = arg_min(counts.iter().map(|&count| -(count as f64)));
        Query::at(&[0], late, &[(Moment { variable: 0, time: early }, commonest.unwrap_or(0))])
    }

    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::Simulated(testbed, _) => testbed.caveat().map(String::from).into_iter().collect(),
            Self::Read(table) => table.notes.clone(),
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        match self {
            Self::Simulated(..) => Vec::new(),
            Self::Read(table) => table.warnings.clone(),
        }
    }
}

/// Adds the names that a query or an arc gives as variables.
fn add_variables<'a>(value: &'a Value, names: &mut Vec<&'a str>) {
    for key in ["variable", "from", "to"] {
        names.extend(value[key].as_str().filter(|name| !names.contains(name)));
    }
    let inner = [&value["ask"], &value["given"], value].into_iter().filter_map(Value::as_array);
    inner.flatten().for_each(|entry| add_variables(entry, names));
}
