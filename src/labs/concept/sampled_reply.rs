//! How often a reply to a few samples of a belief differs from the reply to the belief itself.

use super::common_payoff::{CommonPayoff, STRATEGIES};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::{counted, rounded};
use crate::spec::Form;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let belief = form.field("belief", "Belief q", "The share of the history in which player 2 has played A.");
    let belief = belief.primary().number(0.0..=1.0, 0.7)?;
    let samples = form.field("samples", "Samples k", "How many of player 2's past plays are drawn.");
    let samples = samples.primary().slider(1.0, 40.0).integer(1..=200, 3)?;
    let game = CommonPayoff::read(form)?;
    Ok(Box::new(move |_| Ok(illustrate(game, belief, samples))))
}

/// The binomial distribution, built up one trial at a time.
fn binomial(trials: usize, success: f64) -> Vec<f64> {
    let mut probabilities = vec![0.0; trials + 1];
    probabilities[0] = 1.0;
    for _ in 0..trials {
        for count in (1..=trials).rev() {
            probabilities[count] =
                (1.0 - success) * probabilities[count] + success * probabilities[count - 1];
        }
        probabilities[0] *= 1.0 - success;
    }
    probabilities
}

fn illustrate(game: CommonPayoff, belief: f64, samples: usize) -> Illustration {
    let best = game.best_reply(0, belief);
    let outcomes = (0..).map(f64::from).zip(binomial(samples, belief));
    let (same, other): (Vec<_>, Vec<_>) =
        outcomes.partition(|(count, _)| game.best_reply(0, count / samples as f64) == best);
    let error_probability = other.iter().fold(0.0, |sum, (_, probability)| sum + probability);
    let counts =
        Axis { min: -0.6, max: samples as f64 + 0.6, ..Axis::counting("samples that are A", 0, samples) };
    let figure =
        Figure::new("samples", "What the samples may show", Size::Half, counts, Axis::named("probability"))
            .with([
                Layer::bars(Role::Estimate, "same reply", same),
                Layer::bars(Role::Next, "other reply", other),
            ])
            .fit_y();
    Illustration {
        summary: format!(
            "The best reply is {}. With {}, player 1 chooses the other with probability {}.",
            STRATEGIES[best],
            counted(samples, "sample"),
            rounded(error_probability, 3)
        ),
        figures: vec![game.figure(belief), figure],
        report: ConceptReport::of(&[("error_probability", error_probability), ("tie", game.tie())])
            .with_word("best_reply", STRATEGIES[best]),
    }
}
