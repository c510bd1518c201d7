//! The lab `concept`: small illustrations of one idea each, for the chapters and for any author.
//!
//! A concept has a few settings, a figure or two, and the named numbers of its calculation, which a text can quote.

mod best_responses;
mod between_slices;
mod common_payoff;
mod conditioning;
mod drawn_game;
mod duopoly;
mod equilibrium_probability;
mod improvement;
mod machine;
mod normal_curve;
mod one_run;
mod prior;
mod process;
mod repeat;
pub(super) mod report;
mod round;
mod sampled_reply;
mod site;
mod trace_table;
mod trade_off;
mod z_test;

use super::report::to_json;
use super::{Cache, Kind, Lab};
use crate::Result;
use crate::figure::Figure;
use crate::spec::{Choice, Form};
use report::ConceptReport;
use serde_json::Value;

pub const KIND: Kind = Kind {
    name: "concept",
    title: "Concepts",
    question: "How does one idea work?",
    summary: "Each concept shows one step of a method, with the numbers of its calculation.",
    presets: &[],
    actions: &[],
    read: |form, seed| {
        form.section("Concept");
        let illustrate = form.kinded("concept", |form| {
            let kind =
                form.field("kind", "Concept", "The idea to illustrate.").primary().clears(&["concept"]);
            kind.choice(CONCEPTS, "prior")?(form, seed)
        })?;
        Ok(Box::new(|cache| Ok(Box::new(illustrate(cache)?))))
    },
};

/// Declares a concept's settings. The second argument is the seed.
type Reader = fn(&mut Form, u32) -> Result<Illustrator>;
/// Computes a concept whose settings have been accepted.
type Illustrator = Box<dyn FnOnce(&mut Cache) -> Result<Illustration>>;

const CONCEPTS: &[Choice<Reader>] = &[
    ("conditioning", "Conditioning a normal pair", conditioning::read),
    ("prior", "Draws from a prior", prior::read),
    ("one-run", "The posterior after one run", one_run::read),
    ("trade-off", "Exploration against exploitation", trade_off::read),
    ("improvement", "Expected improvement", improvement::read),
    ("repeat", "A repeat against a new site", repeat::read),
    ("best-responses", "Best responses", best_responses::read),
    ("site", "The mean of a site's runs", site::read),
    ("z-test", "Testing a response", z_test::read),
    ("drawn-game", "A drawn game", drawn_game::read),
    ("equilibrium-probability", "The probability of equilibrium", equilibrium_probability::read),
    ("trace-table", "From traces to a table", trace_table::read),
    ("between-slices", "Between two slices", between_slices::read),
    ("round", "A round of fictitious play", round::read),
    ("sampled-reply", "A reply to samples", sampled_reply::read),
];

/// All that a concept shows.
struct Illustration {
    summary: String,
    figures: Vec<Figure>,
    report: ConceptReport,
}

impl Lab for Illustration {
    fn report(&self) -> Result<Value> {
        to_json(&self.report)
    }

    fn figures(&self) -> Result<Vec<Figure>> {
        Ok(self.figures.clone())
    }

    fn summary(&self) -> Result<String> {
        Ok(self.summary.clone())
    }
}
