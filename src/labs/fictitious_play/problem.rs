//! Reads `problem`: a game in normal form, a simulator whose variables play, or traffic.

use super::matrix;
use super::table::{self, Tabulated};
use crate::Result;
use crate::formats::nfg;
use crate::formats::tntp::{self, Factors, PricedStudy};
use crate::game::NamedGame;
use crate::labs::Warning;
use crate::labs::reading::context::Context;
use crate::labs::reading::problem::Reader;
use crate::labs::reading::source::Source;
use crate::math::text::counted;
use crate::methods::fictitious_play::Network;
use crate::problem::{Demand, Roads};
use crate::spec::{Choice, File, Form};
use crate::testbeds::{City, braess};
use std::ops::Deref;
use std::rc::Rc;

const PROBLEM: Context = Context {
    cleared_by_problem: &["told", "view", "levels", "start", "iterations", "samples", "method", "exhaustive"],
    cleared_by_variables: &["view"],
    plays_directly: true,
    ..Context::PLAIN
};

/// The default platoon is the smallest round one that makes no more players than this, or than 1.5 for each pair of zones
/// with a flow if that is more.
const MAX_DEFAULT_PLAYERS: f64 = 20_000.0;

/// Shown until the user chooses a file.
const EXAMPLE: &str = r#"NFG 1 R "Three hunters: a stag needs all, a hare needs one" { "first" "second" "third" }
{ { "stag" "hare" } { "stag" "hare" } { "stag" "hare" } }
9 9 9  2 0 0  0 2 0  2 2 0  0 0 2  2 0 2  0 2 2  2 2 2"#;

#[derive(Clone)]
pub(super) enum Problem {
    Normal(Rc<NormalGame>),
    Simulator(Box<Source>),
    Traffic(TrafficSpec),
}

/// A game whose payoffs are all listed.
pub(super) struct NormalGame {
    game: Rc<NamedGame>,
    /// `None` unless it comes from a table of runs.
    pub tabulated: Option<Tabulated>,
}

impl Deref for NormalGame {
    type Target = NamedGame;

    fn deref(&self) -> &NamedGame {
        &self.game
    }
}

/// A traffic problem: a city with queues, or a network with steady flows.
#[derive(Clone)]
pub(super) enum TrafficSpec {
    City(City),
    Static { study: Rc<PricedStudy>, factors: Factors, platoon: f64, guided: f64, is_selfish: bool },
}

/// How a kind of problem is read: by this lab, or as in every lab.
#[derive(Clone, Copy)]
enum Kind {
    Own(fn(&mut Form) -> Result<Problem>),
    Shared(Reader),
}

impl Problem {
    fn of_payoffs(game: Rc<NamedGame>) -> Self {
        Self::Normal(Rc::new(NormalGame { game, tabulated: None }))
    }

    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let mut kinds: Vec<Choice<Kind>> = vec![
            ("matrix", "A small game", Kind::Own(|form| Ok(Self::of_payoffs(Rc::new(matrix::read(form)?))))),
            ("nfg", "A Gambit file", Kind::Own(read_nfg)),
            ("table", "Your own table of payoffs", Kind::Own(read_table)),
            ("city", "A city's rush hour", Kind::Own(read_city)),
            ("braess", "Braess's roads", Kind::Own(read_braess)),
            ("tntp", "TNTP network files", Kind::Own(read_tntp)),
        ];
        let shared = Reader::all().into_iter().filter(|(_, _, reader)| reader.can_run_anywhere());
        kinds.extend(shared.map(|(name, label, reader)| (name, label, Kind::Shared(reader))));
        form.section("Problem");
        form.kinded("problem", |form| {
            let field = form
                .field("kind", "Problem", "The game to play, or the simulator to optimise.")
                .primary()
                .clears(&PROBLEM.cleared_by_kind());
            match field.choice(&kinds, "matrix")? {
                Kind::Own(read) => read(form),
                Kind::Shared(reader) => reader
                    .read(form, &Context { seed, ..PROBLEM })
                    .map(|source| Self::Simulator(Box::new(source))),
            }
        })
    }
}

fn read_nfg(form: &mut Form) -> Result<Problem> {
    let file =
        form.field("file", "Game", "A game in Gambit's .nfg format.").primary().default_rule("an example");
    let file = file.clears(&["start", "view"]).file(".nfg")?;
    file.unwrap_or_else(|| Rc::new(File::new("example.nfg", EXAMPLE.into())))
        .made("", nfg::read)
        .map(Problem::of_payoffs)
}

fn read_table(form: &mut Form) -> Result<Problem> {
    let (game, tabulated) = table::read(Reader::Table.read(form, &Context { is_game: true, ..PROBLEM })?)?;
    Ok(Problem::Normal(Rc::new(NormalGame { game: Rc::new(game), tabulated: Some(tabulated) })))
}

fn read_guided(form: &mut Form, default: f64) -> Result<f64> {
    let help = "The share of the vehicles that play. The rest keep their free-flow routes.";
    form.field("guided", "Guided share", help)
        .primary_if(default < 1.0)
        .number(Demand::GUIDED.in_spec(), default)
}

fn read_city(form: &mut Form) -> Result<Problem> {
    let city = City::read(form)?;
    Ok(Problem::Traffic(TrafficSpec::City(City { guided: read_guided(form, 0.25)?, ..city })))
}

fn read_braess(form: &mut Form) -> Result<Problem> {
    let flow = form
        .field("vehicles", "Vehicles", "How many cross the network.")
        .slider(1.0, 12.0)
        .integer(1..=10_000, 6)?;
    let has_short_cut = form
        .field("short_cut", "Short cut", "Whether the road across the middle is open.")
        .primary()
        .toggle(true)?;
    let (roads, demands) = braess(flow as f64, has_short_cut);
    read_static(form, Rc::new(tntp::Study { roads, demands, notes: Vec::new() }.into()), Factors::default())
}

fn read_tntp(form: &mut Form) -> Result<Problem> {
    let network = form
        .field("network", "Network", "The file of links, such as City_net.tntp.")
        .primary()
        .default_rule("Braess's");
    let network = network.file(".tntp,.txt")?;
    let trips =
        form.field("trips", "Trips", "The file of flows between zones, such as City_trips.tntp.").primary();
    let trips = trips.default_rule("Braess's").file(".tntp,.txt")?;
    let nodes = form
        .field("nodes", "Nodes", "The file of coordinates, for the map.")
        .default_rule("a layout from the links");
    let nodes = nodes.file(".tntp,.txt")?;
    let study = match (network, trips) {
        (Some(network), Some(trips)) => network
            .made(&form.fingerprint(), |network| tntp::read_priced(network, &trips, nodes.as_deref()))?,
        (None, None) => {
            let (roads, demands) = braess(6.0, true);
            let notes = vec!["These are Braess's roads, until you choose files of your own.".into()];
            Rc::new(tntp::Study { roads, demands, notes }.into())
        }
        (Some(_), None) => return Err(form.error("trips", "a network needs its file of trips too")),
        (None, Some(_)) => return Err(form.error("network", "the trips need their network file too")),
    };
    let mut read_factor = |key, label, help| {
        form.field(key, label, help).default_rule("the network file's, or else 0").optional_number(0.0..=1e12)
    };
    let factors = Factors {
        toll: read_factor("toll_factor", "Toll factor", "The time that one unit of toll is worth.")?,
        distance: read_factor(
            "distance_factor",
            "Distance factor",
            "The time that one unit of length is worth.",
        )?,
    };
    read_static(form, study, factors)
}

/// The least size of 1, 2, 5, 10, 20 and so on that does not make too many players.
fn default_platoon(demands: &[Demand]) -> f64 {
    // Each demand makes at least one player, however large the platoons are.
    let max_players = MAX_DEFAULT_PLAYERS.max(1.5 * demands.len() as f64);
    for decade in 0..50 {
        for digit in [1.0, 2.0, 5.0] {
            let size = digit * libm::exp10(f64::from(decade));
            let players: f64 = demands.iter().map(|demand| demand.platoons(size, 1.0)).sum();
            if players <= max_players {
                return size;
            }
        }
    }
    *Demand::PLATOON.in_spec().end()
}

fn read_static(form: &mut Form, study: Rc<PricedStudy>, factors: Factors) -> Result<Problem> {
    let platoon = form.field("platoon", "Platoon", "The most vehicles that one player stands for.");
    let platoon = platoon.default_rule("the least of 1, 2, 5, 10, … that makes at most 20,000 players, or 1.5 for each pair with a flow if that is more").log_slider(0.1, 1000.0);
    let platoon = platoon.number(Demand::PLATOON.in_spec(), default_platoon(&study.study.demands))?;
    let guided = read_guided(form, 1.0)?;
    let is_selfish = form
        .field("selfish", "Selfish", "Whether a player minimises only its own travel time.")
        .primary()
        .toggle(false)?;
    Ok(Problem::Traffic(TrafficSpec::Static { study, factors, platoon, guided, is_selfish }))
}

impl TrafficSpec {
    pub fn network(&self, seed: u32) -> Result<Network> {
        match self {
            Self::City(city) => Network::new(city.roads(seed)),
            Self::Static { study, factors, platoon, guided, .. } => {
                let trips = Demand::trips(&study.study.demands, *platoon, *guided)?;
                Network::with_charges(Roads { trips, ..study.study.roads.clone() }, study.charges(*factors)?)
            }
        }
    }

    /// The number that a node has in the user's files.
    pub fn node_name(&self, node: u32) -> u64 {
        match self {
            Self::Static { study, .. } => study.node_name(node),
            Self::City(_) => u64::from(node) + 1,
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let Self::Static { study, factors, .. } = self else { return Vec::new() };
        let mut warnings = Vec::new();
        if study.tolled_links() > 0 && factors.toll.or(study.factors.toll).is_none() {
            let message = format!(
                "The network has a toll on {}, but nothing says what a toll is worth in time, so the tolls are ignored. Set problem.toll_factor, to 0 if they should not count.",
                counted(study.tolled_links(), "link")
            );
            warnings.push(Warning::new("tolls-ignored", message));
        }
        if study.tolled_links() == 0 && factors.toll > Some(0.0) {
            warnings.push(Warning::unused_setting("problem.toll_factor", "no link has a toll"));
        }
        if !study.has_lengths() && factors.distance > Some(0.0) {
            warnings.push(Warning::unused_setting("problem.distance_factor", "no link has a length"));
        }
        warnings
    }

    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::City(_) => vec![
                "The city is a stand-in with invented numbers. The paper's network is not published.".into(),
            ],
            Self::Static { study, factors, .. } => {
                let [toll, distance] = study.factors_with(*factors);
                let pricing = format!(
                    "A route costs its time, plus {toll} times its tolls, plus {distance} times its length."
                );
                study.study.notes.iter().cloned().chain((toll + distance > 0.0).then_some(pricing)).collect()
            }
        }
    }
}
