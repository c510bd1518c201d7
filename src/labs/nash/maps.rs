//! Figures for two players with one variable each, whose whole game fits on a map.

use super::NashLab;
use super::solver::Solver;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::game;
use crate::labs::Exchange;
use crate::labs::drawing;
use crate::labs::drawing::game_map::GameMap;
use crate::labs::driving::race::Race;
use crate::methods::nash::{Criterion, Surrogate};

fn whole_game(lab: &NashLab) -> GameMap {
    GameMap::new(&lab.spec.source.problem, &lab.game.strategies, [0, 1], 0)
}

/// A map of each player's cost, and the standings of a race.
pub(super) fn players(lab: &NashLab) -> Result<Vec<Figure>> {
    let map = whole_game(lab);
    let surrogate = lab.surrogate()?;
    let equilibria: Vec<(f64, f64)> = lab.listed_equilibria()?.iter().map(|one| point(&one.x)).collect();
    let mixed = if equilibria.is_empty() { mixed_support(lab)? } else { None };
    let is_broken: Vec<bool> =
        map.points.rows().map(|x| !lab.spec.source.problem.space().meets_constraints(x)).collect();
    let hatching = drawing::shading::hatching(&map.sides[0].edges, &map.sides[1].edges, &is_broken);
    let next = lab.continuous_round().map(|_| lab.cursor.ask()).transpose()?;
    let next = next.map(|rows| Layer::points(Role::Next, "next", rows.iter().map(|x| point(x))));
    let estimates = mixed.unwrap_or_else(|| Layer::points(Role::Estimate, "estimate", equilibria));
    let ended_race = lab.race.as_ref().filter(|_| lab.racing().is_none());

    let mut figures = Vec::new();
    for player in 0..2 {
        let figure = cost_map(lab, &map, surrogate.as_deref(), player)
            .with(ended_race.map(|race| drawing::race::rival_runs(race, |run| Some(point(&run.x)))))
            .with(hatching.clone())
            .with([runs(lab), estimates.clone()])
            .with(next.clone())
            .with(ended_race.and_then(|_| true_equilibria(lab)))
            .with(lab.racing().map(|_| drawing::race::target()));
        figures.push(figure);
    }
    figures[0].caption = format!(
        "The {} {}. An equilibrium is where the two players' best replies meet.",
        if surrogate.is_some() { "posterior mean" } else { "true" },
        lab.output_word()
    );
    figures.extend(lab.race.as_ref().map(|race| standings(lab, race)));
    Ok(figures)
}

/// The profiles that a mixed equilibrium plays.
fn mixed_support(lab: &NashLab) -> Result<Option<Layer>> {
    let answer = lab.answer();
    let Some(mixed) = answer.mixed(lab)? else { return Ok(None) };
    let Some(first) = mixed.equilibria.list.first() else { return Ok(None) };
    let used: Vec<Vec<usize>> = first
        .strategies
        .iter()
        .map(|own| game::support(own).into_iter().map(|(strategy, _)| strategy).collect())
        .collect();
    let space = lab.spec.source.problem.space();
    let profiles = mixed.strategies.shape().profiles_of(&used).into_iter();
    Ok(Some(Layer::points(
        Role::Estimate,
        "mixed equilibrium",
        profiles.map(|profile| point(&space.profile_inputs(&mixed.strategies, profile))),
    )))
}

/// One player's posterior mean output, or for the baseline its true one, with the best replies of each.
fn cost_map(lab: &NashLab, map: &GameMap, surrogate: Option<&Surrogate>, player: usize) -> Figure {
    let problem = &lab.spec.source.problem;
    let true_costs = lab.shown_truth().and_then(|truth| truth.costs(player));
    let true_outputs = true_costs.as_ref().map(|costs| lab.signed(costs));
    let mean_outputs = surrogate.map(|surrogate| surrogate.mean_outputs(player));

    let values =
        mean_outputs.as_ref().or(true_outputs.as_ref()).map_or(Vec::new(), |outputs| map.by_cell(outputs));
    // The truth sets the scale where it can, so that the colours keep their meaning from step to step.
    let scale = true_outputs.as_ref().or(mean_outputs.as_ref());
    let cells = scale.map_or(Vec::new(), |outputs| map.by_cell(outputs)).into_iter().zip(map.points.rows());
    let feasible = cells.filter(|(_, x)| problem.space().meets_constraints(x)).map(|(output, _)| output);
    let colours = Axis::named(&problem.outputs[player]).holding(feasible);
    let variable = &problem.variables()[lab.game.strategies.sets()[player].axes[0]];
    let title = format!("Player {}, who chooses {}", player + 1, variable.name);

    let mut layers = Vec::new();
    if let Some(costs) = &true_costs {
        layers.extend(best_replies(lab, map, player, costs, Role::Truth, "true best reply"));
    }
    if let Some(outputs) = &mean_outputs {
        let replies = best_replies(lab, map, player, &lab.signed(outputs), Role::Series, "best reply");
        layers.extend(replies.into_iter().map(|piece| piece.numbered(player)));
    }
    map.map(&format!("player-{player}"), &title, Role::Estimate, colours, values).with(layers)
}

/// The player's best reply to each strategy of the other, given its cost at every profile.
fn best_replies(
    lab: &NashLab,
    map: &GameMap,
    player: usize,
    costs: &[f64],
    role: Role,
    label: &str,
) -> Vec<Layer> {
    let shape = lab.game.strategies.shape();
    let space = lab.spec.source.problem.space();
    let is_feasible =
        |&profile: &usize| space.constraints().is_empty() || space.meets_constraints(&lab.inputs(profile));
    let best = shape.lines(player).filter_map(|first| {
        shape.line(first, player).filter(is_feasible).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
    });
    map.joined(role, label, best.map(|profile| point(&lab.inputs(profile))).collect())
}

/// A map of the criterion that chooses the next run. The baseline has none.
pub(super) fn criterion(lab: &NashLab) -> Result<Option<Figure>> {
    let (Some(round), Some(plan)) = (lab.round()?, lab.plan()?) else { return Ok(None) };
    let mut values = vec![0.0; lab.game.strategies.shape().profiles()];
    let (title, label, caption) = match lab.spec.settings.criterion {
        Criterion::Probability => {
            for entry in &round.verdict.odds {
                values[entry.profile] = entry.probability;
            }
            let caption = "The next run is at the most probable equilibrium whose costs are still uncertain.";
            ("Probability of equilibrium", "probability", caption)
        }
        Criterion::Sur => {
            if let Some(before) = plan.radius_before() {
                for &(profile, after) in &plan.radii {
                    values[profile] = 100.0 * (1.0 - after / before).max(0.0);
                }
            }
            let caption = "How much a run is expected to reduce the spread of the simulated equilibria. Among the best, the most probable equilibrium is run next.";
            ("Uncertainty reduction", "reduction, %", caption)
        }
    };
    let map = whole_game(lab);
    let colours = Axis::named(label).holding(values.iter().copied());
    let cells = map.heatmap(Role::Next, colours, map.by_cell(&values));
    let next = Layer::points(Role::Next, "next", lab.cursor.ask()?.iter().map(|x| point(x)));
    let figure = map.cells("criterion", title).caption(caption);
    Ok(Some(figure.with([cells.in_cells(), runs(lab), next]).with(true_equilibria(lab))))
}

fn standings(lab: &NashLab, race: &Race<Solver>) -> Figure {
    if lab.racing().is_some() {
        let caption =
            "The probability of equilibrium of each side's estimate. The truth decides, at the end.";
        let scores = lab.scores(race, |estimate| estimate.probability);
        drawing::race::figure(race, "probability", caption, scores, Size::Strip)
    } else {
        let caption = "The most that a player would truly gain by deviating from each side's estimate.";
        let scores = lab.scores(race, |estimate| lab.regret(estimate));
        drawing::race::figure(race, "regret", caption, scores, Size::Strip)
    }
}

fn point(x: &[f64]) -> (f64, f64) {
    (x[0], x[1])
}

fn runs(lab: &NashLab) -> Layer {
    Layer::points(Role::Data, "runs", lab.cursor.runs().iter().map(|run| point(&run.x)))
}

fn true_equilibria(lab: &NashLab) -> Option<Layer> {
    lab.shown_truth()?;
    let points = lab.true_equilibria()?.iter().map(|x| point(x));
    Some(Layer::points(Role::Truth, "equilibrium", points))
}
