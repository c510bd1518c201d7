//! Works out how a file that is dropped on a page changes the spec.

use super::Session;
use crate::formats::table::results::{self, MissingOutput};
use crate::formats::table::{Cells, Decimal, Table};
use crate::formats::text::decode;
use crate::labs::reading::told;
use crate::spec::File;
use crate::{Code, Error, Result};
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

/// A file's cells, with the index of each named column and the number of rows of data.
struct NamedColumns {
    cells: Cells,
    columns: Vec<usize>,
    rows: usize,
}

impl NamedColumns {
    fn find(file: &File, names: &[&str]) -> Result<Self> {
        let cells = Cells::read(file, None, None, names)?;
        let table = Table::new(file, &cells, None, names)?;
        let mut columns = Vec::new();
        for name in names {
            columns.push(table.find(name).map_err(|complaint| Error::new(Code::BadFile, complaint))?);
        }
        let rows = table.rows().len();
        Ok(Self { cells, columns, rows })
    }
}

impl Session {
    /// Changes `spec`, the page's current spec, so that it uses the session's files with these names.
    pub fn adopt(&mut self, mut spec: Value, names: &[String]) -> Result<Value> {
        for file in names.iter().filter_map(|name| self.files.get(name)).collect::<Vec<_>>() {
            let Some((kind, field)) = classify(&file) else { continue };
            let is_same_kind = spec["problem"]["kind"] == kind;
            let is_update = is_same_kind && (kind == "tntp" || spec["problem"][field] == file.name());
            if is_update {
                spec["problem"][field] = file.name().into();
            } else if kind == "table"
                && let Some(results) = self.results_in(&file, &spec)?
            {
                self.tell(&results)?;
                spec = self.spec().into();
                spec["steps"] = Value::Null;
            } else {
                let lab = match spec["lab"].as_str() {
                    _ if kind != "table" => "fictitious-play",
                    None | Some("fictitious-play") => "gp",
                    Some(lab) => lab,
                };
                let mut fresh = json!({"lab": lab, "problem": {"kind": kind, field: file.name()}});
                if let Some(version) = spec.get("version") {
                    fresh["version"] = version.clone();
                }
                spec = fresh;
            }
        }
        Ok(spec)
    }

    /// Reads a file as the results of the batch that the lab asked for, or returns `None` if it is a new table.
    /// If the problem is itself a table, the file counts as results when it has the problem's columns and no
    /// more rows than the batch.
    fn results_in(&mut self, file: &File, spec: &Value) -> Result<Option<Value>> {
        let Some(problem) = self
            .lab
            .exchange()
            .filter(|exchange| exchange.outside_outputs().is_some())
            .and_then(|exchange| exchange.problem())
        else {
            return Ok(None);
        };
        let is_external = spec["problem"] == "external" || spec["problem"]["kind"] == "external";
        let names: Vec<&str> = problem
            .variables()
            .iter()
            .map(|variable| &variable.name)
            .chain(&problem.outputs)
            .map(String::as_str)
            .collect();
        let found = match NamedColumns::find(file, &names) {
            Ok(found) if is_external || found.rows <= self.ask()?.len() => found,
            Err(error) if is_external => return Err(error),
            _ => return Ok(None),
        };
        let decimal = match spec["problem"]["decimal"].as_str() {
            Some("point") => Some(Decimal::Point),
            Some("comma") => Some(Decimal::Comma),
            _ => None,
        };
        let (inputs, outputs) = found.columns.split_at(problem.dimension());
        let table = Table::new(file, &found.cells, None, &names)?;
        let (runs, _) = results::read(&table, inputs, outputs, decimal, MissingOutput::Failed)?;
        Ok(Some(told::entries(&runs, outputs.len(), None).into()))
    }
}
