//! Figures of the beliefs: over time, as a path, and as a heat map.

use super::experiment::AnyGame;
use super::progress::is_drawn;
use super::spec::GameSpec;
use super::{PlayLab, other_starts, words};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::game::MixedProfile;
use crate::labs::reporting::inputs;
use crate::math::{arg_min, lowest};
use crate::methods::fictitious_play::Beliefs;

/// The most strategies that are drawn over time.
const MAX_LINES: usize = 6;
/// The most variables and levels in the heat map.
const MAX_ROWS: usize = 16;
const MAX_COLUMNS: usize = 40;
/// The most categories of one variable that the heat map's caption names.
const MAX_NAMED_CATEGORIES: usize = 12;
/// The corners of the simplex of three strategies.
const CORNERS: [(f64, f64); 3] = [(0.0, 0.0), (1.0, 0.0), (0.5, 0.866)];

/// The point that `read` makes of the step and the beliefs, at each step that is drawn.
fn trajectory(lab: &PlayLab, read: impl Fn(f64, &Beliefs) -> (f64, f64)) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    lab.experiment.borrow().play.history.beliefs(lab.step, |step, beliefs| {
        if is_drawn(step, lab.iteration()) {
            points.push(read(step as f64, beliefs));
        }
    });
    points
}

/// The watched player whose beliefs are drawn: the one that was chosen, or else the one whose play is most mixed.
pub(super) fn shown_player(lab: &PlayLab, beliefs: &Beliefs) -> usize {
    let concentration = |player| beliefs.shares(player).map(|(_, share)| share * share).sum();
    lab.spec.shown_player.or_else(|| arg_min((0..beliefs.players()).map(concentration))).unwrap_or(0)
}

fn player_name(lab: &PlayLab, player: usize) -> String {
    match (&lab.spec.game, &lab.prepared.network) {
        (GameSpec::Normal(game), _) => game.players[player].clone(),
        (GameSpec::Grid(grid), _) => grid.source.problem.variables()[player].name.clone(),
        (_, network) => {
            let index = lab.experiment.borrow().play.history.watched.get(player).copied();
            let trip = network
                .as_ref()
                .zip(index)
                .map(|(network, index)| network.roads.trips[network.players[index]]);
            trip.map_or("nobody".into(), |trip| {
                format!("a trip from {} to {}", node_name(lab, trip.from), node_name(lab, trip.to))
            })
        }
    }
}

fn node_name(lab: &PlayLab, node: u32) -> u64 {
    if let GameSpec::Traffic(traffic) = &lab.spec.game { traffic.node_name(node) } else { u64::from(node) }
}

/// The equilibria in which someone mixes.
fn mixed_equilibria(lab: &PlayLab) -> impl Iterator<Item = &MixedProfile> + Clone {
    lab.mixed_equilibria()
        .into_iter()
        .flat_map(|all| &all.list)
        .filter(|one| !one.is_pure())
        .map(|one| &one.strategies)
}

/// The mixed equilibrium that is nearest to the present beliefs.
fn nearest_mixed_equilibrium(lab: &PlayLab) -> Option<&MixedProfile> {
    let beliefs = lab.beliefs();
    let distance = |profile: &MixedProfile| -> f64 {
        let shares = profile
            .iter()
            .enumerate()
            .flat_map(|(player, own)| own.iter().enumerate().map(move |entry| (player, entry)));
        shares.map(|(player, (strategy, share))| (share - beliefs.share(player, strategy)).abs()).sum()
    };
    mixed_equilibria(lab).nth(arg_min(mixed_equilibria(lab).map(distance))?)
}

/// `order` counts the strategies that the player had used before this one.
fn strategy_name(lab: &PlayLab, player: usize, strategy: usize, order: usize) -> String {
    match (&lab.spec.game, &lab.experiment.borrow().game, &lab.prepared.network) {
        (GameSpec::Normal(game), ..) => game.strategies[player][strategy].clone(),
        (GameSpec::Grid(grid), ..) => {
            let domain = &grid.source.problem.space().domains()[player];
            inputs::value_in_words(domain, grid.levels.values()[player][strategy])
        }
        (_, AnyGame::Traffic(traffic), Some(network)) if network.roads.nodes() < 10 => {
            let stops = traffic
                .route(strategy as u32)
                .iter()
                .map(|&link| node_name(lab, network.roads.links[link as usize].to).to_string());
            format!("→ {}", stops.collect::<Vec<_>>().join(" → "))
        }
        _ if order == 0 => "free-flow route".into(),
        _ => format!("route {}", order + 1),
    }
}

/// A line for each strategy's share: of every player in a small game, and otherwise of the player on show.
pub(super) fn over_time(lab: &PlayLab, size: Size) -> Figure {
    let sizes = lab.spec.game.sizes().unwrap_or_default();
    let shows_all = lab.spec.shown_player.is_none() && (1..=MAX_LINES).contains(&sizes.iter().sum());
    let mut lines = Vec::new();
    let equilibrium = nearest_mixed_equilibrium(lab);
    let mut levels = Vec::new();
    let mut add_line = |player: usize, strategy: usize, label: String| {
        levels.extend(
            equilibrium.map(|profile| (lab.spec.settings.iterations as f64, profile[player][strategy])),
        );
        let points = trajectory(lab, |step, beliefs| (step, beliefs.share(player, strategy)));
        lines.push(Layer::line(Role::Series, label, points).numbered(lines.len()));
    };
    let title = if shows_all {
        for (player, &size) in sizes.iter().enumerate() {
            for strategy in 0..size {
                let label =
                    format!("{}: {}", player_name(lab, player), strategy_name(lab, player, strategy, 0));
                add_line(player, strategy, label);
            }
        }
        "Beliefs over time".into()
    } else {
        let beliefs = lab.beliefs();
        let player = shown_player(lab, &beliefs);
        let negated_shares: Vec<f64> = beliefs.shares(player).map(|(_, share)| -share).collect();
        let most_played = lowest(&negated_shares, MAX_LINES);
        for (order, (strategy, _)) in beliefs.shares(player).enumerate() {
            if most_played.contains(&order) {
                add_line(player, strategy, strategy_name(lab, player, strategy, order));
            }
        }
        format!("Beliefs about {}", player_name(lab, player))
    };
    let x = Axis::counting("iteration", 0, lab.spec.settings.iterations);
    Figure::new("beliefs", title, size, x, Axis::new("share", (0.0, 1.04)))
        .caption("How often each strategy has been played so far.")
        .with(lines)
        .with(equilibrium.map(|_| Layer::points(Role::Truth, "nearest mixed equilibrium", levels)))
}

/// The beliefs of a game in normal form. If they start at an equilibrium, play from the other starts is drawn too.
pub(super) fn beside_other_starts(lab: &PlayLab) -> Result<Figure> {
    let (mut figure, others) = (over_time(lab, Size::Wide), other_starts::lines(lab)?);
    if !others.is_empty() {
        figure.caption += &format!(
            " This play starts at an equilibrium. The other starts show how often {} would have played {}.",
            player_name(lab, 0),
            strategy_name(lab, 0, 0, 0)
        );
        figure.layers.splice(0..0, others);
    }
    Ok(figure)
}

/// The paper's belief path, for a game in normal form.
pub(super) fn path(lab: &PlayLab) -> Figure {
    let sizes = lab.spec.game.sizes().unwrap_or_default();
    if sizes.len() <= 3 && sizes.iter().all(|&size| size == 3) {
        paths_in_simplex(lab, sizes.len())
    } else {
        path_in_square(lab, &sizes)
    }
}

fn path_figure(lab: &PlayLab, x: Axis, y: Axis, caption: &str) -> Figure {
    Figure::new("path", "The path of the beliefs", Size::Map, x, y)
        .caption(format!("{caption} {}", words::equilibria(lab)))
        .drawn_to_scale()
}

/// A line, with a mark at its end.
fn marked_line(role: Role, label: String, points: Vec<(f64, f64)>, index: usize) -> [Layer; 2] {
    [
        Layer::points(role, "", points.last().copied()).numbered(index),
        Layer::line(role, label, points).numbered(index),
    ]
}

/// With three strategies each: a path for each player, in a triangle.
fn paths_in_simplex(lab: &PlayLab, players: usize) -> Figure {
    let mut layers = vec![Layer::line(Role::Guide, "", CORNERS.into_iter().cycle().take(4))];
    let all = lab.mixed_equilibria().into_iter().flat_map(|all| &all.list).flat_map(|one| &one.strategies);
    layers.push(Layer::points(
        Role::Truth,
        "equilibrium",
        all.map(|own| simplex_point(own.iter().copied().enumerate())),
    ));
    for player in 0..players {
        let points = trajectory(lab, |_, beliefs| simplex_point(beliefs.shares(player)));
        layers.extend(marked_line(Role::Series, player_name(lab, player), points, player));
    }
    let x = Axis::new("first ↔ second strategy", (-0.04, 1.04));
    let y = Axis::new("towards the third", (-0.04, 0.9));
    path_figure(lab, x, y, "A corner is a pure strategy. The marks are the beliefs now.").with(layers)
}

/// The mean of the triangle's corners, weighted by a player's shares.
fn simplex_point(shares: impl Iterator<Item = (usize, f64)>) -> (f64, f64) {
    let mut x = 0.0;
    let mut y = 0.0;
    for (strategy, share) in shares {
        let (corner_x, corner_y) = CORNERS[strategy];
        x += share * corner_x;
        y += share * corner_y;
    }
    (x, y)
}

/// One path, whose axes are the shares of two players' first strategies, or of a lone player's first two.
fn path_in_square(lab: &PlayLab, sizes: &[usize]) -> Figure {
    let second_axis = if sizes.len() > 1 { (1, 0) } else { (0, 1.min(sizes[0] - 1)) };
    let axes = [(0, 0), second_axis];
    let [x, y] = axes.map(|(player, strategy)| {
        let label = format!("{} plays {}", player_name(lab, player), strategy_name(lab, player, strategy, 0));
        Axis::new(label, (-0.04, 1.04))
    });
    let corner =
        |profile: Vec<usize>| axes.map(|(player, strategy)| f64::from(profile[player] == strategy)).into();
    let mixed =
        mixed_equilibria(lab).map(|profile| axes.map(|(player, strategy)| profile[player][strategy]).into());
    let equilibria = lab.equilibria().into_iter().flatten().take(1000).map(corner).chain(mixed);
    let points =
        trajectory(lab, |_, beliefs| axes.map(|(player, strategy)| beliefs.share(player, strategy)).into());
    path_figure(lab, x, y, "The diamond is the beliefs now.")
        .with([Layer::points(Role::Truth, "equilibrium", equilibria)])
        .with(marked_line(Role::Estimate, "beliefs".into(), points, 0))
}

/// The present beliefs, with a row for each variable and a column for each level.
pub(super) fn heat_map(lab: &PlayLab) -> Figure {
    let beliefs = lab.beliefs();
    let sizes = lab.spec.game.sizes().unwrap_or_default();
    let max_levels = sizes.iter().copied().max().unwrap_or(1);
    let first = shown_player(lab, &beliefs) / MAX_ROWS * MAX_ROWS;
    let rows = (first..sizes.len().min(first + MAX_ROWS)).rev();
    let columns = max_levels.min(MAX_COLUMNS);
    let mut values = vec![0.0; rows.len() * columns];
    for (row, player) in values.chunks_mut(columns).zip(rows.clone()) {
        for (strategy, share) in beliefs.shares(player) {
            row[strategy * columns / max_levels] += share;
        }
    }
    let size = if rows.len() > 5 { Size::Wide } else { Size::Strip };
    let omission =
        if rows.len() < sizes.len() { " These are the variables near the player on show." } else { "" };
    let levels = (0..columns).map(|column| (column * max_levels).div_ceil(columns).to_string());
    let categories = category_key(lab, rows.clone().rev());
    let x = Axis::listing("level", levels.collect());
    let y = Axis::listing("variable", rows.map(|player| player_name(lab, player)).collect());
    Figure::new("levels", "The beliefs now", size, x, y)
        .caption(format!(
            "How often each variable has played each level, from its least to its greatest.{categories}{omission}"
        ))
        .with([Layer::table(Role::Estimate, "share", columns, values)])
}

/// A sentence for each of these variables that has a few categories, which names them by their levels.
fn category_key(lab: &PlayLab, players: impl Iterator<Item = usize>) -> String {
    let Some(grid) = lab.spec.game.grid() else { return String::new() };
    let mut key = String::new();
    for player in players {
        let domain = &grid.source.problem.space().domains()[player];
        if let Some(names) = domain.categories().filter(|names| names.len() <= MAX_NAMED_CATEGORIES) {
            key += &format!(" The levels of {} are {}.", domain.variable.name, names.join(", "));
        }
    }
    key
}
