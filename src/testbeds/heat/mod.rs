//! The testbed `heat`: the data-completion game of Picheny et al. (2019), §4.3.
//!
//! The temperature u on an annulus obeys Laplace's equation (eq. 20). Both u and its flux are measured on the
//! outer boundary, the flux with uniform noise, and neither is known on the inner one. Player 1 chooses the
//! inner flux and player 2 the inner temperature, each as a periodic cubic spline. Each pays for its
//! solution's misfit to the measurements, and for its disagreement with the other's (eqs. 22 and 23).
//!
//! `completion.rs` has the costs, and `mesh.rs` the finite elements.

mod completion;
mod mesh;

use super::scene::Recovered;
use super::{Budget, Kind, Scene, Testbed};
use crate::math::{Points, Stream, dot, linspace};
use crate::problem::{Design, Problem, Simulator, Variable};
use crate::spec::Form;
use crate::{Code, Error, Result};
use completion::{Completion, Residuals, cost_product, exact, exact_flux};
use mesh::{Edge, INNER, Mesh, OUTER};
use nalgebra::{DMatrix, DVector};
use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "heat", label: "Heat in a ring (2 players)", is_game: true, read };

/// The mesh has 1,080 nodes, with 60 on each boundary.
const AROUND: usize = 60;
const RINGS: usize = 18;

struct Heat {
    problem: Problem,
    /// The number of spline coefficients that each player chooses.
    count: usize,
    /// The half-width of the uniform noise on the measured flux.
    noise: f64,
    game: Completion,
    /// Each player's expected cost, as a quadratic form in the variables followed by a 1.
    forms: OnceCell<[DMatrix<f64>; 2]>,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let count =
        (form.field("coefficients", "Coefficients", "How many spline coefficients each player chooses."))
            .clears(&["told", "at", "view", "initial", "budget", "model.length_scales"])
            .integer(3..=12, 8)?;
    let noise = (form.field(
        "noise",
        "Flux noise",
        "The measured flux has uniform noise of up to this size at each node.",
    ))
    .slider(0.0, 1.0)
    .number(0.0..=100.0, 0.25)?;
    let variable = |index: usize| {
        let name = format!("{} {}", ["flux", "temperature"][index / count], index % count + 1);
        Variable { player: Some(index / count), ..Variable::new(name, -3.0, 3.0) }
    };
    let problem = Problem::new((0..2 * count).map(variable).collect())?.with_noise(noise > 0.0).with_costs(2);
    let game = Completion::new(Mesh::new(AROUND, RINGS))
        .ok_or_else(|| Error::new(Code::Internal, "The heat mesh is singular."))?;
    Ok(Rc::new(Heat { problem, count, noise, game, forms: OnceCell::new() }))
}

/// The periodic cubic B-spline with these coefficients, at the nodes of an edge.
fn spline(coefficients: &[f64]) -> Vec<f64> {
    let count = coefficients.len();
    let at = |node: usize| {
        let position = (node * count) as f64 / AROUND as f64;
        let t = position.fract();
        let s = 1.0 - t;
        let weights = [s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t];
        (0..4).map(|k| weights[k] / 6.0 * coefficients[(position as usize + count + k - 1) % count]).sum()
    };
    (0..AROUND).map(at).collect()
}

impl Heat {
    fn residuals(&self, x: &[f64], error: &[f64]) -> Residuals {
        self.game.residuals(&spline(&x[..self.count]), &spline(&x[self.count..]), error)
    }

    /// The change in the residuals when input `index` goes from 0 to 1. The inputs are the variables,
    /// followed by the noise at each node, and `at_zero` holds the residuals when all are 0.
    fn unit_effect(&self, index: usize, at_zero: &Residuals) -> Residuals {
        let size = 2 * self.count;
        let mut inputs = vec![0.0; size + AROUND];
        inputs[index] = 1.0;
        let mut effect = self.residuals(&inputs[..size], &inputs[size..]);
        for (value, offset) in effect.iter_mut().flatten().zip(at_zero.iter().flatten()) {
            *value -= offset;
        }
        effect
    }

    /// The residuals are affine in the variables and the noise, so one solve for each input gives the
    /// quadratic form of each player's expected cost.
    fn forms(&self) -> &[DMatrix<f64>; 2] {
        self.forms.get_or_init(|| {
            let size = 2 * self.count;
            let at_zero = self.residuals(&vec![0.0; size], &[0.0; AROUND]);
            let mut effects: Vec<Residuals> =
                (0..size + AROUND).map(|index| self.unit_effect(index, &at_zero)).collect();
            let noise_effects = effects.split_off(size);
            effects.push(at_zero);
            [0, 1].map(|player| {
                let mut form = DMatrix::from_fn(size + 1, size + 1, |i, j| {
                    cost_product(&effects[i], &effects[j], player)
                });
                let noise_cost: f64 =
                    noise_effects.iter().map(|effect| cost_product(effect, effect, player)).sum();
                // Uniform noise on [−a, a] has a variance of a²/3.
                form[(size, size)] += noise_cost * self.noise * self.noise / 3.0;
                form
            })
        })
    }
}

impl Simulator for Heat {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let error: Vec<f64> = (0..AROUND).map(|_| self.noise * (2.0 * stream.uniform() - 1.0)).collect();
        let residuals = self.residuals(x, &error);
        vec![cost_product(&residuals, &residuals, 0), cost_product(&residuals, &residuals, 1)]
    }
}

impl Testbed for Heat {
    fn expected(&self, points: &Points, player: usize) -> Option<Vec<f64>> {
        let form = self.forms()[player].as_slice();
        let size = 2 * self.count;
        // The form is symmetric, so each column is read only above its diagonal.
        let term = |x: &[f64], j: usize| {
            let column = &form[j * (size + 1)..];
            let own = x.get(j).copied().unwrap_or(1.0);
            own * (2.0 * dot(&column[..j], &x[..j]) + column[j] * own)
        };
        Some(points.rows().map(|x| (0..=size).map(|j| term(x, j)).sum()).collect())
    }

    /// Solves the first-order conditions: each player's cost has zero gradient in its own variables.
    fn solution(&self) -> Option<Vec<f64>> {
        let size = 2 * self.count;
        let entry = |i: usize, j: usize| self.forms()[i / self.count][(i, j)];
        let solution = DMatrix::from_fn(size, size, entry)
            .lu()
            .solve(&DVector::from_fn(size, |i, _| -entry(i, size)))?;
        Some(solution.as_slice().to_vec())
    }

    fn allowance(&self) -> Budget {
        Budget { initial: 50, further: 150 }
    }

    fn repeats(&self) -> usize {
        if self.noise > 0.0 { 5 } else { 1 }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::Hypercube { strategies: 1000 })
    }

    fn scene(&self, x: &[f64], _: &mut Stream) -> Option<Scene> {
        let mesh = &self.game.mesh;
        let flux = spline(&x[..self.count]);
        let nodal = self.game.first_field(&flux);
        let side = linspace(-OUTER, OUTER, 61);
        let mut field = Vec::with_capacity(side.len() * side.len());
        for &north in &side {
            for &east in &side {
                field.push(mesh.sample(&nodal, [east, north]));
            }
        }
        // Each curve ends where it began.
        let closed = |value: &dyn Fn(usize) -> f64| (0..=AROUND).map(|node| value(node % AROUND)).collect();
        let temperature = spline(&x[self.count..]);
        Some(Scene::Ring {
            radii: (INNER, OUTER),
            field,
            angles: linspace(0.0, TAU.to_degrees(), AROUND + 1),
            temperature: Recovered {
                guess: closed(&|node| temperature[node]),
                truth: closed(&|node| exact(mesh.position(node))),
            },
            flux: Recovered {
                guess: closed(&|node| flux[node]),
                truth: closed(&|node| exact_flux(mesh.position(node), Edge::Inner)),
            },
            side,
        })
    }

    fn about(&self) -> &'static str {
        "Two players estimate the flux and the temperature on a ring's inner edge, which cannot be measured."
    }
}
