//! Figures for a game of any size, which show only what lies around the estimate.

use super::NashLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::normal::Z_95;
use crate::math::{Points, arg_min, lowest};
use crate::methods::nash::Criterion;

/// The most strategies, or candidates, that one figure lists.
const SHOWN: usize = 40;

/// For each player: what each of its strategies would cost, while the others stay at `x`.
pub(super) fn replies(lab: &NashLab, x: &[f64]) -> Result<Vec<Figure>> {
    let (problem, strategies, surrogate) = (&lab.spec.source.problem, &lab.game.strategies, lab.surrogate()?);
    let (profile, sign) = (problem.space().nearest_profile(strategies, x), problem.goal.sign());
    let figure = |player: usize| {
        let line = strategies.shape().line(profile, player).map(|other| lab.truth().x(other));
        let prediction = surrogate
            .as_ref()
            .map(|surrogate| surrogate.models[player].predict(&Points::from_rows(x.len(), line)));
        let truth = lab.shown_truth().and_then(|truth| truth.line(x, player));
        let costs = |outputs: &Vec<f64>| outputs.iter().map(|output| sign * output).collect::<Vec<_>>();
        let order = lowest(
            &prediction
                .as_ref()
                .map(|prediction| &prediction.mean)
                .or(truth.as_ref())
                .map_or(Vec::new(), costs),
            SHOWN,
        );
        let ranked = || (1..).map(f64::from).zip(order.iter().copied());
        let own = strategies.shape().strategy(profile, player);

        let mut layers = Vec::new();
        if let Some(prediction) = &prediction {
            let (mean, sd) = (&prediction.mean, prediction.sd());
            layers.push(Layer::whiskers(
                Role::Uncertainty,
                "95%",
                ranked().map(|(rank, at)| (rank, mean[at] - Z_95 * sd[at], mean[at] + Z_95 * sd[at])),
            ));
            layers.push(
                Layer::line(Role::Series, "model", ranked().map(|(rank, at)| (rank, mean[at])))
                    .numbered(player),
            );
            layers.push(Layer::points(
                Role::Estimate,
                "estimate",
                ranked().filter(|&(_, at)| at == own).map(|(rank, at)| (rank, mean[at])),
            ));
        }
        if let Some(truth) = &truth {
            let best = arg_min(costs(truth));
            layers.push(Layer::points(
                Role::Projected,
                "truth",
                ranked().map(|(rank, at)| (rank, truth[at])),
            ));
            layers.push(Layer::points(
                Role::Truth,
                "true reply",
                ranked().filter(|&(_, at)| Some(at) == best).map(|(rank, at)| (rank, truth[at])),
            ));
        }
        let across = Axis::counting("strategy, best first", 0, order.len() + 1);
        let title = format!("Player {}, if the others stay", player + 1);
        Figure::new(
            format!("player-{player}"),
            title,
            Size::Half,
            across,
            Axis::named(&problem.outputs[player]),
        )
        .with(layers)
        .fit_y()
    };
    Ok((0..strategies.shape().players()).map(figure).collect())
}

/// The criterion of the best candidates.
pub(super) fn criterion(lab: &NashLab) -> Result<Option<Figure>> {
    let (Some(round), Some(plan)) = (lab.round()?, lab.searched(|search, step| search.plan(step))?) else {
        return Ok(None);
    };
    let (title, label, mut scores) = match lab.spec.settings.criterion {
        Criterion::Probability => (
            "Probability of equilibrium",
            "probability",
            round.verdict.odds.iter().map(|odds| (odds.profile, odds.probability)).collect(),
        ),
        Criterion::Sur => ("Uncertainty reduction", "cloud's radius after", plan.radii.clone()),
    };
    let sign = if lab.spec.settings.criterion == Criterion::Sur { 1.0 } else { -1.0 };
    scores.sort_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)));
    let ranked = || (1..).map(f64::from).zip(&scores);
    let next = Layer::points(
        Role::Next,
        "next",
        ranked().filter(|(_, score)| plan.batch.contains(&score.0)).map(|(rank, score)| (rank, score.1)),
    );
    let figure = Figure::new(
        "criterion",
        title,
        Size::Map,
        Axis::counting("profile, best first", 0, scores.len()),
        Axis::named(label),
    );
    let caption =
        format!("The profiles that were weighed, out of {}.", lab.game.strategies.shape().profiles());
    Ok(Some(
        figure
            .caption(caption)
            .with([Layer::line(Role::Next, "criterion", ranked().map(|(rank, score)| (rank, score.1))), next])
            .fit_y(),
    ))
}
