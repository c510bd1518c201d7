//! A trip's best reply to one or more samples of the traffic.

use super::Network;
use super::load::{Load, Price};
use super::paths::Finder;
use std::ops::Range;
use std::rc::Rc;

/// A trip keeps its route unless another saves more than this share of its cost.
const TIE: f64 = 1e-10;
/// The most replies that are remembered for one kind of trip.
const REMEMBERED: usize = 32;

#[derive(Clone)]
pub(super) struct Reply {
    pub route: Rc<[u32]>,
    /// For each vehicle, against its sampled routes.
    pub gain: f64,
}

pub(super) struct Replier<'a> {
    network: &'a Network,
    price: Price,
    finder: Finder<'a>,
    /// For each link, and each sample: the leg of the trip's own route that it is.
    legs: Vec<Option<u32>>,
    /// Without queues, equal platoons on equal routes have one reply. These are the last trip's equals.
    known: Vec<(Vec<Vec<u32>>, Reply)>,
    last_trip: usize,
}

impl<'a> Replier<'a> {
    pub fn new(network: &'a Network, price: Price, samples: usize) -> Self {
        let (finder, legs) =
            (Finder::new(&network.roads, &network.map), vec![None; samples * network.roads.links.len()]);
        Self { network, price, finder, legs, known: Vec::new(), last_trip: 0 }
    }

    /// To be called when the loads change.
    pub fn forget(&mut self) {
        self.known.clear();
    }

    /// `own` is the trip's route in each of the loads.
    pub fn reply(&mut self, trip: usize, loads: &[Load], own: &[&[u32]]) -> Reply {
        let roads = &self.network.roads;
        if roads.has_queues {
            return self.search(trip, loads, own);
        }
        if roads.trips[std::mem::replace(&mut self.last_trip, trip)] != roads.trips[trip] {
            self.forget();
        }
        if let Some((_, reply)) = self.known.iter().find(|(routes, _)| routes == own) {
            return reply.clone();
        }
        let reply = self.search(trip, loads, own);
        if self.known.len() < REMEMBERED {
            self.known.push((own.iter().map(|route| route.to_vec()).collect(), reply.clone()));
        }
        reply
    }

    fn mark(&mut self, own: &[&[u32]], is_on: bool) {
        for (sample, route) in own.iter().enumerate() {
            for (leg, &link) in (0..).zip(*route) {
                self.legs[link as usize * own.len() + sample] = is_on.then_some(leg);
            }
        }
    }

    fn search(&mut self, trip: usize, loads: &[Load], own: &[&[u32]]) -> Reply {
        self.mark(own, true);
        let (roads, count) = (&self.network.roads, loads.len() as f64);
        let cross = |link: usize, time: f64| {
            let (mut cost, mut exit) = (0.0, 0.0);
            for (load, leg) in loads.iter().zip(&self.legs[link * loads.len()..]) {
                let crossing = load.cross(roads, self.price, trip, link, time, leg.map(|leg| leg as usize));
                (cost, exit) = (cost + crossing.0, exit + crossing.1);
            }
            (cost / count, exit / count)
        };
        let follow = |route: &&[u32]| {
            let onward = |(sum, time): (f64, f64), &link: &u32| {
                let (cost, exit) = cross(link as usize, time);
                (sum + cost, exit)
            };
            route.iter().fold((0.0, roads.trips[trip].departure), onward).0
        };
        let first = follow(&own[0]);
        let mean = own[1..].iter().map(follow).fold(first, |sum, cost| sum + cost) / count;
        let found = self.finder.find(&roads.trips[trip], first * (1.0 - TIE), cross);
        let (route, cost) = found.unwrap_or_else(|| (own[0].into(), first));
        self.mark(own, false);
        Reply { route, gain: (mean - cost).max(0.0) }
    }
}

/// The replies of some players. Each assignment is the routes of every trip in one of the loads.
pub(super) fn all(
    network: &Network,
    price: Price,
    assignments: &[Vec<&[u32]>],
    loads: &[Load],
    players: Range<usize>,
) -> Vec<Reply> {
    let (mut replier, mut own) = (Replier::new(network, price, loads.len()), Vec::new());
    let reply = |&trip: &usize| {
        own.clear();
        own.extend(assignments.iter().map(|routes| routes[trip]));
        replier.reply(trip, loads, &own)
    };
    network.players[players].iter().map(reply).collect()
}
