//! The bundled simulators, each with its known answer where one exists.
//!
//! A method sees only a testbed's [`Problem`](crate::problem::Problem) and its runs. The known answer is for
//! figures, reports and tests. Each testbed's file starts with its formula or model, and its source.
//! The files name the five papers by their authors:
//!
//! | Paper | Testbeds |
//! |---|---|
//! | Israelsen et al. (2018), on repeat sampling | `forrester`, `ackley`, `duel` |
//! | Pousi et al. (2010), on kriging for games | `saddle`, `kink`, `support-time` |
//! | Picheny et al. (2019), on finding Nash equilibria | `p1`, `differential`, `heat` |
//! | Poropudas and Virtanen (2010), on dynamic Bayesian networks | `poisson`, the traces of `duel` |
//! | Lambert et al. (2005), on sampled fictitious play | `city`, `radio` |

mod ackley;
mod analytic;
mod braess;
mod branin;
mod city;
mod deprecated;
mod differential;
mod duel;
mod forrester;
mod gp_draw;
mod hartmann6;
mod heat;
mod poisson;
mod queue;
mod radio;
mod scene;
mod small_games;
mod traced;

pub use analytic::noise_sd;
pub use braess::braess;
pub use city::{City, RUSH};
pub use deprecated::*;
pub use scene::{Exercise, Recovered, Replay, Scene, Track};
pub use traced::{ReadTraced, TRACED, Traced};

use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Design, Simulator};
use crate::spec::Form;
use std::rc::Rc;

/// Every testbed, in the order of the menu.
pub const ALL: &[Kind] = &[
    forrester::KIND,
    branin::KIND,
    ackley::KIND,
    hartmann6::KIND,
    gp_draw::KIND,
    duel::DUEL,
    radio::KIND,
    small_games::P1,
    small_games::TWO,
    small_games::NONE,
    small_games::SADDLE,
    small_games::KINK,
    duel::SUPPORT_TIME,
    differential::KIND,
    heat::KIND,
];

/// A testbed's entry in the menu: its names, and how to build it from a spec.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The value of `problem.kind` that selects it in a spec.
    pub name: &'static str,
    /// The name that the menu shows.
    pub label: &'static str,
    /// Whether it has an output for each of several players. It decides which labs' menus list it.
    pub is_game: bool,
    /// Declares its options and builds it. The second argument is the spec's seed.
    pub read: fn(&mut Form, u32) -> Result<Rc<dyn Testbed>>,
}

/// The default size of an experiment on a testbed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The number of sites in the initial design.
    pub initial: usize,
    /// The number of runs after the initial design.
    pub further: usize,
}

impl Budget {
    /// A rule of thumb for d inputs: min(5d, 2d + 18) initial sites, and 15·min(d, 8) + 10 further runs.
    pub fn usual(dimension: usize) -> Self {
        Self { initial: (5 * dimension).min(2 * dimension + 18), further: 15 * dimension.min(8) + 10 }
    }
}

/// A bundled simulator, with what is known about it.
pub trait Testbed: Simulator {
    /// The expectation of one output at each point, if it is known.
    fn expected(&self, points: &Points, output: usize) -> Option<Vec<f64>>;

    /// The optimum of the expectation, or a game's equilibrium over the whole box, if there is a known one.
    fn solution(&self) -> Option<Vec<f64>> {
        None
    }

    /// The default size of an experiment on this testbed.
    fn allowance(&self) -> Budget {
        Budget::usual(self.problem().dimension())
    }

    /// The default number of runs at each site, enough for their mean to stand out from the noise.
    fn repeats(&self) -> usize {
        1
    }

    /// For a game, the default way to give each player a finite set of strategies.
    fn design(&self) -> Option<Design> {
        None
    }

    /// Makes a run at `x` and records its inner state for drawing, if the testbed has any to show.
    fn scene(&self, _x: &[f64], _stream: &mut Stream) -> Option<Scene> {
        None
    }

    /// The simulated length of a run in seconds, if its scene shows one moment at a time.
    fn duration(&self) -> Option<f64> {
        None
    }

    /// A sentence that describes the testbed on the page.
    fn about(&self) -> &'static str;

    /// A limitation that must be shown with its results, such as that its numbers are invented.
    fn caveat(&self) -> Option<&'static str> {
        None
    }
}

/// Builds a testbed from its spec, such as `"branin"` or `{"kind": "ackley", "noise_sd": 2}`.
pub fn build(problem: serde_json::Value, seed: u32) -> Result<Rc<dyn Testbed>> {
    let kinds: Vec<_> = ALL.iter().map(|kind| (kind.name, kind.label, kind.read)).collect();
    let read = |form: &mut Form| form.field("kind", "", "").choice(&kinds, ALL[0].name)?(form, seed);
    let spec = serde_json::json!({ "problem": problem });
    let (testbed, _) = Form::read(&spec, |form| form.kinded("problem", read))?;
    Ok(testbed)
}
