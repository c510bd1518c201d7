//! The overlap over time, each payoff as estimate and truth, and the checks on the models.

use super::KrigingLab;
use super::findings::Findings;
use super::slice::Slice;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Lab;
use crate::labs::drawing::hyperparameters;

pub(super) fn all(lab: &KrigingLab) -> Result<Vec<Figure>> {
    let Some(found) = lab.findings()? else { return Ok(Vec::new()) };
    let slice = Slice::new(lab, Some(&*found));
    // Nature shares the first player's output, which is shown once.
    let mut players = lab.spec.view.inputs.map(|input| lab.owner(input)).to_vec();
    players.dedup_by_key(|player| {
        let (output, _) = lab.spec.source.problem.stake(*player);
        output
    });

    let mut figures = Vec::new();
    if lab.progress().steps != Some(0) {
        figures.push(overlap_by_step(lab));
    }
    for &player in &players {
        figures.extend(payoff_maps(lab, &found, &slice, player));
    }
    for &player in &players {
        figures.push(Figure {
            id: format!("leave-one-out-{player}"),
            title: format!("Leave-one-out: {}", lab.player_name(player)),
            ..hyperparameters::leave_one_out(&found.analysis.players[player].payoff.model)
        });
    }
    Ok(figures)
}

/// The percentage of the grid that was a potential equilibrium, against the number of runs.
fn overlap_by_step(lab: &KrigingLab) -> Figure {
    let mut points = Vec::new();
    for (runs, share) in lab.cursor.method().shares().take(lab.cursor.step() + 1) {
        points.push((runs as f64, 100.0 * share));
    }
    let x = Axis::counting("evaluations", 0, lab.spec.settings.budget);
    let y = Axis::named("% of the profiles").holding(points.iter().map(|&(_, percent)| percent).chain([0.0]));
    Figure::new("overlap", "The overlap, step by step", Size::Strip, x, y).with([Layer::line(
        Role::Estimate,
        "this experiment",
        points,
    )
    .pinnable()])
}

/// A player's estimated payoff, and the true one in the same colours if it is to be shown.
fn payoff_maps(lab: &KrigingLab, found: &Findings, slice: &Slice, player: usize) -> Vec<Figure> {
    let problem = &lab.spec.source.problem;
    let (output, sign) = problem.stake(player);
    let name = &problem.outputs[output];
    let costs = slice.map.by_cell(&found.analysis.players[player].costs);
    let estimate: Vec<f64> = costs.iter().map(|cost| sign * cost).collect();
    let truth = lab.spec.source.truth(&slice.map.points, output).filter(|_| lab.spec.view.shows_truth);
    let colours = Axis::named(name).holding(truth.as_ref().unwrap_or(&estimate).iter().copied());

    let id = format!("payoff-{player}");
    let title = format!("Estimate of {name}");
    let mut maps = vec![slice.map.map(&id, &title, Role::Estimate, colours.clone(), estimate)];
    if let Some(truth) = truth {
        let id = format!("truth-{player}");
        maps.push(slice.map.map(&id, &format!("True {name}"), Role::Truth, colours, truth));
    }
    maps
}
