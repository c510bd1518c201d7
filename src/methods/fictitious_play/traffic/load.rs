//! The traffic that a set of routes puts on the roads, and what it costs to add a trip to it.

use super::queues::Queues;
use crate::problem::{Link, Roads, Trip};

/// What a trip pays for a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Price {
    /// The rise in everybody's travel time, with its own route taken out first.
    Marginal,
    /// Its own time, as the rise in Beckmann's potential. The least potential is the selfish equilibrium.
    Potential,
    /// The time that the link took, as things were.
    Seen,
}

impl Price {
    /// What all the flow on a link adds up to.
    fn sum(self, link: &Link, flow: f64) -> f64 {
        let spread = if self == Self::Potential { link.power + 1.0 } else { 1.0 };
        flow * link.free_time * (1.0 + link.congestion(flow) / spread)
    }
}

pub(super) enum Load {
    Flows(Vec<f64>),
    Queues(Queues),
}

impl Load {
    /// `routes` has one for every trip.
    pub fn new(roads: &Roads, routes: &[&[u32]]) -> Self {
        if roads.has_queues {
            return Self::Queues(Queues::simulate(roads, routes));
        }
        let mut load = Self::Flows(vec![0.0; roads.links.len()]);
        roads.trips.iter().zip(routes).for_each(|(trip, route)| load.shift(trip.size, &[], route));
        load
    }

    /// Moves flow from one route to another. Queues have to be simulated again instead.
    pub fn shift(&mut self, size: f64, from: &[u32], to: &[u32]) {
        let Self::Flows(flows) = self else { return };
        from.iter().for_each(|&link| flows[link as usize] = (flows[link as usize] - size).max(0.0));
        to.iter().for_each(|&link| flows[link as usize] += size);
    }

    /// The total travel time, or the potential.
    pub fn total(&self, roads: &Roads, price: Price) -> f64 {
        match self {
            Self::Flows(flows) => {
                roads.links.iter().zip(flows).map(|(link, &flow)| price.sum(link, flow)).sum()
            }
            Self::Queues(queues) => queues.times.iter().sum(),
        }
    }

    /// The price for each vehicle of a trip that enters a link at this time, and when it leaves. `leg` is
    /// where the link comes in the trip's present route, if it does.
    pub fn cross(
        &self,
        roads: &Roads,
        price: Price,
        trip: usize,
        link: usize,
        time: f64,
        leg: Option<usize>,
    ) -> (f64, f64) {
        let road = &roads.links[link];
        match self {
            Self::Flows(flows) if price == Price::Seen => (road.time(flows[link]), time),
            Self::Flows(flows) => {
                let size = roads.trips[trip].size;
                let others = if leg.is_some() { (flows[link] - size).max(0.0) } else { flows[link] };
                (
                    ((price.sum(road, others + size) - price.sum(road, others)) / size).max(road.free_time),
                    time,
                )
            }
            Self::Queues(queues) => {
                let own = leg.map(|leg| queues.place(trip, leg));
                let (exit, delay) = queues.links[link].added(time + road.free_time, own);
                (exit - time + if price == Price::Seen { 0.0 } else { delay }, exit)
            }
        }
    }
}

/// How a set of routes works out.
pub struct Outcome {
    /// The travel time of each trip.
    pub times: Vec<f64>,
    load: Load,
}

impl Outcome {
    pub(super) fn new(roads: &Roads, routes: &[&[u32]]) -> Self {
        let load = Load::new(roads, routes);
        let times = match &load {
            Load::Queues(queues) => queues.times.clone(),
            Load::Flows(flows) => {
                let time = |&link: &u32| roads.links[link as usize].time(flows[link as usize]);
                routes.iter().map(|route| route.iter().map(time).sum()).collect()
            }
        };
        Self { times, load }
    }

    /// The mean travel time of the vehicles of some trips. `None` if there are none.
    pub fn mean_time(&self, roads: &Roads, is_counted: &dyn Fn(&Trip) -> bool) -> Option<f64> {
        let counted = roads.trips.iter().zip(&self.times).filter(|(trip, _)| is_counted(trip));
        let (total, vehicles) =
            counted.fold((0.0, 0.0), |sums, (trip, time)| (sums.0 + trip.size * time, sums.1 + trip.size));
        (vehicles > 0.0).then(|| total / vehicles)
    }

    /// How long a link takes for a vehicle that enters it at this time.
    pub fn link_time(&self, roads: &Roads, link: usize, time: f64) -> f64 {
        self.load.cross(roads, Price::Seen, 0, link, time, None).0
    }
}
