//! Figures of the simulated equilibria in the space of costs, as in the paper's Figure 2.

use super::NashLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};

/// The most true equilibria that a figure shows.
const MAX_TRUE_EQUILIBRIA: usize = 300;

/// A figure for players 1 and 2, one for players 3 and 4, and so on. The baseline has none.
pub(super) fn figures(lab: &NashLab) -> Result<Vec<Figure>> {
    let now = lab.with_search(|search, step| search.simulated_equilibria(step))?;
    let at_first = lab.with_search(|search, _| search.simulated_equilibria(0))?;
    let (Some(now), Some(at_first)) = (now, at_first) else { return Ok(Vec::new()) };
    let outputs = &lab.spec.source.problem.outputs;
    let estimate = lab.estimates().pop().filter(|estimate| estimate.x.is_some());
    let true_costs = costs_of_true_equilibria(lab);
    let size = if lab.has_map() { Size::Map } else { Size::Half };

    let mut figures = Vec::new();
    for x_player in (0..outputs.len()).step_by(2) {
        let y_player = (x_player + 1) % outputs.len();
        let point = |costs: &[f64]| (costs[x_player], costs[y_player]);
        let mut layers = vec![
            Layer::points(Role::Projected, "at first", at_first.costs.rows().map(point)),
            Layer::points(Role::Sample, "now", now.costs.rows().map(point)),
        ];
        if let Some(true_costs) = &true_costs {
            layers.push(Layer::points(Role::Truth, "truth", true_costs.iter().map(|costs| point(costs))));
        }
        layers.push(Layer::points(
            Role::Estimate,
            "estimate",
            estimate.iter().map(|estimate| point(&estimate.costs)),
        ));

        let id = if x_player == 0 { "cloud".into() } else { format!("cloud-{x_player}") };
        let x =
            Axis::named(&outputs[x_player]).holding(layers.iter().flat_map(|layer| layer.x.iter().copied()));
        let figure = Figure::new(id, "Simulated equilibria", size, x, Axis::named(&outputs[y_player]))
            .caption(
                "The equilibria of games drawn from the posterior. They gather as the uncertainty falls.",
            );
        figures.push(figure.with(layers).fit_y());
    }
    Ok(figures)
}

fn costs_of_true_equilibria(lab: &NashLab) -> Option<Vec<Vec<f64>>> {
    let truth = lab.shown_truth()?;
    lab.true_equilibria()?.iter().take(MAX_TRUE_EQUILIBRIA).map(|x| truth.outputs(x)).collect()
}
