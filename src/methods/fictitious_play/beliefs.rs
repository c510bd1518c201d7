//! How often each player has played each strategy.

use super::Profile;
use crate::math::Stream;

/// It lists only strategies that were played, so it grows with those and not with the iterations.
#[derive(Clone, Debug)]
pub struct Beliefs {
    counts: Vec<Vec<(u32, u32)>>,
    plays: usize,
}

impl Beliefs {
    /// After one profile has been played.
    pub fn new(first: &[u32]) -> Self {
        Self { counts: first.iter().map(|&strategy| vec![(strategy, 1)]).collect(), plays: 1 }
    }

    /// How many players there are.
    pub fn players(&self) -> usize {
        self.counts.len()
    }

    /// The paper's t: how many profiles they are made of.
    pub fn plays(&self) -> usize {
        self.plays
    }

    /// Counts one more play.
    pub fn add(&mut self, profile: &[u32]) {
        for (counts, &strategy) in self.counts.iter_mut().zip(profile) {
            match counts.iter_mut().find(|entry| entry.0 == strategy) {
                Some(entry) => entry.1 += 1,
                None => counts.push((strategy, 1)),
            }
        }
        self.plays += 1;
    }

    /// Each strategy that a player has played, with its share.
    pub fn shares(&self, player: usize) -> impl Iterator<Item = (usize, f64)> {
        let share =
            |&(strategy, count): &(u32, u32)| (strategy as usize, f64::from(count) / self.plays as f64);
        self.counts[player].iter().map(share)
    }

    /// The strategies of each player, as a mixed profile.
    pub fn mixed(&self) -> Vec<Vec<(usize, f64)>> {
        (0..self.players()).map(|player| self.shares(player).collect()).collect()
    }

    /// Draws each player's strategy independently.
    pub fn sample(&self, stream: &mut Stream) -> Profile {
        let draw = |counts: &Vec<(u32, u32)>| {
            let (mut left, mut entry) = (stream.below(self.plays) as u32, 0);
            while left >= counts[entry].1 {
                left -= counts[entry].1;
                entry += 1;
            }
            counts[entry].0
        };
        self.counts.iter().map(draw).collect()
    }
}
