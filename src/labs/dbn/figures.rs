//! The main figures: the conditional probabilities over time, the answer, and the curves with their slices.

use super::drawing::{drawn_times, probability_axis, prominent, series, time_axis};
use super::{DbnLab, comparison};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Look, Role, Size};
use crate::math::text::{counted, rounded};
use crate::methods::dbn::{Curve, distinct};

/// The most lines that a figure can show legibly.
const MAX_LINES: usize = 7;
/// The most bars that a figure can show legibly.
const MAX_BARS: usize = 24;

pub(super) fn all(lab: &DbnLab) -> Result<Vec<Figure>> {
    let mut figures = Vec::from_iter(comparison::figure(lab)?);
    figures.extend([evolution(lab)?, answer(lab), curves(lab)]);
    Ok(figures)
}

/// The answer as a function of the query time, like the paper's Fig. 4(b).
fn evolution(lab: &DbnLab) -> Result<Figure> {
    let query = lab.shown_query();
    let variables = lab.query_variables();
    let times = drawn_times(lab);
    let by_model = lab.inference(lab.method())?.course(&variables, &query.given, &times)?;
    let by_runs = lab.evolution_by_runs(&times);
    let labels = lab.names().outcomes(&variables);
    let peak =
        |outcome: usize| series(&by_model, outcome).map(|(_, probability)| probability).fold(0.0, f64::max);
    let shown = prominent((0..labels.len()).map(peak), MAX_LINES);
    let mut layers =
        vec![Layer::rules(Role::Guide, "evidence", query.given.iter().map(|(moment, _)| moment.time))];
    for &outcome in shown.iter().filter(|_| !by_runs.times.is_empty()) {
        layers.push(Layer::line(Role::Projected, "runs", series(&by_runs, outcome)));
    }
    for &outcome in &shown {
        layers.push(
            Layer::line(Role::Series, &labels[outcome], series(&by_model, outcome))
                .numbered(outcome)
                .pinnable(),
        );
    }
    // It is last, so that moving it redraws nothing else.
    layers.push(Layer::rules(Role::Next, "query time", distinct(query.ask.iter().map(|moment| moment.time))));
    let mut title = lab.names().variables(&variables);
    if let Some(conditions) = lab.names().conditions(lab.shown()) {
        title += &format!(", given {conditions}");
    }
    let caption = format!(
        "A line for each likely state, by {}. {}",
        lab.method().name(),
        if by_runs.times.is_empty() {
            "No run matches the evidence."
        } else {
            "Behind it is the share among the runs that match the evidence."
        }
    );
    Ok(Figure::new("what-if", title, Size::Wide, time_axis(lab), probability_axis())
        .caption(caption)
        .with(layers))
}

/// The answer beside the matching runs, like the paper's Tables 1 and 2.
fn answer(lab: &DbnLab) -> Figure {
    let observed = lab.shown_observed();
    let query = lab.shown_query();
    let probabilities = &lab.shown_answer().probabilities;
    let variables = Vec::from_iter(query.ask.iter().map(|moment| moment.variable));
    let labels = lab.names().outcomes(&variables);
    // While they fit, every state keeps its place as the sliders move.
    let shown = if probabilities.len() <= MAX_BARS {
        (0..probabilities.len()).collect()
    } else {
        prominent(probabilities.iter().copied(), MAX_BARS)
    };
    let places = || (0..).map(f64::from).zip(shown.iter().copied());
    let bars = places().map(|(x, outcome)| (x, probabilities[outcome]));
    let mut layers = vec![Layer::bars(Role::Estimate, lab.method().name(), bars)];
    let other = lab.other_method();
    if let Some(by_other) = lab.model().probabilities(other, lab.shown()) {
        let points = places().map(|(x, outcome)| (x + 0.15, by_other[outcome]));
        layers.push(Layer::points(Role::Later, other.name(), points));
    }
    let shares = places().filter_map(|(x, outcome)| Some((x, observed.share(outcome)?)));
    layers.push(Layer::points(Role::Data, "runs", shares));
    let intervals =
        places().filter_map(|(x, outcome)| observed.interval(outcome).map(|(low, high)| (x, low, high)));
    layers.push(Layer::whiskers(Role::Data, "95%", intervals));
    let ticks = shown.iter().map(|&outcome| labels[outcome].clone()).collect();
    let x = Axis::listing(lab.names().variables(&variables), ticks);
    let title = format!("The answer: {}", lab.names().moments(&query.ask));
    Figure::new("answer", title, Size::Strip, x, Axis::named("probability"))
        .caption(match observed.matching {
            0 => "No run matches the evidence.".into(),
            count => format!("Beside the {}, with 95% intervals.", counted(count, "matching run")),
        })
        .with(layers)
        .fit_y()
}

/// The probability curves and their interpolation between the slices, like the paper's Fig. 1.
fn curves(lab: &DbnLab) -> Figure {
    let times = drawn_times(lab);
    let variables = lab.traces().variables();
    // If a variable has two states, the curve of one gives the other's.
    let is_needed = |curve: &&Curve| variables[curve.variable].states.len() != 2 || curve.state == 1;
    let curves: Vec<&Curve> = lab.curves().curves.iter().filter(is_needed).collect();
    let slices = &lab.network().slices;
    let through =
        |curve: &Curve, times: &[f64]| Vec::from_iter(times.iter().map(|&time| (time, curve.at(time))));
    // On a log axis a straight line bends, so it needs every drawn time.
    let interpolated = |curve: &Curve, time: f64| {
        let above = slices.partition_point(|&slice| slice < time).clamp(1, slices.len() - 1);
        let [low, high] = [slices[above - 1], slices[above]];
        (time, curve.at(low) + (curve.at(high) - curve.at(low)) * (time - low) / (high - low))
    };
    let peak = |curve: &&Curve| times.iter().map(|&time| curve.at(time)).fold(0.0, f64::max);
    let shown = prominent(curves.iter().map(peak), if variables.len() == 1 { 5 } else { 4 });
    let mut layers = vec![Layer::rules(Role::Guide, "", lab.network().slices.iter().copied())];
    for &index in &shown {
        layers.push(Layer::line(Role::Projected, "", through(curves[index], &times)));
    }
    for (place, &index) in shown.iter().enumerate() {
        let curve = curves[index];
        let state = lab.names().state(curve.variable, curve.state);
        let points = match lab.curves().early_scale() {
            Some(_) => times.iter().map(|&time| interpolated(curve, time)).collect(),
            None => through(curve, slices),
        };
        layers.push(if variables.len() == 1 {
            Layer::line(Role::Series, state, points).numbered(curve.state)
        } else {
            Layer::line(Role::Series, format!("{} {state}", variables[curve.variable].name), points)
                .numbered(place)
        });
    }
    layers.push(
        Layer::points(
            Role::Estimate,
            "slice",
            lab.network().slices.iter().map(|&time| (time.max(times[0]), 1.09)),
        )
        .with_look(Look::Handle)
        .editable(),
    );
    let title = format!(
        "{}, maximum error {}",
        counted(lab.network().slices.len(), "slice"),
        rounded(lab.model().error, 2)
    );
    Figure::new("curves", title, Size::Wide, time_axis(lab), Axis { max: 1.14, ..probability_axis() })
        .caption("The probability curves of all the runs, with straight lines between slices. Drag a slice, click to add one, or double-click to remove it.")
        .with(layers)
}
