//! One equilibrium of a game that may be large, by the double oracle algorithm: solve a subgame, add the best replies
//! to its equilibrium, and repeat until nobody has a better one.

use super::{MixedProfile, lemke_howson, logit, support};
use crate::game::Table;
use crate::math::ascending;

/// A player with no more strategies than this has them all in the first subgame.
const FEW: usize = 4;
/// The most strategies in a subgame, for two players and for more.
const MAX_STRATEGIES: [usize; 2] = [600, 100];

pub(super) fn equilibrium(game: &Table) -> Option<MixedProfile> {
    let shape = game.shape();
    let has_two_players = shape.players() == 2;
    let mut kept: Vec<Vec<usize>> =
        shape.sizes().iter().map(|&size| (0..if size <= FEW { size } else { 1 }).collect()).collect();
    while kept.iter().map(Vec::len).sum::<usize>() <= MAX_STRATEGIES[usize::from(!has_two_players)] {
        let subgame = game.subgame(&kept);
        let found =
            if has_two_players { lemke_howson::equilibrium(&subgame) } else { logit::equilibrium(&subgame) };
        let profile = game.embed(&kept, &found?);
        if game.is_equilibrium(&profile) {
            return Some(profile);
        }
        let supports: Vec<_> = profile.iter().map(|own| support(own)).collect();
        let mut has_grown = false;
        for (player, own) in kept.iter_mut().enumerate() {
            // The strategies that beat all those in the subgame. Taking several keeps the rounds few.
            let by_cost = ascending(&game.expected(player, &supports)).into_iter();
            let better: Vec<usize> =
                by_cost.take_while(|strategy| !own.contains(strategy)).take(1 + own.len() / 4).collect();
            has_grown |= !better.is_empty();
            own.extend(better);
        }
        if !has_grown {
            return Some(profile);
        }
    }
    None
}
