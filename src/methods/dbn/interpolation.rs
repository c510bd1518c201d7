//! Inference in continuous time (§3.1): multilinear interpolation of the network's exact probabilities.
//!
//! Each distinct time of a query is one dimension. An evidence time s moves to the slices s₋ and s₊ on either
//! side, and a query time t to the knots t₋ and t₊ (eq. 4). The knots are the slices and the evidence times,
//! as in §4.1 and Fig. 4(b): with the slices alone, P(x(s) = i | x(s) = i) would be less than 1.

use super::distribution::{add_weighted, normalise};
use super::elimination::Rows;
use super::knots::{distinct, index_of, neighbours, roundings};
use super::network::Network;
use super::query::{Answer, Evidence, Evolution, Inference, Query};
use crate::Result;

impl Inference for Network {
    /// Eq. 5, in as many dimensions as the query has distinct times. With one, it is eq. 3.
    ///
    /// The paper is silent on a corner whose evidence has probability zero. It is dropped, and the others
    /// share its weight.
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        query.check_names_and_times(&self.variables, self.horizon())?;
        let mut probabilities = vec![0.0; query.outcome_count(&self.variables)];
        let mut evidence = 0.0;
        for corner in self.corners(query) {
            // p(τ | σ) = P(x(τ), x(σ)) / P(x(σ)).
            let mut exact = self.joint(&corner.ask, &corner.given, Rows::All)?;
            if let Some(evidence_at_corner) = normalise(&mut exact) {
                evidence += corner.weight * evidence_at_corner;
                add_weighted(&mut probabilities, corner.weight, &exact);
            }
        }
        Ok(normalise(&mut probabilities).map(|_| Answer { probabilities, evidence: evidence.min(1.0) }))
    }

    fn leaning(&self, query: &Query) -> Result<f64> {
        query.check_names_and_times(&self.variables, self.horizon())?;
        let mut by_fallback = 0.0;
        let mut by_data = 0.0;
        for corner in self.corners(query) {
            let all: f64 = self.joint(&corner.ask, &corner.given, Rows::All)?.iter().sum();
            if all > 0.0 {
                let seen: f64 = self.joint(&corner.ask, &corner.given, Rows::Seen)?.iter().sum();
                let share = (seen / all).min(1.0);
                by_fallback += corner.weight * (1.0 - share);
                by_data += corner.weight * share;
            }
        }
        let total = by_fallback + by_data;
        Ok(if total > 0.0 { by_fallback / total } else { 0.0 })
    }

    /// The answer is linear between the knots (eq. 3), so only those need inference.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Evolution> {
        Query::check_evolution(variables, given, times, &self.variables, self.horizon())?;
        let knots = self.knots(given);
        let mut at_knots = Vec::new();
        for &knot in &knots {
            let Some(answer) = self.answer(&Query::at(variables, knot, given))? else {
                return Ok(Evolution::default());
            };
            at_knots.push(answer.probabilities);
        }
        let mut evolution = Evolution { times: times.into(), probabilities: Vec::new() };
        for &time in times {
            let mut probabilities = vec![0.0; at_knots[0].len()];
            for neighbour in neighbours(&knots, time) {
                add_weighted(&mut probabilities, neighbour.weight, &at_knots[neighbour.knot]);
            }
            evolution.probabilities.push(probabilities);
        }
        Ok(evolution)
    }
}

/// One term of eq. 5: the query with every time moved to a slice, where the network is exact.
struct Corner {
    weight: f64,
    /// The nodes that are asked about.
    ask: Vec<usize>,
    /// The nodes of the evidence, each with its state.
    given: Vec<(usize, usize)>,
}

impl Network {
    /// The slices and the evidence times, in order.
    fn knots(&self, given: &[Evidence]) -> Vec<f64> {
        distinct(self.slices.iter().copied().chain(given.iter().map(|(moment, _)| moment.time)))
    }

    /// The terms of eq. 5. The outer loop is its sum over σ, and the inner one its sum over τ.
    fn corners(&self, query: &Query) -> Vec<Corner> {
        let evidence_times = distinct(query.given.iter().map(|(moment, _)| moment.time));
        let query_times = distinct(query.ask.iter().map(|moment| moment.time));
        let knots = self.knots(&query.given);
        let taus = roundings(&knots, &query_times);
        let mut corners = Vec::new();
        for sigma in roundings(&self.slices, &evidence_times) {
            // A knot that is an evidence time stands for the slice which that evidence was moved to.
            let slice_of = |knot: f64| match evidence_times.iter().position(|&time| time == knot) {
                Some(index) => sigma.knots[index],
                None => index_of(&self.slices, knot),
            };
            let mut given = Vec::new();
            for &(moment, state) in &query.given {
                given.push((self.node_at(slice_of(moment.time), moment.variable), state));
            }
            for tau in &taus {
                let mut ask = Vec::new();
                for moment in &query.ask {
                    let knot = tau.knots[index_of(&query_times, moment.time)];
                    ask.push(self.node_at(slice_of(knots[knot]), moment.variable));
                }
                corners.push(Corner { weight: sigma.weight * tau.weight, ask, given: given.clone() });
            }
        }
        corners
    }
}
