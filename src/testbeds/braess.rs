//! The network of Braess's paradox, in which adding a short cut makes every selfish driver slower.
//!
//! Drivers go from node 0 to node 1, by way of node 2 or node 3. With a flow v on it, a link takes:
//!
//! | Link | Time |
//! |---|---|
//! | 0 → 2 and 3 → 1 | 10v |
//! | 0 → 3 and 2 → 1 | 50 + v |
//! | 2 → 3, the short cut | 10 + v |
//!
//! With a total flow of 6, a trip at equilibrium takes 83 without the short cut and 92 with it.

use crate::problem::{Demand, Link, Roads};

/// Builds the network, which has no trips yet, and its one origin–destination demand.
pub fn braess(flow: f64, has_short_cut: bool) -> (Roads, Vec<Demand>) {
    // A link takes fixed + slope × flow, written in the BPR form fixed × (1 + b × flow).
    let link = |from, to, fixed: f64, slope: f64| Link {
        from,
        to,
        free_time: fixed,
        capacity: 1.0,
        b: slope / fixed,
        power: 1.0,
    };
    // That form cannot express a fixed time of exactly 0.
    let tiny = libm::exp2(-70.0);
    let mut links =
        vec![link(0, 2, tiny, 10.0), link(0, 3, 50.0, 1.0), link(2, 1, 50.0, 1.0), link(3, 1, tiny, 10.0)];
    if has_short_cut {
        links.push(link(2, 3, 10.0, 1.0));
    }
    let places = vec![[0.0, 1.0], [3.0, 1.0], [1.5, 2.0], [1.5, 0.0]];
    let roads = Roads { places, first_through: 0, links, trips: Vec::new(), has_queues: false };
    (roads, vec![Demand { from: 0, to: 1, flow }])
}
