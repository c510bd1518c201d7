//! Figures of a continuous game: each player's cost along one of its own variables, through the estimate.

use super::NashLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::Model;
use crate::labs::drawing::inputs;
use crate::labs::drawing::section::Line;
use crate::math::arg_min;

const STEPS: usize = 81;

/// A figure for each player. The baseline has no models, and shows the truth alone.
pub(super) fn players(lab: &NashLab, x: &[f64]) -> Result<Vec<Figure>> {
    let surrogate = lab.surrogate()?;
    let model = |player: usize| surrogate.as_ref().map(|surrogate| &surrogate.models[player]);
    Ok((0..lab.game.strategies.shape().players()).map(|player| cut(lab, model(player), x, player)).collect())
}

fn cut(lab: &NashLab, model: Option<&Model>, x: &[f64], player: usize) -> Figure {
    let problem = &lab.spec.source.problem;
    let own = &lab.game.strategies.sets()[player].axes;
    let input = own[arg_min(own.iter().map(|&input| f64::from(!problem.space().varies(input)))).unwrap_or(0)];
    let line = Line::new(problem, input, x, STEPS, &[x[input]]);
    let truth = lab.shown_truth().and_then(|_| lab.spec.source.truth(&line.points, player));

    let mut layers = Vec::new();
    let forecasts = model.map(|model| model.forecast(&line.points));
    layers.extend(forecasts.as_ref().map(|forecasts| line.band(Role::Uncertainty, forecasts)));
    layers.extend(truth.map(|truth| line.curve(Role::Truth, "truth", &truth)));
    if let Some(forecasts) = &forecasts {
        let means: Vec<f64> = forecasts.iter().map(|forecast| forecast.mean).collect();
        layers.push(line.curve(Role::Series, "model", &means).numbered(player));
    }
    let estimate = lab.estimates().pop().filter(|estimate| estimate.x.is_some());
    layers.push(Layer::points(
        Role::Estimate,
        "estimate",
        estimate.map(|estimate| (x[input], estimate.costs[player])),
    ));

    let title = format!("Player {}, if the others stay", player + 1);
    let mut figure = Figure::new(
        format!("cut-{player}"),
        title,
        Size::Half,
        inputs::axis(problem, input),
        Axis::named(&problem.outputs[player]),
    );
    if own.len() > 1 {
        figure = figure.caption(format!("This is one of the player's {} variables.", own.len()));
    }
    let figure = figure.with(layers).fit_y();
    let hatching = line.hatching(&figure.y);
    figure.with(hatching)
}
