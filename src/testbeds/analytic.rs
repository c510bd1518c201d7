//! The common part of the testbeds whose run is a formula plus normal noise: y = f(x) + σε, with ε ~ N(0, 1).

use super::{Budget, Testbed};
use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Goal, Problem, Simulator, Variable};
use crate::spec::Form;
use std::rc::Rc;

/// The definition of an analytic testbed.
pub(super) struct Formula {
    /// A sentence that describes the testbed on the page.
    pub about: &'static str,
    /// The lower and upper bound of each input.
    pub ranges: &'static [(f64, f64)],
    /// One function to minimise, or a cost for each player, who then has one input.
    pub outputs: &'static [fn(&[f64]) -> f64],
    /// The minimiser or the equilibrium. It is empty if there is no single one.
    pub solution: &'static [f64],
    /// The default standard deviation of the noise, and the upper end of its slider.
    pub noise_sd: (f64, f64),
    pub budget: Budget,
}

impl Formula {
    /// Reads the noise option, and builds a testbed in which every output is minimised.
    pub fn read(self, form: &mut Form) -> Result<Rc<dyn Testbed>> {
        let noise_sd = noise_sd(form, self.noise_sd)?;
        let problem = Problem::new(Variable::numbered(self.ranges))?.with_noise(noise_sd > 0.0);
        let problem = if self.outputs.len() > 1 { problem.with_costs(self.outputs.len()) } else { problem };
        Ok(Rc::new(Analytic { formula: self, problem, noise_sd }))
    }

    /// Builds a zero-sum game: the one formula is player 1's payoff, and its negative is player 2's.
    pub fn read_zero_sum(self, form: &mut Form) -> Result<Rc<dyn Testbed>> {
        let noise_sd = noise_sd(form, self.noise_sd)?;
        let problem =
            Problem::new(Variable::numbered(self.ranges))?.with_noise(noise_sd > 0.0).with_goal(Goal::Max);
        Ok(Rc::new(Analytic {
            formula: self,
            problem: problem.with_outputs(["payoff 1", "payoff 2"]),
            noise_sd,
        }))
    }
}

/// Declares the option `noise_sd`, given its default and the upper end of its slider, and returns its value.
pub fn noise_sd(form: &mut Form, (default, slider_end): (f64, f64)) -> Result<f64> {
    let help = "The standard deviation of the normal noise that is added to each run.";
    form.field("noise_sd", "Simulator noise", help).slider(0.0, slider_end).number(0.0..=1e12, default)
}

struct Analytic {
    formula: Formula,
    problem: Problem,
    noise_sd: f64,
}

impl Simulator for Analytic {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let mut outputs = Vec::with_capacity(self.problem.outputs.len());
        for formula in self.formula.outputs {
            outputs.push(formula(x) + self.noise_sd * stream.normal());
        }
        let is_zero_sum = outputs.len() < self.problem.outputs.len();
        if is_zero_sum {
            outputs.push(-outputs[0]);
        }
        outputs
    }
}

impl Testbed for Analytic {
    fn expected(&self, points: &Points, output: usize) -> Option<Vec<f64>> {
        let formulas = self.formula.outputs;
        let value = |x: &[f64]| match formulas.get(output) {
            Some(formula) => formula(x),
            // This is player 2 of a zero-sum game.
            None => -formulas[0](x),
        };
        Some(points.rows().map(value).collect())
    }

    fn solution(&self) -> Option<Vec<f64>> {
        Some(self.formula.solution.to_vec()).filter(|solution| !solution.is_empty())
    }

    fn allowance(&self) -> Budget {
        self.formula.budget
    }

    fn repeats(&self) -> usize {
        let (default_noise_sd, _) = self.formula.noise_sd;
        if default_noise_sd > 0.0 && self.problem.noisy { 20 } else { 1 }
    }

    fn about(&self) -> &'static str {
        self.formula.about
    }
}
