//! The settings of the lab `fictitious-play`.

use super::grid::{Grid, check_told};
use super::problem::{NormalGame, Problem, TrafficSpec};
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::math::Stream;
use crate::methods::fictitious_play::{Method, Profile, Schedule, Settings};
use crate::spec::{Form, Node};
use crate::testbeds::RUSH;
use crate::{Code, Error, Result};
use serde_json::Value;
use std::rc::Rc;

/// The most profiles that one iteration may look up.
const MAX_LOOKUPS: f64 = 2e6;

/// The game that is played: one in normal form, a simulator on a grid of levels, or traffic.
#[derive(Clone)]
pub(super) enum GameSpec {
    Normal(Rc<NormalGame>),
    Grid(Rc<Grid>),
    Traffic(TrafficSpec),
}

pub(super) struct Spec {
    pub game: GameSpec,
    pub settings: Settings,
    /// The first profile, for any game but traffic.
    pub first: Profile,
    pub told: Vec<Told>,
    /// Whether every profile is run as well, for the true optimum and the exact gap.
    pub is_exhaustive: bool,
    pub has_baselines: bool,
    pub shown_player: Option<usize>,
    pub shown_time: f64,
    /// The cache's keys for what depends on the problem alone, and for the experiment.
    pub problem_key: String,
    pub run_key: String,
}

impl GameSpec {
    /// How many strategies each player has, where they can be listed.
    pub fn sizes(&self) -> Option<Vec<usize>> {
        match self {
            Self::Normal(game) => Some(game.table.shape().sizes().into()),
            Self::Grid(grid) => Some(grid.levels.counts()),
            Self::Traffic(_) => None,
        }
    }

    pub fn grid(&self) -> Option<&Rc<Grid>> {
        if let Self::Grid(grid) = self { Some(grid) } else { None }
    }

    /// The simulator or the table that it was read from.
    pub fn source(&self) -> Option<&Source> {
        match self {
            Self::Normal(game) => Some(&game.tabulated.as_ref()?.source),
            Self::Grid(grid) => Some(&grid.source),
            Self::Traffic(_) => None,
        }
    }

    /// Whether it is traffic in which each player minimises only its own time.
    pub fn is_selfish(&self) -> bool {
        matches!(self, Self::Traffic(TrafficSpec::Static { is_selfish: true, .. }))
    }

    /// Whether it is a simulator that runs outside the lab, whose results must be told.
    pub fn is_external(&self) -> bool {
        self.grid().is_some_and(|grid| grid.source.testbed().is_none())
    }

    /// The default iterations and sample sizes. A simulator's runs and traffic are slow, so they get fewer iterations
    /// than the method's own default, and one sample in each.
    fn default_effort(&self) -> (usize, Schedule) {
        match self {
            Self::Normal(_) => (Settings::default().iterations, Schedule::DEFAULT_SAMPLES),
            Self::Grid(_) => (30, Schedule::ONE_SAMPLE),
            Self::Traffic(TrafficSpec::City(_)) => (20, Schedule::ONE_SAMPLE),
            Self::Traffic(_) => (100, Schedule::ONE_SAMPLE),
        }
    }

    /// Why its payoffs cannot all be listed, as exact and approximate play need. `None` if they can.
    fn why_not_tabulated(&self) -> Option<String> {
        match self {
            Self::Normal(_) => None,
            Self::Grid(grid) => grid.why_not_tabulated(),
            Self::Traffic(_) => Some("it needs every payoff, and traffic has too many".into()),
        }
    }

    /// The end of the time that a map can show, and the default moment.
    fn time_range(&self) -> Option<(f64, f64)> {
        match self {
            Self::Traffic(TrafficSpec::City(_)) => Some((2.0 * RUSH, 0.75 * RUSH)),
            Self::Grid(grid) => grid.source.testbed()?.duration().map(|end| (end, 0.5 * end)),
            _ => None,
        }
    }
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let game = match Problem::read(form, seed)? {
            Problem::Normal(game) => GameSpec::Normal(game),
            Problem::Simulator(source) => GameSpec::Grid(Rc::new(Grid::read(form, *source, seed)?)),
            Problem::Traffic(traffic) => GameSpec::Traffic(traffic),
        };
        let problem_key = form.fingerprint();
        form.section("Play");
        let settings = read_play(form, &game, seed)?;
        let sizes = game.sizes();
        let first = form.field(
            "start",
            "First profile",
            "Each player's first strategy. Traffic starts on its free-flow routes.",
        );
        let first = first
            .default_rule("drawn from the seed")
            .data("number[]", Value::Null, |node| read_profile(node, sizes.as_deref()))?;
        let mut stream = Stream::new(seed, "start");
        let first =
            first.unwrap_or_else(|| sizes.iter().flatten().map(|&size| stream.below(size) as u32).collect());
        let mut told = Vec::new();
        let mut is_exhaustive = false;
        if let Some(grid) = game.grid() {
            told = told::read(form, &grid.source.problem)?;
            check_told(&told)?;
            let help = "Runs every profile as well, for the true optimum and the exact gap.";
            is_exhaustive = form
                .field("exhaustive", "Exhaustive search", help)
                .only_if(grid.why_not_tabulated().is_none())
                .toggle(false)?;
            if let Some(reason) = grid.why_not_tabulated().filter(|_| is_exhaustive) {
                return Err(form.error("exhaustive", reason));
            }
        }
        let has_baselines = form
            .field("baselines", "Baselines", "Runs other searches with as many evaluations, to compare.")
            .toggle(true)?;
        let run_key = form.fingerprint();

        form.section("View");
        let (shown_player, shown_time) = form.group("view", |form| {
            let last = sizes.as_ref().map_or(0, |sizes| sizes.len() - 1);
            let player = form.field("player", "Player on show", "Whose beliefs are drawn.").only_if(last > 0);
            let player = player
                .default_rule("the one with the most mixed play")
                .slider(0.0, last as f64)
                .optional_integer(0..=last)?;
            let Some((end, default)) = game.time_range() else { return Ok((player, 0.0)) };
            let time = form.field(
                "time",
                "Time",
                "The moment on the map: minutes in a city, and otherwise seconds.",
            );
            Ok((player, time.primary().plays().slider(0.0, end).number(0.0..=1e6, default)?))
        })?;
        Ok(Self {
            game,
            settings,
            first,
            told,
            is_exhaustive,
            has_baselines,
            shown_player,
            shown_time,
            problem_key,
            run_key,
        })
    }
}

pub(super) fn too_many_samples(samples: usize, limit: f64) -> Error {
    let complaint = format!(
        "the last iteration would take {samples}, and the limit for this problem is {}. Lower C or β",
        limit.floor()
    );
    Error::in_field(Code::TooLarge, "samples", complaint)
}

fn read_profile(node: &Node, sizes: Option<&[usize]>) -> Result<Profile> {
    let sizes = sizes.ok_or_else(|| node.error("traffic always starts on its free-flow routes"))?;
    node.row(Some(sizes.len()))?;
    let mut sizes = sizes.iter();
    node.one_or_list(|strategy| {
        let last = sizes.next().map_or(0, |size| size - 1);
        Ok(strategy.integer(&(0..=last))? as u32)
    })
}

fn read_play(form: &mut Form, game: &GameSpec, seed: u32) -> Result<Settings> {
    let defaults = Settings::default();
    let (default_iterations, default_samples) = game.default_effort();
    let chosen = read_method(form, game, defaults.method)?;
    let iterations = form
        .field("iterations", "Iterations", "How many times every player replies.")
        .slider(1.0, 5.0 * default_iterations as f64)
        .default_rule("200; for a simulator 30, a city 20 and other traffic 100")
        .integer(Settings::ITERATIONS.in_spec(), default_iterations)?;
    let samples =
        form.group("samples", |form| read_samples(form, chosen == Method::SAMPLED, default_samples))?;
    let errors = form.group("errors", |form| read_errors(form, chosen == Method::APPROXIMATE))?;
    let polish = form
        .field(
            "polish",
            "Polish",
            "Afterwards, players improve the best solution one at a time, until none can.",
        )
        .primary_if(!matches!(game, GameSpec::Normal(_)))
        .toggle(defaults.polish)?;
    let method = match chosen {
        Method::Exact => Method::Exact,
        Method::Approximate(_) => Method::Approximate(errors),
        Method::Sampled(_) => Method::Sampled(samples),
    };
    check_lookups(game, method.sample_size(iterations))?;
    Ok(Settings { method, iterations, polish, seed })
}

fn read_method(form: &mut Form, game: &GameSpec, default: Method) -> Result<Method> {
    let obstacle = game.why_not_tabulated();
    let methods = [
        ("sampled", "Sampled", Method::SAMPLED),
        ("exact", "Exact", Method::Exact),
        ("approximate", "Approximate", Method::APPROXIMATE),
    ];
    let help =
        "What a player replies to: samples of the others' past play, all of it, or all of it with errors.";
    let method = form
        .field("method", "Replies", help)
        .primary_if(game.grid().is_none())
        .only_if(obstacle.is_none())
        .choice_or(&methods, default)?;
    if let Some(reason) = obstacle.filter(|_| method != Method::SAMPLED) {
        let name = if method == Method::Exact { "exact" } else { "approximate" };
        return Err(form.error("method", format!("{name} play is not possible: {reason}. Use sampled")));
    }
    Ok(method)
}

fn read_samples(form: &mut Form, is_used: bool, default: Schedule) -> Result<Schedule> {
    let c = form
        .field("c", "Samples, C", "Iteration t takes ⌈C·t^β⌉ samples.")
        .primary()
        .only_if(is_used)
        .slider(0.1, 10.0)
        .number(Method::SAMPLES_C.in_spec(), default.c)?;
    let beta = form
        .field("beta", "Growth, β", "Convergence is proved for β above ½.")
        .primary()
        .only_if(is_used)
        .default_rule("0.6 in normal form, and otherwise 0")
        .slider(0.0, 1.0)
        .number(Method::BETA.in_spec(), default.power)?;
    Ok(Schedule { c, power: beta })
}

fn read_errors(form: &mut Form, is_used: bool) -> Result<Schedule> {
    let default = Schedule::DEFAULT_ERRORS;
    let help = "A reply may be worse than the best by this share of the payoffs' range, times t^−α.";
    let c = form
        .field("c", "First error", help)
        .primary()
        .only_if(is_used)
        .slider(0.0, 2.0)
        .number(Method::ERRORS_C.in_spec(), default.c)?;
    let alpha = form
        .field("alpha", "Decay, α", "Convergence is proved for α above 0.")
        .primary()
        .only_if(is_used)
        .slider(0.0, 2.0)
        .number(Method::ALPHA.in_spec(), -default.power)?;
    Ok(Schedule { c, power: -alpha })
}

/// Refuses a last iteration of so many samples that it would look up too many profiles.
fn check_lookups(game: &GameSpec, samples: usize) -> Result<()> {
    let repeats = game.grid().and_then(|grid| grid.repeats).unwrap_or(1);
    let strategies = game.sizes().map_or(1, |sizes| sizes.iter().sum::<usize>());
    let lookups_per_sample = strategies as f64 * repeats as f64;
    if samples as f64 * lookups_per_sample > MAX_LOOKUPS {
        return Err(too_many_samples(samples, MAX_LOOKUPS / lookups_per_sample));
    }
    Ok(())
}
