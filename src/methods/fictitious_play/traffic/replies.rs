//! A trip's best reply to one or more samples of the traffic.

use super::load::{LinkCost, Load};
use super::network::Network;
use super::paths::{Crossing, LowerBounds, PathFinder};
use crate::math::ascending;
use crate::math::progress::Task;
use std::ops::Range;
use std::rc::Rc;

/// A trip keeps its route unless another saves more than this share of its cost.
const TIE_TOLERANCE: f64 = 1e-10;
/// The most replies that are cached for one series of equal trips.
const MAX_CACHED_REPLIES: usize = 32;

/// In a smaller network, or with fewer players for each destination, bounds for the present traffic cost more than they save.
const NODES_FOR_BOUNDS: usize = 100;
const PLAYERS_FOR_BOUNDS: usize = 3;

/// With queues, the trips that leave one place within this many minutes reply one after another.
const WINDOW: f64 = 2.0;

/// A trip's best route.
#[derive(Clone)]
pub(super) struct Reply {
    pub route: Rc<[u32]>,
    /// How much less the route costs each vehicle than the trip's sampled routes do on average.
    pub saving: f64,
}

struct CachedReply {
    /// The trip's route in each sample.
    own_routes: Vec<Vec<u32>>,
    reply: Reply,
}

/// Finds best replies, and keeps its working memory from one trip to the next.
pub(super) struct Router<'a> {
    network: &'a Network,
    link_cost: LinkCost,
    finder: PathFinder<'a>,
    /// For each link, and within that each sample: the link's position in the trip's own route, if it has one.
    own_legs: Vec<Option<u32>>,
    /// Without queues, equal platoons on equal routes have the same reply. These are for equals of `last_trip`.
    cache: Vec<CachedReply>,
    last_trip: usize,
}

impl<'a> Router<'a> {
    /// A router for replies to this many samples.
    pub fn new(network: &'a Network, link_cost: LinkCost, samples: usize) -> Self {
        Self::with_bounds(network, link_cost, samples, &network.free_flow)
    }

    /// The same, with bounds that hold under the loads that it will be given.
    pub fn with_bounds(
        network: &'a Network,
        link_cost: LinkCost,
        samples: usize,
        bounds: &'a LowerBounds,
    ) -> Self {
        let finder = PathFinder::new(&network.roads, &network.graph, bounds);
        let own_legs = vec![None; samples * network.roads.links.len()];
        Self { network, link_cost, finder, own_legs, cache: Vec::new(), last_trip: 0 }
    }

    /// Forgets the cached replies. Call it whenever the loads change.
    pub fn clear_cache(&mut self) {
        self.cache.clear();
    }

    /// A trip's best reply. `loads` has the traffic of each sample, and `own_routes` the trip's route in each.
    pub fn reply(&mut self, trip: usize, loads: &[Load], own_routes: &[&[u32]]) -> Reply {
        let roads = &self.network.roads;
        if roads.has_queues {
            return self.search(trip, loads, own_routes);
        }
        if roads.trips[self.last_trip] != roads.trips[trip] {
            self.clear_cache();
        }
        self.last_trip = trip;
        if let Some(cached) = self.cache.iter().find(|cached| cached.own_routes == own_routes) {
            return cached.reply.clone();
        }
        let reply = self.search(trip, loads, own_routes);
        if self.cache.len() < MAX_CACHED_REPLIES {
            let own_routes = own_routes.iter().map(|route| route.to_vec()).collect();
            self.cache.push(CachedReply { own_routes, reply: reply.clone() });
        }
        reply
    }

    /// Writes the trip's routes into `own_legs`, or erases them again.
    fn mark_own_legs(&mut self, own_routes: &[&[u32]], is_marked: bool) {
        for (sample, route) in own_routes.iter().enumerate() {
            for (leg, &link) in (0..).zip(*route) {
                self.own_legs[link as usize * own_routes.len() + sample] = is_marked.then_some(leg);
            }
        }
    }

    /// Eq. 17 as a shortest path, in which a link's cost is its mean over the samples.
    fn search(&mut self, trip: usize, loads: &[Load], own_routes: &[&[u32]]) -> Reply {
        self.mark_own_legs(own_routes, true);
        let roads = &self.network.roads;
        let samples = loads.len() as f64;
        let mean_crossing = |link: usize, time: f64| {
            let mut sum = Crossing { cost: 0.0, exit: 0.0 };
            for (load, leg) in loads.iter().zip(&self.own_legs[link * loads.len()..]) {
                let crossing =
                    load.cross(roads, self.link_cost, trip, link, time, leg.map(|leg| leg as usize));
                sum.cost += crossing.cost;
                sum.exit += crossing.exit;
            }
            Crossing { cost: sum.cost / samples + self.network.charges[link], exit: sum.exit / samples }
        };
        let route_cost = |route: &[u32]| {
            let mut cost = 0.0;
            let mut time = roads.trips[trip].departure;
            for &link in route {
                let crossing = mean_crossing(link as usize, time);
                cost += crossing.cost;
                time = crossing.exit;
            }
            cost
        };
        let first_cost = route_cost(own_routes[0]);
        let mut own_total = first_cost;
        for route in &own_routes[1..] {
            own_total += route_cost(route);
        }
        let cheaper = self.finder.find(&roads.trips[trip], first_cost * (1.0 - TIE_TOLERANCE), mean_crossing);
        let (route, cost) = cheaper.unwrap_or_else(|| (own_routes[0].into(), first_cost));
        self.mark_own_legs(own_routes, false);
        Reply { route, saving: (own_total / samples - cost).max(0.0) }
    }
}

/// Lower bounds under these steady flows. On jammed roads, those of empty ones would let a search visit every node.
pub(super) fn bounds_under(network: &Network, link_cost: LinkCost, loads: &[Load]) -> LowerBounds {
    let roads = &network.roads;
    let largest = roads.trips.iter().fold(0.0, |largest, trip| trip.size.max(largest));
    let least = |link: usize| {
        let total: f64 = loads.iter().map(|load| load.least_cost(roads, link_cost, link, largest)).sum();
        total / loads.len() as f64 + network.charges[link]
    };
    LowerBounds::new(roads, &network.graph, (0..roads.links.len()).map(least).collect())
}

/// The best replies of some players. For each sample, `assignments` has every trip's route and `loads` the traffic
/// that those make.
pub(super) fn of_players(
    network: &Network,
    link_cost: LinkCost,
    assignments: &[Vec<&[u32]>],
    loads: &[Load],
    players: Range<usize>,
) -> Vec<Reply> {
    let task = Task::begin("Finding the best replies");
    let is_large = network.roads.nodes() >= NODES_FOR_BOUNDS
        && network.players.len() >= PLAYERS_FOR_BOUNDS * network.graph.destinations.len();
    let is_convex = network.roads.links.iter().all(|link| link.b >= 0.0 && link.power >= 0.0);
    let bounds =
        (is_large && is_convex && !network.roads.has_queues).then(|| bounds_under(network, link_cost, loads));
    let mut router =
        Router::with_bounds(network, link_cost, loads.len(), bounds.as_ref().unwrap_or(&network.free_flow));
    let trips = &network.players[players];
    let mut own_routes = Vec::new();
    let mut replies = vec![None; trips.len()];
    for (done, player) in turns(network, trips).into_iter().enumerate() {
        task.item(done, trips.len());
        own_routes.clear();
        own_routes.extend(assignments.iter().map(|routes| routes[trips[player]]));
        replies[player] = Some(router.reply(trips[player], loads, &own_routes));
    }
    replies.into_iter().flatten().collect()
}

/// The order in which to find these trips' replies, which changes none of them. Trips that leave one place at about one time
/// look at the same stretch of each queue, so together they find it in the processor's cache.
fn turns(network: &Network, trips: &[usize]) -> Vec<usize> {
    let roads = &network.roads;
    if !roads.has_queues {
        return (0..trips.len()).collect();
    }
    let group = |&trip: &usize| {
        let trip = &roads.trips[trip];
        (trip.departure / WINDOW).floor() * roads.nodes() as f64 + f64::from(trip.from)
    };
    ascending(&trips.iter().map(group).collect::<Vec<_>>())
}
