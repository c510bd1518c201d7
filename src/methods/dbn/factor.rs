//! The factors of variable elimination, with the index arithmetic that multiplies them and sums out a node.

use super::network::Network;
use crate::{Code, Error, Result};
use std::borrow::Cow;

/// The most products that summing out one node may take.
const MAX_PRODUCTS: usize = 1 << 24;

/// A function of some nodes' states. It borrows a table without copying it, even when evidence fixes a node.
pub(super) struct Factor<'a> {
    values: Cow<'a, [f64]>,
    /// The index in `values` at which each free node is in state 0, and each other in its observed state.
    offset: usize,
    free: Vec<FreeNode>,
}

/// A node of a factor that has no evidence.
struct FreeNode {
    node: usize,
    /// How far the index moves from one of its states to the next.
    stride: usize,
}

impl<'a> Factor<'a> {
    /// `values` has an entry for each outcome of `nodes`. `observed` gives the state of each node of the
    /// network that has evidence, and may be empty.
    pub fn new(
        network: &Network,
        values: Cow<'a, [f64]>,
        nodes: &[usize],
        observed: &[Option<usize>],
    ) -> Self {
        let mut factor = Self { values, offset: 0, free: Vec::new() };
        let mut stride = 1;
        for &node in nodes.iter().rev() {
            match observed.get(node).copied().flatten() {
                Some(state) => factor.offset += state * stride,
                None => factor.free.push(FreeNode { node, stride }),
            }
            stride *= network.states(node).len();
        }
        factor
    }

    /// The nodes that it is a function of.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.free.iter().map(|free| free.node)
    }

    /// Its value when each of its nodes is in the state that `state_of` gives.
    pub fn value(&self, state_of: impl Fn(usize) -> usize) -> f64 {
        let shift: usize = self.free.iter().map(|free| state_of(free.node) * free.stride).sum();
        self.values[self.offset + shift]
    }

    /// It is 0 for a node that the factor does not depend on.
    fn stride(&self, node: usize) -> usize {
        self.free.iter().find(|free| free.node == node).map_or(0, |free| free.stride)
    }
}

/// The product of the factors, summed over the states of one node if one is given.
pub(super) fn sum_product(
    network: &Network,
    factors: &[Factor],
    summed: Option<usize>,
) -> Result<Factor<'static>> {
    let mut nodes = Vec::new();
    for node in factors.iter().flat_map(Factor::nodes) {
        if Some(node) != summed && !nodes.contains(&node) {
            nodes.push(node);
        }
    }
    let sizes = network.sizes(&nodes);
    let terms = summed.map_or(1, |node| network.states(node).len());
    let products = sizes.iter().fold(terms, |products, &size| products.saturating_mul(size));
    if products > MAX_PRODUCTS {
        let complaint = format!(
            "exact inference would need a factor past the limit of {MAX_PRODUCTS} cells. \
             Ask about less at once, or use fewer arcs"
        );
        return Err(Error::in_field(Code::TooLarge, "queries", complaint));
    }
    let strides = |node: usize| factors.iter().map(move |factor| factor.stride(node));
    let summed_strides = summed.map_or_else(|| vec![0; factors.len()], |node| strides(node).collect());
    let mut odometer = Odometer {
        states: vec![0; nodes.len()],
        sizes,
        strides: nodes.iter().flat_map(|&node| strides(node)).collect(),
        indices: factors.iter().map(|factor| factor.offset).collect(),
    };
    let mut values = vec![0.0; products / terms];
    let mut row = Vec::new();
    for value in &mut values {
        *value = if let ([a, b], &[at_a, at_b], &[by_a, by_b]) =
            (factors, &odometer.indices[..], &summed_strides[..])
        {
            // The usual case, a table and a message, needs no row of products.
            let a = &a.values[at_a..];
            let b = &b.values[at_b..];
            (0..terms).map(|state| a[state * by_a] * b[state * by_b]).sum()
        } else {
            row.clear();
            row.resize(terms, 1.0);
            for ((factor, &index), &stride) in factors.iter().zip(&odometer.indices).zip(&summed_strides) {
                let values = &factor.values[index..];
                for (state, term) in row.iter_mut().enumerate() {
                    *term *= values[state * stride];
                }
            }
            row.iter().sum()
        };
        odometer.advance();
    }
    Ok(Factor::new(network, values.into(), &nodes, &[]))
}

/// Counts through the outcomes of some nodes, and keeps the matching index into each of several factors.
struct Odometer {
    /// The present state of each node, and its number of states.
    states: Vec<usize>,
    sizes: Vec<usize>,
    /// Node after node, its stride in each factor.
    strides: Vec<usize>,
    indices: Vec<usize>,
}

impl Odometer {
    #[inline]
    fn advance(&mut self) {
        for axis in (0..self.states.len()).rev() {
            let strides = &self.strides[axis * self.indices.len()..];
            self.states[axis] += 1;
            for (index, stride) in self.indices.iter_mut().zip(strides) {
                *index += stride;
            }
            if self.states[axis] < self.sizes[axis] {
                return;
            }
            self.states[axis] = 0;
            for (index, stride) in self.indices.iter_mut().zip(strides) {
                *index -= stride * self.sizes[axis];
            }
        }
    }
}
