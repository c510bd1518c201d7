//! The settings of the lab `optimize`.

use crate::Result;
use crate::gp::ScaledPrior;
use crate::labs::shared::source::Source;
use crate::labs::shared::told::{self, Told};
use crate::labs::shared::{model, race, section, sizes};
use crate::methods::optimize::{Acquisition, BatchRule, Convergence, Settings};
use crate::spec::Form;

pub(super) struct Spec {
    pub source: Source,
    pub settings: Settings,
    pub told: Vec<Told>,
    pub view: View,
    pub problem_key: String,
    pub is_race: bool,
    /// For the run with no told results, and for that with them.
    pub rival_key: String,
    pub run_key: String,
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
        let source = Source::read(form, seed, "forrester", &[])?;
        let output = source.read_output(form)?;
        let problem_key = form.fingerprint();
        form.section("Search");
        let acquisition = read_acquisition(form)?;
        let is_small = source.problem.dimension() <= 2 && source.problem.outputs.len() == 1;
        let is_race = race::read(form, is_small, &source)?;
        let repeats = (form.field(
            "repeats",
            "Repeats (RS)",
            "Runs at each new site. They tell the noise from the signal.",
        ))
        .primary()
        .integer(1..=10, 1)?;
        let points =
            (form.field("points", "Points (MS)", "New sites in each step, chosen together as a batch."))
                .only_if(!is_race)
                .primary()
                .integer(1..=10, 1)?;
        let points = if is_race { 1 } else { points };
        let (initial, budget) =
            sizes::read(form, &source, sizes::Runs { at_start: 1, later: 1, repeats, points })?;
        let stop_early = read_convergence(form)?;
        let model = model::read(
            form,
            &source.problem,
            model::Defaults { scaled_prior: ScaledPrior::SHORT, ..model::USUAL },
        )?;
        let rival_key = form.fingerprint();
        let told = told::read(form, &source.problem)?;
        let run_key = form.fingerprint();
        form.section("View");
        let view = form.group("view", |form| read_view(form, source.problem.dimension()))?;
        let settings =
            Settings { model, acquisition, repeats, points, initial, budget, stop_early, output, seed };
        Ok(Self { source, settings, told, view, problem_key, is_race, rival_key, run_key })
    }
}

fn read_acquisition(form: &mut Form) -> Result<Acquisition> {
    let (ei, ucb) = (Acquisition::Ei { margin: 0.0 }, Acquisition::Ucb { beta: 0.0, rule: BatchRule::Bucb });
    let options = [
        ("ei", "Expected improvement", ei),
        ("ucb", "Confidence bound (UCB)", ucb),
        ("thompson", "Thompson sampling", Acquisition::Thompson),
    ];
    let chosen = form
        .field("acquisition", "Acquisition", "What makes a site worth running next.")
        .primary()
        .choice(&options, "ei")?;
    let margin = (form.field(
        "margin",
        "Improvement margin",
        "The gain that counts as none, in standard errors of a new site. 0 is plain EI.",
    ))
    .only_if(chosen == ei)
    .slider(0.0, 5.0)
    .number(0.0..=100.0, 2.0)?;
    let beta = (form.field(
        "beta",
        "Optimism (β)",
        "For UCB: how many standard deviations of doubt count in a site's favour.",
    ))
    .only_if(chosen == ucb)
    .primary()
    .slider(0.0, 6.0)
    .number(0.0..=100.0, 2.0)?;
    let rules = [
        ("bucb", "Bound again (GP-BUCB)", BatchRule::Bucb),
        ("ucb-pe", "Explore (GP-UCB-PE)", BatchRule::PureExploration),
    ];
    let rule = (form.field(
        "batch_rule",
        "Batch rule",
        "For UCB: how the points of a batch after its first are chosen.",
    ))
    .only_if(chosen == ucb)
    .choice(&rules, "bucb")?;
    Ok(match chosen {
        Acquisition::Ei { .. } => Acquisition::Ei { margin },
        Acquisition::Ucb { .. } => Acquisition::Ucb { beta, rule },
        Acquisition::Thompson => Acquisition::Thompson,
    })
}

fn read_convergence(form: &mut Form) -> Result<Option<Convergence>> {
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
    .number(0.0..=1.0, 0.005)?;
    let patience = (form.field(
        "patience",
        "Patience",
        "For stopping early: how many steps the best guess must stay put.",
    ))
    .only_if(stops)
    .slider(1.0, 20.0)
    .integer(1..=1000, 6)?;
    Ok(stops.then_some(Convergence { tolerance, patience }))
}

fn read_view(form: &mut Form, inputs: usize) -> Result<View> {
    let shows_truth = section::read_shows_truth(form)?;
    let input = (form.field(
        "input",
        "Slice along",
        "With three inputs or more: the one that varies in the figure, counted from 0.",
    ))
    .only_if(inputs > 2)
    .integer(0..=inputs - 1, 0)?;
    let through_next = (form.field(
        "through",
        "Slice through",
        "With three inputs or more: where the other inputs are held.",
    ))
    .only_if(inputs > 2)
    .choice(&[("best", "The best guess", false), ("next", "The next site", true)], "best")?;
    let replay = form
        .field("replay", "Replay", "For the duel: the index of the run to show. A click on a run sets it.")
        .only_if(false);
    let replay = replay.default_rule("the first").optional_integer(0..=sizes::MAX_EVALUATIONS)?;
    Ok(View { shows_truth, input, through_next, replay })
}
