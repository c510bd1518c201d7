//! Mixed equilibria, as the three game labs report them.

use crate::game::{MixedEquilibria, MixedEquilibrium, Shape, Strategies, Table, pure_profile, support};
use crate::labs::Warning;
use crate::labs::reporting::inputs;
use crate::math::text::rounded;
use crate::methods::finite_game::{self, Errors};
use crate::problem::SearchSpace;
use serde::Serialize;

/// The most equilibria that a sentence names, and the most strategies of one player.
const MAX_NAMED: usize = 3;
const MAX_NAMED_STRATEGIES: usize = 4;

/// An equilibrium in mixed strategies. A pure one has a probability of 1 for one strategy of each player.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MixedEquilibriumReport {
    /// For each player, a probability for each of its strategies.
    pub strategies: Vec<Vec<f64>>,
    /// Each player's expected output, in the user's units. Where the goal is a minimum, these are costs.
    pub payoffs: Vec<f64>,
    /// The most that a player could gain by deviating, in the game that was solved.
    pub gap: f64,
    /// The probability that the true game has an equilibrium in which the players use the same strategies. It is `null`
    /// past the first 50 equilibria, and in a game of more than 400 profiles whose payoffs are estimates.
    pub probability: Option<f64>,
}

/// The equilibria of a finite game.
#[derive(Clone, Default)]
pub struct Equilibria {
    pub list: Vec<MixedEquilibriumReport>,
    /// Whether the game that was solved has no other extreme equilibrium.
    pub is_complete: bool,
}

/// The name of a player's strategy.
pub type Names<'a> = &'a dyn Fn(usize, usize) -> String;

impl MixedEquilibriumReport {
    /// A player's output is its sign times its cost.
    pub fn of(equilibrium: MixedEquilibrium, sign: f64, probability: Option<f64>) -> Self {
        let MixedEquilibrium { strategies, costs, gap } = equilibrium;
        // Adding zero avoids a negative zero.
        Self { strategies, payoffs: costs.iter().map(|cost| sign * cost + 0.0).collect(), gap, probability }
    }

    /// Each player's strategy, if none mixes.
    pub fn pure_profile(&self) -> Option<Vec<usize>> {
        pure_profile(&self.strategies)
    }

    pub fn is_pure(&self) -> bool {
        self.pure_profile().is_some()
    }

    /// Such as "(hawk, 67% hawk and 33% dove)".
    pub fn in_words(&self, names: Names) -> String {
        let of_player = |(player, own): (usize, &Vec<f64>)| match &support(own)[..] {
            [(strategy, _)] => names(player, *strategy),
            used if used.len() > MAX_NAMED_STRATEGIES => format!("a mix of {} strategies", used.len()),
            used => {
                let part = |&(strategy, share): &(usize, f64)| {
                    format!(
                        "{}% on {}",
                        rounded(100.0 * share, if share > 0.99 { 4 } else { 2 }),
                        names(player, strategy)
                    )
                };
                used.iter().map(part).collect::<Vec<_>>().join(" and ")
            }
        };
        let parts: Vec<String> = self.strategies.iter().enumerate().map(of_player).collect();
        format!("({})", parts.join(if self.is_pure() { ", " } else { "; " }))
    }
}

impl Equilibria {
    /// The equilibria of a game whose costs are known.
    pub fn exact(found: MixedEquilibria, sign: f64) -> Self {
        let list =
            found.list.into_iter().map(|one| MixedEquilibriumReport::of(one, sign, Some(1.0))).collect();
        Self { list, is_complete: found.is_complete }
    }

    /// The equilibria of a game whose costs are estimates with these errors.
    pub fn estimated<'a>(
        table: &Table,
        found: MixedEquilibria,
        sign: f64,
        errors: &dyn Fn() -> Option<Errors<'a>>,
        seed: u32,
    ) -> Self {
        let probabilities = finite_game::probabilities(table, &found, errors, seed);
        let mut equilibria = Self::exact(found, sign);
        equilibria
            .list
            .iter_mut()
            .zip(probabilities)
            .for_each(|(one, probability)| one.probability = probability);
        equilibria
    }

    /// The probability of the pure equilibrium at a profile, if it is listed with one.
    pub fn probability_of(&self, shape: &Shape, profile: usize) -> Option<f64> {
        self.list
            .iter()
            .find(|one| one.pure_profile().is_some_and(|pure| shape.profile(pure) == profile))?
            .probability
    }

    /// A sentence on the equilibria that are not pure, if there are any.
    pub fn mixed_in_words(&self, names: Names) -> Option<String> {
        let describe =
            |one: &&MixedEquilibriumReport| match one.probability.filter(|&probability| probability < 1.0) {
                Some(probability) => {
                    format!("{}, with probability {}%", one.in_words(names), rounded(100.0 * probability, 2))
                }
                None => one.in_words(names),
            };
        let mixed: Vec<&MixedEquilibriumReport> = self.list.iter().filter(|one| !one.is_pure()).collect();
        let first = describe(mixed.first()?);
        Some(match mixed.len() {
            1 if self.is_complete => format!("The one mixed equilibrium is {first}."),
            1 => format!("A mixed equilibrium is {first}."),
            2..=MAX_NAMED => format!(
                "The mixed equilibria are {}.",
                mixed.iter().map(describe).collect::<Vec<_>>().join(", and ")
            ),
            count => format!("There are {count} mixed equilibria, such as {first}."),
        })
    }

    /// A warning if the noise leaves every equilibrium less likely than not, or if none was found.
    pub fn doubt(&self) -> Option<Warning> {
        if self.list.is_empty() {
            let message = "The game is too large for the search to find a mixed equilibrium, though it has one. Give the players fewer strategies.";
            return Some(Warning::new("no-equilibrium-found", message));
        }
        let best =
            self.list.iter().filter_map(|one| one.probability).reduce(f64::max).filter(|&best| best < 0.5)?;
        let message = format!(
            "The payoffs are too uncertain to settle the game: the likeliest equilibrium has a probability of {}%. Make more runs of each profile.",
            rounded(100.0 * best, 2)
        );
        Some(Warning::new("equilibrium-in-doubt", message))
    }
}

/// For each player, the values of its variables in each of its strategies.
pub fn strategy_values(space: &SearchSpace, strategies: &Strategies) -> Vec<Vec<Vec<f64>>> {
    let mut players = Vec::new();
    for set in strategies.sets() {
        let values = |row: &[f64]| {
            set.axes.iter().zip(row).map(|(&axis, &unit)| space.axes()[axis].nearest_value(unit)).collect()
        };
        players.push(set.points.rows().map(values).collect());
    }
    players
}

/// A strategy by the values of the player's variables that vary.
pub fn strategy_name(space: &SearchSpace, strategies: &Strategies, player: usize, strategy: usize) -> String {
    let set = &strategies.sets()[player];
    let mut values = Vec::new();
    for (&axis, &unit) in set.axes.iter().zip(set.points.row(strategy)) {
        if space.varies(axis) || set.axes.len() == 1 {
            values
                .push(inputs::value_in_words(&space.domains()[axis], space.axes()[axis].nearest_value(unit)));
        }
    }
    values.join(", ")
}
