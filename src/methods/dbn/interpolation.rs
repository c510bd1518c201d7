//! The paper's answers between slices: multilinear interpolation of the network's exact ones.
//!
//! Each distinct time of a query is one dimension. An evidence time moves to the slice on either side.
//! An asked time moves to the knot on either side, and the knots are the slices and the evidence times.

use super::elimination::Rows;
use super::query::{neighbours, normalise};
use super::{Answer, Course, Evidence, Inference, Moment, Network, Query, distinct, outcomes};
use crate::Result;

/// A query with every time on a slice.
struct Corner {
    weight: f64,
    ask: Vec<usize>,
    given: Vec<(usize, usize)>,
}

/// Every way to move each of `times` to a neighbouring knot, with its weight.
fn moves(knots: &[f64], times: &[f64]) -> Vec<(Vec<usize>, f64)> {
    let options: Vec<_> = times.iter().map(|&time| neighbours(knots, time)).collect();
    let sizes: Vec<usize> = options.iter().map(Vec::len).collect();
    let chosen = |sides: Vec<usize>| {
        let picks = options.iter().zip(sides).map(|(options, side)| options[side]);
        (picks.clone().map(|pick| pick.0).collect(), picks.map(|pick| pick.1).product())
    };
    outcomes(&sizes).map(chosen).collect()
}

impl Network {
    fn knots(&self, given: &[Evidence]) -> Vec<f64> {
        distinct(self.slices.iter().copied().chain(given.iter().map(|(moment, _)| moment.time)))
    }

    fn corners(&self, query: &Query) -> Vec<Corner> {
        let known = distinct(query.given.iter().map(|(moment, _)| moment.time));
        let (asked, knots) = (distinct(query.ask.iter().map(|moment| moment.time)), self.knots(&query.given));
        let place = |times: &[f64], time: f64| times.partition_point(|&other| other < time);
        let (ask_moves, mut corners) = (moves(&knots, &asked), Vec::new());
        for (slices, weight) in moves(&self.slices, &known) {
            // What is asked at an evidence time goes to the slice that this evidence went to.
            let node = |variable: usize, knot: f64| match known.iter().position(|&time| time == knot) {
                Some(index) => self.node_at(slices[index], variable),
                None => self.node_at(place(&self.slices, knot), variable),
            };
            let given: Vec<_> =
                query.given.iter().map(|(at, state)| (node(at.variable, at.time), *state)).collect();
            for (chosen, share) in &ask_moves {
                let moved = |at: &Moment| node(at.variable, knots[chosen[place(&asked, at.time)]]);
                let ask = query.ask.iter().map(moved).collect();
                corners.push(Corner { weight: weight * share, ask, given: given.clone() });
            }
        }
        corners
    }
}

impl Inference for Network {
    /// A corner whose evidence has no probability is dropped, and the others share its weight.
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        let (mut probabilities, mut evidence) = (vec![0.0; query.outcome_count(&self.variables)], 0.0);
        for Corner { weight, ask, given } in self.corners(query) {
            let mut joint = self.joint(&ask, &given, Rows::All)?;
            evidence += weight * normalise(&mut joint).unwrap_or(0.0);
            probabilities.iter_mut().zip(joint).for_each(|(sum, probability)| *sum += weight * probability);
        }
        Ok(normalise(&mut probabilities).map(|_| Answer { probabilities, evidence: evidence.min(1.0) }))
    }

    fn leaning(&self, query: &Query) -> Result<f64> {
        let mut shares = [0.0; 2];
        for Corner { weight, ask, given } in self.corners(query) {
            let total = |rows| self.joint(&ask, &given, rows).map(|joint| joint.iter().sum::<f64>());
            let all = total(Rows::All)?;
            if all > 0.0 {
                let seen = (total(Rows::Seen)? / all).min(1.0);
                shares = [shares[0] + weight * (1.0 - seen), shares[1] + weight * seen];
            }
        }
        Ok(normalise(&mut shares).map_or(0.0, |_| shares[0]))
    }

    /// It is straight between the knots, so only those need inference.
    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Course> {
        let (knots, mut exact) = (self.knots(given), Vec::new());
        for &knot in &knots {
            let Some(answer) = self.answer(&Query::at(variables, knot, given))? else {
                return Ok(Course::default());
            };
            exact.push(answer.probabilities);
        }
        let between = |&time: &f64| {
            let sides = neighbours(&knots, time);
            let mixed =
                |outcome: usize| sides.iter().map(|&(knot, weight)| weight * exact[knot][outcome]).sum();
            (0..exact[0].len()).map(mixed).collect()
        };
        Ok(Course { times: times.into(), probabilities: times.iter().map(between).collect() })
    }
}
