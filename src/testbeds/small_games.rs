//! Analytic games of two players, in which player 1 chooses the number x₁ and player 2 the number x₂.

use super::analytic::Formula;
use super::{Budget, Kind};
use crate::math::elementary::cos;
use std::f64::consts::PI;

pub const P1: Kind =
    Kind { name: "p1", label: "P1 (2 players)", is_game: true, read: |form, _| P1_COSTS.read(form) };
pub const TWO: Kind = Kind {
    name: "two-equilibria",
    label: "Two equilibria",
    is_game: true,
    read: |form, _| COORDINATION_COSTS.read(form),
};
pub const NONE: Kind = Kind {
    name: "no-equilibrium",
    label: "No equilibrium",
    is_game: true,
    read: |form, _| PURSUIT_COSTS.read(form),
};

pub const SADDLE: Kind = Kind {
    name: "saddle",
    label: "Saddle",
    is_game: true,
    read: |form, _| SADDLE_PAYOFF.read_zero_sum(form),
};
pub const KINK: Kind =
    Kind { name: "kink", label: "Kink", is_game: true, read: |form, _| KINK_PAYOFF.read_zero_sum(form) };

/// The zero-sum game `saddle`. Player 1's payoff is (x₂ − ½)² − (x₁ − ½)² − 2(x₁ − ½)(x₂ − ½).
///
/// This is the negative of eq. 14 of Pousi et al. (2010), which has its equilibrium at (½, ½) only if
/// player 1 minimises it.
const SADDLE_PAYOFF: Formula = Formula {
    about: "The payoff is a quadratic saddle, with its equilibrium in the middle.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[|x| square(x[1] - 0.5) - square(x[0] - 0.5) - 2.0 * (x[0] - 0.5) * (x[1] - 0.5)],
    solution: &[0.5, 0.5],
    noise_sd: (0.4, 2.0),
    budget: Budget { initial: 10, further: 20 },
};

/// The zero-sum game `kink`. Player 1's payoff is min(2x₁, 2x₂, 1), which is eq. 15 of Pousi et al. (2010).
const KINK_PAYOFF: Formula = Formula {
    about: "The payoff is piecewise linear, and every point of the bottom edge is an equilibrium.",
    outputs: &[|x| (2.0 * x[0]).min(2.0 * x[1]).min(1.0)],
    solution: &[],
    ..SADDLE_PAYOFF
};

/// The game `p1`, from §4.1 of Picheny et al. (2019). With q = x₂ − 5.1(x₁/2π)² − 6 and
/// c = (1 − 1/(8π)) cos x₁ + 1, the costs are
///
/// - y₁ = (q + 5x₁/π)² + 10c, which is the Branin function;
/// - y₂ = −√((10.5 − x₁)(x₁ + 5.5)(x₂ + 0.5)) − q²/30 − c/3.
const P1_COSTS: Formula = Formula {
    about: "P1 has one equilibrium, at the top edge near the left.",
    ranges: &[(-5.0, 10.0), (0.0, 15.0)],
    outputs: &[
        |x| square(quadratic_term(x) + 5.0 * x[0] / PI) + 10.0 * cosine_term(x),
        |x| {
            -((10.5 - x[0]) * (x[0] + 5.5) * (x[1] + 0.5)).max(0.0).sqrt()
                - square(quadratic_term(x)) / 30.0
                - cosine_term(x) / 3.0
        },
    ],
    solution: &[-3.786_088_611, 15.0],
    noise_sd: (0.0, 10.0),
    budget: Budget { initial: 6, further: 14 },
};

/// The game `two-equilibria`, a coordination game made for this lab. Each player pays [`coordination_cost`].
/// Player 1 also pays 0.04x₁ and player 2 pays 0.04(1 − x₂), so they prefer different equilibria.
const COORDINATION_COSTS: Formula = Formula {
    about: "Both players want to meet at one of two places, and each prefers a different one.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[
        |x| coordination_cost(x[0], x[1]) + 0.04 * x[0],
        |x| coordination_cost(x[1], x[0]) + 0.04 * (1.0 - x[1]),
    ],
    solution: &[],
    noise_sd: (0.0, 0.1),
    budget: Budget { initial: 10, further: 30 },
};

/// The game `no-equilibrium`, a continuous form of matching pennies made for this lab. Player 1's cost is
/// (x₁ − x₂)², and player 2's is its negative. It has no pure equilibrium.
const PURSUIT_COSTS: Formula = Formula {
    about: "One player wants to be near the other, who wants to be far away, so someone always moves.",
    ranges: &[(0.0, 1.0); 2],
    outputs: &[|x| square(x[0] - x[1]), |x| -square(x[0] - x[1])],
    solution: &[],
    noise_sd: (0.0, 0.2),
    budget: Budget { initial: 6, further: 14 },
};

fn square(x: f64) -> f64 {
    x * x
}

/// The term q of [`P1_COSTS`].
fn quadratic_term(x: &[f64]) -> f64 {
    x[1] - 5.1 * square(x[0] / (2.0 * PI)) - 6.0
}

/// The term c of [`P1_COSTS`].
fn cosine_term(x: &[f64]) -> f64 {
    (1.0 - 1.0 / (8.0 * PI)) * cos(x[0]) + 1.0
}

/// A double well with minima at 0.2 and 0.8, plus a penalty for being far from the other player.
fn coordination_cost(own: f64, other: f64) -> f64 {
    10.0 * square((own - 0.2) * (own - 0.8)) + 0.3 * square(own - other)
}
