//! Reads what every problem of the user's own has: its variables and its goal.

use super::context::Context;
use crate::Result;
use crate::math::elementary::ln;
use crate::problem::{Domain, Goal, MAX_VARIABLES, ValueType, Variable};
use crate::spec::{ANY, Choice, Control, Form, Node};
use serde_json::{Value, json};

const VARIABLES: &str = r#"{ name?: string; min?: number; max?: number; type?: "real" | "integer"; scale?: "linear" | "log"; levels?: number; values?: number[] | string[]; player?: number }[]"#;
/// The most `values` that a variable may list.
pub const MAX_VALUES: usize = 1000;

const HELP: &str =
    "Each input's name, and its range or its list of values. A list of texts is a set of categories.";
const GOALS: [Choice<Goal>; 2] = [("min", "Minimise", Goal::Min), ("max", "Maximise", Goal::Max)];
const GOAL_HELP: &str = "Whether low or high outputs are good.";

/// Declares `variables`. `default_rule` says what stands in if the spec gives none.
pub fn declare_variables(form: &mut Form, default_rule: &'static str) -> Result<Option<Vec<Domain>>> {
    form.field("variables", "Variables", HELP).default_rule(default_rule).data(
        VARIABLES,
        Value::Null,
        read_variables,
    )
}

/// Declares `variables` for a table, whose entries cannot be read without its columns.
pub fn declare_partial_variables(form: &mut Form) -> Result<()> {
    let field = form.field("variables", "Variables", HELP).default_rule("what each input's column shows");
    field.data(VARIABLES, Value::Null, |_| Ok(())).map(drop)
}

/// The spec's variables, or else `usual`.
pub fn read_variables_or(form: &mut Form, usual: Vec<Domain>) -> Result<Vec<Domain>> {
    Ok(declare_variables(form, "an example")?.unwrap_or(usual))
}

/// Shows the control that edits the variables. With several outputs, each has a player too.
pub fn show_variables(form: &mut Form, context: &Context, usual: &[Domain], outputs: usize, can_grow: bool) {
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

pub fn player_count(variables: &[Domain]) -> usize {
    variables.iter().filter_map(|domain| domain.variable.player).max().map_or(1, |last| last + 1)
}

pub fn output_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| if count == 1 { "y".into() } else { format!("y{number}") }).collect()
}

pub fn read_goal(form: &mut Form) -> Result<Goal> {
    form.field("goal", "Goal", GOAL_HELP).primary().choice(&GOALS, "min")
}

/// [`read_goal`] for a game, and whether the goal was only assumed.
pub fn read_game_goal(form: &mut Form) -> Result<(Goal, bool)> {
    let goal = form
        .field("goal", "Goal", GOAL_HELP)
        .primary()
        .clears(&["problem.goal_assumed"])
        .choice(&GOALS, "min")?;
    form.keep_as_given("goal");
    let help = "Whether nobody stated the goal. A filled-in spec says so, so that it gives the same notes and warnings.";
    let was_assumed = form.field("goal_assumed", "Goal assumed", help).only_if(false).toggle(false)?;
    let is_assumed = form.peek("goal").is_none() || was_assumed && goal == Goal::Min;
    form.fill_in("goal_assumed", is_assumed.into());
    Ok((goal, is_assumed))
}

/// Declares `goal` with no default, so that one which was stated can be told from one which was not.
pub fn read_optional_goal(form: &mut Form) -> Result<Option<Goal>> {
    form.field("goal", "Goal", GOAL_HELP).primary().default_rule("not stated, so min").optional_choice(&GOALS)
}

/// An input that never varies still needs a range.
pub fn widened((min, max): (f64, f64)) -> (f64, f64) {
    let reach = (1e-6 * min.abs()).max(0.5);
    if max - min > 1e-100 { (min, max) } else { (min - reach, max + reach) }
}

fn read_variables(node: &Node) -> Result<Vec<Domain>> {
    let count = node.value.as_array().map_or(1, Vec::len);
    if count > MAX_VARIABLES {
        return Err(node.too_large(format!("there are {count}, and the limit is {MAX_VARIABLES}")));
    }
    let mut unnamed = Variable::numbered(&vec![(0.0, 1.0); count]).into_iter().map(|variable| variable.name);
    let variables =
        node.list(|entry| entry.object(|form| read_variable(form, unnamed.next().unwrap_or_default())))?;
    let name = |index: usize| &variables[index].variable.name;
    match (0..variables.len()).find(|&index| (0..index).any(|other| name(other) == name(index))) {
        Some(index) => Err(node.error(format!("two variables are named \"{}\"", name(index)))),
        None if variables.is_empty() => Err(node.expected("at least one variable")),
        None => Ok(variables),
    }
}

pub fn read_variable(form: &mut Form, default_name: String) -> Result<Domain> {
    let [name, min, max, value_type, scale, levels, values, player] =
        ["name", "min", "max", "type", "scale", "levels", "values", "player"].map(|key| form.take(key));
    form.check_fields()?;
    let name = name.optional(Node::text)?.map_or(default_name, String::from);
    let is_integer = value_type.optional(|node| one_of(node, "real", "integer"))?;
    let is_log = scale.optional(|node| one_of(node, "linear", "log"))?;

    let mut domain = if values.value.is_null() {
        let variable = Variable::new(name, min.number(&ANY)?, max.number(&ANY)?);
        if variable.max != variable.min && variable.max - variable.min <= 1e-100 {
            return Err(max.expected("a number above min, or equal to it to hold the variable fixed"));
        }
        if is_integer == Some(true) { Domain::integer(variable) } else { variable.into() }
    } else if let Some(other) = [&min, &max, &value_type].into_iter().find(|node| !node.value.is_null()) {
        return Err(other.error("a variable that lists its values takes no min, max or type"));
    } else {
        read_values(&values, name)?
    };
    domain.is_log = is_log.unwrap_or(domain.is_log);
    domain.variable.player = player.optional(|node| node.integer(&(0..=MAX_VARIABLES - 1)))?;
    domain.variable.levels = levels.optional(|node| node.integer(&(1..=1_000_000_000)))?;
    Ok(domain)
}

/// False for the first word, and true for the second.
fn one_of(node: &Node, first: &str, second: &str) -> Result<bool> {
    match node.value.as_str() {
        Some(word) if word == first || word == second => Ok(word == second),
        _ => Err(node.expected(format!("\"{first}\" or \"{second}\""))),
    }
}

/// Numbers are ordered choices, and texts are categories.
fn read_values(node: &Node, name: String) -> Result<Domain> {
    let entries = node.value.as_array().ok_or_else(|| node.expected("a list of numbers, or of texts"))?;
    if entries.len() > MAX_VALUES {
        return Err(node.too_large(format!("there are {}, and the limit is {MAX_VALUES}", entries.len())));
    }
    if entries.first().is_some_and(Value::is_string) {
        return Ok(Domain::categorical(name, node.list(Node::text)?));
    }
    let mut domain = Domain::ordered(name, node.list(|entry| entry.number(&ANY))?);
    if let ValueType::Ordered(values) = &domain.value_type {
        domain.is_log = is_more_even_on_a_log_scale(values);
    }
    Ok(domain)
}

/// Whether the widest gap between some rising values takes a clearly smaller share of their range on a log scale, as it
/// does for 16, 32 and 64.
pub fn is_more_even_on_a_log_scale(values: &[f64]) -> bool {
    let widest_share = |scale: fn(f64) -> f64| {
        let widest = values.windows(2).map(|pair| scale(pair[1]) - scale(pair[0])).fold(0.0, f64::max);
        widest / (scale(values[values.len() - 1]) - scale(values[0]))
    };
    values.len() >= 3 && values[0] > 0.0 && widest_share(ln) < 0.8 * widest_share(|value| value)
}

/// The variables as a spec writes them.
pub fn as_json(domains: &[Domain]) -> Value {
    domains.iter().map(variable_as_json).collect()
}

pub fn variable_as_json(domain: &Domain) -> Value {
    let Variable { name, min, max, player, levels } = &domain.variable;
    let mut json = match &domain.value_type {
        ValueType::Categories(names) => json!({"name": name, "values": names}),
        ValueType::Ordered(values) => json!({"name": name, "values": values, "scale": "linear"}),
        ValueType::Integer => json!({"name": name, "min": min, "max": max, "type": "integer"}),
        ValueType::Real => json!({"name": name, "min": min, "max": max}),
    };
    if domain.is_log {
        json["scale"] = json!("log");
    }
    for (key, count) in [("levels", levels), ("player", player)] {
        if let Some(count) = count {
            json[key] = json!(count);
        }
    }
    json
}

/// Continuous variables named `x`, or `x1`, `x2` and so on.
pub fn numbered(ranges: &[(f64, f64)]) -> Vec<Domain> {
    Variable::numbered(ranges).into_iter().map(Domain::from).collect()
}
