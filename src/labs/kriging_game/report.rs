//! The report of the lab `kriging-game`.

use super::KrigingLab;
use super::findings::RobustChoice;
use crate::Result;
use crate::labs::Exchange;
use crate::labs::reporting::mixed::{MixedEquilibriumReport, strategy_values};
use crate::labs::reporting::model::ModelReport;
use crate::math::normal::Z_95;
use crate::methods::kriging_game::Payoff;
use crate::problem::Problem;
use serde::Serialize;

/// The fields that the lab `kriging-game` adds to a report. Those that need a model are empty or `null` until the
/// starting design has its results.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct KrigingGameReport {
    /// How many runs were made or told.
    evaluations: usize,
    /// How many distinct sites the first player's model has.
    sites: usize,
    /// The inputs of each profile of the grid that is in every player's best-response set.
    potential_equilibria: Vec<Vec<f64>>,
    /// The inputs of each pure equilibrium of the estimated payoffs on the grid. If it has none, `off_grid_equilibria`.
    equilibria: Vec<Vec<f64>>,
    /// The same when the players may choose values between those of the grid: where the best responses cross.
    off_grid_equilibria: Vec<Vec<f64>>,
    /// The equilibria of the estimated payoffs on the grid, pure ones included.
    mixed_equilibria: Vec<MixedEquilibriumReport>,
    /// Whether `mixed_equilibria` has every extreme equilibrium of that game.
    has_all_equilibria: bool,
    /// For each player, the values of its variables in each strategy that `mixed_equilibria` gives a probability.
    strategy_values: Vec<Vec<Vec<f64>>>,
    /// For each player, the share of the grid that is in its set.
    set_share: Vec<f64>,
    /// The share of the grid that is in every set.
    potential_share: Option<f64>,
    /// For each player, the critical value of the test statistic.
    thresholds: Vec<f64>,
    /// The share of the true equilibria that are potential ones. `null` if none is known.
    coverage: Option<f64>,
    /// The inputs of each true equilibrium on the grid, if the problem knows its payoffs.
    true_equilibria: Option<Vec<Vec<f64>>>,
    /// `null` unless the game is against nature.
    robust: Option<RobustChoice>,
    /// The model of each player's payoff.
    models: Vec<PayoffReport>,
    /// A row for each run that is wanted from outside.
    next: Vec<Vec<f64>>,
}

/// The model of one player's payoff, with its checks.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PayoffReport {
    #[serde(flatten)]
    model: ModelReport,
    /// The bootstrap's correction, by which every variance is multiplied. It is 1 without a bootstrap.
    variance_factor: f64,
    /// The share of the sites whose mean lies in its 95% leave-one-out interval. `null` if none can be left out.
    left_out_within_95: Option<f64>,
}

impl KrigingGameReport {
    pub(super) fn of(lab: &KrigingLab) -> Result<Self> {
        let inputs = |profiles: &[usize]| -> Vec<Vec<f64>> {
            profiles.iter().map(|&profile| lab.inputs(profile)).collect()
        };
        let without_models = Self {
            evaluations: lab.cursor.evaluations(),
            true_equilibria: lab.true_equilibria().map(inputs),
            next: lab.cursor.next()?,
            ..Self::default()
        };
        let Some(found) = lab.findings()? else { return Ok(without_models) };
        let solutions = lab.solutions(&found);
        let players = &found.analysis.players;
        Ok(Self {
            sites: players[0].payoff.model.posterior().sites().len(),
            potential_equilibria: inputs(&found.sets.potential),
            equilibria: solutions.pure(lab, &found),
            off_grid_equilibria: solutions.off_grid(lab, &found).to_vec(),
            mixed_equilibria: solutions.mixed(lab, &found).list.clone(),
            has_all_equilibria: solutions.mixed(lab, &found).is_complete,
            strategy_values: strategy_values(lab.spec.source.problem.space(), &lab.strategies),
            set_share: found.sets.shares(),
            potential_share: Some(found.sets.potential_share()),
            thresholds: found.sets.thresholds.clone(),
            coverage: lab.coverage(&found),
            robust: lab.robust_choice(&found),
            models: players
                .iter()
                .map(|player| PayoffReport::of(&player.payoff, &lab.spec.source.problem))
                .collect(),
            ..without_models
        })
    }
}

impl PayoffReport {
    fn of(payoff: &Payoff, problem: &Problem) -> Self {
        let left_out = payoff.model.leave_one_out();
        let within = left_out.iter().filter(|site| site.residual.abs() <= Z_95 * site.sd).count();
        Self {
            model: ModelReport::of(&payoff.model, problem),
            variance_factor: payoff.variance_factor,
            left_out_within_95: (!left_out.is_empty()).then(|| within as f64 / left_out.len() as f64),
        }
    }
}
