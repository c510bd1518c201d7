//! Reads `told`: results from outside, and points that a student chose.

use crate::Result;
use crate::math::text::counted;
use crate::math::{Bounds, arg_min, squared_distance};
use crate::problem::{Evaluation, Problem};
use crate::spec::{ANY, Form, Node};
use serde_json::{Value, json};

/// One run, with the step that it belongs to. Step 0 is the start.
#[derive(Clone, Debug)]
pub struct Told {
    pub step: usize,
    pub run: Evaluation,
}

pub fn read(form: &mut Form, problem: &Problem) -> Result<Vec<Told>> {
    let help = "Results from outside. `y` lists the runs at `x`, each with a value for every output; `null` marks a failed run.";
    let shape = "{ x: number[]; y: (number | null)[]; step?: number }[]";
    Ok(form
        .field("told", "Told results", help)
        .data(shape, json!([]), |node| runs(node, problem))?
        .unwrap_or_default())
}

/// The runs in a list of entries.
pub fn runs(entries: &Node, problem: &Problem) -> Result<Vec<Told>> {
    Ok(entries.list(|entry| entry.object(|form| read_entry(form, problem)))?.concat())
}

fn read_entry(form: &mut Form, problem: &Problem) -> Result<Vec<Told>> {
    let [x, y, step] = ["x", "y", "step"].map(|key| form.take(key));
    form.check_fields()?;
    let x = x.row(Some(problem.dimension()))?;
    let step = step.optional(|node| node.integer(&(0..=1_000_000_000)))?.unwrap_or(0);
    if !form.has("y") {
        return Err(y.expected("a list of results"));
    }
    let outputs = problem.outputs.len();
    let values =
        match y.one_or_list(|value| Ok(value.optional(|node| node.number(&ANY))?.unwrap_or(f64::NAN)))? {
            lone if lone.len() == 1 && lone[0].is_nan() => vec![f64::NAN; outputs],
            values => values,
        };
    if values.is_empty() || values.len() % outputs != 0 {
        return Err(y.expected(format!("{} for each run", counted(outputs, "number"))));
    }
    Ok(values.chunks(outputs).map(|y| Told { step, run: Evaluation::new(x.clone(), y.to_vec()) }).collect())
}

/// Runs as `{x, y}` entries, in the form of `told`. Consecutive runs at one site share an entry.
pub fn entries(runs: &[Evaluation], outputs: usize) -> Vec<Value> {
    let values = |run: &Evaluation| (0..outputs).map(|output| run.y.get(output).copied()).collect::<Vec<_>>();
    let entry =
        |runs: &[Evaluation]| json!({"x": runs[0].x, "y": runs.iter().flat_map(values).collect::<Vec<_>>()});
    runs.chunk_by(|a, b| a.x == b.x).map(entry).collect()
}

/// The rows that are still wanted after `runs`. Each run stands for the nearest row, so a result whose
/// inputs were rounded on the way still counts.
pub fn cross_off<'a>(
    mut rows: Vec<Vec<f64>>,
    runs: impl IntoIterator<Item = &'a Evaluation>,
    bounds: &Bounds,
) -> Vec<Vec<f64>> {
    let mut places: Vec<Vec<f64>> = rows.iter().map(|row| bounds.to_unit(row)).collect();
    for place in runs.into_iter().map(|run| bounds.to_unit(&run.x)) {
        if let Some(nearest) = arg_min(places.iter().map(|wanted| squared_distance(wanted, &place))) {
            rows.remove(nearest);
            places.remove(nearest);
        }
    }
    rows
}

/// The note for failed runs, if there are any.
pub fn failure_note(runs: &[Evaluation]) -> Option<String> {
    let failed = runs.iter().filter(|run| run.failed()).count();
    (failed > 0).then(|| format!("{} failed. The model leaves failed runs out.", counted(failed, "run")))
}
