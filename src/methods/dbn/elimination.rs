//! Exact inference over the network, by variable elimination.

use super::{Network, outcomes};
use crate::{Code, Error, Result};
use std::borrow::Cow;

/// The most products that removing one node may take.
const MAX_PRODUCTS: usize = 1 << 24;

/// A function of some nodes' states. Nodes with evidence are fixed by the offset.
struct Factor<'a> {
    values: Cow<'a, [f64]>,
    offset: usize,
    /// Each free node, with how far one state of it moves in `values`.
    strides: Vec<(usize, usize)>,
}

impl Factor<'_> {
    fn stride(&self, node: usize) -> usize {
        self.strides.iter().find(|entry| entry.0 == node).map_or(0, |entry| entry.1)
    }
}

/// Which rows of the tables count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    All,
    /// Only those that some run showed.
    Seen,
}

impl Network {
    /// P(`ask`, `given`) for each of the [`outcomes`] of the nodes `ask`. `given` has nodes with their states.
    pub(super) fn joint(&self, ask: &[usize], given: &[(usize, usize)], rows: Rows) -> Result<Vec<f64>> {
        let (sizes, mut known) = (self.sizes(ask), vec![None; self.nodes.len()]);
        let mut joint = vec![0.0; sizes.iter().product()];
        if given.iter().any(|&(node, state)| known[node].replace(state).is_some_and(|other| other != state)) {
            return Ok(joint);
        }
        // Nodes that are no ancestor of the query sum to 1.
        let mut matters = vec![false; self.nodes.len()];
        ask.iter().chain(given.iter().map(|(node, _)| node)).for_each(|&node| matters[node] = true);
        for node in self.ordered().rev() {
            if matters[node] {
                self.nodes[node].parents.iter().for_each(|&parent| matters[parent] = true);
            }
        }
        // Working inwards from both ends keeps each factor to a few slices.
        let pivot = ask.iter().map(|&node| self.nodes[node].slice).min().unwrap_or(0);
        let hidden =
            self.ordered().filter(|node| matters[*node] && known[*node].is_none() && !ask.contains(node));
        let (mut order, late): (Vec<usize>, Vec<usize>) =
            hidden.partition(|&node| self.nodes[node].slice < pivot);
        order.extend(late.into_iter().rev());
        let mut turns = vec![order.len(); self.nodes.len()];
        order.iter().enumerate().for_each(|(turn, &node)| turns[node] = turn);
        let turn =
            |factor: &Factor| factor.strides.iter().map(|entry| turns[entry.0]).fold(order.len(), usize::min);

        let mut buckets: Vec<Vec<Factor>> = (0..=order.len()).map(|_| Vec::new()).collect();
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| matters[*index]) {
            let family = [node.parents.as_slice(), &[index]].concat();
            let seen = || node.runs.iter().map(|&runs| f64::from(runs.min(1))).collect();
            let mask = (rows == Rows::Seen).then(|| self.factor(seen(), &node.parents, &known));
            for factor in mask.into_iter().chain([self.factor(Cow::Borrowed(&node.table), &family, &known)]) {
                buckets[turn(&factor)].push(factor);
            }
        }
        for (index, &node) in order.iter().enumerate() {
            let factor = self.combine(&std::mem::take(&mut buckets[index]), Some(node))?;
            buckets[turn(&factor)].push(factor);
        }
        let result = self.combine(&buckets[order.len()], None)?;
        // A node may be asked about twice, or be evidence too.
        for (probability, states) in joint.iter_mut().zip(outcomes(&sizes)) {
            let first = |node: usize| states[ask.iter().position(|&other| other == node).unwrap_or(0)];
            if ask.iter().zip(&states).all(|(&node, &state)| known[node].unwrap_or(first(node)) == state) {
                *probability = result.values
                    [result.strides.iter().map(|&(node, stride)| first(node) * stride).sum::<usize>()];
            }
        }
        Ok(joint)
    }

    /// `values` has an entry for each outcome of `nodes`.
    fn factor<'a>(&self, values: Cow<'a, [f64]>, nodes: &[usize], known: &[Option<usize>]) -> Factor<'a> {
        let (mut factor, mut stride) = (Factor { values, offset: 0, strides: Vec::new() }, 1);
        for &node in nodes.iter().rev() {
            match known.get(node).copied().flatten() {
                Some(state) => factor.offset += state * stride,
                None => factor.strides.push((node, stride)),
            }
            stride *= self.states(node).len();
        }
        factor
    }

    /// The product of the factors, summed over the states of one node if one is given.
    fn combine(&self, factors: &[Factor], summed: Option<usize>) -> Result<Factor<'static>> {
        let mut nodes = Vec::new();
        for &(node, _) in factors.iter().flat_map(|factor| &factor.strides) {
            nodes.extend(Some(node).filter(|node| Some(*node) != summed && !nodes.contains(node)));
        }
        let (sizes, terms) = (self.sizes(&nodes), summed.map_or(1, |node| self.states(node).len()));
        let products = sizes.iter().fold(terms, |products, &size| products.saturating_mul(size));
        if products > MAX_PRODUCTS {
            let complaint = format!(
                "exact inference would need a factor past the limit of {MAX_PRODUCTS} cells. \
                 Ask about less at once, or use fewer arcs"
            );
            return Err(Error::in_field(Code::TooLarge, "queries", complaint));
        }
        let strides = |node: usize| factors.iter().map(move |factor| factor.stride(node));
        let outer: Vec<usize> = nodes.iter().flat_map(|&node| strides(node)).collect();
        let inner = summed.map_or_else(|| vec![0; factors.len()], |node| strides(node).collect());
        let mut places: Vec<usize> = factors.iter().map(|factor| factor.offset).collect();
        let (mut values, mut states, mut row) =
            (vec![0.0; products / terms], vec![0; nodes.len()], Vec::new());
        for value in &mut values {
            *value = if let ([a, b], &[at_a, at_b], &[by_a, by_b]) = (factors, &places[..], &inner[..]) {
                // The usual case, a table and a message, needs no row of products.
                let (a, b) = (&a.values[at_a..], &b.values[at_b..]);
                (0..terms).map(|state| a[state * by_a] * b[state * by_b]).sum()
            } else {
                row.clear();
                row.resize(terms, 1.0);
                for ((factor, &place), &stride) in factors.iter().zip(&places).zip(&inner) {
                    let values = &factor.values[place..];
                    row.iter_mut().enumerate().for_each(|(state, term)| *term *= values[state * stride]);
                }
                row.iter().sum()
            };
            for axis in (0..nodes.len()).rev() {
                let strides = &outer[axis * factors.len()..];
                states[axis] += 1;
                places.iter_mut().zip(strides).for_each(|(place, stride)| *place += stride);
                if states[axis] < sizes[axis] {
                    break;
                }
                states[axis] = 0;
                places.iter_mut().zip(strides).for_each(|(place, stride)| *place -= stride * sizes[axis]);
            }
        }
        Ok(self.factor(values.into(), &nodes, &[]))
    }
}
