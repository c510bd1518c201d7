//! The testbed `city`: a randomly generated road network in its morning rush hour.
//!
//! It stands in for the network of Troy, Michigan, in Lambert et al. (2005), §5.2.1, which is not published.
//! The default city has the paper's 200 junctions, 50 zones, 529 links and 16,500 vehicles, and the rest is
//! invented. The streets form a jittered grid, and each link has a free-flow time and a queue with a fixed
//! service rate. Lengths are in km and times in minutes.

use crate::Result;
use crate::math::{Stream, ascending, squared_distance};
use crate::problem::{Link, Roads, Trip};
use crate::spec::Form;

/// The length of the rush hour, in minutes. Departure times have a symmetric triangular distribution over it.
pub const RUSH: f64 = 60.0;
/// The spacing of the grid.
const BLOCK: f64 = 0.6;
/// As in the paper's 529 links for 200 junctions.
const LINKS_PER_JUNCTION: f64 = 2.645;
/// Every fourth street is a main road.
const MAIN_ROAD: RoadClass = RoadClass { speed: 1.0, capacity: 27.0 };
const SIDE_STREET: RoadClass = RoadClass { speed: 0.6, capacity: 16.0 };
const DEFAULT_VEHICLES: usize = 16_500;
const DEFAULT_JUNCTIONS: usize = 200;

struct RoadClass {
    /// The free-flow speed, in km a minute.
    speed: f64,
    /// The vehicles that can leave a link in a minute, in a city of the default size.
    capacity: f64,
}

/// The size of a generated city.
#[derive(Clone, Copy, Debug)]
pub struct City {
    /// The number of junctions.
    pub junctions: usize,
    /// The number of vehicles, each of which makes one trip.
    pub vehicles: usize,
    /// The level of congestion. Capacities grow with the number of vehicles, and are divided by this factor.
    pub load: f64,
    /// The fraction of the vehicles that get route guidance, and so are players.
    pub guided: f64,
}

impl City {
    /// Declares and reads the city's options. `guided` is left at 0, for the caller to set.
    pub fn read(form: &mut Form) -> Result<Self> {
        let junctions =
            form.field("junctions", "Junctions", "A quarter of them are zones, where trips start and end.");
        let junctions = junctions.slider(12.0, 400.0).integer(12..=2000, DEFAULT_JUNCTIONS)?;
        let vehicles =
            form.field("vehicles", "Vehicles", "The roads widen in step, so congestion stays much the same.");
        let vehicles = vehicles.slider(100.0, 30_000.0).integer(1..=200_000, DEFAULT_VEHICLES)?;
        let load = form
            .field("load", "Load", "How crowded the roads are. Every capacity is divided by it.")
            .slider(0.5, 2.0);
        Ok(Self { junctions, vehicles, load: load.number(0.1..=5.0, 1.0)?, guided: 0.0 })
    }

    /// Generates the city's streets and trips.
    pub fn roads(&self, seed: u32) -> Roads {
        let mut roads = self.grid(&mut Stream::new(seed, "streets"));
        let trips = self.trips(seed);
        // In order of departure, successive trips use the same stretch of each queue, which keeps it in the
        // processor's cache.
        let departures: Vec<f64> = trips.iter().map(|trip| trip.departure).collect();
        roads.trips = ascending(&departures).into_iter().map(|index| trips[index]).collect();
        roads
    }

    /// Draws each trip's destination zone by a random weight, and its origin uniformly from the other zones.
    fn trips(&self, seed: u32) -> Vec<Trip> {
        let stream = &mut Stream::new(seed, "zones");
        let zones = &stream.permutation(self.junctions)[..self.junctions / 4];
        let mut total_weight = 0.0;
        let mut cumulative_weights = Vec::with_capacity(zones.len());
        for _ in zones {
            total_weight += 0.4 + stream.exponential();
            cumulative_weights.push(total_weight);
        }
        let stream = &mut Stream::new(seed, "trips");
        let guided_vehicles = (self.guided * self.vehicles as f64).round();
        let mut trips = Vec::with_capacity(self.vehicles);
        // The ranks do not depend on `guided`, so a vehicle that is guided stays so at every greater fraction.
        for rank in Stream::new(seed, "guided").permutation(self.vehicles) {
            let draw = stream.uniform() * total_weight;
            let to = cumulative_weights.partition_point(|&weight| weight < draw);
            let from = (to + 1 + stream.below(zones.len() - 1)) % zones.len();
            let departure = 0.5 * RUSH * (stream.uniform() + stream.uniform());
            let is_guided = (rank as f64) < guided_vehicles;
            trips.push(Trip {
                from: zones[from] as u32,
                to: zones[to] as u32,
                size: 1.0,
                departure,
                is_guided,
            });
        }
        trips
    }

    /// Lays out a jittered grid of two-way streets, and then closes side streets in a random order.
    fn grid(&self, stream: &mut Stream) -> Roads {
        let columns = (1.3 * self.junctions as f64).sqrt().ceil() as usize;
        let mut places = Vec::with_capacity(self.junctions);
        for junction in 0..self.junctions {
            let cell = [junction % columns, junction / columns];
            places.push(cell.map(|index| BLOCK * (index as f64 + 0.5 * stream.uniform())));
        }
        let capacity_factor = self.vehicles as f64 / DEFAULT_VEHICLES as f64
            * (DEFAULT_JUNCTIONS as f64 / self.junctions as f64).sqrt()
            / self.load;
        let mut main_roads = Vec::new();
        let mut side_streets = Vec::new();
        // `street` is the number of the row or column that the two junctions share.
        let mut connect = |a: usize, b: usize, street: usize| {
            let is_main = street % 4 == 2;
            let class = if is_main { MAIN_ROAD } else { SIDE_STREET };
            let links = if is_main { &mut main_roads } else { &mut side_streets };
            let free_time = squared_distance(&places[a], &places[b]).sqrt() / class.speed;
            let capacity = class.capacity * capacity_factor;
            for (from, to) in [(a as u32, b as u32), (b as u32, a as u32)] {
                links.push(Link { from, to, free_time, capacity, b: 0.0, power: 0.0 });
            }
        };
        for junction in 0..self.junctions {
            let east = junction + 1;
            if east % columns > 0 && east < self.junctions {
                connect(junction, east, junction / columns);
            }
            let north = junction + columns;
            if north < self.junctions {
                connect(junction, north, junction % columns);
            }
        }
        let order = stream.permutation(side_streets.len());
        let candidates: Vec<Link> = order.into_iter().map(|index| side_streets[index]).collect();
        let links = [main_roads, side_streets].concat();
        let mut roads = Roads { places, first_through: 0, links, trips: Vec::new(), has_queues: true };
        self.close_links(&mut roads, &candidates);
        roads
    }

    /// Closes the one-way `candidates` in turn, until the network has [`LINKS_PER_JUNCTION`]. A link stays
    /// open if the network would not be strongly connected without it.
    fn close_links(&self, roads: &mut Roads, candidates: &[Link]) {
        let target = (LINKS_PER_JUNCTION * self.junctions as f64).round() as usize;
        let mut exits = roads.adjacent(|link| link.from);
        let mut open_links = roads.links.len();
        for link in candidates {
            if open_links <= target {
                break;
            }
            let from = link.from as usize;
            let exits_before = exits[from].clone();
            exits[from].retain(|&other| roads.links[other as usize] != *link);
            if roads.reach(&exits, link.from)[link.to as usize] {
                open_links -= 1;
            } else {
                exits[from] = exits_before;
            }
        }
        roads.links = exits.concat().into_iter().map(|link| roads.links[link as usize]).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn it_has_the_papers_size_and_every_junction_reaches_every_other() {
        for seed in 0..5 {
            let roads = City { junctions: 200, vehicles: 16_500, load: 1.0, guided: 0.05 }.roads(seed);
            let zones: BTreeSet<u32> = roads.trips.iter().flat_map(|trip| [trip.from, trip.to]).collect();
            let guided = roads.trips.iter().filter(|trip| trip.is_guided).count();
            assert_eq!([roads.links.len(), zones.len(), roads.trips.len(), guided], [529, 50, 16_500, 825]);
            let exits = roads.adjacent(|link| link.from);
            assert!((0..200).all(|start| !roads.reach(&exits, start).contains(&false)));
        }
    }
}
