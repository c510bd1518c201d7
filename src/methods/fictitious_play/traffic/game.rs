//! The game of route choice: best replies to sampled traffic, and polishing.

use super::jobs;
use super::load::{LinkCost, Load, Outcome};
use super::network::{Network, Routes};
use super::replies::{self, Reply, Router};
use crate::Result;
use crate::methods::fictitious_play::{Beliefs, Game, Profile, Replies, Solution, Task};
use std::ops::Range;
use std::rc::Rc;

/// With queues, a whole simulation must confirm each move. So polishing tries only the moves that are predicted to
/// save this share of the total travel time.
const MIN_PREDICTED_SAVING: f64 = 2e-5;
/// With queues: how many players take their turn in one step of polishing.
const TURNS_WITH_QUEUES: usize = 100;

/// The best assignment so far.
struct Incumbent {
    /// Its cost is always the total travel time.
    solution: Solution,
    /// What assignments are compared by: the total travel time, or for selfish players Beckmann's potential, plus the charges.
    objective: f64,
}

/// A game whose players choose routes.
pub struct Traffic {
    pub(super) network: Rc<Network>,
    pub(super) routes: Routes,
    link_cost: LinkCost,
    incumbent: Option<Incumbent>,
    evaluations: usize,
    /// The next iteration's replies, if other threads have found them.
    pub(super) supplied: Vec<Reply>,
}

impl Traffic {
    /// Selfish players ignore the delay that they cause to others. They need a network without queues.
    pub fn new(network: Rc<Network>, is_selfish: bool) -> Self {
        Self {
            routes: network.routes.clone(),
            network,
            link_cost: if is_selfish { LinkCost::Potential } else { LinkCost::Marginal },
            incumbent: None,
            evaluations: 0,
            supplied: Vec::new(),
        }
    }

    /// The links of the route that a strategy stands for. The strategy must come from a profile of this game.
    pub fn route(&self, strategy: u32) -> &[u32] {
        self.routes.get(strategy)
    }

    /// The travel times when the players take these routes.
    pub fn outcome(&self, profile: &Profile) -> Outcome {
        let routes = self.network.assignment(&self.routes, profile);
        Outcome::new(&self.network.roads, &routes, self.network.total_charge(&routes))
    }

    pub(super) fn load(&self, profile: &Profile) -> Load {
        Load::new(&self.network.roads, &self.network.assignment(&self.routes, profile))
    }

    /// Evaluates a profile from its load, unless it is the incumbent. Returns whether it became the new incumbent.
    pub(super) fn evaluate(&mut self, profile: &Profile, load: &Load) -> bool {
        if self.incumbent.as_ref().is_some_and(|incumbent| *incumbent.solution.profile == *profile) {
            return false;
        }
        self.evaluations += 1;
        let roads = &self.network.roads;
        let charges = if self.network.has_charges() {
            self.network.total_charge(&self.network.assignment(&self.routes, profile))
        } else {
            0.0
        };
        let objective = load.total(roads, self.link_cost) + charges;
        let is_better = self.incumbent.as_ref().is_none_or(|incumbent| objective < incumbent.objective);
        if is_better {
            let cost = load.total(roads, LinkCost::Marginal);
            let solution = Solution { profile: Rc::new(profile.clone()), cost };
            self.incumbent = Some(Incumbent { solution, objective });
        }
        is_better
    }

    /// The strategies that stand for the routes of these replies.
    pub(super) fn profile_of(&mut self, replies: &[Reply]) -> Profile {
        replies.iter().map(|reply| self.routes.intern(&reply.route)).collect()
    }

    /// Polishing without queues. The flows follow each move exactly, so all the turns make one evaluation.
    fn improve_flows(&mut self, mut profile: Profile, players: Range<usize>) -> bool {
        let network = self.network.clone();
        let mut router = Router::new(&network, self.link_cost, 1);
        let mut loads = [self.load(&profile)];
        for player in players {
            let trip = network.players[player];
            let own_route = self.routes.get(profile[player]);
            let reply = router.reply(trip, &loads, &[own_route]);
            if reply.saving > 0.0 {
                loads[0].shift(network.roads.trips[trip].size, own_route, &reply.route);
                router.clear_cache();
                profile[player] = self.routes.intern(&reply.route);
            }
        }
        self.evaluate(&profile, &self.load(&profile))
    }

    /// Polishing with queues. A promising move is simulated, and kept only if the total travel time falls.
    fn improve_queues(&mut self, mut profile: Profile, players: Range<usize>) -> bool {
        let network = self.network.clone();
        let mut router = Router::new(&network, self.link_cost, 1);
        let mut loads = [self.load(&profile)];
        let min_saving = MIN_PREDICTED_SAVING * loads[0].total(&network.roads, self.link_cost);
        let mut has_improved = false;
        for player in players {
            let reply = router.reply(network.players[player], &loads, &[self.routes.get(profile[player])]);
            if reply.saving > min_saving {
                let mut moved = profile.clone();
                moved[player] = self.routes.intern(&reply.route);
                let load = self.load(&moved);
                if self.evaluate(&moved, &load) {
                    profile = moved;
                    loads = [load];
                    has_improved = true;
                }
            }
        }
        has_improved
    }
}

impl Game for Traffic {
    fn reply(&mut self, samples: &[Profile], _: &Beliefs) -> Result<Replies> {
        let network = &self.network;
        let players = network.players.len();
        let assignments: Vec<_> =
            samples.iter().map(|sample| network.assignment(&self.routes, sample)).collect();
        let loads: Vec<Load> = assignments.iter().map(|routes| Load::new(&network.roads, routes)).collect();
        let mut replies = std::mem::take(&mut self.supplied);
        if replies.len() != players {
            replies = replies::of_players(network, self.link_cost, &assignments, &loads, 0..players);
        }
        for (sample, load) in samples.iter().zip(&loads) {
            self.evaluate(sample, load);
        }
        // The gap is the mean saving, because the greatest of thousands of estimates would be mostly noise.
        let gap = replies.iter().fold(0.0, |sum, reply| sum + reply.saving) / players.max(1) as f64;
        Ok(Replies { profile: self.profile_of(&replies), gap })
    }

    fn consider(&mut self, profile: &Profile) {
        self.evaluate(profile, &self.load(profile));
    }

    fn improve(&mut self, players: Range<usize>) -> Result<bool> {
        let Some(best) = self.best() else { return Ok(false) };
        let profile = best.profile.to_vec();
        let players = players.start..players.end.min(profile.len());
        Ok(if self.network.roads.has_queues {
            self.improve_queues(profile, players)
        } else {
            self.improve_flows(profile, players)
        })
    }

    fn turns(&self) -> usize {
        if self.network.roads.has_queues { TURNS_WITH_QUEUES } else { self.network.players.len() }
    }

    fn best(&self) -> Option<Solution> {
        self.incumbent.as_ref().map(|incumbent| incumbent.solution.clone())
    }

    fn evaluations(&self) -> usize {
        self.evaluations
    }

    fn share(&self, task: &Task, parts: usize) -> Vec<Vec<f64>> {
        match task {
            Task::Reply(samples) => jobs::split(&self.network, &self.routes, samples, parts),
            Task::Polish(_) => Vec::new(),
        }
    }

    fn work(&self, job: &[f64]) -> Vec<f64> {
        jobs::work(&self.network, self.link_cost, job)
    }

    fn supply(&mut self, results: &[f64]) {
        self.supplied = jobs::read_replies(results);
    }
}
