//! Pure strategy profiles, and one player's deviations from them.

use crate::{Error, Result};
use std::rc::Rc;

/// A strategy for each player: the paper's y.
pub type Profile = Vec<u32>;

/// A profile with its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// A strategy for each player.
    pub profile: Rc<Profile>,
    /// The objective at that profile. Lower is better.
    pub cost: f64,
}

/// The profiles that differ from `from` in this player's strategy at most, in the order of that strategy.
pub(super) fn deviations(from: &Profile, player: usize, sizes: &[usize]) -> Vec<Profile> {
    let mut profiles = vec![from.clone(); sizes[player]];
    for (strategy, profile) in profiles.iter_mut().enumerate() {
        profile[player] = strategy as u32;
    }
    profiles
}

/// Refuses a first profile that is not one of a game whose players have `sizes` strategies.
pub(super) fn check_profile(profile: &[u32], sizes: &[usize]) -> Result<()> {
    if profile.len() != sizes.len() {
        let complaint =
            format!("expected {} strategies, one for each player, but found {}", sizes.len(), profile.len());
        return Err(Error::bad_spec("start", complaint));
    }
    for (player, (&strategy, &size)) in profile.iter().zip(sizes).enumerate() {
        if strategy as usize >= size {
            let complaint =
                format!("player {player} has no strategy {strategy}: it has {size}, counted from 0");
            return Err(Error::bad_spec("start", complaint));
        }
    }
    Ok(())
}
