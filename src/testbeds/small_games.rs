//! Games of two players with one number each.

use super::analytic::Formula;
use super::{Allowance, Kind};
use crate::math::elementary::cos;
use std::f64::consts::PI;

pub const P1: Kind =
    Kind { name: "p1", label: "P1 (2 players)", is_game: true, read: |form, _| P1_COSTS.read(form) };
pub const TWO: Kind = Kind {
    name: "two-equilibria",
    label: "Two equilibria",
    is_game: true,
    read: |form, _| MEETING.read(form),
};
pub const NONE: Kind =
    Kind { name: "no-equilibrium", label: "No equilibrium", is_game: true, read: |form, _| CHASE.read(form) };

pub const SADDLE: Kind =
    Kind { name: "saddle", label: "Saddle", is_game: true, read: |form, _| BOWLS.read_zero_sum(form) };
pub const KINK: Kind =
    Kind { name: "kink", label: "Kink", is_game: true, read: |form, _| PLATEAU.read_zero_sum(form) };

/// Minus the kriging paper's eq. 14, which has its equilibrium in the middle only if player 1 minimises it.
const BOWLS: Formula = Formula {
    about: "The payoff is a quadratic saddle, with its equilibrium in the middle.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[|x| square(x[1] - 0.5) - square(x[0] - 0.5) - 2.0 * (x[0] - 0.5) * (x[1] - 0.5)],
    solution: &[0.5, 0.5],
    noise_sd: (0.4, 2.0),
    allowance: Allowance { initial: 10, further: 20 },
};

const PLATEAU: Formula = Formula {
    about: "The payoff has creases and a plateau, and the whole bottom edge is in equilibrium.",
    outputs: &[|x| (2.0 * x[0]).min(2.0 * x[1]).min(1.0)],
    solution: &[],
    ..BOWLS
};

const P1_COSTS: Formula = Formula {
    about: "P1 has one equilibrium, at the top edge near the left.",
    ranges: &[(-5.0, 10.0), (0.0, 15.0)],
    outputs: &[
        |x| square(bend(x) + 5.0 * x[0] / PI) + 10.0 * ripple(x),
        |x| {
            -((10.5 - x[0]) * (x[0] + 5.5) * (x[1] + 0.5)).max(0.0).sqrt()
                - square(bend(x)) / 30.0
                - ripple(x) / 3.0
        },
    ],
    solution: &[-3.786_088_611, 15.0],
    noise_sd: (0.0, 10.0),
    allowance: Allowance { initial: 6, further: 14 },
};

const MEETING: Formula = Formula {
    about: "Both players want to meet at one of two places, and each prefers a different one.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[|x| meeting(x[0], x[1]) + 0.04 * x[0], |x| meeting(x[1], x[0]) + 0.04 * (1.0 - x[1])],
    solution: &[],
    noise_sd: (0.0, 0.1),
    allowance: Allowance { initial: 10, further: 30 },
};

const CHASE: Formula = Formula {
    about: "One player wants to be near the other, who wants to be far away, so someone always moves.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[|x| square(x[0] - x[1]), |x| -square(x[0] - x[1])],
    solution: &[],
    noise_sd: (0.0, 0.2),
    allowance: Allowance { initial: 6, further: 14 },
};

fn square(x: f64) -> f64 {
    x * x
}

fn bend(x: &[f64]) -> f64 {
    x[1] - 5.1 * square(x[0] / (2.0 * PI)) - 6.0
}

fn ripple(x: &[f64]) -> f64 {
    (1.0 - 1.0 / (8.0 * PI)) * cos(x[0]) + 1.0
}

fn meeting(own: f64, other: f64) -> f64 {
    10.0 * square((own - 0.2) * (own - 0.8)) + 0.3 * square(own - other)
}
