//! A kernel, the covariance matrix that it fills, and functions drawn from the prior that it defines.

use super::process::{Curves, Process, input_axis, points, read_length_scale};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::{Family, Model};
use crate::math::text::rounded;
use crate::math::{Stream, linspace};
use crate::spec::Form;

/// A draw is made at this many inputs. Fewer inputs show some of its values, so they keep to the same function.
const FINE: usize = 121;
const DRAWS: usize = 3;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let kernel = form.field("kernel", "Kernel", "How smooth the function is taken to be.");
    let family = kernel.primary().choice(&Family::NAMES[..4], "squared-exponential")?;
    let length_scale = read_length_scale(form, 0.2)?;
    let signal = form.field("signal_variance", "Signal variance σ₀²", "The prior variance of any one value.");
    let signal_variance = signal.primary().slider(0.1, 2.0).number(0.001..=1000.0, 1.0)?;
    let distance = form.field("distance", "Distance r", "The distance at which the kernel is read off.");
    let distance = distance.primary().number(0.0..=1.0, 0.2)?;
    let inputs = form.field("inputs", "Inputs n", "How many evenly spaced inputs the matrix is for.");
    let inputs = inputs.primary().integer(2..=41, 7)?;
    let process = Process { family, length_scale, signal_variance };
    Ok(Box::new(move |_| illustrate(process, distance, inputs, seed)))
}

fn illustrate(process: Process, distance: f64, inputs: usize, seed: u32) -> Result<Illustration> {
    let prior = process.given(&[], 0.0)?;
    let fine = Curves::at(&prior, linspace(0.0, 1.0, FINE));
    let draws = prior.draws(&points(&fine.x), DRAWS, &Stream::new(seed, "paths"))?;
    // The axis stays put over the slider's range, so that a greater variance is seen to stretch the draws.
    let reach = 3.0 * process.signal_variance.max(2.0).sqrt();
    let output = Axis::new("f(x)", (-reach, reach));
    let functions =
        Figure::new("draws", "Three functions from the prior", Size::Half, input_axis(), output.clone())
            .with([Layer::band(Role::Noise, "95% band", fine.intervals())])
            .with(draws.iter().map(|draw| Layer::curve(Role::Estimate, "draws", &fine.x, draw)));

    let chosen = linspace(0.0, (FINE - 1) as f64, inputs).into_iter().map(|index| index.round() as usize);
    let (x, values): (Vec<f64>, Vec<f64>) = chosen.map(|index| (fine.x[index], draws[0][index])).unzip();
    let vector = Figure::new("vector", "One draw of the values", Size::Half, input_axis(), output).with([
        Layer::curve(Role::Sample, "", &x, &values),
        Layer::points(Role::Sample, "values", x.iter().copied().zip(values)),
    ]);

    let covariance = prior.prior_covariance(&[0.0], &points(&[distance]))[0];
    let curve = prior.prior_covariance(&[0.0], &points(&fine.x));
    let height = Axis::new("covariance k", (0.0, 1.05 * process.signal_variance));
    let kernel = Figure::new("kernel", "The kernel", Size::Half, Axis::new("distance r", (0.0, 1.0)), height)
        .with([
            Layer::curve(Role::Estimate, "kernel", &fine.x, &curve),
            Layer::points(Role::Data, "at distance r", [(distance, covariance)]),
        ]);
    let correlation = covariance / process.signal_variance;
    Ok(Illustration {
        summary: format!(
            "Values that are {distance} apart have a correlation of {}.",
            rounded(correlation, 3)
        ),
        figures: vec![kernel, matrix(&prior, x, process.signal_variance), vector, functions],
        report: ConceptReport::of(&[("covariance", covariance), ("correlation", correlation)]),
    })
}

/// As a matrix is written, with its first row at the top.
fn matrix(prior: &Model, x: Vec<f64>, signal_variance: f64) -> Figure {
    let entries = x.iter().rev().flat_map(|&row| prior.prior_covariance(&[row], &points(&x))).collect();
    let numbers = || (1..=x.len()).map(|number| number.to_string());
    let (columns, rows) =
        (Axis::listing("column j", numbers().collect()), Axis::listing("row i", numbers().rev().collect()));
    let places = linspace(0.0, (x.len() - 1) as f64, x.len());
    let colours = Axis::new("covariance", (0.0, signal_variance));
    Figure::new("covariance", "The covariance matrix", Size::Half, columns, rows).with([Layer::heatmap(
        Role::Uncertainty,
        colours,
        places.clone(),
        places,
        entries,
    )
    .in_cells()])
}
