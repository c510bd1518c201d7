//! A game in normal form, with names for its players and strategies.

use super::Table;
use std::rc::Rc;

/// A game in normal form, with the names that it came with.
pub struct NamedGame {
    /// Each player's cost at every profile.
    pub table: Rc<Table>,
    /// The game's name.
    pub title: String,
    /// Each player's name.
    pub players: Vec<String>,
    /// For each player, the names of its strategies.
    pub strategies: Vec<Vec<String>>,
}

impl NamedGame {
    /// Names a table. A name that is empty or missing becomes a number, from 1.
    pub fn new(table: Table, title: String, players: Vec<String>, strategies: Vec<Vec<String>>) -> Self {
        let filled = |names: Option<&Vec<String>>, count: usize, prefix: &str| {
            let given = |index: usize| names?.get(index).filter(|name| !name.trim().is_empty()).cloned();
            (0..count).map(|index| given(index).unwrap_or_else(|| format!("{prefix}{}", index + 1))).collect()
        };
        let sizes = table.shape().sizes();
        let strategies =
            (0..sizes.len()).map(|player| filled(strategies.get(player), sizes[player], "")).collect();
        let players = filled(Some(&players), sizes.len(), "player ");
        Self { table: Rc::new(table), title, players, strategies }
    }
}
