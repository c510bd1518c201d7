//! The problem `points`: results that are written out in the spec.

use super::source::{Origin, Source};
use super::variables::{declare_variables, numbered, output_names, player_count, read_goal, widened};
use crate::Result;
use crate::math::extent;
use crate::math::text::counted;
use crate::problem::{Evaluation, MAX_VARIABLES, Problem, SearchSpace};
use crate::spec::{Form, Node, VARIANCE};
use serde_json::{Value, json};
use std::rc::Rc;

const ROWS: &str = "(number | number[])[]";

/// `dimension` is the number of inputs if neither variables nor rows give it.
#[inline(never)]
pub fn read(form: &mut Form, dimension: usize) -> Result<Source> {
    let variables = declare_variables(form, "the range of x")?;
    let inputs = variables.as_ref().map(Vec::len);
    let x = form.field("x", "Inputs", "A row for each run. Equal rows are repeats.");
    let x = x.data(ROWS, json!([]), |node| node.rows(inputs))?.unwrap_or_default();
    let y =
        form.field("y", "Outputs", "The result of each run: a number, or a row with one for each output.");
    let y = y.data(ROWS, json!([]), |node| node.rows(None))?.unwrap_or_default();
    let outputs = y.first().map_or(variables.as_deref().map_or(1, player_count), Vec::len);
    let noise =
        (form.field("noise_variance", "Known noise", "The noise variance of each run, or one for all."))
            .default_rule("the model's")
            .data("number | (number | number[])[]", Value::Null, |node| read_noise(node, x.len(), outputs))?;
    let goal = read_goal(form)?;
    form.check_fields()?;

    if y.len() != x.len() {
        return Err(form.error(
            "y",
            format!("it has {}, but x has {}", counted(y.len(), "value"), counted(x.len(), "row")),
        ));
    }
    let dimension = x.first().map_or(dimension.max(1), Vec::len);
    if variables.is_none() && dimension > MAX_VARIABLES {
        return Err(form
            .take("x")
            .too_large(format!("there are {dimension} inputs, and the limit is {MAX_VARIABLES}")));
    }
    let range = |axis: usize| widened(extent(x.iter().map(|row| row[axis])).unwrap_or((0.0, 1.0)));
    let variables = variables.unwrap_or_else(|| numbered(&(0..dimension).map(range).collect::<Vec<_>>()));
    let is_exact = noise
        .as_ref()
        .is_some_and(|rows| !rows.is_empty() && rows.iter().flatten().all(|&variance| variance == 0.0));

    let problem = Problem::over(SearchSpace::new(variables)?)
        .with_goal(goal)
        .with_noise(!is_exact)
        .with_outputs(output_names(outputs));
    for row in &x {
        problem.space().check(row).map_err(|complaint| form.error("x", complaint))?;
    }
    let variances = noise.into_iter().flatten().chain(std::iter::repeat(Vec::new()));
    let data = x.into_iter().zip(y).zip(variances).map(|((x, y), variance)| Evaluation { x, y, variance });
    Ok(Source::new(problem, Origin::Points(Rc::new(data.collect()))))
}

fn read_noise(node: &Node, runs: usize, outputs: usize) -> Result<Vec<Vec<f64>>> {
    let row = |node: &Node| match node.one_or_list(|entry| entry.number(&VARIANCE))? {
        one if one.len() == 1 => Ok(vec![one[0]; outputs]),
        each if each.len() == outputs => Ok(each),
        _ => Err(node.expected(counted(outputs, "variance"))),
    };
    let rows = if node.value.is_array() { node.list(row)? } else { vec![row(node)?; runs] };
    if rows.len() == runs {
        Ok(rows)
    } else {
        Err(node.expected(format!("{}, one for each row of x", counted(runs, "variance"))))
    }
}
