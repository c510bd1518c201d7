//! The problem `table`: a finite game with a row for each run, and at least one for every profile.

use crate::game::{NamedGame, Table};
use crate::labs::reading::source::Source;
use crate::labs::reporting::inputs;
use crate::math::text::counted;
use crate::methods::finite_game::SampleMeans;
use crate::problem::{Evaluation, game_shape};
use crate::{Code, Error, Result};
use std::cmp::Ordering;

/// Where a game came from, if that was a table.
pub(super) struct Tabulated {
    pub source: Source,
    /// For each output, its mean cost at each profile, with the error of that.
    pub means: Vec<SampleMeans>,
    /// For each player, the values of its variables in each of its strategies.
    pub strategies: Vec<Vec<Vec<f64>>>,
    /// The variables of each player.
    players: Vec<Vec<usize>>,
}

impl Tabulated {
    /// The inputs of a profile.
    pub fn inputs(&self, profile: &[u32]) -> Vec<f64> {
        let mut x = vec![0.0; self.source.problem.dimension()];
        for ((own, all), &strategy) in self.players.iter().zip(&self.strategies).zip(profile) {
            own.iter().zip(&all[strategy as usize]).for_each(|(&input, &value)| x[input] = value);
        }
        x
    }
}

/// A player's strategies are the values that its variables have in the rows, in rising order. With one output, each
/// variable is a player, and all share that payoff.
pub(super) fn read(mut source: Source) -> Result<(NamedGame, Tabulated)> {
    let problem = source.problem.clone();
    let space = problem.space();
    let is_common = problem.outputs.len() == 1;
    let players = if is_common {
        (0..problem.dimension()).map(|input| vec![input]).collect()
    } else {
        problem.players()?
    };
    let mut runs: Vec<&Evaluation> = source.data().iter().filter(|run| space.contains(&run.x)).collect();
    let outside = source.data().len() - runs.len();

    let strategy_in = |run: &Evaluation, own: &[usize]| -> Vec<f64> {
        own.iter().map(|&input| run.x[input] + 0.0).collect()
    };
    let order = |a: &Vec<f64>, b: &Vec<f64>| a.partial_cmp(b).unwrap_or(Ordering::Equal);
    let mut strategies = Vec::new();
    for own in &players {
        let mut all: Vec<Vec<f64>> = Vec::new();
        for strategy in runs.iter().map(|run| strategy_in(run, own)) {
            if let Err(place) = all.binary_search_by(|other| order(other, &strategy)) {
                all.insert(place, strategy);
            }
        }
        strategies.push(all);
    }
    let sizes: Vec<f64> = strategies.iter().map(|all| all.len() as f64).collect();
    let shape =
        game_shape(&sizes).map_err(|complaint| Error::in_field(Code::TooLarge, "problem.file", complaint))?;
    let name = |player: usize, values: &Vec<f64>| {
        let words = players[player].iter().zip(values).map(|(&input, &value)| {
            match space.domains()[input].category(value) {
                Some(_) => inputs::value_in_words(&space.domains()[input], value),
                None => value.to_string(),
            }
        });
        words.collect::<Vec<_>>().join(", ")
    };
    let names: Vec<Vec<String>> = strategies
        .iter()
        .enumerate()
        .map(|(player, all)| all.iter().map(|values| name(player, values)).collect())
        .collect();

    runs.retain(|run| !run.failed());
    let mut by_profile: Vec<Vec<&Evaluation>> = vec![Vec::new(); shape.profiles()];
    for run in runs {
        let own_strategy = |(own, all): (&Vec<usize>, &Vec<Vec<f64>>)| {
            all.partition_point(|other| order(other, &strategy_in(run, own)).is_lt())
        };
        by_profile[shape.profile(players.iter().zip(&strategies).map(own_strategy))].push(run);
    }
    if let Some(first) = by_profile.iter().position(Vec::is_empty) {
        let example: Vec<&str> =
            (0..players.len()).map(|player| names[player][shape.strategy(first, player)].as_str()).collect();
        let complaint = format!(
            "fictitious play needs a payoff for every profile, and the table has none for {} of {}, such as ({}). Add rows, or use the lab `nash` or `kriging-game`, which fit a model",
            by_profile.iter().filter(|runs| runs.is_empty()).count(),
            shape.profiles(),
            example.join(", ")
        );
        return Err(Error::bad_spec("problem.file", complaint));
    }

    let means: Vec<SampleMeans> = (0..problem.outputs.len())
        .map(|output| SampleMeans::new(&by_profile, output, problem.goal.sign()))
        .collect();
    let owners = (0..players.len()).map(|player| if is_common { 0 } else { player }).collect();
    let table = Table::new(shape, means.iter().map(|own| own.costs.clone()).collect(), owners);
    let player_name = |own: &Vec<usize>| {
        own.iter().map(|&input| problem.variables()[input].name.as_str()).collect::<Vec<_>>().join(" and ")
    };
    let game = NamedGame::new(table, String::new(), players.iter().map(player_name).collect(), names);
    if outside > 0 {
        source.notes.push(format!(
            "It leaves out {} with values that problem.variables does not allow.",
            counted(outside, "row")
        ));
    }
    Ok((game, Tabulated { source, means, strategies, players }))
}
