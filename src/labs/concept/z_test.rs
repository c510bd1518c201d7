//! Whether a response is clearly worse than the one that looks best (eqs. 10 and 11 of Pousi and others).

use super::normal_curve::Normal;
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::normal;
use crate::math::text::rounded;
use crate::spec::Form;

pub fn read(form: &mut Form, _: u32) -> Result<Illustrator> {
    let gap = form.field(
        "gap",
        "Estimated gap",
        "How much lower the response's estimated payoff is than the best.",
    );
    let gap = gap.primary().slider(0.0, 0.25).number(0.0..=100.0, 0.06)?;
    let sd = form.field("sd", "Standard error σ", "That of each of the two estimates.");
    let sd = sd.primary().slider(0.02, 0.08).number(0.0001..=100.0, 0.05)?;
    let correlation =
        form.field("correlation", "Correlation ρ", "How closely the two estimates' errors go together.");
    let correlation = correlation.primary().slider(0.0, 0.95).number(-1.0..=0.999, 0.5)?;
    let alpha = form.field(
        "alpha",
        "Significance level α",
        "The accepted probability of ruling out a best response.",
    );
    let alpha = alpha.primary().log_slider(0.001, 0.5).number(1e-6..=0.5, 0.05)?;
    Ok(Box::new(move |_| Ok(illustrate(gap, sd, correlation, alpha))))
}

fn illustrate(gap: f64, sd: f64, correlation: f64, alpha: f64) -> Illustration {
    let standard_error = sd * (2.0 * (1.0 - correlation)).sqrt();
    let (z, threshold) = (gap / standard_error, normal::quantile(1.0 - alpha));
    let largest_gap = threshold * standard_error;
    let verdict = if z <= threshold { "kept" } else { "ruled out" };

    let null = Normal { mean: 0.0, sd: standard_error };
    let reach = (1.04 * gap.max(largest_gap)).max(3.0 * standard_error).max(0.26);
    let height = Axis::new("density", (0.0, (1.05 * null.density(0.0)).max(12.0)));
    let gaps = Axis::new("estimated gap", (-reach, reach));
    let figure =
        Figure::new("test", "The gaps that error alone would give", Size::Half, gaps, height).with([
            null.area(Role::Series, "kept", (-reach, largest_gap)),
            null.curve(Role::Estimate, "if truly tied", (-reach, reach)),
            Layer::rules(Role::Guide, "threshold", [largest_gap]),
            Layer::rules(Role::Data, "our gap", [gap]),
        ]);
    Illustration {
        summary: format!(
            "Z is {} and the threshold {}, so the response is {verdict}.",
            rounded(z, 3),
            rounded(threshold, 3)
        ),
        figures: vec![figure],
        report: ConceptReport::of(&[
            ("standard_error", standard_error),
            ("z", z),
            ("threshold", threshold),
            ("largest_gap", largest_gap),
        ])
        .with_word("verdict", verdict),
    }
}
