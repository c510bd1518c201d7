//! Reads the problems that users describe themselves: `points` and `external`.

use super::source::{Origin, Source};
use crate::Result;
use crate::math::extent;
use crate::math::text::counted;
use crate::problem::{Evaluation, Goal, MAX_VARIABLES, Problem, Variable};
use crate::spec::{ANY, Control, Form, Node, VARIANCE};
use serde_json::{Value, json};
use std::rc::Rc;

const VARIABLES: &str = "{ name?: string; min: number; max: number; player?: number; levels?: number }[]";
const VARIABLES_HELP: &str = "The name and range of each input.";
const ROWS: &str = "(number | number[])[]";

/// `dimension` is the number of inputs if neither variables nor rows give it.
pub fn read_points(form: &mut Form, dimension: usize) -> Result<Source> {
    let variables = form.field("variables", "Variables", VARIABLES_HELP).default_rule("the range of x");
    let variables = variables.data(VARIABLES, Value::Null, read_variables)?;
    let inputs = variables.as_ref().map(Vec::len);
    let x = form.field("x", "Inputs", "A row for each run. Equal rows are repeats.");
    let x = x.data(ROWS, json!([]), |node| node.rows(inputs))?.unwrap_or_default();
    let y =
        form.field("y", "Outputs", "The result of each run: a number, or a row with one for each output.");
    let y = y.data(ROWS, json!([]), |node| node.rows(None))?.unwrap_or_default();
    let outputs = y.first().map_or(variables.as_deref().map_or(1, players), Vec::len);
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
    let variables =
        variables.unwrap_or_else(|| Variable::numbered(&(0..dimension).map(range).collect::<Vec<_>>()));
    let is_exact = noise
        .as_ref()
        .is_some_and(|rows| !rows.is_empty() && rows.iter().flatten().all(|&variance| variance == 0.0));

    let problem =
        Problem::new(variables)?.with_goal(goal).with_noise(!is_exact).with_outputs(output_names(outputs));
    let variances = noise.into_iter().flatten().chain(std::iter::repeat(Vec::new()));
    let data = x.into_iter().zip(y).zip(variances).map(|((x, y), variance)| Evaluation { x, y, variance });
    Ok(Source { problem, origin: Origin::Points(Rc::new(data.collect())), notes: Vec::new() })
}

/// `usual` stands in if the spec gives none.
pub fn read_variables_or(form: &mut Form, usual: Vec<Variable>) -> Result<Vec<Variable>> {
    let field = form
        .field("variables", "Variables", VARIABLES_HELP)
        .default_rule("an example; for a table, the range of each input");
    Ok(field.data(VARIABLES, Value::Null, read_variables)?.unwrap_or(usual))
}

pub fn as_json(variables: &[Variable]) -> Value {
    variables
        .iter()
        .map(|variable| json!({"name": variable.name, "min": variable.min, "max": variable.max}))
        .collect()
}

/// The control that edits them. With several outputs, each has a player too.
pub fn show_variables(form: &mut Form, usual: &[Variable], outputs: usize, can_grow: bool) {
    let rows = form.peek("variables").map_or_else(|| as_json(usual), |node| node.value.clone());
    let keys =
        ["name", "min", "max", "player"].into_iter().take(if outputs > 1 { 4 } else { 3 }).map(String::from);
    let help = if outputs > 1 {
        "The range of each input, and its player, from 0."
    } else {
        "The range of each input."
    };
    let field = form.field("variables", "Variables", help).primary_if(can_grow).items(keys.collect());
    field.clears(&["at", "view", "model.length_scales"]).editor(Control::Rows { can_grow }, rows);
}

pub fn read_external(form: &mut Form, is_game: bool) -> Result<Source> {
    let variables = Variable::numbered(&[(0.0, 1.0); 2][..1 + usize::from(is_game)]);
    let outputs = form
        .peek("outputs")
        .and_then(|node| node.value.as_array())
        .map_or(1 + usize::from(is_game), Vec::len);
    show_variables(form, &variables, outputs, true);
    let variables = read_variables_or(form, variables)?;
    let read_names = |node: &Node| match node.one_or_list(|name| name.text().map(String::from))? {
        names if names.is_empty() => Err(node.expected("at least one name")),
        names => Ok(names),
    };
    let is_implied =
        is_game && variables.len() == 2 && variables.iter().all(|variable| variable.player.is_none());
    let usual = output_names(if is_implied { 2 } else { players(&variables) });
    let shown = form.peek("outputs").map_or(json!(usual), |node| node.value.clone());
    let help =
        "The names of the results. Download the next batch, fill them in, and drop the file back here.";
    form.field("outputs", "Outputs", help).primary().editor(Control::Texts, shown);
    let outputs =
        (form.field("outputs", "Outputs", "The name of each output. A game has one for each player."))
            .default_rule("one for each player")
            .data("string[]", json!(usual), read_names)?;
    let noisy = form.field("noisy", "Noisy", "Whether two runs at one site can differ.").toggle(true)?;
    let problem = Problem::new(variables)?.with_noise(noisy).with_goal(read_goal(form)?);
    Ok(Source {
        problem: problem.with_outputs(outputs.unwrap_or(usual)),
        origin: Origin::External,
        notes: Vec::new(),
    })
}

fn players(variables: &[Variable]) -> usize {
    variables.iter().filter_map(|variable| variable.player).max().map_or(1, |last| last + 1)
}

fn output_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| if count == 1 { "y".into() } else { format!("y{number}") }).collect()
}

pub fn read_goal(form: &mut Form) -> Result<Goal> {
    let goals = [("min", "Minimise", Goal::Min), ("max", "Maximise", Goal::Max)];
    form.field("goal", "Goal", "Whether low or high outputs are good.").primary().choice(&goals, "min")
}

/// An input that never varies still needs a range.
pub fn widened((min, max): (f64, f64)) -> (f64, f64) {
    let reach = (1e-6 * min.abs()).max(0.5);
    if max - min > 1e-100 { (min, max) } else { (min - reach, max + reach) }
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

fn read_variables(node: &Node) -> Result<Vec<Variable>> {
    let count = node.value.as_array().map_or(1, Vec::len);
    if count > MAX_VARIABLES {
        return Err(node.too_large(format!("there are {count}, and the limit is {MAX_VARIABLES}")));
    }
    let mut unnamed = Variable::numbered(&vec![(0.0, 1.0); count]).into_iter().map(|variable| variable.name);
    let variables =
        node.list(|entry| entry.object(|form| read_variable(form, unnamed.next().unwrap_or_default())))?;
    let is_repeated =
        |index: &usize| variables[..*index].iter().any(|other| other.name == variables[*index].name);
    match (0..variables.len()).find(is_repeated) {
        Some(index) => Err(node.error(format!("two variables are named \"{}\"", variables[index].name))),
        None if variables.is_empty() => Err(node.expected("at least one variable")),
        None => Ok(variables),
    }
}

fn read_variable(form: &mut Form, default_name: String) -> Result<Variable> {
    let [name, min, max, player, levels] =
        ["name", "min", "max", "player", "levels"].map(|key| form.take(key));
    form.check_fields()?;
    let variable = Variable {
        name: name.optional(Node::text)?.map_or(default_name, String::from),
        min: min.number(&ANY)?,
        max: max.number(&ANY)?,
        player: player.optional(|node| node.integer(&(0..=MAX_VARIABLES - 1)))?,
        levels: levels.optional(|node| node.integer(&(1..=1_000_000_000)))?,
    };
    if variable.max - variable.min > 1e-100 { Ok(variable) } else { Err(max.expected("a number above min")) }
}
