//! The hazards of leaving one state, as a decision tree on the time, the variables' ages and states, and the parameters.
//! This is a piecewise-constant conditional intensity model.

use super::spells::History;

/// A question about a history at a tick.
#[derive(Clone, Copy)]
pub(super) enum Test {
    /// Whether a clock reads less than this many ticks.
    Clock { clock: usize, threshold: f64 },
    /// Whether a label lies between these two, both included.
    Label { label: usize, low: u16, high: u16 },
}

pub(super) enum Branch {
    /// The hazard in a tick, for each of the tree's destinations.
    Leaf(Vec<f64>),
    /// The indices of the branches for the two answers to a test.
    Split { test: Test, yes: usize, no: usize },
}

#[derive(Default)]
pub(super) struct HazardTree {
    /// The states that runs went to.
    pub destinations: Vec<u16>,
    /// The root comes first. There are none if no run left.
    pub branches: Vec<Branch>,
    /// A bit for each variable whose state or age it tests.
    pub parents: u32,
}

/// How a scenario changes the hazards.
pub(super) struct Scaling {
    /// The clock of the variable's own age, and how much faster it runs.
    pub clock: usize,
    pub speed: f64,
    /// What the hazard of each destination is multiplied by. If there are none, by 1.
    pub factors: Vec<f64>,
}

/// A look through the ticks for the next move, which comes when the summed hazard passes an exponential draw.
struct Search<'a> {
    tree: &'a HazardTree,
    history: &'a History,
    scaling: &'a Scaling,
    /// What is left of that draw.
    exponential: f64,
}

impl<'a> Search<'a> {
    fn scaled(&self, hazards: &[f64], destination: usize) -> f64 {
        hazards[destination] * self.scaling.factors.get(destination).unwrap_or(&1.0)
    }

    fn total(&self, hazards: &[f64]) -> f64 {
        (0..hazards.len()).map(|destination| self.scaled(hazards, destination)).sum()
    }

    /// The move's tick, from `first` and before `end`, with the hazards then. A branch is passed once, in order of time.
    fn find(&mut self, mut branch: usize, mut first: f64, end: f64) -> Option<(f64, &'a [f64])> {
        loop {
            match &self.tree.branches[branch] {
                Branch::Leaf(hazards) => {
                    let total = self.total(hazards);
                    if total * (end - first) > self.exponential {
                        return Some(((first + (self.exponential / total).floor()).min(end - 1.0), hazards));
                    }
                    self.exponential -= total * (end - first);
                    return None;
                }
                &Branch::Split { test: Test::Label { label, low, high }, yes, no } => {
                    branch = if (low..=high).contains(&self.history.labels[label]) { yes } else { no };
                }
                &Branch::Split { test: Test::Clock { clock, threshold }, yes, no } => {
                    let Scaling { clock: own, speed, .. } = *self.scaling;
                    // In a first stay, the time itself is the age.
                    let is_age = clock == own || clock == 0 && self.history.origins[own] == 0.0;
                    let wait = if is_age && speed != 1.0 { (threshold / speed).ceil() } else { threshold };
                    let crossing = self.history.origins[clock] + wait;
                    branch = if crossing >= end { yes } else { no };
                    if first < crossing && crossing < end {
                        if let Some(found) = self.find(yes, first, crossing) {
                            return Some(found);
                        }
                        first = crossing;
                    }
                }
            }
        }
    }
}

impl HazardTree {
    /// The tick of the next move between the two ticks, and the state that it leads to. Of the two draws, the exponential
    /// one picks the tick and the uniform one the destination.
    pub fn next_move(
        &self,
        history: &History,
        scaling: &Scaling,
        (first, last): (f64, f64),
        (exponential, uniform): (f64, f64),
    ) -> Option<(f64, u16)> {
        if first > last || self.branches.is_empty() {
            return None;
        }
        let mut search = Search { tree: self, history, scaling, exponential };
        let (tick, hazards) = search.find(0, first, last + 1.0)?;
        let mut rest = uniform * search.total(hazards);
        let chosen = (0..hazards.len()).position(|destination| {
            rest -= search.scaled(hazards, destination);
            rest < 0.0
        })?;
        Some((tick, self.destinations[chosen]))
    }
}
