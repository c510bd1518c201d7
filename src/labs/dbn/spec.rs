//! The settings of the lab `dbn`.

use super::lookup;
use super::runs::Runs;
use crate::Result;
use crate::methods::dbn::{MAX_SLICES, Method, Slicer, Structure};
use crate::spec::{ANY, Form, Node};
use serde_json::{Value, json};

/// Who chooses how a query is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Given(Method),
    /// By held-out runs.
    Auto,
    /// By version 1's rule, unless the runs refute that.
    Unstated,
}

/// What the slices, and the changes of the rates, are placed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placement {
    /// Straight lines through the probability curves, as in the paper.
    Curves,
    /// The inference in use.
    Inference,
}

impl Placement {
    pub fn name(self) -> &'static str {
        ["curves", "inference"][self as usize]
    }
}

/// How the spec chooses the slices.
pub(super) enum Slices {
    /// This many, placed optimally.
    Count(usize),
    /// As few as keep the error within this.
    Within(f64),
    /// At these times.
    Times(Vec<f64>),
}

pub(super) struct Spec {
    pub seed: u32,
    pub runs: Runs,
    pub pinned: Vec<f64>,
    pub slices: Slices,
    /// The arcs and the queries stay as JSON, because they name variables and states. Those are known
    /// only once the runs are.
    pub arcs: Option<Value>,
    pub queries: Option<Value>,
    /// `None` if no arcs are to be added.
    pub memory: Option<usize>,
    pub choice: Choice,
    /// `None` is the curves, unless the runs refute an answer on those slices.
    pub placement: Option<Placement>,
    /// Whether the models are compared on other traces too.
    pub compares: bool,
    /// The indices of the query and of the node that the figures show.
    pub shown_query: usize,
    pub shown_node: Option<usize>,
    /// The cache keys of the stages of the model.
    pub runs_key: String,
    pub pins_key: String,
    pub slices_key: String,
    pub network_key: String,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        form.section("Problem");
        let runs = Runs::read(form)?;
        let key = |form: &Form| form.fingerprint() + &runs.key();
        let runs_key = key(form);

        form.section("Slices");
        let pinned = form.field("pinned", "Pinned times", "Times that must be slices.");
        let pinned = pinned.data("number[]", json!([]), times)?.unwrap_or_default();
        let pins_key = key(form);
        let slices = read_slices(form)?;
        let slices_key = key(form);
        let placements = [
            ("curves", "The probability curves", Placement::Curves),
            ("inference", "The inference in use", Placement::Inference),
        ];
        let help = "With `inference`, rates change where the data show it and are calibrated at the slices, and interpolation's slices allow for evidence.";
        let placement = (form.field("placement", "Placed for", help))
            .default_rule("in version 1, `curves`, unless the runs refute an answer")
            .optional_choice(&placements)?;

        form.section("Network");
        let arcs = (form.field(
            "arcs",
            "Arcs",
            "In every slice, `to` depends on `from`, `lag` slices earlier (1 unless given).",
        ))
        .default_rule("each variable from itself")
        .data("{ from: string; to: string; lag?: number }[]", Value::Null, |node| {
            lookup::arcs(node, None).map(|_| node.value.clone())
        })?;
        let learns =
            form.field("add_arcs", "Add arcs", "Add the arcs that the data support.").toggle(true)?;
        let memory = (form.field("memory", "Memory", "How many slices back an added arc may start."))
            .only_if(learns)
            .integer(Structure::MEMORY.in_spec(), Structure::DEFAULT_MEMORY)?;
        let network_key = key(form);

        form.section("Query");
        let shape = "{ ask: { variable: string; time: number }[]; given?: ({ variable: string; time: number; state: string | number } | { parameter: string; value: string | number })[] }[]";
        let queries = (form.field(
            "queries",
            "Queries",
            "Each asks for the joint distribution of `ask`, conditional on the evidence in `given`.",
        ))
        .primary()
        .default_rule("the problem's default query")
        .data(shape, Value::Null, |node| lookup::queries(node, None).map(|_| node.value.clone()))?;
        let methods = [
            ("auto", "Chosen by held-out runs", Choice::Auto),
            ("rates", "Transition rates", Choice::Given(Method::Rates)),
            ("durations", "Durations", Choice::Given(Method::Durations)),
            ("interpolation", "Interpolation", Choice::Given(Method::Interpolation)),
            ("homogeneous", "Constant rates", Choice::Given(Method::Homogeneous)),
        ];
        let help = "Rates follow a Markov chain, durations also know how long a state has lasted, and interpolation is linear between slices.";
        let choice = (form.field("inference", "Inference", help))
            .primary()
            .default_rule("in version 1, `rates`, or `interpolation` if the joint state is too large or not Markov, and `auto` if the runs refute that")
            .optional_choice(&methods)?
            .unwrap_or(Choice::Unstated);
        let help = "Scores every model on held-out runs, of these traces and of each bundled simulator.";
        let compares = form.field("compare", "Compare the models", help).toggle(false)?;
        let count = queries.as_ref().and_then(Value::as_array).map_or(1, |queries| queries.len().max(1));
        let (shown_query, shown_node) = form.group("view", |form| {
            let query = form.field("query", "Selected query", "Which of the queries the figures show.");
            let query = query.primary().only_if(count > 1).integer(0..=count - 1, 0)?;
            let node = (form.field(
                "node",
                "Selected node",
                "The node whose table is drawn: slice × variables + variable.",
            ))
            .default_rule("the node nearest the query")
            .only_if(false)
            .optional_integer(0..=100_000)?;
            Ok((query, node))
        })?;
        let memory = learns.then_some(memory);
        Ok(Self {
            seed,
            runs,
            pinned,
            slices,
            arcs,
            queries,
            memory,
            choice,
            placement,
            compares,
            shown_query,
            shown_node,
            runs_key,
            pins_key,
            slices_key,
            network_key,
        })
    }
}

fn times(node: &Node) -> Result<Vec<f64>> {
    match node.list(|time| time.number(&ANY))? {
        times if times.len() > MAX_SLICES => Err(node.too_large(format!("the limit is {MAX_SLICES} times"))),
        times => Ok(times),
    }
}

fn read_slices(form: &mut Form) -> Result<Slices> {
    let target = (form.field(
        "target_error",
        "Target error",
        "Instead of `slices`: use as few as keep the error within this.",
    ))
    .default_rule("none")
    .log_slider(0.003, 0.3)
    .clears(&["slices"])
    .optional_number(Slicer::TARGET_ERROR.in_spec())?;
    let count_or_times = |node: &Node| match node.value {
        _ if target.is_some() => Err(node.error("give either slices or target_error, and not both")),
        Value::Array(_) => times(node).map(Slices::Times),
        _ => node.integer(&Slicer::COUNT.in_spec()).map(Slices::Count),
    };
    let given =
        (form.field("slices", "Slices", "How many slices to place, or their times.")).primary().data(
            "number | number[]",
            json!(target.is_none().then_some(Slicer::DEFAULT_COUNT)),
            count_or_times,
        )?;
    Ok(given.unwrap_or(target.map_or(Slices::Count(Slicer::DEFAULT_COUNT), Slices::Within)))
}
