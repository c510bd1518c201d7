//! Asking for a simulator's runs, and being told them.

use super::{PlayLab, is_outside};
use crate::Result;
use crate::labs::reading::told;
use crate::labs::{Exchange, Lab};
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;
use serde_json::Value;

impl Exchange for PlayLab {
    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        let Some(grid) = self.spec.subject.grid().filter(|_| self.is_at_front()) else {
            return Ok(Vec::new());
        };
        Ok(self.run.borrow().missing().iter().map(|(_, profile)| grid.point(profile)).collect())
    }

    /// A result counts for the nearest profile, when that is next wanted. A full batch makes its step.
    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let Some(grid) = self.spec.subject.grid().cloned() else { return Ok(Vec::new()) };
        let told = told::runs(results, &grid.source.problem)?;
        let runs: Vec<Evaluation> = told.iter().map(|told| told.run.clone()).collect();
        let was_wanting = self.is_at_front() && !self.run.borrow().missing().is_empty();
        if let Some(ledger) = self.run.borrow_mut().listed().and_then(|game| game.ledger()) {
            runs.iter().for_each(|run| ledger.supply(grid.nearest(&run.x), grid.costs(run)));
        }
        self.spec.told.extend(told);
        if was_wanting && self.run.borrow().missing().is_empty() {
            self.step()?;
        }
        Ok(told::entries(&runs, grid.source.problem.outputs.len(), None))
    }

    fn evaluations(&self) -> usize {
        self.run.borrow().missing().first().map_or(self.record(self.step).evaluations, |run| run.0)
    }

    fn problem(&self) -> Option<Problem> {
        Some(self.spec.subject.grid()?.source.problem.clone())
    }

    fn results(&self) -> Vec<Evaluation> {
        self.spec.told.iter().map(|told| told.run.clone()).collect()
    }

    fn outside_outputs(&self) -> Option<usize> {
        self.spec.subject.grid()?.source.outside_outputs()
    }

    fn is_starting(&self) -> bool {
        false
    }

    fn is_ready(&self) -> bool {
        is_outside(&self.spec) && self.progress().stop.is_none()
    }
}
