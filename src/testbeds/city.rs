//! A made-up city at its morning rush, which stands in for the paper's Troy. Units are km and minutes.

use crate::Result;
use crate::math::{Stream, squared_distance};
use crate::problem::{Link, Roads, Trip};
use crate::spec::Form;

/// Departures rise and fall over this long.
pub const RUSH: f64 = 60.0;
const BLOCK: f64 = 0.6;
/// As in the paper's 529 links for 200 junctions.
const LINKS_PER_JUNCTION: f64 = 2.645;
/// Every fourth street is a main road. Each kind has a speed, and vehicles a minute in the usual city.
const MAIN_ROAD: (f64, f64) = (1.0, 27.0);
const STREET: (f64, f64) = (0.6, 16.0);
const USUAL_VEHICLES: usize = 16_500;
const USUAL_JUNCTIONS: usize = 200;

/// The size of a generated city.
#[derive(Clone, Copy, Debug)]
pub struct City {
    /// About how many junctions it has.
    pub junctions: usize,
    /// How many trips are made.
    pub vehicles: usize,
    /// Roads widen with the count of vehicles, and narrow by this factor.
    pub load: f64,
    /// The share of the vehicles that are players.
    pub guided: f64,
}

impl City {
    /// `guided` is left at 0.
    pub fn read(form: &mut Form) -> Result<Self> {
        let junctions =
            form.field("junctions", "Junctions", "A quarter of them are zones, where trips start and end.");
        let junctions = junctions.slider(12.0, 400.0).integer(12..=2000, USUAL_JUNCTIONS)?;
        let vehicles =
            form.field("vehicles", "Vehicles", "The roads widen in step, so congestion stays much the same.");
        let vehicles = vehicles.slider(100.0, 30_000.0).integer(1..=200_000, USUAL_VEHICLES)?;
        let load =
            form.field("load", "Load", "How crowded the roads are, against the usual.").slider(0.5, 2.0);
        Ok(Self { junctions, vehicles, load: load.number(0.1..=5.0, 1.0)?, guided: 0.0 })
    }

    /// Generates its streets and trips.
    pub fn roads(&self, seed: u32) -> Roads {
        let mut roads = self.streets(&mut Stream::new(seed, "streets"));
        let stream = &mut Stream::new(seed, "zones");
        let zones = &stream.permutation(self.junctions)[..self.junctions / 4];
        // Homes are everywhere, but some zones hold far more work than others.
        let mut sum = 0.0;
        let mut running = |weight: f64| {
            sum += weight;
            sum
        };
        let work: Vec<f64> = zones.iter().map(|_| running(0.4 + stream.exponential())).collect();
        let stream = &mut Stream::new(seed, "trips");
        let order = Stream::new(seed, "guided").permutation(self.vehicles);
        let trip = |rank: usize| {
            let draw = stream.uniform() * sum;
            let to = work.partition_point(|&sum| sum < draw);
            let from = (to + 1 + stream.below(zones.len() - 1)) % zones.len();
            let departure = 0.5 * RUSH * (stream.uniform() + stream.uniform());
            // Whoever is guided at one share is also guided at every greater one.
            let is_guided = (rank as f64) < (self.guided * self.vehicles as f64).round();
            Trip { from: zones[from] as u32, to: zones[to] as u32, size: 1.0, departure, is_guided }
        };
        roads.trips = order.into_iter().map(trip).collect();
        // Neighbours in this order use the same stretch of each queue, which keeps it in the processor's cache.
        let minutes: Vec<f64> = roads.trips.iter().map(|trip| trip.departure).collect();
        roads.trips = crate::math::ascending(&minutes).into_iter().map(|trip| roads.trips[trip]).collect();
        roads
    }

    /// A crooked grid of two-way streets. Side streets are then closed one way at a time, for as long as
    /// every junction can still reach every other.
    fn streets(&self, stream: &mut Stream) -> Roads {
        let columns = (1.3 * self.junctions as f64).sqrt().ceil() as usize;
        let mut place = |junction: usize| {
            [junction % columns, junction / columns].map(|at| BLOCK * (at as f64 + 0.5 * stream.uniform()))
        };
        let places: Vec<[f64; 2]> = (0..self.junctions).map(&mut place).collect();
        let width = self.vehicles as f64 / USUAL_VEHICLES as f64
            * (USUAL_JUNCTIONS as f64 / self.junctions as f64).sqrt()
            / self.load;
        let (mut main, mut side) = (Vec::new(), Vec::new());
        for a in 0..self.junctions {
            let east = ((a + 1) % columns > 0).then_some((a + 1, a / columns));
            for (b, street) in
                east.into_iter().chain([(a + columns, a % columns)]).filter(|next| next.0 < self.junctions)
            {
                let (links, (speed, capacity)) =
                    if street % 4 == 2 { (&mut main, MAIN_ROAD) } else { (&mut side, STREET) };
                let free_time = squared_distance(&places[a], &places[b]).sqrt() / speed;
                let link =
                    |(from, to)| Link { from, to, free_time, capacity: capacity * width, b: 0.0, power: 0.0 };
                links.extend([(a as u32, b as u32), (b as u32, a as u32)].map(link));
            }
        }
        let closing: Vec<Link> = stream.permutation(side.len()).into_iter().map(|link| side[link]).collect();
        let mut roads = Roads {
            places,
            first_through: 0,
            links: [main, side].concat(),
            trips: Vec::new(),
            has_queues: true,
        };
        let (mut exits, mut left) = (roads.adjacent(|link| link.from), roads.links.len());
        for link in closing {
            let open = exits[link.from as usize].clone();
            exits[link.from as usize].retain(|&other| roads.links[other as usize] != link);
            if left as f64 > (LINKS_PER_JUNCTION * self.junctions as f64).round()
                && roads.reach(&exits, link.from)[link.to as usize]
            {
                left -= 1;
            } else {
                exits[link.from as usize] = open;
            }
        }
        roads.links = exits.concat().into_iter().map(|link| roads.links[link as usize]).collect();
        roads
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
