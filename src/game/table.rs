//! A game in normal form, with every cost written out.

use super::{Shape, pure_equilibria};
use crate::math::extent;

/// A game whose every cost is listed.
#[derive(Clone, Debug)]
pub struct Table {
    shape: Shape,
    /// Each list has a cost for every profile. Several players may share a list.
    lists: Vec<Vec<f64>>,
    /// For each player, the index of its list.
    owners: Vec<usize>,
    /// For each list, its greatest cost less its least.
    ranges: Vec<f64>,
}

impl Table {
    /// Each of `lists` has a cost for every profile, and `owners` has the index of each player's list.
    pub fn new(shape: Shape, lists: Vec<Vec<f64>>, owners: Vec<usize>) -> Self {
        let range = |list: &Vec<f64>| extent(list.iter().copied()).map_or(0.0, |(least, most)| most - least);
        Self { ranges: lists.iter().map(range).collect(), shape, lists, owners }
    }

    /// A game of identical interests, in which all players have the same costs.
    pub fn common(shape: Shape, costs: Vec<f64>) -> Self {
        let owners = vec![0; shape.players()];
        Self::new(shape, vec![costs], owners)
    }

    /// A game in which each player has its own list of costs.
    pub fn separate(shape: Shape, lists: Vec<Vec<f64>>) -> Self {
        let owners = (0..shape.players()).collect();
        Self::new(shape, lists, owners)
    }

    /// The game in which each player keeps only these strategies, of which it needs at least one.
    pub(crate) fn subgame(&self, kept: &[Vec<usize>]) -> Self {
        let shape = Shape::new(kept.iter().map(Vec::len).collect()).expect("every player keeps a strategy");
        let profiles = self.shape.profiles_of(kept);
        let lists = self.lists.iter().map(|list| profiles.iter().map(|&profile| list[profile]).collect());
        Self::new(shape, lists.collect(), self.owners.clone())
    }

    /// How the profiles are numbered.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// One player's cost in each profile.
    pub fn costs(&self, player: usize) -> &[f64] {
        &self.lists[self.owners[player]]
    }

    /// A player's greatest cost less its least.
    pub fn range(&self, player: usize) -> f64 {
        self.ranges[self.owners[player]]
    }

    /// How many different lists of costs it holds.
    pub fn lists(&self) -> usize {
        self.lists.len()
    }

    /// Whether all players have the same costs.
    pub fn is_common(&self) -> bool {
        self.lists.iter().all(|list| *list == self.lists[0])
    }

    /// The cost of a profile, averaged over the lists. Equal costs give exactly that cost.
    pub fn mean(&self, profile: usize) -> f64 {
        let first = self.lists[0][profile];
        first + self.lists.iter().map(|list| list[profile] - first).sum::<f64>() / self.lists.len() as f64
    }

    /// The least, over the profiles, of the players' mean cost.
    pub fn least_mean(&self) -> f64 {
        (0..self.shape.profiles()).map(|profile| self.mean(profile)).fold(f64::INFINITY, f64::min)
    }

    /// The profiles from which no player gains by deviating.
    pub fn pure_equilibria(&self) -> Vec<usize> {
        pure_equilibria(
            &self.shape,
            &(0..self.shape.players()).map(|player| self.costs(player)).collect::<Vec<_>>(),
        )
    }

    /// The expected cost of each of a player's strategies, against the others' mixed strategies. `mixed` has each
    /// player's strategies with their probabilities, and may leave out those of probability zero.
    pub fn expected(&self, player: usize, mixed: &[Vec<(usize, f64)>]) -> Vec<f64> {
        // The first profile of each line that the others may play, with the probability that they do.
        let mut lines = vec![(0, 1.0)];
        for (other, probabilities) in mixed.iter().enumerate() {
            if other == player {
                continue;
            }
            let stride = self.shape.stride(other);
            let mut extended = Vec::with_capacity(lines.len() * probabilities.len());
            for (first, weight) in lines {
                for (strategy, probability) in probabilities {
                    extended.push((first + strategy * stride, weight * probability));
                }
            }
            lines = extended;
        }
        let costs = self.costs(player);
        let stride = self.shape.stride(player);
        let mut expected = vec![0.0; self.shape.sizes()[player]];
        for (first, weight) in lines {
            for (sum, cost) in expected.iter_mut().zip(costs[first..].iter().step_by(stride)) {
                *sum += weight * cost;
            }
        }
        expected
    }
}
