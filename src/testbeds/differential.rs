//! The open-loop differential game: four players each steer one point towards their own corner.

use super::analytic::noise_sd;
use super::{Allowance, Kind, Scene, Testbed};
use crate::Result;
use crate::math::cholesky::Cholesky;
use crate::math::elementary::exp;
use crate::math::{Points, Stream, dot};
use crate::problem::{Design, Problem, Simulator, Variable};
use crate::spec::Form;
use nalgebra::DMatrix;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "differential", label: "Tug of war (4 players)", is_game: true, read };

const TARGETS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
/// How fast each player's influence fades.
const DECAYS: [f64; 4] = [0.25, 0.0, 0.5, 0.0];
const START: [f64; 2] = [0.0, 0.5];
const STEPS: usize = 40;
const STEP: f64 = 4.0 / STEPS as f64;

/// A player's variables are the κ coefficients of its push across, then the κ of its push up.
struct Game {
    problem: Problem,
    kappa: usize,
    noise_sd: f64,
    /// How far one unit of each coefficient moves the final state, for each player.
    reach: Vec<Vec<f64>>,
    /// The inner products of the basis functions over time.
    gram: DMatrix<f64>,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let kappa = (form.field(
        "kappa",
        "Coefficients (κ)",
        "1 makes each push constant, and 2 lets it change linearly in time.",
    ))
    .clears(&["told", "at", "view", "initial", "budget", "model.length_scales"])
    .integer(1..=2, 1)?;
    let noise_sd = noise_sd(form, (0.0, 10.0))?;
    let variable = |index: usize| {
        let (player, own) = (index / (2 * kappa), index % (2 * kappa));
        let suffix = if kappa == 1 { "" } else { [" early", " late"][own % kappa] };
        Variable {
            player: Some(player),
            ..Variable::new(format!("{}{}{suffix}", ["a", "b"][own / kappa], player + 1), -6.0, 6.0)
        }
    };
    let problem =
        Problem::new((0..8 * kappa).map(variable).collect())?.with_noise(noise_sd > 0.0).with_costs(4);
    let over_time = |value: &dyn Fn(usize) -> f64| (0..STEPS).map(value).sum::<f64>() * STEP;
    let reach = |player| {
        (0..kappa).map(|k| over_time(&|step| influence(player, step) * basis(kappa, k, step))).collect()
    };
    let gram = DMatrix::from_fn(kappa, kappa, |j, k| {
        over_time(&|step| basis(kappa, j, step) * basis(kappa, k, step))
    });
    Ok(Rc::new(Game { problem, kappa, noise_sd, reach: (0..4).map(reach).collect(), gram }))
}

fn influence(player: usize, step: usize) -> f64 {
    exp(-DECAYS[player] * step as f64 * STEP)
}

/// The constant spline, or the two linear ones.
fn basis(kappa: usize, index: usize, step: usize) -> f64 {
    let share = step as f64 / STEPS as f64;
    if kappa == 1 { 1.0 } else { [1.0 - share, share][index] }
}

fn miss(state: [f64; 2], player: usize) -> f64 {
    0.5 * crate::math::squared_distance(&state, &TARGETS[player])
}

impl Game {
    fn coefficients<'a>(&self, x: &'a [f64], player: usize, direction: usize) -> &'a [f64] {
        &x[(2 * player + direction) * self.kappa..][..self.kappa]
    }

    /// Euler's method. Gives the state at every time, and the energy that each player spent.
    fn steer(&self, x: &[f64]) -> (Vec<[f64; 2]>, [f64; 4]) {
        let (mut path, mut energy) = (vec![START], [0.0; 4]);
        for step in 0..STEPS {
            let mut state = path[step];
            for (player, direction) in (0..4).flat_map(|player| [(player, 0), (player, 1)]) {
                let terms = self.coefficients(x, player, direction).iter().enumerate();
                let push: f64 =
                    terms.map(|(index, coefficient)| coefficient * basis(self.kappa, index, step)).sum();
                state[direction] += STEP * influence(player, step) * push;
                energy[player] += STEP * 0.5 * push * push;
            }
            path.push(state);
        }
        (path, energy)
    }
}

impl Simulator for Game {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let (path, energy) = self.steer(x);
        (0..4)
            .map(|player| miss(path[STEPS], player) + energy[player] + self.noise_sd * stream.normal())
            .collect()
    }
}

impl Testbed for Game {
    /// The same sums as a run, with those over time done beforehand.
    fn expected(&self, points: &Points, player: usize) -> Option<Vec<f64>> {
        let cost = |x: &[f64]| {
            let end = |direction: usize| {
                START[direction]
                    + (0..4)
                        .map(|who| dot(&self.reach[who], self.coefficients(x, who, direction)))
                        .sum::<f64>()
            };
            let energy = |own: &[f64]| {
                self.gram
                    .as_slice()
                    .chunks(self.kappa)
                    .zip(own)
                    .map(|(column, a)| 0.5 * a * dot(column, own))
                    .sum::<f64>()
            };
            miss([end(0), end(1)], player)
                + energy(self.coefficients(x, player, 0))
                + energy(self.coefficients(x, player, 1))
        };
        Some(points.rows().map(cost).collect())
    }

    /// Each player pushes by G⁻¹·reach times the gap from the final state to its target.
    fn solution(&self) -> Option<Vec<f64>> {
        let (gram, mut pushes) = (Cholesky::new(&self.gram, 0.0)?, self.reach.clone());
        pushes.iter_mut().for_each(|push| gram.solve(push));
        let pulls: Vec<f64> = pushes.iter().zip(&self.reach).map(|(push, reach)| dot(push, reach)).collect();
        let end = |direction: usize| {
            (START[direction] + dot(&pulls, &TARGETS.map(|target| target[direction])))
                / (1.0 + pulls.iter().sum::<f64>())
        };
        let gaps = (0..4)
            .flat_map(|player| [0, 1].map(|direction| (player, TARGETS[player][direction] - end(direction))));
        Some(gaps.flat_map(|(player, gap)| pushes[player].iter().map(move |push| push * gap)).collect())
    }

    fn allowance(&self) -> Allowance {
        Allowance { initial: 80 * self.kappa, further: 80 * self.kappa }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::Hypercube { strategies: 17 })
    }

    fn scene(&self, x: &[f64], _: &mut Stream) -> Option<Scene> {
        Some(Scene::Steering {
            path: self.steer(x).0,
            ideal: self.steer(&self.solution()?).0,
            targets: TARGETS.to_vec(),
        })
    }

    fn about(&self) -> &'static str {
        "Four players each pull one point towards their own corner, and pay for the effort."
    }
}
