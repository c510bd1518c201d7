//! Traffic as a game. Each guided trip is a player, its strategies are routes, and its best reply is a
//! shortest path.

mod load;
mod network;
mod paths;
mod queues;
mod replies;
mod rerouting;

pub use load::Outcome;
pub use network::Network;
pub use rerouting::Rerouting;

use super::{Beliefs, Game, Profile, Replies, Solution, Task};
use crate::Result;
use load::{Load, Price};
use network::Routes;
use replies::{Replier, Reply};
use std::ops::Range;
use std::rc::Rc;

/// With queues, a move must be confirmed by a whole simulation. So polishing tries only those that
/// promise this share of the total travel time, and takes this many turns in a step.
const WORTH_TRYING: f64 = 2e-5;
const QUEUED_TURNS: usize = 100;

/// A game whose players choose routes.
pub struct Traffic {
    network: Rc<Network>,
    routes: Routes,
    price: Price,
    /// With what it is ranked by: its total travel time, or for selfish players their potential.
    best: Option<(Solution, f64)>,
    evaluations: usize,
    supplied: Vec<Reply>,
}

impl Traffic {
    /// Selfish players ignore the delay that they cause. They need a network without queues.
    pub fn new(network: Rc<Network>, is_selfish: bool) -> Self {
        let price = if is_selfish { Price::Potential } else { Price::Marginal };
        Self {
            routes: network.routes.clone(),
            network,
            price,
            best: None,
            evaluations: 0,
            supplied: Vec::new(),
        }
    }

    /// The links of a strategy.
    pub fn route(&self, strategy: u32) -> &[u32] {
        self.routes.get(strategy)
    }

    /// How the trips go when the players take these routes.
    pub fn outcome(&self, profile: &Profile) -> Outcome {
        Outcome::new(&self.network.roads, &self.network.assignment(&self.routes, profile))
    }

    fn load(&self, profile: &Profile) -> Load {
        Load::new(&self.network.roads, &self.network.assignment(&self.routes, profile))
    }

    /// Counts an evaluation, and says whether it gave a new best.
    fn offer(&mut self, profile: &Profile, load: &Load) -> bool {
        if self.best.as_ref().is_some_and(|(best, _)| *best.profile == *profile) {
            return false;
        }
        self.evaluations += 1;
        let (cost, rank) =
            (load.total(&self.network.roads, Price::Marginal), load.total(&self.network.roads, self.price));
        let is_better = self.best.as_ref().is_none_or(|(_, least)| rank < *least);
        if is_better {
            self.best = Some((Solution { profile: Rc::new(profile.clone()), cost }, rank));
        }
        is_better
    }

    /// Without queues the flows follow each move exactly, so a whole sweep is one evaluation.
    fn sweep(&mut self, mut profile: Profile, players: Range<usize>) -> bool {
        let network = self.network.clone();
        let (mut replier, mut loads) = (Replier::new(&network, self.price, 1), [self.load(&profile)]);
        for player in players {
            let (trip, own) = (network.players[player], self.routes.get(profile[player]));
            let reply = replier.reply(trip, &loads, &[own]);
            if reply.gain > 0.0 {
                loads[0].shift(network.roads.trips[trip].size, own, &reply.route);
                replier.forget();
                profile[player] = self.routes.name(&reply.route);
            }
        }
        self.offer(&profile, &self.load(&profile))
    }

    fn try_moves(&mut self, mut profile: Profile, players: Range<usize>) -> bool {
        let network = self.network.clone();
        let (mut replier, mut loads) = (Replier::new(&network, self.price, 1), [self.load(&profile)]);
        let (least, mut improved) = (WORTH_TRYING * loads[0].total(&network.roads, self.price), false);
        for player in players {
            let reply = replier.reply(network.players[player], &loads, &[self.routes.get(profile[player])]);
            if reply.gain > least {
                let mut moved = profile.clone();
                moved[player] = self.routes.name(&reply.route);
                let load = self.load(&moved);
                if self.offer(&moved, &load) {
                    (profile, loads, improved) = (moved, [load], true);
                }
            }
        }
        improved
    }
}

impl Game for Traffic {
    fn reply(&mut self, samples: &[Profile], _: &Beliefs) -> Result<Replies> {
        let loads: Vec<Load> = samples.iter().map(|sample| self.load(sample)).collect();
        for (sample, load) in samples.iter().zip(&loads) {
            self.offer(sample, load);
        }
        let (network, mut replies) = (self.network.clone(), std::mem::take(&mut self.supplied));
        if replies.len() != network.players.len() {
            let assignments: Vec<_> =
                samples.iter().map(|sample| network.assignment(&self.routes, sample)).collect();
            replies = replies::all(&network, self.price, &assignments, &loads, 0..network.players.len());
        }
        let gap = replies.iter().fold(0.0, |sum, reply| sum + reply.gain) / replies.len().max(1) as f64;
        Ok(Replies { profile: replies.iter().map(|reply| self.routes.name(&reply.route)).collect(), gap })
    }

    fn consider(&mut self, profile: &Profile) {
        self.offer(profile, &self.load(profile));
    }

    fn improve(&mut self, players: Range<usize>) -> Result<bool> {
        let Some(profile) = self.best().map(|best| best.profile.to_vec()) else { return Ok(false) };
        Ok(if self.network.roads.has_queues {
            self.try_moves(profile, players)
        } else {
            self.sweep(profile, players)
        })
    }

    fn turns(&self) -> usize {
        if self.network.roads.has_queues { QUEUED_TURNS } else { self.network.players.len() }
    }

    fn best(&self) -> Option<Solution> {
        self.best.as_ref().map(|(best, _)| best.clone())
    }

    fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// A job is a range of players, and then every player's route in every sample.
    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>> {
        let Task::Reply(samples) = task else { return Vec::new() };
        let (players, mut routes) = (self.network.players.len(), Vec::new());
        samples.iter().flatten().for_each(|&strategy| pack(self.routes.get(strategy), &mut routes));
        let size = players.div_ceil(parts).max(1);
        let job = |first: usize| [&[first as f64, players.min(first + size) as f64], &routes[..]].concat();
        (0..players).step_by(size).map(job).collect()
    }

    /// For each player of the range: its route, and its gain.
    fn work(&self, job: &[f64]) -> Vec<f64> {
        let [first, end, packed @ ..] = job else { return Vec::new() };
        let (network, mut packed, mut routes) = (&self.network, packed, Routes::default());
        let names: Profile = std::iter::from_fn(|| Some(routes.name(&unpack(&mut packed)?))).collect();
        let assignments: Vec<_> =
            names.chunks(network.players.len()).map(|sample| network.assignment(&routes, sample)).collect();
        let loads: Vec<Load> = assignments.iter().map(|routes| Load::new(&network.roads, routes)).collect();
        let mut results = Vec::new();
        for reply in replies::all(network, self.price, &assignments, &loads, *first as usize..*end as usize) {
            pack(&reply.route, &mut results);
            results.push(reply.gain);
        }
        results
    }

    fn supply(&mut self, mut results: &[f64]) {
        let next = || Some(Reply { route: unpack(&mut results)?, gain: *results.split_off_first()? });
        self.supplied = std::iter::from_fn(next).collect();
    }
}

/// A route as its length and then its links.
fn pack(route: &[u32], numbers: &mut Vec<f64>) {
    numbers.push(route.len() as f64);
    numbers.extend(route.iter().map(|&link| f64::from(link)));
}

fn unpack(numbers: &mut &[f64]) -> Option<Rc<[u32]>> {
    let length = *numbers.split_off_first()? as usize;
    Some(numbers.split_off(..length)?.iter().map(|&link| link as u32).collect())
}

#[cfg(test)]
mod tests;
