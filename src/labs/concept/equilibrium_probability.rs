//! The probability that a profile is an equilibrium, when each player has one alternative (eq. 12 of Picheny and others).

use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::rounded;
use crate::math::{Stream, normal};
use crate::spec::Form;

const DRAWS: usize = 200;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let mut margin = |key, label, default| {
        let help = "The posterior mean of how much more this player's alternative costs.";
        form.field(key, label, help).primary().slider(-2.0, 2.0).number(-100.0..=100.0, default)
    };
    let margins =
        [margin("margin_1", "Player 1's margin m₁", 1.0)?, margin("margin_2", "Player 2's margin m₂", 0.4)?];
    let sd = form.field("sd", "Standard deviation s", "The posterior standard deviation of each margin.");
    let sd = sd.primary().slider(0.1, 1.5).number(0.001..=100.0, 1.0)?;
    Ok(Box::new(move |_| Ok(illustrate(margins, sd, seed))))
}

fn illustrate(margins: [f64; 2], sd: f64, seed: u32) -> Illustration {
    let z = margins.map(|margin| margin / sd);
    let [first, second] = z.map(normal::cdf);
    let mut stream = Stream::new(seed, "paths");
    let draws = (0..DRAWS).map(|_| margins.map(|margin| margin + sd * stream.normal()).into());
    let (stay, deviate): (Vec<(f64, f64)>, Vec<_>) =
        draws.partition(|&(first, second)| first >= 0.0 && second >= 0.0);
    let share = stay.len() as f64 / DRAWS as f64;

    let reach = (margins[0].abs().max(margins[1].abs()) + 2.0 * sd).max(5.0);
    let axis = |player: usize| {
        Axis::new(format!("player {player}'s margin D{}", ["₁", "₂"][player - 1]), (-reach, reach))
    };
    let side = |player: usize, left: f64, bottom: f64| {
        let outline = [(left, bottom), (reach, bottom), (reach, reach), (left, reach)];
        Layer::area(Role::Series, format!("player {} stays", player + 1), outline).numbered(player)
    };
    let figure =
        Figure::new("margins", "The margins in 200 drawn games", Size::Half, axis(1), axis(2)).with([
            side(0, 0.0, -reach),
            side(1, -reach, 0.0),
            Layer::points(Role::Projected, "", deviate),
            Layer::points(Role::Data, "both stay", stay),
        ]);
    Illustration {
        summary: format!("The profile is an equilibrium with probability {}.", rounded(first * second, 3)),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("z_1", z[0]),
            ("z_2", z[1]),
            ("probability_1", first),
            ("probability_2", second),
            ("probability", first * second),
            ("share_of_draws", share),
        ]),
    }
}
