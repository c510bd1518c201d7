//! Reads `told`: results from outside, and points that a student chose.

use crate::Result;
use crate::math::text::counted;

use crate::problem::{Evaluation, Problem};
use crate::spec::{ANY, Form, Node};
use serde::Serialize;
use serde_json::{Value, json};

/// One run, with the step that it belongs to. Step 0 is the start.
#[derive(Clone, Debug)]
pub struct Told {
    pub step: usize,
    pub run: Evaluation,
}

/// The runs at one site, one after another. `null` marks a run that failed.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Result"))]
pub struct SiteRuns {
    /// The inputs.
    x: Vec<f64>,
    /// For each run, a value for every output.
    y: Vec<Option<f64>>,
    /// A standard error for each value of `y`, if they are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    se: Option<Vec<Option<f64>>>,
}

pub fn read(form: &mut Form, problem: &Problem) -> Result<Vec<Told>> {
    let help = "Results from outside. `y` lists the runs at `x`, each with a value for every output; `null` marks a failed run. `se` has a standard error for each value of `y`.";
    let shape = "{ x: number[]; y: (number | null)[]; se?: (number | null)[]; step?: number }[]";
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
    let [x, y, se, step] = ["x", "y", "se", "step"].map(|key| form.take(key));
    form.check_fields()?;
    let x = read_site(&x, problem)?;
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
    let mut runs: Vec<Evaluation> =
        values.chunks(outputs).map(|y| Evaluation::new(x.clone(), y.to_vec())).collect();
    if !se.value.is_null() && !runs.iter().all(Evaluation::failed) {
        read_standard_errors(&se, &mut runs, outputs)?;
    }
    Ok(runs.into_iter().map(|run| Told { step, run }).collect())
}

fn read_site(node: &Node, problem: &Problem) -> Result<Vec<f64>> {
    let x = node.row(Some(problem.dimension()))?;
    problem.space().check(&x).map_err(|complaint| node.error(complaint))?;
    Ok(x)
}

/// Gives each run that succeeded its variances.
fn read_standard_errors(node: &Node, runs: &mut [Evaluation], outputs: usize) -> Result<()> {
    let errors = node.one_or_list(|entry| entry.optional(|entry| entry.number(&(0.0..=*ANY.end()))))?;
    if errors.len() != runs.len() * outputs {
        return Err(node.expected(format!(
            "{}, one for each value of y",
            counted(runs.len() * outputs, "standard error")
        )));
    }
    for (run, errors) in runs.iter_mut().zip(errors.chunks(outputs)).filter(|(run, _)| !run.failed()) {
        let variances: Option<Vec<f64>> =
            errors.iter().map(|error| error.map(|error| error * error)).collect();
        run.variance = variances
            .ok_or_else(|| node.error("only a run that failed may have null for a standard error"))?;
    }
    Ok(())
}

/// Declares `pending`, for a lab that can add to a batch.
pub fn read_pending(form: &mut Form, problem: &Problem) -> Result<Vec<Vec<f64>>> {
    let help = "The rows that are being run and have no results yet. Asking for more rows fills it in.";
    let field = form.field("pending", "Pending runs", help);
    Ok(field
        .data("number[][]", json!([]), |node| node.list(|row| read_site(row, problem)))?
        .unwrap_or_default())
}

/// Groups consecutive runs at one site, in the form that `told` and a report's `history` have.
pub fn by_site(runs: &[Evaluation], outputs: usize) -> Vec<SiteRuns> {
    let mut sites = Vec::new();
    for repeats in runs.chunk_by(|a, b| a.x == b.x && a.variance.len() == b.variance.len()) {
        let y = repeats.iter().flat_map(|run| (0..outputs).map(|output| run.y.get(output).copied()));
        let se = repeats.iter().flat_map(|run| &run.variance).map(|variance| Some(variance.sqrt()));
        let has_errors = !repeats[0].variance.is_empty();
        sites.push(SiteRuns {
            x: repeats[0].x.clone(),
            y: y.collect(),
            se: has_errors.then(|| se.collect()),
        });
    }
    sites
}

/// Runs as entries of a spec's `told`, with the step that they belong to if there is one.
pub fn entries(runs: &[Evaluation], outputs: usize, step: Option<usize>) -> Vec<Value> {
    let mut entries = Vec::new();
    for site in by_site(runs, outputs) {
        let mut entry = json!(site);
        if let Some(step) = step {
            entry["step"] = json!(step);
        }
        entries.push(entry);
    }
    entries
}
