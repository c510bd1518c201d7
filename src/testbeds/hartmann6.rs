//! Hartmann's function of six inputs: four overlapping wells.

use super::analytic::Formula;
use super::{Allowance, Kind};
use crate::math::elementary::exp;

pub const KIND: Kind = Kind {
    name: "hartmann6",
    label: "Hartmann (6 inputs)",
    is_game: false,
    read: |form, _| FORMULA.read(form),
};

const FORMULA: Formula = Formula {
    about: "Hartmann's function has four wells in six dimensions, and the second is nearly as deep as the first.",
    ranges: &[(0.0, 1.0); 6],
    outputs: &[hartmann],
    solution: &[0.201_689_511, 0.150_010_692, 0.476_873_974, 0.275_332_430, 0.311_651_617, 0.657_300_534],
    noise_sd: (0.0, 1.0),
    allowance: Allowance { initial: 30, further: 70 },
};

const DEPTHS: [f64; 4] = [1.0, 1.2, 3.0, 3.2];
const STEEPNESS: [[f64; 6]; 4] = [
    [10.0, 3.0, 17.0, 3.5, 1.7, 8.0],
    [0.05, 10.0, 17.0, 0.1, 8.0, 14.0],
    [3.0, 3.5, 1.7, 10.0, 17.0, 8.0],
    [17.0, 8.0, 0.05, 10.0, 0.1, 14.0],
];
const CENTRES: [[f64; 6]; 4] = [
    [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
    [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
    [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
    [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
];

fn hartmann(x: &[f64]) -> f64 {
    let reach =
        |well: usize, i: usize| STEEPNESS[well][i] * (x[i] - CENTRES[well][i]) * (x[i] - CENTRES[well][i]);
    -(0..4).map(|well| DEPTHS[well] * exp(-(0..6).map(|i| reach(well, i)).sum::<f64>())).sum::<f64>()
}
