//! Repeats at one site: their mean, their sample variance, and the standard error that those give.

use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::Stream;
use crate::math::text::rounded;
use crate::spec::Form;

/// The expected payoff at the site.
const TRUTH: f64 = 0.25;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let repeats = form.field("repeats", "Repeats n", "How many runs are made at the site.");
    let repeats = repeats.primary().slider(2.0, 100.0).integer(2..=10_000, 10)?;
    let noise = form.field("noise_sd", "Noise standard deviation", "How much the runs differ.");
    let noise_sd = noise.primary().slider(0.05, 0.6).number(0.001..=100.0, 0.4)?;
    Ok(Box::new(move |_| Ok(illustrate(repeats, noise_sd, seed))))
}

fn illustrate(repeats: usize, noise_sd: f64, seed: u32) -> Illustration {
    let runs: Vec<f64> =
        Stream::new(seed, "runs").normals(repeats).iter().map(|z| TRUTH + noise_sd * z).collect();
    // Welford's update gives the mean and the sample variance after each run.
    let (mut mean, mut squares) = (0.0, 0.0);
    let mut summaries = Vec::new();
    for (count, &run) in (1..).map(f64::from).zip(&runs) {
        let surprise = run - mean;
        mean += surprise / count;
        squares += surprise * (run - mean);
        summaries.push((count, mean, (squares / (count - 1.0) / count).sqrt()));
    }
    let variance = squares / (repeats - 1) as f64;
    let standard_error = (variance / repeats as f64).sqrt();

    let count = Axis::counting("runs so far", 0, repeats.max(100));
    let payoff = Axis::named("payoff").holding(runs.iter().copied().chain([TRUTH - 1.3, TRUTH + 1.3]));
    let truth = Layer::line(Role::Truth, "expected payoff", [count.min, count.max].map(|x| (x, TRUTH)));
    let band = summaries.iter().map(|&(count, mean, error)| (count, mean - 2.0 * error, mean + 2.0 * error));
    let figure = Figure::new("runs", "The runs at one site", Size::Half, count, payoff).with([
        Layer::band(Role::Uncertainty, "± 2 standard errors", band),
        Layer::points(Role::Data, "runs", (1..).map(f64::from).zip(runs)),
        truth,
        Layer::line(Role::Estimate, "mean so far", summaries.iter().map(|&(count, mean, _)| (count, mean))),
    ]);
    Illustration {
        summary: format!(
            "The mean of {repeats} runs is {}, with a standard error of {}.",
            rounded(mean, 3),
            rounded(standard_error, 2)
        ),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("mean", mean),
            ("variance", variance),
            ("standard_error", standard_error),
        ]),
    }
}
