//! Feeds a sequential method with results, from a testbed or from outside.

use crate::Result;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::Told;
use crate::methods::Sequential;
use crate::problem::Evaluation;
use std::cell::RefCell;

/// A method with all that it has been fed. Batch 0 is the start, and batch `n` is step `n`.
pub struct Campaign<M> {
    pub method: M,
    pub(super) source: Source,
    seed: u32,
    /// Told runs that no closed batch holds yet, by step.
    pub(super) pending: Vec<Told>,
    /// How many evaluations there were after each closed batch.
    pub(super) closed: Vec<usize>,
    /// Whether each closed batch was told in full.
    pub(super) was_told: Vec<bool>,
    /// The step after the last closed batch's.
    pub(super) next_step: usize,
    /// Whether it waits, after the start, for someone else to choose the runs.
    pub is_steered: bool,
}

impl<M: Sequential> Campaign<M> {
    pub fn new(method: M, source: &Source, mut told: Vec<Told>, seed: u32) -> Result<RefCell<Self>> {
        told.sort_by_key(|told| told.step);
        let data = source.data().iter().map(|run| Told { step: 0, run: run.clone() });
        let pending = data.chain(told).collect();
        let mut campaign = Self {
            method,
            source: source.clone(),
            seed,
            pending,
            closed: Vec::new(),
            was_told: Vec::new(),
            next_step: 0,
            is_steered: false,
        };
        if campaign.can_close() {
            campaign.close()?;
        }
        Ok(RefCell::new(campaign))
    }

    /// The step whose told runs belong to the open batch. Without a simulator, nothing can fill a gap
    /// in the told steps, so it is skipped.
    fn open_step(&self) -> usize {
        match self.pending.first() {
            Some(first) if self.source.testbed().is_none() && !self.closed.is_empty() => {
                first.step.max(self.next_step)
            }
            _ => self.next_step,
        }
    }

    pub(super) fn received(&self) -> &[Told] {
        let step = self.open_step();
        &self.pending[..self.pending.partition_point(|told| told.step <= step)]
    }

    /// Told results are never dropped: they go in even after the method has stopped, or short of a batch.
    pub(super) fn can_close(&self) -> bool {
        let received = self.received().len();
        let is_simulated = self.source.testbed().is_some() && !self.is_steered;
        match self.method.stop() {
            Some(_) => !self.pending.is_empty(),
            None => is_simulated || received >= self.method.wanted() || received < self.pending.len(),
        }
    }

    /// The rows of the open batch that have no result yet.
    pub(super) fn outstanding(&mut self) -> Result<Vec<Vec<f64>>> {
        if self.received().len() >= self.method.wanted() {
            return Ok(Vec::new());
        }
        let rows = self.method.ask()?;
        Ok(self.source.problem.space().unanswered(rows, self.received().iter().map(|told| &told.run)))
    }

    pub(super) fn close(&mut self) -> Result<()> {
        let taken = if self.method.stop().is_some() { self.pending.len() } else { self.received().len() };
        let mut results: Vec<Evaluation> =
            self.pending[..taken].iter().map(|told| told.run.clone()).collect();
        let rows = if self.source.testbed().is_some() { self.outstanding()? } else { Vec::new() };
        if let Some(testbed) = self.source.testbed() {
            let first = self.method.evaluations().len() + taken;
            results.extend(
                rows.iter().enumerate().map(|(offset, x)| testbed.evaluate(x, self.seed, first + offset)),
            );
        }
        self.method.tell(results)?;
        self.next_step =
            1 + self.pending.drain(..taken).map(|told| told.step).fold(self.next_step, usize::max);
        self.closed.push(self.method.evaluations().len());
        self.was_told.push(rows.is_empty());
        Ok(())
    }
}
