//! The settings of the lab `nash`.

use crate::Result;
use crate::labs::Warning;
use crate::labs::driving::race;
use crate::labs::reading::context::{Context, Support};
use crate::labs::reading::design::{self, Choices};
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::sizes;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::reading::view;
use crate::methods::nash::{ContinuousSettings, Criterion, FixedPoint, Relaxation, Score, Settings};
use crate::problem::Design;
use crate::spec::{Form, Limits};

const PROBLEM: Context = Context {
    is_game: true,
    constraints: Support::Inputs,
    cleared_by_problem: &[
        "told",
        "view",
        "initial",
        "budget",
        "design",
        "levels",
        "strategies",
        "samples",
        "gain_tolerance",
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
    /// What every posterior standard deviation is multiplied by.
    pub caution: f64,
    /// The settings of a continuous design. Then `settings.design` serves only to draw the game.
    pub continuous: Option<ContinuousSettings>,
    /// Whether the baseline checks the players' whole ranges before it stops.
    pub checks_deviations: bool,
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
        let is_given =
            |key: &str, value: serde_json::Value| form.peek(key).is_some_and(|node| *node.value == value);
        let needs_list = is_given("criterion", "sur".into()) || is_given("race", true.into());
        let Choices { design, is_continuous, mut warnings } = design::read(form, &source, needs_list)?;
        let game_key = form.fingerprint();

        let defaults = Settings::default();
        form.section("Search");
        let criteria = [
            (
                "probability",
                if is_continuous { "Best deviations" } else { "Probability" },
                Some(Criterion::Probability),
            ),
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
        .unoffered(if is_continuous { vec!["sur"] } else { Vec::new() })
        .choice_or(&criteria, Some(defaults.criterion))?;
        let is_search = criterion.is_some();
        let is_map =
            !is_continuous && matches!(design, Design::Grid { .. }) && source.problem.dimension() == 2;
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
        .default_rule("1; in a continuous design, one more than the players")
        .integer(
            Settings::POINTS.in_spec(),
            if is_continuous { usual_points(&source) } else { defaults.points },
        )?;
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

        if is_search && factor != Relaxation::default().factor {
            warnings.push(Warning::unused_setting(
                "relaxation",
                "only the criterion fixed-point relaxes its moves",
            ));
        }
        let help = "For the baseline: before it stops, each player tries deviations over its whole range.";
        let checks_deviations =
            form.field("check_deviations", "Check deviations", help).only_if(!is_search).toggle(false)?;
        let (caution, gain_tolerance) = read_margins(form, &source, is_search, is_continuous, &mut warnings)?;

        form.section("Simulation");
        let simulation = read_simulation(form, is_search, is_continuous, &source, &mut warnings)?;
        form.section("Model");
        let site_noise = (form.field(
            "site_noise",
            "Noise by site",
            "Estimate each profile's noise from its own repeats.",
        ))
        .only_if(repeats > 1)
        .default_rule("in version 1, on with 3 repeats or more")
        .toggle(repeats >= Settings::REPEATS_FOR_SITE_NOISE)?;
        let usual_model = if is_continuous { ContinuousSettings::default().model } else { defaults.model };
        if is_continuous {
            // No version has frozen these.
            form.replace_default("model.kernel", "auto".into());
            form.take_replaced_default("model.priors.length_scales.share");
        }
        let (model, options) = model::read(form, &source.problem, &usual_model, false)?;
        let rival_key = form.fingerprint();
        let told = told::read(form, &source.problem)?;
        let run_key = form.fingerprint();
        form.section("View");
        let shows_truth = form.group("view", view::read_shows_truth)?;
        if is_continuous && needs_list {
            let (path, remedy) =
                if criterion == Some(Criterion::Sur) { ("criterion", "SUR") } else { ("race", "a race") };
            warnings.push(Warning::unused_setting(
                path,
                &format!("the design is continuous, and {remedy} needs a grid. Set design to grid"),
            ));
        }
        let continuous = is_continuous.then(|| ContinuousSettings {
            model: model.clone(),
            samples: simulation.samples,
            site_noise,
            repeats,
            points,
            initial,
            budget,
            stop_early,
            gain_tolerance,
            caution,
            seed,
        });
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
            caution,
            continuous,
            checks_deviations,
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

    pub fn is_continuous(&self) -> bool {
        self.continuous.is_some()
    }
}

/// A continuous step runs the estimate, and a deviation of each player.
fn usual_points(source: &Source) -> usize {
    (source.problem.outputs.len() + 1).min(*Settings::POINTS.in_spec().end())
}

/// Reads `caution` and `gain_tolerance`.
fn read_margins(
    form: &mut Form,
    source: &Source,
    is_search: bool,
    is_continuous: bool,
    warnings: &mut Vec<Warning>,
) -> Result<(f64, f64)> {
    let help = "The reported probabilities take each posterior standard deviation to be this many times as large, to allow for error in the fitted hyperparameters.";
    if is_continuous {
        form.take_replaced_default("caution");
    }
    let caution = (form.field("caution", "Caution", help).only_if(is_search).slider(1.0, 4.0)).number(
        ContinuousSettings::CAUTION.in_spec(),
        if is_continuous { ContinuousSettings::USUAL_CAUTION } else { 1.0 },
    )?;
    let usual = if source.problem.noisy {
        ContinuousSettings::NOISY_GAIN_TOLERANCE
    } else {
        ContinuousSettings::EXACT_GAIN_TOLERANCE
    };
    let help = "In a continuous design, a point counts as an equilibrium if no player can gain more than this many standard deviations of its outputs.";
    let tolerance = (form.field("gain_tolerance", "Gain tolerance", help).only_if(is_continuous))
        .default_rule("0.002, or 0.02 with noise")
        .log_slider(1e-4, 0.3)
        .number(ContinuousSettings::GAIN_TOLERANCE.in_spec(), usual)?;
    if !is_continuous && tolerance != usual {
        warnings.push(Warning::unused_setting(
            "gain_tolerance",
            "an equilibrium of a list of strategies is exact. Set design to continuous",
        ));
    }
    Ok((caution, tolerance))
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
fn read_simulation(
    form: &mut Form,
    is_search: bool,
    is_continuous: bool,
    source: &Source,
    warnings: &mut Vec<Warning>,
) -> Result<Settings> {
    let defaults = Settings::default();
    let mut check_use = |key: &str, is_usual: bool| {
        if is_continuous && !is_usual && key != "samples" {
            warnings.push(Warning::unused_setting(
                key,
                "the design is continuous. Set design to grid or hypercube",
            ));
        }
    };
    let mut read_count = |key, label, help, limits: Limits<usize>, slider_end: f64, default: usize| {
        let range = limits.in_spec();
        form.field(key, label, help)
            .only_if(is_search && (!is_continuous || key == "samples"))
            .slider(*range.start() as f64, slider_end)
            .integer(range, default)
            .inspect(|&count| check_use(key, count == default))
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
        .only_if(is_search && !is_continuous)
        .choice_or(&scores, defaults.score)?;
    check_use("score", score == defaults.score);
    Ok(Settings { paths, outcomes, simulated, candidates, samples, score, ..defaults })
}
