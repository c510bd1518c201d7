//! The loop: sample, reply, and update the beliefs. Then polish.

use super::enumerated::first_least;
use super::outlook::Outlook;
use super::{Beliefs, Game, History, Profile, Replies};
use crate::game::Table;
use crate::math::Stream;
use crate::{Error, Result};
use std::ops::Range;
use std::rc::Rc;

/// c · t^power
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    /// The factor.
    pub c: f64,
    /// The power of the iteration.
    pub power: f64,
}

impl Schedule {
    /// Its value at iteration `t`.
    pub fn at(self, t: usize) -> f64 {
        self.c * libm::pow(t as f64, self.power)
    }

    /// Rounded up. The allowance keeps 32^0.6 at 8.
    pub fn count(self, t: usize) -> usize {
        ((self.at(t) - 1e-9).ceil() as usize).max(1)
    }
}

/// How exactly the best replies are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Best replies to the beliefs.
    Exact,
    /// Any reply within ε of the best, at random. ε is a share of the range of the player's costs.
    Approximate(Schedule),
    /// Best replies to this many draws from the beliefs.
    Sampled(Schedule),
}

/// How a play is run.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How exactly the best replies are found.
    pub method: Method,
    /// How many rounds of replies are made.
    pub iterations: usize,
    /// Whether single best replies then improve the best solution.
    pub polish: bool,
    /// For every random choice.
    pub seed: u32,
}

/// What the next step will ask of the game.
pub enum Task {
    /// The samples. There are none unless play is sampled.
    Reply(Vec<Profile>),
    /// These players' turns at improving the best solution.
    Polish(Range<usize>),
}

/// A run of fictitious play.
pub struct Play {
    /// What happened at each step.
    pub history: History,
    settings: Settings,
    beliefs: Beliefs,
    /// If every cost is known. It makes the gap exact.
    outlook: Option<Outlook>,
    /// While polishing: who is next, and how many players in a row have found nothing better.
    turn: usize,
    idle: usize,
}

impl Play {
    /// `first` is the paper's y(1). Only sampled play can do without `table`, and it never uses it to reply.
    pub fn new(
        settings: Settings,
        first: Profile,
        table: Option<Rc<Table>>,
        game: &mut dyn Game,
    ) -> Result<Self> {
        if table.is_none() && !matches!(settings.method, Method::Sampled(_)) {
            return Err(Error::bad_spec("method", "it needs every payoff of the game. Use sampled"));
        }
        let (history, beliefs) = (History::new(first.len()), Beliefs::new(&first));
        let mut play =
            Self { history, settings, beliefs, outlook: table.map(Outlook::new), turn: 0, idle: 0 };
        game.consider(&first);
        let gap = play.outlook.as_mut().map(|outlook| outlook.follow(&play.beliefs, &first));
        play.history.push(game, gap, &first);
        Ok(play)
    }

    /// Whether it has no step left.
    pub fn is_done(&self) -> bool {
        self.history.steps() >= self.settings.iterations
            && (!self.settings.polish || self.idle >= self.beliefs.players())
    }

    /// The work of the next step.
    pub fn task(&self, game: &dyn Game) -> Task {
        let t = self.beliefs.plays();
        match self.settings.method {
            _ if t > self.settings.iterations => {
                Task::Polish(self.turn..self.beliefs.players().min(self.turn + game.turns()))
            }
            Method::Sampled(size) => {
                let mut stream = Stream::new(self.settings.seed, "samples").at(t);
                Task::Reply((0..size.count(t)).map(|_| self.beliefs.sample(&mut stream)).collect())
            }
            _ => Task::Reply(Vec::new()),
        }
    }

    /// Makes one step.
    pub fn step(&mut self, game: &mut dyn Game) -> Result<()> {
        match self.task(game) {
            Task::Reply(samples) => {
                let replies = match &self.outlook {
                    Some(outlook) if samples.is_empty() => self.reply_to_beliefs(outlook, game),
                    _ => game.reply(&samples, &self.beliefs)?,
                };
                self.beliefs.add(&replies.profile);
                let gap =
                    self.outlook.as_mut().map(|outlook| outlook.follow(&self.beliefs, &replies.profile));
                self.history.push(game, gap.or(Some(replies.gap)), &replies.profile);
            }
            Task::Polish(players) => {
                self.idle = if game.improve(players.clone())? { 0 } else { self.idle + players.len() };
                self.turn = players.end % self.beliefs.players();
                self.history.push(game, None, &[]);
            }
        }
        Ok(())
    }

    fn reply_to_beliefs(&self, outlook: &Outlook, game: &mut dyn Game) -> Replies {
        let (t, mut stream) = (self.beliefs.plays(), None);
        let reply = |(player, costs): (usize, &Vec<f64>)| {
            let best = first_least(costs);
            let Method::Approximate(error) = self.settings.method else { return best as u32 };
            let bar = costs[best] + error.at(t) * outlook.table.range(player);
            let good: Vec<usize> = (0..costs.len()).filter(|&strategy| costs[strategy] <= bar).collect();
            good[stream
                .get_or_insert_with(|| Stream::new(self.settings.seed, "errors").at(t))
                .below(good.len())] as u32
        };
        let profile = outlook.costs.iter().enumerate().map(reply).collect();
        game.consider(&profile);
        Replies { profile, gap: 0.0 }
    }
}
