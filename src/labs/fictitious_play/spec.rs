//! The settings of the lab `fictitious-play`.

use super::grid::Grid;
use super::problem::{Problem, Streets};
use crate::game::NamedGame;
use crate::labs::reading::told::{self, Told};
use crate::math::Stream;
use crate::methods::fictitious_play::{Method, Profile, Schedule, Settings};
use crate::spec::{Form, Node};
use crate::testbeds::RUSH;
use crate::{Code, Error, Result};
use serde_json::Value;
use std::rc::Rc;

/// The most profiles that one iteration may look at.
const MAX_LOOKS: f64 = 2e6;

#[derive(Clone)]
pub(super) enum Subject {
    Normal(Rc<NamedGame>),
    Grid(Rc<Grid>),
    Traffic(Streets),
}

pub(super) struct Spec {
    pub subject: Subject,
    pub settings: Settings,
    /// The first profile, for any game but traffic.
    pub first: Profile,
    pub told: Vec<Told>,
    pub is_exhaustive: bool,
    pub has_baselines: bool,
    pub shown_player: Option<usize>,
    pub shown_time: f64,
    pub problem_key: String,
    pub run_key: String,
}

impl Subject {
    /// How many strategies each player has, where they can be listed.
    pub fn sizes(&self) -> Option<Vec<usize>> {
        match self {
            Self::Normal(game) => Some(game.table.shape().sizes().into()),
            Self::Grid(grid) => Some(grid.sizes()),
            Self::Traffic(_) => None,
        }
    }

    pub fn grid(&self) -> Option<&Rc<Grid>> {
        if let Self::Grid(grid) = self { Some(grid) } else { None }
    }

    /// Why only sampled play will do, if so.
    fn objection(&self) -> Option<String> {
        match self {
            Self::Normal(_) => None,
            Self::Grid(grid) => grid.objection(),
            Self::Traffic(_) => Some("it needs every payoff, and traffic has too many".into()),
        }
    }

    /// The end of the time that a map can show, and the usual moment.
    fn clock(&self) -> Option<(f64, f64)> {
        match self {
            Self::Traffic(Streets::City(_)) => Some((2.0 * RUSH, 0.75 * RUSH)),
            Self::Grid(grid) => grid.source.testbed()?.duration().map(|end| (end, 0.5 * end)),
            _ => None,
        }
    }
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let subject = match Problem::read(form, seed)? {
            Problem::Normal(game) => Subject::Normal(game),
            Problem::Simulator(source) => Subject::Grid(Rc::new(Grid::read(form, source, seed)?)),
            Problem::Traffic(streets) => Subject::Traffic(streets),
        };
        let problem_key = form.fingerprint();
        form.section("Play");
        let settings = read_play(form, &subject, seed)?;
        let sizes = subject.sizes();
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
        let (mut told, mut is_exhaustive) = (Vec::new(), false);
        if let Some(grid) = subject.grid() {
            told = told::read(form, &grid.source.problem)?;
            let help = "Runs every profile as well, for the true optimum and the exact gap.";
            is_exhaustive = form
                .field("exhaustive", "Try everything", help)
                .only_if(grid.objection().is_none())
                .toggle(false)?;
            if let Some(reason) = grid.objection().filter(|_| is_exhaustive) {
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
                .default_rule("the least settled")
                .slider(0.0, last as f64)
                .optional_integer(0..=last)?;
            let Some((end, usual)) = subject.clock() else { return Ok((player, 0.0)) };
            let time = form.field(
                "time",
                "Time",
                "The moment on the map: minutes in a city, and otherwise seconds.",
            );
            Ok((player, time.primary().plays().slider(0.0, end).number(0.0..=1e6, usual)?))
        })?;
        Ok(Self {
            subject,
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

    /// The samples of the last iteration.
    pub fn most_samples(&self) -> usize {
        most_samples(&self.settings)
    }
}

fn most_samples(settings: &Settings) -> usize {
    if let Method::Sampled(size) = settings.method { size.count(settings.iterations) } else { 0 }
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
    node.one_or_list(|strategy| Ok(strategy.integer(&(0..=sizes.next().map_or(0, |size| size - 1)))? as u32))
}

fn read_play(form: &mut Form, subject: &Subject, seed: u32) -> Result<Settings> {
    let objection = subject.objection();
    let methods = [
        ("sampled", "Sampled", "sampled"),
        ("exact", "Exact", "exact"),
        ("approximate", "Approximate", "approximate"),
    ];
    let method = form.field(
        "method",
        "Replies",
        "To samples of the others' past play; to all of it; or to all of it, with errors.",
    );
    let method = method
        .primary_if(subject.grid().is_none())
        .only_if(objection.is_none())
        .choice(&methods, "sampled")?;
    if let Some(reason) = objection.filter(|_| method != "sampled") {
        return Err(form.error("method", format!("{method} play is out of reach: {reason}. Use sampled")));
    }
    let (usual, beta) = match subject {
        Subject::Normal(_) => (200, 0.6),
        Subject::Grid(_) => (30, 0.0),
        Subject::Traffic(Streets::City(_)) => (20, 0.0),
        Subject::Traffic(_) => (100, 0.0),
    };
    let iterations = form
        .field("iterations", "Iterations", "How many times every player replies.")
        .slider(1.0, 5.0 * usual as f64);
    let iterations = iterations
        .default_rule("200; for a simulator 30, a city 20 and other traffic 100")
        .integer(0..=100_000, usual)?;
    let samples = form.group("samples", |form| {
        let is_used = method == "sampled";
        let c =
            form.field("c", "Samples, C", "Iteration t takes ⌈C·t^β⌉ samples.").primary().only_if(is_used);
        let c = c.slider(0.1, 10.0).number(1e-6..=1e6, 1.0)?;
        let power = form
            .field("beta", "Growth, β", "Convergence is proved for β above ½.")
            .primary()
            .only_if(is_used);
        let power = power
            .default_rule("0.6 in normal form, and otherwise 0")
            .slider(0.0, 1.0)
            .number(0.0..=3.0, beta)?;
        Ok(Schedule { c, power })
    })?;
    let errors = form.group("errors", |form| {
        let is_used = method == "approximate";
        let c = form.field(
            "c",
            "First error",
            "A reply may be worse than the best by this share of the payoffs' range, times t^−α.",
        );
        let c = c.primary().only_if(is_used).slider(0.0, 2.0).number(0.0..=1e6, 0.5)?;
        let alpha = form
            .field("alpha", "Decay, α", "Convergence is proved for α above 0.")
            .primary()
            .only_if(is_used);
        Ok(Schedule { c, power: -alpha.slider(0.0, 2.0).number(0.0..=10.0, 0.5)? })
    })?;
    let polish = form.field(
        "polish",
        "Polish",
        "Afterwards, players improve the best solution one at a time, until none can.",
    );
    let polish = polish.primary_if(!matches!(subject, Subject::Normal(_))).toggle(false)?;
    let method = match method {
        "exact" => Method::Exact,
        "approximate" => Method::Approximate(errors),
        _ => Method::Sampled(samples),
    };
    let settings = Settings { method, iterations, polish, seed };
    let repeats = subject.grid().and_then(|grid| grid.repeats).unwrap_or(1);
    let looks = subject.sizes().map_or(1, |sizes| sizes.iter().sum::<usize>()) as f64 * repeats as f64;
    match most_samples(&settings) {
        samples if samples as f64 * looks > MAX_LOOKS => Err(too_many_samples(samples, MAX_LOOKS / looks)),
        _ => Ok(settings),
    }
}
