//! A table's variables: what its columns suggest, overruled field by field by `problem.variables`.

use super::variables::{read_variable, variable_as_json};
use crate::Result;
use crate::formats::table::results::Coding;
use crate::formats::table::{Table, words};
use crate::formats::text::quoted;
use crate::problem::{Domain, ValueType, Variable};
use crate::spec::Node;
use serde_json::{Value, json};

/// One entry of `problem.variables`, with its place in that list.
#[derive(Clone)]
pub struct Entry<'a> {
    index: usize,
    node: Node<'a>,
}

/// The entry for each of these inputs, if it has one. They are matched by name, or else by order if there is one for each.
pub fn match_entries<'a>(given: Option<Node<'a>>, inputs: &[&str]) -> Result<Vec<Option<Entry<'a>>>> {
    let mut matched = vec![None; inputs.len()];
    let Some(given) = given else { return Ok(matched) };
    let nodes = given.list(|node| {
        node.value.is_object().then(|| node.clone()).ok_or_else(|| node.expected("an object"))
    })?;
    let default_names = Variable::numbered(&vec![(0.0, 1.0); nodes.len()]);
    for (index, node) in nodes.iter().enumerate() {
        let own_name = Node::new(&node.value["name"], format!("problem.variables[{index}].name"))
            .optional(Node::text)?;
        let name = own_name.unwrap_or(&default_names[index].name);
        let is_alike =
            |input: &&str| !words(name).is_empty() && words(input).concat() == words(name).concat();
        let axis =
            inputs.iter().position(|&input| input == name).or_else(|| inputs.iter().position(is_alike));
        match axis
            .filter(|&axis| matched[axis].is_none() && (own_name.is_some() || nodes.len() == inputs.len()))
        {
            Some(axis) => matched[axis] = Some(Entry { index, node: node.clone() }),
            None if nodes.len() == inputs.len() => {
                return Ok(nodes
                    .into_iter()
                    .enumerate()
                    .map(|(index, node)| Some(Entry { index, node }))
                    .collect());
            }
            None => {
                let names: Vec<String> = inputs.iter().map(|name| quoted(name)).collect();
                return Err(node.error(format!(
                    "expected one variable for each of the {} inputs, or each variable to name a different one of {}. To add an input, list it in problem.inputs",
                    inputs.len(),
                    names.join(", ")
                )));
            }
        }
    }
    Ok(matched)
}

/// How to read an input's cells. Without inference, "true" and "false" are numbers.
pub fn coding(table: &Table, column: usize, entry: Option<&Entry>, infers: bool) -> Coding {
    let field = |key: &str| entry.map_or(&Value::Null, |entry| &entry.node.value[key]);
    if let Some(values) =
        field("values").as_array().filter(|values| values.first().is_some_and(Value::is_string))
    {
        return Coding::Categories(values.iter().filter_map(Value::as_str).map(String::from).collect());
    }
    let says_numbers = ["min", "max", "type", "levels", "values"].iter().any(|key| !field(key).is_null());
    if !says_numbers && table.holds_categories(column) && (infers || !table.holds_truths(column)) {
        Coding::AnyCategory
    } else {
        Coding::Numbers
    }
}

/// A variable with each field that an entry gives in the place of its own. What was inferred gives way where it no longer fits.
pub fn overruled(inferred: &Domain, entry: &Entry) -> Result<Domain> {
    let given = entry.node.value;
    let mut merged = if given["values"].is_null() { variable_as_json(inferred) } else { json!({}) };
    // A range frees a game's input from the few values that were tried.
    if matches!(inferred.value_type, ValueType::Ordered(_))
        && ["min", "max", "type", "levels"].iter().any(|key| !given[key].is_null())
    {
        merged = json!({"min": inferred.variable.min, "max": inferred.variable.max});
    }
    for end in ["min", "max"].into_iter().filter_map(|key| given[key].as_f64()) {
        if end.fract() != 0.0 {
            merged["type"] = Value::Null;
        }
        if end <= 0.0 {
            merged["scale"] = Value::Null;
        }
    }
    for (key, value) in given.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
        merged[key] = value.clone();
    }
    merged["name"] = Value::Null;
    let node = Node::new(&merged, format!("problem.variables[{}]", entry.index));
    node.object(|form| read_variable(form, inferred.variable.name.clone()))
}

/// A variable as a spec writes it, with the fields that keep it from being inferred otherwise.
pub fn as_entry(domain: &Domain, inferred: &Domain) -> Value {
    let mut json = variable_as_json(domain);
    if domain.value_type == ValueType::Real && inferred.value_type == ValueType::Integer {
        json["type"] = json!("real");
    }
    if !domain.is_log && inferred.is_log && domain.categories().is_none() {
        json["scale"] = json!("linear");
    }
    json
}
