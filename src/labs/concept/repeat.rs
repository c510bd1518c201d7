//! What one more run buys: as a repeat at an old site, or at a new site.

use super::process::{Curves, Process, input_axis};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::Family;
use crate::spec::Form;

/// Each has one run so far, and the first gets the repeat.
const SITES: [f64; 3] = [0.2, 0.45, 0.95];

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let noise = form.field("noise_sd", "Noise standard deviation", "That of the function itself is 1.");
    let noise_sd = noise.primary().slider(0.0, 2.0).number(0.0..=100.0, 0.6)?;
    let new_site = form.field("new_site", "New site", "Where the run would go if it were no repeat.");
    let new_site = new_site.primary().number(0.0..=1.0, 0.7)?;
    Ok(Box::new(move |_| illustrate(noise_sd, new_site)))
}

fn illustrate(noise_sd: f64, new_site: f64) -> Result<Illustration> {
    // The posterior variance depends on where the runs are, and not on their outputs.
    let with = |extra: &[f64]| {
        let runs: Vec<(f64, f64)> = SITES.iter().chain(extra).map(|&x| (x, 0.0)).collect();
        Process::standard(Family::Matern52, 0.15).given(&runs, noise_sd * noise_sd)
    };
    let models = [with(&[])?, with(&SITES[..1])?, with(&[new_site])?];
    let [now, repeated, extended] = models.each_ref().map(Curves::of);
    let at_site = models.each_ref().map(|model| Curves::at(model, SITES[..1].into()).sd[0]);
    let total_variance = |curves: &Curves| curves.sd.iter().map(|sd| sd * sd).sum::<f64>();
    let removed = |after: &Curves| (1.0 - total_variance(after) / total_variance(&now)).max(0.0);
    let (by_repeat, by_new_site) = (removed(&repeated), removed(&extended));

    let spread = Axis::new("posterior standard deviation", (0.0, 1.05));
    let figure =
        Figure::new("spread", "The uncertainty after one more run", Size::Half, input_axis(), spread).with([
            Layer::band(Role::Noise, "now", now.x.iter().zip(&now.sd).map(|(&x, &sd)| (x, 0.0, sd))),
            Layer::curve(Role::Estimate, "with a repeat at 0.2", &repeated.x, &repeated.sd),
            Layer::curve(Role::Next, "with the new site", &extended.x, &extended.sd),
            Layer::points(Role::Data, "old sites", SITES.map(|x| (x, 0.0))),
            Layer::points(Role::Next, "", [(new_site, 0.0)]),
        ]);
    Ok(Illustration {
        summary: format!(
            "A repeat removes {}% of the average posterior variance, and the new site {}%.",
            (100.0 * by_repeat).round(),
            (100.0 * by_new_site).round()
        ),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("removed_by_repeat", by_repeat),
            ("removed_by_new_site", by_new_site),
            ("site_sd", at_site[0]),
            ("site_sd_after_repeat", at_site[1]),
            ("site_sd_after_new_site", at_site[2]),
        ]),
    })
}
