//! Each payoff as estimate and truth, the checks on the models, and the overlap over time.

use super::KrigingLab;
use super::figures::{Slice, owner};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Lab;
use crate::labs::drawing::hyperparameters;

pub(super) fn all(lab: &KrigingLab) -> Result<Vec<Figure>> {
    let Some(found) = lab.findings()? else { return Ok(Vec::new()) };
    let (slice, problem, mut figures) = (Slice::new(lab, Some(&found)), &lab.spec.source.problem, Vec::new());
    let mut players = lab.spec.view.inputs.map(|input| owner(lab, input)).to_vec();
    players.dedup_by_key(|player| problem.stake(*player).0);
    if lab.progress().steps != Some(0) {
        let shares = lab
            .cursor
            .method()
            .shares()
            .take(lab.cursor.step() + 1)
            .map(|(runs, share)| (runs as f64, 100.0 * share))
            .collect::<Vec<_>>();
        let y = Axis::named("% of the profiles").holding(shares.iter().map(|(_, share)| *share).chain([0.0]));
        let figure = Figure::new(
            "overlap",
            "The overlap, step by step",
            Size::Strip,
            Axis::counting("evaluations", 0, lab.spec.settings.budget),
            y,
        );
        figures.push(figure.with([Layer::line(Role::Estimate, "this run", shares).pinnable()]));
    }
    for &player in &players {
        let (output, sign) = problem.stake(player);
        let estimate: Vec<f64> =
            slice.pick(&found.analysis.players[player].costs).iter().map(|cost| sign * cost).collect();
        let truth = lab.spec.source.truth(&slice.plane.points, output).filter(|_| lab.spec.view.shows_truth);
        let name = &problem.outputs[output];
        let colours = Axis::named(name).holding(truth.as_ref().unwrap_or(&estimate).iter().copied());
        figures.push(slice.plane.map(
            &format!("payoff-{player}"),
            &format!("Estimate of {name}"),
            Role::Estimate,
            colours.clone(),
            estimate,
        ));
        figures.extend(truth.map(|truth| {
            slice.plane.map(&format!("truth-{player}"), &format!("True {name}"), Role::Truth, colours, truth)
        }));
    }
    for &player in &players {
        let figure = hyperparameters::leave_one_out(&found.analysis.players[player].payoff.model);
        figures.push(Figure {
            id: format!("leave-one-out-{player}"),
            title: format!("Leave-one-out: {}", lab.player_name(player)),
            ..figure
        });
    }
    Ok(figures)
}
