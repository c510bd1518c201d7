//! The baseline (the paper's Algorithm 2): every player finds its best reply, and all move part of the way there.

use super::Relaxation;
use super::best_reply::best_reply;
use super::evaluation_cache::EvaluationCache;
use crate::math::{Points, Stream, arg_min, design, linspace, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem, ValueType};
use crate::{Error, Result};

/// A check tries this many deviations for each of a player's variables.
const CHECKED_PER_VARIABLE: usize = 16;
/// Those that are nearer than this to the iterate lie in the valley that it has searched already.
const OWN_VALLEY: f64 = 0.1;
/// A gain counts if it is more than this share of the spread of the player's costs over those deviations.
const LEAST_GAIN: f64 = 1e-6;

/// The fixed-point iteration, driven by [`Sequential::ask`] and [`Sequential::tell`]. A batch holds the runs of one
/// gradient for each player that is still looking for its best reply.
pub struct FixedPoint {
    problem: Problem,
    /// For each player, the variables that it controls and that are not held fixed.
    players: Vec<Vec<usize>>,
    settings: Relaxation,
    /// Whether the best replies are checked over the players' whole ranges before it stops as converged.
    checks: bool,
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
        if !space.constraints().is_empty() {
            let complaint = "the fixed-point baseline cannot respect constraints. Use probability or sur";
            return Err(Error::bad_spec("criterion", complaint));
        }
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
            checks: false,
            x,
            estimate: None,
            cache,
            evaluations: Vec::new(),
            rounds: Vec::new(),
            end: None,
        })
    }

    /// The paper's best replies are local, so its iteration can converge where a player would gain by a long jump. With this,
    /// each player first tries deviations over its whole range, and the iteration goes on from any that gains.
    pub fn checking_deviations(self, checks: bool) -> Self {
        Self { checks, ..self }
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
            let Some(mut next) = self.next_iterate() else { return };
            let is_still = squared_distance(&next, &self.x).sqrt() <= self.settings.tolerance;
            let jump = if is_still && self.checks { self.jump() } else { None };
            if !self.cache.requests().is_empty() {
                return;
            }
            let is_still = is_still && jump.is_none();
            next = jump.unwrap_or(next);
            if is_still {
                // Where runs fail there are no slopes, so nobody moves.
                let has_failed = self.cache.outputs(&self.x).is_none_or(<[f64]>::is_empty);
                self.end = Some(if has_failed { Stop::Exhausted } else { Stop::Converged });
            } else if visited.contains(&next) {
                // The iterates go round a cycle whose every run is cached, so the budget would never end it.
                self.end = Some(Stop::Exhausted);
            }
            visited.push(std::mem::replace(&mut self.x, next));
        }
    }

    /// The iterate after the first player who gains by it has moved to the best reply in its most promising other valley.
    /// The answer means nothing if it has added requests to the cache.
    fn jump(&mut self) -> Option<Vec<f64>> {
        let Self { problem, x, cache, settings, .. } = self;
        let mut jump = None;
        for (player, axes) in self.players.iter().enumerate().filter(|(_, axes)| !axes.is_empty()) {
            let moved = |strategy: &[f64]| {
                let mut point = x.clone();
                axes.iter().zip(strategy).for_each(|(&axis, &value)| point[axis] = value);
                point
            };
            let cost = |cache: &EvaluationCache, point: &[f64]| {
                cache
                    .outputs(point)
                    .map(|outputs| outputs.get(player).map_or(f64::INFINITY, |y| problem.goal.sign() * y))
            };
            let count = CHECKED_PER_VARIABLE * axes.len();
            let strategies = match axes.len() {
                1 => Points::from_rows(1, linspace(0.0, 1.0, count).chunks(1)),
                size => design::latin_hypercube(count, size, &mut Stream::new(settings.seed, "check")),
            };
            let mut deviations: Vec<Vec<f64>> = strategies.rows().map(moved).collect();
            deviations.retain(|point| squared_distance(point, x).sqrt() > OWN_VALLEY);
            deviations.iter().for_each(|point| cache.request(point.clone()));
            let Some(costs) = deviations.iter().map(|point| cost(cache, point)).collect::<Option<Vec<f64>>>()
            else {
                continue;
            };
            let Some(best) = arg_min(costs.iter().copied()) else { continue };
            let reply =
                moved(&best_reply(problem, player, axes, &deviations[best], 0.1 * settings.tolerance, cache));
            let (least, most) = crate::math::extent(costs).unwrap_or_default();
            let gain = cost(cache, x).zip(cost(cache, &reply)).map_or(0.0, |(here, there)| here - there);
            if gain > LEAST_GAIN * (most - least) {
                jump.get_or_insert(reply);
            }
        }
        jump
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
