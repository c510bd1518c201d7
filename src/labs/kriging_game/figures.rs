//! The sets with their overlap, the error of the estimate, and the cuts through one profile.

use super::KrigingLab;
use super::findings::Findings;
use super::slice::Slice;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Exchange;
use crate::labs::drawing::section::{self, Plane};
use crate::math::{Points, text};

/// The map marks at most about this many true equilibria, so that a continuum of them does not hide the sets.
const MAX_TRUE_MARKERS: usize = 12;

pub(super) fn all(lab: &KrigingLab) -> Result<Vec<Figure>> {
    let findings = lab.findings()?;
    let slice = Slice::new(lab, findings.as_deref());
    let mut wanted = lab.cursor.ask()?;
    wanted.dedup();
    let next = Layer::points(Role::Next, "next", wanted.iter().map(|x| slice.project(x)));
    let Some(found) = findings else {
        return Ok(vec![slice.plane.cells("sets", "Best-response sets").with([next])]);
    };
    let settings = &lab.spec.settings;
    let has_steps = settings.budget > settings.sites * settings.repeats;
    Ok(vec![
        sets(lab, &found, &slice),
        mean_square_error(lab, &found, &slice).with(has_steps.then_some(next)),
        cut(lab, &found, &slice, 0),
        cut(lab, &found, &slice, 1),
    ])
}

/// The paper's Fig. 2: each player's best responses and its set, and the potential equilibria.
fn sets(lab: &KrigingLab, found: &Findings, slice: &Slice) -> Figure {
    let mut players = lab.spec.view.inputs.map(|input| lab.owner(input)).to_vec();
    players.dedup();

    let mut layers = Vec::new();
    for &player in &players {
        let accepted = slice.pick(&found.sets.accepted[player]);
        layers.push(slice.plane.region(Role::Series, &lab.player_name(player), &accepted).numbered(player));
    }
    let is_potential = |&profile: &usize| found.sets.accepted.iter().all(|set| set[profile]);
    let overlap: Vec<bool> = slice.profiles.iter().map(is_potential).collect();
    layers.push(slice.plane.region(Role::Estimate, "overlap", &overlap));

    for &player in &players {
        let mut responses =
            slice.positions(|profile| found.analysis.players[player].is_best_response(profile));
        // A best response is a function of the other player's input, so the line follows that input.
        if player == players[0] {
            responses.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        } else {
            responses.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        }
        layers.push(Layer::line(Role::Series, "", responses).numbered(player).pinnable());
    }

    let is_empty = found.sets.potential.is_empty();
    let title = if is_empty { "Sets: no pure equilibrium found" } else { "Best-response sets" };
    let figure = slice.plane.cells("sets", title);
    let (focus_x, focus_y) = slice.project(&lab.inputs(slice.focus));
    layers.push(Layer::line(Role::Guide, "", [(figure.x.min, focus_y), (figure.x.max, focus_y)]));
    layers.push(Layer::rules(Role::Guide, "", [focus_x]));

    if let Some(equilibria) = lab.true_equilibria().filter(|_| lab.spec.view.shows_truth) {
        let positions = slice.positions(|profile| equilibria.binary_search(&profile).is_ok());
        let stride = positions.len() / MAX_TRUE_MARKERS + 1;
        layers.push(Layer::points(Role::Truth, "truth", positions.into_iter().step_by(stride)));
    }
    let estimated = found.analysis.equilibria();
    let positions = slice.positions(|profile| estimated.binary_search(&profile).is_ok());
    layers.push(Layer::points(Role::Data, "estimate", positions));

    Figure { follows_pointer: true, ..figure }
        .caption(
            "The lines are best responses. Where their sets overlap, an equilibrium cannot be ruled out. Point at the map to cut through it.",
        )
        .with(layers)
}

/// The paper's Fig. 4: the sites, over the mean square error of the first player's estimate.
fn mean_square_error(lab: &KrigingLab, found: &Findings, slice: &Slice) -> Figure {
    let problem = &lab.spec.source.problem;
    let payoff = &found.analysis.players[0].payoff;
    let coarse = Plane::through(problem, lab.spec.view.inputs, [41; 2], &lab.inputs(slice.focus));
    let errors = payoff.predict(&coarse.points).variance;
    let colours = Axis::named("mean square error").holding(errors.iter().copied().chain([0.0]));
    let sites = problem.space().points_from_unit(payoff.model.posterior().sites());
    let role = if problem.dimension() == 2 { Role::Data } else { Role::Projected };
    coarse
        .map("error", "Error of player 1's estimate", Role::Uncertainty, colours, errors)
        .caption("It is greatest far from the sites.")
        .with([Layer::points(role, "sites", sites.rows().map(|x| slice.project(x)))])
}

/// The paper's Fig. 1, along one axis of the map: the estimated payoff of the player who chooses that input, the
/// worst payoff that the test accepts, and the strategies that it accepts.
fn cut(lab: &KrigingLab, found: &Findings, slice: &Slice, axis: usize) -> Figure {
    let problem = &lab.spec.source.problem;
    let input = lab.spec.view.inputs[axis];
    let player = lab.owner(input);
    let own = &found.analysis.players[player];
    let (output, sign) = problem.stake(player);

    let mut points = Points::new(problem.dimension());
    let mut estimate = Vec::new();
    let mut threshold = Vec::new();
    let mut accepted = Vec::new();
    for index in slice.cut(axis) {
        let profile = slice.profiles[index];
        let least_cost = own.costs[profile] - own.gaps[profile];
        points.push(slice.plane.points.row(index));
        estimate.push(sign * own.costs[profile]);
        threshold.push(sign * (least_cost + found.sets.thresholds[player] * own.errors[profile]));
        accepted.push(found.sets.accepted[player][profile]);
    }
    let x = points.column(input);
    let truth = lab.spec.source.truth(&points, output).filter(|_| lab.spec.view.shows_truth);

    let title = format!("Cut for {} at {}", lab.player_name(player), text::point(&lab.inputs(slice.focus)));
    let y_axis = Axis::named(&problem.outputs[output]);
    let figure = Figure::new(format!("cut-{axis}"), title, Size::Half, section::axis(problem, input), y_axis)
        .with(truth.map(|truth| Layer::curve(Role::Truth, "truth", &x, &truth)))
        .with([
            Layer::curve(Role::Next, "threshold", &x, &threshold),
            Layer::curve(Role::Estimate, "estimate", &x, &estimate),
        ])
        .fit_y();
    let strip = accepted_strip(&figure, &x, &accepted).numbered(player);
    figure.with([strip])
}

/// A low strip along the bottom of a cut, over each of the evenly spaced `x` that is accepted.
fn accepted_strip(figure: &Figure, x: &[f64], accepted: &[bool]) -> Layer {
    let bottom = figure.y.min;
    let half_step = 0.5 * (x[1] - x[0]);
    let mut outline = vec![(x[0] - half_step, bottom)];
    for (x, &is_accepted) in x.iter().zip(accepted) {
        let top = if is_accepted { figure.y.value(0.07) } else { bottom };
        outline.extend([(x - half_step, top), (x + half_step, top)]);
    }
    outline.push((figure.x.max + half_step, bottom));
    Layer::area(Role::Series, "accepted", outline)
}
