//! The testbed `branin`: the Branin function, from the Dixon–Szegő set of global optimisation problems.
//!
//! f(x) = (x₂ − 5.1x₁²/(4π²) + 5x₁/π − 6)² + 10(1 − 1/(8π)) cos x₁ + 10, on [−5, 10] × [0, 15].
//!
//! Its minimum, 5/(4π) ≈ 0.397887, is reached at (−π, 12.275), (π, 2.275) and (3π, 2.475).

use super::analytic::Formula;
use super::{Budget, Kind};
use crate::math::elementary::cos;
use std::f64::consts::PI;

pub const KIND: Kind =
    Kind { name: "branin", label: "Branin (2 inputs)", is_game: false, read: |form, _| FORMULA.read(form) };

const FORMULA: Formula = Formula {
    about: "Branin's function has three equal minima along a curved valley.",
    ranges: &[(-5.0, 10.0), (0.0, 15.0)],
    outputs: &[branin],
    solution: &[PI, 2.275],
    noise_sd: (0.0, 30.0),
    budget: Budget { initial: 10, further: 30 },
};

fn branin(x: &[f64]) -> f64 {
    let valley = x[1] - 5.1 * x[0] * x[0] / (4.0 * PI * PI) + 5.0 * x[0] / PI - 6.0;
    valley * valley + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * cos(x[0]) + 10.0
}
