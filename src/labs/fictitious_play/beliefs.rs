//! The beliefs: over time, as a path, and as they stand.

use super::progress::is_drawn;
use super::run::Arena;
use super::spec::Subject;
use super::{PlayLab, report};
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::rounded;
use crate::math::{arg_min, lowest};
use crate::methods::fictitious_play::Beliefs;

const MAX_LINES: usize = 6;
const MAX_ROWS: usize = 16;
/// The corners of the triangle of three strategies.
const CORNERS: [(f64, f64); 3] = [(0.0, 0.0), (1.0, 0.0), (0.5, 0.866)];

fn share(beliefs: &Beliefs, player: usize, strategy: usize) -> f64 {
    beliefs.shares(player).find(|entry| entry.0 == strategy).map_or(0.0, |entry| entry.1)
}

fn last(lab: &PlayLab) -> Beliefs {
    lab.run.borrow().play.history.beliefs(lab.step, |_, _| {})
}

/// What `read` sees in the beliefs at each step that is drawn.
fn course<T>(lab: &PlayLab, read: impl Fn(f64, &Beliefs) -> T) -> Vec<T> {
    let mut course = Vec::new();
    let visit = |step, beliefs: &Beliefs| {
        course.extend(is_drawn(step, lab.iteration()).then(|| read(step as f64, beliefs)))
    };
    lab.run.borrow().play.history.beliefs(lab.step, visit);
    course
}

/// Among the watched players: the one that was chosen, or else the one whose play is most spread out.
pub(super) fn shown_player(lab: &PlayLab) -> usize {
    let beliefs = last(lab);
    let focus = |player| beliefs.shares(player).map(|(_, share)| share * share).sum();
    lab.spec.shown_player.or_else(|| arg_min((0..beliefs.players()).map(focus))).unwrap_or(0)
}

fn player_name(lab: &PlayLab, player: usize) -> String {
    match (&lab.spec.subject, &lab.ground.network) {
        (Subject::Normal(game), _) => game.players[player].clone(),
        (Subject::Grid(grid), _) => grid.source.problem.variables()[player].name.clone(),
        (_, network) => {
            let index = lab.run.borrow().play.history.watched.get(player).copied();
            let trip = network
                .as_ref()
                .zip(index)
                .map(|(network, index)| network.roads.trips[network.players[index]]);
            trip.map_or("nobody".into(), |trip| format!("a trip from {} to {}", trip.from + 1, trip.to + 1))
        }
    }
}

/// `place` is where the strategy comes among those that the player has used.
fn strategy_name(lab: &PlayLab, player: usize, strategy: usize, place: usize) -> String {
    match (&lab.spec.subject, &lab.run.borrow().arena, &lab.ground.network) {
        (Subject::Normal(game), ..) => game.strategies[player][strategy].clone(),
        (Subject::Grid(grid), ..) => rounded(grid.levels[player][strategy], 3),
        (_, Arena::Traffic(traffic), Some(network)) if network.roads.nodes() < 10 => {
            let stops = traffic
                .route(strategy as u32)
                .iter()
                .map(|&link| (network.roads.links[link as usize].to + 1).to_string());
            format!("→ {}", stops.collect::<Vec<_>>().join(" → "))
        }
        _ if place == 0 => "free-flow route".into(),
        _ => format!("route {}", place + 1),
    }
}

pub(super) fn over_time(lab: &PlayLab, size: Size) -> Figure {
    let (beliefs, sizes) = (last(lab), lab.spec.subject.sizes().unwrap_or_default());
    let shows_all = lab.spec.shown_player.is_none() && (1..=MAX_LINES).contains(&sizes.iter().sum());
    let mut shown = Vec::new();
    let title = if shows_all {
        for (player, strategy) in sizes
            .iter()
            .enumerate()
            .flat_map(|(player, &size)| (0..size).map(move |strategy| (player, strategy)))
        {
            shown.push((
                player,
                strategy,
                format!("{}: {}", player_name(lab, player), strategy_name(lab, player, strategy, 0)),
            ));
        }
        "Beliefs over time".into()
    } else {
        let player = shown_player(lab);
        let used: Vec<(usize, f64)> =
            (player..beliefs.players()).take(1).flat_map(|player| beliefs.shares(player)).collect();
        let kept = lowest(&used.iter().map(|entry| -entry.1).collect::<Vec<_>>(), MAX_LINES);
        for (place, &(strategy, _)) in used.iter().enumerate().filter(|(place, _)| kept.contains(place)) {
            shown.push((player, strategy, strategy_name(lab, player, strategy, place)));
        }
        format!("Beliefs about {}", player_name(lab, player))
    };
    let line = |(index, (player, strategy, label)): (usize, (usize, usize, String))| {
        Layer::line(
            Role::Series,
            label,
            course(lab, |step, beliefs| (step, share(beliefs, player, strategy))),
        )
        .numbered(index)
    };
    let x = Axis::counting("iteration", 0, lab.spec.settings.iterations);
    Figure::new("beliefs", title, size, x, Axis::new("share", (0.0, 1.04)))
        .caption("How often each strategy has been played so far.")
        .with(shown.into_iter().enumerate().map(line))
}

/// With three strategies each, a path for each player in a triangle. Otherwise one path in a square.
pub(super) fn path(lab: &PlayLab) -> Figure {
    let sizes = lab.spec.subject.sizes().unwrap_or_default();
    let ending = |role, points: Vec<(f64, f64)>, label: String, index| {
        [
            Layer::points(role, "", points.last().copied()).numbered(index),
            Layer::line(role, label, points).numbered(index),
        ]
    };
    let figure = |x, y, caption: &str| {
        Figure::new("path", "The path of the beliefs", Size::Map, x, y)
            .caption(format!("{caption} {}", report::equilibria(lab)))
            .drawn_to_scale()
    };
    if sizes.len() <= 3 && sizes.iter().all(|&size| size == 3) {
        let place = |beliefs: &Beliefs, player| {
            beliefs.shares(player).fold((0.0, 0.0), |sum, (at, share)| {
                (sum.0 + share * CORNERS[at].0, sum.1 + share * CORNERS[at].1)
            })
        };
        let path = |player| {
            ending(
                Role::Series,
                course(lab, |_, beliefs| place(beliefs, player)),
                player_name(lab, player),
                player,
            )
        };
        let (x, y) = (
            Axis::new("first ↔ second strategy", (-0.04, 1.04)),
            Axis::new("towards the third", (-0.04, 0.9)),
        );
        return figure(x, y, "A corner is a pure strategy. The marks are the beliefs now.")
            .with([Layer::line(Role::Guide, "", CORNERS.into_iter().cycle().take(4))])
            .with((0..sizes.len()).flat_map(path));
    }
    // Each axis is the share of a player's first strategy. A lone player has its first two.
    let axes = [(0, 0), if sizes.len() > 1 { (1, 0) } else { (0, 1.min(sizes[0] - 1)) }];
    let [x, y] = axes.map(|(player, strategy)| {
        Axis::new(
            format!("{} plays {}", player_name(lab, player), strategy_name(lab, player, strategy, 0)),
            (-0.04, 1.04),
        )
    });
    let corner =
        |profile: Vec<usize>| axes.map(|(player, strategy)| f64::from(profile[player] == strategy)).into();
    let points =
        course(lab, |_, beliefs| axes.map(|(player, strategy)| share(beliefs, player, strategy)).into());
    figure(x, y, "The diamond is the beliefs now.")
        .with([Layer::points(
            Role::Truth,
            "pure equilibrium",
            lab.equilibria().into_iter().flatten().take(1000).map(corner),
        )])
        .with(ending(Role::Estimate, points, "beliefs".into(), 0))
}

/// A row for each variable, and a column for each level.
pub(super) fn now(lab: &PlayLab) -> Figure {
    const MAX_COLUMNS: usize = 40;
    let (beliefs, sizes) = (last(lab), lab.spec.subject.sizes().unwrap_or_default());
    let (widest, shown) = (sizes.iter().copied().max().unwrap_or(1), shown_player(lab));
    let first = shown / MAX_ROWS * MAX_ROWS;
    let (rows, columns) = ((first..sizes.len().min(first + MAX_ROWS)).rev(), widest.min(MAX_COLUMNS));
    let mut values = vec![0.0; rows.len() * columns];
    for (row, player) in values.chunks_mut(columns).zip(rows.clone()) {
        beliefs.shares(player).for_each(|(strategy, share)| row[strategy * columns / widest] += share);
    }
    let x = Axis::listing(
        "level",
        (0..columns).map(|column| (column * widest).div_ceil(columns).to_string()).collect(),
    );
    let (size, part) = (if rows.len() > 5 { Size::Wide } else { Size::Strip }, rows.len() < sizes.len());
    Figure::new(
        "levels",
        "The beliefs now",
        size,
        x,
        Axis::listing("variable", rows.map(|player| player_name(lab, player)).collect()),
    )
    .caption(format!(
        "How often each variable has played each level, from its least to its greatest.{}",
        if part { " These are the variables near the player on show." } else { "" }
    ))
    .with([Layer::table(Role::Estimate, "share", columns, values)])
}
