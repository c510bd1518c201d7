//! The settings of the lab `gp`.

use crate::Result;
use crate::gp::{self, MAX_SITES};
use crate::labs::reading::context::{Context, Support};
use crate::labs::reading::model;
use crate::labs::reading::problem;
use crate::labs::reading::source::{Origin, Source};
use crate::labs::reading::told;
use crate::labs::reading::view;
use crate::problem::Evaluation;
use crate::spec::Form;
use serde_json::{Value, json};

const PROBLEM: Context = Context {
    offers_points: true,
    constraints: Support::Inputs,
    cleared_by_problem: &[
        "told",
        "at",
        "output",
        "view",
        "sites",
        "design",
        "model.length_scales",
        "model.signal_variance",
        "model.noise_variance",
        "model.priors",
    ],
    cleared_by_variables: &["at", "view", "model.length_scales"],
    ..Context::PLAIN
};

pub(super) struct Spec {
    pub seed: u32,
    pub source: Source,
    pub output: usize,
    pub sites: usize,
    /// Whether they form a grid, with as many levels as fit.
    pub is_grid: bool,
    pub repeats: usize,
    pub told: Vec<Evaluation>,
    pub model: gp::Settings,
    pub options: gp::Options,
    pub at: Vec<Vec<f64>>,
    pub paths: usize,
    pub shows_truth: bool,
    pub through: Option<Vec<f64>>,
    pub design_key: String,
    pub model_key: String,
}

impl Spec {
    pub fn read(form: &mut Form, seed: u32) -> Result<Self> {
        // Without points or variables, the rows that are asked about are the only sign of the dimension.
        let dimension = form.peek("at").and_then(|at| at.value.get(0)?.as_array()).map_or(1, Vec::len);
        let source = problem::read(form, "forrester", &Context { seed, dimension, ..PROBLEM })?;
        let (output, inputs) = (source.read_output(form)?, source.problem.dimension());
        let (mut sites, mut repeats, mut is_grid) = (0, 1, false);
        if !matches!(source.origin, Origin::Points(_) | Origin::Table(_)) {
            sites = (form.field(
                "sites",
                "Sites",
                "How many places the simulator is run at, spread over the box.",
            ))
            .default_rule("8 for one input, else 12 for each")
            .slider(0.0, (50 * inputs).min(200) as f64)
            .integer(0..=MAX_SITES, if inputs == 1 { 8 } else { 12 * inputs })?;
            let designs = [("hypercube", "A Latin hypercube", false), ("grid", "A grid", true)];
            is_grid = form
                .field(
                    "design",
                    "Design",
                    "How the sites are spread. A grid has as many levels as fit in `sites`.",
                )
                .choice(&designs, "hypercube")?;
            repeats = (form.field("repeats", "Repeats", "Runs at each site. They show the noise directly."))
                .slider(1.0, 10.0)
                .integer(1..=100, 1)?;
        }
        let design_key = form.fingerprint();
        let told = told::read(form, &source.problem)?.into_iter().map(|told| told.run).collect();
        let (model, options) = model::read(form, &source.problem, &gp::Settings::default(), true)?;
        let model_key = form.fingerprint();

        let at = form.field("at", "Predict at", "The rows at which the report gives `mean` and `sd`.");
        let at =
            at.data("(number | number[])[]", json!([]), |node| node.rows(Some(inputs)))?.unwrap_or_default();
        for row in &at {
            source.problem.space().check(row).map_err(|complaint| form.error("at", complaint))?;
        }
        form.section("View");
        let (paths, shows_truth, through) = form.group("view", |form| {
            let paths = form
                .field("paths", "Sample paths", "Functions drawn at random from the posterior.")
                .integer(0..=10, 3)?;
            let truth = view::read_shows_truth(form)?;
            let through = (form.field(
                "through",
                "Slice through",
                "With three inputs or more: the point that the slices pass through.",
            ))
            .default_rule("the best site")
            .data("number[]", Value::Null, |node| node.row(Some(inputs)))?;
            Ok((paths, truth, through))
        })?;
        Ok(Self {
            seed,
            source,
            output,
            sites,
            is_grid,
            repeats,
            told,
            model,
            options,
            at,
            paths,
            shows_truth,
            through,
            design_key,
            model_key,
        })
    }
}
