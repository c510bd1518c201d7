//! The traffic that a set of routes puts on the roads, and what it costs to add a trip to it.

use super::paths::Crossing;
use super::queues::Queues;
use crate::problem::{Link, Roads, Trip};

/// How a trip counts the cost of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LinkCost {
    /// The rise in the total travel time, with the trip's own route taken out first. It leads to the system optimum.
    Marginal,
    /// The trip's own time, as the rise in Beckmann's potential. The least potential is the user equilibrium.
    Potential,
    /// The time that the link took under the load as it is.
    Experienced,
}

impl LinkCost {
    /// A link's term of the objective: flow × time, or for the potential the integral of the time over the flow.
    fn total(self, link: &Link, flow: f64) -> f64 {
        let divisor = if self == Self::Potential { link.power + 1.0 } else { 1.0 };
        flow * link.free_time * (1.0 + link.congestion(flow) / divisor)
    }
}

/// The traffic on every link.
pub(super) enum Load {
    /// Static traffic: the steady flow on each link.
    Flows(Vec<f64>),
    /// Dynamic traffic: every vehicle's passage through each link's queue.
    Queues(Queues),
}

impl Load {
    /// Loads the roads with a route for every trip.
    pub fn new(roads: &Roads, routes: &[&[u32]]) -> Self {
        if roads.has_queues {
            return Self::Queues(Queues::simulate(roads, routes));
        }
        let mut load = Self::Flows(vec![0.0; roads.links.len()]);
        for (trip, route) in roads.trips.iter().zip(routes) {
            load.shift(trip.size, &[], route);
        }
        load
    }

    /// Moves flow from one route to another. Queues have to be simulated again instead.
    pub fn shift(&mut self, size: f64, from: &[u32], to: &[u32]) {
        let Self::Flows(flows) = self else { return };
        for &link in from {
            flows[link as usize] = (flows[link as usize] - size).max(0.0);
        }
        for &link in to {
            flows[link as usize] += size;
        }
    }

    /// The objective: Beckmann's potential for [`LinkCost::Potential`], and otherwise the total travel time.
    pub fn total(&self, roads: &Roads, link_cost: LinkCost) -> f64 {
        match self {
            Self::Flows(flows) => {
                roads.links.iter().zip(flows).map(|(link, &flow)| link_cost.total(link, flow)).sum()
            }
            Self::Queues(queues) => queues.times.iter().sum(),
        }
    }

    /// The least that a link can cost each vehicle of any trip of up to this size. A link's term of the objective is convex
    /// in the flow, so that is its slope with such a trip taken out.
    pub fn least_cost(&self, roads: &Roads, link_cost: LinkCost, link: usize, size: f64) -> f64 {
        let road = &roads.links[link];
        let Self::Flows(flows) = self else { return road.free_time };
        let others = (flows[link] - size).max(0.0);
        match link_cost {
            LinkCost::Experienced => road.time(flows[link]),
            LinkCost::Potential => road.time(others),
            LinkCost::Marginal => road.free_time * (1.0 + (road.power + 1.0) * road.congestion(others)),
        }
    }

    /// The cost for each vehicle of a trip that enters a link at this time, and when it leaves. `leg` is
    /// where the link comes in the trip's present route, if it does.
    pub fn cross(
        &self,
        roads: &Roads,
        link_cost: LinkCost,
        trip: usize,
        link: usize,
        time: f64,
        leg: Option<usize>,
    ) -> Crossing {
        let road = &roads.links[link];
        match self {
            Self::Flows(flows) if link_cost == LinkCost::Experienced => {
                Crossing { cost: road.time(flows[link]), exit: time }
            }
            Self::Flows(flows) => {
                let size = roads.trips[trip].size;
                let others = if leg.is_some() { (flows[link] - size).max(0.0) } else { flows[link] };
                let increase = link_cost.total(road, others + size) - link_cost.total(road, others);
                Crossing { cost: (increase / size).max(road.free_time), exit: time }
            }
            Self::Queues(queues) => {
                let own = leg.map(|leg| queues.position(trip, leg));
                let (queue, ready) = (&queues.links[link], time + road.free_time);
                let (exit, delay) = match link_cost {
                    LinkCost::Experienced => (queue.extra_exit(ready, own), 0.0),
                    _ => queue.extra_vehicle(ready, own),
                };
                Crossing { cost: exit - time + delay, exit }
            }
        }
    }
}

/// The travel times that result from a route for every trip.
pub struct Outcome {
    /// The travel time of each trip.
    pub times: Vec<f64>,
    load: Load,
    /// What all the vehicles pay in charges.
    charges: f64,
}

impl Outcome {
    pub(super) fn new(roads: &Roads, routes: &[&[u32]], charges: f64) -> Self {
        let load = Load::new(roads, routes);
        let times = match &load {
            Load::Queues(queues) => queues.times.clone(),
            Load::Flows(flows) => {
                let time = |&link: &u32| roads.links[link as usize].time(flows[link as usize]);
                routes.iter().map(|route| route.iter().map(time).sum()).collect()
            }
        };
        Self { times, load, charges }
    }

    /// The time and the charges of all the vehicles together.
    pub fn total_cost(&self, roads: &Roads) -> f64 {
        self.load.total(roads, LinkCost::Marginal) + self.charges
    }

    /// The mean travel time of the vehicles of some trips. `None` if there are none.
    pub fn mean_time(&self, roads: &Roads, is_counted: &dyn Fn(&Trip) -> bool) -> Option<f64> {
        let mut total = 0.0;
        let mut vehicles = 0.0;
        for (trip, time) in roads.trips.iter().zip(&self.times) {
            if is_counted(trip) {
                total += trip.size * time;
                vehicles += trip.size;
            }
        }
        (vehicles > 0.0).then(|| total / vehicles)
    }

    /// How long a link takes for a vehicle that enters it at this time.
    pub fn link_time(&self, roads: &Roads, link: usize, time: f64) -> f64 {
        self.load.cross(roads, LinkCost::Experienced, 0, link, time, None).cost
    }
}
