//! Exploration against exploitation: where a confidence bound sends the next run, as its weight β changes.

use super::process::{Curves, Process, input_axis, read_length_scale};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::Family;
use crate::math::arg_min;
use crate::math::text::rounded;
use crate::spec::Form;

/// A dip that is well known on the left, and a wide gap on the right.
const RUNS: [(f64, f64); 6] = [(0.0, 0.7), (0.12, -0.3), (0.22, -0.9), (0.32, -0.5), (0.45, 0.5), (1.0, 0.8)];
const NOISE_VARIANCE: f64 = 0.01;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let beta =
        form.field("beta", "Optimism β", "How many posterior standard deviations count in a site's favour.");
    let beta = beta.primary().slider(0.0, 3.0).number(0.0..=100.0, 0.5)?;
    let process = Process::standard(Family::Matern52, read_length_scale(form, 0.2)?);
    Ok(Box::new(move |_| illustrate(process, beta)))
}

fn illustrate(process: Process, beta: f64) -> Result<Illustration> {
    let curves = Curves::of(&process.given(&RUNS, NOISE_VARIANCE)?);
    let Curves { x, mean, sd } = &curves;
    let bound: Vec<f64> = mean.iter().zip(sd).map(|(mean, sd)| mean - beta * sd).collect();
    let lowest = |values: &[f64]| arg_min(values.iter().copied()).unwrap_or_default();
    let (next, exploit) = (lowest(&bound), lowest(mean));
    let explore = arg_min(sd.iter().map(|sd| -sd)).unwrap_or_default();
    let output = Axis::new("f(x)", (bound[next].min(-3.0) - 0.2, 2.6));
    let figure = Figure::new("bound", "The posterior and its lower bound", Size::Half, input_axis(), output)
        .with(curves.layers())
        .with([
            Layer::curve(Role::Next, "μ − βσ", x, &bound),
            Layer::points(Role::Data, "runs", RUNS),
            Layer::points(Role::Next, "next site", [(x[next], bound[next])]),
        ]);
    Ok(Illustration {
        summary: format!("With β = {beta}, the bound is lowest at {}.", rounded(x[next], 3)),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("next", x[next]),
            ("mean", mean[next]),
            ("sd", sd[next]),
            ("bound", bound[next]),
            ("exploit_mean", mean[exploit]),
            ("exploit_sd", sd[exploit]),
            ("explore_mean", mean[explore]),
            ("explore_sd", sd[explore]),
            ("tie_beta", (mean[explore] - mean[exploit]) / (sd[explore] - sd[exploit])),
        ]),
    })
}
