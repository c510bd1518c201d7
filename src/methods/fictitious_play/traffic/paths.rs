//! Shortest paths by A*, where a link's cost may depend on when it is entered.

use crate::problem::{Roads, Trip};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The most lower bounds that are stored. Destinations beyond that are searched for by plain Dijkstra.
const MAX_LOWER_BOUNDS: usize = 4_000_000;

/// A priority queue of (cost, node), cheapest first. A cost is stored as its bits, which sort as it does because it
/// is not negative.
type Frontier = BinaryHeap<Reverse<(u64, u32)>>;

/// What it takes to cross a link.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The cost for each vehicle, which is at least the link's free-flow time plus its charge.
    pub cost: f64,
    /// The time of leaving the link.
    pub exit: f64,
}

/// The roads, indexed for searching.
pub(super) struct Graph {
    /// The links out of each node.
    exits: Vec<Vec<u32>>,
    /// What each link costs when it is empty.
    free_costs: Vec<f64>,
    /// For each destination, the free-flow cost to it from each node. No route costs less, so it is A*'s heuristic.
    lower_bounds: Vec<Vec<f64>>,
}

impl Graph {
    pub fn new(roads: &Roads, charges: &[f64]) -> Self {
        let free_costs: Vec<f64> =
            roads.links.iter().zip(charges).map(|(link, charge)| link.free_time + charge).collect();
        let exits = roads.adjacent(|link| link.from);
        let entrances = roads.adjacent(|link| link.to);
        let mut lower_bounds = vec![Vec::new(); roads.nodes()];
        let mut destinations_left = MAX_LOWER_BOUNDS / roads.nodes();
        for trip in &roads.trips {
            if destinations_left > 0 && lower_bounds[trip.to as usize].is_empty() {
                lower_bounds[trip.to as usize] = free_flow_costs_to(roads, &free_costs, &entrances, trip.to);
                destinations_left -= 1;
            }
        }
        Self { exits, free_costs, lower_bounds }
    }
}

/// The free-flow cost from each node to `end`, by Dijkstra's algorithm on the reversed links.
fn free_flow_costs_to(roads: &Roads, free_costs: &[f64], entrances: &[Vec<u32>], end: u32) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; roads.nodes()];
    let mut frontier = Frontier::from([Reverse((0, end))]);
    costs[end as usize] = 0.0;
    while let Some(Reverse((bits, node))) = frontier.pop() {
        let onward = costs[node as usize];
        if bits > onward.to_bits() || node != end && node < roads.first_through {
            continue;
        }
        for &link in &entrances[node as usize] {
            let (from, cost) = (roads.links[link as usize].from, onward + free_costs[link as usize]);
            if cost < costs[from as usize] {
                costs[from as usize] = cost;
                frontier.push(Reverse((cost.to_bits(), from)));
            }
        }
    }
    costs
}

/// The cheapest known way to a node.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The search that wrote it, so that nothing needs clearing.
    search: u32,
    /// The last link of the way.
    link: u32,
    cost: f64,
    /// The time of arrival.
    time: f64,
    /// Whether no cheaper way can still be found.
    is_settled: bool,
}

/// Finds shortest paths, and keeps its working memory from one search to the next.
pub(super) struct PathFinder<'a> {
    roads: &'a Roads,
    graph: &'a Graph,
    labels: Vec<Label>,
    frontier: Frontier,
    search: u32,
}

impl<'a> PathFinder<'a> {
    pub fn new(roads: &'a Roads, graph: &'a Graph) -> Self {
        Self {
            roads,
            graph,
            labels: vec![Label::default(); roads.nodes()],
            frontier: Frontier::new(),
            search: 0,
        }
    }

    /// The cheapest route and its cost, if that is below `limit`. `cross` is given a link and the time of entering
    /// it. A node is passed at the time of the cheapest way there.
    pub fn find(
        &mut self,
        trip: &Trip,
        limit: f64,
        cross: impl Fn(usize, f64) -> Crossing,
    ) -> Option<(Rc<[u32]>, f64)> {
        self.search += 1;
        let search = self.search;
        let lower_bounds = &self.graph.lower_bounds[trip.to as usize];
        self.labels[trip.from as usize] = Label { search, time: trip.departure, ..Label::default() };
        self.frontier.clear();
        self.frontier.push(Reverse((0, trip.from)));
        while let Some(Reverse((_, node))) = self.frontier.pop() {
            let here = self.labels[node as usize];
            if node == trip.to {
                return Some((self.route(trip), here.cost));
            }
            if here.is_settled || node != trip.from && node < self.roads.first_through {
                continue;
            }
            self.labels[node as usize].is_settled = true;
            for &link in &self.graph.exits[node as usize] {
                let next = self.roads.links[link as usize].to;
                let there = &mut self.labels[next as usize];
                let onward = lower_bounds.get(next as usize).unwrap_or(&0.0);
                // `cross` is the slow part, so skip a link that would not help even if it were empty.
                let least = here.cost + self.graph.free_costs[link as usize];
                if least + onward >= limit
                    || there.search == search && (there.is_settled || there.cost <= least)
                {
                    continue;
                }
                let crossing = cross(link as usize, here.time);
                let cost = here.cost + crossing.cost;
                if cost + onward < limit && (there.search != search || cost < there.cost) {
                    *there = Label { search, link, cost, time: crossing.exit, is_settled: false };
                    self.frontier.push(Reverse(((cost + onward).to_bits(), next)));
                }
            }
        }
        None
    }

    /// Follows the labels back from the trip's destination.
    fn route(&self, trip: &Trip) -> Rc<[u32]> {
        let mut links = Vec::new();
        let mut node = trip.to;
        while node != trip.from {
            let link = self.labels[node as usize].link;
            links.push(link);
            node = self.roads.links[link as usize].from;
        }
        links.into_iter().rev().collect()
    }
}
