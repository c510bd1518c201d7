//! The sets with their overlap, the error of the estimate, and the cuts through one profile.

use super::{Findings, KrigingLab};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::Exchange;
use crate::labs::drawing::section::{self, Plane};
use crate::math::{Points, text};

/// The plane of the maps, through the profile in focus.
pub(super) struct Slice {
    pub plane: Plane,
    pub profiles: Vec<usize>,
    pub focus: usize,
}

impl Slice {
    pub fn new(lab: &KrigingLab, findings: Option<&Findings>) -> Self {
        let focus = lab.focus(findings);
        let (plane, profiles) = Plane::of_game(
            &lab.spec.source.problem,
            &lab.strategies,
            lab.spec.view.inputs,
            &lab.truth().x(focus),
        );
        Self { plane, profiles, focus }
    }

    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.profiles.iter().map(|&profile| values[profile]).collect()
    }
}

/// The player who chooses an input.
pub(super) fn owner(lab: &KrigingLab, input: usize) -> usize {
    lab.strategies.sets().iter().position(|set| set.axes.contains(&input)).unwrap_or(0)
}

pub(super) fn all(lab: &KrigingLab) -> Result<Vec<Figure>> {
    let (findings, inputs) = (lab.findings()?, lab.spec.view.inputs);
    let slice = Slice::new(lab, findings.as_ref());
    let pair = |x: &[f64]| (x[inputs[0]], x[inputs[1]]);
    let mut next = lab.cursor.ask()?;
    next.dedup();
    let next = (lab.spec.settings.budget > lab.spec.settings.sites * lab.spec.settings.repeats
        || findings.is_none())
    .then(|| Layer::points(Role::Next, "next", next.iter().map(|x| pair(x))));
    let Some(found) = findings else {
        return Ok(vec![slice.plane.cells("sets", "Best-response sets").with(next)]);
    };

    let (payoff, bounds) = (&found.analysis.players[0].payoff, lab.spec.source.problem.bounds());
    let role = if bounds.dimension() == 2 { Role::Data } else { Role::Projected };
    let sites = Layer::points(
        role,
        "sites",
        payoff.model.posterior().sites().rows().map(|site| pair(&bounds.from_unit(site))),
    );
    let coarse = Plane::through(&lab.spec.source.problem, inputs, [41; 2], &lab.truth().x(slice.focus));
    let errors = payoff.predict(&coarse.points).variance;
    let colours = Axis::named("mean square error").holding(errors.iter().copied().chain([0.0]));
    let error = coarse.map("error", "Error of player 1's estimate", Role::Uncertainty, colours, errors);
    let mut figures = vec![
        sets(lab, &found, &slice),
        error.caption("It is greatest far from the sites.").with([sites]).with(next),
    ];
    figures.extend([0, 1].map(|side| cut(lab, &found, &slice, side)));
    Ok(figures)
}

fn sets(lab: &KrigingLab, found: &Findings, slice: &Slice) -> Figure {
    let (inputs, plane, truth) = (lab.spec.view.inputs, &slice.plane, lab.truth());
    let mut players = inputs.map(|input| owner(lab, input)).to_vec();
    players.dedup();
    let places = |is_shown: &dyn Fn(usize) -> bool| -> Vec<(f64, f64)> {
        let shown = slice.profiles.iter().zip(plane.points.rows()).filter(|(profile, _)| is_shown(**profile));
        shown.map(|(_, x)| (x[inputs[0]], x[inputs[1]])).collect()
    };
    let set = |&player: &usize| {
        plane
            .region(Role::Series, &lab.player_name(player), &slice.pick(&found.sets.accepted[player]))
            .numbered(player)
    };
    let replies = |&player: &usize| {
        let mut points = places(&|profile| found.analysis.players[player].gaps[profile] <= 0.0);
        // A reply is a function of the other input.
        points.sort_by(|a, b| {
            if owner(lab, inputs[0]) == player { a.1.total_cmp(&b.1) } else { a.0.total_cmp(&b.0) }
        });
        Layer::line(Role::Series, "", points).numbered(player).pinnable()
    };
    let overlap: Vec<bool> =
        slice.profiles.iter().map(|&profile| found.sets.accepted.iter().all(|set| set[profile])).collect();
    let true_ones = lab
        .true_equilibria()
        .filter(|_| lab.spec.view.shows_truth)
        .map(|all| places(&|profile| all.binary_search(&profile).is_ok()));
    let (estimated, focus) = (found.analysis.equilibria(), truth.x(slice.focus));
    let title = if found.sets.potential.is_empty() {
        "Sets: no pure equilibrium found"
    } else {
        "Best-response sets"
    };
    let figure = plane.cells("sets", title);
    let (across, up) = (focus[inputs[0]], focus[inputs[1]]);
    let level = Layer::line(Role::Guide, "", [(figure.x.min, up), (figure.x.max, up)]);
    Figure { follows_pointer: true, ..figure }
        .caption(
            "The lines are best responses. Where their sets overlap, an equilibrium cannot be ruled out. Point at the map to cut through it.",
        )
        .with(players.iter().map(set))
        .with([plane.region(Role::Estimate, "overlap", &overlap)])
        .with(players.iter().map(replies))
        .with([level, Layer::rules(Role::Guide, "", [across])])
        .with(true_ones.map(|points| {
            Layer::points(Role::Truth, "truth", points.iter().copied().step_by(points.len() / 12 + 1))
        }))
        .with([Layer::points(
            Role::Data,
            "estimate",
            places(&|profile| estimated.binary_search(&profile).is_ok()),
        )])
}

/// Along one input of the map: its owner's payoff, the bar that it must clear, and where it does.
fn cut(lab: &KrigingLab, found: &Findings, slice: &Slice, side: usize) -> Figure {
    let (problem, input) = (&lab.spec.source.problem, lab.spec.view.inputs[side]);
    let (player, width) = (owner(lab, input), slice.plane.x.len());
    let (own, (output, sign)) = (&found.analysis.players[player], problem.stake(player));
    let at = slice.profiles.iter().position(|&profile| profile == slice.focus).unwrap_or(0);
    let indices: Vec<usize> = if side == 0 {
        (at - at % width..).take(width).collect()
    } else {
        (at % width..slice.profiles.len()).step_by(width).collect()
    };
    let points =
        Points::from_rows(problem.dimension(), indices.iter().map(|&index| slice.plane.points.row(index)));
    let (x, profiles): (_, Vec<usize>) =
        (points.column(input), indices.iter().map(|&index| slice.profiles[index]).collect());
    let curve = |value: &dyn Fn(usize) -> f64| {
        profiles.iter().map(|&profile| sign * value(profile)).collect::<Vec<_>>()
    };
    let bar = curve(&|profile| {
        own.costs[profile] - own.gaps[profile] + found.sets.thresholds[player] * own.errors[profile]
    });
    let truth = lab.spec.source.truth(&points, output).filter(|_| lab.spec.view.shows_truth);

    let title =
        format!("Cut for {} at {}", lab.player_name(player), text::point(&lab.truth().x(slice.focus)));
    let figure = Figure::new(
        format!("cut-{side}"),
        title,
        Size::Half,
        section::axis(problem, input),
        Axis::named(&problem.outputs[output]),
    )
    .with(truth.map(|truth| Layer::curve(Role::Truth, "truth", &x, &truth)))
    .with([
        Layer::curve(Role::Next, "threshold", &x, &bar),
        Layer::curve(Role::Estimate, "estimate", &x, &curve(&|profile| own.costs[profile])),
    ])
    .fit_y();
    let (floor, half) = (figure.y.min, 0.5 * (x[1] - x[0]));
    let spans = x.iter().zip(&profiles).flat_map(|(x, &profile)| {
        let top = if found.sets.accepted[player][profile] { figure.y.value(0.07) } else { floor };
        [(x - half, top), (x + half, top)]
    });
    let accepted = Layer::area(
        Role::Series,
        "accepted",
        [(x[0] - half, floor)].into_iter().chain(spans).chain([(figure.x.max + half, floor)]),
    );
    figure.with([accepted.numbered(player)])
}
