//! Feeds a sequential method with results, from a testbed or from outside.

use crate::Result;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::Told;
use crate::math::progress;
use crate::math::sorted_by;
use crate::methods::Sequential;
use crate::problem::Evaluation;
use std::cell::RefCell;

/// A method with all that it has been fed. Batch 0 is the start, and batch `n` is step `n`.
pub struct Campaign<M> {
    pub method: M,
    pub(super) source: Source,
    seed: u32,
    /// Told runs that no closed batch holds yet, by step.
    pub(super) unclosed: Vec<Told>,
    /// How many evaluations there were after each closed batch.
    pub(super) closed: Vec<usize>,
    /// Whether each closed batch was told in full.
    pub(super) was_told: Vec<bool>,
    /// The step after the last closed batch's.
    pub(super) next_step: usize,
    /// Once more rows than a batch have been asked for: every row that is handed out and has no result yet. While there
    /// are any, each result is a step of its own, so that the next row is chosen with it.
    pub(super) pending: Vec<Vec<f64>>,
    /// Whether it waits, after the start, for someone else to choose the runs.
    pub is_steered: bool,
}

impl<M: Sequential> Campaign<M> {
    pub fn new(method: M, source: &Source, told: Vec<Told>, seed: u32) -> Result<RefCell<Self>> {
        Self::with_pending(method, source, told, Vec::new(), seed)
    }

    /// `pending` are the rows that were handed out and had no results when the spec was written.
    pub fn with_pending(
        method: M,
        source: &Source,
        told: Vec<Told>,
        pending: Vec<Vec<f64>>,
        seed: u32,
    ) -> Result<RefCell<Self>> {
        let told = sorted_by(told, |told| told.step as f64);
        let data = source.data().iter().map(|run| Told { step: 0, run: run.clone() });
        let unclosed = data.chain(told).collect();
        let mut campaign = Self {
            method,
            source: source.clone(),
            seed,
            unclosed,
            closed: Vec::new(),
            was_told: Vec::new(),
            next_step: 0,
            pending,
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
        match self.unclosed.first() {
            Some(first) if self.source.testbed().is_none() && !self.closed.is_empty() => {
                first.step.max(self.next_step)
            }
            _ => self.next_step,
        }
    }

    pub(super) fn received(&self) -> &[Told] {
        let step = self.open_step();
        &self.unclosed[..self.unclosed.partition_point(|told| told.step <= step)]
    }

    /// Told results are never dropped: they go in even after the method has stopped, or short of a batch.
    pub(super) fn can_close(&self) -> bool {
        let received = self.received().len();
        let is_simulated = self.source.testbed().is_some() && !self.is_steered;
        match self.method.stop() {
            Some(_) => !self.unclosed.is_empty(),
            None => {
                is_simulated
                    || self.closes_early()
                    || received >= self.method.wanted()
                    || received < self.unclosed.len()
            }
        }
    }

    /// Closes every batch that has been told in full from outside, so that a new result cannot join one of them. A limit
    /// on the steps may have kept the cursor from doing so.
    pub(super) fn close_told_batches(&mut self) -> Result<()> {
        while self.source.testbed().is_none() && !self.unclosed.is_empty() && self.can_close() {
            self.close()?;
        }
        Ok(())
    }

    /// Whether the open batch need not be full. A testbed's must, because a replay would fill it by simulation.
    pub(super) fn closes_early(&self) -> bool {
        !self.pending.is_empty() && !self.received().is_empty() && self.source.testbed().is_none()
    }

    /// The rows that are wanted now.
    pub(super) fn wanted_rows(&mut self) -> Result<Vec<Vec<f64>>> {
        if self.pending.is_empty() { self.outstanding() } else { Ok(self.pending.clone()) }
    }

    /// The rows of the open batch that have no result yet.
    fn outstanding(&mut self) -> Result<Vec<Vec<f64>>> {
        if self.received().len() >= self.method.wanted() {
            return Ok(Vec::new());
        }
        let rows = self.method.ask()?;
        Ok(self.source.problem.space().unanswered(rows, self.received().iter().map(|told| &told.run)))
    }

    pub(super) fn close(&mut self) -> Result<()> {
        let taken = if self.method.stop().is_some() { self.unclosed.len() } else { self.received().len() };
        let mut results: Vec<Evaluation> =
            self.unclosed[..taken].iter().map(|told| told.run.clone()).collect();
        let rows = if self.source.testbed().is_some() { self.outstanding()? } else { Vec::new() };
        if let Some(testbed) = self.source.testbed() {
            let first = self.method.evaluations().len() + taken;
            results.extend(
                progress::over("Running the simulator", rows.iter().enumerate())
                    .map(|(offset, x)| testbed.evaluate(x, self.seed, first + offset)),
            );
        }
        self.method.tell(results)?;
        self.next_step =
            1 + self.unclosed.drain(..taken).map(|told| told.step).fold(self.next_step, usize::max);
        self.closed.push(self.method.evaluations().len());
        self.was_told.push(rows.is_empty());
        if !rows.is_empty() {
            self.pending.clear();
        }
        Ok(())
    }
}
