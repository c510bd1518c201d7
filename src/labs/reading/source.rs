//! Where a lab's results come from: a testbed, or the user's own formula, results or simulator.

use crate::Result;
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
    /// What anyone who uses its results must be told.
    pub notes: Vec<String>,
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
        Self { problem, origin, notes: Vec::new(), constrained_outputs: Vec::new() }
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
