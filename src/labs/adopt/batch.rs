//! A file with the problem's columns: whether it holds a batch's results, and which of them are new.

use super::matching::{AS_COPIED, AS_SAVED, answers, without};
use super::{Session, column_names};
use crate::formats::table::results::{Coding, Columns, read_batch};
use crate::formats::table::{Decimal, Table};
use crate::formats::text::{find_name, quoted};
use crate::labs::reading::told;
use crate::problem::{Evaluation, Problem};
use crate::spec::File;
use crate::{Code, Error, Result};
use serde_json::Value;

/// A file with more runs than this is no batch. It also bounds the comparison of two tables.
const MAX_BATCH_RUNS: usize = 10_000;

/// The runs in a file, in the problem's terms.
pub struct Batch {
    /// A category that the problem lacks is NaN.
    runs: Vec<Evaluation>,
    /// The error for the first such category. A new category is welcome in an updated sheet.
    unknown_category: Option<Error>,
}

impl Session {
    pub(super) fn read_batch(&self, file: &File, table: &Table, problem: &Problem) -> Result<Batch> {
        let settings = self.problem_settings();
        let mut columns = Columns::default();
        for name in column_names(problem) {
            columns.inputs.push(table.find(name).map_err(|complaint| Error::new(Code::BadFile, complaint))?);
        }
        columns.outputs = columns.inputs.split_off(problem.dimension());
        let found = |role: &str| {
            let names = settings[role].as_array().into_iter().flatten();
            names.filter_map(|name| table.find(name.as_str()?).ok()).collect()
        };
        columns.repeats = found("repeats");
        columns.standard_errors = found("standard_errors");
        let decimal = match settings["decimal"].as_str() {
            Some("point") => Some(Decimal::Point),
            Some("comma") => Some(Decimal::Comma),
            _ => None,
        };
        let domains = problem.space().domains();
        let codings: Vec<Coding> = domains
            .iter()
            .map(|domain| if domain.categories().is_some() { Coding::AnyCategory } else { Coding::Numbers })
            .collect();
        let mut results = read_batch(table, columns, &codings, decimal)?;

        let mut unknown_category = None;
        for (run, &line) in results.runs.iter_mut().zip(&results.lines) {
            for (axis, domain) in domains.iter().enumerate() {
                let Some(known) = domain.categories() else { continue };
                let name = &results.categories[axis][run.x[axis] as usize];
                let index = find_name(known, name);
                run.x[axis] = index.map_or(f64::NAN, |index| index as f64);
                if index.is_none() && unknown_category.is_none() {
                    let input = quoted(&domain.variable.name);
                    let complaint =
                        format!("{input} has no category {}. It has {}", quoted(name), known.join(", "));
                    unknown_category = Some(file.error(line, complaint));
                }
            }
        }
        Ok(Batch { runs: results.runs, unknown_category })
    }

    /// Whether these runs add to the problem's table, as opposed to being a new state of the whole table.
    pub(super) fn adds_to_table(&mut self, batch: &Batch, problem: &Problem) -> Result<bool> {
        let runs = &batch.runs;
        if runs.len() > MAX_BATCH_RUNS {
            return Ok(false);
        }
        let space = problem.space();
        let told = self.told_runs(problem)?;
        let mut held = self.results();
        held.truncate(MAX_BATCH_RUNS);
        let table_runs: Vec<Evaluation> = without(space, &held, &told, 0.0).into_iter().cloned().collect();
        let shared = runs.len() - without(space, runs, &table_runs, AS_COPIED).len();
        if 2 * shared > table_runs.len() {
            return Ok(false);
        }
        let asked = self.ask()?;
        let mut untold = without(space, runs, &told, AS_SAVED);
        let answers_batch = 2 * answers(space, runs, &asked) > asked.len().min(runs.len());
        if answers_batch || untold.is_empty() {
            return Ok(true);
        }
        untold.dedup_by(|a, b| a.x == b.x);
        Ok(2 * shared <= runs.len() && untold.len() <= asked.len())
    }

    /// Tells the runs that have not been told before, and returns the spec that has them.
    pub(super) fn tell_batch(&mut self, batch: Batch, problem: &Problem) -> Result<Value> {
        if let Some(error) = batch.unknown_category {
            return Err(error);
        }
        let space = problem.space();
        let told = self.told_runs(problem)?;
        let mut untold: Vec<Evaluation> =
            without(space, &batch.runs, &told, AS_SAVED).into_iter().cloned().collect();
        // A new batch may run a site again and get the same result, as a pass or a count often does.
        let has_both = !untold.is_empty() && untold.len() < batch.runs.len();
        if has_both && answers(space, &batch.runs, &self.ask()?) == batch.runs.len() {
            untold = batch.runs;
        }
        if !untold.is_empty() {
            self.tell(&told::entries(&untold, problem.outputs.len(), None).into())?;
        }
        let mut spec: Value = self.spec().into();
        spec["steps"] = Value::Null;
        Ok(spec)
    }
}
