//! A simulator as a game: each variable is a player, and its strategies are evenly spaced values.

use crate::game::Table;
use crate::labs::reading::source::Source;
use crate::math::{Points, arg_min, linspace};
use crate::methods::fictitious_play::{Ledger, Profile, Runner};
use crate::problem::{Evaluation, MAX_STRATEGIES, game_shape};
use crate::spec::Form;
use crate::{Code, Error, Result};
use std::rc::Rc;

/// The most profiles that are all run, for exact play or for the true optimum.
pub(super) const MAX_TABULATED: usize = 100_000;

pub(super) struct Grid {
    pub source: Source,
    /// The values of each variable.
    pub levels: Vec<Vec<f64>>,
    /// The output that each variable plays for.
    owners: Vec<usize>,
    /// How many runs make a visit, under noise.
    pub repeats: Option<usize>,
    seed: u32,
}

/// 0.8, and not 0.7999999999999999.
fn tidy(level: f64) -> f64 {
    format!("{level:.14e}").parse().unwrap_or(level)
}

impl Grid {
    pub fn read(form: &mut Form, source: Source, seed: u32) -> Result<Self> {
        let problem = &source.problem;
        let usual = form.field(
            "levels",
            "Levels",
            "How many values each variable can take, unless it has levels of its own.",
        );
        let usual = usual.slider(2.0, 40.0).clears(&["start", "told"]).integer(1..=MAX_STRATEGIES, 10)?;
        let repeats =
            form.field("repeats", "Repeats", "The runs at each visit to a profile.").only_if(problem.noisy);
        let repeats = Some(repeats.slider(1.0, 20.0).integer(1..=1000, 1)?).filter(|_| problem.noisy);
        let mut levels = Vec::new();
        for variable in problem.variables() {
            levels.push(match variable.levels.unwrap_or(usual) {
                1 => vec![0.5 * (variable.min + variable.max)],
                count @ ..=MAX_STRATEGIES => linspace(variable.min, variable.max, count)
                    .into_iter()
                    .map(|level| tidy(level).clamp(variable.min, variable.max))
                    .collect(),
                count => {
                    let complaint = format!(
                        "\"{}\" has {count} levels, and the limit is {MAX_STRATEGIES}",
                        variable.name
                    );
                    return Err(Error::in_field(Code::TooLarge, "problem.variables", complaint));
                }
            });
        }
        let mut owners = vec![0; levels.len()];
        if problem.outputs.len() > 1 {
            for (player, variables) in problem.players()?.into_iter().enumerate() {
                variables.into_iter().for_each(|variable| owners[variable] = player);
            }
        }
        Ok(Self { source, levels, owners, repeats, seed })
    }

    pub fn sizes(&self) -> Vec<usize> {
        self.levels.iter().map(Vec::len).collect()
    }

    pub fn profiles(&self) -> f64 {
        self.levels.iter().map(|levels| levels.len() as f64).product()
    }

    pub fn point(&self, profile: &[u32]) -> Vec<f64> {
        self.levels.iter().zip(profile).map(|(levels, &level)| levels[level as usize]).collect()
    }

    pub fn nearest(&self, x: &[f64]) -> Profile {
        let level = |(levels, x): (&Vec<f64>, &f64)| {
            arg_min(levels.iter().map(|level| (level - x).abs())).unwrap_or(0) as u32
        };
        self.levels.iter().zip(x).map(level).collect()
    }

    /// Empty for a run that failed.
    pub fn costs(&self, run: &Evaluation) -> Vec<f64> {
        run.y.iter().map(|y| self.source.problem.goal.sign() * y).collect()
    }

    fn run(&self, index: usize, profile: &[u32]) -> Vec<f64> {
        let run =
            self.source.testbed().map(|testbed| testbed.evaluate(&self.point(profile), self.seed, index));
        run.map_or(Vec::new(), |run| self.costs(&run))
    }

    pub fn ledger(self: &Rc<Self>) -> Ledger {
        let grid = self.clone();
        let runner: Runner = Rc::new(move |index, profile| grid.run(index, profile));
        Ledger::new(self.sizes(), self.owners.clone(), self.repeats, self.source.testbed().map(|_| runner))
    }

    /// Why every profile cannot be run, if it cannot.
    pub fn objection(&self) -> Option<String> {
        if self.source.testbed().is_none() || self.source.problem.noisy {
            return Some("it needs a simulator that runs here, without noise".into());
        }
        (self.profiles() > MAX_TABULATED as f64)
            .then(|| format!("it runs every profile, and the limit is {MAX_TABULATED}"))
    }

    /// The table that `lists` makes from every profile. `None` if they are too many.
    fn table(&self, lists: impl FnOnce(&[Profile]) -> Option<Vec<Vec<f64>>>) -> Option<Rc<Table>> {
        let sizes: Vec<f64> = self.levels.iter().map(|levels| levels.len() as f64).collect();
        let shape = game_shape(&sizes).ok().filter(|shape| shape.profiles() <= MAX_TABULATED)?;
        let profile = |index| (0..sizes.len()).map(|player| shape.strategy(index, player) as u32).collect();
        let lists = lists(&(0..shape.profiles()).map(profile).collect::<Vec<_>>())?;
        Some(Rc::new(Table::new(shape, lists, self.owners.clone())))
    }

    /// The expected costs, where the testbed knows them.
    pub fn known(&self) -> Option<Rc<Table>> {
        let problem = &self.source.problem;
        self.table(|profiles| {
            let points =
                Points::from_rows(problem.dimension(), profiles.iter().map(|profile| self.point(profile)));
            let costs = |output| {
                Some(self.source.truth(&points, output)?.iter().map(|y| problem.goal.sign() * y).collect())
            };
            (0..problem.outputs.len()).map(costs).collect()
        })
    }

    /// One run at every profile. An error blames `field`.
    pub fn tabulated(&self, field: &str) -> Result<Rc<Table>> {
        let table = self.table(|profiles| {
            let runs: Vec<Vec<f64>> =
                profiles.iter().enumerate().map(|(index, profile)| self.run(index, profile)).collect();
            (0..self.source.problem.outputs.len())
                .map(|output| runs.iter().map(|run| run.get(output).copied()).collect())
                .collect()
        });
        table.ok_or_else(|| Error::bad_spec(field, "it needs a result at every profile, but a run failed"))
    }
}
