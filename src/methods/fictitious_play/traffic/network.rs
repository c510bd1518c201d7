//! Roads made ready for play: who the players are, and everyone's free-flow route.

use super::paths::{Crossing, Graph, LowerBounds, PathFinder};
use crate::methods::fictitious_play::Profile;
use crate::problem::Roads;
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Gives each different route a number, which is the strategy of whoever takes it.
#[derive(Clone, Default)]
pub(super) struct Routes {
    list: Vec<Rc<[u32]>>,
    strategies: BTreeMap<Rc<[u32]>, u32>,
}

impl Routes {
    /// The strategy that stands for a route. A new route gets the next number.
    pub fn intern(&mut self, route: &Rc<[u32]>) -> u32 {
        *self.strategies.entry(route.clone()).or_insert_with(|| {
            self.list.push(route.clone());
            self.list.len() as u32 - 1
        })
    }

    /// The links of the route that a strategy stands for.
    pub fn get(&self, strategy: u32) -> &[u32] {
        &self.list[strategy as usize]
    }
}

/// Roads, prepared for finding routes.
pub struct Network {
    /// The links and trips.
    pub roads: Roads,
    /// For each player, the index of its trip in `roads.trips`.
    pub players: Vec<usize>,
    /// What each link costs a vehicle besides its time, in units of time.
    pub(super) charges: Vec<f64>,
    pub(super) graph: Graph,
    /// The costs on empty roads.
    pub(super) free_flow: LowerBounds,
    pub(super) routes: Routes,
    /// The cheapest route of each trip on empty roads.
    free_flow_routes: Vec<u32>,
}

impl Network {
    /// Checks the roads, and finds each trip's quickest route when they are empty.
    pub fn new(roads: Roads) -> Result<Self> {
        let charges = vec![0.0; roads.links.len()];
        Self::with_charges(roads, charges)
    }

    /// The same, where each link also costs a vehicle a fixed charge, such as a toll. A charge is in units of time.
    pub fn with_charges(roads: Roads, charges: Vec<f64>) -> Result<Self> {
        roads.check()?;
        if charges.len() != roads.links.len() || !charges.iter().all(|charge| (0.0..1e200).contains(charge)) {
            return Err(Error::bad_spec("charges", "give a finite charge of at least 0 for each link"));
        }
        let graph = Graph::new(&roads);
        let free_costs = roads.links.iter().zip(&charges).map(|(link, charge)| link.free_time + charge);
        let free_flow = LowerBounds::new(&roads, &graph, free_costs.collect());
        let mut finder = PathFinder::new(&roads, &graph, &free_flow);
        let mut routes = Routes::default();
        let mut route_between = BTreeMap::new();
        let mut free_flow_routes = Vec::new();
        let cross_empty = |link: usize, time: f64| Crossing {
            cost: roads.links[link].free_time + charges[link],
            exit: time,
        };
        for trip in &roads.trips {
            let route = route_between.entry((trip.from, trip.to)).or_insert_with(|| {
                finder.find(trip, f64::INFINITY, cross_empty).map(|(route, _)| routes.intern(&route))
            });
            let complaint = || format!("no road leads from node {} to node {}", trip.from + 1, trip.to + 1);
            free_flow_routes.push(route.ok_or_else(|| Error::bad_spec("problem", complaint()))?);
        }
        let players = (0..roads.trips.len()).filter(|&trip| roads.trips[trip].is_guided).collect();
        Ok(Self { roads, players, charges, graph, free_flow, routes, free_flow_routes })
    }

    /// Whether some link costs more than its time.
    pub fn has_charges(&self) -> bool {
        self.charges.iter().any(|&charge| charge > 0.0)
    }

    /// What all the vehicles pay in charges on these routes.
    pub(super) fn total_charge(&self, routes: &[&[u32]]) -> f64 {
        let of_route = |route: &[u32]| route.iter().map(|&link| self.charges[link as usize]).sum::<f64>();
        self.roads.trips.iter().zip(routes).map(|(trip, route)| trip.size * of_route(route)).sum()
    }

    /// The first profile of play, in which every player takes its free-flow route.
    pub fn first(&self) -> Profile {
        self.players.iter().map(|&trip| self.free_flow_routes[trip]).collect()
    }

    /// The route of every trip. The profile's strategies are numbers of `routes`.
    pub(super) fn assignment<'a>(&'a self, routes: &'a Routes, profile: &[u32]) -> Vec<&'a [u32]> {
        let mut assignment: Vec<&[u32]> =
            self.free_flow_routes.iter().map(|&route| self.routes.get(route)).collect();
        for (&trip, &strategy) in self.players.iter().zip(profile) {
            assignment[trip] = routes.get(strategy);
        }
        assignment
    }
}
