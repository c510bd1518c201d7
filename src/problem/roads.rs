//! A road network, with the trips that want to cross it.

use crate::{Code, Error, Result};

/// The most junctions.
pub const MAX_NODES: usize = 50_000;
/// The most links.
pub const MAX_LINKS: usize = 150_000;
/// The most trips.
pub const MAX_TRIPS: usize = 500_000;

/// A one-way road.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The node at its start.
    pub from: u32,
    /// The node at its end.
    pub to: u32,
    /// The time that it takes when it is empty.
    pub free_time: f64,
    /// With queues: the vehicles that can leave it in a unit of time.
    pub capacity: f64,
    /// Without queues, it takes free_time × (1 + b × (flow / capacity)^power).
    pub b: f64,
    /// The power of the flow in its delay.
    pub power: f64,
}

impl Link {
    /// The delay at this flow, in free-flow times.
    pub fn congestion(&self, flow: f64) -> f64 {
        let ratio = flow / self.capacity;
        match self.power {
            _ if self.b == 0.0 => 0.0,
            1.0 => self.b * ratio,
            4.0 => self.b * (ratio * ratio) * (ratio * ratio),
            power => self.b * libm::pow(ratio, power),
        }
    }

    /// The time that it takes under a steady flow.
    pub fn time(&self, flow: f64) -> f64 {
        self.free_time * (1.0 + self.congestion(flow))
    }
}

/// Vehicles that travel together between two different nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trip {
    /// The node where it starts.
    pub from: u32,
    /// The node where it ends.
    pub to: u32,
    /// With queues it is 1.
    pub size: f64,
    /// When it starts.
    pub departure: f64,
    /// Whether it chooses its route. Otherwise it keeps the quickest on empty roads.
    pub is_guided: bool,
}

/// All the flow from one node to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    /// The node where it starts.
    pub from: u32,
    /// The node where it ends.
    pub to: u32,
    /// How many vehicles make the journey.
    pub flow: f64,
}

/// A road network with its traffic.
#[derive(Clone, Debug)]
pub struct Roads {
    /// Where each node is drawn.
    pub places: Vec<[f64; 2]>,
    /// Nodes below this start and end trips, but are never passed through.
    pub first_through: u32,
    /// The one-way roads.
    pub links: Vec<Link>,
    /// The journeys on them.
    pub trips: Vec<Trip>,
    /// Whether congestion is queues that come and go. Then every link must take some time.
    pub has_queues: bool,
}

impl Roads {
    /// How many junctions there are.
    pub fn nodes(&self) -> usize {
        self.places.len()
    }

    /// For each node, the links that have it at this end.
    pub fn adjacent(&self, end: fn(&Link) -> u32) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); self.nodes()];
        (0..).zip(&self.links).for_each(|(index, link)| lists[end(link) as usize].push(index));
        lists
    }

    /// Which nodes a trip from `start` can end at. `exits` is the links out of each node.
    pub fn reach(&self, exits: &[Vec<u32>], start: u32) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.nodes()], vec![start]);
        reached[start as usize] = true;
        while let Some(node) = open.pop() {
            for next in exits[node as usize].iter().map(|&link| self.links[link as usize].to) {
                if !std::mem::replace(&mut reached[next as usize], true) && next >= self.first_through {
                    open.push(next);
                }
            }
        }
        reached
    }
}

impl Demand {
    /// How many platoons of at most this size its guided share makes.
    pub fn platoons(&self, size: f64, guided: f64) -> f64 {
        (self.flow * guided / size * (1.0 - 1e-12)).ceil()
    }

    /// Cuts the guided share of each demand into equal platoons. The rest of it is one trip.
    pub fn trips(demands: &[Self], size: f64, guided: f64) -> Result<Vec<Trip>> {
        let count: f64 = demands.iter().map(|demand| demand.platoons(size, guided)).sum();
        if count > MAX_TRIPS as f64 {
            let complaint =
                format!("it makes {count} players, and the limit is {MAX_TRIPS}. Use larger platoons");
            return Err(Error::in_field(Code::TooLarge, "problem.platoon", complaint));
        }
        let mut trips = Vec::new();
        for demand @ &Self { from, to, flow } in demands {
            let trip = |size: f64, is_guided| Trip { from, to, size, departure: 0.0, is_guided };
            let count = demand.platoons(size, guided);
            trips.extend((0..count as usize).map(|_| trip(flow * guided / count, true)));
            trips.extend((guided < 1.0).then(|| trip(flow * (1.0 - guided), false)));
        }
        Ok(trips)
    }
}
