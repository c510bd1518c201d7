//! The baseline for traffic: every guided trip takes the route that was quickest last time.

use super::load::Price;
use super::{Network, Traffic, replies};
use crate::methods::fictitious_play::Profile;
use std::rc::Rc;

/// The baseline that reroutes everybody on the last iteration's times.
pub struct Rerouting {
    /// The total travel time of the best assignment after each evaluation.
    pub costs: Vec<f64>,
    traffic: Traffic,
    next: Profile,
}

impl Rerouting {
    /// Before its first evaluation.
    pub fn new(network: Rc<Network>, is_selfish: bool) -> Self {
        Self { costs: Vec::new(), next: network.first(), traffic: Traffic::new(network, is_selfish) }
    }

    /// Goes on until it has made this many evaluations.
    pub fn reach(&mut self, evaluations: usize) {
        let network = self.traffic.network.clone();
        while self.costs.len() < evaluations {
            let loads = [self.traffic.load(&self.next)];
            self.traffic.offer(&self.next, &loads[0]);
            self.costs.extend(self.traffic.best.as_ref().map(|(best, _)| best.cost));
            let assignments = [network.assignment(&self.traffic.routes, &self.next)];
            let replies = replies::all(&network, Price::Seen, &assignments, &loads, 0..self.next.len());
            self.next = replies.iter().map(|reply| self.traffic.routes.name(&reply.route)).collect();
        }
    }
}
