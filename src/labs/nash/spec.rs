//! The settings of the lab `nash`.

use crate::Result;
use crate::labs::Warning;
use crate::labs::driving::race;
use crate::labs::reading::context::Context;
use crate::labs::reading::design;
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::sizes;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::reading::view;
use crate::methods::nash::{Criterion, FixedPoint, Relaxation, Score, Settings};
use crate::problem::Design;
use crate::spec::{Form, Limits};

const PROBLEM: Context = Context {
    is_game: true,
    cleared_by_problem: &[
        "told",
        "view",
        "initial",
        "budget",
        "design",
        "levels",
        "strategies",
        "samples",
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
    pub options: crate::gp::Options,
    /// The baseline's settings.
    pub relaxation: Relaxation,
    /// Whether the baseline is run in place of the search.
    pub is_baseline: bool,
    pub told: Vec<Told>,
    pub shows_truth: bool,
    /// The settings that were given and have no effect.
    pub warnings: Vec<Warning>,
    /// The cache key of the problem and its strategies.
    pub game_key: String,
    pub is_race: bool,
    /// The cache key of the experiment without its told results, which is the algorithm's side of a race.
    pub rival_key: String,
    /// The cache key of the experiment with its told results.
    pub run_key: String,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let source = problem::read(form, "p1", &Context { seed, ..PROBLEM })?;
        let (design, unused_size) = design::read(form, &source)?;
        let game_key = form.fingerprint();

        let defaults = Settings::default();
        form.section("Search");
        let criteria = [
            ("probability", "Probability", Some(Criterion::Probability)),
            ("sur", "SUR", Some(Criterion::Sur)),
            ("fixed-point", "Fixed point", None),
        ];
        let criterion = (form.field(
            "criterion",
            "Criterion",
            "The probability of equilibrium, stepwise uncertainty reduction (SUR), or the fixed-point baseline.",
        ))
        .primary()
        .clears(&["budget"])
        .choice_or(&criteria, Some(defaults.criterion))?;
        let is_search = criterion.is_some();
        let is_map = matches!(design, Design::Grid { .. }) && source.problem.dimension() == 2;
        let is_race = race::read(form, is_search && is_map, &source)?;
        let usual_repeats = source.testbed().map_or(defaults.repeats, |testbed| testbed.repeats());
        let repeats = (form.field("repeats", "Repeats", "Runs at each profile, the starting ones included."))
            .primary()
            .default_rule("the problem's own")
            .slider(1.0, 10.0)
            .integer(Settings::REPEATS.in_spec(), usual_repeats.min(*Settings::REPEATS.in_spec().end()))?;
        let points = (form.field(
            "points",
            "Profiles a step",
            "New profiles in each step, chosen together as a batch.",
        ))
        .only_if(is_search && !is_race)
        .primary()
        .integer(Settings::POINTS.in_spec(), defaults.points)?;
        let points = if is_race { 1 } else { points };
        let (initial, budget) = if is_search {
            sizes::read(
                form,
                &source,
                sizes::Runs { at_start: repeats, later: repeats, repeats, points, start_share: 1.0 },
            )?
        } else {
            let budget = Relaxation::default_budget(source.problem.dimension()) * repeats;
            sizes::read_without_start(form, budget.min(sizes::MAX_EVALUATIONS))?
        };
        let stop_early = read_tolerance(form, is_search)?;
        let factor = (form.field(
            "relaxation",
            "Relaxation",
            "For the baseline: the share of the way to the best replies that it moves.",
        ))
        .primary_if(!is_search)
        .number(Relaxation::FACTOR.in_spec(), Relaxation::default().factor)?;

        form.section("Simulation");
        let simulation = read_simulation(form, is_search, &source)?;
        form.section("Model");
        let site_noise = (form.field(
            "site_noise",
            "Noise by site",
            "Estimate each profile's noise from its own repeats.",
        ))
        .only_if(repeats > 1)
        .default_rule("in version 1, on with 3 repeats or more")
        .toggle(repeats >= Settings::REPEATS_FOR_SITE_NOISE)?;
        let (model, options) = model::read(form, &source.problem, &defaults.model, false)?;
        let rival_key = form.fingerprint();
        let told = told::read(form, &source.problem)?;
        let run_key = form.fingerprint();
        form.section("View");
        let shows_truth = form.group("view", view::read_shows_truth)?;
        let criterion = criterion.unwrap_or(defaults.criterion);
        let settings = Settings {
            model,
            site_noise,
            design,
            criterion,
            repeats,
            points,
            initial,
            budget,
            stop_early,
            seed,
            ..simulation
        };
        let relaxation = Relaxation { factor, repeats, budget, seed, ..Relaxation::default() };
        let mut warnings = Vec::from_iter(unused_size);
        if !is_search {
            // It refuses the variables that it cannot move.
            FixedPoint::new(source.problem.clone(), relaxation)?;
            warnings.extend(unused_levels(&source));
        }
        Ok(Self {
            warnings,
            source,
            settings,
            options,
            relaxation,
            is_baseline: !is_search,
            told,
            shows_truth,
            game_key,
            is_race,
            rival_key,
            run_key,
        })
    }
}

/// The baseline's warning for the first variable that has `levels`.
fn unused_levels(source: &Source) -> Option<Warning> {
    let space = source.problem.space();
    let input = (0..space.dimension()).find(|&input| space.axes()[input].count() > Some(1.0))?;
    let path = format!("levels of \"{}\"", space.variables()[input].name);
    let reason = "the fixed-point baseline moves freely between the levels. Set criterion to probability or sur to keep to them";
    Some(Warning::unused_setting(&path, reason))
}

/// Reads `stop_early` and `tolerance`, and returns the tolerance if the search is to stop early.
fn read_tolerance(form: &mut Form, is_search: bool) -> Result<Option<f64>> {
    let help = "Stop when little uncertainty is left about the equilibrium.";
    let stops = form.field("stop_early", "Stop early", help).only_if(is_search).toggle(false)?;
    let help = "For stopping early: 1 less the estimate's probability, or for SUR the expected radius of the simulated equilibria.";
    let tolerance = form
        .field("tolerance", "Tolerance", help)
        .only_if(stops)
        .log_slider(1e-4, 0.3)
        .number(Settings::TOLERANCE.in_spec(), Settings::DEFAULT_TOLERANCE)?;
    Ok(stops.then_some(tolerance))
}

/// Reads the settings of the Monte Carlo simulation. The other fields of the result are the defaults.
fn read_simulation(form: &mut Form, is_search: bool, source: &Source) -> Result<Settings> {
    let defaults = Settings::default();
    let mut read_count = |key, label, help, limits: Limits<usize>, slider_end: f64, default: usize| {
        let range = limits.in_spec();
        form.field(key, label, help)
            .only_if(is_search)
            .slider(*range.start() as f64, slider_end)
            .integer(range, default)
    };
    let help = "Games drawn from the posterior. Their equilibria are the simulated equilibria.";
    let paths = read_count("paths", "Paths (M)", help, Settings::PATHS, 100.0, defaults.paths)?;
    let help = "For SUR: how many results of each candidate's run are simulated.";
    let outcomes = read_count("outcomes", "Outcomes (K)", help, Settings::OUTCOMES, 50.0, defaults.outcomes)?;
    let help = "The most profiles that a drawn game may have.";
    let simulated =
        read_count("simulated", "Simulated profiles", help, Settings::SIMULATED, 1296.0, defaults.simulated)?;
    let help = "For SUR: how many of the most probable equilibria are scored. With over two variables the default is 256.";
    let is_large = source.problem.dimension() > 2;
    let default = if is_large { Settings::DEFAULT_CANDIDATES_IN_LARGE_GAMES } else { defaults.candidates };
    let candidates = read_count("candidates", "Candidates", help, Settings::CANDIDATES, 1296.0, default)?;
    let help = "Monte Carlo samples for each probability.";
    let samples = read_count("samples", "Samples", help, Settings::SAMPLES, 4096.0, defaults.samples)?;

    let scores = [
        ("box", "Among the simulated equilibria", Score::Box),
        ("target", "Near the estimate's costs", Score::Target),
        ("probability", "Probability", Score::Probability),
    ];
    let score = form
        .field("score", "Subset score", "In a larger game: how the profiles to simulate are chosen.")
        .only_if(is_search)
        .choice_or(&scores, defaults.score)?;
    Ok(Settings { paths, outcomes, simulated, candidates, samples, score, ..defaults })
}
