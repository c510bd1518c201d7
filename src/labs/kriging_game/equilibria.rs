//! The equilibria of the estimated payoffs: pure ones on the grid and between its points, and mixed ones.

use super::KrigingLab;
use super::findings::Findings;
use crate::game::Table;
use crate::labs::reporting::mixed::Equilibria;
use crate::math::extent;
use crate::methods::finite_game::{exact_outputs, posterior_errors};
use crate::methods::kriging_game::Comparison;
use std::cell::OnceCell;

/// They are found when first needed, and do not depend on α.
#[derive(Default)]
pub(super) struct Solutions {
    pub step: usize,
    off_grid: OnceCell<Vec<Vec<f64>>>,
    mixed: OnceCell<Equilibria>,
}

impl Solutions {
    pub fn at(step: usize) -> Self {
        Self { step, ..Self::default() }
    }

    /// The inputs of the grid's pure equilibria, or if it has none, of those between its points.
    pub fn pure(&self, lab: &KrigingLab, found: &Findings) -> Vec<Vec<f64>> {
        match &found.analysis.equilibria()[..] {
            [] => self.off_grid(lab, found).to_vec(),
            on_grid => on_grid.iter().map(|&profile| lab.inputs(profile)).collect(),
        }
    }

    /// The inputs of the pure equilibria when the players may choose any allowed values. A finite game has none.
    pub fn off_grid(&self, lab: &KrigingLab, found: &Findings) -> &[Vec<f64>] {
        self.off_grid.get_or_init(|| {
            let space = lab.spec.source.problem.space();
            let points = (!lab.is_finite()).then(|| {
                found.analysis.equilibria_off_grid(space, &lab.strategies, found.likeliest_equilibrium())
            });
            points.iter().flatten().map(|point| space.from_unit(point)).collect()
        })
    }

    /// The equilibria of the grid's game, pure and mixed.
    pub fn mixed(&self, lab: &KrigingLab, found: &Findings) -> &Equilibria {
        self.mixed.get_or_init(|| {
            let (problem, settings) = (&lab.spec.source.problem, &lab.spec.settings);
            let players = &found.analysis.players;
            let shape = lab.strategies.shape();
            let costs =
                |own: &Comparison| if lab.is_finite() { own.costs.clone() } else { with_ties(&own.costs) };
            let table = Table::separate(shape.clone(), players.iter().map(costs).collect());
            let exact =
                exact_outputs(problem, &lab.strategies, &lab.cursor.runs(), settings.model.noise_variance);
            if exact.len() == shape.profiles() {
                return Equilibria::exact(table.mixed_equilibria(), problem.goal.sign());
            }
            let models: Vec<_> =
                players.iter().map(|own| (&own.payoff.model, own.payoff.variance_factor.sqrt())).collect();
            let errors = || posterior_errors(&models, &lab.strategies, &exact);
            Equilibria::estimated(
                &table,
                table.mixed_equilibria(),
                problem.goal.sign(),
                &errors,
                settings.seed,
            )
        })
    }
}

/// Rounds a model's costs to about a billionth of their range, so that its own rounding does not break their ties.
fn with_ties(costs: &[f64]) -> Vec<f64> {
    let (least, most) = extent(costs.iter().copied()).unwrap_or_default();
    let unit = ((most - least) * 1e-9).max(f64::MIN_POSITIVE);
    costs.iter().map(|cost| least + ((cost - least) / unit).round() * unit).collect()
}
