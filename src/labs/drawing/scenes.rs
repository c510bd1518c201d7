//! Draws what goes on inside a run of a testbed.

use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::elementary::{cos, sin};
use crate::math::linspace;
use crate::math::text::rounded;
use crate::testbeds::{Exercise, Recovered, Replay, Scene};
use std::f64::consts::TAU;

/// The figures of one run. A radio exercise is shown at its halfway point.
pub fn figures(scene: Scene) -> Vec<Figure> {
    match scene {
        Scene::Duel(replay) => vec![duel(&replay)],
        Scene::Radio(exercise) => vec![radio(&exercise, 0.5 * exercise.tick * exercise.places.len() as f64)],
        Scene::Steering { path, ideal, targets } => vec![steering(&path, &ideal, &targets)],
        Scene::Ring { radii, side, field, angles, temperature, flux } => vec![
            ring(radii, side, field),
            recovered("temperature", "Temperature on the inner edge", &angles, &temperature),
            recovered("flux", "Flux through the inner edge", &angles, &flux),
        ],
    }
}

/// A map of the tracks of the aircraft and their missiles.
fn duel(replay: &Replay) -> Figure {
    let timed =
        |layer: fn(Role, String, Vec<(f64, f64)>) -> Layer, role, label: &str, track: &[[f64; 3]]| Layer {
            values: track.iter().map(|&[_, _, time]| time).collect(),
            ..layer(role, label.into(), track.iter().map(|&[east, north, _]| (east, north)).collect())
        };
    let losses: Vec<[f64; 3]> = replay.losses.into_iter().flatten().collect();
    let half_width = |axis: usize, least: f64| {
        replay
            .aircraft
            .iter()
            .flatten()
            .fold(least, |half_width, mark| half_width.max(mark[axis].abs() + 1.0))
    };
    let east = half_width(0, 38.0);
    let north = half_width(1, 24.0);
    let metrics: Vec<String> =
        replay.metrics.iter().map(|(_, label, value)| format!("{label} {}", rounded(*value, 3))).collect();
    Figure::new(
        "replay",
        "One engagement",
        Size::Map,
        Axis::new("east, km", (-east, east)),
        Axis::new("north, km", (-north, north)),
    )
    .caption(format!("For blue: {}.", metrics.join(", ")))
    .drawn_to_scale()
    .with([timed(Layer::points, Role::Guide, "blue's waypoints", &replay.waypoints)])
    .with([
        timed(Layer::line, Role::Estimate, "blue", &replay.aircraft[0]),
        timed(Layer::line, Role::Next, "red", &replay.aircraft[1]),
    ])
    .with(
        replay
            .missiles
            .iter()
            .map(Vec::as_slice)
            .chain([&[][..]])
            .map(|flight| timed(Layer::line, Role::Guide, "missiles", flight)),
    )
    .with([timed(Layer::points, Role::Truth, "shot down", &losses)])
}

/// A map of the units at one time, with a line from each to the positions that the others last received.
pub fn radio(exercise: &Exercise, time: f64) -> Figure {
    const TRAIL_STEPS: usize = 15;
    let tick = ((time / exercise.tick) as usize).min(exercise.places.len() - 1);
    let places = &exercise.places[tick];
    let received = &exercise.believed[tick];
    let units = places.len();
    let mut estimates: Vec<(f64, f64)> = Vec::new();
    let mut error_lines: Vec<[(f64, f64); 2]> = Vec::new();
    for (receiver, positions) in received.chunks(units).enumerate() {
        for sender in (0..units).filter(|&sender| sender != receiver) {
            estimates.push(positions[sender].into());
            error_lines.push([places[sender].into(), positions[sender].into()]);
        }
    }
    let trail = |unit: usize| {
        exercise.places[tick.saturating_sub(TRAIL_STEPS)..=tick].iter().map(move |then| then[unit].into())
    };
    let with_power = |has: bool| {
        (0..units)
            .filter(move |&unit| (exercise.batteries[tick][unit] > 0.0) == has)
            .map(|unit| places[unit].into())
    };
    let axis = |label| Axis::new(label, (0.0, exercise.field));
    Figure::new(
        "units",
        format!("The units at {} s", tick as f64 * exercise.tick),
        Size::Map,
        axis("east, m"),
        axis("north, m"),
    )
    .caption(
        "Lines join each unit to the positions that the others last received. The simulator is a stand-in.",
    )
    .drawn_to_scale()
    .with([Layer::segments(Role::Sample, "", error_lines)])
    .with((0..units).map(|unit| Layer::line(Role::Projected, "", trail(unit))))
    .with([
        Layer::points(Role::Sample, "last received position", estimates),
        Layer::points(Role::Data, "unit", with_power(true)),
        Layer::points(Role::Truth, "battery flat", with_power(false)),
    ])
}

/// The state's trajectory in the differential game, beside its trajectory at the continuous equilibrium.
fn steering(path: &[[f64; 2]], equilibrium: &[[f64; 2]], targets: &[[f64; 2]]) -> Figure {
    let pairs = |points: &[[f64; 2]]| points.iter().map(|&[x, y]| (x, y)).collect::<Vec<_>>();
    let half_width = path
        .iter()
        .flatten()
        .fold(1.5, |half_width: f64, coordinate| half_width.max((2.2 * coordinate.abs()).ceil() / 2.0));
    let target = |(player, &[x, y]): (usize, &[f64; 2])| {
        Layer::points(Role::Series, format!("target {}", player + 1), [(x, y)]).numbered(player)
    };
    Figure::new(
        "path",
        "The state's path",
        Size::Map,
        Axis::new("z₁", (-half_width, half_width)),
        Axis::new("z₂", (-half_width, half_width)),
    )
    .caption("Each player pulls the state towards its own target.")
    .drawn_to_scale()
    .with([
        Layer::line(Role::Truth, "continuous game", pairs(equilibrium)),
        Layer::line(Role::Estimate, "estimate", pairs(path)),
    ])
    .with([Layer::points(Role::Estimate, "end", pairs(&path[path.len() - 1..]))])
    .with(targets.iter().enumerate().map(target))
}

/// A heat map of the temperature on the annulus.
fn ring((inner, outer): (f64, f64), side: Vec<f64>, field: Vec<f64>) -> Figure {
    let circle = |radius: f64| {
        linspace(0.0, TAU, 91).into_iter().map(move |angle| (radius * cos(angle), radius * sin(angle)))
    };
    // The mask goes clockwise round a square and anticlockwise round the circle, which leaves the disc unfilled.
    let square = [(1.0, 0.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, 0.0)]
        .map(|(x, y)| (2.0 * outer * x, 2.0 * outer * y));
    let colours = Axis::named("temperature").holding(field.iter().copied());
    let range = (-1.04 * outer, 1.04 * outer);
    Figure::new("field", "The temperature field", Size::Map, Axis::new("x", range), Axis::new("y", range))
        .caption("The solution of Laplace's equation, given the measured outer temperature and the estimated inner flux.")
        .drawn_to_scale()
        .with([Layer::heatmap(Role::Next, colours, side.clone(), side, field)])
        .with([
            Layer::area(Role::Blank, "", circle(inner)),
            Layer::area(Role::Blank, "", square.into_iter().chain(circle(outer))),
        ])
        .with([
            Layer::line(Role::Data, "measured edge", circle(outer)),
            Layer::line(Role::Guide, "unmeasured edge", circle(inner)),
        ])
}

/// The estimated and exact values of a quantity around the inner boundary.
fn recovered(id: &str, title: &str, angles: &[f64], data: &Recovered) -> Figure {
    Figure::new(
        id,
        title,
        Size::Half,
        Axis::new("angle in degrees", (0.0, 360.0)),
        Axis::new(id, (-3.0, 3.0)),
    )
    .with([
        Layer::curve(Role::Truth, "truth", angles, &data.truth),
        Layer::curve(Role::Estimate, "estimate", angles, &data.guess).pinnable(),
    ])
}
