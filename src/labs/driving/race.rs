//! A race: the user chooses each run with the truth hidden, while the method makes as many of its own.

use super::campaign::Campaign;
use super::cursor::Cursor;
use crate::Result;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::{Exchange, Patch, Progress};
use crate::methods::{Sequential, Stop};
use crate::problem::Evaluation;
use crate::spec::Form;
use serde_json::Value;
use std::cell::RefCell;
use std::rc::Rc;

/// Declares `race`. `is_drawn` says whether every choice can be made by a click. The truth must be known too, to name a winner.
pub fn read(form: &mut Form, is_drawn: bool, source: &Source) -> Result<bool> {
    let is_possible = is_drawn && source.truth_at(&source.problem.space().centre(), 0).is_some();
    let help = "Choose each run yourself, with the truth hidden. For a formula of one or two inputs.";
    let field = form.field("race", "Race the algorithm", help).only_if(is_possible).primary();
    Ok(field.clears(&["told", "steps"]).toggle(false)? && is_possible)
}

/// The method on its own, from the same start.
pub struct Race<M> {
    pub rival: Cursor<M>,
    repeats: usize,
    pub budget: usize,
}

/// A score after each step, against the evaluations. `None` where a side had no answer.
pub type Scores = Vec<(usize, Option<f64>)>;

impl<M: Sequential> Race<M> {
    pub fn new(rival: Rc<RefCell<Campaign<M>>>, repeats: usize, budget: usize) -> Self {
        Self { rival: Cursor::new(rival), repeats, budget }
    }

    /// Makes the method's step, to match one of the user's.
    pub fn keep_up(&mut self) -> Result<()> {
        if self.rival.progress(self.repeats, self.budget).stop.is_none() {
            self.rival.advance()
        } else {
            Ok(())
        }
    }

    /// How many more sites the user may choose.
    pub fn choices_left(&self, own: &Cursor<M>) -> usize {
        self.budget.saturating_sub(own.evaluations()).div_ceil(self.repeats)
    }

    /// Runs the simulator at `x`, as the step after `own`'s. Any later choices are dropped.
    pub fn choose(&self, own: &Cursor<M>, source: &Source, told: &[Told], x: &[f64], seed: u32) -> Patch {
        let (Some(testbed), spent) = (source.testbed(), own.evaluations()) else { return Patch::new() };
        let (step, outputs) = (own.step() + 1, source.problem.outputs.len());
        let run = |index| Told { step, run: testbed.evaluate(x, seed, index) };
        let kept = told.iter().filter(|told| told.step < step).cloned();
        let all: Vec<Told> = kept.chain((spent..self.budget).take(self.repeats).map(run)).collect();
        let entries = all.chunk_by(|a, b| a.step == b.step).flat_map(|same| {
            let runs: Vec<Evaluation> = same.iter().map(|told| told.run.clone()).collect();
            told::entries(&runs, outputs, Some(same[0].step))
        });
        vec![("told", entries.collect()), ("steps", Value::Null)]
    }
}

pub fn is_on(progress: Progress) -> bool {
    matches!(progress.stop, None | Some(Stop::Waiting))
}
