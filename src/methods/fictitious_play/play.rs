//! The paper's two algorithms: fictitious play (§3) and sampled fictitious play (§3.2).

use super::beliefs::Beliefs;
use super::best_reply::{best_reply, epsilon_best_reply};
use super::expected_payoffs::ExpectedPayoffs;
use super::game::{Game, Task};
use super::history::History;
use super::polish::Polishing;
use super::profile::{Profile, check_profile};
use super::settings::{Method, Settings};
use crate::game::Table;
use crate::math::Stream;
use crate::{Error, Result};
use std::rc::Rc;

/// A fictitious play process, which advances one step at a time.
pub struct Play {
    /// What happened at each step.
    pub history: History,
    settings: Settings,
    beliefs: Beliefs,
    /// Present if every payoff is known. Exact and approximate play reply to it, and it makes the gap exact.
    expected_payoffs: Option<ExpectedPayoffs>,
    polishing: Polishing,
}

impl Play {
    /// The paper's initialisation: t = 1, and the beliefs f_y(1) are the profile `first`, its y(1).
    ///
    /// `table` has every payoff of the game. Sampled play can do without it, and uses it only to measure the gap.
    pub fn new(
        settings: Settings,
        first: Profile,
        table: Option<Rc<Table>>,
        game: &mut dyn Game,
    ) -> Result<Self> {
        settings.check()?;
        match (&table, settings.method) {
            (Some(table), _) => check_profile(&first, table.shape().sizes())?,
            (None, Method::Sampled(_)) => {}
            (None, _) => {
                return Err(Error::bad_spec("method", "it needs every payoff of the game. Use sampled"));
            }
        }
        let mut play = Self {
            history: History::new(first.len()),
            settings,
            beliefs: Beliefs::new(&first),
            expected_payoffs: table.map(ExpectedPayoffs::new),
            polishing: Polishing::new(first.len()),
        };
        game.consider(&first);
        play.record(&first, None, game);
        Ok(play)
    }

    /// Whether it has no step left.
    pub fn is_done(&self) -> bool {
        self.history.steps() >= self.settings.iterations
            && (!self.settings.polish || self.polishing.is_done())
    }

    /// Makes the next iteration or, after the last of those, the next step of polishing.
    pub fn step(&mut self, game: &mut dyn Game) -> Result<()> {
        if self.has_iterations_left() {
            return self.iterate(game);
        }
        self.polishing.step(game)?;
        self.history.push(game, None, &[]);
        Ok(())
    }

    /// What the next step will ask of the game, so that its runs can be made beforehand or elsewhere.
    pub fn task(&self, game: &dyn Game) -> Task {
        if self.has_iterations_left() {
            Task::Reply(self.draw_samples(self.beliefs.plays()))
        } else {
            Task::Polish(self.polishing.next_players(game))
        }
    }

    fn has_iterations_left(&self) -> bool {
        self.beliefs.plays() <= self.settings.iterations
    }

    /// The paper's iteration t: every player replies to the beliefs f_y(t), and the replies y(t + 1) join them.
    fn iterate(&mut self, game: &mut dyn Game) -> Result<()> {
        let t = self.beliefs.plays();
        let (replies, estimated_gap) = match (self.settings.method, &self.expected_payoffs) {
            (Method::Exact | Method::Approximate(_), Some(expected_payoffs)) => {
                let replies = self.reply_to_beliefs(expected_payoffs, t); // eq. 9, or eq. 8
                game.consider(&replies);
                (replies, None)
            }
            _ => {
                self.settings.method.check_sample_size(t)?;
                let samples = self.draw_samples(t);
                let replies = game.reply(&samples, &self.beliefs)?; // eqs. 16 and 17
                (replies.profile, Some(replies.gap))
            }
        };
        self.beliefs.add(&replies); // eq. 6, with k = 1
        self.record(&replies, estimated_gap, game);
        Ok(())
    }

    /// The samples Yⱼ(t) for j = 1, …, kₜ, drawn independently from the beliefs.
    fn draw_samples(&self, t: usize) -> Vec<Profile> {
        let mut stream = Stream::new(self.settings.seed, "samples").at(t);
        (0..self.settings.method.sample_size(t)).map(|_| self.beliefs.sample(&mut stream)).collect()
    }

    /// Each player's best reply to the beliefs (eq. 9), or in approximate play a reply within εₜ of it (eq. 8).
    fn reply_to_beliefs(&self, expected_payoffs: &ExpectedPayoffs, t: usize) -> Profile {
        let costs = expected_payoffs.costs();
        let Method::Approximate(error) = self.settings.method else {
            return costs.iter().map(|costs| best_reply(costs) as u32).collect();
        };
        let mut stream = Stream::new(self.settings.seed, "errors").at(t);
        let mut replies = Profile::with_capacity(costs.len());
        for (player, costs) in costs.iter().enumerate() {
            let epsilon = error.at(t) * expected_payoffs.range(player);
            replies.push(epsilon_best_reply(costs, epsilon, &mut stream) as u32);
        }
        replies
    }

    /// Follows up a profile that the beliefs have just counted: updates the expected payoffs and the history.
    fn record(&mut self, played: &Profile, estimated_gap: Option<f64>, game: &dyn Game) {
        let mut gap = estimated_gap;
        if let Some(expected_payoffs) = &mut self.expected_payoffs {
            expected_payoffs.update(&self.beliefs, played);
            gap = Some(expected_payoffs.gap(&self.beliefs));
        }
        self.history.push(game, gap, played);
    }
}
