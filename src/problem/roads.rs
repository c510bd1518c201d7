//! A road network, with the trips that want to cross it.

use crate::spec::Limits;
use crate::{Code, Error, Result};
use std::ops::Bound::{Excluded, Unbounded};

/// The most nodes (junctions) that a network may have.
pub const MAX_NODES: usize = 50_000;
/// The most links that a network may have.
pub const MAX_LINKS: usize = 150_000;
/// The most guided trips that demands may be cut into.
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
    /// The factor of the BPR function. Without queues, the link takes free_time × (1 + b × (flow / capacity)^power).
    pub b: f64,
    /// The exponent of the flow in that function.
    pub power: f64,
}

impl Link {
    /// The delay at this flow, as a multiple of the free-flow time: b × (flow / capacity)^power.
    pub fn congestion(&self, flow: f64) -> f64 {
        let ratio = flow / self.capacity;
        // The powers that are in common use need no logarithm.
        match self.power {
            _ if self.b == 0.0 => 0.0,
            1.0 => self.b * ratio,
            1.5 => self.b * ratio * ratio.sqrt(),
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
    /// How many vehicles it has. With queues it is 1.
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
    /// Nodes with a lower index are zones: they start and end trips, but are never passed through.
    pub first_through: u32,
    /// The one-way roads.
    pub links: Vec<Link>,
    /// The journeys on them.
    pub trips: Vec<Trip>,
    /// Whether traffic is dynamic, with a queue on each link, and not a steady flow. Then every link must take some time.
    pub has_queues: bool,
}

impl Roads {
    /// How many junctions there are.
    pub fn nodes(&self) -> usize {
        self.places.len()
    }

    /// Refuses links and trips that have no meaning.
    pub(crate) fn check(&self) -> Result<()> {
        if self.places.is_empty() {
            return Err(Error::bad_spec("places", "a network needs at least one node"));
        }
        for (index, link) in self.links.iter().enumerate() {
            if let Some(fault) = self.link_fault(link) {
                return Err(Error::bad_spec("links", format!("link {index} {fault}")));
            }
        }
        for (index, trip) in self.trips.iter().enumerate() {
            if let Some(fault) = self.trip_fault(trip) {
                return Err(Error::bad_spec("trips", format!("trip {index} {fault}")));
            }
        }
        Ok(())
    }

    fn link_fault(&self, link: &Link) -> Option<&'static str> {
        let uses_capacity = self.has_queues || link.b != 0.0;
        if link.from.max(link.to) as usize >= self.nodes() {
            Some("joins a node that does not exist")
        } else if link.free_time.is_nan() || link.free_time < 0.0 {
            Some("needs a free_time of at least 0")
        } else if self.has_queues && link.free_time == 0.0 {
            Some("needs a free_time above 0, because the roads have queues")
        } else if uses_capacity && (link.capacity.is_nan() || link.capacity <= 0.0) {
            Some("needs a capacity above 0")
        } else if !link.b.is_finite() || !link.power.is_finite() {
            Some("needs a finite b and power")
        } else {
            None
        }
    }

    fn trip_fault(&self, trip: &Trip) -> Option<&'static str> {
        if trip.from.max(trip.to) as usize >= self.nodes() {
            Some("starts or ends at a node that does not exist")
        } else if !trip.size.is_finite() || trip.size < 0.0 {
            Some("needs a finite size of at least 0")
        } else if self.has_queues && trip.from == trip.to {
            Some("ends where it starts")
        } else if self.has_queues && (!trip.departure.is_finite() || trip.departure < 0.0) {
            Some("needs a finite departure of at least 0")
        } else {
            None
        }
    }

    /// For each node, the indices of the links whose `end` it is.
    pub fn adjacent(&self, end: fn(&Link) -> u32) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); self.nodes()];
        for (index, link) in (0..).zip(&self.links) {
            lists[end(link) as usize].push(index);
        }
        lists
    }

    /// Which nodes a trip from `start` can end at. `exits` is the links out of each node.
    pub fn reach(&self, exits: &[Vec<u32>], start: u32) -> Vec<bool> {
        let mut reached = vec![false; self.nodes()];
        let mut open = vec![start];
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
    pub(crate) const PLATOON: Limits<f64> =
        Limits::between("problem.platoon", 1e-6, 1e50).valid(Excluded(0.0), Unbounded);
    pub(crate) const GUIDED: Limits<f64> = Limits::between("problem.guided", 0.0, 1.0);

    /// How many platoons of at most this size its guided share makes.
    pub fn platoons(&self, size: f64, guided: f64) -> f64 {
        (self.flow * guided / size * (1.0 - 1e-12)).ceil()
    }

    /// Cuts the guided share of each demand into equal platoons. The rest of it is one trip.
    pub fn trips(demands: &[Self], size: f64, guided: f64) -> Result<Vec<Trip>> {
        Self::PLATOON.check(size)?;
        Self::GUIDED.check(guided)?;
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
