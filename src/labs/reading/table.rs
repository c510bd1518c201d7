//! The problem `table`, for the labs that model results.

use super::context::Context;
use super::sheet::{Role, Sheet};
use super::source::{Origin, Source};
use super::variables::{read_goal, read_variables_or, show_variables, widened};
use crate::Result;
use crate::formats::table::results::{self, MissingOutput};
use crate::formats::table::{Table, roles};
use crate::math::extent;
use crate::problem::{Domain, Evaluation, MAX_VARIABLES, Problem, SearchSpace, Variable};
use crate::spec::Form;
use std::rc::Rc;

/// The made-up example for a problem with one output.
const DOSES: &str = "dose,waste\n1,8.2\n1,7.6\n2,5.9\n2,6.5\n4,3.4\n4,2.9\n7,3.8\n7,4.5\n9,7.4\n9,6.8\n";
/// The made-up example for a game: the noisy costs of a Cournot duopoly.
const FIRMS: &str = "first,second,first's cost,second's cost\n0,0,0.3,-0.2\n0,3,-0.1,-27.4\n0,6,0.2,-35.7\n0,9,-0.3,-26.8\n\
    3,0,-18.2,0.1\n3,3,-8.7,-18.3\n3,6,0.4,-17.6\n3,9,8.8,0.2\n6,0,-17.7,-0.4\n6,3,-0.2,-9.1\n6,6,18.3,0.3\n6,9,35.6,27.2\n\
    9,0,0.1,0.2\n9,3,27.3,-0.3\n9,6,53.8,17.9\n9,9,81.2,54.4\n";

/// The indices of the two roles of a column.
const OUTPUTS: usize = 0;
const INPUTS: usize = 1;

/// What is read from the file, and cached with it.
struct TableData {
    runs: Rc<Vec<Evaluation>>,
    variables: Vec<Domain>,
    notes: Vec<String>,
}

pub fn read(form: &mut Form, context: &Context) -> Result<Source> {
    let cleared_by_columns = [context.cleared_by_problem, &["problem.variables"]].concat();
    let cleared_by_file =
        [&cleared_by_columns[..], &["problem.inputs", "problem.outputs", "problem.sheet", "problem.header"]]
            .concat();
    let sheet = Sheet::open(form, if context.is_game { FIRMS } else { DOSES }, &cleared_by_file)?;
    let roles = [
        Role::read(
            form,
            "outputs",
            "output",
            true,
            "The columns of the results. A game has one for each player.",
        )?,
        Role::read(form, "inputs", "input", true, "The columns of the inputs. Equal inputs are repeats.")?,
    ];
    let goal = read_goal(form)?;
    let wanted = if context.is_game { 2 } else { 1 };
    let guess = |table: &Table, role: usize, taken: &[usize]| {
        let count = if role == OUTPUTS { wanted } else { 0 };
        let (inputs, outputs) = roles::results(table, count, taken);
        if role == OUTPUTS { outputs } else { inputs }
    };
    let assigned = sheet.assign_roles(form, &roles, &cleared_by_columns, &guess)?;
    let outputs = assigned.columns(OUTPUTS);
    let inputs = assigned.columns(INPUTS);
    for (role, columns) in roles.iter().zip([&outputs, &inputs]) {
        if columns.len() > MAX_VARIABLES {
            return Err(form
                .take(role.key)
                .too_large(format!("there are {}, and the limit is {MAX_VARIABLES}", columns.len())));
        } else if columns.is_empty() {
            let hint = assigned.left_out.as_ref().map_or(String::new(), |words| format!(". {words}"));
            let complaint = format!("name at least one column of numbers in {}{hint}", sheet.file.name());
            return Err(form.error(role.key, complaint));
        }
    }
    let read = sheet.file.made(&form.fingerprint(), |_| {
        let (runs, notes) =
            results::read(&sheet.table(&roles)?, &inputs, &outputs, sheet.decimal, MissingOutput::Skipped)?;
        let variable = |(axis, name): (usize, &str)| {
            let (min, max) = widened(extent(runs.iter().map(|run| run.x[axis])).unwrap_or_default());
            Variable::new(name, min, max).into()
        };
        Ok(TableData {
            variables: assigned.names(INPUTS).enumerate().map(variable).collect(),
            runs: Rc::new(runs),
            notes,
        })
    })?;
    show_variables(form, context, &read.variables, outputs.len(), false);
    let given = read_variables_or(form, read.variables.clone())?;
    if given.len() != inputs.len() {
        return Err(form.error("variables", format!("expected one for each of the {} inputs", inputs.len())));
    }
    // The given variables are matched to the columns by name if all names match, and otherwise by order.
    let by_name: Option<Vec<_>> = assigned
        .names(INPUTS)
        .map(|name| given.iter().find(|domain| domain.variable.name == name).cloned())
        .collect();
    let in_order = || {
        given
            .iter()
            .zip(assigned.names(INPUTS))
            .map(|(domain, name)| Domain {
                variable: Variable { name: name.into(), ..domain.variable.clone() },
                ..domain.clone()
            })
            .collect()
    };
    let problem = Problem::over(SearchSpace::new(by_name.unwrap_or_else(in_order))?)
        .with_goal(goal)
        .with_outputs(assigned.names(OUTPUTS));
    let notes = [&assigned.notes[..], &read.notes].concat();
    Ok(Source { notes, ..Source::new(problem, Origin::Table(read.runs.clone())) })
}
