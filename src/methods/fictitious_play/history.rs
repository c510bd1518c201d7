//! What each step left behind, so that a lab can rewind.

use super::{Beliefs, Game, Profile};
use std::rc::Rc;

/// The most players whose every move is kept.
const WATCHED: usize = 64;
/// The most strategies in all the kept best profiles together.
const KEPT: usize = 2_000_000;

/// Where play stood after one step.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// The evaluations so far.
    pub evaluations: usize,
    /// How many of those failed.
    pub failures: usize,
    /// Of the best solution so far.
    pub cost: Option<f64>,
    /// That solution. Old ones are let go when they take too much room.
    pub best: Option<Rc<Profile>>,
    /// How far the beliefs are from an equilibrium, if that is known.
    pub gap: Option<f64>,
    /// What each watched player did. It is empty for a step of polishing.
    pub played: Profile,
}

/// The course of a play.
pub struct History {
    /// One for the start, and one for each step.
    pub records: Vec<Record>,
    /// Every player, or an even choice of them if there are many.
    pub watched: Vec<usize>,
    /// The first record that still has its profile, and the room that the profiles from there on take.
    oldest: usize,
    kept: usize,
}

impl History {
    pub(super) fn new(players: usize) -> Self {
        let watched = (0..players).step_by(players.div_ceil(WATCHED).max(1)).collect();
        Self { records: Vec::new(), watched, oldest: 0, kept: 0 }
    }

    /// The steps made.
    pub fn steps(&self) -> usize {
        self.records.len() - 1
    }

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
        self.kept += self.own_room(last, last.checked_sub(1));
        while self.kept > KEPT && self.oldest < last {
            self.kept -= self.own_room(self.oldest, Some(self.oldest + 1));
            self.records[self.oldest].best = None;
            self.oldest += 1;
        }
    }

    /// The size of a record's profile, unless its neighbour shares it.
    fn own_room(&self, record: usize, neighbour: Option<usize>) -> usize {
        let other = neighbour.and_then(|neighbour| self.records[neighbour].best.as_ref());
        let own = self.records[record].best.as_ref();
        own.filter(|own| !other.is_some_and(|other| Rc::ptr_eq(own, other))).map_or(0, |own| own.len())
    }

    /// The watched players' beliefs after this step. `visit` sees them after every iteration on the way.
    pub fn beliefs(&self, step: usize, mut visit: impl FnMut(usize, &Beliefs)) -> Beliefs {
        let mut beliefs = Beliefs::new(&self.records[0].played);
        visit(0, &beliefs);
        for (step, record) in
            (1..).zip(&self.records[1..=step]).filter(|(_, record)| !record.played.is_empty())
        {
            beliefs.add(&record.played);
            visit(step, &beliefs);
        }
        beliefs
    }
}
