//! Reads `problem`: a testbed, or the user's own formula, results or simulator.

use super::{formula, own, results};
use crate::Result;
use crate::math::Points;
use crate::problem::{Evaluation, Problem};
use crate::spec::{Choice, Form};
use crate::testbeds::{self, Allowance, Testbed};
use std::rc::Rc;

/// Where a lab's results come from.
#[derive(Clone)]
pub struct Source {
    pub problem: Problem,
    pub origin: Origin,
    /// What anyone who uses its results must be told.
    pub notes: Vec<String>,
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

/// One kind of problem.
#[derive(Clone, Copy)]
pub enum Reader {
    Testbed(testbeds::Kind),
    Formula,
    Table,
    Points,
    External,
}

/// Settings that describe one problem's inputs or outputs, and so cannot outlive it.
pub const TIED: &[&str] = &[
    "problem",
    "told",
    "at",
    "output",
    "view",
    "sites",
    "initial",
    "budget",
    "grid",
    "nature",
    "design",
    "levels",
    "strategies",
    "start",
    "iterations",
    "samples",
    "method",
    "exhaustive",
    "model.length_scales",
    "model.signal_variance",
    "model.noise_variance",
    "model.priors",
];

impl Reader {
    pub fn all() -> Vec<Choice<Self>> {
        let own = [
            ("formula", "Your own formula", Self::Formula),
            ("table", "Your own table", Self::Table),
            ("points", "Your own points", Self::Points),
            ("external", "An outside simulator", Self::External),
        ];
        testbeds::ALL.iter().map(|kind| (kind.name, kind.label, Self::Testbed(*kind))).chain(own).collect()
    }

    /// Whether a result can be had at any input, and not only where the user has one.
    pub fn can_run_anywhere(self) -> bool {
        !matches!(self, Self::Points | Self::Table)
    }

    /// Declares its options. `dimension` is the number of inputs if nothing else gives it, and
    /// `is_game` the sort of example that it starts with.
    pub fn read(self, form: &mut Form, seed: u32, dimension: usize, is_game: bool) -> Result<Source> {
        match self {
            Self::Testbed(kind) => (kind.read)(form, seed).map(Source::of_testbed),
            Self::Points => own::read_points(form, dimension),
            Self::Formula => formula::read(form, is_game).map(Source::of_testbed),
            Self::Table => results::read(form, is_game),
            Self::External => own::read_external(form, is_game),
        }
    }
}

impl Source {
    /// The lab's menu lists the testbeds of the same sort as `default`, and the user's own
    /// kinds, but `points` only if it is `offered`. A spec may name any.
    pub fn read(form: &mut Form, seed: u32, default: &'static str, offered: &[&str]) -> Result<Self> {
        let wants_games = testbeds::ALL.iter().any(|kind| kind.name == default && kind.is_game);
        let kinds = Reader::all();
        let is_offered = |(name, _, reader): &Choice<Reader>| match reader {
            Reader::Testbed(kind) => kind.is_game == wants_games,
            Reader::Points => offered.contains(name),
            _ => true,
        };
        let unoffered = kinds.iter().filter(|kind| !is_offered(kind)).map(|kind| kind.0).collect();
        // Without points or variables, the rows that are asked about are the only sign of the dimension.
        let first_row = form.peek("at").and_then(|at| at.value.get(0)?.as_array()).map(Vec::len);
        form.section("Problem");
        form.kinded("problem", |form| {
            let field = form.field("kind", "Problem", "The simulator to learn about.").primary().clears(TIED);
            field.unoffered(unoffered).choice(&kinds, default)?.read(
                form,
                seed,
                first_row.unwrap_or(1),
                wants_games,
            )
        })
    }

    fn of_testbed(testbed: Rc<dyn Testbed>) -> Self {
        Self {
            problem: testbed.problem().clone(),
            notes: testbed.caveat().map(String::from).into_iter().collect(),
            origin: Origin::Testbed(testbed),
        }
    }

    /// Declares `output`, if there is more than one to choose from.
    pub fn read_output(&self, form: &mut Form) -> Result<usize> {
        match self.problem.outputs.len() {
            1 => Ok(0),
            count => form
                .field("output", "Output", "Which of the problem's outputs to use.")
                .integer(0..=count - 1, 0),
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

    pub fn allowance(&self) -> Allowance {
        self.testbed().map_or(Allowance::usual(self.problem.dimension()), Testbed::allowance)
    }

    /// The true expectation of an output, where it is known.
    pub fn truth(&self, points: &Points, output: usize) -> Option<Vec<f64>> {
        self.testbed()?.expected(points, output)
    }

    pub fn truth_at(&self, x: &[f64], output: usize) -> Option<f64> {
        Some(self.truth(&Points::single(x), output)?[0])
    }
}
