//! Puts an updated sheet in the place of the problem's table, and keeps the user's settings.

use super::matching::{AS_COPIED, is_same_site, without};
use super::{Session, column_names};
use crate::Result;
use crate::formats::text::{find_name, quoted};
use crate::labs::reading::told;
use crate::problem::{Evaluation, Problem};
use crate::spec::{File, Node};
use serde_json::{Value, json};

impl Session {
    /// The spec with this file as its table. `old` is the problem that the earlier table gave.
    pub(super) fn with_updated_sheet(&self, mut spec: Value, file: &File, old: &Problem) -> Result<Value> {
        spec["problem"]["file"] = file.name().into();
        release_ranges(&mut spec["problem"], old);
        let mut take =
            |key: &str| spec.as_object_mut().and_then(|spec| spec.shift_remove(key)).unwrap_or_default();
        take("steps");
        let told =
            Node::new(&take("told"), "told").optional(|node| told::runs(node, old))?.unwrap_or_default();
        let pending = Node::new(&take("pending"), "pending")
            .optional(|node| node.list(|row| row.row(Some(old.dimension()))))?
            .unwrap_or_default();
        let (new, sheet_runs) = match self.read_sheet(&mut spec, old, told.len() + pending.len() > 0) {
            Ok(read) => read,
            // The page shows the error beside the settings that can mend it.
            Err(_) if told.is_empty() => return Ok(spec),
            Err(error) => return Err(error),
        };

        let mut runs = Vec::new();
        for told in &told {
            let x = renumbered(&told.run.x, old, &new).map_err(|complaint| file.error(1, complaint))?;
            runs.push(Evaluation { x, ..told.run.clone() });
        }
        let missing = without(new.space(), &runs, &sheet_runs, AS_COPIED);
        let mut entries = Vec::new();
        for (run, told) in runs.iter().zip(&told) {
            if missing.iter().any(|&other| std::ptr::eq(other, run)) {
                entries.extend(told::entries(std::slice::from_ref(run), new.outputs.len(), Some(told.step)));
            }
        }
        let mut still_pending = Vec::new();
        for x in pending.iter().filter_map(|x| renumbered(x, old, &new).ok()) {
            if !sheet_runs.iter().any(|run| is_same_site(new.space(), &x, &run.x, AS_COPIED)) {
                still_pending.push(json!(x));
            }
        }
        for (key, list) in [("told", entries), ("pending", still_pending)] {
            if !list.is_empty() {
                spec[key] = list.into();
            }
        }
        Ok(spec)
    }

    /// The problem and the runs that the spec's table gives. The spec is changed where the new file needs it.
    fn read_sheet(
        &self,
        spec: &mut Value,
        old: &Problem,
        has_runs: bool,
    ) -> Result<(Problem, Vec<Evaluation>)> {
        let read = |spec: &Value| {
            let session = Self::open_with(spec, self.files.clone())?;
            Ok((session.problem().unwrap_or_else(|| old.clone()), session.results()))
        };
        let first: Result<_> = read(spec);
        let is_described = has_runs || !spec["problem"]["variables"].is_null();
        if let Ok((new, _)) = &first
            && new.outputs == old.outputs
            && (!is_described || column_names(new) == column_names(old))
        {
            return first;
        }
        // The file is laid out differently, or further rows have changed a guess. The columns keep their roles.
        let mut mended = spec.clone();
        if let Some(problem) = mended["problem"].as_object_mut() {
            for key in
                if first.is_ok() { &["guessed"][..] } else { &["guessed", "sheet", "header", "separator"] }
            {
                problem.shift_remove(*key);
            }
            problem.insert("inputs".into(), json!(column_names(old)[..old.dimension()]));
            problem.insert("outputs".into(), json!(old.outputs));
        }
        let second = read(&mended)?;
        *spec = mended;
        Ok(second)
    }
}

/// Takes out each range that only repeats the extent of the old data, so that it follows the new.
fn release_ranges(problem: &mut Value, old: &Problem) {
    let entries = problem.get_mut("variables").and_then(Value::as_array_mut).into_iter().flatten();
    for entry in entries.filter_map(Value::as_object_mut) {
        let end = |key: &str| entry.get(key).and_then(Value::as_f64);
        let name = entry.get("name").and_then(Value::as_str);
        let domain = old.space().domains().iter().find(|domain| name == Some(&domain.variable.name));
        if domain.is_some_and(|domain| domain.observed == end("min").zip(end("max"))) {
            entry.shift_remove("min");
            entry.shift_remove("max");
        }
    }
}

/// A site of the old problem in the new one, whose categories may come in another order.
fn renumbered(x: &[f64], old: &Problem, new: &Problem) -> Result<Vec<f64>, String> {
    let mut site = x.to_vec();
    for ((value, old), new) in site.iter_mut().zip(old.space().domains()).zip(new.space().domains()) {
        let input = quoted(&old.variable.name);
        match (old.category(*value), new.categories()) {
            (None, None) => {}
            (Some(name), Some(names)) => {
                let lacks =
                    || format!("a told result has {} as its {input}, but no row here does", quoted(name));
                *value = find_name(names, name).ok_or_else(lacks)? as f64;
            }
            _ => {
                return Err(format!(
                    "{input} has changed between numbers and text, so the told results do not fit"
                ));
            }
        }
    }
    Ok(site)
}
