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

impl HazardTree {
    /// The hazards at a tick, and the first tick at which they may be others.
    fn hazards(&self, history: &History, scaling: &Scaling, tick: f64) -> (&[f64], f64) {
        let mut until = f64::INFINITY;
        let mut index = 0;
        loop {
            match &self.branches[index] {
                Branch::Leaf(hazards) => return (hazards, until),
                &Branch::Split { test: Test::Label { label, low, high }, yes, no } => {
                    index = if (low..=high).contains(&history.labels[label]) { yes } else { no };
                }
                &Branch::Split { test: Test::Clock { clock, threshold }, yes, no } => {
                    let wait =
                        if clock == scaling.clock { (threshold / scaling.speed).ceil() } else { threshold };
                    let crossing = history.origins[clock] + wait;
                    index = if tick < crossing { yes } else { no };
                    until = if tick < crossing { until.min(crossing) } else { until };
                }
            }
        }
    }

    /// The tick of the next move between the two `ticks`, and the state that it leads to. The move comes when the summed
    /// hazard passes `exponential`, and `uniform` picks its destination.
    pub fn next_move(
        &self,
        history: &History,
        scaling: &Scaling,
        (mut tick, last): (f64, f64),
        (mut exponential, uniform): (f64, f64),
    ) -> Option<(f64, u16)> {
        while tick <= last && !self.branches.is_empty() {
            let (hazards, until) = self.hazards(history, scaling, tick);
            let scaled = |index: usize| hazards[index] * scaling.factors.get(index).unwrap_or(&1.0);
            let total: f64 = (0..hazards.len()).map(scaled).sum();
            if total > 0.0 && total * (until - tick) > exponential {
                let mut rest = uniform * total;
                let chosen = (0..hazards.len()).position(|index| {
                    rest -= scaled(index);
                    rest < 0.0
                })?;
                tick += (exponential / total).floor();
                return (tick <= last).then_some((tick, self.destinations[chosen]));
            }
            exponential -= if total > 0.0 { total * (until - tick) } else { 0.0 };
            tick = until;
        }
        None
    }
}
