//! Reads `problem.constraints`: formulas that the inputs, or a run's outputs, must meet.

use super::context::{Context, Support};
use super::formula::Entry;
use crate::Result;
use crate::formats::formula::{Comparison, Scope};
use crate::problem::Problem;
use crate::spec::{Control, Form, Node};
use serde_json::{Value, json};

/// The most constraints. Each one on outputs has a model of its own.
const MAX_CONSTRAINTS: usize = 64;

/// The field `constraints`. It is declared among the problem's fields, and applied once the problem is whole.
pub struct Constraints<'a> {
    given: Option<Node<'a>>,
    support: Support,
}

impl<'a> Constraints<'a> {
    #[inline(never)]
    pub fn declare(form: &mut Form<'a>, context: &Context) -> Result<Self> {
        let help = "Formulas that must hold, such as a + b + c == 1 or a * b <= 4. One may name an output, as in cost <= 50.";
        let given = form.peek("constraints");
        if context.constraints != Support::None {
            let shown = given.as_ref().map_or(json!([]), |node| node.value.clone());
            form.field("constraints", "Constraints", help).editor(Control::Texts, shown);
        }
        form.field("constraints", "Constraints", help)
            .data("string[]", json!([]), |node| node.one_or_list(Node::text).map(drop))?;
        Ok(Self { given, support: context.constraints })
    }

    /// A list of constraints on the inputs that was inferred, and not given.
    pub fn on_inputs(list: &'a Value) -> Self {
        Self { given: Some(Node::new(list, "problem.constraints")), support: Support::Inputs }
    }

    /// The problem under these constraints, and the indices of the outputs that they name.
    pub fn apply(&self, problem: Problem) -> Result<(Problem, Vec<usize>)> {
        let Some(given) = &self.given else { return Ok((problem, Vec::new())) };
        let inputs = problem.variables().iter().map(|variable| &variable.name);
        let names: Vec<&str> = inputs.chain(&problem.outputs).map(String::as_str).collect();
        let mut on_inputs = Vec::new();
        let mut on_outputs = Vec::new();
        let mut constrained_outputs = Vec::new();
        let scope = Scope { names: &names, domains: problem.space().domains() };
        for entry in Entry::all(given, "constraint")? {
            let text = entry.text;
            // A page's editor leaves a blank line for the next one.
            if text.trim().is_empty() {
                continue;
            }
            for comparison in Comparison::parse_all(text, &scope).map_err(|error| entry.explain(&error))? {
                let outputs: Vec<usize> = comparison
                    .variables()
                    .filter_map(|index| index.checked_sub(problem.dimension()))
                    .collect();
                self.check(&entry, &comparison, !outputs.is_empty())?;
                let list = if outputs.is_empty() { &mut on_inputs } else { &mut on_outputs };
                list.push(comparison.into_constraint(text.trim()));
                constrained_outputs.extend(outputs);
            }
            if on_inputs.len() + on_outputs.len() > MAX_CONSTRAINTS {
                return Err(given.too_large(format!("the limit is {MAX_CONSTRAINTS} comparisons")));
            }
        }
        Ok((
            problem.with_input_constraints(on_inputs)?.with_output_constraints(on_outputs)?,
            constrained_outputs,
        ))
    }

    fn check(&self, entry: &Entry, comparison: &Comparison, names_an_output: bool) -> Result<()> {
        match self.support {
            Support::None => {
                Err(entry
                    .error("this lab cannot respect constraints. The labs `gp`, `optimize` and `nash` can"))
            }
            Support::Inputs if names_an_output => {
                Err(entry.error("an output is named, and only the lab `optimize` learns such constraints"))
            }
            _ if comparison.is_random() => Err(entry.error("random numbers cannot be drawn")),
            _ => Ok(()),
        }
    }
}
