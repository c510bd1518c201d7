//! The sets with their overlap, the error of the estimate, and the cuts through one profile.

use super::KrigingLab;
use super::findings::Findings;
use super::slice::Slice;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Exchange;
use crate::labs::drawing::section::Plane;
use crate::labs::reporting::inputs;
use crate::math::{Points, sorted_by};

/// The map marks at most about this many true equilibria, so that a continuum of them does not hide the sets.
const MAX_TRUE_MARKERS: usize = 12;

/// A sketch does not seek the equilibria between the grid's points.
pub(super) fn all(lab: &KrigingLab, is_sketch: bool) -> Result<Vec<Figure>> {
    let findings = lab.findings()?;
    let slice = Slice::new(lab, findings.as_deref());
    let mut wanted = lab.cursor.ask()?;
    wanted.dedup();
    let next = Layer::points(Role::Next, "next", wanted.iter().map(|x| slice.project(x)));
    let Some(found) = findings else {
        return Ok(vec![slice.map.cells("sets", "Best-response sets").with([next])]);
    };
    let settings = &lab.spec.settings;
    let has_steps = settings.budget > settings.sites * settings.repeats;
    Ok(vec![
        sets(lab, &found, &slice, is_sketch),
        mean_square_error(lab, &found, &slice).with(has_steps.then_some(next)),
        cut(lab, &found, &slice, 0),
        cut(lab, &found, &slice, 1),
    ])
}

/// The paper's Fig. 2: each player's best responses and its set, and the potential equilibria.
fn sets(lab: &KrigingLab, found: &Findings, slice: &Slice, is_sketch: bool) -> Figure {
    let mut players = lab.spec.view.inputs.map(|input| lab.owner(input)).to_vec();
    players.dedup();

    let mut layers = Vec::new();
    for &player in &players {
        let accepted = slice.map.by_cell(&found.sets.accepted[player]);
        layers.push(slice.map.region(Role::Series, &lab.player_name(player), &accepted).numbered(player));
    }
    let is_potential = |&profile: &usize| found.sets.accepted.iter().all(|set| set[profile]);
    let overlap: Vec<bool> = slice.map.profiles.iter().map(is_potential).collect();
    layers.push(slice.map.region(Role::Estimate, "overlap", &overlap));

    for &player in &players {
        let responses = slice.positions(|profile| found.analysis.players[player].is_best_response(profile));
        // A best response is a function of the other player's input, so the line follows that input.
        let responses = sorted_by(responses, |&(x, y)| if player == players[0] { y } else { x });
        let pieces = slice.map.joined(Role::Series, "", responses);
        layers.extend(pieces.into_iter().map(|piece| piece.numbered(player).pinnable()));
    }

    let is_empty = found.sets.potential.is_empty();
    let title = if is_empty { "Sets: no pure equilibrium found" } else { "Best-response sets" };
    let figure = slice.map.cells("sets", title);
    let (focus_x, focus_y) = slice.project(&lab.inputs(slice.focus));
    layers.push(Layer::line(Role::Guide, "", [(figure.x.min, focus_y), (figure.x.max, focus_y)]));
    layers.push(Layer::rules(Role::Guide, "", [focus_x]));

    if let Some(equilibria) = lab.true_equilibria().filter(|_| lab.spec.view.shows_truth) {
        let positions = slice.positions(|profile| equilibria.binary_search(&profile).is_ok());
        let stride = positions.len() / MAX_TRUE_MARKERS + 1;
        layers.push(Layer::points(Role::Truth, "truth", positions.into_iter().step_by(stride)));
    }
    let space = lab.spec.source.problem.space();
    let is_in_slice = |x: &&Vec<f64>| {
        x.len() == 2 || slice.map.profiles.contains(&space.nearest_profile(&lab.strategies, x))
    };
    let is_found = !(is_sketch && found.analysis.equilibria().is_empty());
    let equilibria = if is_found { lab.solutions(found).pure(lab, found) } else { Vec::new() };
    let positions: Vec<_> = equilibria.iter().filter(is_in_slice).map(|x| slice.project(x)).collect();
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
    // Only the game's own map can draw an input that has one value.
    let is_line = coarse.x.len() == 1 || coarse.y.len() == 1;
    let errors = payoff.predict(if is_line { &slice.map.points } else { &coarse.points }).variance;
    let colours = Axis::named("mean square error").holding(errors.iter().copied().chain([0.0]));
    let title = "Error of player 1's estimate";
    let figure = if is_line {
        slice.map.map("error", title, Role::Uncertainty, colours, errors)
    } else {
        coarse.map("error", title, Role::Uncertainty, colours, errors)
    };
    let sites = problem.space().points_from_unit(payoff.model.posterior().sites());
    let role = if problem.dimension() == 2 { Role::Data } else { Role::Projected };
    figure.caption("It is greatest far from the sites.").with([Layer::points(
        role,
        "sites",
        sites.rows().map(|x| slice.project(x)),
    )])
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
        let profile = slice.map.profiles[index];
        let least_cost = own.costs[profile] - own.gaps[profile];
        points.push(slice.map.points.row(index));
        estimate.push(sign * own.costs[profile]);
        threshold.push(sign * (least_cost + found.sets.thresholds[player] * own.errors[profile]));
        accepted.push(found.sets.accepted[player][profile]);
    }
    let x = points.column(input);
    let truth = lab.spec.source.truth(&points, output).filter(|_| lab.spec.view.shows_truth);

    let place = inputs::in_words(problem.space(), &lab.inputs(slice.focus));
    let title = format!("Cut for {} at {place}", lab.player_name(player));
    let side = &slice.map.sides[axis];
    let x_axis = side.axis.clone();
    let has_order = x_axis.names.is_empty() && x.len() > 1;
    let series = |role: Role, label: &str, y: &[f64]| {
        let points = x.iter().copied().zip(y.iter().copied());
        if has_order { Layer::line(role, label, points) } else { Layer::points(role, label, points) }
    };
    let y_axis = Axis::named(&problem.outputs[output]);
    let figure = Figure::new(format!("cut-{axis}"), title, Size::Half, x_axis, y_axis)
        .with(truth.map(|truth| series(Role::Truth, "truth", &truth)))
        .with([series(Role::Next, "threshold", &threshold), series(Role::Estimate, "estimate", &estimate)])
        .fit_y();
    let strip = accepted_strip(&figure, &side.edges, &accepted).numbered(player);
    figure.with([strip])
}

/// A low strip along the bottom of a cut, over each cell between these `edges` that is accepted.
fn accepted_strip(figure: &Figure, edges: &[f64], accepted: &[bool]) -> Layer {
    let bottom = figure.y.min;
    let mut outline = vec![(edges[0], bottom)];
    for (cell, &is_accepted) in edges.windows(2).zip(accepted) {
        let top = if is_accepted { figure.y.value(0.07) } else { bottom };
        outline.extend([(cell[0], top), (cell[1], top)]);
    }
    outline.push((edges[accepted.len()], bottom));
    Layer::area(Role::Series, "accepted", outline)
}
