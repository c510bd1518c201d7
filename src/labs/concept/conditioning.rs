//! Two standard normal values with a correlation, and what is known of the second once the first has been seen.

use super::normal_curve::Normal;
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::elementary::{cos, sin};
use crate::math::normal::Z_95;
use crate::math::text::rounded;
use crate::math::{Stream, linspace};
use crate::spec::Form;
use std::f64::consts::TAU;

const RANGE: (f64, f64) = (-3.5, 3.5);
/// A circle of this radius, √(−2 ln 0.05), holds 95% of the pairs of independent standard normals.
const RADIUS_95: f64 = 2.447_746_830_680_816;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let correlation = form.field("correlation", "Correlation ρ", "How closely the two values go together.");
    let correlation = correlation.primary().slider(-0.95, 0.95).number(-0.999..=0.999, 0.8)?;
    let observed = form.field("observed", "Observed f₁", "The value that the first turned out to have.");
    let observed = observed.primary().slider(-2.5, 2.5).number(-3.0..=3.0, 1.5)?;
    Ok(Box::new(move |_| Ok(illustrate(correlation, observed, seed))))
}

fn illustrate(correlation: f64, observed: f64, seed: u32) -> Illustration {
    let variance = 1.0 - correlation * correlation;
    let posterior = Normal { mean: correlation * observed, sd: variance.sqrt() };
    let Normal { mean, sd } = posterior;
    let interval = (mean - Z_95 * sd, mean + Z_95 * sd);

    let correlated = |first: f64, second: f64| (first, correlation * first + sd * second);
    let mut stream = Stream::new(seed, "pairs");
    let pairs = (0..150).map(|_| correlated(stream.normal(), stream.normal()));
    let on_ellipse = |angle: f64| correlated(RADIUS_95 * cos(angle), RADIUS_95 * sin(angle));
    let joint = Figure::new("joint", "The pair", Size::Half, Axis::new("f₁", RANGE), Axis::new("f₂", RANGE))
        .with([
            Layer::area(Role::Noise, "95% of pairs", linspace(0.0, TAU, 73).into_iter().map(on_ellipse)),
            Layer::points(Role::Projected, "", pairs),
            Layer::rules(Role::Data, "observed f₁", [observed]),
            Layer::whiskers(Role::Estimate, "f₂ given f₁", [(observed, interval.0, interval.1)]),
            Layer::points(Role::Estimate, "", [(observed, mean)]),
        ]);
    let density = Axis::new("density", (0.0, (1.05 * posterior.density(mean)).max(1.0)));
    let conditional =
        Figure::new("conditional", "The second value", Size::Half, Axis::new("f₂", RANGE), density).with([
            Normal { mean: 0.0, sd: 1.0 }.curve(Role::Guide, "prior", RANGE),
            posterior.curve(Role::Estimate, "posterior", RANGE),
            posterior.area(Role::Uncertainty, "95%", interval),
        ]);
    Illustration {
        summary: format!(
            "Given f₁, the second value has a mean of {} and a standard deviation of {}.",
            rounded(mean, 3),
            rounded(sd, 3)
        ),
        figures: vec![joint, conditional],
        report: ConceptReport::of(&[("mean", mean), ("variance", variance), ("sd", sd)]),
    }
}
