//! The dynamic Bayesian network, and its construction from the runs (§2.1 and Fig. 2).

use super::arc_search::add_supported_arcs;
use super::samples;
use super::structure::Structure;
use super::tables::ConditionalTable;
use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// The most runs times nodes.
const MAX_SAMPLES: f64 = 5e7;

/// One variable at one time slice.
#[derive(Clone, Debug)]
pub struct Node {
    /// The slice's index.
    pub slice: usize,
    /// The variable's index.
    pub variable: usize,
    /// The indices of its parent nodes. The user's come first, then those that the data added.
    pub parents: Vec<usize>,
    /// How many parents are the user's.
    pub given: usize,
    /// The conditional probability table: a row for each of the parents' [`outcomes`](super::outcomes), with a
    /// probability for each state.
    ///
    /// A row that no run showed is taken from the runs that share this variable's previous state, if that
    /// is a parent and there are any, and otherwise from all runs.
    pub table: Vec<f64>,
    /// How many runs showed each row.
    pub runs: Vec<u32>,
}

/// A dynamic Bayesian network with its tables.
#[derive(Clone, Debug)]
pub struct Network {
    /// The variables of each slice.
    pub variables: Vec<StateVariable>,
    /// The times of the slices, T.
    pub slices: Vec<f64>,
    /// The nodes of the first slice in the order of `variables`, then those of the second, and so on.
    pub nodes: Vec<Node>,
    /// The variables' indices in topological order: a parent in the same slice comes before its child.
    pub order: Vec<usize>,
    /// Whether the data support an arc from before the previous slice, so that the state is not Markov.
    pub remembers: bool,
    /// How many supported arcs were left out, to keep exact inference affordable.
    pub left_out: usize,
}

impl Network {
    /// Builds the network on these slices, which must ascend from the start of the horizon to its end.
    pub fn learn(traces: &Traces, slices: &[f64], structure: &Structure) -> Result<Self> {
        samples::check_slices(traces, slices)?;
        let variables = traces.variables();

        // The initial structure is an expert's.
        let mut graph = structure.unroll(variables, slices.len())?;
        if traces.len() as f64 * graph.parents.len() as f64 > MAX_SAMPLES {
            let complaint = format!("runs × slices × variables may be at most {MAX_SAMPLES}");
            return Err(Error::in_field(Code::TooLarge, "slices", complaint));
        }

        // Further arcs come from the dependencies that are found in the data.
        let samples = samples::at_slices(traces, slices);
        add_supported_arcs(&mut graph, structure, variables, &samples);

        // A conditional probability table is estimated for each node.
        let weights = samples::weights(traces, slices);
        let mut nodes = Vec::new();
        for (index, parents) in graph.parents.into_iter().enumerate() {
            let table = ConditionalTable::estimate(
                variables,
                &samples,
                &weights[index / variables.len()],
                index,
                &parents,
            );
            nodes.push(Node {
                slice: index / variables.len(),
                variable: index % variables.len(),
                parents,
                given: graph.given[index],
                table: table.probabilities,
                runs: table.runs,
            });
        }
        Ok(Self {
            variables: variables.into(),
            slices: slices.into(),
            nodes,
            order: graph.order,
            remembers: graph.remembers,
            left_out: graph.left_out,
        })
    }

    /// The times of the first and last slice.
    pub(super) fn horizon(&self) -> (f64, f64) {
        (self.slices[0], self.slices[self.slices.len() - 1])
    }

    /// The index of a variable's node at a slice.
    pub fn node_at(&self, slice: usize, variable: usize) -> usize {
        slice * self.variables.len() + variable
    }

    /// The names of a node's states.
    pub fn states(&self, node: usize) -> &[String] {
        &self.variables[node % self.variables.len()].states
    }

    /// How many states each of these nodes has.
    pub fn sizes(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().map(|&node| self.states(node).len()).collect()
    }

    /// Every node, each after its parents.
    pub fn ordered(&self) -> impl DoubleEndedIterator<Item = usize> {
        let slices = 0..self.slices.len();
        slices.flat_map(move |slice| self.order.iter().map(move |&variable| self.node_at(slice, variable)))
    }
}
