//! The runs' own answer to a query, censored or not, and whether it refutes a model's.

use super::aalen_johansen::{Group, Sweep, Timeline};
use super::batch_screening::{screen_all, screen_evolution};
use super::knots::distinct;
use super::query::{Evidence, Evolution, Query};
use super::screening::{Tally, wilson};
use crate::math::elementary::ln;
use crate::math::normal;
use crate::problem::Traces;
use std::rc::Rc;

/// With fewer matching runs than this, an answer that they do not refute is still not confirmed.
pub(crate) const FEW_RUNS: usize = 30;
/// With fewer than this, they refute nothing.
const LEAST_RUNS: usize = 5;
/// The probability with which the runs refute an answer that is right.
const LEVEL: f64 = 0.01;
/// A difference in probability that is of no account, however many runs show it.
const TOLERANCE: f64 = 0.005;
/// The greatest share of an estimate that may lie in states in which no run is observed any more.
const MAX_UNOBSERVED: f64 = 0.1;
/// The most events that are swept for one figure. Beyond that it has fewer points.
const MAX_SWEPT: usize = 3_000_000;

/// The distribution that a query asks for, as the runs estimate it.
#[derive(Clone, Default)]
pub(crate) struct Observed {
    /// How many runs match the evidence and were observed at all the query's times.
    pub matching: usize,
    /// One for each outcome. There are none if no run matches.
    pub shares: Vec<f64>,
    /// For each outcome, how many uncensored runs would estimate it as well.
    effective_runs: Vec<f64>,
    /// Whether the runs that match were all censored too early, in some likely state. There is then no estimate.
    pub is_past_follow_up: bool,
}

impl From<Tally> for Observed {
    fn from(tally: Tally) -> Self {
        let shares: Vec<f64> = (0..tally.counts.len()).filter_map(|outcome| tally.share(outcome)).collect();
        Self {
            matching: tally.matching,
            effective_runs: vec![tally.matching as f64; shares.len()],
            shares,
            is_past_follow_up: false,
        }
    }
}

impl Observed {
    pub fn share(&self, outcome: usize) -> Option<f64> {
        self.shares.get(outcome).copied()
    }

    /// Wilson's 95% interval, for the effective number of runs.
    pub fn interval(&self, outcome: usize) -> Option<(f64, f64)> {
        Some(wilson(self.share(outcome)?, self.effective_runs[outcome]))
    }

    /// Of the outcomes whose probability the runs refute, the one that is furthest out. Each is put to a likelihood-ratio
    /// test, with Bonferroni's correction.
    pub fn refuted_outcome(&self, probabilities: &[f64]) -> Option<usize> {
        let gap = |outcome: usize| (self.shares[outcome] - probabilities[outcome]).abs();
        let occurs = |outcome: &usize| self.shares[*outcome].max(probabilities[*outcome]) > TOLERANCE;
        // Two outcomes make one test.
        let tests = match (0..self.shares.len()).filter(occurs).count() {
            0..=2 => 1.0,
            count => count as f64,
        };
        let limit = normal::quantile(0.5 * LEVEL / tests);
        let is_refuted = |&outcome: &usize| {
            let share = self.shares[outcome];
            let nearest = share.clamp(probabilities[outcome] - TOLERANCE, probabilities[outcome] + TOLERANCE);
            let term = |share: f64, probability: f64| {
                if share > 0.0 { share * ln(share / probability) } else { 0.0 }
            };
            let divergence = term(share, nearest) + term(1.0 - share, 1.0 - nearest);
            // The limit is raised a little, because with few runs the test would refute too often.
            self.matching >= LEAST_RUNS
                && 2.0 * self.effective_runs[outcome] * divergence > limit * limit + 0.5
        };
        (0..self.shares.len()).filter(is_refuted).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))
    }

    /// `None` if too few runs match to tell.
    pub fn agrees_with(&self, probabilities: &[f64]) -> Option<bool> {
        match self.refuted_outcome(probabilities) {
            Some(_) => Some(false),
            None => (self.matching >= FEW_RUNS).then_some(true),
        }
    }

    /// The groups' probabilities are taken as weights on their runs. The variance of such a weighted share is a little
    /// over that of the estimator, since it takes the weights to be known.
    fn of_groups(groups: &[Group], outcomes: usize) -> Self {
        let matching = groups.iter().map(|group| group.runs).sum();
        let total: f64 = groups.iter().map(|group| group.probability).sum();
        let unobserved: f64 =
            groups.iter().filter(|group| group.runs == 0).map(|group| group.probability).sum();
        let is_past_follow_up = unobserved > MAX_UNOBSERVED * total;
        if matching == 0 || is_past_follow_up {
            return Self { is_past_follow_up, ..Self::default() };
        }
        let mut shares = vec![0.0; outcomes];
        let mut squares = vec![0.0; outcomes];
        for group in groups {
            let share = group.probability / total;
            shares[group.outcome] += share;
            squares[group.outcome] += share * share / (group.runs as f64).max(0.5);
        }
        let all: f64 = squares.iter().sum();
        let effective = |(&share, own): (&f64, f64)| {
            let variance = own * (1.0 - share) * (1.0 - share) + (all - own) * share * share;
            if share > 1e-9 && share < 1.0 - 1e-9 { share * (1.0 - share) / variance } else { 1.0 / all }
        };
        let effective_runs = shares.iter().zip(squares).map(effective).collect();
        Self {
            matching,
            shares: shares.into_iter().map(|share| share.min(1.0)).collect(),
            effective_runs,
            is_past_follow_up,
        }
    }
}

/// Puts queries to the runs. They must have passed [`Query::check`].
pub(crate) struct Screener {
    traces: Rc<Traces>,
    /// `None` if no run is censored.
    pub(super) timeline: Option<Timeline>,
}

impl Screener {
    pub fn new(traces: Rc<Traces>) -> Self {
        Self { timeline: traces.is_censored().then(|| Timeline::new(&traces)), traces }
    }

    pub fn observe_all(&self, queries: &[Query]) -> Vec<Observed> {
        match &self.timeline {
            Some(timeline) => queries.iter().map(|query| self.sweep(timeline, query)).collect(),
            None => screen_all(&self.traces, queries).into_iter().map(Observed::from).collect(),
        }
    }

    /// The joint distribution of `variables` at the ascending `times`, or at a part of them.
    pub fn evolution(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Evolution {
        let Some(timeline) = &self.timeline else {
            return screen_evolution(&self.traces, variables, given, times);
        };
        let stride = (times.len() * timeline.len()).div_ceil(MAX_SWEPT).clamp(1, 12);
        let mut evolution = Evolution::default();
        for &time in times.iter().step_by(stride) {
            let shares = self.sweep(timeline, &Query::at(variables, time, given)).shares;
            if !shares.is_empty() {
                evolution.times.push(time);
                evolution.probabilities.push(shares);
            }
        }
        evolution
    }

    /// After each piece of evidence only the runs that match it go on, so the estimate needs no Markov property across
    /// it. This is the landmark form of the estimator.
    fn sweep(&self, timeline: &Timeline, query: &Query) -> Observed {
        let mut variables: Vec<usize> = query.moments().map(|moment| moment.variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let state = |group: &Group, variable: usize| {
            group.state(variables.partition_point(|&other| other < variable))
        };
        let sizes = query.sizes(self.traces.variables());
        let mut sweep = Sweep::new(&self.traces, timeline, &variables);
        for time in distinct(query.moments().map(|moment| moment.time)) {
            sweep.advance(time);
            sweep.relabel(&|group| {
                let mut evidence = query.given.iter().filter(|(moment, _)| moment.time == time);
                let mut shift = 0;
                for (moment, size) in query.ask.iter().zip(&sizes) {
                    shift =
                        shift * size + if moment.time == time { state(group, moment.variable) } else { 0 };
                }
                evidence
                    .all(|&(moment, seen)| state(group, moment.variable) == seen)
                    .then_some(group.outcome + shift)
            });
        }
        Observed::of_groups(&sweep.groups, sizes.iter().product())
    }
}
