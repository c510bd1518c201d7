//! Expected improvement at one site, as the tail of its posterior that lies below the incumbent.

use super::normal_curve::Normal;
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::normal;
use crate::math::text::rounded;
use crate::spec::Form;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let mean = form.field("mean", "Posterior mean μ", "The estimate of the function at the site.");
    let mean = mean.primary().slider(-1.5, 2.0).number(-100.0..=100.0, 0.5)?;
    let sd = form.field("sd", "Standard deviation σ", "The uncertainty of that estimate.");
    let sd = sd.primary().slider(0.2, 2.0).number(0.001..=100.0, 1.0)?;
    let incumbent = form.field("incumbent", "Incumbent f*", "The best value so far. Lower is better.");
    let incumbent = incumbent.primary().slider(-2.0, 2.0).number(-100.0..=100.0, 0.0)?;
    Ok(Box::new(move |_| Ok(illustrate(Normal { mean, sd }, incumbent))))
}

fn illustrate(posterior: Normal, incumbent: f64) -> Illustration {
    let Normal { mean, sd } = posterior;
    let z = (incumbent - mean) / sd;
    let (probability, expected) = (normal::cdf(z), sd * normal::improvement(z));

    let range =
        ((mean - 1.7 * sd).min(incumbent - 1.0).min(-5.0), (mean + 1.5 * sd).max(incumbent + 1.0).max(5.0));
    let tail = (range.0, incumbent);
    let value = Axis::new("value f at the site", range);
    let height = Axis::new("density", (0.0, (1.05 * posterior.density(mean)).max(0.8)));
    let density = Figure::new("tail", "The posterior at one site", Size::Half, value.clone(), height).with([
        posterior.area(Role::Later, "improvement", tail),
        posterior.curve(Role::Estimate, "posterior", range),
        Layer::rules(Role::Data, "f*", [incumbent]),
    ]);
    let weighted = posterior.grid(tail).into_iter().map(|f| (f, 0.0, (incumbent - f) * posterior.density(f)));
    let area = Layer::band(Role::Later, "its area is EI", weighted);
    let height =
        Axis::new("(f* − f) × density", (0.0, area.upper.iter().fold(0.5, |top, y| (1.05 * y).max(top))));
    let weighted = Figure::new("weighted", "The tail, weighted", Size::Half, value, height)
        .with([area, Layer::rules(Role::Data, "f*", [incumbent])]);
    Illustration {
        summary: format!(
            "The site improves on the incumbent with probability {}, and its expected improvement is {}.",
            rounded(probability, 3),
            rounded(expected, 3)
        ),
        figures: vec![density, weighted],
        report: ConceptReport::of(&[
            ("lead", incumbent - mean),
            ("z", z),
            ("probability", probability),
            ("density", normal::pdf(z)),
            ("expected_improvement", expected),
        ]),
    }
}
