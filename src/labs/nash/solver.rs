//! The two searches and the baseline, behind one interface.

use crate::Result;
use crate::methods::nash::{ContinuousRound, ContinuousSearch, FixedPoint, Round, Search};
use crate::methods::{Sequential, Stop};
use crate::problem::Evaluation;

pub(super) enum Solver {
    Search(Box<Search>),
    Continuous(Box<ContinuousSearch>),
    Baseline(Box<FixedPoint>),
}

/// A method's estimate of the equilibrium after one batch.
#[derive(Clone, Default)]
pub(super) struct StepEstimate {
    /// How many runs had been made by then.
    pub evaluations: usize,
    /// `None` if there was no estimate, and then `costs` is empty.
    pub x: Option<Vec<f64>>,
    /// Each player's estimated output at `x`.
    pub costs: Vec<f64>,
    /// The probability that `x` is an equilibrium. The baseline has none.
    pub probability: Option<f64>,
}

impl StepEstimate {
    pub fn of_baseline((evaluations, iterate): &(usize, Option<Evaluation>)) -> Self {
        let evaluations = *evaluations;
        match iterate.clone() {
            Some(run) => Self { evaluations, x: Some(run.x), costs: run.y, probability: None },
            None => Self { evaluations, ..Self::default() },
        }
    }

    fn of_continuous(round: &ContinuousRound) -> Self {
        let best = round.equilibria.first();
        Self {
            evaluations: round.evaluations,
            x: best.map(|best| best.x.clone()),
            costs: best.map_or(Vec::new(), |best| best.costs.clone()),
            probability: best.map(|best| best.gains.probability),
        }
    }

    fn of_search(round: &Round) -> Self {
        let evaluations = round.evaluations;
        match round.estimate.clone() {
            Some(best) => {
                Self { evaluations, x: Some(best.x), costs: best.costs, probability: Some(best.probability) }
            }
            None => Self { evaluations, ..Self::default() },
        }
    }
}

impl Solver {
    /// The estimates up to and including a step.
    pub fn estimates(&self, step: usize) -> Vec<StepEstimate> {
        match self {
            Self::Baseline(baseline) => {
                baseline.rounds().iter().take(step + 1).map(StepEstimate::of_baseline).collect()
            }
            Self::Continuous(search) => {
                search.rounds().iter().take(step + 1).map(StepEstimate::of_continuous).collect()
            }
            Self::Search(search) => {
                search.rounds().iter().take(step + 1).map(StepEstimate::of_search).collect()
            }
        }
    }

    /// The greatest jitter of any model up to and including a step.
    pub fn jitter(&self, step: usize) -> f64 {
        match self {
            Self::Search(search) => {
                search.rounds().iter().take(step + 1).map(|round| round.jitter).fold(0.0, f64::max)
            }
            Self::Continuous(search) => {
                search.rounds().iter().take(step + 1).map(|round| round.jitter).fold(0.0, f64::max)
            }
            Self::Baseline(_) => 0.0,
        }
    }

    fn inner(&self) -> &dyn Sequential {
        match self {
            Self::Search(search) => search.as_ref(),
            Self::Continuous(search) => search.as_ref(),
            Self::Baseline(baseline) => baseline.as_ref(),
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Sequential {
        match self {
            Self::Search(search) => search.as_mut(),
            Self::Continuous(search) => search.as_mut(),
            Self::Baseline(baseline) => baseline.as_mut(),
        }
    }
}

impl Sequential for Solver {
    fn wanted(&self) -> usize {
        self.inner().wanted()
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        self.inner_mut().ask()
    }

    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        self.inner_mut().tell(results)
    }

    fn evaluations(&self) -> &[Evaluation] {
        self.inner().evaluations()
    }

    fn stop(&self) -> Option<Stop> {
        self.inner().stop()
    }
}
