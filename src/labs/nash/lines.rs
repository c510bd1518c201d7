//! Figures for a game of any size: each player's line through the estimate, and the criterion of the best profiles.

use super::NashLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::reporting::inputs;

use crate::math::{Points, arg_min, lowest, sorted_by};
use crate::methods::nash::{Criterion, Surrogate};

/// The most strategies that one figure lists.
const MAX_STRATEGIES_SHOWN: usize = 40;
/// The most strategies whose names label an axis.
const MAX_STRATEGIES_NAMED: usize = 12;

/// For each player: what each of its strategies would cost, while the others stay at `x`.
pub(super) fn players(lab: &NashLab, x: &[f64]) -> Result<Vec<Figure>> {
    let surrogate = lab.surrogate()?;
    let players = 0..lab.game.strategies.shape().players();
    Ok(players.map(|player| player_line(lab, surrogate.as_deref(), x, player)).collect())
}

fn player_line(lab: &NashLab, surrogate: Option<&Surrogate>, x: &[f64], player: usize) -> Figure {
    let problem = &lab.spec.source.problem;
    let shape = lab.game.strategies.shape();
    let profile = lab.nearest_profile(x);
    let line = shape.line(profile, player).map(|other| lab.inputs(other));
    let forecasts =
        surrogate.map(|surrogate| surrogate.models[player].forecast(&Points::from_rows(x.len(), line)));
    let means: Option<Vec<f64>> =
        forecasts.as_ref().map(|all| all.iter().map(|forecast| forecast.mean).collect());
    let true_outputs = lab.shown_truth().and_then(|truth| truth.line(x, player));

    // The strategies are ranked by the posterior mean, or for the baseline by the truth.
    let ranked_by = means.as_ref().or(true_outputs.as_ref());
    let strategies =
        ranked_by.map_or(Vec::new(), |outputs| lowest(&lab.signed(outputs), MAX_STRATEGIES_SHOWN));
    let names = strategy_names(lab, player, &strategies);
    // An axis of names counts from 0.
    let first_rank = u32::from(names.is_none());
    let ranked = || (first_rank..).map(f64::from).zip(strategies.iter().copied());
    let all_points = |outputs: &[f64]| -> Vec<(f64, f64)> {
        ranked().map(|(rank, strategy)| (rank, outputs[strategy])).collect()
    };
    let point_of = |outputs: &[f64], wanted: usize| {
        ranked().find(|&(_, strategy)| strategy == wanted).map(|(rank, strategy)| (rank, outputs[strategy]))
    };

    let mut layers = Vec::new();
    if let (Some(forecasts), Some(mean)) = (&forecasts, &means) {
        let intervals =
            ranked().map(|(rank, at)| (rank, forecasts[at].interval[0], forecasts[at].interval[1]));
        layers.push(Layer::whiskers(Role::Uncertainty, "95%", intervals));
        layers.push(Layer::line(Role::Series, "model", all_points(mean)).numbered(player));
        layers.push(Layer::points(
            Role::Estimate,
            "estimate",
            point_of(mean, shape.strategy(profile, player)),
        ));
    }
    if let Some(outputs) = &true_outputs {
        let best_reply = arg_min(lab.signed(outputs)).and_then(|best| point_of(outputs, best));
        layers.push(Layer::points(Role::Projected, "truth", all_points(outputs)));
        layers.push(Layer::points(Role::Truth, "true best reply", best_reply));
    }
    let title = format!("Player {}, if the others stay", player + 1);
    let x_axis = match names {
        Some(names) => Axis::listing("strategy, best first", names),
        None => Axis::counting("strategy, best first", 0, strategies.len() + 1),
    };
    let y_axis = Axis::named(&problem.outputs[player]);
    Figure::new(format!("player-{player}"), title, Size::Half, x_axis, y_axis).with(layers).fit_y()
}

/// The names of some of a player's strategies, if it chooses among categories and they are few enough to label.
fn strategy_names(lab: &NashLab, player: usize, strategies: &[usize]) -> Option<Vec<String>> {
    let space = lab.spec.source.problem.space();
    let mut choices = lab.game.strategies.sets()[player].axes.clone();
    choices.retain(|&input| space.varies(input));
    let has_categories = choices.iter().any(|&input| space.domains()[input].categories().is_some());
    if !has_categories || strategies.len() > MAX_STRATEGIES_NAMED {
        return None;
    }
    let mut names = Vec::new();
    for &strategy in strategies {
        let x = lab.inputs(strategy * lab.game.strategies.shape().stride(player));
        let value = |&input: &usize| inputs::value_in_words(&space.domains()[input], x[input]);
        names.push(choices.iter().map(value).collect::<Vec<_>>().join(", "));
    }
    Some(names)
}

/// The criterion of every profile for which it was computed, best first. The baseline has none.
pub(super) fn criterion(lab: &NashLab) -> Result<Option<Figure>> {
    let (Some(round), Some(plan)) = (lab.round()?, lab.plan()?) else { return Ok(None) };
    let mut scores: Vec<(usize, f64)>;
    let (title, label) = match lab.spec.settings.criterion {
        Criterion::Probability => {
            scores = round.verdict.odds.iter().map(|entry| (entry.profile, entry.probability)).collect();
            scores = sorted_by(scores, |(_, score)| -score);
            ("Probability of equilibrium", "probability")
        }
        Criterion::Sur => {
            scores = sorted_by(plan.radii.clone(), |&(_, radius)| radius);
            ("Uncertainty reduction", "expected uncertainty")
        }
    };
    let mut curve = Vec::new();
    let mut chosen = Vec::new();
    for (rank, (profile, score)) in (1..).map(f64::from).zip(scores) {
        curve.push((rank, score));
        if plan.batch.contains(&profile) {
            chosen.push((rank, score));
        }
    }
    let x = Axis::counting("profile, best first", 0, curve.len());
    let profiles = lab.game.strategies.shape().profiles();
    let figure = Figure::new("criterion", title, Size::Map, x, Axis::named(label))
        .caption(format!("The profiles whose criterion was computed, out of {profiles}."))
        .with([Layer::line(Role::Next, "criterion", curve), Layer::points(Role::Next, "next", chosen)]);
    Ok(Some(figure.fit_y()))
}
