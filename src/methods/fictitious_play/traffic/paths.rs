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
    /// The cost for each vehicle, which is at least the link's lower bound.
    pub cost: f64,
    /// The time of leaving the link.
    pub exit: f64,
}

/// The roads, indexed for searching.
pub(super) struct Graph {
    /// The links out of each node, and into it.
    exits: Vec<Vec<u32>>,
    entrances: Vec<Vec<u32>>,
    /// The destinations that have lower bounds.
    pub destinations: Vec<u32>,
}

impl Graph {
    pub fn new(roads: &Roads) -> Self {
        let mut is_listed = vec![false; roads.nodes()];
        let ends = roads.trips.iter().map(|trip| trip.to);
        let distinct = ends.filter(|&end| !std::mem::replace(&mut is_listed[end as usize], true));
        Self {
            exits: roads.adjacent(|link| link.from),
            entrances: roads.adjacent(|link| link.to),
            destinations: distinct.take(MAX_LOWER_BOUNDS / roads.nodes()).collect(),
        }
    }
}

/// Costs that no trip can undercut. The nearer they are to the real ones, the fewer nodes a search visits.
pub(super) struct LowerBounds {
    /// For each link.
    links: Vec<f64>,
    /// For each destination, that of the way to it from each node, which is A*'s heuristic.
    ways: Vec<Vec<f64>>,
}

impl LowerBounds {
    pub fn new(roads: &Roads, graph: &Graph, links: Vec<f64>) -> Self {
        let mut ways = vec![Vec::new(); roads.nodes()];
        for &end in &graph.destinations {
            ways[end as usize] = least_costs_to(roads, &links, &graph.entrances, end);
        }
        Self { links, ways }
    }
}

/// The least cost from each node to `end`, by Dijkstra's algorithm on the reversed links.
fn least_costs_to(roads: &Roads, link_costs: &[f64], entrances: &[Vec<u32>], end: u32) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; roads.nodes()];
    let mut frontier = Frontier::from([Reverse((0, end))]);
    costs[end as usize] = 0.0;
    while let Some(Reverse((bits, node))) = frontier.pop() {
        let onward = costs[node as usize];
        if bits > onward.to_bits() || node != end && node < roads.first_through {
            continue;
        }
        for &link in &entrances[node as usize] {
            let (from, cost) = (roads.links[link as usize].from, onward + link_costs[link as usize]);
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
    bounds: &'a LowerBounds,
    labels: Vec<Label>,
    frontier: Frontier,
    search: u32,
}

impl<'a> PathFinder<'a> {
    pub fn new(roads: &'a Roads, graph: &'a Graph, bounds: &'a LowerBounds) -> Self {
        Self {
            roads,
            graph,
            bounds,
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
        let lower_bounds = &self.bounds.ways[trip.to as usize];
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
                // `cross` is the slow part, so skip a link that would not help even at its lower bound.
                let least = here.cost + self.bounds.links[link as usize];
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
