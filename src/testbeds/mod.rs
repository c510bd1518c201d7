//! The bundled simulators, each with its known answer where one exists.
//!
//! A method gets a testbed's [`Problem`](crate::problem::Problem) and its runs. The known answer is for
//! figures, reports and tests.

mod ackley;
mod analytic;
mod braess;
mod branin;
mod city;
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

/// One entry of [`ALL`].
#[derive(Clone, Copy)]
pub struct Kind {
    /// Its `kind` in a spec.
    pub name: &'static str,
    /// Its name for a reader.
    pub label: &'static str,
    /// Whether it has an output for each of several players. It decides which labs' menus list it.
    pub is_game: bool,
    /// Declares its options and builds it. The second argument is the spec's seed.
    pub read: fn(&mut Form, u32) -> Result<Rc<dyn Testbed>>,
}

/// How many sites a search usually gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    /// The sites of the starting design.
    pub initial: usize,
    /// The runs after those.
    pub further: usize,
}

impl Allowance {
    /// A rule of thumb for a problem with this many inputs.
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

    /// How many runs a search on it usually gets.
    fn allowance(&self) -> Allowance {
        Allowance::usual(self.problem().dimension())
    }

    /// How many runs at one site it usually takes to see through its noise.
    fn repeats(&self) -> usize {
        1
    }

    /// The strategies that it is usually played with.
    fn design(&self) -> Option<Design> {
        None
    }

    /// What goes on inside a run at `x`.
    fn scene(&self, _x: &[f64], _stream: &mut Stream) -> Option<Scene> {
        None
    }

    /// How long a run lasts, if its scene shows one moment at a time.
    fn duration(&self) -> Option<f64> {
        None
    }

    /// A sentence about it, for the page.
    fn about(&self) -> &'static str;

    /// What anyone who uses its results must be told.
    fn caveat(&self) -> Option<&'static str> {
        None
    }
}

/// A testbed by its spec, such as `"branin"` or `{"kind": "ackley", "noise_sd": 2}`.
pub fn build(problem: serde_json::Value, seed: u32) -> Result<Rc<dyn Testbed>> {
    let kinds: Vec<_> = ALL.iter().map(|kind| (kind.name, kind.label, kind.read)).collect();
    let read = |form: &mut Form| form.field("kind", "", "").choice(&kinds, ALL[0].name)?(form, seed);
    Ok(Form::read(&serde_json::json!({ "problem": problem }), |form| form.kinded("problem", read))?.0)
}
