//! Ackley's function of three inputs, on the lopsided box of the repeat-sampling paper.

use super::analytic::Formula;
use super::{Allowance, Kind};
use crate::math::dot;
use crate::math::elementary::{cos, exp};
use std::f64::consts::TAU;

pub const KIND: Kind =
    Kind { name: "ackley", label: "Ackley (3 inputs)", is_game: false, read: |form, _| FORMULA.read(form) };

const FORMULA: Formula = Formula {
    about: "Ackley's function is a rippled plateau with one narrow funnel, at the origin.",
    ranges: &[(-32.768, 32.768), (-12.21, 32.768), (-32.768, 5.14)],
    outputs: &[ackley],
    solution: &[0.0; 3],
    noise_sd: (5.0, 10.0),
    allowance: Allowance { initial: 20, further: 180 },
};

fn ackley(x: &[f64]) -> f64 {
    let count = x.len() as f64;
    let ripple = x.iter().map(|x| cos(TAU * x)).sum::<f64>() / count;
    20.0 * (1.0 - exp(-0.2 * (dot(x, x) / count).sqrt())) + (exp(1.0) - exp(ripple))
}
