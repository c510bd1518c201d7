//! The report of the lab `nash`.

use super::NashLab;
use super::solver::StepEstimate;
use crate::Result;
use crate::labs::reading::told::{self, SiteRuns};
use crate::labs::reporting::model::ModelReport;
use crate::methods::nash::Round;
use serde::Serialize;

/// The fields that the lab `nash` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NashReport {
    /// How many runs were made or told.
    evaluations: usize,
    /// The estimate. It is `null` until a run has succeeded, and if the game seems to have no pure equilibrium.
    equilibrium: Option<NashEquilibrium>,
    /// The estimate, and every other profile whose probability of equilibrium is at least ½, most probable first.
    equilibria: Vec<Equilibrium>,
    /// The estimate after the starting design, and after each step.
    estimates: Vec<NashEstimate>,
    /// The pure equilibria by exhaustive search, if the problem knows its expected costs.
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
struct Equilibrium {
    x: Vec<f64>,
    /// The posterior mean of each player's output. For the baseline, it is the mean of the runs there.
    costs: Vec<f64>,
    /// The posterior probability that the profile is an equilibrium. The baseline has none.
    probability: Option<f64>,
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
    /// Whether `x` is among `true_equilibria`, or is `null` in a game that has none.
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
        let round = lab.round()?;
        let runs = lab.cursor.runs();
        let surrogate = lab.surrogate()?;
        let equilibrium = estimates.last().and_then(|last| NashEquilibrium::of(lab, last, round.as_ref()));
        let first_x = estimates.first().and_then(|first| first.x.clone());
        Ok(Self {
            evaluations: runs.len(),
            equilibria: equilibrium
                .as_ref()
                .map_or(Vec::new(), |first| Equilibrium::all(first, round.as_ref())),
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
    /// The equilibria of a search's round. The baseline has no round, and only its `estimate`.
    fn all(estimate: &NashEquilibrium, round: Option<&Round>) -> Vec<Self> {
        let Some(round) = round else {
            return vec![Self { x: estimate.x.clone(), costs: estimate.costs.clone(), probability: None }];
        };
        let equilibria = round.verdict.equilibria.iter().cloned();
        equilibria
            .map(|one| Self { x: one.x, costs: one.costs, probability: Some(one.probability) })
            .collect()
    }
}

impl Truth {
    fn at(lab: &NashLab, x: &[f64]) -> Self {
        let truth = lab.truth();
        Self { true_costs: truth.outputs(x), true_gains: truth.gains(x), distance: truth.distance(x) }
    }
}

impl NashEquilibrium {
    fn of(lab: &NashLab, estimate: &StepEstimate, round: Option<&Round>) -> Option<Self> {
        let x = estimate.x.clone()?;
        Some(Self {
            truth: Truth::at(lab, &x),
            x,
            costs: estimate.costs.clone(),
            probability: estimate.probability,
            gains: round.map(|round| round.verdict.gains.clone()),
        })
    }
}

impl NashEstimate {
    fn of(lab: &NashLab, estimate: StepEstimate) -> Self {
        let StepEstimate { evaluations, x, costs, probability } = estimate;
        let is_true = lab.true_equilibria().map(|profiles| match &x {
            // The baseline's iterate lies between the strategies, so it counts as the nearest profile.
            Some(x) => profiles.contains(&lab.nearest_profile(x)),
            None => profiles.is_empty(),
        });
        Self { evaluations, x, costs, probability, is_true }
    }
}

impl TrueEquilibrium {
    fn all(lab: &NashLab) -> Option<Vec<Self>> {
        let truth = lab.truth();
        let mut equilibria = Vec::new();
        for &profile in lab.true_equilibria()? {
            let x = truth.x(profile);
            equilibria.push(Self { costs: truth.outputs(&x)?, x });
        }
        Some(equilibria)
    }
}
