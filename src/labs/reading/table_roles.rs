//! The roles of the columns of a table of results: those that the spec gives, and a guess at the others.

use super::sheet::{ColumnRoles, Role, Sheet};
use crate::Result;
use crate::formats::table::Table;
use crate::formats::table::guess::{Guess, Known, guess};
use crate::formats::table::results::{Columns, Doubt};
use crate::problem::MAX_VARIABLES;
use crate::spec::{Form, Node};
use serde_json::json;
use std::rc::Rc;

/// The indices of the roles.
pub const OUTPUTS: usize = 0;
pub const INPUTS: usize = 1;
const STANDARD_ERRORS: usize = 2;
const REPEATS: usize = 3;

/// Each role's field, label and help.
const ROLES: [(&str, &str, &str); 4] = [
    ("outputs", "output", "The columns of the results. A game has one for each player."),
    ("inputs", "input", "The columns of the inputs. Equal inputs are repeats."),
    ("standard_errors", "standard error", "A column of standard errors for each output, in the same order."),
    (
        "repeats",
        "repeat of the output",
        "Further columns of the one output, where repeats stand side by side.",
    ),
];

/// The columns of a table of results, by role.
pub struct Assignment {
    pub roles: Vec<Role>,
    pub assigned: Rc<ColumnRoles>,
    pub columns: Columns,
    pub doubts: Vec<Doubt>,
}

/// Declares the roles, and the preview in which the user can change them. `dependents` lists what a change clears.
pub fn read(
    form: &mut Form,
    sheet: &Sheet,
    output_count: usize,
    infers: bool,
    dependents: &[&str],
) -> Result<Assignment> {
    let mut roles = Vec::new();
    for (key, label, help) in ROLES {
        roles.push(Role::read(form, key, label, true, help)?);
    }
    let help = "The roles whose columns were guessed. A filled-in spec lists them, so that it gives the same notes and warnings.";
    let find_role = |node: &Node| {
        let key = node.text()?;
        ROLES
            .iter()
            .position(|role| role.0 == key)
            .ok_or_else(|| node.expected("the name of a role, such as \"inputs\""))
    };
    let once_guessed = form
        .field("guessed", "Guessed roles", help)
        .data("string[]", json!([]), |node| node.list(find_role))?;

    let constraints = form.peek("constraints").map_or(Ok(Vec::new()), |node| node.one_or_list(Node::text))?;
    // One file may be read for several labs, which expect different numbers of outputs.
    let key = format!("{} {output_count} {infers}", form.fingerprint());
    let found = sheet.file.made(&key, |_| {
        let table = sheet.table(&roles)?;
        let guess_without =
            |open: Vec<usize>| (guess_roles(&table, &roles, &open, output_count, infers, &constraints), open);
        let (guess, open) = guess_without(once_guessed.unwrap_or_default());
        // A role that has been edited since it was filled in is no longer a guess.
        let is_unchanged = |&role: &usize| {
            let names = of_role(&guess.columns, role).iter().map(|&column| &table.names[column]);
            roles[role].given.as_ref().is_none_or(|given| names.eq(given))
        };
        Ok(if open.iter().all(is_unchanged) { (guess, open) } else { guess_without(Vec::new()) })
    })?;
    let (guess, open) = &*found;
    for &role in open {
        roles[role].given = None;
    }
    let assigned = sheet.assign_roles(
        form,
        &roles,
        dependents,
        &|_, role, _| of_role(&guess.columns, role).into(),
        &key,
    )?;
    check(form, sheet, &guess.columns, &assigned)?;
    if infers {
        for (index, role) in roles.iter().enumerate() {
            form.fill_in(role.key, assigned.names(index).collect());
        }
        form.fill_in(
            "guessed",
            roles.iter().filter(|role| role.given.is_none()).map(|role| role.key).collect(),
        );
    }
    Ok(Assignment { roles, assigned, columns: guess.columns.clone(), doubts: guess.doubts.clone() })
}

fn of_role(columns: &Columns, role: usize) -> &[usize] {
    [&columns.outputs, &columns.inputs, &columns.standard_errors, &columns.repeats][role]
}

/// Guesses the roles that are not given, and those that are `open`.
fn guess_roles(
    table: &Table,
    roles: &[Role],
    open: &[usize],
    output_count: usize,
    infers: bool,
    constraints: &[&str],
) -> Guess {
    let given = |role: usize| {
        let names = roles[role].given.as_ref().filter(|_| !open.contains(&role))?;
        Some(names.iter().filter_map(|name| table.find(name).ok()).collect())
    };
    let outputs: Option<Vec<usize>> = given(OUTPUTS);
    // Without inference, outputs that are named are read as they stand.
    let is_plain = !infers && outputs.is_some();
    let known = Known {
        inputs: given(INPUTS),
        standard_errors: given(STANDARD_ERRORS).or(is_plain.then(Vec::new)),
        repeats: given(REPEATS),
        output_count: outputs.as_ref().map_or(output_count, Vec::len),
        takes_categories: infers,
        constrained: (0..table.names.len())
            .filter(|&column| constraints.iter().any(|formula| mentions(formula, &table.names[column])))
            .collect(),
        outputs,
    };
    guess(table, &known)
}

/// Whether a formula has this name in it, and not only as a part of a longer one.
fn mentions(formula: &str, name: &str) -> bool {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    formula.match_indices(name).any(|(start, _)| {
        !formula[..start].ends_with(is_in_name) && !formula[start + name.len()..].starts_with(is_in_name)
    })
}

fn check(form: &mut Form, sheet: &Sheet, columns: &Columns, assigned: &ColumnRoles) -> Result<()> {
    for (key, count) in [("outputs", columns.outputs.len()), ("inputs", columns.inputs.len())] {
        if count > MAX_VARIABLES {
            return Err(form
                .take(key)
                .too_large(format!("there are {count}, and the limit is {MAX_VARIABLES}")));
        } else if count == 0 {
            let hint = assigned.left_out.as_ref().map_or(String::new(), |words| format!(". {words}"));
            return Err(form
                .error(key, format!("name at least one column of numbers in {}{hint}", sheet.file.name())));
        }
    }
    let errors = columns.standard_errors.len();
    if errors > 0 && errors != columns.outputs.len() {
        let complaint =
            format!("expected one column for each output, but found {errors} for {}", columns.outputs.len());
        return Err(form.error("standard_errors", complaint));
    }
    if !columns.repeats.is_empty() && (columns.outputs.len() > 1 || errors > 0) {
        return Err(
            form.error("repeats", "repeats side by side need a single output, without standard errors")
        );
    }
    Ok(())
}
