//! Other searches of the same game, to compare with on the same count of evaluations.

use super::book::Book;
use super::enumerated::{first_least, line};
use super::{Enumerated, Profile};
use crate::Result;
use crate::math::Stream;
use crate::math::elementary::exp;

/// Annealing's temperature falls geometrically between these shares of the mean change of a move.
const HOT: f64 = 0.5;
const COLD: f64 = 0.005;

/// A search that play is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Independent random profiles.
    Random,
    /// Simulated annealing.
    Annealing,
    /// One player at a time moves to its best strategy. At a local optimum it starts afresh.
    Coordinate,
}

/// A search under way. It notes its best cost as its evaluations pass each mark.
struct Search<'a> {
    book: Book,
    stream: Stream,
    marks: &'a [usize],
    costs: Vec<Option<f64>>,
    /// Looks at known profiles are free, so they need a bound of their own.
    looks_left: usize,
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.costs.len() == self.marks.len() || self.looks_left == 0
    }

    fn cost(&mut self, profile: &Profile) -> Result<f64> {
        if !self.is_over() {
            self.book.evaluate(std::slice::from_ref(profile), true)?;
            self.looks_left -= 1;
            self.note();
        }
        Ok(self.book.cost(profile, None))
    }

    fn note(&mut self) {
        while self.marks.get(self.costs.len()).is_some_and(|&mark| mark <= self.book.evaluations()) {
            self.costs.push(self.book.best().map(|best| best.cost));
        }
    }

    fn random(&mut self) -> Profile {
        self.book.sizes().iter().map(|&size| self.stream.below(size) as u32).collect()
    }

    /// One player changes its strategy: half the time to the next one up or down, and else to any.
    fn neighbour(&mut self, mut profile: Profile) -> Profile {
        let player = self.stream.below(profile.len());
        let (size, own) = (self.book.sizes()[player] as u32, profile[player]);
        profile[player] = match self.stream.below(4) {
            0 => own.saturating_sub(1),
            1 => (own + 1).min(size - 1),
            _ => self.stream.below(size as usize) as u32,
        };
        profile
    }

    /// It returns once it is frozen among profiles that it knows.
    fn anneal(&mut self, mut profile: Profile) -> Result<()> {
        let (budget, patience) =
            (self.marks[self.marks.len() - 1], 10 * self.book.sizes().iter().sum::<usize>());
        let (mut cost, mut moved, mut moves, mut stale) = (self.cost(&profile)?, 0.0, 0.0, 0);
        while !self.is_over() && stale < patience {
            let (other, spent) = (self.neighbour(profile.clone()), self.book.evaluations());
            let rise = self.cost(&other)? - cost;
            (moved, moves) = (moved + rise.abs(), moves + 1.0);
            let temperature = moved / moves * HOT * libm::pow(COLD / HOT, spent as f64 / budget as f64);
            if rise <= 0.0 || self.stream.uniform() < exp(-rise / temperature) {
                (profile, cost) = (other, cost + rise);
            }
            stale = if self.book.evaluations() > spent { 0 } else { stale + 1 };
        }
        Ok(())
    }

    fn descend(&mut self, mut profile: Profile) -> Result<()> {
        let (players, mut idle) = (profile.len(), 0);
        for player in (0..players).cycle() {
            let line = line(&profile, player, self.book.sizes());
            let costs: Vec<f64> = line.iter().map(|other| self.cost(other)).collect::<Result<_>>()?;
            let best = first_least(&costs);
            idle = if costs[best] < costs[profile[player] as usize] { 1 } else { idle + 1 };
            profile[player] = best as u32;
            if idle >= players || self.is_over() {
                break;
            }
        }
        Ok(())
    }
}

impl Baseline {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Random, Self::Annealing, Self::Coordinate];

    /// Its name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Annealing => "annealing",
            Self::Coordinate => "coordinate",
        }
    }

    /// Its best cost after each of these counts of evaluations, which must ascend.
    pub fn run(
        self,
        game: &Enumerated,
        first: &Profile,
        marks: &[usize],
        seed: u32,
    ) -> Result<Vec<Option<f64>>> {
        let looks_left = marks.last().map_or(0, |budget| budget.saturating_mul(30).saturating_add(1000));
        let stream = Stream::new(seed, self.name());
        let mut search = Search { book: game.book.blank(), stream, marks, costs: Vec::new(), looks_left };
        search.note();
        let mut start = first.clone();
        while !search.is_over() {
            match self {
                Self::Random => search.cost(&start).map(drop)?,
                Self::Annealing => search.anneal(start)?,
                Self::Coordinate => search.descend(start)?,
            }
            start = search.random();
        }
        search.costs.resize(marks.len(), search.book.best().map(|best| best.cost));
        Ok(search.costs)
    }
}
