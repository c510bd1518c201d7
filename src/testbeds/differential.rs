//! The testbed `differential`: the open-loop differential game of Picheny et al. (2019), §4.2.
//!
//! Four players integrate one state z in the plane. Player i chooses a control xᵢ(t), a spline in time, and
//!
//! - dz/dt = Σᵢ αᵢ(t) xᵢ(t), where αᵢ(t) = exp(−θᵢt) (eq. 18, with no drift);
//! - its cost is ½‖z(T) − targetᵢ‖² + ½∫‖xᵢ(t)‖² dt (eq. 19), where T = 4.
//!
//! Euler's method takes 40 steps. Each player's target is a corner of the square [−1, 1]².

use super::analytic::noise_sd;
use super::{Budget, Kind, Scene, Testbed};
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
/// θᵢ, the rate at which each player's influence decays.
const DECAYS: [f64; 4] = [0.25, 0.0, 0.5, 0.0];
const START: [f64; 2] = [0.0, 0.5];
const STEPS: usize = 40;
const STEP: f64 = 4.0 / STEPS as f64;

/// A player's variables are the κ spline coefficients of its horizontal control, then the κ of its vertical one.
struct Game {
    problem: Problem,
    kappa: usize,
    noise_sd: f64,
    /// For each player, bᵢ: the derivative of the final state with respect to each of its coefficients.
    sensitivities: Vec<Vec<f64>>,
    /// The Gram matrix G, which holds the inner products of the basis functions over time.
    gram: DMatrix<f64>,
}

/// The result of integrating the dynamics.
struct Trajectory {
    /// The state at each time step, from 0 to T.
    states: Vec<[f64; 2]>,
    /// Each player's ½∫‖xᵢ(t)‖² dt.
    control_costs: [f64; 4],
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let kappa = (form.field(
        "kappa",
        "Coefficients (κ)",
        "1 makes each control constant, and 2 lets it change linearly in time.",
    ))
    .clears(&["told", "at", "view", "initial", "budget", "model.length_scales"])
    .integer(1..=2, 1)?;
    let noise_sd = noise_sd(form, (0.0, 10.0))?;
    let variable = |index: usize| {
        let player = index / (2 * kappa);
        let own = index % (2 * kappa);
        let suffix = if kappa == 1 { "" } else { [" early", " late"][own % kappa] };
        Variable {
            player: Some(player),
            ..Variable::new(format!("{}{}{suffix}", ["a", "b"][own / kappa], player + 1), -6.0, 6.0)
        }
    };
    let problem =
        Problem::new((0..8 * kappa).map(variable).collect())?.with_noise(noise_sd > 0.0).with_costs(4);
    let integral = |value: &dyn Fn(usize) -> f64| (0..STEPS).map(value).sum::<f64>() * STEP;
    let sensitivity = |player| {
        (0..kappa).map(|k| integral(&|step| influence(player, step) * basis(kappa, k, step))).collect()
    };
    let gram = DMatrix::from_fn(kappa, kappa, |j, k| {
        integral(&|step| basis(kappa, j, step) * basis(kappa, k, step))
    });
    Ok(Rc::new(Game { problem, kappa, noise_sd, sensitivities: (0..4).map(sensitivity).collect(), gram }))
}

/// αᵢ(t), the weight of a player's control at a time step.
fn influence(player: usize, step: usize) -> f64 {
    exp(-DECAYS[player] * step as f64 * STEP)
}

/// The value of a spline basis function at a time step: 1 if κ = 1, and 1 − t/T or t/T if κ = 2.
fn basis(kappa: usize, index: usize, step: usize) -> f64 {
    let fraction = step as f64 / STEPS as f64;
    if kappa == 1 { 1.0 } else { [1.0 - fraction, fraction][index] }
}

/// ½‖z(T) − targetᵢ‖², the part of a player's cost that depends on the final state.
fn terminal_cost(state: [f64; 2], player: usize) -> f64 {
    0.5 * crate::math::squared_distance(&state, &TARGETS[player])
}

impl Game {
    /// The κ coefficients of a player's control along one axis.
    fn coefficients<'a>(&self, x: &'a [f64], player: usize, direction: usize) -> &'a [f64] {
        &x[(2 * player + direction) * self.kappa..][..self.kappa]
    }

    /// Integrates eq. 18 by Euler's method.
    fn integrate(&self, x: &[f64]) -> Trajectory {
        let mut states = vec![START];
        let mut control_costs = [0.0; 4];
        for step in 0..STEPS {
            let mut state = states[step];
            for (player, cost) in control_costs.iter_mut().enumerate() {
                for (direction, coordinate) in state.iter_mut().enumerate() {
                    let mut control = 0.0;
                    for (index, coefficient) in self.coefficients(x, player, direction).iter().enumerate() {
                        control += coefficient * basis(self.kappa, index, step);
                    }
                    *coordinate += STEP * influence(player, step) * control;
                    *cost += STEP * 0.5 * control * control;
                }
            }
            states.push(state);
        }
        Trajectory { states, control_costs }
    }

    /// One coordinate of the final state in closed form: z(0) + Σᵢ bᵢ·aᵢ, where aᵢ are player i's coefficients.
    fn final_coordinate(&self, x: &[f64], direction: usize) -> f64 {
        let mut displacement = 0.0;
        for (player, sensitivity) in self.sensitivities.iter().enumerate() {
            displacement += dot(sensitivity, self.coefficients(x, player, direction));
        }
        START[direction] + displacement
    }

    /// The cost of a control along one axis in closed form: ½aᵀGa, where a are its coefficients.
    fn control_cost(&self, coefficients: &[f64]) -> f64 {
        let mut cost = 0.0;
        for (column, coefficient) in self.gram.as_slice().chunks(self.kappa).zip(coefficients) {
            cost += 0.5 * coefficient * dot(column, coefficients);
        }
        cost
    }
}

impl Simulator for Game {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let Trajectory { states, control_costs } = self.integrate(x);
        let mut costs = Vec::with_capacity(4);
        for (player, control_cost) in control_costs.into_iter().enumerate() {
            costs.push(terminal_cost(states[STEPS], player) + control_cost + self.noise_sd * stream.normal());
        }
        costs
    }
}

impl Testbed for Game {
    /// Computes the cost of a noise-free run from the closed forms, which need no loop over time.
    fn expected(&self, points: &Points, player: usize) -> Option<Vec<f64>> {
        let cost = |x: &[f64]| {
            terminal_cost([self.final_coordinate(x, 0), self.final_coordinate(x, 1)], player)
                + self.control_cost(self.coefficients(x, player, 0))
                + self.control_cost(self.coefficients(x, player, 1))
        };
        Some(points.rows().map(cost).collect())
    }

    /// Along each axis, player i's first-order condition is aᵢ = G⁻¹bᵢ (targetᵢ − z(T)). With the weights
    /// wᵢ = bᵢᵀG⁻¹bᵢ, that gives z(T) = (z(0) + Σᵢ wᵢ targetᵢ) / (1 + Σᵢ wᵢ).
    fn solution(&self) -> Option<Vec<f64>> {
        let gram = Cholesky::new(&self.gram, 0.0)?;
        let mut gains = Vec::new();
        let mut weights = Vec::new();
        for sensitivity in &self.sensitivities {
            let mut gain = sensitivity.clone();
            gram.solve(&mut gain);
            weights.push(dot(&gain, sensitivity));
            gains.push(gain);
        }
        let final_state = [0, 1].map(|direction| {
            let targets = TARGETS.map(|target| target[direction]);
            (START[direction] + dot(&weights, &targets)) / (1.0 + weights.iter().sum::<f64>())
        });
        let mut equilibrium = Vec::new();
        for (gain, target) in gains.iter().zip(TARGETS) {
            for (target, end) in target.into_iter().zip(final_state) {
                equilibrium.extend(gain.iter().map(|gain| gain * (target - end)));
            }
        }
        Some(equilibrium)
    }

    fn allowance(&self) -> Budget {
        Budget { initial: 80 * self.kappa, further: 80 * self.kappa }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::Hypercube { strategies: 17 })
    }

    fn scene(&self, x: &[f64], _: &mut Stream) -> Option<Scene> {
        Some(Scene::Steering {
            path: self.integrate(x).states,
            ideal: self.integrate(&self.solution()?).states,
            targets: TARGETS.to_vec(),
        })
    }

    fn about(&self) -> &'static str {
        "Four players each pull one point towards their own corner, and pay for the effort."
    }
}
