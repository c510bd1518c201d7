//! The initial structure of the network (§2.1): the arcs that the user gives, repeated in every slice.

use super::tables::cell_count;
use crate::problem::StateVariable;
use crate::spec::Limits;
use crate::{Code, Error, Result};

/// The most cells, rows times states, in one conditional probability table.
pub const MAX_TABLE_CELLS: usize = 1_000_000;
/// The most cells of all tables together.
pub(super) const MAX_TOTAL_CELLS: f64 = 10.0 * MAX_TABLE_CELLS as f64;

/// In every slice, `to` depends on `from`, `lag` slices earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    /// The parent's variable.
    pub from: usize,
    /// The child's variable.
    pub to: usize,
    /// How many slices earlier the parent is.
    pub lag: usize,
}

impl Arc {
    pub(crate) const LAG: Limits<usize> = Limits::at_least("lag", 0, 100);
    pub(crate) const DEFAULT_LAG: usize = 1;
}

/// Which arcs a network has.
#[derive(Clone, Debug)]
pub struct Structure {
    /// The arcs that the user gives, which the network always has.
    pub arcs: Vec<Arc>,
    /// Arcs that the data support are added from up to this many slices back. `None` adds none.
    pub memory: Option<usize>,
}

/// The parents of each node. Node `slice × variables + variable` is that variable in that slice.
pub(super) struct Graph {
    pub parents: Vec<Vec<usize>>,
    /// How many of each node's parents are the user's. They come first.
    pub given: Vec<usize>,
    /// The variables in topological order.
    pub order: Vec<usize>,
    /// The cells of all the nodes' tables.
    pub total_cells: f64,
    /// Whether the data support an arc from before the previous slice.
    pub remembers: bool,
    /// How many supported arcs were too costly to add.
    pub left_out: usize,
}

impl Structure {
    pub(crate) const MEMORY: Limits<usize> = Limits::at_least("memory", 0, 4);
    pub(crate) const DEFAULT_MEMORY: usize = 2;

    /// The default for this many variables: each depends on itself one slice earlier, as in Fig. 3, and the
    /// data may add arcs from up to two slices back.
    pub fn usual(variables: usize) -> Self {
        let arcs = (0..variables).map(|to| Arc { from: to, to, lag: Arc::DEFAULT_LAG }).collect();
        Self { arcs, memory: Some(Self::DEFAULT_MEMORY) }
    }

    /// The variables, with a parent in the same slice before its child.
    fn topological_order(&self, variables: &[StateVariable]) -> Result<Vec<usize>> {
        let mut order = Vec::new();
        let mut waiting = Vec::from_iter(0..variables.len());
        while !waiting.is_empty() {
            let waits = |to: usize| {
                self.arcs.iter().any(|arc| arc.lag == 0 && arc.to == to && !order.contains(&arc.from))
            };
            let Some(next) = waiting.iter().position(|&variable| !waits(variable)) else {
                let names: Vec<&str> = waiting.iter().map(|&index| variables[index].name.as_str()).collect();
                let complaint = format!("the arcs within a slice form a cycle among {}", names.join(", "));
                return Err(Error::bad_spec("arcs", complaint));
            };
            order.push(waiting.remove(next));
        }
        Ok(order)
    }

    /// Repeats the user's arcs in every slice. It fails if their tables would be too large.
    pub(super) fn unroll(&self, variables: &[StateVariable], slices: usize) -> Result<Graph> {
        if self.arcs.iter().any(|arc| arc.from.max(arc.to) >= variables.len()) {
            return Err(Error::bad_spec("arcs", "an arc names a variable that the runs do not have"));
        }
        let mut graph = Graph {
            parents: Vec::new(),
            given: Vec::new(),
            order: self.topological_order(variables)?,
            total_cells: 0.0,
            remembers: false,
            left_out: 0,
        };
        for node in 0..slices * variables.len() {
            let slice = node / variables.len();
            let variable = node % variables.len();
            let mut parents = Vec::new();
            for arc in self.arcs.iter().filter(|arc| arc.to == variable && arc.lag <= slice) {
                let parent = (slice - arc.lag) * variables.len() + arc.from;
                if !parents.contains(&parent) {
                    parents.push(parent);
                }
            }
            let cells = cell_count(variables, node, &parents);
            graph.total_cells += cells;
            if cells > MAX_TABLE_CELLS as f64 || graph.total_cells > MAX_TOTAL_CELLS {
                let complaint = format!(
                    "a table of {} would have {cells} cells. The limits are {MAX_TABLE_CELLS} for one table \
                     and {MAX_TOTAL_CELLS} for all. Use fewer arcs or slices",
                    variables[variable].name
                );
                return Err(Error::in_field(Code::TooLarge, "arcs", complaint));
            }
            graph.given.push(parents.len());
            graph.parents.push(parents);
        }
        Ok(graph)
    }
}
