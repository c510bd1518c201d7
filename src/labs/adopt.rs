//! What a file that is dropped on a page does to its spec.

use super::Session;
use crate::formats::table::results::{self, Gaps};
use crate::formats::table::{Cells, Decimal, Table};
use crate::formats::text::decode;
use crate::labs::reading::told;
use crate::spec::File;
use crate::{Code, Error, Result};
use serde_json::{Value, json};

/// The kind of problem that a file belongs to, and its field there, by how it starts.
fn sort_of(file: &File) -> (&'static str, &'static str) {
    let start = decode(file)
        .map_or(String::new(), |decoded| decoded.text.chars().take(20_000).collect())
        .to_ascii_uppercase();
    let has_line = |first: &str| start.lines().any(|line| line.trim_start().starts_with(first));
    let is_tntp = file.name().to_ascii_lowercase().ends_with(".tntp");
    match () {
        () if start.trim_start().starts_with("NFG") || file.name().ends_with(".nfg") => ("nfg", "file"),
        () if has_line("<NUMBER OF NODES>") || has_line("<NUMBER OF LINKS>") => ("tntp", "network"),
        () if has_line("ORIGIN") && (is_tntp || has_line("<")) => ("tntp", "trips"),
        () if is_tntp && start.contains("VOLUME") => ("tntp", ""),
        () if is_tntp => ("tntp", "nodes"),
        () => ("table", "file"),
    }
}

impl Session {
    /// The spec that uses these of its files. `spec` is the one that the page wants now.
    pub fn adopt(&mut self, mut spec: Value, names: &[String]) -> Result<Value> {
        for file in names.iter().filter_map(|name| self.files.get(name)).collect::<Vec<_>>() {
            let (kind, field) = sort_of(&file);
            let is_same_kind = spec["problem"]["kind"] == kind;
            let is_update = is_same_kind && (kind == "tntp" || spec["problem"][field] == file.name());
            if field.is_empty() {
                continue;
            } else if is_update {
                spec["problem"][field] = file.name().into();
            } else if let Some(results) = if kind == "table" { self.batch_in(&file, &spec)? } else { None } {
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

    /// The results in a file, if it answers the lab's batch and is no new table. A lab on a table takes
    /// it for an answer if it has the problem's columns, and no more rows than were asked for.
    fn batch_in(&mut self, file: &File, spec: &Value) -> Result<Option<Value>> {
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
        let found = Cells::read(file, None, None, &names).and_then(|cells| {
            let table = Table::new(file, &cells, None, &names)?;
            let columns: Result<Vec<usize>, String> = names.iter().map(|name| table.find(name)).collect();
            Ok((
                columns.map_err(|complaint| Error::new(Code::BadFile, complaint))?,
                table.rows().len(),
                cells,
            ))
        });
        let (columns, cells) = match found {
            Ok((columns, rows, cells)) if is_external || rows <= self.ask()?.len() => (columns, cells),
            Err(error) if is_external => return Err(error),
            _ => return Ok(None),
        };
        let decimal = [("point", Decimal::Point), ("comma", Decimal::Comma)]
            .into_iter()
            .find(|mark| spec["problem"]["decimal"] == mark.0);
        let (inputs, outputs) = columns.split_at(problem.dimension());
        let (runs, _) = results::read(
            &Table::new(file, &cells, None, &names)?,
            inputs,
            outputs,
            decimal.map(|mark| mark.1),
            Gaps::Failed,
        )?;
        Ok(Some(told::entries(&runs, outputs.len(), None).into()))
    }
}
