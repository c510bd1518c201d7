//! Asking for a simulator's runs, and being told them.

use super::PlayLab;
use super::grid::check_told;
use crate::Result;
use crate::labs::reading::told;
use crate::labs::{Exchange, Lab};
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;
use serde_json::Value;

impl Exchange for PlayLab {
    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        let Some(grid) = self.spec.game.grid().filter(|_| self.is_at_latest_step()) else {
            return Ok(Vec::new());
        };
        Ok(self.experiment.borrow().missing().iter().map(|(_, profile)| grid.levels.point(profile)).collect())
    }

    /// A result is used when its nearest profile next needs a run. The last result of a batch makes the step.
    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let Some(grid) = self.spec.game.grid().cloned() else { return Ok(Vec::new()) };
        let told = told::runs(results, &grid.source.problem)?;
        check_told(&told)?;
        let runs: Vec<Evaluation> = told.iter().map(|told| told.run.clone()).collect();
        let was_waiting = self.is_at_latest_step() && !self.experiment.borrow().missing().is_empty();
        if let Some(cache) = self.experiment.borrow_mut().cache() {
            for run in &runs {
                grid.supply(cache, run);
            }
        }
        self.spec.told.extend(told);
        if was_waiting && self.experiment.borrow().missing().is_empty() {
            self.step()?;
        }
        Ok(told::entries(&runs, grid.source.problem.outputs.len(), None))
    }

    fn evaluations(&self) -> usize {
        self.experiment
            .borrow()
            .missing()
            .first()
            .map_or(self.record(self.step).evaluations, |&(index, _)| index)
    }

    fn problem(&self) -> Option<Problem> {
        Some(self.spec.game.grid()?.source.problem.clone())
    }

    fn results(&self) -> Vec<Evaluation> {
        self.spec.told.iter().map(|told| told.run.clone()).collect()
    }

    fn outside_outputs(&self) -> Option<usize> {
        self.spec.game.grid()?.source.outside_outputs()
    }

    fn is_starting(&self) -> bool {
        false
    }

    fn is_ready(&self) -> bool {
        self.spec.game.is_external() && self.progress().stop.is_none()
    }
}
