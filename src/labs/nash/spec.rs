//! The settings of the lab `nash`.

use crate::Result;
use crate::labs::driving::race;
use crate::labs::reading::context::Context;
use crate::labs::reading::design;
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::sizes;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::labs::reading::view;
use crate::methods::nash::{Criterion, Relaxation, Score, Settings};
use crate::problem::Design;
use crate::spec::Form;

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
    /// The baseline's settings, and whether it is run in place of the search.
    pub relaxation: Relaxation,
    pub is_baseline: bool,
    pub told: Vec<Told>,
    pub shows_truth: bool,
    pub game_key: String,
    pub is_race: bool,
    /// For the run with no told results, and for that with them.
    pub rival_key: String,
    pub run_key: String,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let source = problem::read(form, "p1", &Context { seed, ..PROBLEM })?;
        let design = design::read(form, &source)?;
        let game_key = form.fingerprint();

        form.section("Search");
        let criteria = [
            ("probability", "Probability", Some(Criterion::Probability)),
            ("sur", "SUR", Some(Criterion::Sur)),
            ("fixed-point", "Fixed point", None),
        ];
        let criterion = (form.field(
            "criterion",
            "Criterion",
            "Run the likeliest equilibrium, reduce uncertainty stepwise (SUR), or use the baseline.",
        ))
        .primary()
        .clears(&["budget"])
        .choice(&criteria, "probability")?;
        let is_search = criterion.is_some();
        let is_map = matches!(design, Design::Grid { .. }) && source.problem.dimension() == 2;
        let is_race = race::read(form, is_search && is_map, &source)?;
        let repeats = (form.field("repeats", "Repeats", "Runs at each profile, the starting ones included."))
            .primary()
            .default_rule("the problem's own")
            .slider(1.0, 10.0)
            .integer(1..=100, source.testbed().map_or(1, |testbed| testbed.repeats().min(100)))?;
        let points = (form.field(
            "points",
            "Profiles a step",
            "New profiles in each step, chosen together as a batch.",
        ))
        .only_if(is_search && !is_race)
        .primary()
        .integer(1..=10, 1)?;
        let points = if is_race { 1 } else { points };
        let (initial, budget) = if is_search {
            sizes::read(form, &source, sizes::Runs { at_start: repeats, later: repeats, repeats, points })?
        } else {
            sizes::read_without_start(form, (baseline_budget(&source) * repeats).min(sizes::MAX_EVALUATIONS))?
        };
        let stops =
            (form.field("stop_early", "Stop early", "Stop when little doubt is left about the equilibrium."))
                .only_if(is_search)
                .toggle(false)?;
        let help = "For stopping early: the doubt that may be left, as 1 less the probability, or for SUR as the cloud's radius.";
        let tolerance = form
            .field("tolerance", "Tolerance", help)
            .only_if(stops)
            .log_slider(1e-4, 0.3)
            .number(0.0..=1.0, 0.01)?;
        let factor = (form.field(
            "relaxation",
            "Relaxation",
            "For the baseline: the share of the way to the best replies that it moves.",
        ))
        .primary_if(!is_search)
        .number(0.05..=1.0, 0.5)?;

        form.section("Simulation");
        let mut settings = Settings {
            design,
            repeats,
            points,
            initial,
            budget,
            seed,
            ..read_simulation(form, is_search, &source)?
        };
        (settings.criterion, settings.stop_early) =
            (criterion.unwrap_or(Criterion::Probability), stops.then_some(tolerance));
        form.section("Model");
        settings.site_noise = (form.field(
            "site_noise",
            "Noise by site",
            "Estimate each profile's noise from its own repeats.",
        ))
        .only_if(repeats > 1)
        .default_rule("on with 3 repeats or more")
        .toggle(repeats >= 3)?;
        settings.model = model::read(form, &source.problem, &Settings::default().model, false)?;
        let rival_key = form.fingerprint();
        let told = told::read(form, &source.problem)?;
        let run_key = form.fingerprint();
        form.section("View");
        let shows_truth = form.group("view", view::read_shows_truth)?;
        let relaxation = Relaxation { factor, tolerance: 1e-5, repeats, budget, seed };
        Ok(Self {
            source,
            settings,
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

/// The runs that the baseline usually gets, with one at each point.
pub(super) fn baseline_budget(source: &Source) -> usize {
    (500 * source.problem.dimension()).min(8000)
}

fn read_simulation(form: &mut Form, applies: bool, source: &Source) -> Result<Settings> {
    let usual = Settings::default();
    let mut count = |key, label, help, (least, slider_end, most): (usize, usize, usize), default| {
        form.field(key, label, help)
            .only_if(applies)
            .slider(least as f64, slider_end as f64)
            .integer(least..=most, default)
    };
    let is_small = source.problem.dimension() == 2;
    Ok(Settings {
        paths: count(
            "paths",
            "Paths (M)",
            "Games drawn from the models. Their equilibria form the cloud.",
            (3, 100, 500),
            usual.paths,
        )?,
        outcomes: count(
            "outcomes",
            "Outcomes (K)",
            "For SUR: the results imagined for each candidate.",
            (1, 50, 200),
            usual.outcomes,
        )?,
        simulated: count(
            "simulated",
            "Simulated profiles",
            "The most profiles that those games may have.",
            (4, 1296, 2000),
            usual.simulated,
        )?,
        candidates: count(
            "candidates",
            "Candidates",
            "For SUR: how many of the likeliest are weighed. With over two variables the default is 256.",
            (1, 1296, 2000),
            if is_small { usual.candidates } else { 256 },
        )?,
        samples: count(
            "samples",
            "Samples",
            "Random draws behind each probability.",
            (32, 4096, 20_000),
            usual.samples,
        )?,
        score: (form.field(
            "score",
            "Subset score",
            "In a larger game: how the profiles to simulate are chosen.",
        ))
        .only_if(applies)
        .choice(
            &[
                ("box", "In the cloud's box", Score::Box),
                ("target", "Near the estimate's costs", Score::Target),
                ("probability", "Probability", Score::Probability),
            ],
            "box",
        )?,
        ..usual
    })
}
