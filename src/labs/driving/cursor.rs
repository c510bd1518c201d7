//! A lab's position on the timeline of a campaign.

use super::campaign::Campaign;
use crate::Result;
use crate::labs::reading::told::{self, Told};
use crate::labs::{Exchange, Progress};
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem};
use crate::spec::Node;
use serde_json::Value;
use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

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
}

impl<M: Sequential> Exchange for Cursor<M> {
    fn is_steered(&self) -> bool {
        self.campaign.borrow().is_steered
    }

    fn ask(&self) -> Result<Vec<Vec<f64>>> {
        if self.is_at_front() {
            return self.campaign.borrow_mut().wanted_rows();
        }
        let campaign = self.campaign.borrow();
        let made = &campaign.method.evaluations()[campaign.closed[self.step]..campaign.closed[self.step + 1]];
        Ok(made.iter().map(|run| run.x.clone()).collect())
    }

    fn ask_more(&mut self, count: usize) -> Result<Vec<Vec<f64>>> {
        let handed_out = self.campaign.borrow_mut().wanted_rows()?;
        // A method that cannot add to a batch refuses here, before anything has changed.
        self.method_mut().ask_more(&handed_out, 0)?;
        self.campaign.borrow_mut().pending = handed_out.clone();
        if self.campaign.borrow().closes_early() {
            self.advance()?;
        }
        let rows = self.method_mut().ask_more(&handed_out, count)?;
        self.campaign.borrow_mut().pending.extend(rows.iter().cloned());
        Ok(rows)
    }

    fn pending(&self) -> Vec<Vec<f64>> {
        let campaign = self.campaign.borrow();
        if campaign.source.testbed().is_none() { campaign.pending.clone() } else { Vec::new() }
    }

    /// Results that were told earlier, as in a saved experiment, make steps that need nothing from outside.
    fn is_ready(&self) -> bool {
        self.outside_outputs().is_some() && (!self.is_at_front() || self.campaign.borrow().can_close())
    }

    /// The results join the open batch, and close it if they fill it.
    fn tell(&mut self, results: &Node) -> Result<Vec<Value>> {
        let problem = self.campaign.borrow().source.problem.clone();
        let runs: Vec<Evaluation> = told::runs(results, &problem)?.into_iter().map(|told| told.run).collect();
        self.campaign.borrow_mut().close_told_batches()?;
        let is_at_front = self.is_at_front();
        let mut campaign = self.campaign.borrow_mut();
        let last = campaign.unclosed.last().map_or(0, |told| told.step);
        let step = campaign.next_step.max(last);
        campaign.unclosed.extend(runs.iter().map(|run| Told { step, run: run.clone() }));
        let were_pending = campaign.pending.clone();
        campaign.pending = problem.space().unanswered(were_pending.clone(), &runs);
        let is_full = !runs.is_empty()
            && (campaign.received().len() >= campaign.method.wanted() || campaign.closes_early());
        drop(campaign);
        if is_at_front && is_full {
            self.advance().inspect_err(|_| {
                let mut campaign = self.campaign.borrow_mut();
                let kept = campaign.unclosed.len() - runs.len();
                campaign.unclosed.truncate(kept);
                campaign.pending = were_pending;
            })?;
        }
        Ok(told::entries(&runs, problem.outputs.len(), Some(step)))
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
