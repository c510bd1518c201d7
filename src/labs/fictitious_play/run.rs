//! One run of fictitious play. It outlives a lab in the cache, so its steps cost nothing to visit again.

use super::spec::{Spec, Subject, too_many_samples};
use crate::Result;
use crate::game::Table;
use crate::labs::Cache;
use crate::methods::fictitious_play::{
    Baseline, Enumerated, Game, Method, Network, Outcome, Play, Profile, Rerouting, Traffic,
};
use std::cell::RefCell;
use std::rc::Rc;

/// The most that samples × (trips + links) may be, with queues and without.
const MAX_LOAD: (f64, f64) = (450_000.0, 4e6);
/// The most points of a baseline's curve.
const MARKS: usize = 80;

/// What depends on the problem alone.
#[derive(Clone)]
pub(super) struct Ground {
    /// Every cost, where they are known.
    pub table: Option<Rc<Table>>,
    pub network: Option<Rc<Network>>,
}

impl Ground {
    pub fn new(spec: &Spec, cache: &mut Cache) -> Result<Self> {
        let (key, mut network) = (&spec.problem_key, None);
        let table = match &spec.subject {
            Subject::Normal(game) => Some(game.table.clone()),
            Subject::Grid(grid)
                if spec.is_exhaustive || !matches!(spec.settings.method, Method::Sampled(_)) =>
            {
                let field = if spec.is_exhaustive { "exhaustive" } else { "method" };
                Some(Rc::clone(&*cache.stage("play runs", key, || grid.tabulated(field))?))
            }
            Subject::Grid(grid) => Option::clone(&*cache.stage("play truth", key, || Ok(grid.known()))?),
            Subject::Traffic(streets) => {
                let built =
                    cache.stage("play roads", key, || Network::new(streets.roads(spec.settings.seed)?))?;
                let roads = &built.roads;
                let limit = if roads.has_queues { MAX_LOAD.0 } else { MAX_LOAD.1 }
                    / (roads.trips.len() + roads.links.len()) as f64;
                if spec.most_samples() as f64 > limit {
                    return Err(too_many_samples(spec.most_samples(), limit));
                }
                network = Some(built);
                None
            }
        };
        Ok(Self { table, network })
    }
}

pub(super) enum Arena {
    Listed(Enumerated),
    Traffic(Traffic),
}

impl Arena {
    pub fn game(&mut self) -> &mut dyn Game {
        match self {
            Self::Listed(game) => game,
            Self::Traffic(game) => game,
        }
    }
}

/// Another search, with its best cost after some counts of evaluations.
#[derive(Clone)]
pub(super) struct Rival {
    pub name: &'static str,
    pub costs: Vec<(usize, f64)>,
}

pub(super) struct Run {
    pub play: Play,
    pub arena: Arena,
    rerouting: Option<Rerouting>,
    /// The other searches of a listed game, once play has ended.
    rivals: Option<Vec<Rival>>,
    /// How the first profile and the last one that was asked about work out in traffic.
    outcomes: [Option<(Rc<Profile>, Rc<Outcome>)>; 2],
}

impl Run {
    pub fn new(spec: &Spec, ground: &Ground, is_selfish: bool, has_rivals: bool) -> Result<RefCell<Self>> {
        let (mut arena, first) =
            match (&ground.network, &ground.table, spec.subject.grid(), spec.settings.method) {
                (Some(network), ..) => {
                    (Arena::Traffic(Traffic::new(network.clone(), is_selfish)), network.first())
                }
                (_, Some(table), None, _) | (_, Some(table), _, Method::Exact | Method::Approximate(_)) => {
                    (Arena::Listed(Enumerated::of_table(table.clone())), spec.first.clone())
                }
                (_, _, grid, _) => {
                    let grid = grid.ok_or_else(|| crate::Error::bad_spec("problem", "it is not a game"))?;
                    let mut ledger = grid.ledger();
                    spec.told
                        .iter()
                        .for_each(|told| ledger.supply(grid.nearest(&told.run.x), grid.costs(&told.run)));
                    (Arena::Listed(Enumerated::of_ledger(ledger)), spec.first.clone())
                }
            };
        let play = Play::new(spec.settings, first, ground.table.clone(), arena.game())?;
        let rerouting =
            ground.network.clone().filter(|_| has_rivals).map(|network| Rerouting::new(network, is_selfish));
        let rivals = (!has_rivals).then(Vec::new);
        Ok(RefCell::new(Self { play, arena, rerouting, rivals, outcomes: Default::default() }))
    }

    /// Rerouting keeps pace with the iterations, so that no one step is long.
    pub fn step(&mut self, iterations: usize) -> Result<()> {
        self.play.step(self.arena.game())?;
        if let Some(rerouting) = self.rerouting.as_mut().filter(|_| self.play.history.steps() <= iterations) {
            rerouting.reach(self.arena.game().evaluations());
        }
        Ok(())
    }

    pub fn listed(&mut self) -> Option<&mut Enumerated> {
        if let Arena::Listed(game) = &mut self.arena { Some(game) } else { None }
    }

    /// The runs that the next step needs, and that nobody has supplied.
    pub fn missing(&self) -> Vec<(usize, Profile)> {
        match &self.arena {
            Arena::Listed(game) if !self.play.is_done() => game.missing(&self.play.task(game)),
            _ => Vec::new(),
        }
    }

    /// The baselines at a step. Annealing must know its budget, so a listed game has none until its end.
    pub fn rivals(&mut self, spec: &Spec, step: usize) -> Result<Vec<Rival>> {
        let records = &self.play.history.records;
        if let Some(rerouting) = &self.rerouting {
            let spent = if step.min(spec.settings.iterations) == 0 {
                0
            } else {
                records[step.min(spec.settings.iterations)].evaluations
            };
            return Ok(vec![Rival {
                name: "rerouting",
                costs: (1..=spent).zip(rerouting.costs.iter().copied()).collect(),
            }]);
        }
        let Arena::Listed(game) = &self.arena else { return Ok(Vec::new()) };
        if !self.play.is_done() || step + 1 < records.len() {
            return Ok(Vec::new());
        }
        if self.rivals.is_none() {
            let budget = records[step].evaluations;
            let marks: Vec<usize> = (1..=budget.min(MARKS))
                .map(|mark| (budget as f64 * mark as f64 / budget.min(MARKS) as f64) as usize)
                .collect();
            let rival = |baseline: &Baseline| {
                let costs = marks.iter().zip(baseline.run(game, &spec.first, &marks, spec.settings.seed)?);
                Ok(Rival {
                    name: baseline.name(),
                    costs: costs.filter_map(|(&mark, cost)| Some((mark, cost?))).collect(),
                })
            };
            self.rivals = Some(Baseline::ALL.iter().map(rival).collect::<Result<_>>()?);
        }
        Ok(self.rivals.clone().unwrap_or_default())
    }

    /// `is_first` says which of the two kept outcomes it may replace.
    pub fn outcome(&mut self, profile: &Rc<Profile>, is_first: bool) -> Option<Rc<Outcome>> {
        let (Arena::Traffic(traffic), kept) = (&self.arena, &mut self.outcomes[usize::from(!is_first)])
        else {
            return None;
        };
        kept.take_if(|kept| kept.0 != *profile);
        Some(kept.get_or_insert_with(|| (profile.clone(), Rc::new(traffic.outcome(profile)))).1.clone())
    }
}
