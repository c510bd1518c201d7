//! The main figures: the question over time, its answer, and the curves with their slices.

use super::DbnLab;
use super::report::by_method;
use super::spec::Method;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::text::{counted, rounded};
use crate::math::{linspace, lowest};
use crate::methods::dbn::{Course, Curve, Tally, distinct, outcomes, screen_course};

/// The most lines and bars that a figure can show legibly.
const MAX_LINES: usize = 7;
const MAX_BARS: usize = 24;
/// How many jumps are drawn sharp.
const SHARP: usize = 20;

pub(super) fn all(lab: &DbnLab) -> Result<Vec<Figure>> {
    Ok(vec![what_if(lab)?, answer(lab, &lab.shown_tally()?), curves(lab)])
}

pub(super) fn time_axis(lab: &DbnLab) -> Axis {
    Axis::new("time", lab.traces().horizon())
}

pub(super) fn probability_axis() -> Axis {
    Axis::new("probability", (0.0, 1.04))
}

/// Even steps, and every time at which a line may have a corner.
pub(super) fn drawn_times(lab: &DbnLab) -> Vec<f64> {
    let (start, end) = lab.traces().horizon();
    let jumps = lab.model.data.curves.instants.iter().take(SHARP).flat_map(|&time| [time.next_down(), time]);
    let corners =
        lab.shown.0.given.iter().map(|given| given.0.time).chain(lab.model.cut.times.iter().copied());
    distinct(linspace(start, end, 121).into_iter().chain(jumps).chain(corners))
}

/// The indices of up to `count` of the greatest sizes, in order, without the negligible ones.
pub(super) fn prominent(sizes: impl Iterator<Item = f64>, count: usize) -> Vec<usize> {
    let losses: Vec<f64> = sizes.map(|size| -size).collect();
    let kept = lowest(&losses, count);
    (0..losses.len())
        .filter(|index| kept.contains(index) && (losses[*index] < -0.002 || *index == kept[0]))
        .collect()
}

pub(super) fn series(course: &Course, outcome: usize) -> impl Iterator<Item = (f64, f64)> {
    course.times.iter().zip(&course.probabilities).map(move |(&time, shares)| (time, shares[outcome]))
}

/// The name of each outcome of these variables.
pub(super) fn outcome_names(lab: &DbnLab, variables: &[usize]) -> Vec<String> {
    let sizes: Vec<usize> =
        variables.iter().map(|&variable| lab.traces().variables()[variable].states.len()).collect();
    outcomes(&sizes)
        .map(|states| lab.names().outcome(variables.iter().copied(), &states).join(", "))
        .collect()
}

pub(super) fn listed(lab: &DbnLab, variables: &[usize]) -> String {
    variables.iter().map(|&variable| lab.names().variable(variable)).collect::<Vec<_>>().join(", ")
}

fn what_if(lab: &DbnLab) -> Result<Figure> {
    let (query, variables, times) = (&lab.shown.0, lab.sliding(), drawn_times(lab));
    let model = lab.inference().course(&variables, &query.given, &times)?;
    let (raw, names) =
        (screen_course(lab.traces(), &variables, &query.given, &times), outcome_names(lab, &variables));
    let peak = |outcome| series(&model, outcome).map(|point| point.1).fold(0.0, f64::max);
    let shown = prominent((0..names.len()).map(peak), MAX_LINES);
    let line = |&outcome: &usize| {
        Layer::line(Role::Series, &names[outcome], series(&model, outcome)).numbered(outcome).pinnable()
    };
    let condition = if query.given.is_empty() {
        String::new()
    } else {
        format!(", given {}", lab.names().evidence(&query.given))
    };
    let title = format!("{}{condition}", listed(lab, &variables));
    Ok(Figure::new("what-if", title, Size::Wide, time_axis(lab), probability_axis())
        .caption(format!("A line for each likely state, by {}. Behind it is the share among the runs that match the evidence.", lab.method.name()))
        .with([
            Layer::rules(Role::Next, "asked", distinct(query.ask.iter().map(|moment| moment.time))),
            Layer::rules(Role::Guide, "evidence", query.given.iter().map(|given| given.0.time)),
        ])
        .with(shown.iter().map(|&outcome| Layer::line(Role::Projected, "runs", series(&raw, outcome))))
        .with(shown.iter().map(line)))
}

fn answer(lab: &DbnLab, tally: &Tally) -> Figure {
    let (query, answer) = &lab.shown;
    let variables = Vec::from_iter(query.ask.iter().map(|moment| moment.variable));
    let (names, count) = (outcome_names(lab, &variables), answer.probabilities.len());
    // While they fit, every state keeps its place as the sliders move.
    let shown = if count <= MAX_BARS {
        (0..count).collect()
    } else {
        prominent(answer.probabilities.iter().copied(), MAX_BARS)
    };
    let places = || (0..).map(f64::from).zip(shown.iter().copied());
    let other = if lab.method == Method::Rates { Method::Interpolation } else { Method::Rates };
    let second = by_method(lab, other, query).map(|shares| {
        Layer::points(Role::Later, other.name(), places().map(|(x, outcome)| (x + 0.15, shares[outcome])))
    });
    let x =
        Axis::listing(listed(lab, &variables), shown.iter().map(|&outcome| names[outcome].clone()).collect());
    let title = format!("The answer: {}", lab.names().moments(&query.ask));
    Figure::new("answer", title, Size::Strip, x, Axis::named("probability"))
        .caption(format!("Beside the {}, with 95% intervals.", counted(tally.matching, "matching run")))
        .with([Layer::bars(
            Role::Estimate,
            lab.method.name(),
            places().map(|(x, outcome)| (x, answer.probabilities[outcome])),
        )])
        .with(second)
        .with([
            Layer::points(
                Role::Data,
                "runs",
                places().filter_map(|(x, outcome)| Some((x, tally.share(outcome)?))),
            ),
            Layer::whiskers(
                Role::Data,
                "95%",
                places().filter_map(|(x, outcome)| tally.interval(outcome).map(|(low, high)| (x, low, high))),
            ),
        ])
        .fit_y()
}

fn curves(lab: &DbnLab) -> Figure {
    let (cut, times, names) = (&lab.model.cut, drawn_times(lab), lab.names());
    let variables = lab.traces().variables();
    // Of two states, one curve tells all.
    let all = lab.model.data.curves.curves.iter();
    let all: Vec<&Curve> =
        all.filter(|curve| variables[curve.variable].states.len() != 2 || curve.state == 1).collect();
    let through =
        |curve: &Curve, times: &[f64]| times.iter().map(|&time| (time, curve.at(time))).collect::<Vec<_>>();
    let peak = |curve: &&Curve| times.iter().map(|&time| curve.at(time)).fold(0.0, f64::max);
    let shown = prominent(all.iter().map(peak), if variables.len() == 1 { 5 } else { 4 });
    let line = |(place, &index): (usize, &usize)| {
        let (curve, state) = (all[index], names.state(all[index].variable, all[index].state));
        let label = if variables.len() == 1 {
            state.into()
        } else {
            format!("{} {state}", names.variable(curve.variable))
        };
        Layer::line(Role::Series, label, through(curve, &cut.times)).numbered(if variables.len() == 1 {
            curve.state
        } else {
            place
        })
    };
    let title = format!("{}, worst error {}", counted(cut.times.len(), "slice"), rounded(cut.error, 2));
    Figure::new("curves", title, Size::Wide, time_axis(lab), Axis { max: 1.14, ..probability_axis() })
        .caption("Straight lines between slices, over all the runs. Drag a slice, click to add one, or double-click to remove it.")
        .with([Layer::rules(Role::Guide, "", cut.times.iter().copied())])
        .with(shown.iter().map(|&index| Layer::line(Role::Projected, "", through(all[index], &times))))
        .with(shown.iter().enumerate().map(line))
        .with([Layer::points(Role::Estimate, "slice", cut.times.iter().map(|&time| (time, 1.09))).editable()])
}
