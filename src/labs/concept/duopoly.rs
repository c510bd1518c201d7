//! Cournot's game: two firms each choose a quantity from 0 to 1, and the price is 2 less their sum.

use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::linspace;

#[derive(Clone, Copy)]
pub struct Duopoly {
    /// What one unit costs each firm to make.
    pub unit_costs: [f64; 2],
}

impl Duopoly {
    /// Its equilibrium is in the middle of the box.
    pub const EVEN: Self = Self { unit_costs: [0.5; 2] };

    pub fn profit(self, player: usize, x: [f64; 2]) -> f64 {
        x[player] * (2.0 - x[0] - x[1] - self.unit_costs[player])
    }

    /// The quantity with the greatest profit against the other firm's.
    pub fn best_response(self, player: usize, other: f64) -> f64 {
        0.5 * (2.0 - self.unit_costs[player] - other)
    }

    /// Where the best responses cross. Unit costs from 0 to 1 keep it in the box.
    pub fn equilibrium(self) -> [f64; 2] {
        let [first, second] = self.unit_costs;
        [(2.0 - 2.0 * first + second) / 3.0, (2.0 - 2.0 * second + first) / 3.0]
    }

    /// One player's best responses, as a line on a [`map`].
    pub fn response_line(self, player: usize) -> Layer {
        let profile = |other: f64| {
            let own = self.best_response(player, other);
            if player == 0 { (own, other) } else { (other, own) }
        };
        Layer::line(Role::Series, response_label(player), linspace(0.0, 1.0, 21).into_iter().map(profile))
            .numbered(player)
    }
}

pub fn response_label(player: usize) -> String {
    format!("player {}", player + 1)
}

/// A figure of the profiles, with no layers yet.
pub fn map(id: &str, title: &str) -> Figure {
    let axis = |label: &str| Axis::new(label, (-0.03, 1.03));
    Figure::new(id, title, Size::Half, axis("player 1's quantity x₁"), axis("player 2's quantity x₂"))
}
