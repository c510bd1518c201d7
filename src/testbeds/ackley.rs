//! The testbed `ackley`: the Ackley function of d = 3 inputs.
//!
//! f(x) = 20 − 20 exp(−0.2 √(Σᵢ xᵢ²/d)) + e − exp(Σᵢ cos(2πxᵢ)/d), with its minimum of 0 at the origin.
//!
//! The bounds, which keep the minimum off their centre, and the noise variance of 25 are those of
//! Israelsen et al. (2018).

use super::analytic::Formula;
use super::{Budget, Kind};
use crate::math::dot;
use crate::math::elementary::{cos, exp};
use std::f64::consts::TAU;

pub const KIND: Kind =
    Kind { name: "ackley", label: "Ackley (3 inputs)", is_game: false, read: |form, _| FORMULA.read(form) };

const FORMULA: Formula = Formula {
    about: "Ackley's function has many shallow local minima, and one narrow global minimum at the origin.",
    ranges: &[(-32.768, 32.768), (-12.21, 32.768), (-32.768, 5.14)],
    outputs: &[ackley],
    solution: &[0.0; 3],
    noise_sd: (5.0, 10.0),
    budget: Budget { initial: 20, further: 180 },
};

fn ackley(x: &[f64]) -> f64 {
    let dimension = x.len() as f64;
    let mean_cosine = x.iter().map(|x| cos(TAU * x)).sum::<f64>() / dimension;
    20.0 * (1.0 - exp(-0.2 * (dot(x, x) / dimension).sqrt())) + (exp(1.0) - exp(mean_cosine))
}
