//! A game in which a player finds its best reply by trying every strategy.

use super::book::Book;
use super::{Beliefs, Game, Ledger, Profile, Replies, Solution, Task};
use crate::Result;
use crate::game::Table;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// Costs that differ by less than this share of their size are tied, so that rounding decides nothing.
const TIE: f64 = 1e-12;

/// The lowest strategy among those with the least cost.
pub(super) fn first_least(costs: &[f64]) -> usize {
    // Wasm has no instruction for `f64::min`, which would be a call for each cost.
    let least = costs.iter().fold(f64::INFINITY, |least, &cost| if cost < least { cost } else { least });
    costs.iter().position(|&cost| cost <= least + TIE * least.abs()).unwrap_or(0)
}

/// What a player saves by its best reply, against playing as it is believed to.
pub(super) fn gain(costs: &[f64], beliefs: &Beliefs, player: usize) -> f64 {
    let least = costs[first_least(costs)];
    beliefs.shares(player).map(|(strategy, share)| share * (costs[strategy] - least)).sum::<f64>().max(0.0)
}

/// The profiles that a player can move to, by strategy.
pub(super) fn line(from: &Profile, player: usize, sizes: &[usize]) -> Vec<Profile> {
    let moved = |strategy: usize| [&from[..player], &[strategy as u32], &from[player + 1..]].concat();
    (0..sizes[player]).map(moved).collect()
}

/// A game whose best replies are found by trying every strategy.
pub struct Enumerated {
    pub(super) book: Book,
}

impl Enumerated {
    /// A game whose costs are listed.
    pub fn of_table(table: Rc<Table>) -> Self {
        Self { book: Book::of_table(table) }
    }

    /// A game whose costs come from a simulator.
    pub fn of_ledger(ledger: Ledger) -> Self {
        Self { book: Book::Ledger(ledger) }
    }

    /// Its ledger, if it has a simulator.
    pub fn ledger(&mut self) -> Option<&mut Ledger> {
        if let Book::Ledger(ledger) = &mut self.book { Some(ledger) } else { None }
    }

    /// Each player's lines through the samples, with the share of the samples that lie on each.
    fn lines(&self, samples: &[Profile]) -> (Vec<(usize, f64)>, Vec<Profile>) {
        let (sizes, mut weights, mut profiles) = (self.book.sizes(), Vec::new(), Vec::new());
        for player in 0..sizes.len() {
            let mut counts: BTreeMap<Profile, usize> = BTreeMap::new();
            for mut sample in samples.iter().cloned() {
                sample[player] = 0;
                *counts.entry(sample).or_default() += 1;
            }
            for (sample, count) in counts {
                weights.push((player, count as f64 / samples.len() as f64));
                profiles.extend(line(&sample, player, sizes));
            }
        }
        (weights, profiles)
    }

    fn line_from_best(&self, player: usize) -> Vec<Profile> {
        self.best().map_or(Vec::new(), |best| line(&best.profile, player, self.book.sizes()))
    }

    /// The runs that a task needs and that nobody has supplied, with their indices.
    pub fn missing(&self, task: &Task) -> Vec<(usize, Profile)> {
        match (&self.book, task) {
            (Book::Table { .. }, _) => Vec::new(),
            (Book::Ledger(ledger), Task::Reply(samples)) => ledger.missing(&self.lines(samples).1, true),
            (Book::Ledger(ledger), Task::Polish(players)) => {
                ledger.missing(&self.line_from_best(players.start), false)
            }
        }
    }
}

impl Game for Enumerated {
    fn reply(&mut self, samples: &[Profile], beliefs: &Beliefs) -> Result<Replies> {
        let (weights, profiles) = self.lines(samples);
        self.book.evaluate(&profiles, true)?;
        let mut costs: Vec<Vec<f64>> = self.book.sizes().iter().map(|&size| vec![0.0; size]).collect();
        let mut profiles = profiles.iter();
        for (player, weight) in weights {
            for (cost, profile) in costs[player].iter_mut().zip(profiles.by_ref()) {
                *cost += weight * self.book.cost(profile, Some(player));
            }
        }
        let gains = costs.iter().enumerate().map(|(player, costs)| gain(costs, beliefs, player));
        Ok(Replies {
            profile: costs.iter().map(|costs| first_least(costs) as u32).collect(),
            gap: gains.fold(0.0, f64::max),
        })
    }

    fn consider(&mut self, profile: &Profile) {
        if let Book::Table { .. } = self.book {
            // Only a ledger can fail.
            self.book.evaluate(std::slice::from_ref(profile), false).ok();
        }
    }

    fn improve(&mut self, players: Range<usize>) -> Result<bool> {
        let profile = |game: &Self| game.best().map(|best| best.profile);
        let before = profile(self);
        for player in players {
            self.book.evaluate(&self.line_from_best(player), false)?;
        }
        Ok(profile(self) != before)
    }

    fn turns(&self) -> usize {
        1
    }

    fn best(&self) -> Option<Solution> {
        self.book.best()
    }

    fn evaluations(&self) -> usize {
        self.book.evaluations()
    }

    fn failures(&self) -> usize {
        if let Book::Ledger(ledger) = &self.book { ledger.failures() } else { 0 }
    }

    /// A job lists runs, each as its index and its profile.
    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>> {
        let runs = self.missing(task);
        let numbers = |(index, profile): &(usize, Profile)| {
            [*index as f64]
                .into_iter()
                .chain(profile.iter().map(|&strategy| strategy.into()))
                .collect::<Vec<f64>>()
        };
        runs.chunks(runs.len().div_ceil(parts).max(1))
            .map(|runs| runs.iter().flat_map(numbers).collect())
            .collect()
    }

    /// For each run: its profile, the count of its costs, and those.
    fn work(&self, job: &[f64]) -> Vec<f64> {
        let Book::Ledger(ledger) = &self.book else { return Vec::new() };
        let result = |run: &[f64]| {
            let profile: Profile = run[1..].iter().map(|&strategy| strategy as u32).collect();
            let costs = ledger.run(run[0] as usize, &profile);
            [&run[1..], &[costs.len() as f64], &costs].concat()
        };
        job.chunks_exact(1 + ledger.sizes().len()).flat_map(result).collect()
    }

    fn supply(&mut self, mut results: &[f64]) {
        let Some(ledger) = self.ledger() else { return };
        while let Some((profile, [count, rest @ ..])) = results.split_at_checked(ledger.sizes().len()) {
            let costs;
            (costs, results) = rest.split_at(*count as usize);
            ledger.supply(profile.iter().map(|&strategy| strategy as u32).collect(), costs.into());
        }
    }
}
