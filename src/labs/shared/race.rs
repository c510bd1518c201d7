//! A race: the user chooses each run with the truth hidden, while the method makes as many of its own.

use super::campaign::{Campaign, Cursor};
use super::source::Source;
use super::told::{self, Told};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::{Exchange, Patch, Progress};
use crate::math::text::{counted, rounded};
use crate::methods::{Sequential, Stop};
use crate::problem::Evaluation;
use crate::spec::Form;
use serde_json::{Value, json};
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

/// `is_drawn` says whether every choice can be made by a click. The truth must be known too, to name a winner.
pub fn read(form: &mut Form, is_drawn: bool, source: &Source) -> Result<bool> {
    let is_possible = is_drawn && source.truth_at(&source.problem.bounds().centre(), 0).is_some();
    let help = "Choose each run yourself, with the truth hidden. For a formula of one or two inputs.";
    let field = form.field("race", "Race the algorithm", help).only_if(is_possible).primary();
    Ok(field.clears(&["told", "steps"]).toggle(false)? && is_possible)
}

/// The method on its own, from the same start.
pub struct Race<M> {
    pub rival: Cursor<M>,
    repeats: usize,
    budget: usize,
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

    /// Runs the simulator at `x`, as the step after `own`'s. Any later choices are dropped.
    pub fn choose(&self, own: &Cursor<M>, source: &Source, told: &[Told], x: &[f64], seed: u32) -> Patch {
        let (Some(testbed), spent) = (source.testbed(), own.evaluations()) else { return Patch::new() };
        let (step, outputs) = (own.step() + 1, source.problem.outputs.len());
        let run = |index| Told { step, run: testbed.evaluate(x, seed, index) };
        let kept = told.iter().filter(|told| told.step < step).cloned();
        let all: Vec<Told> = kept.chain((spent..self.budget).take(self.repeats).map(run)).collect();
        let entries = all.chunk_by(|a, b| a.step == b.step).flat_map(|same| {
            let runs: Vec<Evaluation> = same.iter().map(|told| told.run.clone()).collect();
            told::entries(&runs, outputs).into_iter().map(|mut entry| {
                entry["step"] = json!(same[0].step);
                entry
            })
        });
        vec![("told", entries.collect()), ("steps", Value::Null)]
    }

    /// `aim` follows "Find ".
    pub fn invitation(&self, own: &Cursor<M>, aim: &str) -> String {
        let left = self.budget.saturating_sub(own.evaluations()).div_ceil(self.repeats);
        format!(
            "Find {aim}: click the plot to choose the next run. You have {} left, and so has the algorithm.",
            counted(left, "choice")
        )
    }

    /// Where the algorithm ran, by `place`. It is for after the race.
    pub fn rival_runs(&self, place: impl Fn(&Evaluation) -> Option<(f64, f64)>) -> Layer {
        Layer::points(Role::Later, "the algorithm's runs", self.rival.runs().iter().filter_map(place))
    }

    pub fn figure(&self, label: &str, caption: &str, [yours, theirs]: [Scores; 2], size: Size) -> Figure {
        let known = |scores: &Scores| -> Vec<(f64, f64)> {
            scores.iter().filter_map(|&(at, score)| Some((at as f64, score?))).collect()
        };
        let x = Axis::counting(
            "evaluations",
            yours.first().map_or(0, |first| first.0.saturating_sub(1)),
            self.budget,
        );
        Figure::new("race", "The race", size, x, Axis::named(label))
            .caption(caption)
            .with([
                Layer::line(Role::Guide, "the algorithm", known(&theirs)),
                Layer::line(Role::Estimate, "", known(&yours)),
                Layer::points(Role::Estimate, "you", known(&yours)),
            ])
            .fit_y()
    }
}

pub fn is_on(progress: Progress) -> bool {
    matches!(progress.stop, None | Some(Stop::Waiting))
}

/// Makes a figure pass every click on to its lab.
pub fn target() -> Layer {
    Layer::points(Role::Next, "", []).editable()
}

/// The lower last loss wins. Of two equal ones, that which was reached first does.
pub fn verdict(measure: &str, losses: &[Scores; 2]) -> String {
    let ending = |scores: &Scores| {
        let last = scores.last().and_then(|last| last.1);
        let since = scores.iter().rev().take_while(|score| score.1 == last).last().map_or(0, |score| score.0);
        (last.unwrap_or(f64::INFINITY), since)
    };
    let [yours, theirs] = losses.each_ref().map(ending);
    let winner = match yours.partial_cmp(&theirs) {
        Some(Ordering::Less) => "You win",
        Some(Ordering::Greater) => "The algorithm wins",
        _ => "It is a draw",
    };
    let shown = |loss: f64| if loss.is_finite() { rounded(loss, 2) } else { "unknown".into() };
    if yours.0 == theirs.0 {
        let (loss, runs) = (shown(yours.0), counted(yours.1, "run"));
        return format!(
            "{winner}. Both end with a {measure} of {loss}: you after {runs}, and it after {}.",
            theirs.1
        );
    }
    format!("{winner}. Your {measure} is {}, and the algorithm's is {}.", shown(yours.0), shown(theirs.0))
}
