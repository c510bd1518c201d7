//! The exact probabilities at the slices (§2.2), by variable elimination with a bucket for each node.

use super::distribution::outcomes;
use super::factor::{Factor, sum_product};
use super::network::Network;
use crate::Result;
use std::borrow::Cow;

/// Which rows of the conditional probability tables count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    All,
    /// Only those that some run showed. A fallback row counts as zero.
    Seen,
}

impl Network {
    /// P(`ask`, `given`) for each of the [`outcomes`] of the nodes `ask`. `given` has nodes with their states.
    pub(super) fn joint(&self, ask: &[usize], given: &[(usize, usize)], rows: Rows) -> Result<Vec<f64>> {
        let sizes = self.sizes(ask);
        let mut joint = vec![0.0; sizes.iter().product()];
        let mut observed = vec![None; self.nodes.len()];
        for &(node, state) in given {
            if observed[node].is_some_and(|other| other != state) {
                return Ok(joint);
            }
            observed[node] = Some(state);
        }
        // The tables of all other nodes sum to 1.
        let is_relevant = self.ancestors(ask.iter().copied().chain(given.iter().map(|&(node, _)| node)));
        let is_hidden = |node: usize| is_relevant[node] && observed[node].is_none() && !ask.contains(&node);
        let order = self.elimination_order(ask, is_hidden);

        let mut buckets = Buckets::new(&order, self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            if !is_relevant[index] {
                continue;
            }
            if rows == Rows::Seen {
                let is_seen = node.runs.iter().map(|&runs| f64::from(runs.min(1))).collect();
                buckets.add(Factor::new(self, is_seen, &node.parents, &observed));
            }
            let family = [node.parents.as_slice(), &[index]].concat();
            buckets.add(Factor::new(self, Cow::Borrowed(&node.table), &family, &observed));
        }
        for (turn, &node) in order.iter().enumerate() {
            let message = sum_product(self, &buckets.take(turn), Some(node))?;
            buckets.add(message);
        }
        let result = sum_product(self, &buckets.take(order.len()), None)?;

        for (probability, states) in joint.iter_mut().zip(outcomes(&sizes)) {
            // A node may be asked about twice, or be evidence too. All its states must then agree.
            let state_of = |node: usize| {
                observed[node]
                    .unwrap_or_else(|| states[ask.iter().position(|&other| other == node).unwrap_or(0)])
            };
            if ask.iter().zip(&states).all(|(&node, &state)| state_of(node) == state) {
                *probability = result.value(state_of);
            }
        }
        Ok(joint)
    }

    /// For each node, whether it is one of `nodes` or an ancestor of one.
    fn ancestors(&self, nodes: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut is_ancestor = vec![false; self.nodes.len()];
        for node in nodes {
            is_ancestor[node] = true;
        }
        for node in self.ordered().rev() {
            if is_ancestor[node] {
                for &parent in &self.nodes[node].parents {
                    is_ancestor[parent] = true;
                }
            }
        }
        is_ancestor
    }

    /// The hidden nodes, from both ends of the horizon inwards to the first slice that is asked about. That
    /// keeps each factor to a few slices.
    fn elimination_order(&self, ask: &[usize], is_hidden: impl Fn(usize) -> bool) -> Vec<usize> {
        let first_slice = ask.iter().map(|&node| self.nodes[node].slice).min().unwrap_or(0);
        let hidden = self.ordered().filter(|&node| is_hidden(node));
        let (mut order, late): (Vec<usize>, Vec<usize>) =
            hidden.partition(|&node| self.nodes[node].slice < first_slice);
        order.extend(late.into_iter().rev());
        order
    }
}

/// Each factor waits in the bucket of the first of its nodes to be eliminated. The last bucket has the
/// factors with no such node.
struct Buckets<'a> {
    bucket_of_node: Vec<usize>,
    factors: Vec<Vec<Factor<'a>>>,
}

impl<'a> Buckets<'a> {
    fn new(order: &[usize], node_count: usize) -> Self {
        let mut bucket_of_node = vec![order.len(); node_count];
        for (turn, &node) in order.iter().enumerate() {
            bucket_of_node[node] = turn;
        }
        Self { bucket_of_node, factors: (0..=order.len()).map(|_| Vec::new()).collect() }
    }

    fn add(&mut self, factor: Factor<'a>) {
        let first = factor.nodes().map(|node| self.bucket_of_node[node]).min();
        let bucket = first.unwrap_or(self.factors.len() - 1);
        self.factors[bucket].push(factor);
    }

    fn take(&mut self, bucket: usize) -> Vec<Factor<'a>> {
        std::mem::take(&mut self.factors[bucket])
    }
}
