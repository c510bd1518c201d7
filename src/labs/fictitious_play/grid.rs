//! A simulator as a game: each variable is a player, and its strategies are its values on a grid.

use crate::game::{Shape, Table};
use crate::labs::reading::source::Source;
use crate::labs::reading::told::Told;
use crate::math::Points;
use crate::methods::fictitious_play::{EvaluationCache, Profile, Runner};
use crate::problem::{Evaluation, Levels, MAX_STRATEGIES, game_shape};
use crate::spec::Form;
use crate::{Error, Result};
use std::rc::Rc;

/// The most profiles that are all run, for exact play or for the true optimum.
const MAX_TABULATED: usize = 100_000;
const DEFAULT_LEVELS: usize = 10;

pub(super) struct Grid {
    pub source: Source,
    /// Each player's strategies. A profile gives the index of a level for each variable.
    pub levels: Levels,
    /// For each variable, the index of the output that is its payoff.
    player_outputs: Vec<usize>,
    /// The runs at each visit to a profile, if the simulator is noisy.
    pub repeats: Option<usize>,
    seed: u32,
}

impl Grid {
    pub fn read(form: &mut Form, source: Source, seed: u32) -> Result<Self> {
        let problem = &source.problem;
        let default_count = form
            .field(
                "levels",
                "Levels",
                "The most values that each variable can take, unless it has `levels` or `values` of its own.",
            )
            .slider(2.0, 40.0)
            .clears(&["start", "told"])
            .integer(1..=MAX_STRATEGIES, DEFAULT_LEVELS)?;
        let repeats = form
            .field("repeats", "Repeats", "The runs at each visit to a profile.")
            .only_if(problem.noisy)
            .slider(1.0, 20.0)
            .integer(EvaluationCache::REPEATS.in_spec(), EvaluationCache::DEFAULT_REPEATS)?;
        let repeats = problem.noisy.then_some(repeats);
        let levels = problem.space().levels(default_count)?;
        let mut player_outputs = vec![0; problem.dimension()];
        if problem.outputs.len() > 1 {
            for (output, variables) in problem.players()?.into_iter().enumerate() {
                for variable in variables {
                    player_outputs[variable] = output;
                }
            }
        }
        Ok(Self { source, levels, player_outputs, repeats, seed })
    }

    /// A run's outputs as costs. There are none if it failed.
    fn costs(&self, run: &Evaluation) -> Vec<f64> {
        run.y.iter().map(|y| self.source.problem.goal.sign() * y).collect()
    }

    /// Makes the run with this index on the testbed, and returns its costs.
    fn run(&self, index: usize, profile: &[u32]) -> Vec<f64> {
        let Some(testbed) = self.source.testbed() else { return Vec::new() };
        self.costs(&testbed.evaluate(&self.levels.point(profile), self.seed, index))
    }

    /// An evaluation cache that runs the testbed, if there is one.
    pub fn empty_cache(self: &Rc<Self>) -> EvaluationCache {
        let grid = self.clone();
        let runner: Runner = Rc::new(move |index, profile| grid.run(index, profile));
        let runner = self.source.testbed().map(|_| runner);
        EvaluationCache::new(self.levels.counts(), self.player_outputs.clone(), self.repeats, runner)
    }

    /// Gives a cache a run that was made outside, as a result at the nearest profile.
    pub fn supply(&self, cache: &mut EvaluationCache, run: &Evaluation) {
        cache.supply(self.levels.nearest(&run.x), self.costs(run));
    }

    /// How many strategies each player has, as floats, whose product cannot overflow.
    fn sizes(&self) -> Vec<f64> {
        self.levels.counts().into_iter().map(|count| count as f64).collect()
    }

    /// Why the profiles cannot all be run, or `None` if they can.
    pub fn why_not_tabulated(&self) -> Option<String> {
        if self.source.testbed().is_none() || self.source.problem.noisy {
            return Some("it needs a simulator that runs here, without noise".into());
        }
        let profiles: f64 = self.sizes().iter().product();
        (profiles > MAX_TABULATED as f64)
            .then(|| format!("it runs every profile, and the limit is {MAX_TABULATED}"))
    }

    /// The shape of the game's table and every profile in its order, or `None` if they are too many.
    fn all_profiles(&self) -> Option<(Shape, Vec<Profile>)> {
        let shape = game_shape(&self.sizes()).ok().filter(|shape| shape.profiles() <= MAX_TABULATED)?;
        let profile =
            |index| (0..shape.players()).map(|player| shape.strategy(index, player) as u32).collect();
        let profiles = (0..shape.profiles()).map(profile).collect();
        Some((shape, profiles))
    }

    /// The table of expected costs, if the testbed knows them and the profiles are few enough.
    pub fn true_costs(&self) -> Option<Rc<Table>> {
        let problem = &self.source.problem;
        let (shape, profiles) = self.all_profiles()?;
        let points =
            Points::from_rows(problem.dimension(), profiles.iter().map(|profile| self.levels.point(profile)));
        let mut costs = Vec::new();
        for output in 0..problem.outputs.len() {
            costs.push(self.source.truth(&points, output)?.iter().map(|y| problem.goal.sign() * y).collect());
        }
        Some(Rc::new(Table::new(shape, costs, self.player_outputs.clone())))
    }

    /// The table of costs from one run at every profile. An error names `field`, the setting that asked for it.
    pub fn run_every_profile(&self, field: &str) -> Result<Rc<Table>> {
        let incomplete = || Error::bad_spec(field, "it needs a result at every profile, but a run failed");
        let (shape, profiles) = self.all_profiles().ok_or_else(incomplete)?;
        let mut costs = vec![Vec::new(); self.source.problem.outputs.len()];
        for (index, profile) in profiles.iter().enumerate() {
            let run = self.run(index, profile);
            for (output, costs) in costs.iter_mut().enumerate() {
                costs.push(*run.get(output).ok_or_else(incomplete)?);
            }
        }
        Ok(Rc::new(Table::new(shape, costs, self.player_outputs.clone())))
    }
}

/// Refuses results with standard errors, because a payoff here is the plain mean of its runs.
pub(super) fn check_told(told: &[Told]) -> Result<()> {
    if told.iter().all(|told| told.run.variance.is_empty()) {
        return Ok(());
    }
    let complaint =
        "fictitious play takes a payoff to be the plain mean of its runs, so it cannot use se. Leave se out";
    Err(Error::bad_spec("told", complaint))
}
