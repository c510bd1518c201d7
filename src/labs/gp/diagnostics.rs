//! Figures about the model itself: its kernel, its likelihood and its errors.

use super::GpLab;
use crate::figure::{Axis, Figure, Kind, Layer, Role, Size};
use crate::gp::Parameter;
use crate::labs::drawing::hyperparameters;
use crate::math::elementary::{exp, ln};
use crate::math::progress;
use crate::math::{Points, Scale, extent, linspace};

/// How far below its peak a likelihood curve is shown. Anything lower is ruled out by the data.
const DEPTH: f64 = 20.0;

pub(super) fn all(lab: &GpLab) -> Vec<Figure> {
    let mut parameters = lab.model.parameters();
    parameters
        .retain(|&(parameter, _)| hyperparameters::matters(parameter, &lab.model, &lab.source().problem));
    let slices = progress::over("Drawing the likelihood", parameters.iter())
        .filter_map(|&(parameter, value)| likelihood(lab, parameter, value));
    [kernel(lab), hyperparameters::leave_one_out(&lab.model)].into_iter().chain(slices).collect()
}

fn kernel(lab: &GpLab) -> Figure {
    let problem = &lab.source().problem;
    let bounds = problem.bounds();
    let mut inputs: Vec<usize> = (0..problem.dimension()).collect();
    inputs.retain(|&input| hyperparameters::matters(Parameter::LengthScale(input), &lab.model, problem));
    if inputs.is_empty() {
        inputs.push(0);
    }
    let corner = bounds.from_unit(&vec![0.0; problem.dimension()]);
    let mut layers = Vec::new();
    for &input in &inputs {
        let scale = bounds.scales()[input];
        let (min, max) = bounds.range(input);
        let is_categorical = matches!(scale, Scale::Categories(_));
        let steps = match scale {
            Scale::Linear => linspace(min, max, 121),
            Scale::Log => linspace(ln(min), ln(max), 121).into_iter().map(exp).collect(),
            Scale::Categories(_) => vec![0.0, 1.0],
        };
        let mut distances = Vec::new();
        let mut points = Points::new(corner.len());
        let mut point = corner.clone();
        for value in steps {
            distances.push(if scale == Scale::Log { libm::log10(value / min).max(0.0) } else { value - min });
            point[input] = value;
            points.push(&point);
        }
        let (role, name) = match inputs.len() {
            1 => (Role::Estimate, "kernel"),
            _ => (Role::Series, problem.variables()[input].name.as_str()),
        };
        let label = name.to_string() + hyperparameters::unit(Parameter::LengthScale(input), problem);
        let curve = Layer::curve(role, label, &distances, &lab.model.prior_covariance(&corner, &points));
        // No two categories are any other distance apart, so their points are not joined.
        layers.push(
            Layer { kind: if is_categorical { Kind::Points } else { Kind::Line }, ..curve }.numbered(input),
        );
    }
    let widest = inputs.iter().map(|&input| bounds.width(input)).fold(0.0, f64::max);
    let y = Axis::named("covariance").holding([0.0, lab.model.hyperparameters().signal_variance]);
    Figure::new("kernel", "Kernel", Size::Half, Axis::new("distance", (0.0, widest)), y)
        .caption("How closely two values of the function go together, by the distance between them.")
        .with(layers)
}

/// The likelihood against one hyperparameter, with the others where they are.
fn likelihood(lab: &GpLab, parameter: Parameter, value: f64) -> Option<Figure> {
    let model = &lab.model;
    let (mut min, mut max) = hyperparameters::range(parameter, model)?;
    if value > 0.0 {
        (min, max) = (min.min(0.5 * value), max.max(2.0 * value));
    }
    // Each point costs a factorisation, so large models get fewer.
    let count = if lab.site_count() <= 300 { 41 } else { 11 };
    let mut values: Vec<f64> = linspace(ln(min), ln(max), count).into_iter().map(exp).collect();
    values.extend(
        [0.8, 0.9, 1.0, 1.1, 1.25].map(|factor| factor * value).into_iter().filter(|&near| near > 0.0),
    );
    values.sort_by(f64::total_cmp);
    let scores: Vec<(f64, (f64, f64))> = progress::over("Drawing the likelihood", values.iter())
        .filter_map(|&at| Some((at, model.scores_with(parameter, at)?)))
        .collect();

    let here = (value > 0.0).then(|| model.scores_with(parameter, value)).flatten();
    let plain = Layer::line(Role::Estimate, "likelihood", scores.iter().map(|&(at, score)| (at, score.0)));
    // The prior has no natural level, so its curve is lifted to meet the likelihood at the value in use.
    let lift = here.filter(|_| lab.spec.model.fit.uses_priors()).map(|(plain, fitted)| plain - fitted);
    let with_prior = lift.map(|lift| {
        Layer::line(Role::Guide, "with priors", scores.iter().map(|&(at, score)| (at, score.1 + lift)))
    });
    let (low, high) = extent(plain.y.iter().copied())?;
    let floor = low.max(high - DEPTH).min(high - 1.0).min(here.map_or(high, |here| here.0));
    let name = hyperparameters::name(parameter, model, &lab.source().problem);
    let (id, title) = (format!("likelihood-{}", name.replace(' ', "-")), format!("Likelihood: {name}"));
    let y = Axis::named("log-likelihood").holding([floor, high + 0.05 * (high - floor)]);
    Some(
        Figure::new(
            id,
            title,
            Size::Half,
            Axis::new(name + hyperparameters::unit(parameter, &lab.source().problem), (min, max)).log(),
            y,
        )
        .with(with_prior)
        .with([plain, Layer::points(Role::Estimate, "in use", here.map(|here| (value, here.0)))]),
    )
}
