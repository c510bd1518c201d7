//! A game of two players with two strategies each, A and B, in which both get the same payoff.

use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::spec::Form;

pub const STRATEGIES: [&str; 2] = ["A", "B"];

/// The payoffs, by player 1's strategy and then player 2's.
#[derive(Clone, Copy)]
pub struct CommonPayoff([[f64; 2]; 2]);

impl CommonPayoff {
    pub fn read(form: &mut Form) -> Result<Self> {
        let mut payoff = |key, label, default| {
            let help = "What both players get. Player 1's strategy is named first.";
            form.field(key, label, help).primary().slider(0.0, 10.0).number(-1000.0..=1000.0, default)
        };
        Ok(Self([
            [payoff("payoff_aa", "Payoff of (A, A)", 7.0)?, payoff("payoff_ab", "Payoff of (A, B)", 0.0)?],
            [payoff("payoff_ba", "Payoff of (B, A)", 2.0)?, payoff("payoff_bb", "Payoff of (B, B)", 6.0)?],
        ]))
    }

    /// The expected payoff of each of a player's strategies, if the other plays A with this probability.
    pub fn expected(self, player: usize, belief: f64) -> [f64; 2] {
        let payoff =
            |own: usize, other: usize| if player == 0 { self.0[own][other] } else { self.0[other][own] };
        [0, 1].map(|own| belief * payoff(own, 0) + (1.0 - belief) * payoff(own, 1))
    }

    /// The better strategy against that belief. A tie goes to A, also where rounding has broken it.
    pub fn best_reply(self, player: usize, belief: f64) -> usize {
        let [a, b] = self.expected(player, belief);
        usize::from(b > a + 1e-12 * a.abs().max(b.abs()))
    }

    /// The belief at which player 1's strategies are equally good. It need not be a probability.
    pub fn tie(self) -> f64 {
        let [[aa, ab], [ba, bb]] = self.0;
        (bb - ab) / (aa - ba + bb - ab)
    }

    /// Player 1's expected payoffs against every belief, with one belief marked.
    pub fn figure(self, belief: f64) -> Figure {
        let line = |strategy: usize| {
            let ends = [0.0, 1.0].map(|belief| (belief, self.expected(0, belief)[strategy]));
            Layer::line(
                [Role::Estimate, Role::Guide][strategy],
                format!("play {}", STRATEGIES[strategy]),
                ends,
            )
        };
        let best = self.expected(0, belief)[self.best_reply(0, belief)];
        let beliefs = Axis::new("player 2's share of A", (0.0, 1.0));
        Figure::new("payoffs", "Player 1's choice", Size::Half, beliefs, Axis::named("expected payoff"))
            .with([line(0), line(1), Layer::rules(Role::Data, "", [belief])])
            .with([Layer::points(Role::Next, "reply", [(belief, best)])])
            .fit_y()
    }
}
