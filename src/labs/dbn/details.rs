//! The further figures: the two inference methods compared, the choice of slices, and the network.

use super::DbnLab;
use super::drawing::{drawn_times, probability_axis, prominent, series, time_axis};
use super::spec::Method;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::counted;
use crate::math::{arg_min, linspace};
use crate::methods::dbn::{Evolution, MAX_SLICES, Moment, distinct, outcomes, screen, screen_evolution};

/// The most rows of a conditional probability table that are drawn.
const MAX_ROWS: usize = 16;
/// How many evenly spaced times the evidence is moved to.
const EVIDENCE_TIMES: usize = 31;

pub(super) fn all(lab: &DbnLab) -> Vec<Figure> {
    let node = shown_node(lab);
    let mut figures = vec![difference(lab), error(lab)];
    figures.extend(moving_evidence(lab));
    figures.extend([network(lab, node), table(lab, node)]);
    figures
}

/// At each time that both have: the greatest difference in any outcome's probability.
fn max_differences(a: &Evolution, b: &Evolution) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    for ((&time, a), b) in a.times.iter().zip(&a.probabilities).zip(&b.probabilities) {
        points.push((time, a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)));
    }
    points
}

/// How far the two inference methods are from each other and from the runs.
fn difference(lab: &DbnLab) -> Figure {
    let given = &lab.shown_query.given;
    let variables = lab.query_variables();
    let times = drawn_times(lab);
    let by = |method: Method| lab.model.inference(method)?.course(&variables, given, &times).ok();
    let by_rates = by(Method::Rates).unwrap_or_default();
    let by_interpolation = by(Method::Interpolation).unwrap_or_default();
    let by_runs = screen_evolution(lab.traces(), &variables, given, &times);
    let between =
        max_differences(&by_rates, &by_interpolation).into_iter().map(|(time, size)| (time, 0.0, size));
    let y = Axis::named("greatest difference");
    Figure::new("difference", "Where the two inference methods differ", Size::Half, time_axis(lab), y)
        .caption("The greatest difference in any state's probability, given the evidence.")
        .with([
            Layer::band(Role::Uncertainty, "between the two", between),
            Layer::line(Role::Estimate, "rates to runs", max_differences(&by_rates, &by_runs)),
            Layer::line(Role::Next, "interpolation to runs", max_differences(&by_interpolation, &by_runs)),
        ])
        .fit_y()
}

/// The least M(T) of eq. 2 for each number of slices.
fn error(lab: &DbnLab) -> Figure {
    let slicing = &lab.model.slicing;
    let last = if slicing.times.len() > 40 { MAX_SLICES } else { 40 };
    // An error of zero has no place on a log axis.
    let point = |count: usize, error: f64| (count as f64, error.max(1e-4));
    let least = (2..=last).filter_map(|count| Some(point(count, lab.model.slicer.error(count)?)));
    let x = Axis::counting("slices", 0, last);
    Figure::new(
        "error",
        "Error against the number of slices",
        Size::Half,
        x,
        Axis::named("maximum error").log(),
    )
    .caption("It levels off where only the sampling noise of the runs is left.")
    .with([
        Layer::line(Role::Estimate, "optimal slices", least).pinnable(),
        Layer::points(Role::Next, "these slices", [point(slicing.times.len(), slicing.error)]),
    ])
    .fit_y()
}

/// The answer as a function of the first evidence time: the paper's Table 3, as a picture.
fn moving_evidence(lab: &DbnLab) -> Option<Figure> {
    let mut query = lab.shown_query.clone();
    let (moment, state) = *query.given.first()?;
    let (start, end) = lab.traces().horizon();
    let other = lab.method.other();
    let mut by_model = Evolution::default();
    let mut by_other = Evolution::default();
    let mut by_runs = Evolution::default();
    for time in distinct(linspace(start, end, EVIDENCE_TIMES).into_iter().chain([moment.time])) {
        query.given[0] = (Moment { time, ..moment }, state);
        let record = |evolution: &mut Evolution, probabilities: Option<Vec<f64>>| {
            if let Some(probabilities) = probabilities {
                evolution.times.push(time);
                evolution.probabilities.push(probabilities);
            }
        };
        let tally = screen(lab.traces(), &query);
        record(&mut by_model, lab.model.probabilities(lab.method, &query));
        record(&mut by_other, lab.model.probabilities(other, &query));
        record(&mut by_runs, (0..tally.counts.len()).map(|outcome| tally.share(outcome)).collect());
    }
    let names = lab.names();
    let labels = names.outcomes(&Vec::from_iter(query.ask.iter().map(|moment| moment.variable)));
    let total = |outcome: usize| series(&by_model, outcome).map(|(_, probability)| probability).sum();
    let shown = prominent((0..labels.len()).map(total), 4);
    let observation =
        format!("{} = {}", names.variable(moment.variable), names.state(moment.variable, state));
    let x = Axis::new(format!("time at which {observation}"), (start, end));
    let figure = Figure::new(
        "evidence",
        "The answer, as the evidence moves in time",
        Size::Wide,
        x,
        probability_axis(),
    )
    .caption(format!("The likeliest states of {}, by {}.", names.moments(&query.ask), lab.method.name()))
    .with(shown.iter().map(|&outcome| Layer::line(Role::Later, other.name(), series(&by_other, outcome))))
    .with(shown.iter().map(|&outcome| Layer::points(Role::Projected, "runs", series(&by_runs, outcome))))
    .with(shown.iter().map(|&outcome| {
        Layer::line(Role::Series, &labels[outcome], series(&by_model, outcome)).numbered(outcome)
    }));
    Some(figure)
}

/// The node whose table is drawn: the one that was clicked, or else the one nearest the query.
fn shown_node(lab: &DbnLab) -> usize {
    let network = &lab.model.network;
    let moment = lab.shown_query.ask[0];
    let nearest = arg_min(network.slices.iter().map(|slice| (slice - moment.time).abs())).unwrap_or(0);
    let clicked = lab.spec.shown_node.filter(|&node| node < network.nodes.len());
    clicked.unwrap_or(network.node_at(nearest, moment.variable))
}

/// A slice's time as text. The last time before a jump is marked as the limit from the left.
fn slice_name(lab: &DbnLab, slice: usize) -> String {
    let time = lab.model.network.slices[slice];
    let mark = if lab.model.data.curves.instants.contains(&time.next_up()) { "⁻" } else { "" };
    format!("{}{mark}", lab.names().time(time))
}

/// The nodes and arcs, like the paper's Fig. 3.
fn network(lab: &DbnLab, shown: usize) -> Figure {
    let network = &lab.model.network;
    let rows = network.variables.len();
    let place =
        |node: usize| (network.nodes[node].slice as f64, (rows - 1 - network.nodes[node].variable) as f64);
    let mut given = Vec::new();
    let mut added = Vec::new();
    for (index, node) in network.nodes.iter().enumerate() {
        for (rank, &parent) in node.parents.iter().enumerate() {
            let arcs = if rank < node.given { &mut given } else { &mut added };
            arcs.push([place(parent), place(index)]);
        }
    }
    let x = Axis::listing(
        "slice at time",
        (0..network.slices.len()).map(|slice| slice_name(lab, slice)).collect(),
    );
    let y = Axis::listing(
        "variable",
        network.variables.iter().rev().map(|variable| variable.name.clone()).collect(),
    );
    let size = if rows == 1 { Size::Strip } else { Size::Wide };
    Figure::new("network", "The network", size, x, y)
        .caption(format!("The data added {}. Click a node to see its table.", counted(added.len(), "arc")))
        .with([
            Layer::arcs(Role::Data, "given arc", given),
            Layer::arcs(Role::Next, "added by the data", added),
            Layer::points(Role::Data, "node", (0..network.nodes.len()).map(place)).pickable(true),
            Layer::points(Role::Estimate, "selected", [place(shown)]),
        ])
}

/// The commonest rows of one node's conditional probability table.
fn table(lab: &DbnLab, shown: usize) -> Figure {
    let network = &lab.model.network;
    let node = &network.nodes[shown];
    let name = |index: usize| {
        let node = &network.nodes[index];
        format!("{} at {}", lab.names().variable(node.variable), slice_name(lab, node.slice))
    };
    let states = network.states(shown);
    let rows = prominent(node.runs.iter().map(|&runs| runs.into()), MAX_ROWS);
    let mut labels = Vec::new();
    for (row, parent_states) in outcomes(&network.sizes(&node.parents)).enumerate() {
        if rows.contains(&row) {
            let parents = node.parents.iter().map(|&parent| network.nodes[parent].variable);
            let names = lab.names().outcome(parents, &parent_states);
            let text = if names.is_empty() { "all".into() } else { names.join(", ") };
            labels.push(format!("{text} ({})", node.runs[row]));
        }
    }
    // The figure's rows go from the bottom up.
    labels.reverse();
    let mut values = Vec::new();
    for row in rows.iter().rev() {
        values.extend_from_slice(&node.table[row * states.len()..][..states.len()]);
    }
    let caption = if node.parents.is_empty() {
        "It has no parents.".into()
    } else {
        let parents = Vec::from_iter(node.parents.iter().map(|&parent| name(parent))).join(", ");
        let seen = node.runs.iter().filter(|&&runs| runs > 0).count();
        let all = counted(node.runs.len(), "row");
        let drawn = if seen > rows.len() {
            format!("; these are the commonest {}", rows.len())
        } else {
            String::new()
        };
        format!("A row for each state of {parents}. Runs showed {seen} of the {all}{drawn}.")
    };
    let title = format!("The conditional probability table of {}", name(shown));
    let x = Axis::listing(name(shown), states.into());
    Figure::new("table", title, Size::Wide, x, Axis::listing("parents (runs)", labels))
        .caption(caption)
        .with([Layer::table(Role::Estimate, "probability", states.len(), values)])
}
