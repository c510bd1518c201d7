//! Which nodes depend on which: the user's arcs, and those that the data add.

use super::dependence::Groups;
use super::network::{MAX_TABLE_CELLS, Samples};
use crate::problem::StateVariable;
use crate::{Code, Error, Result};

/// Arcs are added only while exact inference needs no factor larger than this.
const WIDEST: f64 = (1 << 18) as f64;
/// The most cells of all tables together.
const MAX_CELLS: f64 = 10.0 * MAX_TABLE_CELLS as f64;

/// The levels of the tests, as normal quantiles. A network makes about a hundred, so a new kind of arc must
/// pass 1 in 10,000. Once it has, the same arc in another slice is likely, and must pass only 1 in 20.
const NEW_KIND: f64 = 3.719;
const KNOWN_KIND: f64 = 1.645;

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

/// Which arcs a network has.
#[derive(Clone, Debug)]
pub struct Structure {
    /// Those that the user gave.
    pub arcs: Vec<Arc>,
    /// Arcs that the data support are added from up to this many slices back. `None` adds none.
    pub memory: Option<usize>,
}

/// The parents of each node. Node `slice × variables + variable` is that variable in that slice.
pub(super) struct Graph {
    pub parents: Vec<Vec<usize>>,
    /// How many of each node's parents are the user's. They come first.
    pub given: Vec<usize>,
    /// The variables, with a parent in the same slice before its child.
    pub order: Vec<usize>,
    pub remembers: bool,
    pub left_out: usize,
}

impl Structure {
    /// Each variable depends on itself one slice earlier.
    pub fn usual(variables: usize) -> Self {
        Self { arcs: (0..variables).map(|to| Arc { from: to, to, lag: 1 }).collect(), memory: Some(2) }
    }

    fn order(&self, variables: &[StateVariable]) -> Result<Vec<usize>> {
        if self.arcs.iter().any(|arc| arc.from.max(arc.to) >= variables.len()) {
            return Err(Error::bad_spec("arcs", "an arc names a variable that the runs do not have"));
        }
        let (mut order, mut waiting) = (Vec::new(), Vec::from_iter(0..variables.len()));
        while !waiting.is_empty() {
            let waits =
                |to| self.arcs.iter().any(|arc| arc.lag == 0 && arc.to == to && !order.contains(&arc.from));
            let Some(next) = waiting.iter().position(|&variable| !waits(variable)) else {
                let names: Vec<&str> = waiting.iter().map(|&index| variables[index].name.as_str()).collect();
                let complaint = format!("the arcs within a slice form a cycle among {}", names.join(", "));
                return Err(Error::bad_spec("arcs", complaint));
            };
            order.push(waiting.remove(next));
        }
        Ok(order)
    }

    /// The user's arcs alone. Their tables are checked against the limits, and not yet made.
    pub(super) fn graph(&self, variables: &[StateVariable], slices: usize) -> Result<Graph> {
        let (order, width) = (self.order(variables)?, variables.len());
        let (mut parents, mut total) = (vec![Vec::new(); slices * width], 0.0);
        for (node, parents) in parents.iter_mut().enumerate() {
            for arc in self.arcs.iter().filter(|arc| arc.to == node % width && arc.lag <= node / width) {
                let parent = (node / width - arc.lag) * width + arc.from;
                parents.extend(Some(parent).filter(|parent| !parents.contains(parent)));
            }
            let cells = cells(variables, node, parents);
            total += cells;
            if cells > MAX_TABLE_CELLS as f64 || total > MAX_CELLS {
                let complaint = format!(
                    "a table of {} would have {cells} cells. The limits are {MAX_TABLE_CELLS} for one table \
                     and {MAX_CELLS} for all. Use fewer arcs or slices",
                    variables[node % width].name
                );
                return Err(Error::in_field(Code::TooLarge, "arcs", complaint));
            }
        }
        let given = parents.iter().map(Vec::len).collect();
        Ok(Graph { parents, given, order, remembers: false, left_out: 0 })
    }

    /// Adds to each node, one at a time, the parent that the data support best.
    pub(super) fn extend(&self, graph: &mut Graph, variables: &[StateVariable], samples: &Samples) {
        let (Some(memory), width) = (self.memory, variables.len()) else { return };
        let mut tangle = Tangle { group: (0..width).collect(), depth: vec![0; width] };
        self.arcs.iter().for_each(|&arc| tangle = tangle.with(arc));
        let mut total: f64 =
            graph.parents.iter().enumerate().map(|(node, own)| cells(variables, node, own)).sum();
        let (nodes, mut kinds) = (0..graph.parents.len(), Vec::new());
        for (level, node) in
            [NEW_KIND, KNOWN_KIND].into_iter().flat_map(|level| nodes.clone().map(move |node| (level, node)))
        {
            let (slice, to) = (node / width, node % width);
            let back = |lag: usize| slice.saturating_sub(lag) * width;
            let arc_from = |parent: usize| Arc { from: parent % width, to, lag: slice - parent / width };
            let within = graph.order.iter().take_while(|&&from| from != to).map(|from| back(0) + from);
            let near: Vec<usize> = within.chain(back(memory.min(1))..back(0)).collect();
            // An older parent must tell something that the whole previous slice does not.
            for (candidates, known) in [(near, 0..0), ((back(memory)..back(1)).collect(), back(1)..back(0))] {
                let parents = &mut graph.parents[node];
                let is_open = |other: &usize| {
                    !parents.contains(other) && (level == NEW_KIND || kinds.contains(&arc_from(*other)))
                };
                let candidates = candidates.into_iter().filter(is_open).collect();
                let known: Vec<usize> = known.chain(parents.iter().copied()).collect();
                supported(samples, node, &known, candidates, level, |parent| {
                    let arc = arc_from(parent);
                    let wider = tangle.with(arc);
                    let before = cells(variables, node, parents);
                    let after = before * variables[arc.from].states.len() as f64;
                    let fits = wider.width(variables, to) <= WIDEST && total + after - before <= MAX_CELLS;
                    graph.remembers |= arc.lag > 1;
                    graph.left_out += usize::from(!fits && level == NEW_KIND);
                    if fits {
                        (tangle, total) = (wider, total + after - before);
                        parents.push(parent);
                        kinds.extend(Some(arc).filter(|arc| !kinds.contains(arc)));
                    }
                    fits
                });
            }
        }
    }
}

/// Offers `accept` the best supported candidate, given `known` and those that it took, until none is left.
fn supported(
    samples: &Samples,
    node: usize,
    known: &[usize],
    mut candidates: Vec<usize>,
    level: f64,
    mut accept: impl FnMut(usize) -> bool,
) {
    if candidates.is_empty() {
        return;
    }
    let whole = Groups::whole(samples[node].len());
    let mut groups = known.iter().fold(whole, |groups, &other| groups.split(&samples[other]));
    while !candidates.is_empty() {
        let by_child = groups.split(&samples[node]);
        let loss = |&other: &usize| -groups.support(&by_child, &samples[other], level).unwrap_or(0.0);
        let losses: Vec<f64> = candidates.iter().map(loss).collect();
        let ranked = crate::math::ascending(&losses).into_iter().take_while(|&index| losses[index] < 0.0);
        let ranked: Vec<usize> = ranked.map(|index| candidates[index]).collect();
        let Some(taken) = ranked.iter().position(|&other| accept(other)) else { return };
        groups = groups.split(&samples[ranked[taken]]);
        candidates.retain(|other| !ranked[..=taken].contains(other));
    }
}

fn cells(variables: &[StateVariable], node: usize, parents: &[usize]) -> f64 {
    parents.iter().chain([&node]).map(|node| variables[node % variables.len()].states.len() as f64).product()
}

/// The groups of variables that arcs tie together, each with its longest lag.
#[derive(Clone)]
struct Tangle {
    group: Vec<usize>,
    depth: Vec<usize>,
}

impl Tangle {
    fn with(&self, arc: Arc) -> Self {
        let (mut tied, kept, merged) = (self.clone(), self.group[arc.to], self.group[arc.from]);
        tied.group.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        tied.depth[kept] = self.depth[kept].max(self.depth[merged]).max(arc.lag);
        tied
    }

    /// A bound on the factors that elimination makes in this variable's group.
    fn width(&self, variables: &[StateVariable], variable: usize) -> f64 {
        let group = self.group[variable];
        let members = variables.iter().zip(&self.group).filter(|(_, other)| **other == group);
        let joint: f64 = members.map(|(member, _)| member.states.len() as f64).product();
        libm::pow(joint, self.depth[group] as f64 + 1.0)
    }
}
