//! The dynamic Bayesian network: a node for each variable in each slice, with a table of counted shares.

use super::query::normalise;
use super::{Structure, outcomes};
use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// Rows times states, in one table.
pub const MAX_TABLE_CELLS: usize = 1_000_000;
/// Runs times nodes.
const MAX_SAMPLES: f64 = 5e7;

/// For each node, its state in each run that was observed then. The runs that last longest come first.
pub(super) type Samples = Vec<Vec<u16>>;

/// One variable at one time slice.
#[derive(Clone, Debug)]
pub struct Node {
    /// The slice's index.
    pub slice: usize,
    /// The variable's index.
    pub variable: usize,
    /// The user's come first, then those that the data added.
    pub parents: Vec<usize>,
    /// How many parents are the user's.
    pub given: usize,
    /// A row for each of the parents' [`outcomes`], with a probability for each state.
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
    /// The times of the slices.
    pub slices: Vec<f64>,
    /// Slice by slice.
    pub nodes: Vec<Node>,
    /// The variables, with a parent in the same slice before its child.
    pub order: Vec<usize>,
    /// Whether the data support an arc from before the previous slice, so that the state is not Markov.
    pub remembers: bool,
    /// How many supported arcs were left out, to keep exact inference affordable.
    pub left_out: usize,
}

impl Network {
    /// `slices` must ascend from the start of the horizon to its end.
    pub fn learn(traces: &Traces, slices: &[f64], structure: &Structure) -> Result<Self> {
        check_slices(traces, slices)?;
        let (variables, width) = (traces.variables(), traces.variables().len());
        let mut graph = structure.graph(variables, slices.len())?;
        if traces.len() as f64 * graph.parents.len() as f64 > MAX_SAMPLES {
            let complaint = format!("runs × slices × variables may be at most {MAX_SAMPLES}");
            return Err(Error::in_field(Code::TooLarge, "slices", complaint));
        }
        let samples = sample(traces, slices);
        structure.extend(&mut graph, variables, &samples);
        let mut network = Self {
            variables: variables.into(),
            slices: slices.into(),
            nodes: Vec::new(),
            order: graph.order,
            remembers: graph.remembers,
            left_out: graph.left_out,
        };
        for (node, (parents, given)) in graph.parents.into_iter().zip(graph.given).enumerate() {
            let (table, runs) = network.estimate(&samples, node, &parents);
            network.nodes.push(Node {
                slice: node / width,
                variable: node % width,
                parents,
                given,
                table,
                runs,
            });
        }
        Ok(network)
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

    fn estimate(&self, samples: &Samples, node: usize, parents: &[usize]) -> (Vec<f64>, Vec<u32>) {
        let size = self.states(node).len();
        let shares = |parents: &[usize]| {
            let mut cells = vec![0; samples[node].len()];
            for &other in parents.iter().chain([&node]) {
                let size = self.states(other).len();
                let states = samples[other].iter().map(|&state| usize::from(state));
                cells.iter_mut().zip(states).for_each(|(cell, state)| *cell = *cell * size + state);
            }
            let mut table = vec![0.0; size * self.sizes(parents).iter().product::<usize>()];
            cells.into_iter().for_each(|cell| table[cell] += 1.0);
            let runs = table.chunks_exact_mut(size).map(|row| normalise(row).unwrap_or(0.0) as u32);
            let runs: Vec<u32> = runs.collect();
            (table, runs)
        };
        let (mut table, runs) = shares(parents);
        if runs.contains(&0) {
            let own = parents.iter().position(|parent| parent + self.variables.len() == node);
            let (by_own, overall) = (own.map(|own| shares(&parents[own..=own])), shares(&[]).0);
            let sizes = self.sizes(parents);
            let rows = table.chunks_exact_mut(size).zip(outcomes(&sizes)).zip(&runs);
            for ((row, states), _) in rows.filter(|(_, runs)| **runs == 0) {
                row.copy_from_slice(match (own.map(|own| states[own]), &by_own) {
                    (Some(state), Some((table, runs))) if runs[state] > 0 => &table[state * size..][..size],
                    _ => &overall,
                });
            }
        }
        (table, runs)
    }
}

pub(super) fn check_slices(traces: &Traces, slices: &[f64]) -> Result<()> {
    let (start, end) = traces.horizon();
    if !traces.runs().any(|run| run.end == end) {
        return Err(Error::bad_spec("runs", "at least one must last to the end of the horizon"));
    }
    if slices.first() != Some(&start) || slices.last() != Some(&end) || !slices.is_sorted_by(|a, b| a < b) {
        return Err(Error::bad_spec("slices", format!("the times must ascend from {start} to {end}")));
    }
    Ok(())
}

fn sample(traces: &Traces, slices: &[f64]) -> Samples {
    let width = traces.variables().len();
    let (mut samples, mut now) = (vec![Vec::new(); slices.len() * width], vec![0; width]);
    let runs: Vec<_> = traces.runs().collect();
    let order = crate::math::ascending(&runs.iter().map(|run| -run.end).collect::<Vec<_>>());
    for run in order.into_iter().map(|index| runs[index]) {
        now.copy_from_slice(run.start);
        let mut changes = run.changes.iter().peekable();
        for (&time, columns) in
            slices.iter().take_while(|&&time| time <= run.end).zip(samples.chunks_exact_mut(width))
        {
            while let Some(change) = changes.next_if(|change| change.time <= time) {
                now[usize::from(change.variable)] = change.state;
            }
            columns.iter_mut().zip(&now).for_each(|(column, &state)| column.push(state));
        }
    }
    samples
}
