//! The testbed `support-time`: a head-on duel in which each pilot chooses how long to guide its missile.
//!
//! It stands in for the air combat game of Pousi et al. (2010). A player's expected payoff is
//! w · P(the opponent is shot down) + (1 − w) · P(the player survives). This departs from the paper's
//! eqs. 16 and 17, which as printed reward being shot down.

use super::behaviour::Behaviour;
use super::engagement::{Engagement, Rules};
use super::{CAVEAT, read_rules};
use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Goal, Problem, Simulator, Variable};
use crate::spec::Form;
use crate::testbeds::{Budget, Kind, Testbed};
use std::rc::Rc;

pub const KIND: Kind =
    Kind { name: "support-time", label: "Missile support (toy duel)", is_game: true, read };

struct Game {
    problem: Problem,
    /// Each player's w.
    weights: [f64; 2],
    pilot: Behaviour,
    rules: Rules,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let help = "1 cares only for a kill, and 0 only for survival.";
    let blue = form.field("blue_weight", "Blue's aggression", help).primary().number(0.0..=1.0, 1.0)?;
    let red = form.field("red_weight", "Red's aggression", help).primary().number(0.0..=1.0, 0.3)?;
    let variables = ["blue support", "red support"].map(|name| Variable::new(name, 0.0, 20.0));
    Ok(Rc::new(Game {
        problem: Problem::new(variables.into())?
            .with_goal(Goal::Max)
            .with_outputs(["blue's payoff", "red's payoff"]),
        weights: [blue, red],
        pilot: Behaviour::new(Behaviour::default_values(), 0.0),
        rules: read_rules(form, "missiles-finish")?,
    }))
}

impl Simulator for Game {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Returns each player's payoff in one engagement, with 0 or 1 in place of each probability.
    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let pilots = [0, 1].map(|side| Behaviour { support: x[side], ..self.pilot });
        let end = Engagement::head_on(pilots, stream).play(self.rules, stream, |_| {});
        let is_down = |side: usize| f64::from(end.sides[side].down_at.is_some());
        let mut payoffs = Vec::with_capacity(2);
        for (side, weight) in self.weights.into_iter().enumerate() {
            payoffs.push(weight * is_down(1 - side) + (1.0 - weight) * (1.0 - is_down(side)));
        }
        payoffs
    }
}

impl Testbed for Game {
    fn expected(&self, _: &Points, _: usize) -> Option<Vec<f64>> {
        None
    }

    fn allowance(&self) -> Budget {
        Budget { initial: 10, further: 20 }
    }

    fn repeats(&self) -> usize {
        1000
    }

    fn about(&self) -> &'static str {
        "Guiding your missile for longer helps it, and leaves you less time to escape."
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(CAVEAT)
    }
}
