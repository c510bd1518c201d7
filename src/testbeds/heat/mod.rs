//! The data-completion game. Temperature and flux are measured on the outside of a ring. One player
//! guesses the flux on its hidden inside, and the other the temperature.

mod completion;
mod mesh;

use super::scene::Recovered;
use super::{Allowance, Kind, Scene, Testbed};
use crate::math::{Points, Stream, dot, linspace};
use crate::problem::{Design, Problem, Simulator, Variable};
use crate::spec::Form;
use crate::{Code, Error, Result};
use completion::{Completion, Gaps, exact, exact_flux, pairing};
use mesh::{Edge, INNER, Mesh, OUTER};
use nalgebra::{DMatrix, DVector};
use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "heat", label: "Heat in a ring (2 players)", is_game: true, read };

/// 1,080 nodes, with 60 on each edge.
const AROUND: usize = 60;
const RINGS: usize = 18;

struct Heat {
    problem: Problem,
    /// Spline coefficients for each player.
    count: usize,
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
        "The measured flux is off by up to this much, evenly and at each node.",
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
        let place = (node * count) as f64 / AROUND as f64;
        let (t, s) = (place.fract(), 1.0 - place.fract());
        let weights = [s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t];
        (0..4).map(|k| weights[k] / 6.0 * coefficients[(place as usize + count + k - 1) % count]).sum()
    };
    (0..AROUND).map(at).collect()
}

impl Heat {
    fn gaps(&self, x: &[f64], error: &[f64]) -> Gaps {
        self.game.gaps(&spline(&x[..self.count]), &spline(&x[self.count..]), error)
    }

    /// The gaps are linear in the variables and in the noise, so one solve for each gives every cost.
    fn forms(&self) -> &[DMatrix<f64>; 2] {
        self.forms.get_or_init(|| {
            let size = 2 * self.count;
            let base = self.gaps(&vec![0.0; size], &[0.0; AROUND]);
            let effect = |index: usize| {
                let mut inputs = vec![0.0; size + AROUND];
                inputs[index] = 1.0;
                let mut gaps = self.gaps(&inputs[..size], &inputs[size..]);
                gaps.iter_mut().flatten().zip(base.iter().flatten()).for_each(|(gap, base)| *gap -= base);
                gaps
            };
            let mut effects: Vec<Gaps> = (0..size + AROUND).map(effect).collect();
            let of_noise = effects.split_off(size);
            effects.push(base.clone());
            [0, 1].map(|player| {
                let mut form =
                    DMatrix::from_fn(size + 1, size + 1, |i, j| pairing(&effects[i], &effects[j], player));
                form[(size, size)] += of_noise.iter().map(|gaps| pairing(gaps, gaps, player)).sum::<f64>()
                    * self.noise
                    * self.noise
                    / 3.0;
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
        let gaps = self.gaps(x, &error);
        vec![pairing(&gaps, &gaps, 0), pairing(&gaps, &gaps, 1)]
    }
}

impl Testbed for Heat {
    fn expected(&self, points: &Points, player: usize) -> Option<Vec<f64>> {
        let (form, size) = (self.forms()[player].as_slice(), 2 * self.count);
        // The form is symmetric, so each column is read only above its diagonal.
        let term = |x: &[f64], j: usize| {
            let (column, own) = (&form[j * (size + 1)..], x.get(j).copied().unwrap_or(1.0));
            own * (2.0 * dot(&column[..j], &x[..j]) + column[j] * own)
        };
        Some(points.rows().map(|x| (0..=size).map(|j| term(x, j)).sum()).collect())
    }

    /// Where each player's cost is level in that player's own variables.
    fn solution(&self) -> Option<Vec<f64>> {
        let size = 2 * self.count;
        let entry = |i: usize, j: usize| self.forms()[i / self.count][(i, j)];
        let solution = DMatrix::from_fn(size, size, entry)
            .lu()
            .solve(&DVector::from_fn(size, |i, _| -entry(i, size)))?;
        Some(solution.as_slice().to_vec())
    }

    fn allowance(&self) -> Allowance {
        Allowance { initial: 50, further: 150 }
    }

    fn repeats(&self) -> usize {
        if self.noise > 0.0 { 5 } else { 1 }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::Hypercube { strategies: 1000 })
    }

    fn scene(&self, x: &[f64], _: &mut Stream) -> Option<Scene> {
        let (mesh, flux) = (&self.game.mesh, spline(&x[..self.count]));
        let (nodal, side) = (self.game.first_field(&flux), linspace(-OUTER, OUTER, 61));
        // Each curve ends where it began.
        let closed = |value: &dyn Fn(usize) -> f64| (0..=AROUND).map(|node| value(node % AROUND)).collect();
        let temperature = spline(&x[self.count..]);
        Some(Scene::Ring {
            radii: (INNER, OUTER),
            field: side
                .iter()
                .flat_map(|&y| side.iter().map(move |&x| [x, y]))
                .map(|at| mesh.sample(&nodal, at))
                .collect(),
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
        "Two players guess the flux and the temperature on the hidden inside of a ring."
    }
}
