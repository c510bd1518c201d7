//! The problem `formula`: the user's formulas, as a simulator.

use super::context::Context;
use super::source::Source;
use super::variables::{read_game_goal, read_goal, read_variables_or, show_variables};
use crate::formats::formula::{Formula, ParseError, Scope};
use crate::formats::text::quoted;
use crate::math::{Points, Stream};
use crate::problem::{Domain, MAX_VARIABLES, Problem, SearchSpace, Simulator, Variable};
use crate::spec::{ANY, Control, Form, Node};
use crate::testbeds::{Testbed, noise_sd};
use crate::{Code, Error, Result};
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
#[inline(never)]
pub fn read(form: &mut Form, context: &Context) -> Result<Source> {
    let (names, example) = match context.is_game {
        true => (&["x", "y"][..], json!(["x * (x + y - 9)", "y * (x + y - 12)"])),
        false => (&["x"][..], json!(["sin(x) + (x - 4)^2 / 10"])),
    };
    let given = form.peek("outputs").map_or(example.clone(), |node| node.value.clone());
    let help = "One formula, or one for each player. It may be named, as in cost = 3 * x. A draw such as normal() adds noise.";
    form.field("outputs", "Formula", help)
        .primary()
        .clears(&["output"])
        .editor(Control::Texts, given.clone());
    let example_variables: Vec<Domain> =
        names.iter().map(|&name| Variable::new(name, 0.0, 10.0).into()).collect();
    show_variables(form, context, &example_variables, given.as_array().map_or(1, Vec::len), true);
    let noise_sd = noise_sd(form, (0.0, 2.0))?;
    let is_game =
        context.is_game || context.plays_directly && given.as_array().is_some_and(|list| list.len() > 1);
    let (goal, is_goal_assumed) = if is_game { read_game_goal(form)? } else { (read_goal(form)?, false) };
    let variables = read_variables_or(form, example_variables)?;
    let names: Vec<&str> = variables.iter().map(|domain| domain.variable.name.as_str()).collect();
    form.field("outputs", "Formulas", help).default_rule("an example").data(
        "string | string[]",
        example,
        |_| Ok(()),
    )?;
    form.check_fields()?;
    let (formulas, outputs) =
        parse_all(&Node::new(&given, "problem.outputs"), &Scope { names: &names, domains: &variables })?;
    let problem = Problem::over(SearchSpace::new(variables)?)
        .with_goal(goal)
        .with_noise(noise_sd > 0.0 || formulas.iter().any(Formula::is_random));
    let is_doubtful = formulas.iter().any(|formula| formula.has_doubtful_remainder);
    let mut source =
        Source::of_testbed(Rc::new(Formulas { problem: problem.with_outputs(outputs), formulas, noise_sd }));
    source.is_goal_assumed = is_goal_assumed && form.peek("outputs").is_some();
    if is_doubtful {
        let note =
            "A % before a sign takes a remainder, so 5% + x is 5 mod x. For a percentage, write (5%) + x.";
        source.notes.push(note.into());
    }
    Ok(source)
}

/// The formulas, and the name of each one's output.
fn parse_all(list: &Node, scope: &Scope) -> Result<(Vec<Formula>, Vec<String>)> {
    let entries = Entry::all(list, "formula")?;
    if entries.is_empty() {
        return Err(list.expected("at least one formula"));
    } else if entries.len() > MAX_VARIABLES {
        return Err(list.too_large(format!("the limit is {MAX_VARIABLES} formulas")));
    }
    let mut formulas = Vec::new();
    let mut names = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let formula = Formula::parse_in(entry.text, scope).map_err(|error| entry.explain(&error))?;
        let usual_name = if entries.len() == 1 { "f".into() } else { format!("f{}", index + 1) };
        let name = formula.name.clone().unwrap_or(usual_name);
        if names.contains(&name) {
            return Err(entry.error(&format!("the name {} is that of an earlier formula", quoted(&name))));
        }
        names.push(name);
        formulas.push(formula);
    }
    Ok((formulas, names))
}

/// One formula or constraint of a spec.
pub(super) struct Entry<'a> {
    pub text: &'a str,
    node: Node<'a>,
    /// What an error calls it, such as "the formula" or "constraint 2".
    title: String,
}

impl<'a> Entry<'a> {
    /// The entries of a list of texts, or a lone text. `noun` says what they are.
    pub fn all(list: &Node<'a>, noun: &str) -> Result<Vec<Self>> {
        let nodes = list.one_or_list(|node| Ok(node.clone()))?;
        let mut entries = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let title =
                if nodes.len() == 1 { format!("the {noun}") } else { format!("{noun} {}", index + 1) };
            entries.push(Self { text: node.text()?, node: node.clone(), title });
        }
        Ok(entries)
    }

    /// An error that speaks of it as the user would, and still names its field for a program.
    pub fn error(&self, complaint: &str) -> Error {
        Error { message: format!("in {}, {complaint}", self.title), ..self.node.error(complaint) }
    }

    /// Turns a parse error into an error about the spec, with an excerpt that marks the character at fault.
    pub fn explain(&self, ParseError { character, complaint, is_past_limit }: &ParseError) -> Error {
        let letters = || self.text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
        let first = (character - 1).saturating_sub(EXCERPT_LENGTH);
        let before: String = letters().take(character - 1).skip(first).collect();
        let after: String = letters().skip(character - 1).take(EXCERPT_LENGTH).collect();
        let complaint = format!(
            "at character {character}, \"{}{before}▸{after}\", {complaint}",
            if first > 0 { "…" } else { "" }
        );
        Error {
            character: Some(*character),
            code: if *is_past_limit { Code::TooLarge } else { Code::BadSpec },
            ..self.error(&complaint)
        }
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
