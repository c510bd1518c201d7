//! The report of the lab `fictitious-play`.

use super::PlayLab;
use super::experiment::BaselineKind;
use super::spec::GameSpec;
use super::table::Tabulated;
use super::traffic::{TrafficState, VehicleGroup, price_of_anarchy};
use crate::Result;
use crate::labs::reporting::mixed::MixedEquilibriumReport;
use crate::labs::{Exchange, Lab};
use crate::methods::Stop;
use crate::methods::fictitious_play::Baseline;
use serde::Serialize;

/// The fields that the lab `fictitious-play` adds to a report.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FictitiousPlayReport {
    /// The best solution, after any polishing. `null` until an evaluation has succeeded.
    best: Option<Solution>,
    /// The best solution before polishing.
    plain: Option<Solution>,
    evaluations: usize,
    /// The most that a player could gain by a best reply to the last beliefs. For traffic, the players' mean gain.
    gap: Option<f64>,
    /// Whether every payoff is known. Otherwise the gap is estimated from the samples.
    gap_is_exact: bool,
    /// The best value of any profile, if every payoff is known.
    optimum: Option<f64>,
    baselines: BaselineValues,
    /// The state at the start, and after each step.
    history: Vec<PlayStep>,
    /// For each player, the share of the plays in which it chose each strategy. Traffic has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    beliefs: Option<Vec<Vec<f64>>>,
    /// For a game in normal form: each pure equilibrium, as a strategy for each player.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pure_equilibria: Option<Vec<Vec<usize>>>,
    /// For a game in normal form, or a simulator that knows an output for each variable: the equilibria, pure ones included.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    mixed_equilibria: Option<Vec<MixedEquilibriumReport>>,
    /// Whether `mixed_equilibria` has every extreme equilibrium.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    has_all_equilibria: Option<bool>,
    /// For a table: for each player, the values of its variables in each of its strategies.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    strategy_values: Option<Vec<Vec<Vec<f64>>>>,
    /// For a simulator: the values that each variable can take.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    levels: Option<Vec<Vec<f64>>>,
    /// For a simulator: a row for each run that is wanted from outside.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    next: Option<Vec<Vec<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    traffic: Option<TrafficReport>,
}

/// The best profile that fictitious play has found.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Solution {
    /// Its payoff, output or total travel time. Where the players' payoffs differ, their mean.
    value: f64,
    /// How many evaluations had been made in all.
    evaluations: usize,
    /// Each player's strategy. Traffic has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    profile: Option<Vec<u32>>,
    /// For a simulator: the true expected output there, or `null` if the problem does not know it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    true_value: Option<Option<f64>>,
    /// For a simulator or a table: the inputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    x: Option<Vec<f64>>,
}

/// The best value of each baseline that was run, or `null` if it found none.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct BaselineValues {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    random: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    annealing: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    coordinate: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    rerouting: Option<Option<f64>>,
}

/// The state of fictitious play after one step.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct PlayStep {
    evaluations: usize,
    /// The value of the best solution so far.
    value: Option<f64>,
    /// `null` for a step of polishing, and at the start unless the gap is exact.
    gap: Option<f64>,
}

/// The size of a traffic problem, and the mean travel times in its best assignment.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct TrafficReport {
    nodes: usize,
    links: usize,
    vehicles: f64,
    /// How many guided vehicles or platoons choose their routes.
    players: usize,
    /// What all the vehicles spend together: their time, and their tolls and distances, each by its factor.
    total_cost: f64,
    mean_time: f64,
    /// `null` if no vehicle is guided.
    guided_time: Option<f64>,
    /// `null` if every vehicle is guided.
    unguided_time: Option<f64>,
    /// The mean time with every vehicle on its free-flow route.
    unaided_time: f64,
    /// For selfish players, with baselines on: their total cost over that of cooperative players.
    price_of_anarchy: Option<f64>,
}

impl FictitiousPlayReport {
    pub(super) fn of(lab: &PlayLab) -> Result<Self> {
        let grid = lab.spec.game.grid();
        let is_waiting = lab.progress().stop == Some(Stop::Waiting);
        let next = if is_waiting { lab.ask()? } else { Vec::new() };
        let is_traffic = matches!(lab.spec.game, GameSpec::Traffic(_));
        Ok(Self {
            best: Solution::of(lab, lab.step)?,
            plain: Solution::of(lab, lab.iteration())?,
            evaluations: lab.record(lab.step).evaluations,
            gap: lab.record(lab.iteration()).gap,
            gap_is_exact: lab.prepared.table.is_some(),
            optimum: lab.optimum().map(|cost| lab.value(cost)),
            baselines: BaselineValues::of(lab)?,
            history: history(lab),
            beliefs: beliefs(lab),
            pure_equilibria: lab.equilibria(),
            mixed_equilibria: lab.mixed_equilibria().map(|equilibria| equilibria.list.clone()),
            has_all_equilibria: lab.mixed_equilibria().map(|equilibria| equilibria.is_complete),
            strategy_values: tabulated(lab).map(|tabulated| tabulated.strategies.clone()),
            levels: grid.map(|grid| grid.levels.values().to_vec()),
            next: grid.map(|_| next),
            traffic: is_traffic.then(|| TrafficReport::of(lab)).transpose()?,
        })
    }
}

fn tabulated(lab: &PlayLab) -> Option<&Tabulated> {
    let GameSpec::Normal(game) = &lab.spec.game else { return None };
    game.tabulated.as_ref()
}

fn history(lab: &PlayLab) -> Vec<PlayStep> {
    let mut steps = Vec::new();
    for record in &lab.experiment.borrow().play.history.records[..=lab.step] {
        let value = record.cost.map(|cost| lab.value(cost));
        steps.push(PlayStep { evaluations: record.evaluations, value, gap: record.gap });
    }
    steps
}

fn beliefs(lab: &PlayLab) -> Option<Vec<Vec<f64>>> {
    let mut shares: Vec<Vec<f64>> = lab.spec.game.sizes()?.into_iter().map(|size| vec![0.0; size]).collect();
    let beliefs = lab.beliefs();
    for (player, shares) in shares.iter_mut().enumerate() {
        for (strategy, share) in beliefs.shares(player) {
            shares[strategy] = share;
        }
    }
    Some(shares)
}

impl Solution {
    fn of(lab: &PlayLab, step: usize) -> Result<Option<Self>> {
        let record = lab.record(step);
        let Some(cost) = record.cost else { return Ok(None) };
        let value = lab.value(cost);
        let mut solution =
            Self { value, evaluations: record.evaluations, profile: None, true_value: None, x: None };
        if matches!(lab.spec.game, GameSpec::Traffic(_)) {
            return Ok(Some(solution));
        }
        let profile = lab.best(step)?.unwrap_or_default();
        if let Some(grid) = lab.spec.game.grid() {
            let x = grid.levels.point(&profile);
            let has_one_output = grid.source.problem.outputs.len() == 1;
            solution.true_value = Some(grid.source.truth_at(&x, 0).filter(|_| has_one_output));
            solution.x = Some(x);
        }
        if let Some(tabulated) = tabulated(lab) {
            solution.x = Some(tabulated.inputs(&profile));
        }
        solution.profile = Some(profile.to_vec());
        Ok(Some(solution))
    }
}

impl BaselineValues {
    fn of(lab: &PlayLab) -> Result<Self> {
        let mut values = Self::default();
        for curve in lab.baselines()? {
            let field = match curve.search {
                BaselineKind::Enumerated(Baseline::Random) => &mut values.random,
                BaselineKind::Enumerated(Baseline::Annealing) => &mut values.annealing,
                BaselineKind::Enumerated(Baseline::Coordinate) => &mut values.coordinate,
                BaselineKind::Rerouting => &mut values.rerouting,
            };
            *field = Some(curve.costs.last().map(|&(_, cost)| lab.value(cost)));
        }
        Ok(values)
    }
}

impl TrafficReport {
    fn of(lab: &PlayLab) -> Result<Self> {
        let state = TrafficState::of(lab)?;
        let roads = state.roads;
        Ok(Self {
            nodes: roads.nodes(),
            links: roads.links.len(),
            vehicles: roads.trips.iter().map(|trip| trip.size).sum(),
            players: roads.trips.iter().filter(|trip| trip.is_guided).count(),
            total_cost: state.best.total_cost(roads),
            mean_time: state.overall_mean_time(&state.best),
            guided_time: state.mean_time(&state.best, VehicleGroup::Guided),
            unguided_time: state.mean_time(&state.best, VehicleGroup::Unguided),
            unaided_time: state.overall_mean_time(&state.unaided),
            price_of_anarchy: price_of_anarchy(lab),
        })
    }
}
