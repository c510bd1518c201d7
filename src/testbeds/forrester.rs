//! Forrester's function of one input.

use super::analytic::Formula;
use super::{Allowance, Kind};
use crate::math::elementary::sin;

pub const KIND: Kind = Kind {
    name: "forrester",
    label: "Forrester (1 input)",
    is_game: false,
    read: |form, _| FORMULA.read(form),
};

const FORMULA: Formula = Formula {
    about: "Forrester's function has a false dip and a true one.",
    ranges: &[(0.0, 1.0)],
    outputs: &[|x| (6.0 * x[0] - 2.0) * (6.0 * x[0] - 2.0) * sin(12.0 * x[0] - 4.0)],
    solution: &[0.757_248_757_841_856],
    noise_sd: (0.5, 5.0),
    allowance: Allowance { initial: 5, further: 25 },
};
