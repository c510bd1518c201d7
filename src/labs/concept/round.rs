//! One round of fictitious play: the history so far, the beliefs that it gives, and both best replies.

use super::common_payoff::{CommonPayoff, STRATEGIES};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::counted;
use crate::spec::Form;

/// The players start apart: player 1 on A, and player 2 on B.
const START: [usize; 2] = [0, 1];

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let played =
        form.field("played", "Rounds played t", "The length of the history that the players reply to.");
    let played = played.primary().slider(1.0, 11.0).integer(1..=200, 3)?;
    let game = CommonPayoff::read(form)?;
    Ok(Box::new(move |_| Ok(illustrate(game, played))))
}

/// How often each player has played A.
fn counts(history: &[[usize; 2]]) -> [f64; 2] {
    [0, 1].map(|player| history.iter().filter(|profile| profile[player] == 0).count() as f64)
}

fn replies(game: CommonPayoff, history: &[[usize; 2]]) -> [usize; 2] {
    [0, 1].map(|player| game.best_reply(player, counts(history)[1 - player] / history.len() as f64))
}

fn illustrate(game: CommonPayoff, played: usize) -> Illustration {
    let mut history = vec![START];
    while history.len() < played {
        history.push(replies(game, &history));
    }
    let (counts, next) = (counts(&history), replies(game, &history));
    let belief = counts[1] / played as f64;
    let other_belief = counts[0] / played as f64;
    let (expected, other_expected) = (game.expected(0, belief), game.expected(1, other_belief));

    // The players' marks stand a little apart, so that neither hides the other.
    let height = |player: usize, profile: &[usize; 2]| 1.0 - profile[player] as f64 + [0.13, -0.13][player];
    let plays = [0, 1].map(|player| {
        let marks = (1..).map(f64::from).zip(history.iter().map(|profile| height(player, profile)));
        Layer::points(Role::Series, format!("player {}", player + 1), marks).numbered(player)
    });
    let rounds = Axis { min: 0.4, max: (played + 1).max(12) as f64 + 0.6, ..Axis::counting("round", 1, 2) };
    let strategies = Axis::listing("strategy", vec!["B".into(), "A".into()]);
    let figure = Figure::new("history", "The history", Size::Half, rounds, strategies).with(plays).with([
        Layer::points(Role::Next, "next", [0, 1].map(|player| (played as f64 + 1.0, height(player, &next)))),
    ]);
    let [first, second] = next.map(|strategy| STRATEGIES[strategy]);
    Illustration {
        summary: format!(
            "After {}, player 1 replies with {first} and player 2 with {second}.",
            counted(played, "round")
        ),
        figures: vec![figure, game.figure(belief)],
        report: ConceptReport::of(&[
            ("count_1", counts[0]),
            ("count_2", counts[1]),
            ("belief", belief),
            ("belief_b", 1.0 - belief),
            ("payoff_a", expected[0]),
            ("payoff_b", expected[1]),
            ("other_belief", other_belief),
            ("other_payoff_a", other_expected[0]),
            ("other_payoff_b", other_expected[1]),
            ("tie", game.tie()),
            ("next_belief", (counts[1] + f64::from(u8::from(next[1] == 0))) / (played + 1) as f64),
        ])
        .with_word("reply_1", first)
        .with_word("reply_2", second),
    }
}
