//! Reads `design`: how each player's range of choices is cut into strategies.

use super::source::Source;
use crate::Result;
use crate::math::elementary::{exp, ln};
use crate::problem::{Design, MAX_STRATEGIES};
use crate::spec::Form;

/// With no other guide, a game gets about this many profiles at most.
const USUAL_PROFILES: f64 = 1e5;

pub fn read(form: &mut Form, source: &Source) -> Result<Design> {
    let (problem, players) = (&source.problem, source.problem.players()?.len());
    let root = |parts: usize, most: usize| ((exp(ln(USUAL_PROFILES) / parts as f64)) as usize).clamp(2, most);
    let (levels, strategies) = match source.testbed().and_then(|testbed| testbed.design()) {
        Some(Design::Hypercube { strategies }) => (root(problem.dimension(), 31), strategies),
        Some(Design::Grid { levels }) => (levels, root(players, 100)),
        None => (root(problem.dimension(), 31), root(players, 100)),
    };
    let suits_grid = problem.dimension() == players
        || problem.variables().iter().any(|variable| variable.levels.is_some());
    let usual = if suits_grid { "grid" } else { "hypercube" };
    let is_grid =
        (form.field("design", "Strategies", "How each player's range of choices is cut into a list."))
            .default_rule("a grid if each player has one variable, or any has `levels`")
            .choice(&[("grid", "A grid", true), ("hypercube", "A Latin hypercube", false)], usual)?;
    let levels = (form.field(
        "levels",
        "Grid levels",
        "On a grid: the values of each variable that has no `levels` of its own.",
    ))
    .only_if(is_grid)
    .default_rule("31, or fewer with many variables")
    .slider(2.0, (2 * levels - 1) as f64)
    .integer(1..=1_000_000_000, levels)?;
    let strategies =
        (form.field("strategies", "Strategies each", "In a hypercube: how many each player has."))
            .only_if(!is_grid)
            .default_rule("the problem's own")
            .slider(2.0, strategies.max(30) as f64)
            .integer(1..=MAX_STRATEGIES, strategies)?;
    let design = if is_grid { Design::Grid { levels } } else { Design::Hypercube { strategies } };
    problem.check_design(design, if is_grid { "levels" } else { "strategies" })?;
    Ok(design)
}
