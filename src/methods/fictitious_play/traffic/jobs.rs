//! Sharing the players' best replies among threads. Jobs and their results travel as flat lists of numbers.
//!
//! Each thread numbers routes in its own way, so a route travels as its length followed by its links.

use super::load::{LinkCost, Load};
use super::network::{Network, Routes};
use super::replies::{self, Reply};
use crate::methods::fictitious_play::Profile;
use std::rc::Rc;

/// Cuts the players into at most `parts` jobs. A job is its first player, the one after its last, and then every
/// player's route in every sample.
pub(super) fn split(network: &Network, routes: &Routes, samples: &[Profile], parts: usize) -> Vec<Vec<f64>> {
    let mut sampled_routes = Vec::new();
    for &strategy in samples.iter().flatten() {
        write_route(routes.get(strategy), &mut sampled_routes);
    }
    let players = network.players.len();
    let players_per_job = players.div_ceil(parts.max(1)).max(1);
    let mut jobs = Vec::new();
    for first in (0..players).step_by(players_per_job) {
        let end = players.min(first + players_per_job);
        jobs.push([&[first as f64, end as f64], &sampled_routes[..]].concat());
    }
    jobs
}

/// Finds the best replies of a job's players. The result lists each as its route followed by its saving.
pub(super) fn work(network: &Network, link_cost: LinkCost, job: &[f64]) -> Vec<f64> {
    let [first, end, sampled_routes @ ..] = job else { return Vec::new() };
    let mut unread = sampled_routes;
    let mut routes = Routes::default();
    let mut strategies = Vec::new();
    while let Some(route) = read_route(&mut unread) {
        strategies.push(routes.intern(&route));
    }
    let samples = strategies.chunks(network.players.len());
    let assignments: Vec<_> = samples.map(|sample| network.assignment(&routes, sample)).collect();
    let loads: Vec<Load> = assignments.iter().map(|routes| Load::new(&network.roads, routes)).collect();
    let mut results = Vec::new();
    for reply in replies::of_players(network, link_cost, &assignments, &loads, *first as usize..*end as usize)
    {
        write_route(&reply.route, &mut results);
        results.push(reply.saving);
    }
    results
}

/// The replies that [`work`] listed.
pub(super) fn read_replies(mut results: &[f64]) -> Vec<Reply> {
    let mut replies = Vec::new();
    while let Some(route) = read_route(&mut results) {
        let Some(&saving) = results.split_off_first() else { break };
        replies.push(Reply { route, saving });
    }
    replies
}

fn write_route(route: &[u32], numbers: &mut Vec<f64>) {
    numbers.push(route.len() as f64);
    numbers.extend(route.iter().map(|&link| f64::from(link)));
}

/// Takes one route off the front of `numbers`.
fn read_route(numbers: &mut &[f64]) -> Option<Rc<[u32]>> {
    let length = *numbers.split_off_first()? as usize;
    Some(numbers.split_off(..length)?.iter().map(|&link| link as u32).collect())
}
