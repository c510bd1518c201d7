//! Answers from transition rates. They treat the joint state as Markov, and use no arcs.

use super::chain::{Cargo, Chain};
use super::network::check_slices;
use super::query::normalise;
use super::{Answer, Course, Evidence, Inference, Joint, Query, distinct};
use crate::problem::{StateVariable, Traces};
use crate::{Code, Error, Result};

/// The most multiplications for one pass over the horizon, and for all the passes of one query.
const MAX_WORK: f64 = 5e7;
const MAX_QUERY_WORK: f64 = 5e9;

/// A Markov chain on the joint state, with rates for each interval between slices.
pub struct Rates {
    variables: Vec<StateVariable>,
    states: Vec<Vec<u16>>,
    horizon: (f64, f64),
    chain: Chain,
}

impl Rates {
    /// `instants` are those of the runs' [`super::Curves`]. `None` if the state changes so often that
    /// the rates would be too slow to follow.
    pub fn estimate(
        traces: &Traces,
        joint: &Joint,
        slices: &[f64],
        instants: &[f64],
    ) -> Result<Option<Self>> {
        check_slices(traces, slices)?;
        let (chain, variables) = (Chain::estimate(joint, slices, instants), traces.variables().into());
        let rates = Self { variables, states: joint.states.clone(), horizon: traces.horizon(), chain };
        Ok((rates.chain.work() <= MAX_WORK).then_some(rates))
    }

    /// Clears the entries of the joint states that disagree with the evidence at this time.
    fn observe(&self, vector: &mut [f64], given: &[Evidence], time: f64) {
        for &(moment, state) in given.iter().filter(|(moment, _)| moment.time == time) {
            self.keep(vector, moment.variable, state);
        }
    }

    fn keep(&self, vector: &mut [f64], variable: usize, state: usize) {
        let others =
            vector.iter_mut().zip(&self.states).filter(|(_, own)| usize::from(own[variable]) != state);
        others.for_each(|(value, _)| *value = 0.0);
    }

    /// P(ask, given). Each possible combination of the states asked about so far is carried separately.
    fn joint(&self, query: &Query, cargo: Cargo) -> Result<Vec<f64>> {
        let (sizes, mut joint) =
            (query.sizes(&self.variables), vec![0.0; query.outcome_count(&self.variables)]);
        let times =
            distinct(query.ask.iter().chain(query.given.iter().map(|given| &given.0)).map(|at| at.time));
        let (mut branches, mut now) = (vec![(0, self.chain.start.clone())], self.horizon.0);
        for &time in &times {
            if branches.len() as f64 * self.chain.work() > MAX_QUERY_WORK {
                let complaint = "this joint question is too large for rates. Ask about fewer times at once";
                return Err(Error::in_field(Code::TooLarge, "queries", complaint));
            }
            let asked: Vec<usize> = (0..sizes.len()).filter(|&index| query.ask[index].time == time).collect();
            let shift = |state: &Vec<u16>| -> usize {
                let stride = |index: usize| sizes[index + 1..].iter().product::<usize>();
                asked.iter().map(|&index| usize::from(state[query.ask[index].variable]) * stride(index)).sum()
            };
            let shifts: Vec<usize> = self.states.iter().map(shift).collect();
            let mut next: Vec<(usize, Vec<f64>)> = Vec::new();
            for (outcome, mut mass) in branches {
                self.chain.carry(cargo, &mut mass, now, time);
                self.observe(&mut mass, &query.given, time);
                let first = next.len();
                for (state, &share) in mass.iter().enumerate().filter(|(_, share)| **share > 0.0) {
                    let outcome = outcome + shifts[state];
                    if Some(&time) == times.last() {
                        joint[outcome] += share;
                    } else if let Some(branch) = next[first..].iter_mut().find(|branch| branch.0 == outcome) {
                        branch.1[state] = share;
                    } else {
                        let only = |other: usize| if other == state { share } else { 0.0 };
                        next.push((outcome, (0..mass.len()).map(only).collect()));
                    }
                }
            }
            (branches, now) = (next, time);
        }
        Ok(if times.is_empty() { vec![1.0] } else { joint })
    }
}

impl Inference for Rates {
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        let mut probabilities = self.joint(query, Cargo::Mass)?;
        Ok(normalise(&mut probabilities)
            .map(|evidence| Answer { probabilities, evidence: evidence.min(1.0) }))
    }

    fn leaning(&self, query: &Query) -> Result<f64> {
        let total = |cargo| self.joint(query, cargo).map(|joint| joint.iter().sum::<f64>());
        let (all, seen) = (total(Cargo::Mass)?, total(Cargo::SeenMass)?);
        Ok(if all > 0.0 { (1.0 - seen / all).max(0.0) } else { 0.0 })
    }

    /// One pass backwards and one forwards give every time.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Course> {
        let stops = distinct(times.iter().copied().chain(given.iter().map(|(moment, _)| moment.time)));
        let mut later = vec![vec![1.0; self.states.len()]; stops.len()];
        for index in (1..stops.len()).rev() {
            let mut likelihood = later[index].clone();
            self.observe(&mut likelihood, given, stops[index]);
            self.chain.carry(Cargo::Likelihood, &mut likelihood, stops[index - 1], stops[index]);
            later[index - 1] = likelihood;
        }
        let size = |variable: usize| self.variables[variable].states.len();
        let outcome =
            |state: &[u16]| variables.iter().fold(0, |sum, &at| sum * size(at) + usize::from(state[at]));
        let (mut course, mut mass, mut now) = (Course::default(), self.chain.start.clone(), self.horizon.0);
        for (&time, later) in stops.iter().zip(later) {
            self.chain.carry(Cargo::Mass, &mut mass, now, time);
            self.observe(&mut mass, given, time);
            now = time;
            if times.get(course.times.len()) == Some(&time) {
                let mut shares = vec![0.0; variables.iter().map(|&variable| size(variable)).product()];
                for ((state, mass), later) in self.states.iter().zip(&mass).zip(later) {
                    shares[outcome(state)] += mass * later;
                }
                if normalise(&mut shares).is_none() {
                    return Ok(Course::default());
                }
                course.times.push(time);
                course.probabilities.push(shares);
            }
        }
        Ok(course)
    }
}
