//! Shortest paths by A*, where a link's cost may depend on when it is entered.

use crate::problem::{Link, Roads, Trip};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The most bounds that are kept. Further destinations are searched for without.
const MAX_BOUNDS: usize = 4_000_000;

/// Nodes by cost, least first. The bits of a float that is not negative sort as it does.
type Frontier = BinaryHeap<Reverse<(u64, u32)>>;

pub(super) struct Map {
    /// The links out of each node.
    exits: Vec<Vec<u32>>,
    /// For each destination, the free-flow time to it from each node. No route costs less.
    bounds: Vec<Vec<f64>>,
}

impl Map {
    pub fn new(roads: &Roads) -> Self {
        let (exits, entrances) = (roads.adjacent(|link| link.from), roads.adjacent(|link| link.to));
        let (mut bounds, mut room) = (vec![Vec::new(); roads.nodes()], MAX_BOUNDS / roads.nodes());
        for end in roads.trips.iter().map(|trip| trip.to) {
            if room > 0 && bounds[end as usize].is_empty() {
                (bounds[end as usize], room) = (times_to(roads, &entrances, end), room - 1);
            }
        }
        Self { exits, bounds }
    }
}

fn times_to(roads: &Roads, entrances: &[Vec<u32>], end: u32) -> Vec<f64> {
    let (mut times, mut frontier) = (vec![f64::INFINITY; roads.nodes()], Frontier::from([Reverse((0, end))]));
    times[end as usize] = 0.0;
    while let Some(Reverse((bits, node))) = frontier.pop() {
        let time = times[node as usize];
        if bits > time.to_bits() || node != end && node < roads.first_through {
            continue;
        }
        for link in entrances[node as usize].iter().map(|&link| &roads.links[link as usize]) {
            if time + link.free_time < times[link.from as usize] {
                times[link.from as usize] = time + link.free_time;
                frontier.push(Reverse(((time + link.free_time).to_bits(), link.from)));
            }
        }
    }
    times
}

#[derive(Clone, Copy, Default)]
struct Label {
    /// The search that wrote it, so that nothing needs clearing.
    search: u32,
    link: u32,
    cost: f64,
    time: f64,
    is_final: bool,
}

pub(super) struct Finder<'a> {
    roads: &'a Roads,
    map: &'a Map,
    labels: Vec<Label>,
    frontier: Frontier,
    search: u32,
}

impl<'a> Finder<'a> {
    pub fn new(roads: &'a Roads, map: &'a Map) -> Self {
        Self {
            roads,
            map,
            labels: vec![Label::default(); roads.nodes()],
            frontier: Frontier::new(),
            search: 0,
        }
    }

    /// The cheapest route and its cost, if that is below `limit`. Given a link and the time of entering it, `cross` gives its cost,
    /// which is at least its free-flow time, and the time of leaving it. A node is passed at the time of
    /// the cheapest way there.
    pub fn find(
        &mut self,
        trip: &Trip,
        limit: f64,
        cross: impl Fn(usize, f64) -> (f64, f64),
    ) -> Option<(Rc<[u32]>, f64)> {
        self.search += 1;
        let (search, bounds) = (self.search, &self.map.bounds[trip.to as usize]);
        self.labels[trip.from as usize] = Label { search, time: trip.departure, ..Label::default() };
        self.frontier.clear();
        self.frontier.push(Reverse((0, trip.from)));
        while let Some(Reverse((_, node))) = self.frontier.pop() {
            let here = self.labels[node as usize];
            if node == trip.to {
                return Some((self.route(trip), here.cost));
            }
            if here.is_final || node != trip.from && node < self.roads.first_through {
                continue;
            }
            self.labels[node as usize].is_final = true;
            for &link in &self.map.exits[node as usize] {
                let Link { to: next, free_time, .. } = self.roads.links[link as usize];
                let (there, onward) =
                    (&mut self.labels[next as usize], bounds.get(next as usize).unwrap_or(&0.0));
                // Looking at the traffic is the slow part, so a link must first be of use when empty.
                let least = here.cost + free_time;
                if least + onward >= limit
                    || there.search == search && (there.is_final || there.cost <= least)
                {
                    continue;
                }
                let (cost, time) = cross(link as usize, here.time);
                let cost = here.cost + cost;
                if cost + onward < limit && (there.search != search || cost < there.cost) {
                    *there = Label { search, link, cost, time, is_final: false };
                    self.frontier.push(Reverse(((cost + onward).to_bits(), next)));
                }
            }
        }
        None
    }

    fn route(&self, trip: &Trip) -> Rc<[u32]> {
        let (mut links, mut node) = (Vec::new(), trip.to);
        while node != trip.from {
            let link = self.labels[node as usize].link;
            links.push(link);
            node = self.roads.links[link as usize].from;
        }
        links.into_iter().rev().collect()
    }
}
