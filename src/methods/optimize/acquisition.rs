//! The acquisition functions, as costs on the unit box: the lowest is the one to run.

use super::improvement::Improvement;
use super::pending::Pending;
use super::{Acquisition, BatchRule, Best, Settings};
use crate::gp::{Model, Posterior};
use crate::math::elementary::exp;
use crate::math::search::{self, Objective, Thoroughness};
use crate::math::{Points, Stream};
use crate::problem::Goal;
use std::cell::OnceCell;

/// The standard error behind EI's margin is at most this share of the signal's standard deviation.
/// Otherwise loud noise would ask for gains that the function cannot give, and the search would only wander.
const LARGEST_ERROR: f64 = 0.15;

/// The acquisition of one step.
pub struct Criterion<'a> {
    model: &'a Model,
    acquisition: Acquisition,
    repeats: usize,
    pub(super) sign: f64,
    /// The recommended point in the unit box, if there is one, and its standardised cost.
    pub(super) leader: Option<Vec<f64>>,
    incumbent: f64,
    /// The least upper confidence bound on the cost. The optimum is very likely below it.
    ceiling: OnceCell<f64>,
    pub(super) stream: Stream,
}

impl<'a> Criterion<'a> {
    pub(super) fn new(
        model: &'a Model,
        settings: &Settings,
        goal: Goal,
        best: Option<&Best>,
        stream: Stream,
    ) -> Self {
        Self {
            acquisition: settings.acquisition,
            repeats: settings.repeats,
            sign: goal.sign(),
            leader: best.map(|best| model.bounds().to_unit(&best.x)),
            incumbent: best
                .map_or(0.0, |best| goal.sign() * (best.mean - model.output(0.0)) / model.output_scale()),
            ceiling: OnceCell::new(),
            model,
            stream,
        }
    }

    pub(super) fn posterior(&self) -> &'a Posterior {
        self.model.posterior()
    }

    /// Whether the points of a batch are judged together, so that an early one may be worth moving.
    pub(super) fn is_joint(&self) -> bool {
        matches!(self.acquisition, Acquisition::Ei { .. })
    }

    /// The cost of adding each point to a batch that holds `chosen`.
    pub(super) fn cost(&self, chosen: &Points) -> Box<Objective<'a>> {
        let (posterior, sign) = (self.posterior(), self.sign);
        match self.acquisition {
            Acquisition::Ei { margin } => {
                let error = (posterior.noise() / self.repeats as f64)
                    .sqrt()
                    .min(LARGEST_ERROR * posterior.signal().sqrt());
                let target = self.incumbent - margin * error;
                let improvement = Improvement::new(posterior, chosen, sign, target, &mut self.stream.at(0));
                Box::new(move |points| improvement.log_gain(points).iter().map(|gain| -gain).collect())
            }
            Acquisition::Ucb { beta, rule: BatchRule::PureExploration } if !chosen.is_empty() => {
                let (pending, ceiling) = (self.pending(chosen), self.ceiling(beta));
                Box::new(move |points| {
                    pending.map(points, |at| {
                        // Outside the region the cost is positive, and slopes towards it.
                        let excess = sign * at.mean - beta * at.sd - ceiling;
                        if excess > 0.0 { excess } else { -at.remaining_sd }
                    })
                })
            }
            Acquisition::Ucb { beta, .. } => {
                let pending = self.pending(chosen);
                Box::new(move |points| pending.map(points, |at| sign * at.mean - beta * at.remaining_sd))
            }
            Acquisition::Thompson => {
                let path = posterior.path(&mut self.stream.at(chosen.len()));
                Box::new(move |points| path.at(points).iter().map(|value| sign * value).collect())
            }
        }
    }

    /// Minus the standard deviation that `chosen` will leave.
    pub(super) fn certainty(&self, chosen: &Points) -> Box<Objective<'a>> {
        let pending = self.pending(chosen);
        Box::new(move |points| pending.map(points, |at| -at.remaining_sd))
    }

    fn pending(&self, chosen: &Points) -> Pending<'a> {
        Pending::new(self.posterior(), chosen, self.posterior().noise() / self.repeats as f64)
    }

    fn ceiling(&self, beta: f64) -> f64 {
        let pending = self.pending(&Points::new(self.model.bounds().dimension()));
        let bound = |points: &Points| pending.map(points, |at| self.sign * at.mean + beta * at.sd);
        let hints = Points::from_rows(self.model.bounds().dimension(), &self.leader);
        *self
            .ceiling
            .get_or_init(|| search::minimize(&bound, &hints, Thoroughness { samples: 60, refinements: 2 }).1)
    }

    /// The curve that point `index` of `batch` was chosen by, at `points` and in the user's units:
    /// a gain in expected improvement, a confidence bound, a standard deviation or a drawn function.
    pub fn curve(&self, batch: &Points, index: usize, points: &Points) -> Vec<f64> {
        let given = batch
            .rows()
            .enumerate()
            .filter(|&(other, _)| other < index || (other > index && self.is_joint()));
        let chosen = Points::from_rows(batch.dimension(), given.map(|(_, row)| row));
        let in_units = |cost: f64| match self.acquisition {
            Acquisition::Ei { .. } => exp(-cost) * self.model.output_scale(),
            Acquisition::Ucb { rule: BatchRule::PureExploration, .. } if index > 0 => {
                (-cost).max(0.0) * self.model.output_scale()
            }
            _ => self.model.output(self.sign * cost),
        };
        self.cost(&chosen)(points).into_iter().map(in_units).collect()
    }
}
