//! The report of the lab `nash`.

use super::NashLab;
use super::solver::StepEstimate;
use crate::Result;
use crate::labs::Lab;
use crate::labs::reading::told::{self, SiteRuns};
use crate::labs::reporting::mixed::{MixedEquilibriumReport, strategy_values};
use crate::labs::reporting::model::ModelReport;
use crate::methods::Stop;
use crate::methods::nash::REPORTED_PROBABILITY;
use serde::Serialize;

/// The fields that the lab `nash` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NashReport {
    /// How many runs were made or told.
    evaluations: usize,
    /// The estimate. It is `null` until a run has succeeded, and if the game seems to have no pure equilibrium.
    equilibrium: Option<NashEquilibrium>,
    /// Every profile whose probability of equilibrium is at least ½, most probable first. For the baseline, its iterate
    /// once it has converged.
    equilibria: Vec<Equilibrium>,
    /// The equilibria of the posterior means, pure ones included. The baseline has none.
    mixed_equilibria: Vec<MixedEquilibriumReport>,
    /// Whether `mixed_equilibria` has every extreme equilibrium of the posterior means.
    has_all_equilibria: bool,
    /// For each player, the values of its variables in each strategy that `mixed_equilibria` gives a probability.
    strategy_values: Vec<Vec<Vec<f64>>>,
    /// The estimate after the starting design, and after each step.
    estimates: Vec<NashEstimate>,
    /// The pure equilibria, if the problem knows its expected costs. On a list of strategies the search for them is exhaustive.
    true_equilibria: Option<Vec<TrueEquilibrium>>,
    /// The estimate from the starting design alone.
    start: Option<NashStart>,
    /// Each player's model. The baseline has none.
    models: Vec<ModelReport>,
    history: Vec<SiteRuns>,
    /// A row for each run that is wanted from outside.
    next: Vec<Vec<f64>>,
}

/// A profile that may be an equilibrium.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Equilibrium {
    pub x: Vec<f64>,
    /// The posterior mean of each player's output. For the baseline, it is the mean of the runs there.
    pub costs: Vec<f64>,
    /// The posterior probability that the profile is an equilibrium. The baseline has none.
    pub probability: Option<f64>,
}

/// What a testbed knows about a profile. A field is `null` where the problem does not know it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Truth {
    /// Each player's true expected output.
    true_costs: Option<Vec<f64>>,
    /// What each player would truly gain by deviating to the best of its strategies.
    true_gains: Option<Vec<f64>>,
    /// The distance to the equilibrium of the continuous game, in the user's units.
    distance: Option<f64>,
}

/// The most probable equilibrium, or the baseline's iterate.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct NashEquilibrium {
    x: Vec<f64>,
    #[serde(flatten)]
    truth: Truth,
    /// The posterior mean of each player's output. For the baseline, it is the mean of the runs there.
    costs: Vec<f64>,
    /// The posterior probability that the profile is an equilibrium. The baseline has none.
    probability: Option<f64>,
    /// The posterior mean of each player's gain from its best deviation. The baseline has none.
    gains: Option<Vec<f64>>,
    /// With probability 95%, no player can gain more than this by any allowed values of its variables, on the grid or off
    /// it. The baseline has none.
    gain_bound: Option<f64>,
}

/// The estimate after one batch.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct NashEstimate {
    evaluations: usize,
    /// `null` if there was no estimate, and then `costs` is empty.
    x: Option<Vec<f64>>,
    costs: Vec<f64>,
    probability: Option<f64>,
    /// Whether `x` is among `true_equilibria`, or is `null` in a game that has none. In a continuous design, whether its true
    /// gains are within `gain_tolerance`.
    is_true: Option<bool>,
}

/// A pure equilibrium of the true expected costs.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct TrueEquilibrium {
    x: Vec<f64>,
    costs: Vec<f64>,
}

/// The estimate from the starting design alone.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct NashStart {
    x: Vec<f64>,
    #[serde(flatten)]
    truth: Truth,
}

impl NashReport {
    pub(super) fn of(lab: &NashLab) -> Result<Self> {
        let estimates = lab.estimates();
        let runs = lab.cursor.runs();
        let surrogate = lab.surrogate()?;
        let equilibrium = estimates.last().map(|last| NashEquilibrium::of(lab, last)).transpose()?.flatten();
        let first_x = estimates.first().and_then(|first| first.x.clone());
        let has_converged = lab.spec.is_baseline && lab.progress().stop == Some(Stop::Converged);
        let answer = lab.answer();
        let mixed = answer.mixed(lab)?;
        Ok(Self {
            evaluations: runs.len(),
            equilibria: lab
                .listed_equilibria()?
                .into_iter()
                .filter(|one| one.is_probable() || has_converged)
                .collect(),
            mixed_equilibria: mixed.map_or(Vec::new(), |mixed| mixed.equilibria.list.clone()),
            has_all_equilibria: mixed.is_some_and(|mixed| mixed.equilibria.is_complete),
            strategy_values: mixed.map_or(Vec::new(), |mixed| {
                strategy_values(lab.spec.source.problem.space(), &mixed.strategies)
            }),
            equilibrium,
            estimates: estimates.into_iter().map(|estimate| NashEstimate::of(lab, estimate)).collect(),
            true_equilibria: TrueEquilibrium::all(lab),
            start: first_x.map(|x| NashStart { truth: Truth::at(lab, &x), x }),
            models: surrogate
                .iter()
                .flat_map(|surrogate| &surrogate.models)
                .map(|model| ModelReport::of(model, &lab.spec.source.problem))
                .collect(),
            history: told::by_site(&runs, lab.spec.source.problem.outputs.len()),
            next: lab.cursor.next()?,
        })
    }
}

impl Equilibrium {
    pub fn is_probable(&self) -> bool {
        self.probability >= Some(REPORTED_PROBABILITY)
    }
}

impl Truth {
    fn at(lab: &NashLab, x: &[f64]) -> Self {
        let truth = lab.truth();
        Self { true_costs: truth.outputs(x), true_gains: truth.gains(x), distance: truth.distance(x) }
    }
}

impl NashEquilibrium {
    fn of(lab: &NashLab, estimate: &StepEstimate) -> Result<Option<Self>> {
        let Some(x) = estimate.x.clone() else { return Ok(None) };
        let gains = lab.answer().gains(lab)?.cloned();
        Ok(Some(Self {
            truth: Truth::at(lab, &x),
            x,
            costs: estimate.costs.clone(),
            probability: estimate.probability,
            gain_bound: gains.as_ref().map(|gains| gains.bound),
            gains: lab
                .round()?
                .map(|round| round.verdict.gains.clone())
                .or(gains.map(|gains| gains.expected)),
        }))
    }
}

impl NashEstimate {
    fn of(lab: &NashLab, estimate: StepEstimate) -> Self {
        let StepEstimate { evaluations, x, costs, probability } = estimate;
        let is_true = lab.true_equilibria().and_then(|all| match (&x, &lab.spec.continuous) {
            (Some(x), Some(settings)) => lab.truth().is_within(x, settings.gain_tolerance),
            // The baseline's iterate lies between the strategies, so it counts as the nearest profile.
            (Some(x), None) => Some(all.contains(&lab.inputs(lab.nearest_profile(x)))),
            (None, _) => Some(all.is_empty()),
        });
        Self { evaluations, x, costs, probability, is_true }
    }
}

impl TrueEquilibrium {
    fn all(lab: &NashLab) -> Option<Vec<Self>> {
        let truth = lab.truth();
        lab.true_equilibria()?.iter().map(|x| Some(Self { costs: truth.outputs(x)?, x: x.clone() })).collect()
    }
}
