//! The baseline for traffic: every guided trip takes the route that was quickest last time.

use super::game::Traffic;
use super::load::LinkCost;
use super::network::Network;
use super::replies;
use crate::methods::fictitious_play::{Game, Profile};
use std::rc::Rc;

/// The baseline that reroutes everybody on the last iteration's times.
pub struct Rerouting {
    /// The total travel time of the best assignment after each evaluation.
    pub costs: Vec<f64>,
    traffic: Traffic,
    next: Profile,
}

impl Rerouting {
    /// Starts with every trip on its free-flow route, and nothing evaluated.
    pub fn new(network: Rc<Network>, is_selfish: bool) -> Self {
        Self { costs: Vec::new(), next: network.first(), traffic: Traffic::new(network, is_selfish) }
    }

    /// Reroutes until it has made this many evaluations.
    pub fn reach(&mut self, evaluations: usize) {
        let network = self.traffic.network.clone();
        while self.costs.len() < evaluations {
            let loads = [self.traffic.load(&self.next)];
            self.traffic.evaluate(&self.next, &loads[0]);
            self.costs.extend(self.traffic.best().map(|best| best.cost));
            let assignments = [network.assignment(&self.traffic.routes, &self.next)];
            let replies = replies::of_players(
                &network,
                LinkCost::Experienced,
                &assignments,
                &loads,
                0..self.next.len(),
            );
            self.next = self.traffic.profile_of(&replies);
        }
    }
}
