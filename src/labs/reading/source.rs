//! Where a lab's results come from: a testbed, or the user's own formula, results or simulator.

use crate::Result;
use crate::formats::text::quoted;
use crate::labs::Warning;
use crate::math::Points;
use crate::problem::{Evaluation, Problem};
use crate::spec::Form;
use crate::testbeds::{Budget, Testbed};
use std::rc::Rc;

/// A problem, with the origin of its results.
#[derive(Clone)]
pub struct Source {
    pub problem: Problem,
    pub origin: Origin,
    /// Whether it is one of the lab's own testbeds, and not the user's problem.
    pub is_bundled: bool,
    /// What anyone who uses its results must be told.
    pub notes: Vec<String>,
    /// The reasons to doubt how it was read. Every lab passes them on.
    pub warnings: Vec<Warning>,
    /// Whether it is minimised only because the user has not said which way is better.
    pub is_goal_assumed: bool,
    /// The indices of the outputs that a constraint names.
    pub constrained_outputs: Vec<usize>,
}

#[derive(Clone)]
pub enum Origin {
    Testbed(Rc<dyn Testbed>),
    /// Results that the user already has. Further ones must be told.
    Points(Rc<Vec<Evaluation>>),
    /// The same, from a file.
    Table(Rc<Vec<Evaluation>>),
    /// Every result must be told.
    External,
}

impl Source {
    pub(super) fn new(problem: Problem, origin: Origin) -> Self {
        Self {
            problem,
            origin,
            is_bundled: false,
            notes: Vec::new(),
            warnings: Vec::new(),
            is_goal_assumed: false,
            constrained_outputs: Vec::new(),
        }
    }

    pub(super) fn of_testbed(testbed: Rc<dyn Testbed>) -> Self {
        let notes = testbed.caveat().map(String::from).into_iter().collect();
        Self { notes, ..Self::new(testbed.problem().clone(), Origin::Testbed(testbed)) }
    }

    /// Declares `output`, if there is more than one to choose from.
    pub fn read_output(&self, form: &mut Form) -> Result<usize> {
        match self.problem.outputs.len() {
            1 => Ok(0),
            count => form
                .field("output", "Output", "Which of the problem's outputs to use.")
                .default_rule("the first that no constraint names")
                .integer(
                    0..=count - 1,
                    (0..count).find(|output| !self.constrained_outputs.contains(output)).unwrap_or(0),
                ),
        }
    }

    /// [`Self::warnings`], and those that matter to a search for the best value of one output of a table.
    pub fn search_warnings(&self, objective: usize) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        let name = quoted(&self.problem.outputs[objective]);
        if self.is_goal_assumed {
            let message = format!(
                "Nothing says whether more or less of {name} is better, so it is minimised. Set problem.goal to \"max\" or \"min\"."
            );
            warnings.insert(0, Warning::new("goal-not-stated", message));
        }
        for (output, unused) in self.problem.outputs.iter().enumerate() {
            if matches!(self.origin, Origin::Table(_))
                && output != objective
                && !self.constrained_outputs.contains(&output)
            {
                let message = format!(
                    "The output {} is not used, since only {name} is optimised. Limit it in problem.constraints, choose it with output, or take it out of problem.outputs.",
                    quoted(unused)
                );
                warnings.push(Warning::new("output-not-used", message));
            }
        }
        warnings
    }

    /// [`Self::warnings`], and one for a game whose outputs were taken for costs though they may well be payoffs.
    pub fn game_warnings(&self) -> Vec<Warning> {
        let assumption = self.assumed_costs().filter(|_| self.may_be_payoffs());
        assumption
            .map(|message| Warning::new("goal-not-stated", message))
            .into_iter()
            .chain(self.warnings.clone())
            .collect()
    }

    /// The same assumption as a note, where nothing speaks against it.
    pub fn game_note(&self) -> Option<String> {
        self.assumed_costs().filter(|_| !self.may_be_payoffs())
    }

    fn assumed_costs(&self) -> Option<String> {
        let message = "Nothing says whether the players want more or less of their outputs, so those were taken for costs. Set problem.goal to \"max\" or \"min\".";
        self.is_goal_assumed.then(|| message.into())
    }

    /// A table's outputs may be, unless their names say costs. Any other's are if a name says so.
    fn may_be_payoffs(&self) -> bool {
        let says = |list: &str, name: &str| {
            let name = name.to_lowercase();
            list.split(' ').any(|word| name.contains(word))
        };
        let mut names = self.problem.outputs.iter();
        match self.origin {
            Origin::Table(_) => !names.all(|name| says("cost loss", name)),
            _ => names.any(|name| says("pay profit util reward revenue gain score welfare", name)),
        }
    }

    pub fn testbed(&self) -> Option<&dyn Testbed> {
        match &self.origin {
            Origin::Testbed(testbed) => Some(testbed.as_ref()),
            _ => None,
        }
    }

    /// The results that came with the problem.
    pub fn data(&self) -> &[Evaluation] {
        match &self.origin {
            Origin::Points(data) | Origin::Table(data) => data,
            _ => &[],
        }
    }

    pub fn outside_outputs(&self) -> Option<usize> {
        self.testbed().is_none().then_some(self.problem.outputs.len())
    }

    pub fn caveat(&self) -> Option<String> {
        self.testbed()?.caveat().map(String::from)
    }

    pub fn allowance(&self) -> Budget {
        self.testbed().map_or(Budget::usual(self.problem.dimension()), Testbed::allowance)
    }

    /// The true expectation of an output, where it is known.
    pub fn truth(&self, points: &Points, output: usize) -> Option<Vec<f64>> {
        self.testbed()?.expected(points, output)
    }

    pub fn truth_at(&self, x: &[f64], output: usize) -> Option<f64> {
        Some(self.truth(&Points::single(x), output)?[0])
    }
}
