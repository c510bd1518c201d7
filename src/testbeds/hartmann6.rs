//! The testbed `hartmann6`: the Hartmann function of six inputs, from the Dixon–Szegő set of global
//! optimisation problems.
//!
//! f(x) = −Σᵢ αᵢ exp(−Σⱼ Aᵢⱼ (xⱼ − Pᵢⱼ)²), on [0, 1]⁶: a sum of four Gaussian wells. Its minimum is about −3.32237.

use super::analytic::Formula;
use super::{Budget, Kind};
use crate::math::elementary::exp;

pub const KIND: Kind = Kind {
    name: "hartmann6",
    label: "Hartmann (6 inputs)",
    is_game: false,
    read: |form, _| FORMULA.read(form),
};

const FORMULA: Formula = Formula {
    about: "Hartmann's function has six inputs, and a local minimum that is nearly as deep as the global one.",
    ranges: &[(0.0, 1.0); 6],
    outputs: &[hartmann],
    solution: &[0.201_689_511, 0.150_010_692, 0.476_873_974, 0.275_332_430, 0.311_651_617, 0.657_300_534],
    noise_sd: (0.0, 1.0),
    budget: Budget { initial: 30, further: 70 },
};

/// αᵢ, the depth of each well.
const DEPTHS: [f64; 4] = [1.0, 1.2, 3.0, 3.2];
/// Aᵢⱼ, the steepness of well i along input j.
const STEEPNESS: [[f64; 6]; 4] = [
    [10.0, 3.0, 17.0, 3.5, 1.7, 8.0],
    [0.05, 10.0, 17.0, 0.1, 8.0, 14.0],
    [3.0, 3.5, 1.7, 10.0, 17.0, 8.0],
    [17.0, 8.0, 0.05, 10.0, 0.1, 14.0],
];
/// Pᵢⱼ, the centre of well i along input j.
const CENTRES: [[f64; 6]; 4] = [
    [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
    [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
    [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
    [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
];

fn hartmann(x: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (well, depth) in DEPTHS.iter().enumerate() {
        let mut exponent = 0.0;
        for input in 0..6 {
            let offset = x[input] - CENTRES[well][input];
            exponent += STEEPNESS[well][input] * offset * offset;
        }
        sum += depth * exp(-exponent);
    }
    -sum
}
