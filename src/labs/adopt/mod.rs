//! Works out how a file that is dropped on a page changes the spec.

mod batch;
mod matching;
mod update;

use super::Session;
use super::versions::VERSION;
use crate::Result;
use crate::formats::table::{Cells, Table, roles};
use crate::formats::text::decode;
use crate::labs::reading::told;
use crate::problem::{Evaluation, Problem};
use crate::spec::{File, Node};
use serde_json::{Value, json};

/// Guesses from a file's name and first lines which kind of problem it belongs to, and which field of
/// that problem should name it. A TNTP file of link flows gives `None`, since no problem reads one.
fn classify(file: &File) -> Option<(&'static str, &'static str)> {
    let start = decode(file)
        .map_or(String::new(), |decoded| decoded.text.chars().take(20_000).collect())
        .to_ascii_uppercase();
    let has_line = |first: &str| start.lines().any(|line| line.trim_start().starts_with(first));
    let is_tntp = file.name().to_ascii_lowercase().ends_with(".tntp");
    if start.trim_start().starts_with("NFG") || file.name().ends_with(".nfg") {
        Some(("nfg", "file"))
    } else if has_line("<NUMBER OF NODES>") || has_line("<NUMBER OF LINKS>") {
        Some(("tntp", "network"))
    } else if has_line("ORIGIN") && (is_tntp || has_line("<")) {
        Some(("tntp", "trips"))
    } else if is_tntp && start.contains("VOLUME") {
        None
    } else if is_tntp {
        Some(("tntp", "nodes"))
    } else {
        Some(("table", "file"))
    }
}

/// The names of a problem's inputs, and then of its outputs.
fn column_names(problem: &Problem) -> Vec<&str> {
    problem
        .variables()
        .iter()
        .map(|variable| &variable.name)
        .chain(&problem.outputs)
        .map(String::as_str)
        .collect()
}

/// A spec for a file that has nothing to do with the present problem.
fn fresh_spec(spec: &Value, file: &File, kind: &str, field: &str) -> Value {
    let holds_traces = || {
        let cells = Cells::read(file, None, None, &[])?;
        Table::new(file, &cells, None, &[]).map(|table| roles::holds_traces(&table))
    };
    let lab = match spec["lab"].as_str() {
        _ if kind != "table" => "fictitious-play",
        None if holds_traces() == Ok(true) => "dbn",
        None => "optimize",
        Some(lab) => lab,
    };
    let mut fresh = json!({"lab": lab, "problem": {"kind": kind, field: file.name()}});
    if let Some(version) = spec.get("version") {
        fresh["version"] = version.clone();
    } else if spec["lab"].is_null() && kind == "table" {
        fresh["version"] = VERSION.into();
    }
    fresh
}

impl Session {
    /// Changes `spec`, the page's current spec, so that it uses the session's files with these names.
    pub fn adopt(&mut self, mut spec: Value, names: &[String]) -> Result<Value> {
        let files: Vec<_> = names.iter().filter_map(|name| self.files.get(name)).collect();
        for (index, file) in files.iter().enumerate() {
            let Some((kind, field)) = classify(file) else { continue };
            if kind == "table"
                && let Some(continued) = self.continue_with(file, &spec)?
            {
                spec = continued;
            } else if spec["problem"]["kind"] == kind
                && (kind == "tntp" || spec["problem"][field] == file.name())
            {
                spec["problem"][field] = file.name().into();
            } else {
                spec = fresh_spec(&spec, file, kind, field);
                // Fictitious play takes only a complete table of payoffs. Any other table gets a model.
                if kind == "table" && spec["lab"] == "fictitious-play" && !self.is_game(&spec) {
                    spec["lab"] = "gp".into();
                }
            }
            if kind == "table" && index + 1 < files.len() {
                // The next file may be a batch for this table. If this one is refused, the next starts afresh.
                self.update(&spec).ok();
            }
        }
        Ok(spec)
    }

    /// The spec that goes on with a batch's results or an updated sheet, or `None` if the table is about something else.
    fn continue_with(&mut self, file: &File, spec: &Value) -> Result<Option<Value>> {
        let is_external = spec["problem"] == "external" || spec["problem"]["kind"] == "external";
        let own_file = self.problem_settings()["file"].clone();
        if self.problem_settings()["kind"] == "table" && own_file != spec["problem"]["file"] {
            return Ok(None);
        }
        let is_table = spec["problem"]["kind"] == "table" && own_file.is_string();
        let is_same_name = own_file == file.name();
        let Some(problem) = self.problem() else {
            return Ok(self.has_columns_in_use(file).then(|| {
                let mut spec = spec.clone();
                spec["problem"]["file"] = file.name().into();
                spec
            }));
        };
        let names = column_names(&problem);
        let cells = match Cells::read(file, None, None, &names) {
            Err(_) if !is_external => return Ok(None),
            cells => cells?,
        };
        let table = Table::new(file, &cells, None, &names)?;
        if !is_external && names.iter().any(|name| table.find(name).is_err()) {
            return Ok(None);
        }
        if !is_same_name {
            match self.read_batch(file, &table, &problem) {
                Ok(batch) if is_external || self.adds_to_table(&batch, &problem)? => {
                    return self.tell_batch(batch, &problem).map(Some);
                }
                Err(error) if is_external || table.rows().len() <= self.ask()?.len() => return Err(error),
                _ => {}
            }
        }
        is_table.then(|| self.with_updated_sheet(spec.clone(), file, &problem)).transpose()
    }

    /// Whether a spec can be read, and its table has an output for each of several players.
    fn is_game(&mut self, spec: &Value) -> bool {
        self.update(spec).is_ok()
            && self.problem_settings()["outputs"].as_array().is_some_and(|outputs| outputs.len() > 1)
    }

    /// The problem, if its results come from outside.
    fn problem(&self) -> Option<Problem> {
        self.lab.exchange().filter(|exchange| exchange.outside_outputs().is_some())?.problem()
    }

    /// The filled-in fields of `problem`.
    fn problem_settings(&self) -> &Value {
        self.reading.filled.get("problem").unwrap_or(&Value::Null)
    }

    fn results(&self) -> Vec<Evaluation> {
        self.lab.exchange().map_or(Vec::new(), |exchange| exchange.results())
    }

    /// The runs in the spec's `told`.
    fn told_runs(&self, problem: &Problem) -> Result<Vec<Evaluation>> {
        let Some(entries) = self.reading.filled.get("told") else { return Ok(Vec::new()) };
        Ok(told::runs(&Node::new(entries, "told"), problem)?.into_iter().map(|told| told.run).collect())
    }

    /// Whether a file has every column that has a role in the user's present table.
    fn has_columns_in_use(&self, file: &File) -> bool {
        let preview = self.reading.settings.iter().find(|setting| setting.path == "problem.columns");
        let columns = preview.and_then(|preview| preview.value["columns"].as_array()).into_iter().flatten();
        let names: Vec<&str> = columns
            .filter(|column| !column["role"].is_null())
            .filter_map(|column| column["name"].as_str())
            .collect();
        let Ok(cells) = Cells::read(file, None, None, &names) else { return false };
        self.problem_settings()["file"].is_string()
            && !names.is_empty()
            && Table::new(file, &cells, None, &names)
                .is_ok_and(|table| names.iter().all(|name| table.find(name).is_ok()))
    }
}
