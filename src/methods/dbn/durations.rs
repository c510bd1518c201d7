//! Inference from the semi-Markov model, which is not in the paper. It screens a large bank of runs that are drawn from
//! the model. Where few of those match the evidence, each that does is continued many times over, as in a particle filter.
//!
//! The draws come from seeded streams, so an answer replays exactly.

use super::batch_screening::{screen_all, screen_evolution};
use super::hazards::{Hazards, Simulator};
use super::knots::distinct;
use super::query::{Answer, Evidence, Evolution, Inference, Moment, Query};
use super::sample::Recent;
use super::scenario::Scenario;
use super::screening::{Tally, matches, matching_runs, screen};
use crate::Result;
use crate::math::{Stream, lowest};
use crate::problem::{Change, Trace, Traces, is_sampled};
use std::rc::Rc;

/// An answer rests on about this many runs or more, which gives it a standard error of at most 0.0065.
const PARTICLES: f64 = 6000.0;
/// It should descend from this many runs that reached the evidence each on its own.
const ANCESTORS: usize = 1500;
/// The most changes that are drawn in further tries to reach one piece of evidence. A try itself costs as much as a few.
const MAX_TRIED_CHANGES: usize = 600_000;
const TRY_COST: usize = 3;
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
    /// The probability that each stands for.
    weight: f64,
}

pub(crate) struct Durations {
    simulator: Simulator,
    bank: Rc<Drawn>,
    /// The runs up to the evidence that was last asked about.
    evidence: Recent<Vec<Evidence>, Option<Rc<Drawn>>>,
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
        let mut bank = Drawn {
            traces: Traces::new(real.variables().into(), (0.0, end))?,
            templates: Vec::new(),
            weight: 1.0 / runs.floor(),
        };
        let mut changes = Vec::new();
        for (index, template) in simulator.templates(runs as usize).into_iter().enumerate() {
            changes.clear();
            simulator.extend(template, &mut changes, (0.0, end), &mut stream.at(0).at(index));
            bank.traces.push(real.run(template).start, &changes)?;
            bank.templates.push(template);
        }
        Ok(Self {
            simulator,
            bank: Rc::new(bank),
            evidence: Recent::default(),
            particles: PARTICLES.min(affordable) as usize,
            stream,
        })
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

    /// Continues each run that matches `before`, so many times, from the first of the `ticks` to the second. It keeps those
    /// that then match `after`.
    fn branch(
        &self,
        from: &Drawn,
        [before, after]: [&[Evidence]; 2],
        copies: usize,
        ticks: (f64, f64),
        stream: &Stream,
    ) -> Result<Drawn> {
        let mut next = Drawn {
            traces: from.traces.without_runs(),
            templates: Vec::new(),
            weight: from.weight / copies as f64,
        };
        let mut changes = Vec::new();
        for (index, (run, &template)) in
            from.traces.runs().zip(&from.templates).enumerate().filter(|(_, (run, _))| matches(run, before))
        {
            let past = run.changes.partition_point(|change| change.time <= ticks.0);
            changes.clear();
            changes.extend(&run.changes[..past]);
            for copy in 0..copies {
                changes.truncate(past);
                self.simulator.extend(template, &mut changes, ticks, &mut stream.at(index * copies + copy));
                if matches(&Trace { changes: &changes, ..run }, after) {
                    next.traces.push(run.start, &changes)?;
                    next.templates.push(template);
                }
            }
        }
        Ok(next)
    }

    /// Tries many more times to reach evidence that few runs match. The tries set out from just before those few took the
    /// states of the evidence, since how long ago that was is what decides their future.
    fn enrich(
        &self,
        drawn: &Drawn,
        [before, after]: [&[Evidence]; 2],
        (since, now): (f64, f64),
        stream: &Stream,
    ) -> Result<Option<Drawn>> {
        let is_observed = |change: &&Change| {
            after.iter().any(|(at, _)| at.time == now && at.variable == usize::from(change.variable))
        };
        let entry = |run: Trace| {
            run.changes
                .iter()
                .filter(|change| change.time <= now)
                .rfind(is_observed)
                .map_or(0.0, |change| change.time)
        };
        let entries: Vec<f64> = matching_runs(&drawn.traces, after).map(entry).collect();
        let earliest = lowest(&entries, entries.len() / 10 + 1).last().map_or(since, |&run| entries[run]);
        let start = (2.0 * earliest - now).max(since);
        let is_ahead = |change: &&Change| start < change.time && change.time <= now;
        let cost: usize = matching_runs(&drawn.traces, before)
            .map(|run| TRY_COST + run.changes.iter().filter(is_ahead).count())
            .sum();
        let copies = ANCESTORS.div_ceil(entries.len().max(1)).min(MAX_TRIED_CHANGES / cost.max(1));
        (copies > 1).then(|| self.branch(drawn, [before, after], copies, (start, now), stream)).transpose()
    }

    /// Runs that are complete up to the last of the evidence, and of which some match it. `None` if none does.
    fn up_to_evidence(&self, given: &[Evidence]) -> Result<Option<Rc<Drawn>>> {
        let mut drawn = self.bank.clone();
        let mut before = Vec::new();
        let mut since = 0.0;
        for (stage, now) in distinct(given.iter().map(|(moment, _)| moment.time)).into_iter().enumerate() {
            let stream = self.stream.at(stage + 2);
            let after: Vec<Evidence> =
                given.iter().copied().filter(|(moment, _)| moment.time <= now).collect();
            drawn = self.continued(drawn, &before, (since, now), &stream.at(0))?;
            if let Some(enriched) = self.enrich(&drawn, [&before, &after], (since, now), &stream.at(1))? {
                drawn = Rc::new(enriched);
            }
            if matching_runs(&drawn.traces, &after).next().is_none() {
                return Ok(None);
            }
            (before, since) = (after, now);
        }
        Ok(Some(drawn))
    }

    /// Enough runs that match the evidence, complete up to the second of the `ticks`. The bank may have them already.
    fn continued(
        &self,
        drawn: Rc<Drawn>,
        given: &[Evidence],
        ticks: (f64, f64),
        stream: &Stream,
    ) -> Result<Rc<Drawn>> {
        let copies = self.particles.div_ceil(matching_runs(&drawn.traces, given).count().max(1));
        if Rc::ptr_eq(&drawn, &self.bank) && (copies == 1 || given.is_empty()) {
            return Ok(drawn);
        }
        self.branch(&drawn, [given, &[]], copies, ticks, stream).map(Rc::new)
    }

    /// Runs up to the tick `last`, of which enough match the evidence. `None` if none does.
    fn matching(&self, given: &[Evidence], last: f64) -> Result<Option<Rc<Drawn>>> {
        let drawn = self.evidence.get(&given.to_vec(), || self.up_to_evidence(given))?;
        let now = given.iter().map(|(moment, _)| moment.time).fold(0.0, f64::max);
        drawn.map(|drawn| self.continued(drawn, given, (now, last.max(now)), &self.stream.at(1))).transpose()
    }
}

impl Inference for Durations {
    fn answer(&self, query: &Query) -> Result<Option<Answer>> {
        let real = &self.simulator.hazards.traces;
        query.check_names_and_times(real.variables(), real.horizon())?;
        let query = self.in_ticks(query);
        let last = query.moments().map(|moment| moment.time).fold(0.0, f64::max);
        let Some(drawn) = self.matching(&query.given, last)? else { return Ok(None) };
        let Tally { matching, counts } = screen(&drawn.traces, &query);
        let probabilities = counts.into_iter().map(|count| count as f64 / matching as f64).collect();
        Ok(Some(Answer { probabilities, evidence: (drawn.weight * matching as f64).min(1.0) }))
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
        let Some(drawn) = self.matching(&given, in_ticks.last().copied().unwrap_or(0.0))? else {
            return Ok(Evolution::default());
        };
        Ok(Evolution { times: times.into(), ..screen_evolution(&drawn.traces, variables, &given, &in_ticks) })
    }
}
