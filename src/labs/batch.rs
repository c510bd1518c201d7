//! The next batch as a table for a person, who makes its runs and types in their results.

use super::Session;
use crate::Result;
use crate::math::text::{resolved, rounded};
use crate::methods::Stop;
use crate::problem::{SearchSpace, ValueType};
use serde::Serialize;

/// The most rows of a table. The others follow as these are told.
const MAX_ROWS: usize = 200;

/// The runs that a lab is waiting for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Batch {
    /// The variables, in the order of a row's values.
    pub inputs: Vec<BatchInput>,
    /// The name of each output.
    pub outputs: Vec<String>,
    /// The first 200 runs.
    pub rows: Vec<BatchRow>,
    /// How many runs are wanted in all.
    pub wanted: usize,
}

/// One input of a [`Batch`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BatchInput {
    /// The variable's name.
    pub name: String,
    /// The names of its categories. A number has none.
    pub categories: Vec<String>,
}

/// One run of a [`Batch`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BatchRow {
    /// The inputs, rounded to about a hundredth of each range. They keep their types and meet the constraints.
    pub x: Vec<f64>,
    /// The same as text, with categories by name.
    pub texts: Vec<String>,
}

impl Session {
    /// The runs that are wanted from outside, or `None` if the lab is not waiting for any. Unlike [`Self::ask`], it
    /// makes no step and takes no notice of `steps`.
    pub fn next_batch(&self) -> Result<Option<Batch>> {
        let is_waiting = self.lab.progress().stop == Some(Stop::Waiting);
        let exchange = self.lab.exchange().filter(|exchange| is_waiting && !exchange.is_steered());
        let Some((exchange, problem)) = exchange.and_then(|exchange| Some((exchange, exchange.problem()?)))
        else {
            return Ok(None);
        };
        let space = problem.space();
        let exact = exchange.ask()?;
        // Without noise, a run that is rounded onto the site of another would be wasted.
        let made = if problem.noisy { Vec::new() } else { exchange.results() };
        let mut rows: Vec<BatchRow> = Vec::new();
        for x in exact.iter().take(MAX_ROWS) {
            let is_taken = |point: &[f64]| {
                made.iter().any(|run| run.x == point)
                    || !problem.noisy && rows.iter().zip(&exact).any(|(row, own)| row.x == point && own != x)
            };
            let x = space.rounded(x, is_taken);
            let texts = x.iter().enumerate().map(|(axis, &value)| as_text(space, axis, value)).collect();
            rows.push(BatchRow { x, texts });
        }
        let mut inputs = Vec::new();
        for domain in space.domains() {
            let categories = domain.categories().unwrap_or_default().to_vec();
            inputs.push(BatchInput { name: domain.variable.name.clone(), categories });
        }
        Ok(Some(Batch { inputs, outputs: problem.outputs.clone(), rows, wanted: exact.len() }))
    }
}

fn as_text(space: &SearchSpace, axis: usize, value: f64) -> String {
    let domain = &space.domains()[axis];
    if let Some(name) = domain.category(value) {
        return name.into();
    }
    let variable = &domain.variable;
    let text = match variable.levels {
        // A level, such as a third of the range, cannot move. So only its text is rounded.
        Some(levels) if domain.value_type == ValueType::Real && variable.min < variable.max => {
            let span = variable.max - variable.min;
            resolved(value, if domain.is_log { span.min(value) } else { span } / levels as f64 / 100.0)
        }
        _ => rounded(value, 15),
    };
    // A spreadsheet does not read a true minus sign.
    text.replace('−', "-")
}
