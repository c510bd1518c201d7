//! Every extreme equilibrium of a game of two players, from the vertices of their best-response polytopes.
//!
//! A player's mixed strategy is a *vertex* if it is the only one on its support that makes some set of the other
//! player's strategies equally good, and those are best replies. Two vertices are an equilibrium if each uses only best
//! replies to the other. This holds in a degenerate game too, where a vertex has more best replies than it has
//! strategies.

use super::{MixedProfile, normalised, support};
use crate::game::Table;
use crate::math::{linear, sorted_by};
use std::collections::BTreeMap;

/// Two expected costs are tied if they differ by no more than this share of the terms of their difference.
const TIE: f64 = 1e-10;

/// A set of strategies, as a bit for each.
type Set = Vec<u64>;

fn set_of(size: usize, members: impl IntoIterator<Item = usize>) -> Set {
    let mut set = vec![0; size.div_ceil(64)];
    members.into_iter().for_each(|member| set[member / 64] |= 1 << (member % 64));
    set
}

fn is_subset(part: &Set, whole: &Set) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part & !whole == 0)
}

/// The vertices of one player, each by its support and the other player's best replies, which together identify it.
type Vertices = BTreeMap<(Set, Set), Vec<f64>>;

/// Up to `limit` equilibria, those with the smallest supports first.
pub(super) fn extreme_equilibria(game: &Table, limit: usize) -> Vec<MixedProfile> {
    let columns = vertices(game, 1);
    let mut pairs = Vec::new();
    for ((row_support, column_replies), row) in &vertices(game, 0) {
        for ((column_support, row_replies), column) in &columns {
            if is_subset(row_support, row_replies) && is_subset(column_support, column_replies) {
                pairs.push(vec![row.clone(), column.clone()]);
            }
        }
    }
    let mut pairs = sorted_by(pairs, |pair| pair.iter().map(|own| support(own).len() as f64).sum());
    pairs.truncate(limit);
    pairs
}

fn vertices(game: &Table, player: usize) -> Vertices {
    let shape = game.shape();
    let other = 1 - player;
    let (size, other_size) = (shape.sizes()[player], shape.sizes()[other]);
    let costs = game.costs(other);
    let cost = |own: usize, reply: usize| costs[own * shape.stride(player) + reply * shape.stride(other)];

    let mut found = Vertices::new();
    for count in 1..=size.min(other_size) {
        let mut equations = vec![0.0; count * (count + 1)];
        let mut weights = vec![0.0; count];
        for_each_subset(size, count, &mut |used| {
            for_each_subset(other_size, count, &mut |tied| {
                // The weights add up to 1, and every tied reply costs the same as the first.
                equations[..=count].fill(1.0);
                for (equation, &reply) in equations.chunks_exact_mut(count + 1).zip(tied).skip(1) {
                    for (entry, &own) in equation.iter_mut().zip(used) {
                        *entry = cost(own, reply) - cost(own, tied[0]);
                    }
                    equation[count] = 0.0;
                }
                if !linear::solve(&mut equations, &mut weights)
                    || weights.iter().any(|&weight| weight < -1e-9)
                {
                    return;
                }
                let Some(weights) = normalised(weights.clone()) else { return };
                let mut replies = Vec::new();
                for reply in 0..other_size {
                    let terms = used
                        .iter()
                        .zip(&weights)
                        .map(|(&own, weight)| weight * (cost(own, reply) - cost(own, tied[0])));
                    let (excess, size) =
                        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
                    if excess.abs() <= TIE * size || tied.contains(&reply) {
                        replies.push(reply);
                    } else if excess < 0.0 {
                        return;
                    }
                }
                let mut strategy = vec![0.0; size];
                used.iter().zip(weights).for_each(|(&own, weight)| strategy[own] = weight);
                let played = set_of(size, used.iter().copied().filter(|&own| strategy[own] > 0.0));
                found.entry((played, set_of(other_size, replies))).or_insert(strategy);
            });
        });
    }
    found
}

/// Visits every rising list of `count` numbers below `size`.
fn for_each_subset(size: usize, count: usize, visit: &mut dyn FnMut(&[usize])) {
    let mut subset: Vec<usize> = (0..count).collect();
    loop {
        visit(&subset);
        let Some(last) = (0..count).rfind(|&place| subset[place] < size - count + place) else { return };
        subset[last] += 1;
        for place in last + 1..count {
            subset[place] = subset[place - 1] + 1;
        }
    }
}
