//! What the links of a network cost besides time.

use super::Study;
use super::nodes::Nodes;
use crate::Result;

/// The time that one unit of toll, and one of length, is worth. `None` where it is not given.
#[derive(Clone, Copy, Default)]
pub(crate) struct Factors {
    pub toll: Option<f64>,
    pub distance: Option<f64>,
}

/// A [`Study`], with what its links cost besides time.
pub(crate) struct PricedStudy {
    pub study: Study,
    /// The factors in the network file.
    pub factors: Factors,
    pub(super) lengths: Vec<f64>,
    /// A toll that cannot be read is an error only if tolls count.
    pub(super) tolls: Vec<Result<f64>>,
    pub(super) nodes: Nodes,
}

impl From<Study> for PricedStudy {
    fn from(study: Study) -> Self {
        let links = study.roads.links.len();
        let nodes = Nodes::Counted(study.roads.nodes());
        Self {
            study,
            factors: Factors::default(),
            lengths: vec![0.0; links],
            tolls: vec![Ok(0.0); links],
            nodes,
        }
    }
}

impl PricedStudy {
    /// The factors for tolls and for distance. Those that are `given` overrule the file's.
    pub fn factors_with(&self, given: Factors) -> [f64; 2] {
        [given.toll.or(self.factors.toll), given.distance.or(self.factors.distance)]
            .map(|factor| factor.unwrap_or(0.0))
    }

    /// What each link costs a vehicle besides its time, in units of time.
    pub fn charges(&self, given: Factors) -> Result<Vec<f64>> {
        let [toll_factor, distance_factor] = self.factors_with(given);
        let charge = |(toll, length): (&Result<f64>, &f64)| {
            Ok(distance_factor * length + if toll_factor > 0.0 { toll_factor * toll.clone()? } else { 0.0 })
        };
        self.tolls.iter().zip(&self.lengths).map(charge).collect()
    }

    pub fn tolled_links(&self) -> usize {
        self.tolls.iter().filter(|toll| !matches!(toll, Ok(0.0))).count()
    }

    pub fn has_lengths(&self) -> bool {
        self.lengths.iter().any(|&length| length > 0.0)
    }

    /// The number that a node has in the files.
    pub fn node_name(&self, node: u32) -> u64 {
        self.nodes.name(node)
    }
}
