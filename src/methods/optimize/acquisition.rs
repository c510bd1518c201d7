//! The acquisition functions (the paper's §II.C.2).
//!
//! The paper maximises them. Here each is a cost on the unit box, so that the lowest point is the one to run. A value
//! of the posterior times `sign` is a cost, whether the goal is a minimum or a maximum.

use super::feasibility::Feasibility;
use super::improvement::{Improvement, MAX_DRAWS};
use super::pending::Pending;
use super::{Acquisition, BatchRule, Best, Settings};
use crate::gp::{Model, Posterior, Warp};
use crate::math::elementary::{exp, ln};
use crate::math::search::{Objective, Thoroughness};
use crate::math::{Points, Stream};
use crate::problem::{Problem, SearchSpace};
use std::cell::OnceCell;
use std::rc::Rc;

/// The standard error behind EI's margin is at most this share of the signal's standard deviation. Otherwise loud
/// noise would ask for an improvement that the function cannot give, and the search would only wander.
const MAX_MARGIN_ERROR: f64 = 0.15;

/// What a unit of standardised violation adds to a bound or a draw. It outweighs any difference in the objective.
const VIOLATION_COST: f64 = 100.0;

/// The acquisition function of one step.
#[derive(Clone)]
pub struct Criterion<'a> {
    model: &'a Model,
    pub(super) feasibility: Rc<Feasibility>,
    space: SearchSpace,
    acquisition: Acquisition,
    repeats: usize,
    pub(super) sign: f64,
    /// The paper's x⁺: the recommended point in the unit box, once a run has succeeded.
    pub(super) incumbent: Option<Vec<f64>>,
    /// The paper's f(x⁺), as a standardised cost. `None` while no point is likely to meet the constraints on outputs.
    incumbent_cost: Option<f64>,
    least_upper_bound: OnceCell<f64>,
    pub(super) stream: Stream,
    /// Whether the model has so many sites that each point is slow to score.
    pub(super) is_slow: bool,
    /// How many draws estimate a joint expected improvement.
    pub(super) draws: usize,
    /// Whether its values are only drawn, and so need fewer digits.
    is_drawn: bool,
}

impl<'a> Criterion<'a> {
    pub(super) fn new(
        model: &'a Model,
        feasibility: Rc<Feasibility>,
        settings: &Settings,
        problem: &Problem,
        best: Option<&Best>,
        is_feasible: bool,
        stream: Stream,
    ) -> Self {
        let sign = problem.goal.sign();
        let incumbent = best.map(|best| problem.space().to_unit(&best.x));
        let latent = |best: &Best| match model.features().warp {
            Warp::Probit => model.posterior().mean(&Points::single(&problem.space().to_unit(&best.x)))[0],
            _ => model.standardise(best.mean),
        };

        Self {
            acquisition: settings.acquisition,
            repeats: settings.repeats,
            incumbent_cost: is_feasible.then(|| best.map_or(0.0, |best| sign * latent(best))),
            space: problem.space().clone(),
            incumbent,
            feasibility,
            least_upper_bound: OnceCell::new(),
            sign,
            model,
            stream,
            is_slow: false,
            draws: MAX_DRAWS,
            is_drawn: false,
        }
    }

    /// The cost of adding each point to a batch that holds `chosen`, allowing for failed runs and constraints on outputs.
    ///
    /// Expected improvement is multiplied by the probability of a usable result. A bound or a draw is optimised among the
    /// points where the constraints' own bounds or draws hold.
    pub(super) fn cost(&self, chosen: &Points) -> Box<Objective<'_>> {
        let objective = self.objective_cost(chosen);
        if self.feasibility.failures.is_empty() && !self.feasibility.has_output_constraints() {
            return objective;
        }
        let scaled =
            |violations: Vec<f64>| violations.iter().map(|violation| VIOLATION_COST * violation).collect();
        let penalty: Box<Objective> = match self.acquisition {
            Acquisition::Ei { .. } => Box::new(|points| self.minus_log_usable(points)),
            Acquisition::Ucb { beta, .. } => {
                Box::new(move |points| scaled(self.feasibility.optimistic_violation(points, beta)))
            }
            Acquisition::Thompson => {
                let violation = self.feasibility.drawn_violation(&mut self.stream.at(3000 + chosen.len()));
                Box::new(move |points| scaled(violation(points)))
            }
        };
        Box::new(move |points| {
            objective(points).iter().zip(penalty(points)).map(|(cost, penalty)| cost + penalty).collect()
        })
    }

    /// Minus the logarithm of the probability that a run succeeds and its outputs meet the constraints.
    fn minus_log_usable(&self, points: &Points) -> Vec<f64> {
        let success_rates = self.feasibility.failures.success_rates(points);
        self.feasibility
            .log_probability(points)
            .iter()
            .zip(success_rates)
            .map(|(log_feasible, rate)| -log_feasible - ln(rate.max(1e-300)))
            .collect()
    }

    /// The paper's acquisition functions, which look at the objective alone.
    fn objective_cost(&self, chosen: &Points) -> Box<Objective<'a>> {
        match self.acquisition {
            Acquisition::Ei { margin } => self.expected_improvement(chosen, margin),
            Acquisition::Ucb { beta, rule: BatchRule::PureExploration } if !chosen.is_empty() => {
                self.pure_exploration(chosen, beta)
            }
            Acquisition::Ucb { beta, .. } => self.confidence_bound(chosen, beta),
            Acquisition::Thompson => self.thompson_draw(chosen),
        }
    }

    /// Minus the logarithm of the expected improvement (eqs. 11 and 12). For a later point of a batch, it is what the
    /// point adds to the batch's joint expected improvement.
    fn expected_improvement(&self, chosen: &Points, margin: f64) -> Box<Objective<'a>> {
        let Some(incumbent_cost) = self.incumbent_cost else {
            // Any feasible point would be an improvement. The standard deviation keeps a batch's points apart.
            let pending = self.pending(chosen);
            return Box::new(move |points| pending.map(points, |at| -ln(at.remaining_sd.max(1e-12))));
        };
        let standard_error = self
            .site_noise(self.incumbent.as_deref())
            .sqrt()
            .min(MAX_MARGIN_ERROR * self.posterior().signal().sqrt());
        let target = incumbent_cost - margin * standard_error;
        let posterior = self.posterior();
        let mut improvement =
            Improvement::new(posterior, chosen, self.sign, target, self.draws, &mut self.stream.at(0));
        if self.is_drawn && !chosen.is_empty() {
            improvement.tabulate();
        }
        let repeats = self.repeats as f64;
        Box::new(move |points| {
            let (logarithms, variances) = improvement.log_expected(points);
            let mut costs: Vec<f64> = logarithms.iter().map(|value| -value).collect();
            if posterior.has_noise_model() {
                // Where the noise is loud, runs reveal only a part of any improvement (Huang and others, 2006).
                for ((cost, variance), noise) in costs.iter_mut().zip(variances).zip(posterior.noises(points))
                {
                    *cost -= 0.5 * ln((variance / (variance + noise / repeats)).max(1e-12));
                }
            }
            costs
        })
    }

    /// The optimistic bound μ − βσ (eq. 13, for a minimum). For a later point of a batch, σ is what will be left once
    /// the chosen points are run, which is GP-BUCB.
    fn confidence_bound(&self, chosen: &Points, beta: f64) -> Box<Objective<'a>> {
        let pending = self.pending(chosen);
        let sign = self.sign;
        Box::new(move |points| pending.map(points, |at| sign * at.mean - beta * at.remaining_sd))
    }

    /// GP-UCB-PE's later points: the greatest remaining σ, in the region that may hold the optimum.
    fn pure_exploration(&self, chosen: &Points, beta: f64) -> Box<Objective<'a>> {
        let pending = self.pending(chosen);
        let least_upper_bound = self.least_upper_bound(beta);
        let sign = self.sign;
        Box::new(move |points| {
            pending.map(points, |at| {
                // Outside the region the cost is positive, and slopes towards it.
                let excess = sign * at.mean - beta * at.variance.sqrt() - least_upper_bound;
                if excess > 0.0 { excess } else { -at.remaining_sd }
            })
        })
    }

    /// Thompson sampling: a function drawn from the posterior (eq. 7), a new one for each point of a batch.
    fn thompson_draw(&self, chosen: &Points) -> Box<Objective<'a>> {
        let path = self.posterior().path(&mut self.stream.at(chosen.len()));
        let sign = self.sign;
        Box::new(move |points| path.at(points).iter().map(|value| sign * value).collect())
    }

    /// Minus the posterior standard deviation that will be left once `chosen` are run.
    pub(super) fn exploration_cost(&self, chosen: &Points) -> Box<Objective<'a>> {
        let pending = self.pending(chosen);
        Box::new(move |points| pending.map(points, |at| -at.remaining_sd))
    }

    /// The least of μ + βσ over the box. The optimum's cost is very likely below it.
    fn least_upper_bound(&self, beta: f64) -> f64 {
        *self.least_upper_bound.get_or_init(|| {
            let dimension = self.posterior().sites().dimension();
            let pending = self.pending(&Points::new(dimension));
            let bound =
                |points: &Points| pending.map(points, |at| self.sign * at.mean + beta * at.variance.sqrt());
            let starts = Points::from_rows(dimension, &self.incumbent);
            let effort = Thoroughness { samples: 60, refinements: 2 };
            let (_, least) = self.space.minimize(&bound, &starts, effort, &mut self.stream.at(4000));
            least
        })
    }

    pub(super) fn posterior(&self) -> &'a Posterior {
        self.model.posterior()
    }

    /// Whether the points of a batch are judged together, so that an early one may be worth moving.
    pub(super) fn is_joint(&self) -> bool {
        matches!(self.acquisition, Acquisition::Ei { .. })
    }

    /// The noise variance of the mean of a new site's repeats, at a point or else typically.
    fn site_noise(&self, at: Option<&[f64]>) -> f64 {
        let posterior = self.posterior();
        let local = at.filter(|_| posterior.has_noise_model()).map(|x| posterior.noise_near(x));
        local.unwrap_or_else(|| posterior.noise()) / self.repeats as f64
    }

    fn pending(&self, chosen: &Points) -> Pending<'a> {
        Pending::new(self.posterior(), chosen, |x| self.site_noise(Some(x)))
    }

    /// The probability that the expected outputs meet their constraints, at each point of the unit box.
    pub(crate) fn probability_feasible(&self, points: &Points) -> Vec<f64> {
        self.feasibility.log_probability(points).into_iter().map(exp).collect()
    }

    /// The curve that point `index` of `batch` was chosen by, at `points` of the unit box. It is in the output's units:
    /// an expected improvement, a confidence bound, a standard deviation or a drawn function.
    pub fn curve(&self, batch: &Points, index: usize, points: &Points) -> Vec<f64> {
        let was_given = |&other: &usize| other < index || (other > index && self.is_joint());
        let chosen = Points::from_rows(
            batch.dimension(),
            (0..batch.len()).filter(was_given).map(|other| batch.row(other)),
        );
        let slope = self.model.slope(self.sign * self.incumbent_cost.unwrap_or(0.0));
        let in_units = |cost: f64| match self.acquisition {
            Acquisition::Ei { .. } => exp(-cost) * slope,
            Acquisition::Ucb { rule: BatchRule::PureExploration, .. } if index > 0 => {
                (-cost).max(0.0) * slope
            }
            _ => self.model.output(self.sign * cost),
        };
        // A penalty has no place on the axis of a bound or a draw.
        let drawn = Self { is_drawn: true, ..self.clone() };
        let cost = if self.is_joint() { drawn.cost(&chosen) } else { self.objective_cost(&chosen) };
        cost(points).into_iter().map(in_units).collect()
    }
}
