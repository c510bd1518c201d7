//! The baseline (the paper's Algorithm 2): every player finds its best reply, and all move part of the way there.

use super::Relaxation;
use super::best_reply::best_reply;
use super::evaluation_cache::EvaluationCache;
use crate::math::{Stream, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem, ValueType};
use crate::{Error, Result};

/// The fixed-point iteration, driven by [`Sequential::ask`] and [`Sequential::tell`]. A batch holds the runs of one
/// gradient for each player that is still looking for its best reply.
pub struct FixedPoint {
    problem: Problem,
    /// For each player, the variables that it controls and that are not held fixed.
    players: Vec<Vec<usize>>,
    settings: Relaxation,
    /// The iterate x⁽ᵏ⁾, in the unit box.
    x: Vec<f64>,
    /// The latest iterate that has been run with success, and its mean outputs, in the user's units.
    estimate: Option<Evaluation>,
    cache: EvaluationCache,
    evaluations: Vec<Evaluation>,
    rounds: Vec<(usize, Option<Evaluation>)>,
    /// Why the iteration has ended, if that was for a reason other than the budget.
    end: Option<Stop>,
}

impl FixedPoint {
    /// Draws the starting point (line 1). A setting that has no meaning is an error, and so is a variable that has no
    /// slope: an integer, or one that lists its values.
    pub fn new(problem: Problem, settings: Relaxation) -> Result<Self> {
        settings.check()?;
        let space = problem.space();
        let mut x = Stream::new(settings.seed, "start").point(problem.dimension());
        for (input, domain) in space.domains().iter().enumerate() {
            if !space.varies(input) {
                x[input] = space.axes()[input].snap(x[input]);
            } else if domain.value_type != ValueType::Real {
                let complaint = format!(
                    "the fixed-point baseline moves by finite differences, and \"{}\" is not continuous. Use probability or sur",
                    domain.variable.name
                );
                return Err(Error::bad_spec("criterion", complaint));
            }
        }
        let mut players = problem.players()?;
        for inputs in &mut players {
            inputs.retain(|&input| space.varies(input));
        }
        let mut cache = EvaluationCache::default();
        cache.request(x.clone());
        Ok(Self {
            players,
            problem,
            settings,
            x,
            estimate: None,
            cache,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            end: None,
        })
    }

    /// After each batch: the number of runs so far, and the latest iterate that had been run, with its mean outputs.
    pub fn rounds(&self) -> &[(usize, Option<Evaluation>)] {
        &self.rounds
    }

    /// A point of the unit box in the user's units. It may lie between a variable's `levels`.
    fn inputs(&self, unit: &[f64]) -> Vec<f64> {
        let space = self.problem.space();
        let mut x = space.relaxed_from_unit(unit);
        for (input, value) in x.iter_mut().enumerate() {
            if !space.varies(input) {
                *value = space.axes()[input].value(0.0);
            }
        }
        x
    }

    /// Lines 2 to 8. It returns when it needs a run, or when the iteration has ended.
    fn iterate(&mut self) {
        let mut visited = Vec::new();
        while self.end.is_none() {
            if let Some(outputs) = self.cache.outputs(&self.x).filter(|outputs| !outputs.is_empty()) {
                self.estimate = Some(Evaluation::new(self.inputs(&self.x), outputs.to_vec()));
            }
            let Some(next) = self.next_iterate() else { return };
            if squared_distance(&next, &self.x).sqrt() <= self.settings.tolerance {
                self.end = Some(Stop::Converged);
            } else if visited.contains(&next) {
                // The iterates go round a cycle whose every run is cached, so the budget would never end it.
                self.end = Some(Stop::Exhausted);
            }
            visited.push(std::mem::replace(&mut self.x, next));
        }
    }

    /// x⁽ᵏ⁺¹⁾ = α z + (1 − α) x⁽ᵏ⁾, where z holds every player's best reply to x⁽ᵏ⁾ (lines 3 and 4). `None` while some
    /// best reply is waiting for runs.
    fn next_iterate(&mut self) -> Option<Vec<f64>> {
        let reply_tolerance = 0.1 * self.settings.tolerance;
        let mut next = self.x.clone();
        for (player, axes) in self.players.iter().enumerate().filter(|(_, axes)| !axes.is_empty()) {
            let reply = best_reply(&self.problem, player, axes, &self.x, reply_tolerance, &mut self.cache);
            for (&axis, z) in axes.iter().zip(reply) {
                // With α above 1, the step could leave the box.
                next[axis] = (self.x[axis] + self.settings.factor * (z - self.x[axis])).clamp(0.0, 1.0);
            }
        }
        self.cache.requests().is_empty().then_some(next)
    }
}

impl Sequential for FixedPoint {
    fn wanted(&self) -> usize {
        let runs_left = self.settings.budget.saturating_sub(self.evaluations.len());
        (self.cache.requests().len() * self.settings.repeats).min(runs_left)
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let mut rows = Vec::new();
        for point in self.cache.requests() {
            rows.extend(std::iter::repeat_n(self.inputs(point), self.settings.repeats));
        }
        rows.truncate(self.wanted());
        Ok(rows)
    }

    /// Each result counts for the nearest point that was asked for.
    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        for result in &results {
            self.problem.check(result)?;
        }
        self.cache.record(self.problem.space(), &results);
        self.evaluations.extend(results);
        self.iterate();
        self.rounds.push((self.evaluations.len(), self.estimate.clone()));
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        let is_spent = self.evaluations.len() >= self.settings.budget && !self.rounds.is_empty();
        self.end.or(is_spent.then_some(Stop::Budget))
    }
}
