//! The problem `formula`: the user's formulas, as a simulator.

use super::context::Context;
use super::variables::{read_goal, read_variables_or, show_variables};
use crate::formats::formula::{Formula, ParseError};
use crate::math::{Points, Stream};
use crate::problem::{Domain, MAX_VARIABLES, Problem, SearchSpace, Simulator, Variable};
use crate::spec::{ANY, Control, Form, Node};
use crate::testbeds::{Testbed, noise_sd};
use crate::{Error, Result};
use serde_json::json;
use std::rc::Rc;

/// How many characters an error shows on either side of the one at fault.
const EXCERPT_LENGTH: usize = 20;

struct Formulas {
    problem: Problem,
    formulas: Vec<Formula>,
    noise_sd: f64,
}

/// Reads the problem. Until the user writes a formula, the example is a curve, or a Cournot duopoly for a game.
pub fn read(form: &mut Form, context: &Context) -> Result<Rc<dyn Testbed>> {
    let (names, example) = match context.is_game {
        true => (&["x", "y"][..], json!(["x * (x + y - 9)", "y * (x + y - 12)"])),
        false => (&["x"][..], json!(["sin(x) + (x - 4)^2 / 10"])),
    };
    let given = form.peek("outputs").map_or(example.clone(), |node| node.value.clone());
    let help = "One formula, or one for each player. A draw such as normal() adds noise.";
    form.field("outputs", "Formula", help)
        .primary()
        .clears(&["output"])
        .editor(Control::Texts, given.clone());
    let example_variables: Vec<Domain> =
        names.iter().map(|&name| Variable::new(name, 0.0, 10.0).into()).collect();
    show_variables(form, context, &example_variables, given.as_array().map_or(1, Vec::len), true);
    let noise_sd = noise_sd(form, (0.0, 2.0))?;
    let goal = read_goal(form)?;
    let variables = read_variables_or(form, example_variables)?;
    let names: Vec<&str> = variables.iter().map(|domain| domain.variable.name.as_str()).collect();
    let parse = |node: &Node| match node.value.as_array().map_or(1, Vec::len) {
        0 => Err(node.expected("at least one formula")),
        1..=MAX_VARIABLES => node
            .one_or_list(|node| Formula::parse(node.text()?, &names).map_err(|error| explain(node, &error))),
        _ => Err(node.too_large(format!("the limit is {MAX_VARIABLES} formulas"))),
    };
    form.field("outputs", "Formulas", help).default_rule("an example").data(
        "string | string[]",
        example,
        |_| Ok(()),
    )?;
    form.check_fields()?;
    let formulas = parse(&Node::new(&given, "problem.outputs"))?;
    let problem = Problem::over(SearchSpace::new(variables)?)
        .with_goal(goal)
        .with_noise(noise_sd > 0.0 || formulas.iter().any(Formula::is_random));
    let outputs = (1..=formulas.len())
        .map(|number| if formulas.len() == 1 { "f".into() } else { format!("f{number}") });
    Ok(Rc::new(Formulas { problem: problem.with_outputs(outputs), formulas, noise_sd }))
}

/// Turns a parse error into an error about the spec, with an excerpt that marks the character at fault.
pub(super) fn explain(node: &Node, ParseError { character, complaint, is_past_limit }: &ParseError) -> Error {
    let letters = || {
        node.value.as_str().unwrap_or("").chars().map(|letter| if letter.is_control() { ' ' } else { letter })
    };
    let first = (character - 1).saturating_sub(EXCERPT_LENGTH);
    let before: String = letters().take(character - 1).skip(first).collect();
    let after: String = letters().skip(character - 1).take(EXCERPT_LENGTH).collect();
    let complaint = format!(
        "at character {character}, \"{}{before}▸{after}\", {complaint}",
        if first > 0 { "…" } else { "" }
    );
    Error {
        character: Some(*character),
        ..if *is_past_limit { node.too_large(complaint) } else { node.error(complaint) }
    }
}

/// A value too large to model counts as a failed run.
fn bounded(value: f64) -> Option<f64> {
    ANY.contains(&value).then_some(value)
}

impl Simulator for Formulas {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let value = |formula: &Formula| {
            bounded(formula.evaluate(x, stream) + self.noise_sd * stream.normal()).unwrap_or(f64::NAN)
        };
        self.formulas.iter().map(value).collect()
    }
}

impl Testbed for Formulas {
    fn expected(&self, points: &Points, output: usize) -> Option<Vec<f64>> {
        let formula = &self.formulas[output];
        if formula.is_random() {
            return None;
        }
        // The formula draws nothing from this stream.
        let stream = &mut Stream::new(0, "");
        points.rows().map(|x| bounded(formula.evaluate(x, stream))).collect()
    }

    fn about(&self) -> &'static str {
        ""
    }
}
