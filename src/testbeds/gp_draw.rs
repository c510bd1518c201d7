//! The testbed `gp-draw`: a sample path f ~ GP(0, k) on the unit box, observed with normal noise.
//!
//! The kernel k and its hyperparameters are options, so a fit can be compared with the truth. The seed picks
//! the path, which [`PriorPath`] builds from random Fourier features. It comes from none of the papers.

use super::analytic::noise_sd;
use super::{Kind, Testbed};
use crate::Result;
use crate::gp::{Covariance, Family, Kernel, PriorPath};
use crate::math::search::{self, Thoroughness};
use crate::math::{Points, Stream, design};
use crate::problem::{Problem, Simulator, Variable};
use crate::spec::Form;
use std::cell::OnceCell;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "gp-draw", label: "A draw from a GP", is_game: false, read };

struct Draw {
    problem: Problem,
    path: PriorPath,
    noise_sd: f64,
    /// It is searched for when it is first needed.
    minimiser: OnceCell<Vec<f64>>,
}

fn read(form: &mut Form, seed: u32) -> Result<Rc<dyn Testbed>> {
    let dimension = (form.field("inputs", "Inputs", "How many inputs the function has, each from 0 to 1."))
        .clears(&["told", "at", "view", "model.length_scales"])
        .integer(1..=6, 1)?;
    let family =
        (form.field("kernel", "True kernel", "The kernel of the process that the function is drawn from."))
            .choice(&Family::NAMES, "matern52")?;
    let length_scale = (form.field(
        "length_scale",
        "True length-scale",
        "The length-scale of the true kernel, in every input.",
    ))
    .log_slider(0.03, 1.0)
    .number(0.01..=100.0, 0.15)?;
    let variance = (form.field(
        "signal_variance",
        "True signal variance",
        "The variance of the process that the function is drawn from.",
    ))
    .log_slider(0.01, 100.0)
    .number(1e-12..=1e12, 1.0)?;
    let noise_sd = noise_sd(form, (0.2, 2.0))?;
    let covariance =
        Covariance::new(Kernel { family, product: false }, &vec![length_scale; dimension], variance);
    Ok(Rc::new(Draw {
        problem: Problem::new(Variable::numbered(&vec![(0.0, 1.0); dimension]))?.with_noise(noise_sd > 0.0),
        path: PriorPath::new(&covariance, &mut Stream::new(seed, "gp-draw")),
        minimiser: OnceCell::new(),
        noise_sd,
    }))
}

impl Simulator for Draw {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        vec![self.path.at(&Points::single(x))[0] + self.noise_sd * stream.normal()]
    }
}

impl Testbed for Draw {
    fn expected(&self, points: &Points, _: usize) -> Option<Vec<f64>> {
        Some(self.path.at(points))
    }

    /// The minimiser has no closed form, so it comes from a search with thousands of noise-free evaluations.
    fn solution(&self) -> Option<Vec<f64>> {
        let dimension = self.problem.dimension();
        let search = || {
            let starts =
                design::quasi_random(2000 * dimension, dimension, &mut Stream::new(0, "gp-draw optimum"));
            let effort = Thoroughness { samples: 1000, refinements: 8 * dimension };
            let (minimiser, _) = search::minimize(&|points| self.path.at(points), &starts, effort);
            minimiser
        };
        Some(self.minimiser.get_or_init(search).clone())
    }

    fn about(&self) -> &'static str {
        "The function is a random draw from a Gaussian process, so the true hyperparameters are known."
    }
}
