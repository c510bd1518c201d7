//! Adds the arcs that the data support (§2.1), by greedy forward selection of each node's parents.

use super::dependence::Strata;
use super::samples::Samples;
use super::structure::{Arc, Graph, MAX_TOTAL_CELLS, Structure};
use super::tables::cell_count;
use crate::math::ascending;
use crate::math::progress;
use crate::problem::StateVariable;
use std::ops::Range;

/// Arcs are added only while exact inference needs no factor with more cells than this.
const MAX_FACTOR_CELLS: f64 = (1 << 18) as f64;

/// The search goes over the nodes twice, at different significance levels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Tests every arc. A network makes about a hundred tests, so the level is 1 in 10,000.
    AnyArc,
    /// Tests the arcs that were added in some other slice. These are likely, so the level is 1 in 20.
    RepeatedArc,
}

impl Pass {
    /// The significance level, as a quantile of the standard normal distribution.
    fn normal_quantile(self) -> f64 {
        match self {
            Self::AnyArc => 3.719,
            Self::RepeatedArc => 1.645,
        }
    }
}

/// Adds to `graph`, which has the user's arcs, those that the samples support.
pub(super) fn add_supported_arcs(
    graph: &mut Graph,
    structure: &Structure,
    variables: &[StateVariable],
    samples: &Samples,
) {
    let Some(memory) = structure.memory else { return };
    let mut components = Components::unconnected(variables.len());
    for &arc in &structure.arcs {
        components = components.with(arc);
    }
    let mut search = ArcSearch { graph, variables, samples, components, added: Vec::new() };
    for pass in [Pass::AnyArc, Pass::RepeatedArc] {
        for node in progress::over("Searching for arcs", 0..samples.len()) {
            let slice = node / variables.len();
            let first_node = |lag: usize| slice.saturating_sub(lag) * variables.len();
            // Within a slice, an arc must follow the order of the variables, so that there is no cycle.
            let earlier = search.graph.order.iter().take_while(|&&from| from != node % variables.len());
            let same_slice = earlier.map(|from| first_node(0) + from);
            let recent = same_slice.chain(first_node(memory.min(1))..first_node(0)).collect();
            search.select_parents(node, recent, 0..0, pass);
            // An older parent must tell something that the whole previous slice does not.
            let older = (first_node(memory)..first_node(1)).collect();
            search.select_parents(node, older, first_node(1)..first_node(0), pass);
        }
    }
}

struct ArcSearch<'a> {
    graph: &'a mut Graph,
    variables: &'a [StateVariable],
    samples: &'a Samples,
    components: Components,
    /// The arcs that have been added in at least one slice.
    added: Vec<Arc>,
}

impl ArcSearch<'_> {
    /// Adds the best supported candidate as a parent of `node`, again and again, until none is supported.
    /// Each test is conditional on the node's parents so far, and on the nodes `conditions`.
    fn select_parents(
        &mut self,
        node: usize,
        mut candidates: Vec<usize>,
        conditions: Range<usize>,
        pass: Pass,
    ) {
        let samples = self.samples;
        let parents = &self.graph.parents[node];
        candidates.retain(|candidate| !parents.contains(candidate));
        if pass == Pass::RepeatedArc {
            candidates.retain(|&candidate| self.added.contains(&self.arc(candidate, node)));
        }
        if candidates.is_empty() {
            return;
        }
        let mut strata = Strata::single(samples[node].len());
        for condition in conditions.chain(parents.iter().copied()) {
            strata = strata.split(&samples[condition]);
        }
        while !candidates.is_empty() {
            let ranked = self.rank_supported(node, &candidates, &strata, pass);
            let Some(taken) = ranked.iter().position(|&parent| self.try_to_add(parent, node, pass)) else {
                return;
            };
            strata = strata.split(&samples[ranked[taken]]);
            candidates.retain(|candidate| !ranked[..=taken].contains(candidate));
        }
    }

    /// The candidates on which `node` depends within the strata, the best supported first.
    fn rank_supported(&self, node: usize, candidates: &[usize], strata: &Strata, pass: Pass) -> Vec<usize> {
        let by_child = strata.split(&self.samples[node]);
        let mut aic_changes = Vec::new();
        for &candidate in candidates {
            let support = strata.support(&by_child, &self.samples[candidate], pass.normal_quantile());
            aic_changes.push(-support.unwrap_or(0.0));
        }
        let supported = ascending(&aic_changes).into_iter().take_while(|&index| aic_changes[index] < 0.0);
        supported.map(|index| candidates[index]).collect()
    }

    /// Adds a supported arc unless it makes the tables or inference too large, and says whether it did.
    fn try_to_add(&mut self, parent: usize, node: usize, pass: Pass) -> bool {
        let arc = self.arc(parent, node);
        self.graph.remembers |= arc.lag > 1;
        let components = self.components.with(arc);
        let before = cell_count(self.variables, node, &self.graph.parents[node]);
        let after = before * self.variables[arc.from].states.len() as f64;
        let total_cells = self.graph.total_cells + after - before;
        if components.factor_bound(self.variables, arc.to) > MAX_FACTOR_CELLS || total_cells > MAX_TOTAL_CELLS
        {
            self.graph.left_out += usize::from(pass == Pass::AnyArc);
            return false;
        }
        self.components = components;
        self.graph.total_cells = total_cells;
        self.graph.parents[node].push(parent);
        if !self.added.contains(&arc) {
            self.added.push(arc);
        }
        true
    }

    /// The arc between two nodes, in terms of their variables.
    fn arc(&self, parent: usize, child: usize) -> Arc {
        let count = self.variables.len();
        Arc { from: parent % count, to: child % count, lag: child / count - parent / count }
    }
}

/// The connected components that the arcs make of the variables.
#[derive(Clone)]
struct Components {
    of_variable: Vec<usize>,
    /// For each component, the longest lag of its arcs.
    longest_lag: Vec<usize>,
}

impl Components {
    fn unconnected(variables: usize) -> Self {
        Self { of_variable: (0..variables).collect(), longest_lag: vec![0; variables] }
    }

    /// The components once this arc has been added.
    fn with(&self, arc: Arc) -> Self {
        let kept = self.of_variable[arc.to];
        let merged = self.of_variable[arc.from];
        let mut joined = self.clone();
        for component in &mut joined.of_variable {
            if *component == merged {
                *component = kept;
            }
        }
        joined.longest_lag[kept] = self.longest_lag[kept].max(self.longest_lag[merged]).max(arc.lag);
        joined
    }

    /// A bound on the cells of a factor that variable elimination makes in this variable's component: its
    /// number of joint states, to the power of its longest lag plus 1.
    fn factor_bound(&self, variables: &[StateVariable], variable: usize) -> f64 {
        let component = self.of_variable[variable];
        let mut joint_states = 1.0;
        for (member, &other) in variables.iter().zip(&self.of_variable) {
            if other == component {
                joint_states *= member.states.len() as f64;
            }
        }
        libm::pow(joint_states, self.longest_lag[component] as f64 + 1.0)
    }
}
