//! The testbed `forrester`: the Forrester function, as in Figs. 2 and 5 of Israelsen et al. (2018).
//!
//! f(x) = (6x − 2)² sin(12x − 4), on [0, 1]. Its minimum is about −6.0207, at x ≈ 0.7572.

use super::analytic::Formula;
use super::{Budget, Kind};
use crate::math::elementary::sin;

pub const KIND: Kind = Kind {
    name: "forrester",
    label: "Forrester (1 input)",
    is_game: false,
    read: |form, _| FORMULA.read(form),
};

const FORMULA: Formula = Formula {
    about: "Forrester's function has a shallow local minimum and a deep global one.",
    ranges: &[(0.0, 1.0)],
    outputs: &[|x| (6.0 * x[0] - 2.0) * (6.0 * x[0] - 2.0) * sin(12.0 * x[0] - 4.0)],
    solution: &[0.757_248_757_841_856],
    noise_sd: (0.5, 5.0),
    budget: Budget { initial: 5, further: 25 },
};
