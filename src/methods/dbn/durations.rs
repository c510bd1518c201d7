//! Inference from the semi-Markov model, which is not in the paper. It screens a large bank of runs that are drawn from
//! the model. Where few of those match the evidence, each that does is continued many times over, as in a particle filter.
//!
//! The draws come from seeded streams, so an answer replays exactly.

use super::batch_screening::{screen_all, screen_evolution};
use super::hazards::{Hazards, Simulator};
use super::knots::distinct;
use super::query::{Answer, Evidence, Evolution, Inference, Moment, Query};
use super::scenario::Scenario;
use super::screening::{Tally, matches, screen};
use crate::Result;
use crate::math::Stream;
use crate::problem::{Change, Trace, Traces, is_sampled};
use std::rc::Rc;

/// An answer rests on about this many runs or more, which gives it a standard error of at most 0.0065.
const PARTICLES: f64 = 6000.0;
/// No set of drawn runs has many more changes than this.
const MAX_DRAWN_CHANGES: f64 = 2e6;

/// The size of a bank: at most so many runs, and if it has enough of them, at most so many changes.
#[derive(Clone, Copy)]
pub(super) struct BankSize {
    pub runs: f64,
    pub changes: f64,
    pub least_runs: f64,
}

impl BankSize {
    pub const FOR_ANSWERS: Self = Self { runs: 40_000.0, changes: 6e5, least_runs: PARTICLES };
    pub const FOR_SCORING: Self = Self { runs: 10_000.0, changes: 1.5e5, least_runs: 500.0 };
}

/// Drawn runs, with their times in ticks.
struct Drawn {
    traces: Traces,
    /// For each, the real run that it started from.
    templates: Vec<usize>,
}

pub(crate) struct Durations {
    simulator: Simulator,
    bank: Rc<Drawn>,
    particles: usize,
    stream: Stream,
}

impl Durations {
    pub(super) fn new(hazards: Rc<Hazards>, scenario: &Scenario, size: BankSize, seed: u32) -> Result<Self> {
        let real = hazards.traces.clone();
        let changes = 1.0 + real.change_count() as f64 / real.len() as f64;
        let affordable = (MAX_DRAWN_CHANGES / changes).max(1.0);
        let runs = (size.changes / changes).clamp(size.least_runs, size.runs).min(affordable);
        let simulator = Simulator::new(hazards, scenario);
        let stream = Stream::new(seed, "durations");

        let end = simulator.hazards.ticks.at(real.horizon().1);
        let mut bank =
            Drawn { traces: Traces::new(real.variables().into(), (0.0, end))?, templates: Vec::new() };
        let mut changes = Vec::new();
        for (index, template) in simulator.templates(runs as usize).into_iter().enumerate() {
            changes.clear();
            simulator.extend(template, &mut changes, (0.0, end), &mut stream.at(0).at(index));
            bank.traces.push(real.run(template).start, &changes)?;
            bank.templates.push(template);
        }
        Ok(Self { simulator, bank: Rc::new(bank), particles: PARTICLES.min(affordable) as usize, stream })
    }

    /// How many runs the bank has.
    pub fn bank_runs(&self) -> usize {
        self.bank.traces.len()
    }

    /// About so many of the bank's runs, in the user's units of time.
    pub(super) fn runs(&self, count: usize) -> Result<Traces> {
        let Hazards { traces: real, ticks, .. } = &*self.simulator.hazards;
        let mut traces = Traces::new(real.variables().into(), real.horizon())?;
        let share = count as f64 / self.bank_runs() as f64;
        for (_, run) in self.bank.traces.runs().enumerate().filter(|&(index, _)| is_sampled(index, share)) {
            let timed = |change: &Change| Change { time: ticks.time(change.time), ..*change };
            traces.push(run.start, &run.changes.iter().map(timed).collect::<Vec<_>>())?;
        }
        Ok(traces)
    }

    /// Each query put to the bank alone, which is quick and rough.
    pub(super) fn screen_bank(&self, queries: &[Query]) -> Vec<Tally> {
        screen_all(&self.bank.traces, &queries.iter().map(|query| self.in_ticks(query)).collect::<Vec<_>>())
    }

    fn in_ticks(&self, query: &Query) -> Query {
        let ticked =
            |moment: &Moment| Moment { time: self.simulator.hazards.ticks.at(moment.time), ..*moment };
        Query {
            ask: query.ask.iter().map(ticked).collect(),
            given: query.given.iter().map(|(moment, state)| (ticked(moment), *state)).collect(),
        }
    }

    /// Runs up to the tick `last`, of which enough match the evidence. Also gives the probability that one of them stands
    /// for. `None` if no run matches.
    fn matching(&self, given: &[Evidence], last: f64) -> Result<Option<(Rc<Drawn>, f64)>> {
        let times = distinct(given.iter().map(|(moment, _)| moment.time));
        let mut drawn = self.bank.clone();
        let mut weight = 1.0 / self.bank_runs() as f64;
        for (stage, &now) in times.iter().enumerate() {
            let so_far: Vec<Evidence> =
                given.iter().copied().filter(|(moment, _)| moment.time <= now).collect();
            let runs = drawn.traces.runs().zip(&drawn.templates);
            let survivors: Vec<(Trace, &usize)> = runs.filter(|(run, _)| matches(run, &so_far)).collect();
            if survivors.is_empty() {
                return Ok(None);
            } else if survivors.len() >= self.particles && Rc::ptr_eq(&drawn, &self.bank) {
                continue;
            }
            let copies = self.particles.div_ceil(survivors.len());
            let until = times.get(stage + 1).copied().unwrap_or(last.max(now));
            let mut next = Drawn { traces: self.bank.traces.without_runs(), templates: Vec::new() };
            let mut changes = Vec::new();
            for (run, &template) in
                survivors.into_iter().flat_map(|survivor| std::iter::repeat_n(survivor, copies))
            {
                changes.clear();
                changes.extend(run.changes.iter().take_while(|change| change.time <= now));
                let mut stream = self.stream.at(stage + 1).at(next.templates.len());
                self.simulator.extend(template, &mut changes, (now, until), &mut stream);
                next.traces.push(run.start, &changes)?;
                next.templates.push(template);
            }
            weight /= copies as f64;
            drawn = Rc::new(next);
        }
        Ok(Some((drawn, weight)))
    }
}

impl Inference for Durations {
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        let real = &self.simulator.hazards.traces;
        query.check_names_and_times(real.variables(), real.horizon())?;
        let query = self.in_ticks(query);
        let last = query.moments().map(|moment| moment.time).fold(0.0, f64::max);
        let Some((drawn, weight)) = self.matching(&query.given, last)? else { return Ok(None) };
        let Tally { matching, counts } = screen(&drawn.traces, &query);
        let probabilities = counts.into_iter().map(|count| count as f64 / matching as f64).collect();
        Ok(Some(Answer { probabilities, evidence: (weight * matching as f64).min(1.0) }))
    }

    /// Every hazard is estimated from some spells, so nothing is a fallback.
    fn leaning(&self, _: &Query) -> Result<f64> {
        Ok(0.0)
    }

    fn course(&self, variables: &[usize], given: &[Evidence], times: &[f64]) -> Result<Evolution> {
        let Hazards { traces: real, ticks, .. } = &*self.simulator.hazards;
        Query::check_evolution(variables, given, times, real.variables(), real.horizon())?;
        let given = self.in_ticks(&Query { ask: Vec::new(), given: given.into() }).given;
        let in_ticks: Vec<f64> = times.iter().map(|&time| ticks.at(time)).collect();
        let Some((drawn, _)) = self.matching(&given, in_ticks.last().copied().unwrap_or(0.0))? else {
            return Ok(Evolution::default());
        };
        Ok(Evolution { times: times.into(), ..screen_evolution(&drawn.traces, variables, &given, &in_ticks) })
    }
}
