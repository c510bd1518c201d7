//! The settings of the lab `kriging-game`.

use crate::Result;
use crate::gp::{self, Fit, MAX_SITES, Options, Switch, Trend};
use crate::labs::Warning;
use crate::labs::reading::context::Context;
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::reading::view;
use crate::methods::finite_game::FEW_SITES;
use crate::methods::kriging_game::{Settings, Test, WholeCells};
use crate::problem::{Design, Problem, observations};
use crate::spec::Form;
use serde_json::Value;

/// A user's own simulator may be slow, so it gets fewer repeats by default than a testbed.
const OWN_PROBLEM_REPEATS: usize = 10;
/// Every profile is tested, so the grid is smaller than a game in `nash` may be.
const MAX_PROFILES: f64 = 500_000.0;

const PROBLEM: Context = Context {
    is_game: true,
    cleared_by_problem: &[
        "told",
        "view",
        "sites",
        "budget",
        "grid",
        "nature",
        "model.length_scales",
        "model.signal_variance",
        "model.noise_variance",
        "model.priors",
    ],
    cleared_by_variables: &["view", "model.length_scales"],
    ..Context::PLAIN
};

pub(super) struct Spec {
    pub source: Source,
    pub settings: Settings,
    pub options: Options,
    pub whole_cells: WholeCells,
    pub told: Vec<Told>,
    pub view: View,
    /// A setting that was given and has no effect.
    pub warning: Option<Warning>,
    /// The cache keys of the starting design's runs, of the true game, and of the whole experiment.
    pub data_key: String,
    pub game_key: String,
    pub run_key: String,
}

/// Settings that change the figures alone.
pub(super) struct View {
    pub shows_truth: bool,
    /// The inputs on the horizontal and the vertical axis of the maps.
    pub inputs: [usize; 2],
    /// The point that the slice and the cuts pass through.
    pub through: Option<Vec<f64>>,
}

/// How many runs are made, and where.
struct Runs {
    sites: usize,
    repeats: usize,
    /// The runs of the starting design, or of the problem's own data if those are more.
    at_start: usize,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let defaults = Settings::default();
        let source = problem::read(form, "saddle", &Context { seed, ..PROBLEM })?;
        let problem = &source.problem;
        if problem.dimension() < 2 {
            return Err(form.error("problem", "a game needs at least 2 variables, and this problem has 1"));
        }
        let (nature, warning) = read_nature(form, problem)?;
        let problem_key = form.fingerprint();

        form.section("Design");
        let runs = read_starting_design(form, &source, &defaults)?;
        let data_key = form.fingerprint();
        let budget = read_budget(form, &runs)?;
        let stop_early = read_stop_early(form, &defaults)?;

        form.section("Test");
        let grid = read_grid(form, problem)?;
        let tests = [("posterior", "Posterior", Test::Posterior), ("paper", "The paper's", Test::Paper)];
        let test = form
            .field(
                "test",
                "Test",
                "The paper's rules out too much. The posterior test allows for the trend's error and for selection.",
            )
            .choice_or(&tests, defaults.test)?;
        let help = "When a profile of the grid passes the posterior test if any point of its cell would, so that an equilibrium between the profiles is covered.";
        let choices = [
            ("if-needed", "If the grid is too coarse", WholeCells::IfNeeded),
            ("always", "Always", WholeCells::Always),
        ];
        let whole_cells = form
            .field("whole_cells", "Whole cells", help)
            .only_if(test == Test::Posterior)
            .choice_or(&choices, WholeCells::default())?;
        let bootstrap = (form.field(
            "bootstrap",
            "Bootstrap",
            "Refits that correct the variance for error in the hyperparameters. 0 makes none.",
        ))
        .slider(0.0, 100.0)
        .integer(Settings::BOOTSTRAP.in_spec(), defaults.bootstrap)?;
        let told = told::read(form, problem)?;
        let (model, options) = model::read(form, problem, &usual_model(&source, test), false)?;
        if test == Test::Paper && options.transform == Switch::On {
            return Err(form.error(
                "model.transform",
                "the paper's test fits its trend to the raw outputs. Set test to \"posterior\"",
            ));
        }
        let one_shot_key = form.fingerprint();
        form.section("Test");
        let alpha = (form.field(
            "alpha",
            "Level (α)",
            "The significance level: the accepted probability of ruling out a true equilibrium.",
        ))
        .primary()
        .log_slider(0.001, 0.5)
        .number(Settings::ALPHA.in_spec(), defaults.alpha)?;
        // Only the adaptive steps depend on α, so without them a new α needs no new fit.
        let has_steps = budget > runs.at_start || !told.is_empty();
        let run_key = if has_steps { form.fingerprint() } else { one_shot_key };

        let Runs { sites, repeats, .. } = runs;
        let settings = Settings {
            model,
            test,
            alpha,
            grid,
            nature,
            sites,
            repeats,
            budget,
            stop_early,
            bootstrap,
            seed,
        };
        let game = settings.game(problem)?;
        game.check_design(Design::Grid { levels: grid }, "grid")?;
        form.section("View");
        let view = form.group("view", |form| read_view(form, &game))?;
        if source.data().is_empty() && told.is_empty() {
            settings.check_sites_in(problem.space(), sites, 0, "sites")?;
        }
        let game_key = format!("{problem_key} {grid}");
        Ok(Self { source, settings, options, whole_cells, told, view, warning, data_key, game_key, run_key })
    }
}

/// The paper's model, unless a table has only a few profiles of a finite game. Those cannot bear a quadratic trend, or a fit
/// without priors.
fn usual_model(source: &Source, test: Test) -> gp::Settings {
    let papers = Settings::default_model(test);
    let space = source.problem.space();
    let sites = observations(space.dimension(), source.data(), 0).sites().len();
    let is_incomplete =
        space.has_discrete_types() && space.site_count().is_finite() && (sites as f64) < space.site_count();
    match is_incomplete && (1..FEW_SITES).contains(&sites) {
        true => gp::Settings { trend: Trend::Constant, fit: Fit::Map, ..papers },
        false => papers,
    }
}

/// Nature's input, if the problem has one output, and a warning if the spec gives a setting that then has no effect.
fn read_nature(form: &mut Form, problem: &Problem) -> Result<(Option<usize>, Option<Warning>)> {
    let has_one_output = problem.outputs.len() == 1;
    let space = problem.space();
    let last = problem.dimension() - 1;
    let is_fixed = |input: usize| space.variables()[input].min == space.variables()[input].max;
    let usual = (0..=last).rfind(|&input| !is_fixed(input)).unwrap_or(last);
    let input = (form.field(
        "nature",
        "Nature's input",
        "For a problem with one output: the input that is set to the worst case.",
    ))
    .only_if(has_one_output)
    .default_rule("the last that is not held fixed")
    .integer(Settings::nature_limits(problem).in_spec(), usual)?;
    if !has_one_output {
        let reason = "nature plays only in a problem with one output. Leave it out, or keep one output";
        return Ok((None, (input != usual).then(|| Warning::unused_setting("nature", reason))));
    }
    if is_fixed(input) {
        let name = &space.variables()[input].name;
        let complaint = format!(
            "\"{name}\" is held fixed, so nature has no choice. Give it a range, or name another input"
        );
        return Err(form.error("nature", complaint));
    }
    let mut warning = None;
    for (index, variable) in space.variables().iter().enumerate() {
        // A `player` of 0 throughout says no more than that there is one output.
        if index != input && variable.player > Some(0) {
            let path = format!("player of \"{}\"", variable.name);
            let reason = format!(
                "a problem with one output is a game against nature. Set nature to {index}, or give each player an output"
            );
            warning = Some(Warning::unused_setting(&path, &reason));
        }
    }
    Ok((Some(input), warning))
}

fn read_starting_design(form: &mut Form, source: &Source, defaults: &Settings) -> Result<Runs> {
    let given_runs = source.data().len();
    let space = source.problem.space();
    let mut usual_sites = Settings::default_sites(space.dimension());
    if space.has_discrete_types() {
        usual_sites = usual_sites.min(space.site_count() as usize);
    }
    let sites = (form.field("sites", "Sites", "How many profiles are simulated, in a Latin hypercube."))
        .primary()
        .default_rule(
            "25 for each variable, or every profile of a smaller game; 0 if the problem brings data",
        )
        .slider(usual_sites.min(7) as f64, (3 * usual_sites) as f64)
        .integer(Settings::SITES.in_spec(), if given_runs > 0 { 0 } else { usual_sites })?;
    let usual_repeats =
        source.testbed().map_or(OWN_PROBLEM_REPEATS, |testbed| testbed.repeats().max(defaults.repeats));
    let repeats =
        (form.field("repeats", "Repeats", "Runs at each site. Their sample variance is that site's noise."))
            .primary()
            .default_rule("100 or the testbed's own; 10 for your own problem; 1 without noise")
            .slider(1.0, usual_repeats.max(300) as f64)
            .integer(Settings::REPEATS.in_spec(), if source.problem.noisy { usual_repeats } else { 1 })?;
    Ok(Runs { sites, repeats, at_start: (sites * repeats).max(given_runs) })
}

fn read_budget(form: &mut Form, &Runs { sites, repeats, at_start }: &Runs) -> Result<usize> {
    let max_runs = *Settings::BUDGET.in_spec().end();
    if at_start > max_runs {
        let message = format!("the start would take {at_start} runs, and the limit is {max_runs}");
        return Err(form.take("repeats").too_large(message));
    }
    let budget = (form.field(
        "budget",
        "Budget",
        "All the runs. Those beyond the starting design go, a site at a time, where they shrink the overlap most.",
    ))
    .default_rule("the starting design alone")
    .slider(at_start as f64, (at_start + 60 * repeats) as f64)
    .integer(Settings::BUDGET.in_spec(), at_start)?;
    if budget < sites * repeats {
        let message = format!("{sites} sites with {repeats} repeats need at least {}", sites * repeats);
        return Err(form.error("budget", message));
    }
    let steps = budget.saturating_sub(at_start).div_ceil(repeats);
    if sites + steps > MAX_SITES {
        let message = format!("it could need more distinct sites than the limit of {MAX_SITES}");
        return Err(form.take("budget").too_large(message));
    }
    Ok(budget)
}

fn read_stop_early(form: &mut Form, defaults: &Settings) -> Result<Option<f64>> {
    let stops = form
        .field("stop_early", "Stop early", "Stop when no step would shrink the overlap much.")
        .toggle(defaults.stop_early.is_some())?;
    let tolerance = form
        .field("tolerance", "Tolerance", "For stopping early: the least share of the overlap worth a step.")
        .only_if(stops)
        .log_slider(1e-3, 0.3)
        .number(Settings::TOLERANCE.in_spec(), Settings::DEFAULT_TOLERANCE)?;
    Ok(stops.then_some(tolerance))
}

fn read_grid(form: &mut Form, problem: &Problem) -> Result<usize> {
    let inputs = problem.dimension();
    let usual = Settings::default_grid(problem.space());
    let slider_end = (2 * usual - 1).min(usual * 3 / (inputs - 1) + 1);
    let slider_end = if problem.space().has_discrete_types() { slider_end.max(usual) } else { slider_end };
    let grid = (form.field("grid", "Grid", "The most values of each range at which the test is made."))
        .default_rule("101 for two variables, and fewer for more")
        .slider(2.0, slider_end as f64)
        .integer(Settings::GRID.in_spec(), usual)?;
    let profiles = problem.space().grid_size(grid);
    if profiles > MAX_PROFILES {
        let message = format!("it has {profiles:.3e} points, and the limit is {MAX_PROFILES}");
        return Err(form.take("grid").too_large(message));
    }
    Ok(grid)
}

/// In `game`, each variable has its player.
fn read_view(form: &mut Form, game: &Problem) -> Result<View> {
    let count = game.dimension();
    let players = game.players()?;
    let first_choice = |player: usize| {
        let inputs = &players[player];
        inputs.iter().copied().find(|&input| game.space().varies(input)).unwrap_or(inputs[0])
    };
    let shows_truth = view::read_shows_truth(form)?;
    let mut input = |key, label, player: usize| {
        form.field(key, label, "With over two variables: the input on this axis of the maps, counted from 0.")
            .only_if(count > 2)
            .default_rule("a player's first")
            .integer(0..=count - 1, if count == 2 { player } else { first_choice(player) })
    };
    let horizontal = input("across", "Horizontal axis", 0)?;
    let vertical = input("up", "Vertical axis", 1)?;
    let through = (form.field(
        "through",
        "Cut through",
        "The point that the cuts pass through. Pointing at the map sets it.",
    ))
    .default_rule("the likeliest equilibrium")
    .data("number[]", Value::Null, |node| node.row(Some(count)))?;
    if horizontal == vertical {
        return Err(form.error("up", "it must differ from view.across"));
    }
    Ok(View { shows_truth, inputs: [horizontal, vertical], through })
}
