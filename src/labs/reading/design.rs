//! Reads `design`: how each player's range of choices is cut into strategies.

use super::source::Source;
use crate::Result;
use crate::labs::Warning;
use crate::math::elementary::{exp, ln};
use crate::problem::{Design, MAX_STRATEGIES};
use crate::spec::Form;

/// With no other guide, a game gets about this many profiles at most.
const USUAL_PROFILES: f64 = 1e5;
const USUAL_LEVELS: usize = 31;

/// The grid on which a continuous game of two variables is drawn.
const DRAWN_LEVELS: usize = 61;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Grid,
    Hypercube,
    Continuous,
}

/// The strategies that a spec gives the players.
pub struct Choices {
    /// In a continuous game, it serves only to draw the game.
    pub design: Design,
    pub is_continuous: bool,
    /// A warning for each size that is given for another design.
    pub warnings: Vec<Warning>,
}

/// `needs_list` says that the spec has a setting that only a finite list of strategies can honour.
pub fn read(form: &mut Form, source: &Source, needs_list: bool) -> Result<Choices> {
    let problem = &source.problem;
    let space = problem.space();
    let players = problem.players()?;
    let root = |parts: usize, most: usize| ((exp(ln(USUAL_PROFILES) / parts as f64)) as usize).clamp(2, most);
    let mut usual_levels =
        space.finest_level_count(root(problem.dimension(), USUAL_LEVELS), USUAL_LEVELS, USUAL_PROFILES);
    let mut usual_strategies = root(players.len(), 100);
    match source.testbed().and_then(|testbed| testbed.design()) {
        Some(Design::Hypercube { strategies }) => usual_strategies = strategies,
        Some(Design::Grid { levels }) => usual_levels = levels,
        None => {}
    }
    let has_one_choice =
        |inputs: &Vec<usize>| inputs.iter().filter(|&&input| space.varies(input)).count() <= 1;
    let suits_grid = players.iter().all(has_one_choice)
        || problem.variables().iter().any(|variable| variable.levels.is_some())
        || (space.site_count().is_finite() && space.grid_size(usual_levels) <= USUAL_PROFILES);
    let lists_values = |input: usize| space.varies(input) && space.listed_count(input).is_some();
    let suits_continuous = !source.is_bundled
        && space.site_count().is_infinite()
        && !(0..problem.dimension()).any(lists_values)
        && !needs_list
        && ["levels", "strategies"].iter().all(|size| form.peek(size).is_none());
    let has_newer_default = form.take_replaced_default("design").is_some();
    let usual = match has_newer_default {
        true if suits_continuous => "continuous",
        _ if suits_grid => "grid",
        _ => "hypercube",
    };
    let kinds = [
        ("grid", "A grid", Kind::Grid),
        ("hypercube", "A Latin hypercube", Kind::Hypercube),
        ("continuous", "Continuous", Kind::Continuous),
    ];
    let kind = (form.field("design", "Strategies", "Whether each player's range of choices is searched whole, or how it is cut into a list."))
        .primary()
        .default_rule("a grid if each player has one variable, if any has `levels`, or if all are discrete and the game is small. In version 2, continuous for your own variables without `levels` or `values`")
        .clears(&["levels", "strategies", "points", "race", "gain_tolerance", "criterion"])
        .choice(&kinds, usual)?;
    let is_grid = kind == Kind::Grid;
    let levels = (form.field(
        "levels",
        "Grid levels",
        "On a grid: the most values of each variable that has no `levels` or `values` of its own.",
    ))
    .only_if(is_grid)
    .default_rule("31, or fewer with many variables")
    .slider(2.0, (2 * usual_levels - 1) as f64)
    .integer(1..=1_000_000_000, usual_levels)?;
    let strategies =
        (form.field("strategies", "Strategies each", "In a hypercube: how many each player has."))
            .only_if(kind == Kind::Hypercube)
            .default_rule("the problem's own")
            .slider(2.0, usual_strategies.max(30) as f64)
            .integer(1..=MAX_STRATEGIES, usual_strategies)?;
    let design = match kind {
        Kind::Grid => Design::Grid { levels },
        Kind::Hypercube => Design::Hypercube { strategies },
        Kind::Continuous if problem.dimension() == 2 => Design::Grid { levels: DRAWN_LEVELS },
        Kind::Continuous => Design::Hypercube { strategies: 1 },
    };
    problem.check_design(design, if is_grid { "levels" } else { "strategies" })?;
    // A report's spec holds both sizes, so only one that differs from its default is in doubt.
    let name = ["a grid", "a hypercube", "continuous"][kind as usize];
    let mut warnings = Vec::new();
    if kind != Kind::Hypercube && strategies != usual_strategies {
        let reason = format!("the design is {name}. Set design to hypercube, or give levels instead");
        warnings.push(Warning::unused_setting("strategies", &reason));
    }
    if !is_grid && levels != usual_levels {
        let reason =
            format!("the design is {name}. Set design to grid, or give a variable levels of its own");
        warnings.push(Warning::unused_setting("levels", &reason));
    }
    // A size decides the default design, so a link must keep it even if it is the usual one.
    if needs_list || form.peek("levels").or(form.peek("strategies")).is_some() {
        for key in
            ["design", "levels", "strategies"].into_iter().filter(|_| has_newer_default && !source.is_bundled)
        {
            form.keep_as_given(key);
        }
    }
    Ok(Choices { design, is_continuous: kind == Kind::Continuous, warnings })
}
