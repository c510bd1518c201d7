//! Feeds a sequential method with results, from a testbed or from outside, and lets a lab rewind it.

use super::source::Source;
use super::told::{self, Told};
use crate::Result;
use crate::labs::{Exchange, Progress};
use crate::math::text::counted;
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;
use serde_json::{Value, json};
use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

/// A method with all that it has been fed. Batch 0 is the start, and batch `n` is step `n`.
pub struct Campaign<M> {
    pub method: M,
    source: Source,
    seed: u32,
    /// Told runs that no closed batch holds yet, by step.
    pending: Vec<Told>,
    /// How many evaluations there were after each closed batch.
    closed: Vec<usize>,
    /// Whether each closed batch was told in full.
    was_told: Vec<bool>,
    /// The step after the last closed batch's.
    next_step: usize,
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

    fn received(&self) -> &[Told] {
        let step = self.open_step();
        &self.pending[..self.pending.partition_point(|told| told.step <= step)]
    }

    /// Told results are never dropped: they go in even after the method has stopped, or short of a batch.
    fn can_close(&self) -> bool {
        let received = self.received().len();
        let is_simulated = self.source.testbed().is_some() && !self.is_steered;
        match self.method.stop() {
            Some(_) => !self.pending.is_empty(),
            None => is_simulated || received >= self.method.wanted() || received < self.pending.len(),
        }
    }

    /// The rows of the open batch that have no result yet.
    fn outstanding(&mut self) -> Result<Vec<Vec<f64>>> {
        if self.received().len() >= self.method.wanted() {
            return Ok(Vec::new());
        }
        let rows = self.method.ask()?;
        Ok(told::cross_off(rows, self.received().iter().map(|told| &told.run), self.source.problem.bounds()))
    }

    fn close(&mut self) -> Result<()> {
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

/// One place in a campaign. A campaign outlives its cursors in the cache, so steps that it has made
/// once cost nothing to visit again.
pub struct Cursor<M> {
    campaign: Rc<RefCell<Campaign<M>>>,
    step: usize,
}

impl<M: Sequential> Cursor<M> {
    pub fn new(campaign: Rc<RefCell<Campaign<M>>>) -> Self {
        Self { campaign, step: 0 }
    }

    pub fn step(&self) -> usize {
        self.step
    }

    pub fn method(&self) -> Ref<'_, M> {
        Ref::map(self.campaign.borrow(), |campaign| &campaign.method)
    }

    pub fn method_mut(&self) -> RefMut<'_, M> {
        RefMut::map(self.campaign.borrow_mut(), |campaign| &mut campaign.method)
    }

    fn is_at_front(&self) -> bool {
        self.step + 1 >= self.campaign.borrow().closed.len()
    }

    /// `batch` is the number of runs in a full step, and `budget` their limit.
    pub fn progress(&self, batch: usize, budget: usize) -> Progress {
        let campaign = self.campaign.borrow();
        let is_over = campaign.method.stop().is_some() && !campaign.can_close();
        let stop = (self.is_at_front() && !campaign.can_close())
            .then(|| campaign.method.stop().unwrap_or(Stop::Waiting));
        let spent = campaign.closed.last().copied().unwrap_or_else(|| campaign.method.wanted());
        let to_come = if is_over {
            0
        } else {
            budget.saturating_sub(spent).div_ceil(batch).max(usize::from(campaign.can_close()))
        };
        Progress { step: self.step, steps: Some(campaign.closed.len().saturating_sub(1) + to_come), stop }
    }

    pub fn advance(&mut self) -> Result<()> {
        let was_starting = self.is_starting();
        if self.is_at_front() {
            self.campaign.borrow_mut().close()?;
        }
        self.step += usize::from(!was_starting);
        Ok(())
    }

    /// The rows that are wanted from outside. A testbed wants none.
    pub fn next(&self) -> Result<Vec<Vec<f64>>> {
        if self.outside_outputs().is_some() { self.ask() } else { Ok(Vec::new()) }
    }

    /// Every run up to here, with those of an open batch that were told already.
    pub fn runs(&self) -> Vec<Evaluation> {
        let campaign = self.campaign.borrow();
        let closed = &campaign.method.evaluations()[..campaign.closed.get(self.step).copied().unwrap_or(0)];
        let is_open = self.is_at_front() && campaign.received().len() < campaign.method.wanted();
        let open = campaign.received().iter().filter(|_| is_open).map(|told| &told.run);
        closed.iter().chain(open).cloned().collect()
    }

    /// The runs of the present step, and whether they were all told.
    pub fn last_batch(&self) -> Option<(Vec<Evaluation>, bool)> {
        let Campaign { method, closed, was_told, .. } = &*self.campaign.borrow();
        let first = self.step.checked_sub(1).map_or(0, |before| closed[before]);
        Some((method.evaluations()[first..*closed.get(self.step)?].into(), was_told[self.step]))
    }

    pub fn notes(&self, budget: usize) -> Vec<String> {
        let runs = self.runs();
        let (bounds, extra) =
            (self.campaign.borrow().source.problem.bounds().clone(), runs.len().saturating_sub(budget));
        let outside = runs.iter().filter(|run| !bounds.contains(&run.x)).count();
        let mut notes = Vec::from_iter(
            self.campaign.borrow().source.notes.iter().cloned().chain(told::failure_note(&runs)),
        );
        if outside > 0 {
            notes.push(format!(
                "The model uses {} from outside the variables' ranges.",
                counted(outside, "run")
            ));
        }
        if extra > 0 {
            notes.push(format!(
                "The results that were given pass the budget by {}. All are used.",
                counted(extra, "run")
            ));
        }
        notes
    }
}

impl<M: Sequential> Exchange for Cursor<M> {
    fn is_steered(&self) -> bool {
        self.campaign.borrow().is_steered
    }

    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        if self.is_at_front() {
            return self.campaign.borrow_mut().outstanding();
        }
        let campaign = self.campaign.borrow();
        let made = &campaign.method.evaluations()[campaign.closed[self.step]..campaign.closed[self.step + 1]];
        Ok(made.iter().map(|run| run.x.clone()).collect())
    }

    /// The results join the open batch, and close it if they fill it.
    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let problem = self.campaign.borrow().source.problem.clone();
        let runs: Vec<Evaluation> = told::runs(results, &problem)?.into_iter().map(|told| told.run).collect();
        let is_at_front = self.is_at_front();
        let mut campaign = self.campaign.borrow_mut();
        let last = campaign.pending.last().map_or(0, |told| told.step);
        let step = campaign.next_step.max(last);
        campaign.pending.extend(runs.iter().map(|run| Told { step, run: run.clone() }));
        let is_full = !runs.is_empty() && campaign.received().len() >= campaign.method.wanted();
        drop(campaign);
        if is_at_front && is_full {
            self.advance().inspect_err(|_| {
                let pending = &mut self.campaign.borrow_mut().pending;
                pending.truncate(pending.len() - runs.len());
            })?;
        }
        let mut entries = told::entries(&runs, problem.outputs.len());
        entries.iter_mut().for_each(|entry| entry["step"] = json!(step));
        Ok(entries)
    }

    fn problem(&self) -> Option<Problem> {
        Some(self.campaign.borrow().source.problem.clone())
    }

    fn results(&self) -> Vec<Evaluation> {
        self.runs()
    }

    fn is_starting(&self) -> bool {
        self.campaign.borrow().closed.is_empty()
    }

    fn evaluations(&self) -> usize {
        self.runs().len()
    }

    fn outside_outputs(&self) -> Option<usize> {
        self.campaign.borrow().source.outside_outputs()
    }
}
