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

/// The design, and a warning if the spec gives a size for the other design.
pub fn read(form: &mut Form, source: &Source) -> Result<(Design, Option<Warning>)> {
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
    let usual = if suits_grid { "grid" } else { "hypercube" };
    let is_grid =
        (form.field("design", "Strategies", "How each player's range of choices is cut into a list."))
            .default_rule("a grid if each player has one variable, if any has `levels`, or if all are discrete and the game is small")
            .clears(&["levels", "strategies"])
            .choice(&[("grid", "A grid", true), ("hypercube", "A Latin hypercube", false)], usual)?;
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
            .only_if(!is_grid)
            .default_rule("the problem's own")
            .slider(2.0, usual_strategies.max(30) as f64)
            .integer(1..=MAX_STRATEGIES, usual_strategies)?;
    let design = if is_grid { Design::Grid { levels } } else { Design::Hypercube { strategies } };
    problem.check_design(design, if is_grid { "levels" } else { "strategies" })?;
    // A report's spec holds both sizes, so only one that differs from its default is in doubt.
    let warning = if is_grid {
        let reason = "the design is a grid. Set design to hypercube, or give levels instead";
        (strategies != usual_strategies).then(|| Warning::unused_setting("strategies", reason))
    } else {
        let reason = "the design is a hypercube. Set design to grid, or give a variable levels of its own";
        (levels != usual_levels).then(|| Warning::unused_setting("levels", reason))
    };
    Ok((design, warning))
}
