//! The search and its baseline, behind one face.

use crate::Result;
use crate::methods::nash::{FixedPoint, Search};
use crate::methods::{Sequential, Stop};
use crate::problem::Evaluation;

pub(super) enum Solver {
    Search(Box<Search>),
    Baseline(Box<FixedPoint>),
}

/// The answer after one batch.
#[derive(Clone)]
pub(super) struct Answer {
    pub evaluations: usize,
    pub x: Option<Vec<f64>>,
    pub costs: Vec<f64>,
    /// The baseline has none.
    pub probability: Option<f64>,
}

impl Answer {
    pub fn of_baseline((evaluations, run): &(usize, Option<Evaluation>)) -> Self {
        let (x, costs) = run.clone().map(|run| (run.x, run.y)).unzip();
        Self { evaluations: *evaluations, x, costs: costs.unwrap_or_default(), probability: None }
    }
}

impl Solver {
    /// The answers up to and including a step.
    pub fn answers(&self, step: usize) -> Vec<Answer> {
        match self {
            Self::Baseline(baseline) => {
                baseline.rounds().iter().take(step + 1).map(Answer::of_baseline).collect()
            }
            Self::Search(search) => (search.rounds().iter().take(step + 1))
                .map(|round| Answer {
                    evaluations: round.evaluations,
                    x: round.estimate.as_ref().map(|estimate| estimate.x.clone()),
                    costs: round.estimate.as_ref().map_or(Vec::new(), |estimate| estimate.costs.clone()),
                    probability: round.estimate.as_ref().map(|estimate| estimate.probability),
                })
                .collect(),
        }
    }

    fn inner(&self) -> &dyn Sequential {
        match self {
            Self::Search(search) => search.as_ref(),
            Self::Baseline(baseline) => baseline.as_ref(),
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Sequential {
        match self {
            Self::Search(search) => search.as_mut(),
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
