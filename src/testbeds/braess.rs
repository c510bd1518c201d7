//! Braess's network, in which a short cut makes every selfish driver slower.

use crate::problem::{Demand, Link, Roads};

/// The roads, without trips, and the flow across them.
pub fn braess(flow: f64, has_short_cut: bool) -> (Roads, Vec<Demand>) {
    // A link takes fixed + slope × flow. Its formula has no room for a fixed time of exactly 0.
    let link = |from, to, fixed: f64, slope: f64| Link {
        from,
        to,
        free_time: fixed,
        capacity: 1.0,
        b: slope / fixed,
        power: 1.0,
    };
    let tiny = libm::exp2(-70.0);
    let mut links =
        vec![link(0, 2, tiny, 10.0), link(0, 3, 50.0, 1.0), link(2, 1, 50.0, 1.0), link(3, 1, tiny, 10.0)];
    links.extend(has_short_cut.then(|| link(2, 3, 10.0, 1.0)));
    let places = vec![[0.0, 1.0], [3.0, 1.0], [1.5, 2.0], [1.5, 0.0]];
    (
        Roads { places, first_through: 0, links, trips: Vec::new(), has_queues: false },
        vec![Demand { from: 0, to: 1, flow }],
    )
}
