//! The settings of the lab `kriging-game`.

use crate::Result;
use crate::gp::{self, Family, Fit, Kernel, MAX_SITES, Trend};
use crate::labs::reading::context::Context;
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::reading::view;
use crate::math::elementary::{exp, ln};
use crate::methods::kriging_game::{Settings, Test};
use crate::problem::Design;
use crate::spec::Form;
use serde_json::Value;

const MAX_RUNS: usize = 500_000;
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
    pub told: Vec<Told>,
    pub view: View,
    pub data_key: String,
    pub game_key: String,
    pub run_key: String,
}

pub(super) struct View {
    pub shows_truth: bool,
    /// The two inputs on the maps, and the point that the slice and the cuts pass through.
    pub inputs: [usize; 2],
    pub through: Option<Vec<f64>>,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let source = problem::read(form, "saddle", &Context { seed, ..PROBLEM })?;
        let (problem, data) = (&source.problem, source.data().len());
        let inputs = problem.dimension();
        if inputs < 2 {
            return Err(form.error("problem", "a game needs at least 2 variables, and this problem has 1"));
        }
        let nature = (form.field(
            "nature",
            "Nature's input",
            "For a problem with one output: the input that is set to the worst case.",
        ))
        .only_if(problem.outputs.len() == 1)
        .default_rule("the last")
        .integer(0..=inputs - 1, inputs - 1)?;
        let nature = (problem.outputs.len() == 1).then_some(nature);
        let problem_key = form.fingerprint();

        form.section("Design");
        let sites = (form.field("sites", "Sites", "How many profiles are simulated, spread over the box."))
            .primary()
            .default_rule("25 for each variable; 0 if the problem brings data")
            .slider(7.0, (75 * inputs) as f64)
            .integer(0..=MAX_SITES, if data > 0 { 0 } else { 25 * inputs })?;
        let usual = source.testbed().map_or(10, |testbed| testbed.repeats().max(100));
        let repeats =
            (form.field("repeats", "Repeats", "Runs at each site. Their scatter is that site's noise."))
                .primary()
                .default_rule("100 or the testbed's own; 10 for your own problem; 1 without noise")
                .slider(1.0, usual.max(300) as f64)
                .integer(1..=10_000, if problem.noisy { usual } else { 1 })?;
        let (data_key, start) = (form.fingerprint(), (sites * repeats).max(data));
        if start > MAX_RUNS {
            return Err(form
                .take("repeats")
                .too_large(format!("the start would take {start} runs, and the limit is {MAX_RUNS}")));
        }
        let budget = (form.field(
            "budget",
            "Budget",
            "All the runs. Those beyond the start go, a site at a time, where they shrink the overlap most.",
        ))
        .default_rule("the start alone")
        .slider(start as f64, (start + 60 * repeats) as f64)
        .integer(0..=MAX_RUNS, start)?;
        if budget < sites * repeats {
            return Err(form.error(
                "budget",
                format!("{sites} sites with {repeats} repeats need at least {}", sites * repeats),
            ));
        }
        if sites + budget.saturating_sub(start).div_ceil(repeats) > MAX_SITES {
            return Err(form
                .take("budget")
                .too_large(format!("it could need more distinct sites than the limit of {MAX_SITES}")));
        }
        let stops = form
            .field("stop_early", "Stop early", "Stop when no step would shrink the overlap much.")
            .toggle(false)?;
        let tolerance = form.field(
            "tolerance",
            "Tolerance",
            "For stopping early: the least share of the overlap worth a step.",
        );
        let tolerance = tolerance.only_if(stops).log_slider(1e-3, 0.3).number(0.0..=1.0, 0.02)?;

        form.section("Test");
        let usual_grid = if inputs == 2 { 101 } else { (exp(ln(15_000.0) / inputs as f64) as usize).max(2) };
        let grid = (form.field("grid", "Grid", "The values of each variable at which the test is made."))
            .default_rule("101 for two variables, and fewer for more")
            .slider(2.0, (2 * usual_grid - 1).min(usual_grid * 3 / (inputs - 1) + 1) as f64)
            .integer(2..=1_000_000_000, usual_grid)?;
        let profiles: f64 =
            problem.variables().iter().map(|variable| variable.levels.unwrap_or(grid) as f64).product();
        if profiles > MAX_PROFILES {
            return Err(form
                .take("grid")
                .too_large(format!("it has {profiles:.3e} points, and the limit is {MAX_PROFILES}")));
        }
        let tests = [("posterior", "Posterior", Test::Posterior), ("paper", "The paper's", Test::Paper)];
        let test = form
            .field(
                "test",
                "Test",
                "The paper's is too sure of itself. The posterior one allows for more doubts.",
            )
            .choice(&tests, "posterior")?;
        let bootstrap = (form.field(
            "bootstrap",
            "Bootstrap",
            "Refits that correct the variance for error in the fit. 0 makes none.",
        ))
        .slider(0.0, 100.0)
        .integer(0..=1000, 0)?;
        let told = told::read(form, problem)?;
        let fit = if test == Test::Paper { Fit::Mle } else { Fit::Reml };
        let kernel = Kernel { family: Family::Exponential, product: false };
        let model = model::read(
            form,
            problem,
            &gp::Settings { kernel, trend: Trend::Quadratic, fit, ..gp::Settings::default() },
            false,
        )?;
        let one_shot_key = form.fingerprint();
        form.section("Test");
        let alpha = (form.field(
            "alpha",
            "Level (α)",
            "The chance of wrongly ruling out an equilibrium that you accept.",
        ))
        .primary()
        .log_slider(0.001, 0.5)
        .number(1e-6..=0.5, 0.05)?;
        // Only the steps depend on α.
        let run_key = if budget > start || !told.is_empty() { form.fingerprint() } else { one_shot_key };

        let settings = Settings {
            model,
            test,
            alpha,
            grid,
            nature,
            sites,
            repeats,
            budget,
            stop_early: stops.then_some(tolerance),
            bootstrap,
            seed,
        };
        let game = settings.game(problem)?;
        game.check_design(Design::Grid { levels: grid }, "grid")?;
        form.section("View");
        let view = form.group("view", |form| read_view(form, &game.players()?, inputs))?;
        if data == 0 && told.is_empty() {
            settings.check_sites(sites, inputs, "sites")?;
        }
        Ok(Self {
            game_key: format!("{problem_key} {grid}"),
            source,
            settings,
            told,
            view,
            data_key,
            run_key,
        })
    }
}

fn read_view(form: &mut Form, players: &[Vec<usize>], count: usize) -> Result<View> {
    let shows_truth = view::read_shows_truth(form)?;
    let mut input = |key, label, player: usize| {
        let field =
            form.field(key, label, "With over two variables: one of the two on the maps, counted from 0.");
        field
            .only_if(count > 2)
            .default_rule("a player's first")
            .integer(0..=count - 1, if count == 2 { player } else { players[player][0] })
    };
    let inputs = [input("across", "Across", 0)?, input("up", "Up", 1)?];
    let through = (form.field(
        "through",
        "Cut through",
        "The point that the cuts pass through. Pointing at the map sets it.",
    ))
    .default_rule("the likeliest equilibrium")
    .data("number[]", Value::Null, |node| node.row(Some(count)))?;
    if inputs[0] == inputs[1] {
        return Err(form.error("up", "it must differ from view.across"));
    }
    Ok(View { shows_truth, inputs, through })
}
