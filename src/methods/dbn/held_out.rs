//! Compares the models by how well they answer what-if questions about runs that they were not built from.

use super::durations::{BankSize, Durations};
use super::hazards::Hazards;
use super::metamodels::{Metamodels, Method};
use super::observed::{Observed, Screener};
use super::query::{Moment, Query};
use super::sample::Sample;
use super::scenario::Scenario;
use crate::Result;
use crate::math::progress;
use crate::math::{lowest, squared_distance};
use crate::problem::{Traces, is_sampled};
use std::rc::Rc;

/// With fewer runs than this, none are held out.
const LEAST_RUNS: usize = 30;
/// The most runs and changes that are used. A third of them are held out.
const MAX_RUNS: f64 = 4500.0;
const MAX_CHANGES: f64 = 150_000.0;
/// How many sets of times are probed, and the lags between them, in typical stays.
const PROBES: usize = 24;
const LAGS: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 8.0];
/// A question needs this many held-out runs that match it.
const LEAST_MATCHING: usize = 5;
/// The most multiplications for one model's answers. Beyond that, fewer questions are put.
const MAX_COST: f64 = 3e7;
/// A model takes the favourite's place if its mean squared error is under this share of the favourite's.
const CLEARLY_LESS: f64 = 0.8;

/// The part of a comparison that does not depend on the slices.
pub(super) struct HeldOut {
    training: Rc<Sample>,
    questions: Vec<Query>,
    observed: Vec<Observed>,
    /// The semi-Markov model's squared error in each question, less the part that is due to its own draws.
    of_durations: Vec<f64>,
    has_memory: bool,
}

/// The outcome of a comparison.
pub(crate) struct Comparison {
    /// For each of [`Method::ALL`], the root-mean-square error of its probabilities. `None` if it was not scored.
    pub errors: [Option<f64>; 4],
    /// How many runs were held out.
    pub runs: usize,
    /// Whether the chance of a move clearly depends on more than the time and the present states.
    pub has_memory: bool,
    /// The model that is chosen unless another is clearly better: `durations` if there is memory, and else `rates`.
    pub favourite: Method,
    /// The models that can be chosen, from the best.
    pub ranking: Vec<Method>,
}

impl HeldOut {
    fn new(sample: &Sample) -> Option<Self> {
        let traces = Some(&*sample.traces).filter(|traces| traces.len() >= LEAST_RUNS)?;
        let share = (MAX_RUNS / traces.len() as f64).min(MAX_CHANGES / traces.change_count() as f64);
        let share = share.clamp(LEAST_RUNS as f64 / traces.len() as f64, 1.0);
        let is_training = |run: usize| is_sampled(run, share * 2.0 / 3.0);
        let training =
            Rc::new(Sample::new(Rc::new(traces.subset(&is_training).with_longest_held()), sample.seed));
        let screener =
            Screener::new(Rc::new(traces.subset(&|run| is_sampled(run, share) && !is_training(run))));

        let questions = questions(&training);
        let answered = screener.observe_all(&questions).into_iter().zip(questions);
        let (observed, questions): (Vec<Observed>, Vec<Query>) =
            answered.filter(|(observed, _)| observed.matching >= LEAST_MATCHING).unzip();
        let hazards = Rc::new(Hazards::fit(training.traces.clone(), true));
        let has_memory = hazards.has_memory;
        let durations = Durations::new(hazards, &Scenario::new(), BankSize::FOR_SCORING, sample.seed).ok()?;
        let mut of_durations = Vec::new();
        for (tally, observed) in durations.screen_bank(&questions).into_iter().zip(&observed) {
            let Observed { shares, matching, .. } = Observed::from(tally);
            let of_draws = shares.iter().map(|share| share * (1.0 - share)).sum::<f64>() / matching as f64;
            of_durations.push(if matching > 0 {
                squared_distance(&shares, &observed.shares) - of_draws
            } else {
                1.0
            });
        }
        (!questions.is_empty()).then_some(Self { training, questions, observed, of_durations, has_memory })
    }

    /// For each of [`Method::ALL`]: half the squared distance from the held-out runs, which is Brier's score less a constant.
    fn squared_errors(&self, models: &Metamodels) -> Result<[Option<f64>; 4]> {
        let trained = Metamodels::new(
            self.training.clone(),
            models.slices(),
            models.structure.clone(),
            models.rate_changes,
        )?;
        let joint_states: f64 =
            trained.network.variables.iter().map(|variable| variable.states.len() as f64).product();
        let of_network = 8.0 * trained.network.nodes.len() as f64 * joint_states.min(262_144.0);
        let cost = trained.rates().map_or(0.0, |rates| rates.cost()).max(of_network);
        let share = (MAX_COST / cost).max(12.0) / self.questions.len() as f64;
        let mut errors = [None; 4];
        for (error, method) in progress::over("Comparing the models", errors.iter_mut().zip(Method::ALL)) {
            let model = if method == Method::Durations {
                None
            } else {
                trained.inference(method, &Scenario::new())?
            };
            if model.is_none() && method != Method::Durations {
                continue;
            }
            let (mut sum, mut runs) = (0.0, 0.0);
            for (index, observed) in
                self.observed.iter().enumerate().filter(|&(index, _)| is_sampled(index, share))
            {
                let squared = model.as_ref().map_or(self.of_durations[index], |model| {
                    let answer = model.answer(&self.questions[index]).ok().flatten();
                    answer.map_or(1.0, |answer| squared_distance(&answer.probabilities, &observed.shares))
                });
                sum += observed.matching as f64 * squared;
                runs += observed.matching as f64;
            }
            *error = Some((0.5 * sum / runs).max(0.0));
        }
        Ok(errors)
    }
}

impl Metamodels {
    /// Held-out runs say little about a rare state, whose every visit counts in the likelihood. So the likelihood names the
    /// favourite, and the held-out runs can overrule it.
    pub fn compare(&self) -> Result<Comparison> {
        let sample = &self.sample;
        let held_out = sample.held_out.get_or_init(|| HeldOut::new(sample)).as_ref();
        let squared = held_out.map(|held_out| held_out.squared_errors(self)).transpose()?.unwrap_or_default();
        let has_memory = held_out.map_or_else(
            || Hazards::fit(sample.traces.clone(), true).has_memory,
            |held_out| held_out.has_memory,
        );
        let has_rates = self.rates().is_some();
        let favourite = if has_memory || !has_rates { Method::Durations } else { Method::Rates };
        let mut ranking = Method::ALL[usize::from(!has_rates)..3].to_vec();
        let loss = |method: Method| match squared[method as usize] {
            Some(squared) if method == favourite => CLEARLY_LESS * squared,
            Some(squared) => squared + 1e-6,
            None => f64::from(method != favourite),
        };
        ranking.sort_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        Ok(Comparison {
            errors: squared.map(|squared| squared.map(f64::sqrt)),
            runs: held_out.map_or(0, |held_out| held_out.training.traces.len() / 2),
            has_memory,
            favourite,
            ranking,
        })
    }
}

/// The median time between two changes of a variable, counting the first from the start.
fn typical_stay(traces: &Traces, variable: usize) -> Option<f64> {
    let mut stays = Vec::new();
    for run in traces.runs().take(500) {
        let mut since = traces.horizon().0;
        for change in run.changes.iter().filter(|change| usize::from(change.variable) == variable) {
            stays.push(change.time - std::mem::replace(&mut since, change.time));
        }
    }
    stays.sort_unstable_by(f64::total_cmp);
    stays.get(stays.len() / 2).copied()
}

/// Questions at times that are spread like the changes. Each set of times is asked about with no evidence, given the
/// commonest states a lag earlier, and given the commonest pairs of states one and two lags earlier.
fn questions(sample: &Sample) -> Vec<Query> {
    let traces = &*sample.traces;
    let (start, end) = traces.horizon();
    let count = traces.variables().len();
    let stays: Vec<Option<f64>> = (0..count).map(|variable| typical_stay(traces, variable)).collect();
    let quantiles = &sample.curves.quantiles;
    let mut questions = Vec::new();
    for probe in 0..PROBES {
        let (known, asked) = (probe % count, (probe + probe / count % 2) % count);
        let (Some(stay), Some(&time)) =
            (stays[known], quantiles.get((2 * probe + 1) * quantiles.len() / (2 * PROBES)))
        else {
            continue;
        };
        let lag = LAGS[probe % LAGS.len()] * stay;
        let [earlier, now] = [(time - lag).max(start), time].map(|time| Moment { variable: known, time });
        let ask = vec![Moment { variable: asked, time: (time + lag).min(end) }];
        questions.push(Query { ask: ask.clone(), given: Vec::new() });

        let size = traces.variables()[known].states.len();
        let mut pairs = vec![0.0; size * size];
        let mut singles = vec![0.0; size];
        for run in traces.runs().take(1000).filter(|run| run.end >= time) {
            singles[run.state(known, time)] -= 1.0;
            pairs[run.state(known, earlier.time) * size + run.state(known, time)] -= 1.0;
        }
        for state in lowest(&singles, 3) {
            questions.push(Query { ask: ask.clone(), given: vec![(now, state)] });
        }
        for pair in lowest(&pairs, 2) {
            questions
                .push(Query { ask: ask.clone(), given: vec![(earlier, pair / size), (now, pair % size)] });
        }
    }
    questions
}
