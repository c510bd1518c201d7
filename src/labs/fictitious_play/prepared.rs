//! What is worked out once for a problem, and shared by every experiment on it.

use super::spec::{GameSpec, Spec, too_many_samples};
use crate::Result;
use crate::game::Table;
use crate::labs::Cache;
use crate::methods::fictitious_play::{Method, Network};
use std::rc::Rc;

/// The most that samples × (trips + links) may be in one iteration, with queues and with steady flows.
const MAX_QUEUE_LOAD: f64 = 450_000.0;
const MAX_FLOW_LOAD: f64 = 4e6;

#[derive(Clone)]
pub(super) struct PreparedProblem {
    /// Every cost, if they are all known.
    pub table: Option<Rc<Table>>,
    /// The roads, if the problem is traffic.
    pub network: Option<Rc<Network>>,
}

impl PreparedProblem {
    pub fn new(spec: &Spec, cache: &mut Cache) -> Result<Self> {
        let key = &spec.problem_key;
        let is_sampled = matches!(spec.settings.method, Method::Sampled(_));
        let table = match &spec.game {
            GameSpec::Normal(game) => Some(game.table.clone()),
            GameSpec::Grid(grid) if spec.is_exhaustive || !is_sampled => {
                let field = if spec.is_exhaustive { "exhaustive" } else { "method" };
                Some(Rc::clone(&*cache.stage("play runs", key, || grid.run_every_profile(field))?))
            }
            GameSpec::Grid(grid) => {
                Option::clone(&*cache.stage("play truth", key, || Ok(grid.true_costs()))?)
            }
            GameSpec::Traffic(traffic) => {
                let network = cache.stage("play roads", key, || traffic.network(spec.settings.seed))?;
                check_sample_size(spec, &network)?;
                return Ok(Self { table: None, network: Some(network) });
            }
        };
        Ok(Self { table, network: None })
    }
}

/// Refuses more samples than the memory would hold the traffic of.
fn check_sample_size(spec: &Spec, network: &Network) -> Result<()> {
    let roads = &network.roads;
    let max_load = if roads.has_queues { MAX_QUEUE_LOAD } else { MAX_FLOW_LOAD };
    let limit = max_load / (roads.trips.len() + roads.links.len()) as f64;
    let samples = spec.settings.method.sample_size(spec.settings.iterations);
    if samples as f64 > limit { Err(too_many_samples(samples, limit)) } else { Ok(()) }
}
