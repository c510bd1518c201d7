//! Polishing, which is not in the paper's algorithms: after the last iteration, the players take turns to improve
//! the best solution. It ends at a local optimum, where no player can do so alone.

use super::game::Game;
use crate::Result;
use std::ops::Range;

/// How far polishing has come.
pub(super) struct Polishing {
    players: usize,
    next_player: usize,
    /// How many players in a row have found nothing better.
    turns_without_improvement: usize,
}

impl Polishing {
    pub fn new(players: usize) -> Self {
        Self { players, next_player: 0, turns_without_improvement: 0 }
    }

    /// Whether every player has had a turn since the last improvement.
    pub fn is_done(&self) -> bool {
        self.turns_without_improvement >= self.players
    }

    /// The players who take their turn in the next step.
    pub fn next_players(&self, game: &dyn Game) -> Range<usize> {
        self.next_player..self.players.min(self.next_player + game.turns())
    }

    /// Gives those players their turns.
    pub fn step(&mut self, game: &mut dyn Game) -> Result<()> {
        let players = self.next_players(game);
        if game.improve(players.clone())? {
            self.turns_without_improvement = 0;
        } else {
            self.turns_without_improvement += players.len();
        }
        self.next_player = if players.end == self.players { 0 } else { players.end };
        Ok(())
    }
}
