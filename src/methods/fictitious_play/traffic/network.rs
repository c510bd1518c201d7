//! Roads made ready for play: who the players are, and everyone's free-flow route.

use super::paths::{Finder, Map};
use crate::methods::fictitious_play::Profile;
use crate::problem::Roads;
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Gives each different route a number, which is the strategy of whoever takes it.
#[derive(Clone, Default)]
pub(super) struct Routes {
    list: Vec<Rc<[u32]>>,
    names: BTreeMap<Rc<[u32]>, u32>,
}

impl Routes {
    pub fn name(&mut self, route: &Rc<[u32]>) -> u32 {
        *self.names.entry(route.clone()).or_insert_with(|| {
            self.list.push(route.clone());
            self.list.len() as u32 - 1
        })
    }

    pub fn get(&self, name: u32) -> &[u32] {
        &self.list[name as usize]
    }
}

/// Roads, prepared for finding routes.
pub struct Network {
    /// The links and trips.
    pub roads: Roads,
    /// The trip of each player.
    pub players: Vec<usize>,
    pub(super) map: Map,
    pub(super) routes: Routes,
    /// The quickest route of each trip on empty roads.
    free: Vec<u32>,
}

impl Network {
    /// Checks the roads, and indexes them.
    pub fn new(roads: Roads) -> Result<Self> {
        let (map, mut routes, mut known) = (Map::new(&roads), Routes::default(), BTreeMap::new());
        let (mut finder, mut free) = (Finder::new(&roads, &map), Vec::new());
        for trip in &roads.trips {
            let route = known.entry((trip.from, trip.to)).or_insert_with(|| {
                let quickest =
                    finder.find(trip, f64::INFINITY, |link, time| (roads.links[link].free_time, time));
                quickest.map(|(route, _)| routes.name(&route))
            });
            let complaint = || format!("no road leads from node {} to node {}", trip.from + 1, trip.to + 1);
            free.push(route.ok_or_else(|| Error::bad_spec("problem", complaint()))?);
        }
        let players = (0..roads.trips.len()).filter(|&trip| roads.trips[trip].is_guided).collect();
        Ok(Self { roads, players, map, routes, free })
    }

    /// Every player on its free-flow route.
    pub fn first(&self) -> Profile {
        self.players.iter().map(|&trip| self.free[trip]).collect()
    }

    /// The route of every trip. The profile's strategies are numbers of `routes`.
    pub(super) fn assignment<'a>(&'a self, routes: &'a Routes, profile: &[u32]) -> Vec<&'a [u32]> {
        let mut all: Vec<&[u32]> = self.free.iter().map(|&name| self.routes.get(name)).collect();
        self.players.iter().zip(profile).for_each(|(&trip, &name)| all[trip] = routes.get(name));
        all
    }
}
