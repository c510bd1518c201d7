//! The settings of the lab `optimize`.

use super::split::{self, Split};
use crate::Result;
use crate::labs::Warning;
use crate::labs::drawing::layout::{Layout, Shape};
use crate::labs::reading::context::{Context, Support};
use crate::labs::reading::problem;
use crate::labs::reading::view;

use crate::labs::driving::race;
use crate::labs::reading::model;
use crate::labs::reading::sizes;
use crate::labs::reading::source::Source;
use crate::labs::reading::told::{self, Told};
use crate::methods::optimize::{Acquisition, BatchRule, Convergence, Options, Settings};
use crate::spec::Form;

const PROBLEM: Context = Context {
    constraints: Support::InputsAndOutputs,
    cleared_by_problem: &[
        "told",
        "pending",
        "output",
        "view",
        "initial",
        "budget",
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
    /// A setting that was given and has no effect.
    pub warning: Option<Warning>,
    pub told: Vec<Told>,
    /// The rows that have been handed out, and have no results yet.
    pub pending: Vec<Vec<f64>>,
    pub view: View,
    pub problem_key: String,
    pub is_race: bool,
    /// The cache keys of the experiment without the told results, and of that with them.
    pub rival_key: String,
    pub experiment_key: String,
}

/// Settings that change the figures alone.
pub(super) struct View {
    pub shows_truth: bool,
    /// With three inputs or more: the one that the slice runs along, and whether it passes through the
    /// next site or the best guess.
    pub input: usize,
    pub through_next: bool,
    /// The run to replay.
    pub replay: Option<usize>,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        let source = problem::read(form, "forrester", &Context { seed, ..PROBLEM })?;
        let output = source.read_output(form)?;
        let problem_key = form.fingerprint();
        let defaults = Settings::default();
        form.section("Search");
        let acquisition = read_acquisition(form, defaults.acquisition)?;
        let layout = Layout::of(source.problem.space());
        let is_small = layout.free.len() <= 2
            && source.problem.outputs.len() == 1
            && source.problem.space().constraints().is_empty();
        let is_race = race::read(form, is_small, &source)?;
        let Split { repeats, points, is_automatic, warning } = split::read(form, &defaults, is_race)?;
        let is_start_open = form.peek("initial").is_none() && source.data().is_empty();
        let help =
            "If you give a budget but not the starting sites: the greatest share of it that they take.";
        let start_share = (form.field("initial_share", "Starting share", help))
            .only_if(is_start_open)
            .number(0.0..=1.0, 1.0)?;
        let (initial, budget) =
            sizes::read(form, &source, sizes::Runs { at_start: 1, later: 1, repeats, points, start_share })?;
        let stop_early = read_convergence(form)?;
        let help = "Under noise: how many posterior standard deviations count against a point that might be recommended.";
        let caution = form
            .field("caution", "Caution", help)
            .slider(0.0, 3.0)
            .number(Options::CAUTION.in_spec(), 0.0)?;
        let help =
            "While the model sees no signal through the noise, spread half of the new sites over the box.";
        let explores = form.field("explore", "Explore without signal", help).toggle(false)?;
        let help = "For a batch by expected improvement: how many draws estimate it. Fewer are quicker, and rougher.";
        let draws = (form.field("draws", "Draws for a batch", help))
            .only_if(points > 1 && matches!(acquisition, Acquisition::Ei { .. }))
            .integer(Options::DRAWS, Options::default().draws)?;
        let (model, model_options) = model::read(form, &source.problem, &defaults.model, false)?;
        let options =
            Options { model: model_options, caution, explores, chooses_repeats: is_automatic, draws };
        let rival_key = form.fingerprint();
        let told = told::read(form, &source.problem)?;
        let pending = told::read_pending(form, &source.problem)?;
        let experiment_key = form.fingerprint();
        form.section("View");
        let view = form.group("view", |form| read_view(form, &layout, source.problem.dimension()))?;
        let settings =
            Settings { model, acquisition, repeats, points, initial, budget, stop_early, output, seed };
        Ok(Self {
            source,
            settings,
            options,
            warning,
            told,
            pending,
            view,
            problem_key,
            is_race,
            rival_key,
            experiment_key,
        })
    }
}

fn read_acquisition(form: &mut Form, default: Acquisition) -> Result<Acquisition> {
    let options = [
        ("ei", "Expected improvement", Acquisition::EI),
        ("ucb", "Confidence bound (UCB)", Acquisition::UCB),
        ("thompson", "Thompson sampling", Acquisition::Thompson),
    ];
    let chosen = form
        .field("acquisition", "Acquisition", "What makes a site worth running next.")
        .primary()
        .choice_or(&options, default)?;
    let margin = (form.field(
        "margin",
        "Improvement margin",
        "The improvement that counts as none, in standard errors of a new site. 0 is plain EI.",
    ))
    .only_if(chosen == Acquisition::EI)
    .slider(0.0, 5.0)
    .number(Acquisition::MARGIN.in_spec(), Acquisition::DEFAULT_MARGIN)?;
    let beta = (form.field(
        "beta",
        "Exploration (β)",
        "For UCB: how many posterior standard deviations count in a site's favour.",
    ))
    .only_if(chosen == Acquisition::UCB)
    .primary()
    .slider(0.0, 6.0)
    .number(Acquisition::BETA.in_spec(), Acquisition::DEFAULT_BETA)?;
    let rules = [
        ("bucb", "Bound again (GP-BUCB)", BatchRule::Bucb),
        ("ucb-pe", "Explore (GP-UCB-PE)", BatchRule::PureExploration),
    ];
    let rule = (form.field(
        "batch_rule",
        "Batch rule",
        "For UCB: how the points of a batch after its first are chosen.",
    ))
    .only_if(chosen == Acquisition::UCB)
    .choice_or(&rules, Acquisition::DEFAULT_RULE)?;
    Ok(match chosen {
        Acquisition::Ei { .. } => Acquisition::Ei { margin },
        Acquisition::Ucb { .. } => Acquisition::Ucb { beta, rule },
        Acquisition::Thompson => Acquisition::Thompson,
    })
}

fn read_convergence(form: &mut Form) -> Result<Option<Convergence>> {
    let defaults = Convergence::default();
    let stops = form
        .field("stop_early", "Stop early", "Stop when the best guess has stopped moving.")
        .toggle(false)?;
    let tolerance = (form.field(
        "tolerance",
        "Tolerance",
        "For stopping early: a move that counts as none, as a share of the box.",
    ))
    .only_if(stops)
    .log_slider(1e-4, 0.1)
    .number(Convergence::TOLERANCE.in_spec(), defaults.tolerance)?;
    let patience = (form.field(
        "patience",
        "Patience",
        "For stopping early: how many steps the best guess must stay put.",
    ))
    .only_if(stops)
    .slider(1.0, 20.0)
    .integer(Convergence::PATIENCE.in_spec(), defaults.patience)?;
    Ok(stops.then_some(Convergence { tolerance, patience }))
}

fn read_view(form: &mut Form, layout: &Layout, inputs: usize) -> Result<View> {
    let is_sliced = matches!(layout.shape, Shape::Slices);
    let shows_truth = view::read_shows_truth(form)?;
    let input = (form.field(
        "input",
        "Slice along",
        "With three inputs or more: the one that varies in the figure, counted from 0.",
    ))
    .only_if(is_sliced)
    .integer(0..=inputs - 1, layout.first_axis())?;
    let through_next = (form.field(
        "through",
        "Slice through",
        "With three inputs or more: where the other inputs are held.",
    ))
    .only_if(is_sliced)
    .choice(&[("best", "The best guess", false), ("next", "The next site", true)], "best")?;
    let replay = form
        .field("replay", "Replay", "For the duel: the index of the run to show. A click on a run sets it.")
        .only_if(false);
    let replay = replay.default_rule("the first").optional_integer(0..=sizes::MAX_EVALUATIONS)?;
    Ok(View { shows_truth, input, through_next, replay })
}
