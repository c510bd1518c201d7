//! The further figures: the inference methods compared, the choice of slices, and the network.

use super::drawing::{drawn_times, even_times, probability_axis, prominent, series, time_axis};
use super::lookup::Question;
use super::{DbnLab, choice};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::arg_min;
use crate::math::text::counted;
use crate::methods::dbn::Method;
use crate::methods::dbn::{Evolution, MAX_SLICES, Moment, distinct, outcomes};

/// The most rows of a conditional probability table that are drawn.
const MAX_ROWS: usize = 16;
/// How many evenly spaced times the evidence is moved to.
const EVIDENCE_TIMES: usize = 31;

pub(super) fn all(lab: &DbnLab) -> Result<Vec<Figure>> {
    let node = shown_node(lab);
    let mut figures = vec![difference(lab), error(lab)];
    figures.extend(moving_evidence(lab)?);
    figures.extend([network(lab, node), table(lab, node)]);
    Ok(figures)
}

/// At each time of `b`, which `a` must have too: the greatest difference in any outcome's probability.
fn max_differences(a: &Evolution, b: &Evolution) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    for (&time, b) in b.times.iter().zip(&b.probabilities) {
        let Some(a) = a.probabilities.get(a.times.partition_point(|&other| other < time)) else { break };
        points.push((time, a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)));
    }
    points
}

/// How far two inference methods are from each other and from the runs.
fn difference(lab: &DbnLab) -> Figure {
    let times = drawn_times(lab);
    let methods = [lab.method(), lab.other_method()];
    let by = |method: Method| {
        lab.inference(method).ok()?.course(&lab.query_variables(), &lab.shown_query().given, &times).ok()
    };
    let [own, other] = methods.map(|method| by(method).unwrap_or_default());
    let [own_label, other_label] = methods.map(|method| format!("{} to runs", method.name()));
    let by_runs = lab.evolution_by_runs(&times);
    let between = max_differences(&own, &other).into_iter().map(|(time, size)| (time, 0.0, size));
    let y = Axis::named("greatest difference");
    Figure::new("difference", "Where two inference methods differ", Size::Half, time_axis(lab), y)
        .caption("The greatest difference in any state's probability, given the evidence.")
        .with([
            Layer::band(Role::Uncertainty, "between the two", between),
            Layer::line(Role::Estimate, own_label, max_differences(&own, &by_runs)),
            Layer::line(Role::Next, other_label, max_differences(&other, &by_runs)),
        ])
        .fit_y()
}

/// The least M(T) of eq. 2 for each number of slices.
fn error(lab: &DbnLab) -> Figure {
    let last = if lab.network().slices.len() > 40 { MAX_SLICES } else { 40 };
    // An error of zero has no place on a log axis.
    let point = |count: usize, error: f64| (count as f64, error.max(1e-4));
    let least = (2..=last).filter_map(|count| Some(point(count, lab.model().slicer.error(count)?)));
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
        Layer::points(Role::Next, "these slices", [point(lab.network().slices.len(), lab.model().error)]),
    ])
    .fit_y()
}

/// The answer as a function of the first evidence time: the paper's Table 3, as a picture.
fn moving_evidence(lab: &DbnLab) -> Result<Option<Figure>> {
    let query = lab.shown_query();
    let Some(&(moment, state)) = query.given.first() else { return Ok(None) };
    let other = lab.other_method();
    let times = distinct(even_times(lab, EVIDENCE_TIMES).into_iter().chain([moment.time]));
    let mut questions: Vec<Question> = vec![lab.shown().clone(); times.len()];
    for (question, &time) in questions.iter_mut().zip(&times) {
        question.query.given[0] = (Moment { time, ..moment }, state);
    }
    let mut by_model = Evolution::default();
    let mut by_other = Evolution::default();
    let mut by_runs = Evolution::default();
    for ((question, &time), observed) in
        questions.iter().zip(&times).zip(choice::observe(lab.sample(), &questions)?)
    {
        let record = |evolution: &mut Evolution, probabilities: Option<Vec<f64>>| {
            if let Some(probabilities) = probabilities {
                evolution.times.push(time);
                evolution.probabilities.push(probabilities);
            }
        };
        record(&mut by_model, lab.model().probabilities(lab.method(), question));
        record(&mut by_other, lab.model().probabilities(other, question));
        record(&mut by_runs, (observed.matching > 0).then_some(observed.shares));
    }
    let names = lab.names();
    let labels = names.outcomes(&Vec::from_iter(query.ask.iter().map(|moment| moment.variable)));
    let total = |outcome: usize| series(&by_model, outcome).map(|(_, probability)| probability).sum();
    let shown = prominent((0..labels.len()).map(total), 4);
    let observation =
        format!("{} = {}", names.variable(moment.variable), names.state(moment.variable, state));
    let x = Axis { label: format!("time at which {observation}"), ..time_axis(lab) };
    let figure = Figure::new(
        "evidence",
        "The answer, as the evidence moves in time",
        Size::Wide,
        x,
        probability_axis(),
    )
    .caption(format!("The likeliest states of {}, by {}.", names.moments(&query.ask), lab.method().name()))
    .with(shown.iter().map(|&outcome| Layer::line(Role::Later, other.name(), series(&by_other, outcome))))
    .with(shown.iter().map(|&outcome| Layer::points(Role::Projected, "runs", series(&by_runs, outcome))))
    .with(shown.iter().map(|&outcome| {
        Layer::line(Role::Series, &labels[outcome], series(&by_model, outcome)).numbered(outcome)
    }));
    Ok(Some(figure))
}

/// The node whose table is drawn: the one that was clicked, or else the one nearest the query.
fn shown_node(lab: &DbnLab) -> usize {
    let network = lab.network();
    let moment = lab.shown_query().ask[0];
    let nearest = arg_min(network.slices.iter().map(|slice| (slice - moment.time).abs())).unwrap_or(0);
    let clicked = lab.spec.shown_node.filter(|&node| node < network.nodes.len());
    clicked.unwrap_or(network.node_at(nearest, moment.variable))
}

/// A slice's time as text. The last time before a jump is marked as the limit from the left.
fn slice_name(lab: &DbnLab, slice: usize) -> String {
    let time = lab.network().slices[slice];
    let mark = if lab.curves().instants.contains(&time.next_up()) { "⁻" } else { "" };
    format!("{}{mark}", lab.names().time(time))
}

/// The nodes and arcs, like the paper's Fig. 3.
fn network(lab: &DbnLab, shown: usize) -> Figure {
    let network = lab.network();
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
    let network = lab.network();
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
