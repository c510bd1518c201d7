//! Nash equilibria in mixed strategies.
//!
//! | Game, without its strictly dominated strategies | What is found | How |
//! |---|---|---|
//! | Two players, up to [`MAX_BASES`] | Every extreme equilibrium | `vertices.rs` |
//! | Two players, larger | The pure equilibria, or else one mixed | `lemke_howson.rs`, in `double_oracle.rs` |
//! | More players | The pure equilibria, and one more | `logit.rs`, in `double_oracle.rs` |

mod dominance;
mod double_oracle;
mod lemke_howson;
mod logit;
mod support;
mod vertices;

use super::Table;

/// Every equilibrium of an m × n game is listed if (m + n)! / (m! n!) is at most this, as it is for 10 × 10 or 3 × 100.
pub const MAX_BASES: f64 = 200_000.0;
/// The most equilibria that are listed.
pub const MAX_LISTED: usize = 2000;
/// The most that are listed, times the strategies of all the players. It keeps a large game's list small.
const MAX_LISTED_PROBABILITIES: usize = 100_000;
/// A game of more than two players with no more strategies than this is searched even if it has a pure equilibrium.
const FEW_STRATEGIES: usize = 24;
/// A profile is an equilibrium if no player can gain more than this share of the range of its costs.
const TOLERANCE: f64 = 1e-10;

/// For each player, a probability for each of its strategies.
pub type MixedProfile = Vec<Vec<f64>>;

/// A mixed profile, with what it costs and how nearly it is an equilibrium.
#[derive(Clone, Debug, PartialEq)]
pub struct MixedEquilibrium {
    /// For each player, a probability for each of its strategies.
    pub strategies: MixedProfile,
    /// Each player's expected cost.
    pub costs: Vec<f64>,
    /// The most that any player could save by deviating. At an exact equilibrium it is zero, but for rounding.
    pub gap: f64,
}

/// The equilibria that were found in a game.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MixedEquilibria {
    /// The pure ones come first, and the others follow by the number of strategies that they use.
    pub list: Vec<MixedEquilibrium>,
    /// Whether the game has no others. In a degenerate game, whose equilibria form polytopes, the list has their corners.
    pub is_complete: bool,
}

impl MixedEquilibrium {
    /// Each player's strategy, if none mixes.
    pub fn pure_profile(&self) -> Option<Vec<usize>> {
        pure_profile(&self.strategies)
    }
}

/// Each player's strategy, if none mixes.
pub(crate) fn pure_profile(profile: &MixedProfile) -> Option<Vec<usize>> {
    profile.iter().map(|own| own.iter().position(|&probability| probability == 1.0)).collect()
}

/// The strategies that a player uses, with their probabilities.
pub(crate) fn support(probabilities: &[f64]) -> Vec<(usize, f64)> {
    probabilities.iter().copied().enumerate().filter(|&(_, probability)| probability > 0.0).collect()
}

impl Table {
    /// The game's equilibria, pure and mixed. The list is empty only if a very large game has exhausted the search.
    ///
    /// ```
    /// use blackbox_lab::game::{Shape, Table};
    ///
    /// let pennies = vec![vec![-1.0, 1.0, 1.0, -1.0], vec![1.0, -1.0, -1.0, 1.0]];
    /// let found = Table::separate(Shape::new(vec![2, 2]).unwrap(), pennies).mixed_equilibria();
    /// assert!(found.is_complete);
    /// assert_eq!(found.list[0].strategies, [[0.5, 0.5], [0.5, 0.5]]);
    /// ```
    pub fn mixed_equilibria(&self) -> MixedEquilibria {
        let kept = dominance::undominated(self);
        let game = self.subgame(&kept);
        let shape = game.shape();
        let limit = self.max_listed();

        let is_enumerated = matches!(*shape.sizes(), [rows, columns] if bases(rows, columns) <= MAX_BASES);
        let mut found = if is_enumerated {
            vertices::extreme_equilibria(&game, limit + 1)
        } else {
            game.pure_equilibria().into_iter().take(limit + 1).map(|profile| game.as_mixed(profile)).collect()
        };
        let is_small = shape.players() > 2 && shape.sizes().iter().sum::<usize>() <= FEW_STRATEGIES;
        if found.is_empty() || is_small {
            found.extend(double_oracle::equilibrium(&game).filter(|other| !found.contains(other)));
        }
        let is_complete = (is_enumerated || shape.profiles() == 1) && found.len() <= limit;
        found.truncate(limit);
        let list = found.iter().map(|profile| self.evaluate(self.embed(&kept, profile))).collect();
        MixedEquilibria { list, is_complete }
    }

    /// [`Self::mixed_equilibria`] where some profiles are not allowed. If what one player may do depends on the others,
    /// nobody can choose at random, and only the pure equilibria are listed.
    pub(crate) fn mixed_equilibria_among(&self, is_allowed: &dyn Fn(usize) -> bool) -> MixedEquilibria {
        let shape = self.shape();
        let mut is_used: Vec<Vec<bool>> = shape.sizes().iter().map(|&size| vec![false; size]).collect();
        for profile in (0..shape.profiles()).filter(|&profile| is_allowed(profile)) {
            is_used
                .iter_mut()
                .enumerate()
                .for_each(|(player, own)| own[shape.strategy(profile, player)] = true);
        }
        let kept: Vec<Vec<usize>> =
            is_used.iter().map(|own| (0..own.len()).filter(|&strategy| own[strategy]).collect()).collect();
        if kept.iter().all(|own| !own.is_empty()) && shape.profiles_of(&kept).into_iter().all(is_allowed) {
            let mut found = self.subgame(&kept).mixed_equilibria();
            found.list.iter_mut().for_each(|one| one.strategies = self.embed(&kept, &one.strategies));
            return found;
        }
        let barred = |player: usize| -> Vec<f64> {
            (0..shape.profiles())
                .map(|profile| if is_allowed(profile) { self.costs(player)[profile] } else { f64::MAX })
                .collect()
        };
        let mut pure = super::pure_equilibria(shape, &(0..shape.players()).map(barred).collect::<Vec<_>>());
        pure.retain(|&profile| is_allowed(profile));
        let as_listed = |&profile: &usize| MixedEquilibrium {
            strategies: self.as_mixed(profile),
            costs: (0..shape.players()).map(|player| self.costs(player)[profile]).collect(),
            gap: 0.0,
        };
        MixedEquilibria {
            list: pure.iter().take(self.max_listed()).map(as_listed).collect(),
            is_complete: pure.len() <= self.max_listed(),
        }
    }

    fn max_listed(&self) -> usize {
        (MAX_LISTED_PROBABILITIES / self.shape().sizes().iter().sum::<usize>()).clamp(1, MAX_LISTED)
    }

    /// One equilibrium, which may be pure. `None` if the search is exhausted.
    pub(crate) fn some_equilibrium(&self) -> Option<MixedProfile> {
        double_oracle::equilibrium(self)
    }

    /// Whether the game has an equilibrium in which the players use the same strategies as in `near`, which is where the
    /// search for it starts.
    pub(crate) fn has_equilibrium_like(&self, near: &MixedProfile) -> bool {
        support::equalise(self, near).is_some_and(|profile| self.is_equilibrium(&profile))
    }

    /// The expected costs of a mixed profile, and its gap.
    pub fn evaluate(&self, strategies: MixedProfile) -> MixedEquilibrium {
        let (costs, gains): (Vec<f64>, Vec<f64>) = self.costs_and_gains(&strategies).into_iter().unzip();
        MixedEquilibrium { strategies, costs, gap: gains.into_iter().fold(0.0, f64::max) }
    }

    /// For each player, its expected cost and what its best reply would save.
    fn costs_and_gains(&self, profile: &MixedProfile) -> Vec<(f64, f64)> {
        let supports: Vec<_> = profile.iter().map(|own| support(own)).collect();
        let of_player = |player: usize| {
            let expected = self.expected(player, &supports);
            let least = expected.iter().copied().fold(f64::INFINITY, f64::min);
            let gain: f64 =
                supports[player].iter().map(|&(own, share)| share * (expected[own] - least)).sum();
            (least + gain, gain)
        };
        (0..profile.len()).map(of_player).collect()
    }

    fn is_equilibrium(&self, profile: &MixedProfile) -> bool {
        let is_content = |(player, (cost, gain)): (usize, (f64, f64))| {
            gain <= TOLERANCE * self.range(player) + 8.0 * f64::EPSILON * cost.abs()
        };
        self.costs_and_gains(profile).into_iter().enumerate().all(is_content)
    }

    /// A pure profile as a mixed one.
    pub(crate) fn as_mixed(&self, profile: usize) -> MixedProfile {
        let shape = self.shape();
        let own = |player: usize| {
            (0..shape.sizes()[player]).map(|own| f64::from(own == shape.strategy(profile, player))).collect()
        };
        (0..shape.players()).map(own).collect()
    }

    /// A profile of the subgame that keeps these strategies, as one of the whole game.
    fn embed(&self, kept: &[Vec<usize>], profile: &MixedProfile) -> MixedProfile {
        let mut whole: MixedProfile = self.shape().sizes().iter().map(|&size| vec![0.0; size]).collect();
        for (player, own) in profile.iter().enumerate() {
            for (&strategy, &probability) in kept[player].iter().zip(own) {
                whole[player][strategy] = probability;
            }
        }
        whole
    }
}

/// The number of ways to choose as many rows as columns, which is (m + n)! / (m! n!).
fn bases(rows: usize, columns: usize) -> f64 {
    (1..=rows.min(columns)).map(|k| (rows.max(columns) + k) as f64 / k as f64).product()
}

/// Sets weights that are zero but for rounding to zero, and scales the rest to a sum of 1. `None` if one is clearly
/// negative.
fn normalised(mut weights: Vec<f64>) -> Option<Vec<f64>> {
    let negligible = 1e-12 * weights.iter().map(|weight| weight.abs()).sum::<f64>();
    for weight in &mut weights {
        if weight.abs() <= negligible {
            *weight = 0.0;
        }
    }
    let sum: f64 = weights.iter().sum();
    (sum > 0.0 && weights.iter().all(|&weight| weight >= 0.0))
        .then(|| weights.iter().map(|weight| weight / sum).collect())
}

#[cfg(test)]
mod tests;
