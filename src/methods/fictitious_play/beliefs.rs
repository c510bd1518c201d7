//! The beliefs: how often each player has played each strategy.

use super::profile::Profile;
use crate::math::Stream;

/// How many times a player has played one strategy.
#[derive(Clone, Copy, Debug)]
struct Tally {
    strategy: u32,
    count: u32,
}

/// The empirical distribution of each player's past strategies: the paper's f_y(t), of eq. 5.
///
/// It lists only strategies that were played, so its size does not grow with the iterations or with the game.
#[derive(Clone, Debug)]
pub struct Beliefs {
    /// For each player, in the order in which its strategies were first played.
    tallies: Vec<Vec<Tally>>,
    plays: usize,
}

impl Beliefs {
    /// The beliefs after one profile has been played.
    pub fn new(first: &[u32]) -> Self {
        Self { tallies: first.iter().map(|&strategy| vec![Tally { strategy, count: 1 }]).collect(), plays: 1 }
    }

    /// How many players there are.
    pub fn players(&self) -> usize {
        self.tallies.len()
    }

    /// How many profiles have been played: the paper's t.
    pub fn plays(&self) -> usize {
        self.plays
    }

    /// Counts one more profile, which turns f_y(t) into f_y(t + 1).
    pub fn add(&mut self, profile: &[u32]) {
        for (tallies, &strategy) in self.tallies.iter_mut().zip(profile) {
            match tallies.iter_mut().find(|tally| tally.strategy == strategy) {
                Some(tally) => tally.count += 1,
                None => tallies.push(Tally { strategy, count: 1 }),
            }
        }
        self.plays += 1;
    }

    /// Each strategy that a player has played, with its share of the plays. A player that does not exist has none.
    pub fn shares(&self, player: usize) -> impl Iterator<Item = (usize, f64)> {
        let tallies = self.tallies.get(player).map_or(&[][..], Vec::as_slice);
        tallies.iter().map(|tally| (tally.strategy as usize, f64::from(tally.count) / self.plays as f64))
    }

    /// The share of the plays in which a player chose this strategy.
    pub(crate) fn share(&self, player: usize, strategy: usize) -> f64 {
        self.shares(player).find(|&(played, _)| played == strategy).map_or(0.0, |(_, share)| share)
    }

    /// [`Self::shares`] for every player: the beliefs as a profile of mixed strategies.
    pub fn mixed(&self) -> Vec<Vec<(usize, f64)>> {
        (0..self.players()).map(|player| self.shares(player).collect()).collect()
    }

    /// Draws a profile, with each player's strategy independent of the others'.
    pub fn sample(&self, stream: &mut Stream) -> Profile {
        let mut profile = Profile::with_capacity(self.players());
        for tallies in &self.tallies {
            // Pick one of the past plays, and find the tally that counted it.
            let mut play = stream.below(self.plays) as u32;
            let mut index = 0;
            while play >= tallies[index].count {
                play -= tallies[index].count;
                index += 1;
            }
            profile.push(tallies[index].strategy);
        }
        profile
    }
}
