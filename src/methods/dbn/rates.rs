//! Inference from transition rates, which is not in the paper. It treats the joint state as a Markov chain,
//! and uses no arcs.

use super::calibration::calibrate;
use super::chain::{Chain, Unseen, multiply};
use super::change_points::rate_slices;
use super::distribution::normalise;
use super::joint::JointTraces;
use super::knots::distinct;
use super::metamodels::RateChanges;
use super::query::{Answer, Evidence, Evolution, Inference, Query};
use super::sample::Sample;
use super::samples::check_slices;
use super::slicer::candidates;
use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// The most multiplications for one pass over the horizon.
const MAX_PASS_COST: f64 = 5e7;
/// The most multiplications for all the passes of one query.
const MAX_QUERY_COST: f64 = 5e9;

/// A Markov chain on the joint state, with rates for each interval between slices.
pub struct Rates {
    variables: Vec<StateVariable>,
    /// The joint states, each with a state for each variable.
    states: Vec<Vec<u16>>,
    horizon: (f64, f64),
    chain: Chain,
}

/// One possible combination of the states at the query times that have passed.
struct Branch {
    /// What those states add to the index of the answer's outcome.
    outcome: usize,
    /// For each joint state: P(that state now, this combination, the evidence so far).
    probabilities: Vec<f64>,
}

impl Rates {
    /// `instants` are those of the runs' [`super::Curves`]. `None` if the state changes so often that
    /// inference would be too slow.
    pub fn estimate(
        traces: &Traces,
        joint: &JointTraces,
        slices: &[f64],
        instants: &[f64],
    ) -> Result<Option<Self>> {
        check_slices(traces, slices)?;
        let (start, end) = traces.horizon();
        if !instants.iter().all(|instant| (start..=end).contains(instant)) {
            return Err(Error::bad_spec("instants", format!("the times must be from {start} to {end}")));
        }
        Ok(Self::of_chain(traces, joint, Chain::estimate(joint, slices, instants, false)))
    }

    /// `None` as for [`Self::estimate`], or if there are too many joint states.
    pub(super) fn fit(sample: &Sample, slices: &[f64], changes: RateChanges) -> Option<Self> {
        let (joint, curves) = (sample.joint.as_ref()?, &sample.curves);
        let chain = if changes == RateChanges::Found {
            let find = || {
                let grid = distinct(candidates(curves).into_iter().chain(curves.quantiles.iter().copied()));
                Chain::estimate(joint, &rate_slices(joint, &grid, &curves.instants), &curves.instants, true)
            };
            sample.found_chain.get_or_init(find).clone()
        } else {
            Chain::estimate(joint, slices, &curves.instants, false)
        };
        let mut rates = Self::of_chain(&sample.traces, joint, chain)?;
        if changes != RateChanges::AtSlices {
            calibrate(&mut rates.chain, sample, joint, slices);
        }
        Some(rates)
    }

    /// The time-homogeneous chain that the paper proposes for comparison: one set of rates, and no jumps.
    pub(super) fn homogeneous(sample: &Sample) -> Option<Self> {
        let joint = sample.joint.as_ref()?;
        let horizon = <[f64; 2]>::from(sample.traces.horizon());
        Self::of_chain(&sample.traces, joint, Chain::estimate(joint, &horizon, &[], false))
    }

    fn of_chain(traces: &Traces, joint: &JointTraces, chain: Chain) -> Option<Self> {
        let rates = Self {
            variables: traces.variables().into(),
            states: joint.states.clone(),
            horizon: traces.horizon(),
            chain,
        };
        (rates.cost() <= MAX_PASS_COST).then_some(rates)
    }

    /// About how many multiplications it takes to cross the horizon.
    pub(super) fn cost(&self) -> f64 {
        self.chain.cost()
    }

    /// The ends of the intervals in which the rates are constant.
    pub(crate) fn slices(&self) -> &[f64] {
        &self.chain.slices
    }

    /// Clears the entries of the joint states that disagree with the evidence at this time.
    fn observe(&self, vector: &mut [f64], given: &[Evidence], time: f64) {
        for &(moment, observed) in given.iter().filter(|(moment, _)| moment.time == time) {
            for (value, state) in vector.iter_mut().zip(&self.states) {
                if usize::from(state[moment.variable]) != observed {
                    *value = 0.0;
                }
            }
        }
    }

    /// For each joint state: what it adds to the index of the answer's outcome, if it holds at this time.
    fn outcome_shifts(&self, query: &Query, time: f64) -> Vec<usize> {
        let mut shifts = vec![0; self.states.len()];
        let mut stride = 1;
        for moment in query.ask.iter().rev() {
            if moment.time == time {
                for (shift, state) in shifts.iter_mut().zip(&self.states) {
                    *shift += usize::from(state[moment.variable]) * stride;
                }
            }
            stride *= self.variables[moment.variable].states.len();
        }
        shifts
    }

    /// P(ask, given), by the forward algorithm. At each query time the distribution splits into branches.
    fn joint(&self, query: &Query, unseen: Unseen) -> Result<Vec<f64>> {
        query.check_names_and_times(&self.variables, self.horizon)?;
        let times = distinct(query.moments().map(|moment| moment.time));
        let Some(&last_time) = times.last() else { return Ok(vec![1.0]) };
        let mut joint = vec![0.0; query.outcome_count(&self.variables)];
        let mut branches = vec![Branch { outcome: 0, probabilities: self.chain.initial.clone() }];
        let (mut now, _) = self.horizon;
        let tail = self.chain.tail(last_time);
        for time in times {
            if branches.len() as f64 * self.chain.cost() > MAX_QUERY_COST {
                let complaint = "this joint query is too large for rates. Ask about fewer times at once";
                return Err(Error::in_field(Code::TooLarge, "queries", complaint));
            }
            let shifts = self.outcome_shifts(query, time);
            for mut branch in std::mem::take(&mut branches) {
                self.chain.forward(&mut branch.probabilities, now, time, unseen);
                self.observe(&mut branch.probabilities, &query.given, time);
                if time == last_time {
                    multiply(&mut branch.probabilities, &tail);
                    for (probability, shift) in branch.probabilities.iter().zip(&shifts) {
                        joint[branch.outcome + shift] += probability;
                    }
                } else {
                    branches.extend(branch.split(&shifts));
                }
            }
            now = time;
        }
        Ok(joint)
    }

    /// For each of the ascending `times` and each joint state: P(the evidence after that time | that state).
    fn likelihoods(&self, given: &[Evidence], times: &[f64]) -> Vec<Vec<f64>> {
        let mut likelihoods =
            vec![self.chain.tail(times.last().copied().unwrap_or(self.horizon.1)); times.len()];
        for index in (1..times.len()).rev() {
            let mut likelihood = likelihoods[index].clone();
            self.observe(&mut likelihood, given, times[index]);
            self.chain.backward(&mut likelihood, times[index - 1], times[index]);
            likelihoods[index - 1] = likelihood;
        }
        likelihoods
    }
}

impl Branch {
    /// A branch for each distinct shift among the joint states that are possible.
    fn split(&self, shifts: &[usize]) -> Vec<Self> {
        let mut parts: Vec<Self> = Vec::new();
        for (state, &probability) in self.probabilities.iter().enumerate() {
            if probability > 0.0 {
                let outcome = self.outcome + shifts[state];
                let part = parts.iter().position(|part| part.outcome == outcome).unwrap_or(parts.len());
                if part == parts.len() {
                    parts.push(Self { outcome, probabilities: vec![0.0; shifts.len()] });
                }
                parts[part].probabilities[state] = probability;
            }
        }
        parts
    }
}

impl Inference for Rates {
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        let mut probabilities = self.joint(query, Unseen::Kept)?;
        let evidence = normalise(&mut probabilities);
        Ok(evidence.map(|evidence| Answer { probabilities, evidence: evidence.min(1.0) }))
    }

    fn leaning(&self, query: &Query) -> Result<f64> {
        let all: f64 = self.joint(query, Unseen::Kept)?.iter().sum();
        let seen: f64 = self.joint(query, Unseen::Dropped)?.iter().sum();
        Ok(if all > 0.0 { (1.0 - seen / all).max(0.0) } else { 0.0 })
    }

    /// The forward–backward algorithm: two passes give the answer at every time.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Evolution> {
        Query::check_evolution(variables, given, times, &self.variables, self.horizon)?;
        let (mut now, _) = self.horizon;
        let query = Query::at(variables, now, &[]);
        let outcome_of_state = self.outcome_shifts(&query, now);
        let outcome_count = query.outcome_count(&self.variables);
        let stops = distinct(times.iter().copied().chain(given.iter().map(|(moment, _)| moment.time)));
        let mut evolution = Evolution::default();
        let mut forward = self.chain.initial.clone();
        for (&time, backward) in stops.iter().zip(self.likelihoods(given, &stops)) {
            self.chain.forward(&mut forward, now, time, Unseen::Kept);
            self.observe(&mut forward, given, time);
            now = time;
            if times.get(evolution.times.len()) != Some(&time) {
                continue;
            }
            let mut probabilities = vec![0.0; outcome_count];
            for (state, &outcome) in outcome_of_state.iter().enumerate() {
                probabilities[outcome] += forward[state] * backward[state];
            }
            if normalise(&mut probabilities).is_none() {
                return Ok(Evolution::default());
            }
            evolution.times.push(time);
            evolution.probabilities.push(probabilities);
        }
        Ok(evolution)
    }
}
