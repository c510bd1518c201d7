//! A testbed made of formulas and normal noise.

use super::{Allowance, Testbed};
use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Goal, Problem, Simulator, Variable};
use crate::spec::Form;
use std::rc::Rc;

/// The fixed facts about such a testbed.
pub(super) struct Formula {
    pub about: &'static str,
    pub ranges: &'static [(f64, f64)],
    /// One function to minimise, or a cost for each player, who then has one input.
    pub outputs: &'static [fn(&[f64]) -> f64],
    /// The minimum or the equilibrium; empty if there is no single one.
    pub solution: &'static [f64],
    /// The default noise, and the end of its slider.
    pub noise_sd: (f64, f64),
    pub allowance: Allowance,
}

impl Formula {
    pub fn read(self, form: &mut Form) -> Result<Rc<dyn Testbed>> {
        let noise_sd = noise_sd(form, self.noise_sd)?;
        let problem = Problem::new(Variable::numbered(self.ranges))?.with_noise(noise_sd > 0.0);
        let problem = if self.outputs.len() > 1 { problem.with_costs(self.outputs.len()) } else { problem };
        Ok(Rc::new(Analytic { formula: self, problem, noise_sd }))
    }

    /// A game in which player 1 maximises the one formula, and player 2 pays it.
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

/// Declares the option that every testbed with added noise has.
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
        let outputs: Vec<f64> =
            self.formula.outputs.iter().map(|output| output(x) + self.noise_sd * stream.normal()).collect();
        if outputs.len() < self.problem.outputs.len() { vec![outputs[0], -outputs[0]] } else { outputs }
    }
}

impl Testbed for Analytic {
    fn expected(&self, points: &Points, output: usize) -> Option<Vec<f64>> {
        let formulas = self.formula.outputs;
        Some(
            points
                .rows()
                .map(|x| formulas.get(output).map_or_else(|| -formulas[0](x), |formula| formula(x)))
                .collect(),
        )
    }

    fn solution(&self) -> Option<Vec<f64>> {
        Some(self.formula.solution.to_vec()).filter(|solution| !solution.is_empty())
    }

    fn allowance(&self) -> Allowance {
        self.formula.allowance
    }

    fn repeats(&self) -> usize {
        if self.formula.noise_sd.0 > 0.0 && self.problem.noisy { 20 } else { 1 }
    }

    fn about(&self) -> &'static str {
        self.formula.about
    }
}
