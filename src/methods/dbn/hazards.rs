//! The semi-Markov model: for each state of each variable, a tree of the hazards of leaving it. Each variable has an age
//! of its own, so a repair takes its time however often the queue changes meanwhile.

use super::hazard_tree::{HazardTree, Scaling};
use super::scaling::{Donor, donors};
use super::scenario::{Levels, Scenario};
use super::spells::{History, Spell, first_tick_after, visit_spells};
use super::ticks::Ticks;
use super::tree_growth::{Grower, Grown, Spells};
use crate::math::Stream;
use crate::math::progress;
use crate::problem::{Change, MAX_CHANGES, Traces, is_sampled};
use std::rc::Rc;

/// The most spells that are read, that a tree is grown from, and times the clocks of all the trees together.
const MAX_READ: f64 = 3e6;
const MAX_TREE_SPELLS: f64 = 30_000.0;
const MAX_CLOCK_READINGS: f64 = 4e5;
/// If a state has too many spells, and at least this many in first stays, those get a tree of their own. Thinning would
/// leave too few of them.
const MANY_FIRST_SPELLS: f64 = 200.0;
/// The gain in penalised log-likelihood from which the past is taken to matter.
const MEMORY_GAIN: f64 = 8.0;

pub(super) struct Hazards {
    pub traces: Rc<Traces>,
    pub ticks: Ticks,
    levels: Vec<Levels>,
    /// For each variable and each of its states: the index of the tree for later stays, and of that for a first stay.
    indices: Vec<Vec<[usize; 2]>>,
    trees: Vec<Grown>,
    /// Whether the ages, the previous states or the parameters clearly add to what the time and the states say.
    pub has_memory: bool,
}

/// The spells of one tree, with the share of them that is kept.
struct Collector {
    variable: usize,
    count: f64,
    seen: usize,
    spells: Spells,
}

impl Hazards {
    /// Unless it `tests_memory`, which takes a second fit, `has_memory` is false.
    pub fn fit(traces: Rc<Traces>, tests_memory: bool) -> Self {
        let (ticks, levels) = (Ticks::of(&traces), Levels::of_all(&traces));
        let variables = traces.variables().len();
        let read_share = MAX_READ / (variables * (traces.change_count() + traces.len())) as f64;
        let visit_all = |visit: &mut dyn FnMut(usize, &History, Spell)| {
            for (index, run) in traces.runs().enumerate().filter(|&(index, _)| is_sampled(index, read_share))
            {
                visit_spells(run, ticks, History::new(run.start, &levels, index), visit);
            }
        };
        let mut counts: Vec<Vec<[f64; 2]>> =
            traces.variables().iter().map(|variable| vec![[0.0; 2]; variable.states.len()]).collect();
        visit_all(&mut |variable, history, _| {
            counts[variable][usize::from(history.labels[variable])]
                [usize::from(history.is_first_stay(variable))] += 1.0;
        });
        let limit = spell_limit(&counts, variables + 1);
        let (indices, mut collectors) = assign_trees(&counts, limit);
        visit_all(&mut |variable, history, spell| {
            let collector = &mut collectors[tree_index(&indices, history, variable)];
            if is_sampled(collector.seen, limit / collector.count) {
                collector.spells.push(history, spell);
            }
            collector.seen += 1;
        });

        let level_counts: Vec<usize> = levels.iter().map(Levels::len).collect();
        let mut trees = Vec::new();
        let mut memory_gain = 0.0;
        for Collector { variable, spells, .. } in
            progress::over("Fitting the durations", collectors.into_iter())
        {
            let grower =
                Grower { spells: &spells, variable, variables, levels: &level_counts, may_remember: true };
            let grown = grower.grow();
            if tests_memory && grown.has_memory && memory_gain < 10.0 * MEMORY_GAIN {
                memory_gain += grown.gain - Grower { may_remember: false, ..grower }.grow().gain;
            }
            trees.push(grown);
        }
        Self { traces, ticks, levels, indices, trees, has_memory: memory_gain > MEMORY_GAIN }
    }
}

fn tree_index(indices: &[Vec<[usize; 2]>], history: &History, variable: usize) -> usize {
    indices[variable][usize::from(history.labels[variable])][usize::from(history.is_first_stay(variable))]
}

/// The most spells for one tree, such that all the trees together can be grown quickly. A rare state keeps all of its own.
fn spell_limit(counts: &[Vec<[f64; 2]>], clocks: usize) -> f64 {
    let kept =
        |limit: f64| counts.iter().flatten().map(|[later, first]| (later + first).min(limit)).sum::<f64>();
    let mut limit = MAX_TREE_SPELLS;
    while limit > 1000.0 && kept(limit) * clocks as f64 > MAX_CLOCK_READINGS {
        limit *= 0.9;
    }
    limit
}

/// `counts` has each state's spells in later stays and in first ones.
fn assign_trees(counts: &[Vec<[f64; 2]>], limit: f64) -> (Vec<Vec<[usize; 2]>>, Vec<Collector>) {
    let mut indices = vec![Vec::new(); counts.len()];
    let mut collectors = Vec::new();
    for (variable, states) in counts.iter().enumerate() {
        for &[later, first] in states {
            let is_apart = later + first > limit && first.min(later) >= MANY_FIRST_SPELLS;
            indices[variable].push([collectors.len(), collectors.len() + usize::from(is_apart)]);
            for count in if is_apart { vec![later, first] } else { vec![later + first] } {
                collectors.push(Collector { variable, count, seen: 0, spells: Spells::default() });
            }
        }
    }
    (indices, collectors)
}

/// Draws runs from the hazards, in one scenario. Times are in ticks.
pub(super) struct Simulator {
    pub hazards: Rc<Hazards>,
    /// For each tree, and each parameter that the scenario sets: that parameter's label, and its two donors.
    donors: Vec<Vec<(usize, [Donor; 2])>>,
    /// How well each of the real runs stands for the scenario.
    weights: Vec<f64>,
}

impl Simulator {
    pub fn new(hazards: Rc<Hazards>, scenario: &Scenario) -> Self {
        let first_label = 2 * hazards.traces.variables().len();
        let mut all = Vec::new();
        for Grown { totals, .. } in &hazards.trees {
            let of_parameter = |&(parameter, value): &(usize, f64)| {
                (first_label + parameter, donors(&hazards.levels[parameter], &totals[parameter], value))
            };
            all.push(scenario.iter().map(of_parameter).collect());
        }
        let mut weights = vec![1.0; hazards.traces.len()];
        for &(parameter, value) in scenario {
            let levels = &hazards.levels[parameter];
            let around = levels.around(value);
            for (run, weight) in weights.iter_mut().enumerate() {
                *weight *= levels.weight(run, around);
            }
        }
        Self { hazards, donors: all, weights }
    }

    /// For each of so many new runs, the real run whose first states and whose other parameters it takes.
    pub fn templates(&self, count: usize) -> Vec<usize> {
        let step = self.weights.iter().sum::<f64>() / count as f64;
        let mut templates = Vec::with_capacity(count);
        let mut sum = 0.0;
        for (run, weight) in self.weights.iter().enumerate() {
            sum += weight;
            templates.resize((sum / step).round() as usize, run);
        }
        templates
    }

    /// Adds to a run's `changes`, which are complete up to the tick `now`, those up to the tick `last`.
    pub fn extend(
        &self,
        template: usize,
        changes: &mut Vec<Change>,
        (now, last): (f64, f64),
        stream: &mut Stream,
    ) {
        let hazards = &*self.hazards;
        let mut history = History::new(hazards.traces.run(template).start, &hazards.levels, template);
        changes.iter().for_each(|change| history.record(change));
        let variables = history.variables();
        let mut pending: Vec<Option<Change>> = (0..variables)
            .map(|variable| self.draw(&mut history, variable, (now + 1.0, last), stream))
            .collect();
        // Of simultaneous moves, the first variable's comes first.
        while let Some(&change) = pending.iter().flatten().min_by(|a, b| a.time.total_cmp(&b.time))
            && changes.len() <= MAX_CHANGES
        {
            changes.push(change);
            history.record(&change);
            for (variable, pending) in pending.iter_mut().enumerate() {
                let parents = self.tree(&history, variable).parents | 1 << variable;
                if parents >> change.variable & 1 == 1 {
                    *pending = self.draw(
                        &mut history,
                        variable,
                        (first_tick_after(&change, variable), last),
                        stream,
                    );
                }
            }
        }
    }

    fn tree(&self, history: &History, variable: usize) -> &HazardTree {
        &self.hazards.trees[tree_index(&self.hazards.indices, history, variable)].tree
    }

    /// A variable's next move, if nothing else changes first. It takes the same random numbers however far it looks.
    fn draw(
        &self,
        history: &mut History,
        variable: usize,
        ticks: (f64, f64),
        stream: &mut Stream,
    ) -> Option<Change> {
        let mut scaling = Scaling { clock: variable + 1, speed: 1.0, factors: Vec::new() };
        for (label, [lower, upper]) in &self.donors[tree_index(&self.hazards.indices, history, variable)] {
            let donor =
                if stream.uniform() * (lower.weight + upper.weight) < upper.weight { upper } else { lower };
            history.labels[*label] = donor.level;
            scaling.speed *= donor.speed;
            scaling.factors.resize(donor.factors.len(), 1.0);
            for (factor, own) in scaling.factors.iter_mut().zip(&donor.factors) {
                *factor *= own;
            }
        }
        let draws = (stream.exponential(), stream.uniform());
        let (time, state) = self.tree(history, variable).next_move(history, &scaling, ticks, draws)?;
        Some(Change { time, variable: variable as u16, state })
    }
}
