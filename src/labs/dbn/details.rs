//! The further figures: the two kinds of inference compared, the choice of slices, and the network.

use super::DbnLab;
use super::figures::{drawn_times, listed, outcome_names, probability_axis, prominent, series, time_axis};
use super::report::by_method;
use super::spec::Method;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::counted;
use crate::math::{arg_min, linspace};
use crate::methods::dbn::{Course, MAX_SLICES, distinct, outcomes, screen, screen_course};

/// The most rows of a table that are drawn.
const MAX_ROWS: usize = 16;
/// How many times the evidence is tried at.
const TRIES: usize = 31;

pub(super) fn all(lab: &DbnLab) -> Result<Vec<Figure>> {
    let node = shown_node(lab);
    let figures = [
        Some(difference(lab)),
        Some(error(lab)),
        moving_evidence(lab),
        Some(network(lab, node)),
        Some(table(lab, node)),
    ];
    Ok(figures.into_iter().flatten().collect())
}

fn style(method: Method) -> Role {
    if method == Method::Rates { Role::Estimate } else { Role::Next }
}

fn difference(lab: &DbnLab) -> Figure {
    let (given, variables, times) = (&lab.shown.0.given, lab.sliding(), drawn_times(lab));
    let raw = screen_course(lab.traces(), &variables, given, &times);
    let courses = Method::ALL.map(|method| {
        lab.model
            .inference(method)
            .and_then(|inference| inference.course(&variables, given, &times).ok())
            .unwrap_or_default()
    });
    let gaps = |a: &Course, b: &Course| -> Vec<(f64, f64)> {
        let gap =
            |(a, b): (&Vec<f64>, &Vec<f64>)| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        times.iter().copied().zip(a.probabilities.iter().zip(&b.probabilities).map(gap)).collect()
    };
    let apart = gaps(&courses[0], &courses[1]).into_iter().map(|(time, gap)| (time, 0.0, gap));
    let line = |(method, course): (Method, &Course)| {
        Layer::line(style(method), format!("{} to runs", method.name()), gaps(course, &raw))
    };
    Figure::new(
        "difference",
        "Where the two kinds of inference differ",
        Size::Half,
        time_axis(lab),
        Axis::named("greatest gap"),
    )
    .caption("The greatest gap in any state's probability, given the evidence.")
    .with([Layer::band(Role::Uncertainty, "between the two", apart)])
    .with(Method::ALL.into_iter().zip(&courses).map(line))
    .fit_y()
}

fn error(lab: &DbnLab) -> Figure {
    let (count, error) = (lab.model.cut.times.len(), lab.model.cut.error);
    let last = if count > 40 { MAX_SLICES } else { 40 };
    // An error of nothing has no place on a log axis.
    let point = |count: usize, error: f64| (count as f64, error.max(1e-4));
    let least = (2..=last).filter_map(|count| Some(point(count, lab.model.slicer.error(count)?)));
    Figure::new(
        "error",
        "Error against the number of slices",
        Size::Half,
        Axis::counting("slices", 0, last),
        Axis::named("worst error").log(),
    )
    .caption("It levels off where only the noise of the runs is left.")
    .with([
        Layer::line(Role::Estimate, "best placed", least).pinnable(),
        Layer::points(Role::Next, "these slices", [point(count, error)]),
    ])
    .fit_y()
}

/// The paper's Table 3, as a picture.
fn moving_evidence(lab: &DbnLab) -> Option<Figure> {
    let (mut query, (start, end)) = (lab.shown.0.clone(), lab.traces().horizon());
    let (moment, state) = *query.given.first()?;
    let mut courses: [Course; 3] = Default::default();
    for time in distinct(linspace(start, end, TRIES).into_iter().chain([moment.time])) {
        query.given[0].0.time = time;
        let tally = screen(lab.traces(), &query);
        let raw = (0..tally.counts.len()).map(|outcome| tally.share(outcome)).collect();
        let [rates, interpolation] = Method::ALL.map(|method| by_method(lab, method, &query));
        for (course, shares) in courses.iter_mut().zip([rates, interpolation, raw]) {
            course.times.extend(shares.is_some().then_some(time));
            course.probabilities.extend(shares);
        }
    }
    let names = outcome_names(lab, &Vec::from_iter(query.ask.iter().map(|moment| moment.variable)));
    let own = &courses[usize::from(lab.method == Method::Interpolation)];
    let total = |outcome| series(own, outcome).map(|point| point.1).sum();
    let shown = prominent((0..names.len()).map(total), 4);
    let other = if lab.method == Method::Rates {
        (Method::Interpolation, &courses[1])
    } else {
        (Method::Rates, &courses[0])
    };
    let supposed =
        format!("{} = {}", lab.names().variable(moment.variable), lab.names().state(moment.variable, state));
    let x = Axis::new(format!("time at which {supposed}"), (start, end));
    Some(
        Figure::new(
            "evidence",
            "The answer, as the evidence moves in time",
            Size::Wide,
            x,
            probability_axis(),
        )
        .caption(format!(
            "The likeliest states of {}, by {}.",
            lab.names().moments(&query.ask),
            lab.method.name()
        ))
        .with(shown.iter().map(|&outcome| Layer::line(Role::Later, other.0.name(), series(other.1, outcome))))
        .with(
            shown.iter().map(|&outcome| Layer::points(Role::Projected, "runs", series(&courses[2], outcome))),
        )
        .with(shown.iter().map(|&outcome| {
            Layer::line(Role::Series, &names[outcome], series(own, outcome)).numbered(outcome)
        })),
    )
}

fn shown_node(lab: &DbnLab) -> usize {
    let (network, asked) = (&lab.model.network, lab.shown.0.ask[0]);
    let nearest = arg_min(network.slices.iter().map(|slice| (slice - asked.time).abs())).unwrap_or(0);
    lab.spec
        .shown_node
        .filter(|&node| node < network.nodes.len())
        .unwrap_or(network.node_at(nearest, asked.variable))
}

/// The last moment before a jump is a slice of its own, and is marked as the limit from the left.
fn slice_name(lab: &DbnLab, slice: usize) -> String {
    let time = lab.model.network.slices[slice];
    let mark = if lab.model.data.curves.instants.contains(&time.next_up()) { "⁻" } else { "" };
    format!("{}{mark}", lab.names().time(time))
}

fn network(lab: &DbnLab, shown: usize) -> Figure {
    let network = &lab.model.network;
    let rows = network.variables.len();
    let place =
        |node: usize| (network.nodes[node].slice as f64, (rows - 1 - network.nodes[node].variable) as f64);
    let mut arcs = [Vec::new(), Vec::new()];
    for (index, node) in network.nodes.iter().enumerate() {
        for (rank, &parent) in node.parents.iter().enumerate() {
            arcs[usize::from(rank >= node.given)].push([place(parent), place(index)]);
        }
    }
    let ([given, added], times) = (arcs, (0..network.slices.len()).map(|slice| slice_name(lab, slice)));
    let variables = network.variables.iter().rev().map(|variable| variable.name.clone());
    let size = if rows == 1 { Size::Strip } else { Size::Wide };
    Figure::new(
        "network",
        "The network",
        size,
        Axis::listing("slice at time", times.collect()),
        Axis::listing("variable", variables.collect()),
    )
    .caption(format!("The data added {}. Click a node to see its table.", counted(added.len(), "arc")))
    .with([
        Layer::arcs(Role::Data, "given arc", given),
        Layer::arcs(Role::Next, "added by the data", added),
        Layer::points(Role::Data, "node", (0..network.nodes.len()).map(place)).pickable(true),
        Layer::points(Role::Estimate, "on show", [place(shown)]),
    ])
}

fn table(lab: &DbnLab, shown: usize) -> Figure {
    let (network, node) = (&lab.model.network, &lab.model.network.nodes[shown]);
    let name = |node: usize| {
        format!(
            "{} at {}",
            listed(lab, &[network.nodes[node].variable]),
            slice_name(lab, network.nodes[node].slice)
        )
    };
    let (states, sizes) = (network.states(shown), network.sizes(&node.parents));
    let rows = prominent(node.runs.iter().map(|&runs| runs.into()), MAX_ROWS);
    let parents = || node.parents.iter().map(|&parent| network.nodes[parent].variable);
    let label = |(row, states): (usize, Vec<usize>)| {
        let text =
            if states.is_empty() { "all".into() } else { lab.names().outcome(parents(), &states).join(", ") };
        format!("{text} ({})", node.runs[row])
    };
    let mut labels: Vec<String> =
        outcomes(&sizes).enumerate().filter(|(row, _)| rows.contains(row)).map(label).collect();
    labels.reverse();
    let values = rows
        .iter()
        .rev()
        .flat_map(|row| &node.table[row * states.len()..][..states.len()])
        .copied()
        .collect();
    let seen = node.runs.iter().filter(|&&runs| runs > 0).count();
    let caption = match node.parents.iter().map(|&parent| name(parent)).collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => "It has no parents.".into(),
        parents => format!(
            "A row for each state of {parents}. Runs showed {seen} of the {}{}.",
            counted(node.runs.len(), "row"),
            if seen > rows.len() {
                format!("; these are the commonest {}", rows.len())
            } else {
                String::new()
            }
        ),
    };
    Figure::new(
        "table",
        format!("The table of {}", name(shown)),
        Size::Wide,
        Axis::listing(name(shown), states.into()),
        Axis::listing("parents (runs)", labels),
    )
    .caption(caption)
    .with([Layer::table(Role::Estimate, "probability", states.len(), values)])
}
