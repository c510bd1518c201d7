//! Best responses in a duopoly: one player's peak, both players' lines, and play that takes turns between them.

use super::duopoly::{Duopoly, map};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::linspace;
use crate::math::text::{point, rounded};
use crate::spec::Form;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let rival = form.field("rival", "Player 2's quantity x₂", "The choice that player 1 responds to.");
    let rival = rival.primary().number(0.0..=1.0, 0.9)?;
    let mut unit_cost = |key, label| {
        form.field(key, label, "What one unit costs this firm to make.").primary().number(0.0..=1.0, 0.5)
    };
    let unit_costs =
        [unit_cost("cost_1", "Player 1's unit cost c₁")?, unit_cost("cost_2", "Player 2's unit cost c₂")?];
    let turns = form.field("turns", "Turns", "How many best responses are played in turn, player 1's first.");
    let turns = turns.primary().slider(1.0, 8.0).integer(1..=50, 1)?;
    Ok(Box::new(move |_| Ok(illustrate(Duopoly { unit_costs }, rival, turns))))
}

fn illustrate(game: Duopoly, rival: f64, turns: usize) -> Illustration {
    let response = game.best_response(0, rival);
    let best_profit = game.profit(0, [response, rival]);
    let profits = linspace(0.0, 1.0, 101).into_iter().map(|own| (own, game.profit(0, [own, rival])));
    let curve = Layer::line(Role::Series, "profit", profits);
    let height = Axis::named("player 1's profit").holding(curve.y.iter().copied().chain([-0.5, 0.6]));
    let payoff = Figure::new(
        "payoff",
        "Player 1's profit",
        Size::Half,
        Axis::new("player 1's quantity x₁", (0.0, 1.0)),
        height,
    )
    .with([curve, Layer::points(Role::Series, "best response", [(response, best_profit)])]);

    let mut profile = [0.0, rival];
    let mut path = vec![(profile[0], profile[1])];
    for player in (0..turns).map(|turn| turn % 2) {
        profile[player] = game.best_response(player, profile[1 - player]);
        path.push((profile[0], profile[1]));
    }
    let equilibrium = game.equilibrium();
    let responses = map("responses", "Both best responses").with([
        game.response_line(0),
        game.response_line(1),
        Layer::line(Role::Data, "", path),
        Layer::points(Role::Truth, "equilibrium", [(equilibrium[0], equilibrium[1])]),
        Layer::points(Role::Data, "play", [(profile[0], profile[1])]),
    ]);
    Illustration {
        summary: format!(
            "Player 1's best response to {rival} is {}. The equilibrium is {}.",
            rounded(response, 3),
            point(&equilibrium)
        ),
        figures: vec![payoff, responses],
        report: ConceptReport::of(&[
            ("response", response),
            ("best_profit", best_profit),
            ("equilibrium_1", equilibrium[0]),
            ("equilibrium_2", equilibrium[1]),
            ("played_1", profile[0]),
            ("played_2", profile[1]),
        ]),
    }
}
