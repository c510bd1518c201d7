//! The posterior after a single run, which is small enough to work out by hand.

use super::process::{Curves, Process, input_axis, points, read_length_scale};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::Family;
use crate::math::text::rounded;
use crate::spec::Form;

/// The input of the run.
const SITE: f64 = 0.3;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let output = form.field("output", "Output y", "The result of the run, which was made at 0.3.");
    let output = output.primary().number(-2.5..=2.5, 1.5)?;
    let at = form.field("at", "Predict at x", "The input whose posterior is worked out.");
    let at = at.primary().number(0.0..=1.0, 0.5)?;
    let process = Process::standard(Family::SquaredExponential, read_length_scale(form, 0.2)?);
    let noise =
        form.field("noise_variance", "Noise variance σₙ²", "How much runs at one site differ, squared.");
    let noise_variance = noise.primary().slider(0.0, 2.0).number(0.0..=1000.0, 0.25)?;
    Ok(Box::new(move |_| illustrate(process, output, noise_variance, at)))
}

fn illustrate(process: Process, output: f64, noise_variance: f64, at: f64) -> Result<Illustration> {
    let model = process.given(&[(SITE, output)], noise_variance)?;
    let covariance = model.prior_covariance(&[SITE], &points(&[at]))[0];
    let here = Curves::at(&model, vec![at]);
    let (mean, sd) = (here.mean[0], here.sd[0]);
    let figure = Figure::new(
        "posterior",
        "The posterior after one run",
        Size::Half,
        input_axis(),
        Axis::new("f(x)", (-3.5, 3.5)),
    )
    .with(Curves::of(&model).layers())
    .with([
        Layer::whiskers(Role::Estimate, "", here.intervals()),
        Layer::points(Role::Estimate, "prediction", [(at, mean)]),
        Layer::points(Role::Data, "run", [(SITE, output)]),
    ]);
    Ok(Illustration {
        summary: format!(
            "At {at}, the posterior has a mean of {} and a standard deviation of {}.",
            rounded(mean, 3),
            rounded(sd, 3)
        ),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("distance", (at - SITE).abs()),
            ("covariance", covariance),
            ("weight", covariance / (1.0 + noise_variance)),
            ("mean", mean),
            ("variance", sd * sd),
            ("sd", sd),
        ]),
    })
}
