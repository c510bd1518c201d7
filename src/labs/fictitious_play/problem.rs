//! Reads `problem`: a game in normal form, a simulator whose variables play, or traffic.

use super::matrix;
use crate::Result;
use crate::formats::{nfg, tntp};
use crate::game::NamedGame;
use crate::labs::reading::context::Context;
use crate::labs::reading::problem::Reader;
use crate::labs::reading::source::Source;
use crate::problem::{Demand, Roads};
use crate::spec::{Choice, File, Form};
use crate::testbeds::{City, braess};
use std::rc::Rc;

const PROBLEM: Context = Context {
    cleared_by_problem: &["told", "view", "levels", "start", "iterations", "samples", "method", "exhaustive"],
    cleared_by_variables: &["view"],
    ..Context::PLAIN
};

/// The default platoon is the smallest round one that makes no more players than this.
const MAX_DEFAULT_PLAYERS: f64 = 20_000.0;

/// Shown until the user chooses a file.
const EXAMPLE: &str = r#"NFG 1 R "Three hunters: a stag needs all, a hare needs one" { "first" "second" "third" }
{ { "stag" "hare" } { "stag" "hare" } { "stag" "hare" } }
9 9 9  2 0 0  0 2 0  2 2 0  0 0 2  2 0 2  0 2 2  2 2 2"#;

#[derive(Clone)]
pub(super) enum Problem {
    Normal(Rc<NamedGame>),
    Simulator(Box<Source>),
    Traffic(TrafficSpec),
}

/// A traffic problem: a city with queues, or a network with steady flows.
#[derive(Clone)]
pub(super) enum TrafficSpec {
    City(City),
    Static { study: Rc<tntp::Study>, platoon: f64, guided: f64, is_selfish: bool },
}

/// How a kind of problem is read: by this lab, or as in every lab.
#[derive(Clone, Copy)]
enum Kind {
    Own(fn(&mut Form) -> Result<Problem>),
    Shared(Reader),
}

impl Problem {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let mut kinds: Vec<Choice<Kind>> = vec![
            ("matrix", "A small game", Kind::Own(|form| Ok(Self::Normal(Rc::new(matrix::read(form)?))))),
            ("nfg", "A Gambit file", Kind::Own(read_nfg)),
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
        .map(Problem::Normal)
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
    read_static(form, Rc::new(tntp::Study { roads, demands, notes: Vec::new() }))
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
        (Some(network), Some(trips)) => {
            network.made(&form.fingerprint(), |network| tntp::read(network, &trips, nodes.as_deref()))?
        }
        (None, None) => {
            let (roads, demands) = braess(6.0, true);
            Rc::new(tntp::Study {
                roads,
                demands,
                notes: vec!["These are Braess's roads, until you choose files of your own.".into()],
            })
        }
        (Some(_), None) => return Err(form.error("trips", "a network needs its file of trips too")),
        (None, Some(_)) => return Err(form.error("network", "the trips need their network file too")),
    };
    read_static(form, study)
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

fn read_static(form: &mut Form, study: Rc<tntp::Study>) -> Result<Problem> {
    let platoon = form.field("platoon", "Platoon", "The most vehicles that one player stands for.");
    let platoon = platoon.default_rule("the least that makes at most 20,000 players").log_slider(0.1, 1000.0);
    let platoon = platoon.number(Demand::PLATOON.in_spec(), default_platoon(&study.demands))?;
    let guided = read_guided(form, 1.0)?;
    let is_selfish = form
        .field("selfish", "Selfish", "Whether a player minimises only its own travel time.")
        .primary()
        .toggle(false)?;
    Ok(Problem::Traffic(TrafficSpec::Static { study, platoon, guided, is_selfish }))
}

impl TrafficSpec {
    pub fn roads(&self, seed: u32) -> Result<Roads> {
        match self {
            Self::City(city) => Ok(city.roads(seed)),
            Self::Static { study, platoon, guided, .. } => {
                Ok(Roads { trips: Demand::trips(&study.demands, *platoon, *guided)?, ..study.roads.clone() })
            }
        }
    }

    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::City(_) => vec![
                "The city is a stand-in with invented numbers. The paper's network is not published.".into(),
            ],
            Self::Static { study, .. } => study.notes.clone(),
        }
    }
}
