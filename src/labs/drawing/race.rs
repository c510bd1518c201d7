//! Draws a race between the user and the algorithm.

use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::driving::race::{Race, Scores};
use crate::methods::Sequential;
use crate::problem::Evaluation;

/// The sites that the algorithm ran, shown once the race is over. `position` puts a run in the figure.
pub fn rival_runs<M: Sequential>(
    race: &Race<M>,
    position: impl Fn(&Evaluation) -> Option<(f64, f64)>,
) -> Layer {
    Layer::points(Role::Later, "the algorithm's runs", race.rival.runs().iter().filter_map(position))
}

/// The user's scores and the algorithm's, against the evaluations.
pub fn figure<M>(
    race: &Race<M>,
    label: &str,
    caption: &str,
    [yours, theirs]: [Scores; 2],
    size: Size,
) -> Figure {
    let known = |scores: &Scores| -> Vec<(f64, f64)> {
        scores.iter().filter_map(|&(evaluations, score)| Some((evaluations as f64, score?))).collect()
    };
    let first = yours.first().map_or(0, |(evaluations, _)| evaluations.saturating_sub(1));
    Figure::new(
        "race",
        "The race",
        size,
        Axis::counting("evaluations", first, race.budget),
        Axis::named(label),
    )
    .caption(caption)
    .with([
        Layer::line(Role::Guide, "the algorithm", known(&theirs)),
        Layer::line(Role::Estimate, "", known(&yours)),
        Layer::points(Role::Estimate, "you", known(&yours)),
    ])
    .fit_y()
}

/// An empty layer that makes a figure pass every click on to its lab.
pub fn target() -> Layer {
    Layer::points(Role::Next, "", []).editable()
}
