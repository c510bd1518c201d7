//! Figures for two players with one variable each, whose whole game fits on a map.

use super::{NashLab, Solver};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Exchange;
use crate::labs::drawing;
use crate::labs::drawing::section::Plane;
use crate::labs::driving::race::Race;
use crate::math::arg_min;
use crate::methods::nash::Criterion;
use crate::problem::Design;

pub(super) fn suit(lab: &NashLab) -> bool {
    let (shape, is_grid) =
        (lab.game.strategies.shape(), matches!(lab.spec.settings.design, Design::Grid { .. }));
    is_grid
        && lab.spec.source.problem.dimension() == 2
        && shape.sizes().iter().all(|size| (2..=300).contains(size))
}

fn pair(x: &[f64]) -> (f64, f64) {
    (x[0], x[1])
}

fn runs(lab: &NashLab) -> Layer {
    Layer::points(Role::Data, "runs", lab.cursor.runs().iter().map(|run| pair(&run.x)))
}

fn true_equilibria(lab: &NashLab) -> Option<Layer> {
    let truth = lab.shown_truth()?;
    let places = lab.true_equilibria()?.iter().map(|&profile| pair(&truth.x(profile)));
    Some(Layer::points(Role::Truth, "equilibrium", places))
}

/// Each player's map, and the standings of a race.
pub(super) fn players(lab: &NashLab) -> Result<Vec<Figure>> {
    let (problem, truth, shape) = (&lab.spec.source.problem, lab.truth(), lab.game.strategies.shape());
    let (plane, profiles) = Plane::of_game(problem, &lab.game.strategies, [0, 1], &[0.0; 2]);
    let on_plane = |values: &[f64]| profiles.iter().map(|&profile| values[profile]).collect::<Vec<_>>();
    let (surrogate, round, sign) = (lab.surrogate()?, lab.round()?, problem.goal.sign());
    let found = match &round {
        Some(round) => round.verdict.equilibria.iter().map(|one| pair(&one.x)).collect(),
        None => Vec::from_iter(lab.estimate().map(|x| pair(&x))),
    };
    let estimates = Layer::points(Role::Estimate, "estimate", found);
    let ended = lab.race.as_ref().filter(|_| lab.racing().is_none());

    let player_map = |player: usize| {
        let replies = |costs: &[f64]| {
            let best = |first| {
                shape.line(first, player).nth(arg_min(shape.line(first, player).map(|other| costs[other]))?)
            };
            shape.lines(player).filter_map(best).map(|profile| pair(&truth.x(profile))).collect::<Vec<_>>()
        };
        let true_costs = lab.shown_truth().and_then(|truth| truth.costs(player));
        let flipped = |values: &[f64]| values.iter().map(|value| sign * value).collect::<Vec<_>>();
        let (believed, known) = (
            surrogate.as_ref().map(|surrogate| surrogate.outputs(player)),
            true_costs.as_deref().map(flipped),
        );
        let name = &problem.outputs[player];
        let title = format!(
            "Player {}, who chooses {}",
            player + 1,
            problem.variables()[lab.game.strategies.sets()[player].axes[0]].name
        );
        let values = believed.clone().or(known.clone()).unwrap_or_default();
        let colours = Axis::named(name).holding(known.as_ref().unwrap_or(&values).iter().copied());
        let values = if values.is_empty() { values } else { on_plane(&values) };
        (plane.map(&format!("player-{player}"), &title, Role::Estimate, colours, values))
            .with(true_costs.map(|costs| Layer::line(Role::Truth, "true reply", replies(&costs))))
            .with(believed.map(|outputs| {
                Layer::line(Role::Series, "best reply", replies(&flipped(&outputs))).numbered(player)
            }))
            .with(ended.map(|race| drawing::race::rival_runs(race, |run| Some(pair(&run.x)))))
            .with([runs(lab), estimates.clone()])
            .with(ended.and_then(|_| true_equilibria(lab)))
            .with(lab.racing().map(|_| drawing::race::target()))
    };
    let mut figures = vec![player_map(0), player_map(1)];
    figures[0].caption = format!(
        "The {} {}. An equilibrium is where the two players' replies meet.",
        if surrogate.is_some() { "model's" } else { "true" },
        if sign > 0.0 { "cost" } else { "payoff" }
    );

    figures.extend(lab.race.as_ref().map(|race| standings(lab, race)));
    Ok(figures)
}

/// What chooses the next run, and the cloud. They take several times as long as the players' maps.
pub(super) fn choice(lab: &NashLab) -> Result<Vec<Figure>> {
    let Some(round) = lab.round()?.filter(|_| lab.race.is_none()) else { return Ok(Vec::new()) };
    let (plane, profiles) = Plane::of_game(&lab.spec.source.problem, &lab.game.strategies, [0, 1], &[0.0; 2]);
    let truth = true_equilibria(lab);
    let next = Layer::points(Role::Next, "next", lab.cursor.ask()?.iter().map(|x| pair(x)));
    let radii = lab.searched(|search, step| search.plan(step))?.map_or(Vec::new(), |plan| plan.radii.clone());
    let now = lab
        .searched(|search, step| Ok(search.plan(step)?.cloud.as_ref().and_then(|cloud| cloud.radius)))?
        .flatten();
    let mut values = vec![0.0; lab.game.strategies.shape().profiles()];
    let (title, label, caption) = if lab.spec.settings.criterion == Criterion::Sur {
        radii.iter().for_each(|&(profile, radius)| {
            values[profile] = now.map_or(0.0, |now| 100.0 * (1.0 - radius / now).max(0.0))
        });
        (
            "Uncertainty reduction",
            "shrinking, %",
            "How much a run is expected to shrink the cloud. Among the best, the likeliest equilibrium goes next.",
        )
    } else {
        round.verdict.odds.iter().for_each(|odds| values[odds.profile] = odds.probability);
        (
            "Probability of equilibrium",
            "probability",
            "The next run is at the likeliest profile that is still in doubt.",
        )
    };
    let colours = Axis::named(label).holding(values.iter().copied());
    let on_plane = profiles.iter().map(|&profile| values[profile]).collect();
    let cells = Layer::heatmap(Role::Next, colours, plane.x.clone(), plane.y.clone(), on_plane).in_cells();
    let map = plane.cells("criterion", title).caption(caption).with([cells, runs(lab), next]).with(truth);
    Ok([vec![map], super::history::cloud(lab)?].concat())
}

fn standings(lab: &NashLab, race: &Race<Solver>) -> Figure {
    if lab.racing().is_some() {
        let caption = "How sure each side's models are of their estimate. The truth decides, at the end.";
        return drawing::race::figure(
            race,
            "probability",
            caption,
            lab.scores(race, |answer| answer.probability),
            Size::Strip,
        );
    }
    let caption = "The most that a player would truly gain by leaving each side's estimate.";
    drawing::race::figure(race, "regret", caption, lab.scores(race, |answer| lab.loss(answer)), Size::Strip)
}
