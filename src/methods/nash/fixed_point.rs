//! The baseline (the paper's Algorithm 2): every player finds its best reply by finite differences, and
//! all move part of the way there.

use crate::Result;
use crate::math::lbfgs::{self, Effort};
use crate::math::{Stream, arg_min, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Problem};
use std::collections::BTreeMap;

/// How the fixed-point baseline is run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relaxation {
    /// The share of the way to the best replies that each iteration goes.
    pub factor: f64,
    /// It ends when an iteration moves less than this, in the unit box.
    pub tolerance: f64,
    /// The runs at each point.
    pub repeats: usize,
    /// The most runs.
    pub budget: usize,
    /// For the starting point.
    pub seed: u32,
}

/// A batch is one gradient for each player that is still looking for its best reply.
pub struct FixedPoint {
    problem: Problem,
    players: Vec<Vec<usize>>,
    settings: Relaxation,
    /// The iterate, in the unit box.
    x: Vec<f64>,
    /// The mean outputs at each point that has been run; none if it failed.
    known: BTreeMap<Vec<u64>, Vec<f64>>,
    missing: Vec<Vec<f64>>,
    evaluations: Vec<Evaluation>,
    /// After each batch: the number of evaluations, and the last iterate that had been run.
    rounds: Vec<(usize, Option<Evaluation>)>,
    last_run: Option<Evaluation>,
    has_converged: bool,
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|x| x.to_bits()).collect()
}

impl FixedPoint {
    /// Before any run has been made.
    pub fn new(problem: Problem, settings: Relaxation) -> Result<Self> {
        let x = Stream::new(settings.seed, "start").point(problem.dimension());
        Ok(Self {
            players: problem.players()?,
            settings: Relaxation { repeats: settings.repeats.max(1), ..settings },
            known: BTreeMap::new(),
            missing: vec![x.clone()],
            evaluations: Vec::new(),
            rounds: Vec::new(),
            last_run: None,
            has_converged: false,
            problem,
            x,
        })
    }

    /// After each batch: the number of evaluations, and the iterate with its outputs.
    pub fn rounds(&self) -> &[(usize, Option<Evaluation>)] {
        &self.rounds
    }

    /// Goes on until a result is missing, or the iterate has settled.
    fn iterate(&mut self) {
        while self.missing.is_empty() && !self.has_converged {
            let mut next = self.x.clone();
            for player in 0..self.players.len() {
                for (axis, reply) in self.best_reply(player) {
                    next[axis] += self.settings.factor * (reply - next[axis]);
                }
            }
            if let Some(outputs) = self.known.get(&key(&self.x)).filter(|outputs| !outputs.is_empty()) {
                self.last_run =
                    Some(Evaluation::new(self.problem.space().from_unit(&self.x), outputs.clone()));
            }
            if self.missing.is_empty() {
                self.has_converged = squared_distance(&next, &self.x).sqrt() <= self.settings.tolerance;
                self.x = next;
            }
        }
    }

    /// Runs the player's local search from its start, on the results so far. At the first point without
    /// one, it notes what is missing and gives up; the next call gets further.
    fn best_reply(&mut self, player: usize) -> Vec<(usize, f64)> {
        let (axes, sign) = (self.players[player].clone(), self.problem.goal.sign());
        // Noise drowns a small difference.
        let step = if self.problem.noisy { 0.02 } else { 1e-6 };
        let (mut is_stuck, mut scale) = (false, None);
        let mut objective = |own: &[f64], gradient: &mut [f64]| {
            let mut star = vec![self.x.clone(); axes.len() + 1];
            star.iter_mut()
                .for_each(|point| axes.iter().zip(own).for_each(|(&axis, &value)| point[axis] = value));
            let steps: Vec<f64> =
                own.iter().map(|&value| if value + step > 1.0 { -step } else { step }).collect();
            (0..axes.len()).for_each(|index| star[index + 1][axes[index]] += steps[index]);
            let costs: Option<Vec<f64>> = star
                .iter()
                .map(|point| Some(sign * self.known.get(&key(point))?.get(player).unwrap_or(&f64::NAN)))
                .collect();
            let Some(costs) = costs.filter(|_| !is_stuck) else {
                star.retain(|point| {
                    !is_stuck && !self.known.contains_key(&key(point)) && !self.missing.contains(point)
                });
                self.missing.extend(star);
                is_stuck = true;
                return f64::INFINITY;
            };
            (0..axes.len()).for_each(|index| gradient[index] = (costs[index + 1] - costs[0]) / steps[index]);
            // Measured by the first slope, so that the search does not depend on the costs' units.
            let scale = *scale.get_or_insert_with(|| {
                gradient.iter().fold(1e-300, |most: f64, slope| most.max(slope.abs()))
            });
            gradient.iter_mut().for_each(|slope| *slope /= scale);
            costs[0] / scale
        };
        let start: Vec<f64> = axes.iter().map(|&axis| self.x[axis]).collect();
        let effort = Effort {
            iterations: 10 + 2 * axes.len(),
            tolerance: 0.1 * self.settings.tolerance,
            first_step: 0.1,
        };
        let reply = lbfgs::minimize(&mut objective, &start, &vec![(0.0, 1.0); axes.len()], effort).x;
        axes.into_iter().zip(reply).collect()
    }
}

impl Sequential for FixedPoint {
    fn wanted(&self) -> usize {
        (self.missing.len() * self.settings.repeats)
            .min(self.settings.budget.saturating_sub(self.evaluations.len()))
    }

    fn ask(&mut self) -> Result<Vec<Vec<f64>>> {
        let rows = self.missing.iter().flat_map(|point| {
            std::iter::repeat_n(self.problem.space().from_unit(point), self.settings.repeats)
        });
        Ok(rows.take(self.wanted()).collect())
    }

    /// Each result counts for the nearest point that was asked for.
    fn tell(&mut self, results: Vec<Evaluation>) -> Result<()> {
        results.iter().try_for_each(|result| self.problem.check(result))?;
        let mut runs = vec![Vec::new(); self.missing.len()];
        for result in &results {
            let place = self.problem.space().to_unit(&result.x);
            let gaps: Vec<f64> = self.missing.iter().map(|point| squared_distance(point, &place)).collect();
            // Data that came with the problem is far from anything that was asked, and says nothing about it.
            arg_min(gaps.iter().copied())
                .filter(|&nearest| gaps[nearest] < 1e-6)
                .into_iter()
                .for_each(|nearest| runs[nearest].push(result));
        }
        for (point, mut runs) in
            std::mem::take(&mut self.missing).into_iter().zip(runs).filter(|(_, runs)| !runs.is_empty())
        {
            runs.retain(|run| !run.failed());
            let mean = |output: usize| runs.iter().map(|run| run.y[output]).sum::<f64>() / runs.len() as f64;
            self.known.insert(
                key(&point),
                (0..self.players.len()).filter(|_| !runs.is_empty()).map(mean).collect(),
            );
        }
        self.evaluations.extend(results);
        self.iterate();
        self.rounds.push((self.evaluations.len(), self.last_run.clone()));
        Ok(())
    }

    fn evaluations(&self) -> &[Evaluation] {
        &self.evaluations
    }

    fn stop(&self) -> Option<Stop> {
        let is_spent = self.evaluations.len() >= self.settings.budget && !self.rounds.is_empty();
        self.has_converged.then_some(Stop::Converged).or(is_spent.then_some(Stop::Budget))
    }
}
