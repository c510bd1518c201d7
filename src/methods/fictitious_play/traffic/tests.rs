use super::queues::{Queue, Queues};
use super::*;
use crate::math::Stream;
use crate::math::testing::assert_close;
use crate::methods::fictitious_play::{Beliefs, Game, Method, Play, Profile, Schedule, Settings};
use crate::problem::{Link, Roads, Trip};
use std::rc::Rc;

/// A ring with random chords.
fn random_roads(has_queues: bool, trips: usize, stream: &mut Stream) -> Roads {
    let ends: Vec<_> = (0..7)
        .map(|node| (node, (node + 1) % 7))
        .chain((0..10).map(|_| (stream.below(7), stream.below(7))))
        .collect();
    let link = |(from, to): (usize, usize)| {
        let (free_time, capacity) = (0.5 + stream.uniform(), 1.0 + 2.0 * stream.uniform());
        Link {
            from: from as u32,
            to: to as u32,
            free_time,
            capacity,
            b: 0.3,
            power: [1.0, 4.0, 2.5][stream.below(3)],
        }
    };
    let links = ends.into_iter().map(link).collect();
    let trip = |_| {
        let from = stream.below(7) as u32;
        let (size, departure) =
            if has_queues { (1.0, 5.0 * stream.uniform()) } else { (0.2 + stream.uniform(), 0.0) };
        Trip {
            from,
            to: (from + 1 + stream.below(6) as u32) % 7,
            size,
            departure,
            is_guided: stream.below(4) > 0,
        }
    };
    Roads {
        places: vec![[0.0; 2]; 7],
        first_through: 0,
        links,
        trips: (0..trips).map(trip).collect(),
        has_queues,
    }
}

fn every_route(roads: &Roads, visited: &[u32], end: u32) -> Vec<Vec<u32>> {
    let here = visited[visited.len() - 1];
    if here == end {
        return vec![Vec::new()];
    }
    let exits = (0..).zip(&roads.links).filter(|(_, link)| link.from == here && !visited.contains(&link.to));
    let onward = |(index, link): (u32, &Link)| {
        every_route(roads, &[visited, &[link.to]].concat(), end)
            .into_iter()
            .map(move |rest| [vec![index], rest].concat())
    };
    exits.flat_map(onward).collect()
}

fn plain_total(roads: &Roads, routes: &[&[u32]]) -> f64 {
    let time = |(index, link): (u32, &Link)| {
        let flow: f64 = roads
            .trips
            .iter()
            .zip(routes)
            .filter(|(_, route)| route.contains(&index))
            .map(|(trip, _)| trip.size)
            .sum();
        flow * link.free_time * (1.0 + link.b * libm::pow(flow / link.capacity, link.power))
    };
    (0..).zip(&roads.links).map(time).sum()
}

#[test]
fn a_reply_is_the_route_that_gives_the_least_total_time_over_the_samples() {
    let stream = &mut Stream::new(1, "test");
    for _ in 0..15 {
        let network = Rc::new(Network::new(random_roads(false, 12, stream)).unwrap());
        let (mut traffic, beliefs) = (Traffic::new(network.clone(), false), Beliefs::new(&[]));
        let samples = [network.first(), traffic.reply(&[network.first()], &beliefs).unwrap().profile];
        let replies = traffic.reply(&samples, &beliefs).unwrap().profile;
        for (&trip, &reply) in network.players.iter().zip(&replies) {
            let total = |route: &[u32]| -> f64 {
                let swapped = |sample: &Profile| {
                    let mut routes = network.assignment(&traffic.routes, sample);
                    routes[trip] = route;
                    plain_total(&network.roads, &routes)
                };
                samples.iter().map(swapped).sum()
            };
            let Trip { from, to, .. } = network.roads.trips[trip];
            let least = every_route(&network.roads, &[from], to)
                .iter()
                .map(|route| total(route))
                .fold(f64::INFINITY, f64::min);
            assert_close(total(traffic.route(reply)), least, 1e-9 * least);
        }
    }
}

#[test]
fn no_route_passes_through_a_zone() {
    let link = |from, to, free_time| Link { from, to, free_time, capacity: 1.0, b: 0.0, power: 0.0 };
    let trips = vec![Trip { from: 0, to: 2, size: 1.0, departure: 0.0, is_guided: true }];
    let links = vec![link(0, 1, 1.0), link(1, 2, 1.0), link(0, 3, 5.0), link(3, 2, 0.0)];
    let network =
        Network::new(Roads { places: vec![[0.0; 2]; 4], first_through: 3, links, trips, has_queues: false })
            .unwrap();
    assert_eq!(network.routes.get(network.first()[0]), [2, 3]);
}

fn plain_exits(readies: &[f64], headway: f64) -> Vec<f64> {
    let mut last = f64::NEG_INFINITY;
    readies
        .iter()
        .map(|ready| {
            last = ready.max(last + headway);
            last
        })
        .collect()
}

#[test]
fn the_delay_of_one_more_vehicle_is_what_a_new_queue_would_show() {
    let stream = &mut Stream::new(2, "test");
    for trial in 0..3000 {
        let mut readies: Vec<f64> =
            (0..stream.below(40)).map(|_| 10.0 * (stream.uniform() + stream.uniform())).collect();
        let (headway, mut ready) = (0.05 + stream.uniform(), 22.0 * stream.uniform());
        // A platoon from a queue of the same capacity.
        let front = 10.0 * stream.uniform();
        readies.extend((0..trial % 2 * 12).map(|place| front + f64::from(place) * headway));
        readies.sort_by(f64::total_cmp);
        let mut queue = Queue::new(headway);
        for &ready in &readies {
            queue.join(ready);
        }
        queue.build_index();
        let own = (trial % 3 > 0 && !readies.is_empty()).then(|| stream.below(readies.len()));
        if let Some(own) = own {
            let former = readies.remove(own);
            ready = if trial % 3 == 1 { former } else { ready };
        }
        let (before, place) = (
            plain_exits(&readies, headway).iter().sum::<f64>(),
            readies.partition_point(|&other| other <= ready),
        );
        readies.insert(place, ready);
        let (exits, (exit, delay)) = (plain_exits(&readies, headway), queue.extra_vehicle(ready, own));
        assert_close(exit, exits[place], 1e-9);
        assert_eq!(queue.extra_exit(ready, own), exit);
        assert_close(delay, exits.iter().sum::<f64>() - exits[place] - before, 1e-9);
    }
}

#[test]
fn the_simulation_agrees_with_one_that_takes_the_earliest_event_each_time() {
    let stream = &mut Stream::new(3, "test");
    for _ in 0..10 {
        let network = Network::new(random_roads(true, 80, stream)).unwrap();
        let (roads, routes) = (&network.roads, network.assignment(&network.routes, &network.first()));
        let mut vehicles: Vec<(f64, usize)> = roads.trips.iter().map(|trip| (trip.departure, 0)).collect();
        let mut last_exits = vec![f64::NEG_INFINITY; roads.links.len()];
        while let Some(next) = (0..80)
            .filter(|&trip| vehicles[trip].1 < routes[trip].len())
            .min_by(|&a, &b| vehicles[a].0.total_cmp(&vehicles[b].0))
        {
            let (time, leg) = vehicles[next];
            let (link, last) =
                (roads.links[routes[next][leg] as usize], &mut last_exits[routes[next][leg] as usize]);
            *last = (time + link.free_time).max(*last + 1.0 / link.capacity);
            vehicles[next] = (*last, leg + 1);
        }
        for ((time, end), trip) in
            Queues::simulate(roads, &routes).times.iter().zip(vehicles).zip(&roads.trips)
        {
            assert_close(*time, end.0 - trip.departure, 1e-9);
        }
    }
}

#[test]
fn replies_made_in_parts_by_another_game_equal_those_made_in_series() {
    for has_queues in [false, true] {
        let network =
            Rc::new(Network::new(random_roads(has_queues, 60, &mut Stream::new(4, "test"))).unwrap());
        let [serial, shared] = [1, 3].map(|parts| {
            let [mut game, worker] = [0, 1].map(|_| Traffic::new(network.clone(), false));
            let settings = Settings {
                method: Method::Sampled(Schedule { c: 1.0, power: 0.6 }),
                iterations: 6,
                polish: true,
                seed: 1,
            };
            let mut play = Play::new(settings, network.first(), None, &mut game).unwrap();
            while !play.is_done() {
                if parts > 1 {
                    let jobs = game.share(&play.task(&game), parts);
                    game.supply(&jobs.iter().flat_map(|job| worker.work(job)).collect::<Vec<_>>());
                    assert!(play.history.steps() >= 6 || game.supplied.len() == network.players.len());
                }
                play.step(&mut game).unwrap();
            }
            play.history.records
        });
        assert_eq!(serial, shared);
        assert!(serial.last().unwrap().cost < serial[0].cost);
    }
}

#[test]
fn bounds_for_the_present_traffic_give_the_replies_of_a_plain_search() {
    use super::load::{LinkCost, Load};
    use super::replies::{Router, bounds_under};
    let stream = &mut Stream::new(7, "test");
    for link_cost in [LinkCost::Marginal, LinkCost::Potential, LinkCost::Experienced].repeat(10) {
        let roads = random_roads(false, 40, stream);
        let charges = roads.links.iter().map(|_| stream.uniform()).collect();
        let network = Rc::new(Network::with_charges(roads, charges).unwrap());
        let mut game = Traffic::new(network.clone(), false);
        let first = network.first();
        let second = game.reply(std::slice::from_ref(&first), &Beliefs::new(&first)).unwrap().profile;
        let routes = [&first, &second].map(|profile| network.assignment(&game.routes, profile));
        let loads = routes.each_ref().map(|routes| Load::new(&network.roads, routes));
        let bounds = bounds_under(&network, link_cost, &loads);
        let (mut plain, mut fast) =
            (Router::new(&network, link_cost, 2), Router::with_bounds(&network, link_cost, 2, &bounds));
        for &trip in &network.players {
            let own = [routes[0][trip], routes[1][trip]];
            let (expected, found) = (plain.reply(trip, &loads, &own), fast.reply(trip, &loads, &own));
            assert_eq!((found.route, found.saving), (expected.route, expected.saving));
        }
    }
}
