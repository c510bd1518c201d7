//! A record of each step, so that a lab can rewind.

use super::beliefs::Beliefs;
use super::game::Game;
use super::profile::Profile;
use std::rc::Rc;

/// The most players whose every strategy is recorded.
const MAX_WATCHED_PLAYERS: usize = 64;
/// The most strategies in all the records' best profiles together.
const MAX_STORED_STRATEGIES: usize = 2_000_000;

/// The state of play after one step.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// How many evaluations have been made so far.
    pub evaluations: usize,
    /// How many of those failed.
    pub failures: usize,
    /// The cost of the best solution so far.
    pub cost: Option<f64>,
    /// The profile of that solution. Old records lose theirs when the profiles take too much memory.
    pub best: Option<Rc<Profile>>,
    /// The gap to equilibrium: the most that a player could save by a best reply to the beliefs. It is exact if every
    /// payoff is known, and otherwise the game's estimate from the samples. A step of polishing has none.
    pub gap: Option<f64>,
    /// The strategy of each player in [`History::watched`]. It is empty for a step of polishing.
    pub played: Profile,
}

/// What happened at each step of play.
pub struct History {
    /// A record for the first profile, and then one for each step.
    pub records: Vec<Record>,
    /// The players whose strategies are recorded: all of them, or evenly spaced ones if there are many.
    pub watched: Vec<usize>,
    /// The first record that still has its best profile.
    oldest: usize,
    /// How many strategies the best profiles hold, from that record on.
    stored_strategies: usize,
}

impl History {
    pub(super) fn new(players: usize) -> Self {
        let watched = (0..players).step_by(players.div_ceil(MAX_WATCHED_PLAYERS).max(1)).collect();
        Self { records: Vec::new(), watched, oldest: 0, stored_strategies: 0 }
    }

    /// How many steps have been made.
    pub fn steps(&self) -> usize {
        self.records.len() - 1
    }

    /// Records a step in which `profile` was played.
    pub(super) fn push(&mut self, game: &dyn Game, gap: Option<f64>, profile: &[u32]) {
        let (best, cost) = game.best().map(|best| (best.profile, best.cost)).unzip();
        let played = self.watched.iter().filter_map(|&player| profile.get(player).copied()).collect();
        self.records.push(Record {
            evaluations: game.evaluations(),
            failures: game.failures(),
            cost,
            best,
            gap,
            played,
        });
        let last = self.steps();
        self.stored_strategies += self.unshared_size(last, last.checked_sub(1));
        while self.stored_strategies > MAX_STORED_STRATEGIES && self.oldest < last {
            self.stored_strategies -= self.unshared_size(self.oldest, Some(self.oldest + 1));
            self.records[self.oldest].best = None;
            self.oldest += 1;
        }
    }

    /// How many strategies a record's best profile holds, or 0 if the neighbouring record shares that profile.
    fn unshared_size(&self, record: usize, neighbour: Option<usize>) -> usize {
        let other = neighbour.and_then(|neighbour| self.records[neighbour].best.as_ref());
        let own = self.records[record].best.as_ref();
        match (own, other) {
            (Some(own), Some(other)) if Rc::ptr_eq(own, other) => 0,
            (Some(own), _) => own.len(),
            (None, _) => 0,
        }
    }

    /// The watched players' beliefs after this step, or after the last if there is no such step yet. `visit` sees
    /// them at the start and after every iteration on the way.
    pub fn beliefs(&self, step: usize, mut visit: impl FnMut(usize, &Beliefs)) -> Beliefs {
        let mut beliefs = Beliefs::new(&self.records[0].played);
        visit(0, &beliefs);
        for (step, record) in self.records.iter().enumerate().skip(1).take(step) {
            if !record.played.is_empty() {
                beliefs.add(&record.played);
                visit(step, &beliefs);
            }
        }
        beliefs
    }
}
