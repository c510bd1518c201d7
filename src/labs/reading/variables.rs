//! Reads what every problem of the user's own has: its variables and its goal.

use super::context::Context;
use crate::Result;
use crate::problem::{Goal, MAX_VARIABLES, Variable};
use crate::spec::{ANY, Control, Form, Node};
use serde_json::{Value, json};

const VARIABLES: &str = "{ name?: string; min: number; max: number; player?: number; levels?: number }[]";

/// Declares `variables`. `default_rule` says what stands in if the spec gives none.
pub fn declare_variables(form: &mut Form, default_rule: &'static str) -> Result<Option<Vec<Variable>>> {
    let field = form.field("variables", "Variables", "The name and range of each input.");
    field.default_rule(default_rule).data(VARIABLES, Value::Null, read_variables)
}

/// The spec's variables, or else `usual`.
pub fn read_variables_or(form: &mut Form, usual: Vec<Variable>) -> Result<Vec<Variable>> {
    Ok(declare_variables(form, "an example; for a table, the range of each input")?.unwrap_or(usual))
}

pub fn as_json(variables: &[Variable]) -> Value {
    variables
        .iter()
        .map(|variable| json!({"name": variable.name, "min": variable.min, "max": variable.max}))
        .collect()
}

/// Shows the control that edits the variables. With several outputs, each has a player too.
pub fn show_variables(
    form: &mut Form,
    context: &Context,
    usual: &[Variable],
    outputs: usize,
    can_grow: bool,
) {
    let rows = form.peek("variables").map_or_else(|| as_json(usual), |node| node.value.clone());
    let keys =
        ["name", "min", "max", "player"].into_iter().take(if outputs > 1 { 4 } else { 3 }).map(String::from);
    let help = if outputs > 1 {
        "The range of each input, and its player, from 0."
    } else {
        "The range of each input."
    };
    let field = form.field("variables", "Variables", help).primary_if(can_grow).items(keys.collect());
    field.clears(context.cleared_by_variables).editor(Control::Rows { can_grow }, rows);
}

pub fn player_count(variables: &[Variable]) -> usize {
    variables.iter().filter_map(|variable| variable.player).max().map_or(1, |last| last + 1)
}

pub fn output_names(count: usize) -> Vec<String> {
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
