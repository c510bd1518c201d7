//! A probability between two slices: by a straight line (eq. 1 of Poropudas and Virtanen), and by transition rates.

use super::machine::{HORIZON, Machine, time_axis};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::linspace;
use crate::math::text::rounded;
use crate::spec::Form;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let slices = form.field("slices", "Slices", "How many there are, evenly spaced from 0 to 8 hours.");
    let slices = slices.primary().slider(2.0, 17.0).integer(2..=200, 3)?;
    let time = form.field("time", "Query time t", "The time that is asked about.");
    let time = time.primary().number(0.0..=HORIZON, 1.0)?;
    let machine = Machine::read(form)?;
    Ok(Box::new(move |_| Ok(illustrate(machine, &linspace(0.0, HORIZON, slices), time))))
}

fn illustrate(machine: Machine, slices: &[f64], time: f64) -> Illustration {
    let next = slices.partition_point(|&slice| slice <= time).min(slices.len() - 1);
    let (before, after) = (slices[next - 1], slices[next]);
    let [at_before, at_after, exact] = [before, after, time].map(|time| machine.broken_after(time));
    let weight = (time - before) / (after - before);
    let interpolated = at_before + weight * (at_after - at_before);

    let through =
        |times: &[f64]| Vec::from_iter(times.iter().map(|&time| (time, machine.broken_after(time))));
    let probability =
        Axis::new("probability of being broken", (0.0, (1.1 * machine.steady_share()).clamp(0.5, 1.0)));
    let figure = Figure::new("curve", "A curve and its slices", Size::Half, time_axis(), probability).with([
        Layer::rules(Role::Next, "query time", [time]),
        Layer::line(Role::Truth, "exact", through(&linspace(0.0, HORIZON, 161))),
        Layer::line(Role::Estimate, "straight lines", through(slices)),
        Layer::points(Role::Estimate, "slices", through(slices)),
        Layer::points(Role::Truth, "", [(time, exact)]),
        Layer::points(Role::Next, "", [(time, interpolated)]),
    ]);
    Illustration {
        summary: format!(
            "At time {time}, interpolation gives {} and the rates {}.",
            rounded(interpolated, 3),
            rounded(exact, 3)
        ),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("before", before),
            ("after", after),
            ("at_before", at_before),
            ("at_after", at_after),
            ("weight", weight),
            ("interpolated", interpolated),
            ("exact", exact),
            ("error", (exact - interpolated).abs()),
        ]),
    }
}
